# A `return` in a function with one caller leaves that function only.
module [main]

clamp : I64 -> I64
clamp = |n|
    if n > 9 then
        return 9
    else
        n

shifted : I64 -> I64
shifted = |n| 100 + clamp(n) * 2 - 1

main = [shifted(50), shifted(5)]

expect main == [117, 109]
