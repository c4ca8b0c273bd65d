# Two captures of one type, which no checker can tell apart.
module [main]

between : I64, I64 -> (I64 -> I64)
between = |high, low| |x| high * x - low

main = between(10, 3)(5)

expect main == 47
