# Roc alpha4-rolling: Panics in `borrow.rs`: "No borrow signature", on an implementation that calls
# its member at another type.
module [main]

Measure implements
    score : a -> U8 where a implements Measure

Stone := {} implements [Measure { score: score_stone }]

Coin a := ({} -> U64) -> a implements [Measure { score: score_coin }]

score_coin = |@Coin(f)|
    _ = f(|_| 0u64)
    3

score_stone = |@Stone(_)|
    if Bool.true then
        0u8
    else
        coin = @Coin(|_| "")
        score(coin)

main = score(@Stone({}))

expect main == 0
