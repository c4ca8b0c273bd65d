module [main]

Measure implements
    score : a, b, (b -> I64) -> Str where a implements Measure

Coin a := a implements [Measure { score: score_coin }]

score_coin = |_, _, _| ""

Door := {} implements [Measure { score: score_door }]

score_door = |_, _, _| ""

main = |x|
    f2 = |door| Str.walk_utf8(score(door, x, |_| 0), 0, |_, _| 0)
    score(@Coin({}), @Door({}), f2)
