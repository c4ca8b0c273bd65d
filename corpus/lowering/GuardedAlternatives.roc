# When a guard fails, the next alternative of its branch is tried before the next branch.
module [main]

positive : (I64, I64) -> I64
positive = |pair|
    when pair is
        (x, _) | (_, x) if x > 0 -> x
        _ -> 0

main = List.map([(1, 2), (-1, 2), (-1, -2)], positive)

expect main == [1, 2, 0]
