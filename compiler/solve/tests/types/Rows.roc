module []

area = |{ width, height ?? 1 }| width * height
swap = |pair| (pair.1, pair.0)
length = |chain|
    when chain is
        End -> 0
        Link(_, rest) -> 1 + length(rest)
or_zero = |option|
    when option is
        Some(n) -> n
        _ -> 0
