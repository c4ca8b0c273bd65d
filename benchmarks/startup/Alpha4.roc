module [main]

bump = |counter, by| { n: counter.n + by }

adder = |n| |m| n + m

main =
    steps = List.map([1, 2, 3], adder(4))
    last = List.walk(steps, { n: 0 }, bump)
    last.n
