module [main]

main = ((0, 0), 0)
