## Lists. Every loop is a tail call, and a list that grows is passed on last, so it grows in place.
module [
    len, is_empty, get, first, last, set, replace, update, swap,
    single, repeat, range, with_capacity, reserve, release_excess_capacity,
    append, append_if_ok, prepend, prepend_if_ok, concat, concat_utf8, join, intersperse, reverse,
    walk, walk_from, walk_with_index, walk_backwards, walk_try,
    walk_until, walk_from_until, walk_with_index_until, walk_backwards_until,
    map, map_with_index, map2, map3, map4, map_try, join_map,
    keep_if, drop_if, keep_oks, keep_errs, count_if, sum, product, min, max,
    any, all, contains, starts_with, ends_with, find_first, find_last, find_first_index, find_last_index,
    sublist, take_first, take_last, drop_first, drop_last, drop_at, chunks_of,
    split_at, split_on, split_on_list, split_first, split_last, sort_with, sort_asc, sort_desc,
]

import Prim
import Range
import Sort

len : List * -> U64
len = |list| Prim.list_len(list)

is_empty : List * -> Bool
is_empty = |list| Prim.list_len(list) == 0

get : List a, U64 -> Result a [OutOfBounds]
get = |list, index| if index < Prim.list_len(list) then Ok(Prim.list_get(list, index)) else Err(OutOfBounds)

first : List a -> Result a [ListWasEmpty]
first = |list| if Prim.list_len(list) == 0 then Err(ListWasEmpty) else Ok(Prim.list_get(list, 0))

last : List a -> Result a [ListWasEmpty]
last = |list|
    if Prim.list_len(list) == 0 then Err(ListWasEmpty) else Ok(Prim.list_get(list, Prim.list_len(list) - 1))

set : List a, U64, a -> List a
set = |list, index, value| if index < Prim.list_len(list) then Prim.list_set(list, index, value) else list

replace : List a, U64, a -> { list : List a, value : a }
replace = |list, index, value|
    if index < Prim.list_len(list) then
        old = Prim.list_get(list, index)
        { list: Prim.list_set(list, index, value), value: old }
    else
        { list, value }

update : List a, U64, (a -> a) -> List a
update = |list, index, change|
    if index < Prim.list_len(list) then
        value = change(Prim.list_get(list, index))
        Prim.list_set(list, index, value)
    else
        list

swap : List a, U64, U64 -> List a
swap = |list, i, j| if i < Prim.list_len(list) and j < Prim.list_len(list) then Prim.list_swap(list, i, j) else list

# Building

single : a -> List a
single = |value| [value]

repeat : a, U64 -> List a
repeat = |value, count| append_copies(Prim.list_reserve([], count), value, count)

append_copies : List a, a, U64 -> List a
append_copies = |list, value, count|
    if count == 0 then list else append_copies(Prim.list_append(list, value), value, count - 1)

range :
    { start : [At (Num a), After (Num a)], end : [At (Num a), Before (Num a), Length U64], step ?? Num a }
    -> List (Num a)
range = |{ start, end, step ?? 0 }| Range.numbers(start, end, step)

with_capacity : U64 -> List *
with_capacity = |capacity| Prim.list_reserve([], capacity)

reserve : List a, U64 -> List a
reserve = |list, spare| Prim.list_reserve(list, spare)

## No program can see a list's capacity.
release_excess_capacity : List a -> List a
release_excess_capacity = |list| list

append : List a, a -> List a
append = |list, value| Prim.list_append(list, value)

append_if_ok : List a, Result a * -> List a
append_if_ok = |list, result|
    when result is
        Ok(value) -> Prim.list_append(list, value)
        Err(_) -> list

prepend : List a, a -> List a
prepend = |list, value| Prim.list_concat([value], list)

prepend_if_ok : List a, Result a * -> List a
prepend_if_ok = |list, result|
    when result is
        Ok(value) -> prepend(list, value)
        Err(_) -> list

concat : List a, List a -> List a
concat = |front, back| Prim.list_concat(front, back)

concat_utf8 : List U8, Str -> List U8
concat_utf8 = |bytes, text| Prim.list_concat(bytes, Prim.str_to_bytes(text))

join : List (List a) -> List a
join = |lists| walk_from(lists, 0, [], concat)

intersperse : List a, a -> List a
intersperse = |list, separator|
    walk_from(list, 1, take_first(list, 1), |out, value| Prim.list_append(Prim.list_append(out, separator), value))

reverse : List a -> List a
reverse = |list| reverse_between(list, 0, Prim.list_len(list))

reverse_between : List a, U64, U64 -> List a
reverse_between = |list, start, end|
    if start + 1 < end then reverse_between(Prim.list_swap(list, start, end - 1), start + 1, end - 1) else list

# Walking

walk : List a, state, (state, a -> state) -> state
walk = |list, state, step| walk_from(list, 0, state, step)

walk_from : List a, U64, state, (state, a -> state) -> state
walk_from = |list, index, state, step|
    if index < Prim.list_len(list) then
        walk_from(list, index + 1, step(state, Prim.list_get(list, index)), step)
    else
        state

walk_with_index : List a, state, (state, a, U64 -> state) -> state
walk_with_index = |list, state, step| walk_with_index_from(list, 0, state, step)

walk_with_index_from : List a, U64, state, (state, a, U64 -> state) -> state
walk_with_index_from = |list, index, state, step|
    if index < Prim.list_len(list) then
        walk_with_index_from(list, index + 1, step(state, Prim.list_get(list, index), index), step)
    else
        state

walk_backwards : List a, state, (state, a -> state) -> state
walk_backwards = |list, state, step| walk_below(list, Prim.list_len(list), state, step)

walk_below : List a, U64, state, (state, a -> state) -> state
walk_below = |list, end, state, step|
    if end == 0 then state else walk_below(list, end - 1, step(state, Prim.list_get(list, end - 1)), step)

walk_until : List a, state, (state, a -> [Continue state, Break state]) -> state
walk_until = |list, state, step| walk_from_until(list, 0, state, step)

walk_from_until : List a, U64, state, (state, a -> [Continue state, Break state]) -> state
walk_from_until = |list, index, state, step|
    if index < Prim.list_len(list) then
        when step(state, Prim.list_get(list, index)) is
            Continue(next) -> walk_from_until(list, index + 1, next, step)
            Break(final) -> final
    else
        state

walk_with_index_until : List a, state, (state, a, U64 -> [Continue state, Break state]) -> state
walk_with_index_until = |list, state, step| walk_with_index_from_until(list, 0, state, step)

walk_with_index_from_until : List a, U64, state, (state, a, U64 -> [Continue state, Break state]) -> state
walk_with_index_from_until = |list, index, state, step|
    if index < Prim.list_len(list) then
        when step(state, Prim.list_get(list, index), index) is
            Continue(next) -> walk_with_index_from_until(list, index + 1, next, step)
            Break(final) -> final
    else
        state

walk_backwards_until : List a, state, (state, a -> [Continue state, Break state]) -> state
walk_backwards_until = |list, state, step| walk_below_until(list, Prim.list_len(list), state, step)

walk_below_until : List a, U64, state, (state, a -> [Continue state, Break state]) -> state
walk_below_until = |list, end, state, step|
    if end == 0 then
        state
    else
        when step(state, Prim.list_get(list, end - 1)) is
            Continue(next) -> walk_below_until(list, end - 1, next, step)
            Break(final) -> final

walk_try : List a, state, (state, a -> Result state err) -> Result state err
walk_try = |list, state, step| walk_try_from(list, 0, state, step)

walk_try_from : List a, U64, state, (state, a -> Result state err) -> Result state err
walk_try_from = |list, index, state, step|
    if index < Prim.list_len(list) then
        when step(state, Prim.list_get(list, index)) is
            Ok(next) -> walk_try_from(list, index + 1, next, step)
            Err(error) -> Err(error)
    else
        Ok(state)

# Mapping and filtering

map : List a, (a -> b) -> List b
map = |list, transform| map_onto(Prim.list_reserve([], Prim.list_len(list)), list, transform)

map_onto : List b, List a, (a -> b) -> List b
map_onto = |out, list, transform|
    index = Prim.list_len(out)
    if index < Prim.list_len(list) then
        map_onto(Prim.list_append(out, transform(Prim.list_get(list, index))), list, transform)
    else
        out

## What `make` gives for each index below `count`.
tabulate : U64, (U64 -> a) -> List a
tabulate = |count, make| tabulate_onto(Prim.list_reserve([], count), count, make)

tabulate_onto : List a, U64, (U64 -> a) -> List a
tabulate_onto = |out, count, make|
    index = Prim.list_len(out)
    if index < count then tabulate_onto(Prim.list_append(out, make(index)), count, make) else out

map_with_index : List a, (a, U64 -> b) -> List b
map_with_index = |list, transform| tabulate(Prim.list_len(list), |i| transform(Prim.list_get(list, i), i))

## `count`, or the list's length if that is less.
clamp : U64, List a -> U64
clamp = |count, list| if count < Prim.list_len(list) then count else Prim.list_len(list)

map2 : List a, List b, (a, b -> c) -> List c
map2 = |a, b, combine| tabulate(clamp(Prim.list_len(a), b), |i| combine(Prim.list_get(a, i), Prim.list_get(b, i)))

map3 : List a, List b, List c, (a, b, c -> d) -> List d
map3 = |a, b, c, combine|
    count = clamp(clamp(Prim.list_len(a), b), c)
    tabulate(count, |i| combine(Prim.list_get(a, i), Prim.list_get(b, i), Prim.list_get(c, i)))

map4 : List a, List b, List c, List d, (a, b, c, d -> e) -> List e
map4 = |a, b, c, d, combine|
    count = clamp(clamp(clamp(Prim.list_len(a), b), c), d)
    tabulate(count, |i| combine(Prim.list_get(a, i), Prim.list_get(b, i), Prim.list_get(c, i), Prim.list_get(d, i)))

map_try : List a, (a -> Result b err) -> Result (List b) err
map_try = |list, transform|
    step = |out, value|
        when transform(value) is
            Ok(mapped) -> Ok(Prim.list_append(out, mapped))
            Err(error) -> Err(error)
    walk_try_from(list, 0, [], step)

join_map : List a, (a -> List b) -> List b
join_map = |list, transform| walk_from(list, 0, [], |out, value| Prim.list_concat(out, transform(value)))

keep_if : List a, (a -> Bool) -> List a
keep_if = |list, test| walk_from(list, 0, [], |out, value| if test(value) then Prim.list_append(out, value) else out)

drop_if : List a, (a -> Bool) -> List a
drop_if = |list, test| walk_from(list, 0, [], |out, value| if test(value) then out else Prim.list_append(out, value))

keep_oks : List a, (a -> Result b *) -> List b
keep_oks = |list, transform| walk_from(list, 0, [], |out, value| append_if_ok(out, transform(value)))

keep_errs : List a, (a -> Result * b) -> List b
keep_errs = |list, transform|
    step = |out, value|
        when transform(value) is
            Ok(_) -> out
            Err(error) -> Prim.list_append(out, error)
    walk_from(list, 0, [], step)

# Summaries

count_if : List a, (a -> Bool) -> U64
count_if = |list, test| walk_from(list, 0, 0, |count, value| if test(value) then count + 1 else count)

sum : List (Num a) -> Num a
sum = |list| walk_from(list, 0, 0, Num.add)

product : List (Num a) -> Num a
product = |list| walk_from(list, 0, 1, Num.mul)

min : List (Num a) -> Result (Num a) [ListWasEmpty]
min = |list| reduce(list, |least, n| Num.min(n, least))

max : List (Num a) -> Result (Num a) [ListWasEmpty]
max = |list| reduce(list, |greatest, n| Num.max(n, greatest))

reduce : List a, (a, a -> a) -> Result a [ListWasEmpty]
reduce = |list, combine|
    if Prim.list_len(list) == 0 then Err(ListWasEmpty) else Ok(walk_from(list, 1, Prim.list_get(list, 0), combine))

# Searching

## The first index from `index` on whose element passes the test, or the length.
search : List a, U64, (a -> Bool) -> U64
search = |list, index, test|
    if index == Prim.list_len(list) or test(Prim.list_get(list, index)) then index else search(list, index + 1, test)

## One more than the last index below `end` whose element passes the test, or 0.
search_below : List a, U64, (a -> Bool) -> U64
search_below = |list, end, test|
    if end == 0 or test(Prim.list_get(list, end - 1)) then end else search_below(list, end - 1, test)

any : List a, (a -> Bool) -> Bool
any = |list, test| search(list, 0, test) < Prim.list_len(list)

all : List a, (a -> Bool) -> Bool
all = |list, test| search(list, 0, |value| !test(value)) == Prim.list_len(list)

contains : List a, a -> Bool where a implements Eq
contains = |list, wanted| any(list, |value| Bool.is_eq(value, wanted))

find_first : List a, (a -> Bool) -> Result a [NotFound]
find_first = |list, test|
    index = search(list, 0, test)
    if index < Prim.list_len(list) then Ok(Prim.list_get(list, index)) else Err(NotFound)

find_first_index : List a, (a -> Bool) -> Result U64 [NotFound]
find_first_index = |list, test|
    index = search(list, 0, test)
    if index < Prim.list_len(list) then Ok(index) else Err(NotFound)

find_last : List a, (a -> Bool) -> Result a [NotFound]
find_last = |list, test|
    end = search_below(list, Prim.list_len(list), test)
    if end > 0 then Ok(Prim.list_get(list, end - 1)) else Err(NotFound)

find_last_index : List a, (a -> Bool) -> Result U64 [NotFound]
find_last_index = |list, test|
    end = search_below(list, Prim.list_len(list), test)
    if end > 0 then Ok(end - 1) else Err(NotFound)

## Whether `part`, from `index` on, agrees with `list` from `offset + index` on. It must fit there.
matches : List a, U64, List a, U64 -> Bool where a implements Eq
matches = |list, offset, part, index|
    if index == Prim.list_len(part) then
        Bool.true
    else if Bool.is_eq(Prim.list_get(list, offset + index), Prim.list_get(part, index)) then
        matches(list, offset, part, index + 1)
    else
        Bool.false

starts_with : List a, List a -> Bool where a implements Eq
starts_with = |list, prefix| Prim.list_len(prefix) <= Prim.list_len(list) and matches(list, 0, prefix, 0)

ends_with : List a, List a -> Bool where a implements Eq
ends_with = |list, suffix|
    Prim.list_len(suffix) <= Prim.list_len(list) and matches(list, Prim.list_len(list) - Prim.list_len(suffix), suffix, 0)

## Where `part` first occurs from `offset` on.
find_part : List a, U64, List a -> Result U64 [NotFound] where a implements Eq
find_part = |list, offset, part|
    if offset + Prim.list_len(part) > Prim.list_len(list) then
        Err(NotFound)
    else if matches(list, offset, part, 0) then
        Ok(offset)
    else
        find_part(list, offset + 1, part)

# Slicing

sublist : List a, { start : U64, len : U64 } -> List a
sublist = |list, { start, len: count }|
    from = clamp(start, list)
    left = Prim.list_len(list) - from
    Prim.list_sublist(list, from, if count < left then count else left)

take_first : List a, U64 -> List a
take_first = |list, count|
    taken = clamp(count, list)
    Prim.list_sublist(list, 0, taken)

take_last : List a, U64 -> List a
take_last = |list, count|
    taken = clamp(count, list)
    Prim.list_sublist(list, Prim.list_len(list) - taken, taken)

drop_first : List a, U64 -> List a
drop_first = |list, count|
    dropped = clamp(count, list)
    Prim.list_sublist(list, dropped, Prim.list_len(list) - dropped)

drop_last : List a, U64 -> List a
drop_last = |list, count|
    kept = Prim.list_len(list) - clamp(count, list)
    Prim.list_sublist(list, 0, kept)

drop_at : List a, U64 -> List a
drop_at = |list, index|
    if index < Prim.list_len(list) then Prim.list_concat(take_first(list, index), drop_first(list, index + 1)) else list

chunks_of : List a, U64 -> List (List a)
chunks_of = |list, size|
    count = if size == 0 or Prim.list_len(list) == 0 then 0 else (Prim.list_len(list) - 1) // size + 1
    tabulate(count, |i| sublist(list, { start: i * size, len: size }))

split_at : List a, U64 -> { before : List a, others : List a }
split_at = |list, index| { before: take_first(list, index), others: drop_first(list, index) }

split_on : List a, a -> List (List a) where a implements Eq
split_on = |list, separator| split_from([], list, 0, [separator])

split_on_list : List a, List a -> List (List a) where a implements Eq
split_on_list = |list, separator| if Prim.list_len(separator) == 0 then [list] else split_from([], list, 0, separator)

split_from : List (List a), List a, U64, List a -> List (List a) where a implements Eq
split_from = |parts, list, start, separator|
    when find_part(list, start, separator) is
        Ok(end) ->
            part = Prim.list_sublist(list, start, end - start)
            split_from(Prim.list_append(parts, part), list, end + Prim.list_len(separator), separator)

        Err(_) -> Prim.list_append(parts, drop_first(list, start))

split_first : List a, a -> Result { before : List a, after : List a } [NotFound] where a implements Eq
split_first = |list, separator| split_around(list, find_first_index(list, |value| Bool.is_eq(value, separator)))

split_last : List a, a -> Result { before : List a, after : List a } [NotFound] where a implements Eq
split_last = |list, separator| split_around(list, find_last_index(list, |value| Bool.is_eq(value, separator)))

split_around : List a, Result U64 [NotFound] -> Result { before : List a, after : List a } [NotFound]
split_around = |list, found|
    when found is
        Ok(index) -> Ok({ before: take_first(list, index), after: drop_first(list, index + 1) })
        Err(_) -> Err(NotFound)

# Sorting

sort_with : List a, (a, a -> [LT, EQ, GT]) -> List a
sort_with = |list, compare|
    belongs_after = |a, b|
        when compare(a, b) is
            GT -> Bool.true
            _ -> Bool.false
    Sort.sort(list, belongs_after)

sort_asc : List (Num a) -> List (Num a)
sort_asc = |list| Sort.sort(list, Num.is_gt)

sort_desc : List (Num a) -> List (Num a)
sort_desc = |list| Sort.sort(list, Num.is_lt)
