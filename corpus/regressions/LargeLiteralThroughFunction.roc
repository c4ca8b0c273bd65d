module [main]

# A literal that is too large for I64 widens the default of its type, also in each instance of a
# generalized definition. As in alpha4, an annotation hides that, and the literal wraps.

give = |f| f(10000000000000000000)

halve = |n| 340282366920938463463374607431768211454 // n

raise : Int a -> Int a
raise = |n| n + 10000000000000000000

huge = 20000000000000000000

main = [give(Num.to_str), Num.to_str(halve(2)), Num.to_str(raise(1)), Num.to_str(huge)]

expect
    main
    == [
        "10000000000000000000",
        "170141183460469231731687303715884105727",
        "-8446744073709551615",
        "20000000000000000000",
    ]
