module [main]

Stone := I64 -> I64 implements [Measure { score: score_stone }]

Measure implements
    score : a, b -> Str where a implements Measure

Coin := {} implements [Measure { score: score_coin }]

score_coin = |_, _| ""

score_stone = |f, _| score(@Coin({}), |_| f)

main = score(@Stone(|_| 0), 0)
