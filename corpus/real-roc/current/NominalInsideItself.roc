# Roc at commit 0e2eec10: The compiler overflows its stack, on a nominal type applied to itself.
module [main]

Coin a := a

main = (|x| ((@Coin(x), x), 0).1)(@Coin(0))

expect main == 0
