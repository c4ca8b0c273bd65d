# A closure captures a function of its own set, so the set is a recursive type.
module [main]

repeat : (I64 -> I64), U64 -> (I64 -> I64)
repeat = |f, times| if times == 0 then f else repeat(|x| f(x) * 2, times - 1)

main = repeat(|x| x + 1, 4)(2)

expect main == 48
