module [main]

main =
    helper = |_| 0
    _ = (|_, _| 0)(helper, helper([]))
    0
