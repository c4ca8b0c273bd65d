# A generalized local function captures a value, and is captured at two types.
module [main]

main =
    count = 1 + 1
    copies = |x| List.repeat(x, count)
    both = |{}| (copies("a"), List.map(copies(|n| n + 1i64), |f| f(1)))
    both({})

expect main == (["a", "a"], [2, 2])
