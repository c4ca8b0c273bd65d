## Sets: dictionaries without values.
module [
    Set,
    empty, single, from_list, to_list, len, is_empty, with_capacity, capacity, reserve, release_excess_capacity,
    contains, insert, remove, union, intersection, difference, walk, walk_until, map, join_map, keep_if, drop_if,
]

Set k := Dict k {} where k implements Hash & Eq
    implements [Eq { is_eq: equal }, Hash { hash: hash_set }, Inspect { to_inspector: inspect_set, render: render_set }]

equal : Set k, Set k -> Bool
equal = |a, b| len(a) == len(b) and List.all(to_list(a), |key| contains(b, key))

hash_set : hasher, Set k -> hasher where hasher implements Hasher
hash_set = |hasher, set| Hash.hash_unordered(hasher, set, walk)

inspect_set : Set k -> Inspector f where k implements Inspect & Hash & Eq, f implements InspectFormatter
inspect_set = |set| Inspect.custom(|f| Inspect.apply(Inspect.set(set, walk, Inspect.to_inspector), f))

render_set : Set k -> Str where k implements Inspect & Hash & Eq
render_set = |set| "{${Str.join_with(List.map(to_list(set), Inspect.render), ", ")}}"

empty : {} -> Set *
empty = |{}| @Set(Dict.empty({}))

single : k -> Set k
single = |key| @Set(Dict.single(key, {}))

from_list : List k -> Set k
from_list = |keys| List.walk(keys, empty({}), insert)

to_list : Set k -> List k
to_list = |@Set(dict)| Dict.keys(dict)

len : Set * -> U64
len = |@Set(dict)| Dict.len(dict)

is_empty : Set * -> Bool
is_empty = |@Set(dict)| Dict.is_empty(dict)

with_capacity : U64 -> Set *
with_capacity = |count| @Set(Dict.with_capacity(count))

capacity : Set * -> U64
capacity = |@Set(dict)| Dict.capacity(dict)

reserve : Set k, U64 -> Set k
reserve = |@Set(dict), spare| @Set(Dict.reserve(dict, spare))

release_excess_capacity : Set k -> Set k
release_excess_capacity = |@Set(dict)| @Set(Dict.release_excess_capacity(dict))

contains : Set k, k -> Bool
contains = |@Set(dict), key| Dict.contains(dict, key)

insert : Set k, k -> Set k
insert = |@Set(dict), key| @Set(Dict.insert(dict, key, {}))

remove : Set k, k -> Set k
remove = |@Set(dict), key| @Set(Dict.remove(dict, key))

union : Set k, Set k -> Set k
union = |@Set(a), @Set(b)| @Set(Dict.insert_all(a, b))

intersection : Set k, Set k -> Set k
intersection = |@Set(a), @Set(b)| @Set(Dict.keep_shared(a, b))

difference : Set k, Set k -> Set k
difference = |@Set(a), @Set(b)| @Set(Dict.remove_all(a, b))

walk : Set k, state, (state, k -> state) -> state
walk = |@Set(dict), initial, step| Dict.walk(dict, initial, |state, key, _| step(state, key))

walk_until : Set k, state, (state, k -> [Continue state, Break state]) -> state
walk_until = |@Set(dict), initial, step| Dict.walk_until(dict, initial, |state, key, _| step(state, key))

map : Set a, (a -> b) -> Set b
map = |set, transform| walk(set, empty({}), |out, key| insert(out, transform(key)))

join_map : Set a, (a -> Set b) -> Set b
join_map = |set, transform| walk(set, empty({}), |out, key| union(out, transform(key)))

keep_if : Set k, (k -> Bool) -> Set k
keep_if = |@Set(dict), test| @Set(Dict.keep_if(dict, |(key, _)| test(key)))

drop_if : Set k, (k -> Bool) -> Set k
drop_if = |@Set(dict), test| @Set(Dict.drop_if(dict, |(key, _)| test(key)))
