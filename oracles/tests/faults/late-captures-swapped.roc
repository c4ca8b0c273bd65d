module [main]

hold = |a, b, c, d, e, f, g, h, i, j| |{}| [a, b, c, d, e, f, g, h, i, j]

main = hold(0, 0, 0, 0, 0, 0, 0, 0, 1, 2)({})
