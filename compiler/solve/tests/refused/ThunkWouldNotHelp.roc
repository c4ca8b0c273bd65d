module []

main = |seed|
    size = seed * 4
    (size + 1u8, List.repeat("", size))
