module [main]

main =
    m2 = -1
    _ = Num.add_saturated(m2, 0i8)
    m2
