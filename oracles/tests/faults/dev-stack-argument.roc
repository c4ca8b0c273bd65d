module [main]

all = |a, b, c, d, e, f, g, h, i| List.sum([a, b, c, d, e, f, g, h, Num.abs(i)])

main = (all(0, 0, 0, 0, 0, 0, 0, 0, -1), all(0, 0, 0, 0, 0, 0, 0, 0, 1))
