# Lists passed through `map`, `keep_if` and `walk`, with closures that capture the round.
module [main]

size = 30_000u64

round : List U64, U64 -> U64
round = |numbers, seed|
    numbers
    |> List.map(|n| Num.add_wrap(Num.mul_wrap(n, 2654435761), seed))
    |> List.keep_if(|n| Num.bitwise_and(Num.shift_right_zf_by(n, 20), 7) != Num.bitwise_and(seed, 7))
    |> List.map(|n| Num.bitwise_xor(n, Num.shift_right_zf_by(seed, 3)))
    |> List.walk(seed, |total, n| Num.add_wrap(Num.mul_wrap(total, 31), n))

repeat = |left, total, step| if left == 0 then total else repeat(left - 1, step(total), step)

main : U64
main =
    numbers = List.range({ start: At(0), end: Before(1000) })
    repeat(size, 1, |seed| round(numbers, seed))
