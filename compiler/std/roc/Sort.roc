## A stable merge sort, from the bottom up.
module []

import Prim

## The function says whether its first argument belongs after its second.
sort : List a, (a, a -> Bool) -> List a
sort = |list, after| sort_runs(list, 1, after)

## The list is made of sorted runs of this width.
sort_runs : List a, U64, (a, a -> Bool) -> List a
sort_runs = |list, width, after|
    if width < Prim.list_len(list) then
        sort_runs(merge_pairs(Prim.list_reserve([], Prim.list_len(list)), list, width, after), width * 2, after)
    else
        list

merge_pairs : List a, List a, U64, (a, a -> Bool) -> List a
merge_pairs = |out, list, width, after|
    start = Prim.list_len(out)
    middle = start + width
    if middle < Prim.list_len(list) then
        end = if middle + width < Prim.list_len(list) then middle + width else Prim.list_len(list)
        merge_pairs(merge(out, list, start, middle, middle, end, after), list, width, after)
    else
        copy(out, list, start, Prim.list_len(list))

merge : List a, List a, U64, U64, U64, U64, (a, a -> Bool) -> List a
merge = |out, list, left, left_end, right, right_end, after|
    if left == left_end then
        copy(out, list, right, right_end)
    else if right == right_end then
        copy(out, list, left, left_end)
    else if after(Prim.list_get(list, left), Prim.list_get(list, right)) then
        merge(Prim.list_append(out, Prim.list_get(list, right)), list, left, left_end, right + 1, right_end, after)
    else
        merge(Prim.list_append(out, Prim.list_get(list, left)), list, left + 1, left_end, right, right_end, after)

copy : List a, List a, U64, U64 -> List a
copy = |out, list, start, end|
    if start < end then copy(Prim.list_append(out, Prim.list_get(list, start)), list, start + 1, end) else out
