module [main]

main = -1i8
