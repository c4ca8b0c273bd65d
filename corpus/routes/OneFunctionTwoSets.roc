# `twice` has one type here, but is copied for each set that reaches it.
module [main]

twice : (I64 -> I64), I64 -> I64
twice = |f, x| f(f(x))

main =
    step = Num.abs(-5)
    (twice(|x| x + step, 1), twice(|x| x * x, 3))

expect main == (11, 81)
