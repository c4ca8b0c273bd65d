# `down` mentions only `up`, yet must capture what `up` captures.
module [main]

bounce = |step, bonus|
    down = |n| if n <= 0 then 0 else up(n - 1)
    up = |n| if n <= 0 then bonus else step + down(n - 1)
    down

main : List I64
main = List.map([4, 5], bounce(10, 7))

expect main == [20, 27]
