# Each function of `List`, with its empty and out-of-range cases.
module []

digits : List U8
digits = [3, 1, 4, 1, 5]

none : List U8
none = []

expect List.len(digits) == 5 and List.is_empty(none) and !List.is_empty(digits)
expect (List.get(digits, 4), List.get(digits, 5)) == (Ok(5), Err(OutOfBounds))
expect (List.first(digits), List.last(digits)) == (Ok(3), Ok(5))
expect (List.first(none), List.last(none)) == (Err(ListWasEmpty), Err(ListWasEmpty))
expect (List.set(digits, 1, 9), List.set(digits, 5, 9)) == ([3, 9, 4, 1, 5], digits)
expect List.replace(digits, 0, 9) == { list: [9, 1, 4, 1, 5], value: 3 }
expect List.replace(digits, 7, 9) == { list: digits, value: 9 }
expect (List.update(digits, 2, |n| n * 2), List.update(none, 0, |n| n * 2)) == ([3, 1, 8, 1, 5], [])
expect (List.swap(digits, 0, 4), List.swap(digits, 0, 5)) == ([5, 1, 4, 1, 3], digits)

# A list that is still in use is not changed in place.
expect
    shared = List.repeat("a string that is too long to be small", 2)
    changed = List.set(shared, 0, "x")
    List.first(shared) == List.last(changed) and List.first(changed) == Ok("x")

expect List.single(1u8) |> List.prepend(0) |> List.append(2) |> List.concat([3]) == [0, 1, 2, 3]
expect List.with_capacity(4) |> List.reserve(9) |> List.append(1u8) |> List.release_excess_capacity == [1]
expect none |> List.append_if_ok(Ok(1)) |> List.append_if_ok(Err(No)) |> List.prepend_if_ok(Ok(0)) |> List.prepend_if_ok(Err(No)) == [0, 1]
expect List.concat_utf8([1], "é") == [1, 0xC3, 0xA9]
expect List.join([digits, none, [9]]) == [3, 1, 4, 1, 5, 9]
expect (List.intersperse([1u8, 2, 3], 0), List.intersperse(none, 0)) == ([1, 0, 2, 0, 3], [])
expect (List.reverse(digits), List.reverse([1u8, 2]), List.reverse(none)) == ([5, 1, 4, 1, 3], [2, 1], [])

expect List.range({ start: At(2u8), end: At(4) }) == [2, 3, 4]
expect List.range({ start: After(4u8), end: Before(0) }) == [3, 2, 1]
expect List.range({ start: At(2u8), end: At(0) }) == [2, 1, 0]
expect List.range({ start: At(7u8), end: At(7) }) == [7]
expect List.range({ start: At(7u8), end: Before(7) }) == []
expect List.range({ start: At(254u8), end: At(255) }) == [254, 255]
expect List.range({ start: At(254u8), end: Length(2) }) == [254, 255]
expect List.range({ start: After(1i8), end: Length(3), step: -2 }) == [-1, -3, -5]
expect List.range({ start: At(5i8), end: At(1), step: 1 }) == []
expect List.range({ start: At(0dec), end: Before(1), step: 0.4 }) == [0, 0.4, 0.8]

until_four : List U8, U8 -> [Continue (List U8), Break (List U8)]
until_four = |seen, n| if n == 4 then Break(seen) else Continue(List.append(seen, n))

expect List.walk(digits, none, List.prepend) == [5, 1, 4, 1, 3]
expect List.walk_backwards(digits, none, List.append) == [5, 1, 4, 1, 3]
expect (List.walk_from(digits, 3, none, List.append), List.walk_from(digits, 9, none, List.append)) == ([1, 5], [])
expect List.walk_with_index(digits, 0, |sum, n, index| sum + Num.to_u64(n) * index) == 32
expect (List.walk_until(digits, [], until_four), List.walk_backwards_until(digits, [], until_four)) == ([3, 1], [5, 1])
expect List.walk_from_until(digits, 1, [], until_four) == [1]
expect List.walk_with_index_until(digits, 99, |found, n, index| if n == 1 then Break(index) else Continue(found)) == 1
expect (List.walk_try(digits, 0, Num.add_checked), List.walk_try(digits, 250, Num.add_checked)) == (Ok(14), Err(Overflow))

expect List.map(digits, Num.to_str) == ["3", "1", "4", "1", "5"]
expect List.map_with_index(["a", "b"], |text, index| (index, text)) == [(0, "a"), (1, "b")]
expect List.map2(digits, ["a", "b"], Pair) == [Pair(3, "a"), Pair(1, "b")]
expect List.map3(digits, [1], digits, |a, b, c| a + b + c) == [7]
expect List.map4(digits, digits, digits, [1, 2], |a, b, c, d| a + b + c + d) == [10, 5]
expect (List.map_try(["1", "2"], Str.to_u8), List.map_try(["1", "x"], Str.to_u8)) == (Ok([1, 2]), Err(InvalidNumStr))
expect List.join_map([2u64, 0, 1], |n| List.repeat(n, n)) == [2, 2, 1]
expect (List.keep_if(digits, Num.is_even), List.drop_if(digits, Num.is_even)) == ([4], [3, 1, 1, 5])
expect (List.keep_oks(["1", "x"], Str.to_u8), List.keep_errs(["1", "x"], Str.to_u8)) == ([1], [InvalidNumStr])

expect (List.count_if(digits, Num.is_odd), List.sum(digits), List.product(digits), List.product(none)) == (4, 14, 60, 1)
expect (List.min(digits), List.max(digits), List.max(none)) == (Ok(1), Ok(5), Err(ListWasEmpty))
expect List.any(digits, Num.is_even) and !List.all(digits, Num.is_odd) and List.all(none, Num.is_odd)
expect List.contains(digits, 5) and !List.contains(digits, 2)
expect List.starts_with(digits, [3, 1]) and List.starts_with(none, []) and !List.starts_with([3], digits)
expect List.ends_with(digits, [1, 5]) and !List.ends_with(digits, [1]) and !List.ends_with([5], digits)
expect (List.find_first(digits, |n| n > 3), List.find_last(digits, |n| n < 4)) == (Ok(4), Ok(1))
expect (List.find_first_index(digits, |n| n == 1), List.find_last_index(digits, |n| n == 1)) == (Ok(1), Ok(3))
expect (List.find_first(digits, Num.is_zero), List.find_last_index(digits, Num.is_zero)) == (Err(NotFound), Err(NotFound))

expect List.sublist(digits, { start: 1, len: 2 }) == [1, 4]
expect (List.sublist(digits, { start: 4, len: Num.max_u64 }), List.sublist(digits, { start: 9, len: 1 })) == ([5], [])
expect (List.take_first(digits, 2), List.take_last(digits, 2), List.take_last(digits, 9)) == ([3, 1], [1, 5], digits)
expect (List.drop_first(digits, 3), List.drop_last(digits, 3), List.drop_last(digits, 9)) == ([1, 5], [3, 1], [])
expect (List.drop_at(digits, 2), List.drop_at(digits, 5)) == ([3, 1, 1, 5], digits)
expect (List.chunks_of(digits, 2), List.chunks_of(digits, 0), List.chunks_of(none, 2)) == ([[3, 1], [4, 1], [5]], [], [])
expect List.split_at(digits, 2) == { before: [3, 1], others: [4, 1, 5] }
expect (List.split_on(digits, 1), List.split_on([1u8], 1), List.split_on(none, 1)) == ([[3], [4], [5]], [[], []], [[]])
expect (List.split_on_list(digits, [4, 1]), List.split_on_list(digits, [])) == ([[3, 1], [5]], [digits])
expect List.split_first(digits, 1) == Ok({ before: [3], after: [4, 1, 5] })
expect (List.split_last(digits, 1), List.split_last(digits, 2)) == (Ok({ before: [3, 1, 4], after: [5] }), Err(NotFound))

expect (List.sort_asc(digits), List.sort_desc(digits), List.sort_asc(none)) == ([1, 1, 3, 4, 5], [5, 4, 3, 1, 1], [])

# Sorting is stable.
expect
    numbers = List.range({ start: At(0u64), end: Before(37) })
    by_remainder = List.sort_with(numbers, |a, b| Num.compare(a % 3, b % 3))
    by_remainder == List.join_map([0, 1, 2], |remainder| List.keep_if(numbers, |n| n % 3 == remainder))
