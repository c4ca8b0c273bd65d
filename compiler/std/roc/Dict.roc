## Dictionaries. Entries keep the order of insertion, but the last fills the place of one removed.
module [
    Dict,
    empty, single, from_list, to_list, keys, values, len, is_empty,
    with_capacity, capacity, reserve, release_excess_capacity, clear,
    get, contains, insert, remove, update, insert_all, remove_all, keep_shared,
    walk, walk_until, map, join_map, keep_if, drop_if,
]

import Prim
import Table exposing [Table]

Dict k v := { entries : List (k, v), table : Table } where k implements Hash & Eq
    implements [Eq { is_eq: equal }, Hash { hash: hash_dict }, Inspect { to_inspector: inspect_dict, render: render_dict }]

equal : Dict k v, Dict k v -> Bool where v implements Eq
equal = |a, b| len(a) == len(b) and List.all(to_list(a), |(key, value)| has_entry(b, key, value))

has_entry : Dict k v, k, v -> Bool where v implements Eq
has_entry = |dict, key, value|
    when get(dict, key) is
        Ok(found) -> Bool.is_eq(found, value)
        Err(_) -> Bool.false

hash_dict : hasher, Dict k v -> hasher where v implements Hash, hasher implements Hasher
hash_dict = |hasher, dict| Hash.hash_unordered(hasher, to_list(dict), List.walk)

inspect_dict : Dict k v -> Inspector f where k implements Inspect & Hash & Eq, v implements Inspect, f implements InspectFormatter
inspect_dict = |dict|
    Inspect.custom(|f| Inspect.apply(Inspect.dict(dict, walk, Inspect.to_inspector, Inspect.to_inspector), f))

render_dict : Dict k v -> Str where k implements Inspect & Hash & Eq, v implements Inspect
render_dict = |dict|
    parts = List.map(to_list(dict), |(key, value)| "${Inspect.render(key)}: ${Inspect.render(value)}")
    "{${Str.join_with(parts, ", ")}}"

empty : {} -> Dict * *
empty = |{}| @Dict({ entries: [], table: [] })

single : k, v -> Dict k v
single = |key, value| insert(empty({}), key, value)

from_list : List (k, v) -> Dict k v
from_list = |entries| List.walk(entries, empty({}), |dict, (key, value)| insert(dict, key, value))

to_list : Dict k v -> List (k, v)
to_list = |@Dict({ entries })| entries

keys : Dict k v -> List k
keys = |@Dict({ entries })| List.map(entries, .0)

values : Dict k v -> List v
values = |@Dict({ entries })| List.map(entries, .1)

len : Dict * * -> U64
len = |@Dict({ entries })| Prim.list_len(entries)

is_empty : Dict * * -> Bool
is_empty = |dict| len(dict) == 0

with_capacity : U64 -> Dict * *
with_capacity = |count| reserve(empty({}), count)

capacity : Dict * * -> U64
capacity = |@Dict({ table })| Table.capacity(Prim.list_len(table))

reserve : Dict k v, U64 -> Dict k v
reserve = |@Dict({ entries, table }), spare|
    count = Num.add_saturated(Prim.list_len(entries), spare)
    @Dict({ entries, table: Table.grow(table, if count == 0 then 1 else count) })

release_excess_capacity : Dict k v -> Dict k v
release_excess_capacity = |@Dict({ entries, table })|
    @Dict({ entries, table: if Prim.list_len(table) == 0 then table else Table.resize(table, Prim.list_len(entries)) })

clear : Dict k v -> Dict k v
clear = |@Dict({ table })| @Dict({ entries: [], table: List.repeat(0, Prim.list_len(table)) })

get : Dict k v, k -> Result v [KeyNotFound]
get = |@Dict({ entries, table }), key|
    slot = Table.find(table, entries, key, Table.stamp(key))
    if slot == 0 then Err(KeyNotFound) else Ok(Prim.list_get(entries, Table.position(slot)).1)

contains : Dict k v, k -> Bool
contains = |@Dict({ entries, table }), key| Table.find(table, entries, key, Table.stamp(key)) != 0

insert : Dict k v, k, v -> Dict k v
insert = |@Dict({ entries, table }), key, value|
    stamp = Table.stamp(key)
    slot = Table.find(table, entries, key, stamp)
    if slot == 0 then
        count = Prim.list_len(entries) + 1
        @Dict({ entries: Prim.list_append(entries, (key, value)), table: Table.insert(Table.grow(table, count), stamp + count) })
    else
        @Dict({ entries: Prim.list_set(entries, Table.position(slot), (key, value)), table })

remove : Dict k v, k -> Dict k v
remove = |@Dict({ entries, table }), key|
    slot = Table.find(table, entries, key, Table.stamp(key))
    if slot == 0 then @Dict({ entries, table }) else remove_at(@Dict({ entries, table }), Table.position(slot))

remove_at : Dict k v, U64 -> Dict k v
remove_at = |@Dict({ entries, table }), position|
    last = Prim.list_len(entries) - 1
    vacated = Table.remove(table, slot_at(entries, position))
    moved = if position == last then vacated else Table.move(vacated, slot_at(entries, last), position)
    @Dict({ entries: Prim.list_sublist(Prim.list_swap(entries, position, last), 0, last), table: moved })

slot_at : List (k, v), U64 -> U64 where k implements Hash
slot_at = |entries, position| Table.stamp(Prim.list_get(entries, position).0) + position + 1

update : Dict k v, k, (Result v [Missing] -> Result v [Missing]) -> Dict k v
update = |dict, key, alter|
    old =
        when get(dict, key) is
            Ok(value) -> Ok(value)
            Err(_) -> Err(Missing)
    when alter(old) is
        Ok(value) -> insert(dict, key, value)
        Err(_) -> remove(dict, key)

## The keys of the larger one come first. The values of `more` win.
insert_all : Dict k v, Dict k v -> Dict k v
insert_all = |dict, more|
    if len(more) <= len(dict) then
        walk(more, dict, insert)
    else
        walk(dict, more, |all, key, value| if contains(all, key) then all else insert(all, key, value))

remove_all : Dict k v, Dict k v -> Dict k v
remove_all = |dict, unwanted| walk(unwanted, dict, |rest, key, _| remove(rest, key))

## In the order of the smaller one.
keep_shared : Dict k v, Dict k v -> Dict k v where v implements Eq
keep_shared = |a, b|
    (smaller, larger) = if len(b) < len(a) then (b, a) else (a, b)
    walk(smaller, empty({}), |shared, key, value| if has_entry(larger, key, value) then insert(shared, key, value) else shared)

walk : Dict k v, state, (state, k, v -> state) -> state
walk = |@Dict({ entries }), initial, step| List.walk(entries, initial, |state, (key, value)| step(state, key, value))

walk_until : Dict k v, state, (state, k, v -> [Continue state, Break state]) -> state
walk_until = |@Dict({ entries }), initial, step|
    List.walk_until(entries, initial, |state, (key, value)| step(state, key, value))

map : Dict k a, (k, a -> b) -> Dict k b
map = |@Dict({ entries, table }), transform|
    @Dict({ entries: List.map(entries, |(key, value)| (key, transform(key, value))), table })

join_map : Dict a b, (a, b -> Dict x y) -> Dict x y
join_map = |dict, transform| walk(dict, empty({}), |joined, key, value| insert_all(joined, transform(key, value)))

keep_if : Dict k v, ((k, v) -> Bool) -> Dict k v
keep_if = |dict, test| keep_from(dict, 0, test)

keep_from : Dict k v, U64, ((k, v) -> Bool) -> Dict k v
keep_from = |dict, position, test|
    if position == len(dict) then
        dict
    else if test(Prim.list_get(to_list(dict), position)) then
        keep_from(dict, position + 1, test)
    else
        keep_from(remove_at(dict, position), position, test)

drop_if : Dict k v, ((k, v) -> Bool) -> Dict k v
drop_if = |dict, test| keep_from(dict, 0, |entry| !test(entry))
