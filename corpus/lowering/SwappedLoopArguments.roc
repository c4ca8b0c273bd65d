# A tail call passes its parameters on in another order, both small ones and ones kept in memory.
module [main]

Wide : (I64, I64, I64, I64, I64, I64, I64, I64, Str)

spin : U64, I64, I64, Wide, Wide -> (I64, I64, Str, I64)
spin = |turns, a, b, left, right|
    if turns == 0 then (a, b, left.8, right.0) else spin(turns - 1, b, a, right, left)

wide : I64 -> Wide
wide = |n| (n, n, n, n, n, n, n, n, Num.to_str(n))

main = spin(3, 1, 2, wide(7), wide(9))

expect main == (2, 1, "9", 7)
