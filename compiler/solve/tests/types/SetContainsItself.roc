module []

twice = |f| |x| f(f(x))
step = |n| n + 1u8

main =
    plain = step
    [plain, twice(plain)]
