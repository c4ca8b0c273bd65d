module [main]

step = 3

main = step + 1
