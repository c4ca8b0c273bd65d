module [main]

# Only an uncalled function mentions `restart`, so its lambda leaves the set of `step`.
apply = |step, n|
    uncalled = |{}| restart(n)
    step(n)

restart = |n| apply(|same| same, n)

twice = |step, n| step(step(n))

up = |n| n + 1u8

main = (apply(up, 1), twice(up, 1))

expect main == (2, 3)
