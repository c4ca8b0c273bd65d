module [main]

adder = |n| |m| n + m

add_two = |n| adder(n)(2)

main = add_two(1)
