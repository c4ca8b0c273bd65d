# A list of closures of five kinds, so that every call chooses among them.
module [main]

size = 1_000_000u64

operation : U64 -> (U64 -> U64)
operation = |code|
    when code * code % 11 % 5 is
        0 -> |n| Num.add_wrap(n, code)
        1 -> |n| Num.mul_wrap(n, code * 2 + 1)
        2 -> |n| Num.bitwise_xor(n, Num.shift_right_zf_by(n, 7))
        3 ->
            bits = Num.to_u8(code % 13 + 1)
            |n| Num.add_wrap(Num.shift_left_by(n, bits), Num.bitwise_xor(n, code))

        _ -> |n| Num.bitwise_xor(n, Num.shift_right_zf_by(n, 29))

repeat = |left, total, step| if left == 0 then total else repeat(left - 1, step(total), step)

main : U64
main =
    program = List.map(List.range({ start: At(0), end: Before(500) }), operation)
    repeat(size, 1, |seed| List.walk(program, seed, |n, apply| apply(n)))
