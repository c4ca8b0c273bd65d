# A set of two lambdas that capture nothing is only a tag.
module [main]

main = List.map([|x| x + 1i64, |x| x * 10], |f| f(4))

expect main == [5, 40]
