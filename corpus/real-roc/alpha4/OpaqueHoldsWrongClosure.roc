# Roc alpha4-rolling: Calls the first of two closures in place of the second, when both are wrapped
# in an opaque type: gives 1, not 0.
module [main]

Stone := Bool -> Str

main =
    g = |_| ""
    stone = @Stone(|_| "a")
    List.walk_with_index(
        [[@Stone(g), stone]],
        0,
        |_, items, _|
            List.walk(
                items,
                0,
                |_, stone3|
                    @Stone(g2) = stone3
                    Str.walk_utf8(g2(Bool.true), 1, |_, _| 0),
            ),
    )

expect main == 0
