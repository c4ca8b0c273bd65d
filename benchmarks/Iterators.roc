# Iterators as a state and a step, with adapters that wrap one step in another.
module [main]

size = 200_000_000u64

count_from = |start| { state: start, step: |n| (n, n + 1) }

map = |{ state, step }, change| {
    state,
    step: |before|
        (item, after) = step(before)
        (change(item), after),
}

zip = |left, right, join| {
    state: (left.state, right.state),
    step: |(left_before, right_before)|
        (a, left_after) = left.step(left_before)
        (b, right_after) = right.step(right_before)
        (join(a, b), (left_after, right_after)),
}

fold = |state, step, left, total, add|
    if left == 0 then
        total
    else
        (item, after) = step(state)
        fold(after, step, left - 1, add(total, item), add)

main : U64
main =
    factor = size % 7 + 3
    squares = map(count_from(1u64), |n| n * n)
    scaled = map(count_from(7u64), |n| n * factor)
    mixed = zip(squares, scaled, Num.bitwise_xor)
    fold(mixed.state, mixed.step, size, 0, |total, item| Num.add_wrap(Num.mul_wrap(total, 31), item))
