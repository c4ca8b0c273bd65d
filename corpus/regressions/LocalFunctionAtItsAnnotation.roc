module [main]

# Local functions that use themselves at another instance of their annotations.
report = |extra|
    show : a, U8 -> Str where a implements Inspect
    show = |value, rounds|
        if rounds == 0 then Inspect.to_str((value, extra)) else restart(rounds, 7)

    # Nothing that `show` is given fixes the number that its partner takes.
    restart = |rounds, number| show(number + 1, rounds - 1)

    (show("text", 0), show("text", 3))

count = |limit|
    down : U8 -> Result U8 [Low]
    down = |n|
        step = |m| if m == limit then Err(AtLimit) else Ok(down(m - 1)? + 2)
        if n == 0 then Ok(0) else Ok(step(n) ?? 1)
    down(5)

main = (report(1u8), report("x").1, count(3), count(9))

expect main == (("(\"text\", 1)", "(8, 1)"), "(8, \"x\")", Ok(5), Ok(10))
