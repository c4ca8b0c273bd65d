# Roc alpha4-rolling: Hangs, on two local functions that call each other with ever new closures.
module [main]

main =
    helper : U8, c, (d -> Str), (c -> Str), d, d -> U64
    helper = |fuel, x, f, g, y, z| if Bool.true then 0u64 else step(0u8, x, |_| g(x), g, z, y)
    step : U8, c, (d -> Str), (c -> Str), d, d -> U64
    step = |fuel2, z2, h, f2, x3, y3| helper(0u8, z2, h, |z3| f2(z3), x3, x3)
    n6 = helper(2, { body: 0u64, left: |_| 0i128, right: 0u64 }, |_| "", |_| "", 0u64, 4)
    n6

expect main == 0
