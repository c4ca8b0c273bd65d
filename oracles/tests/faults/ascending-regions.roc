module []

Measure implements
    score : a, (b -> I64) -> Str where a implements Measure

Coin a := I64, a -> a where a implements Measure implements [Measure { score: score_coin }]

score_coin = |@Coin(_), _| ""

Door := U8 implements [Measure { score: score_door }]

score_door = |_, _| ""

score_stone = |_, _|
    h : I64, _ -> Door
    h = |_, coin| coin
    score(@Coin(h), |_| 0)
