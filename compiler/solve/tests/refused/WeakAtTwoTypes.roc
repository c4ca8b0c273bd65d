module []

main =
    size = 2 * 4
    narrow = size + 1u8
    wide = List.repeat("", size)
    (narrow, wide)
