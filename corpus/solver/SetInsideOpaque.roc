module [main]

# `Step` has no parameters, but each of its values has a set, and the list must join them.
Step := U64 -> U64

run = |n, @Step(step)| step(n)

main =
    offset = 5
    List.walk([@Step(|n| n * 3), @Step(|n| n + offset)], 2, run)

expect main == 11
