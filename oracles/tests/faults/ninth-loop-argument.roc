module [main]

count = |fuel, a, b, c, d, e, f, g, last|
    if fuel == 0 then last else count(fuel - 1, a, b, c, d, e, f, g, last + 1)

main = count(1, 0, 0, 0, 0, 0, 0, 0, 0)
