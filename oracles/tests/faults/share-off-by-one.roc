module [main]

main = 1
