# Roc alpha4-rolling: Panics in `layout.rs`: "no lambda set found", on an opaque type that holds a
# function over an alias for a function.
module [main]

Action : {} -> I8

Coin := Action -> I8

score_door = |_| 0i8

weigh_coin : Coin -> I8
weigh_coin = |@Coin(f)| if Num.is_odd(f(|_| f(|_| 0i8))) then 0i8 else f(score_door)

main = weigh_coin(@Coin(|_| 1i8))

expect main == 0
