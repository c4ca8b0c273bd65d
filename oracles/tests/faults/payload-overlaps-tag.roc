module [main]

main = Num.add_saturated(0, 0u8)
