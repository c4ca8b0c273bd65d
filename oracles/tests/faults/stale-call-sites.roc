module [main]

adder = |n| |m| n + m

double = |n| n + n

main = adder(double(1))(2)
