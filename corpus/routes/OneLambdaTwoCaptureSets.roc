# One lambda enters a set twice, each time capturing another function.
module [main]

doubled : (I64 -> I64) -> (I64 -> I64)
doubled = |f| |x| 2 * f(x)

main =
    offset = 10 * 10
    List.map([doubled(|x| x + offset), doubled(|x| 0 - x)], |f| f(4))

expect main == [208, -8]
