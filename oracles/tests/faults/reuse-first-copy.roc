module [main]

Measure implements
    score : a, b, (b -> I64) -> Str where a implements Measure

Door := {} implements [Measure { score: score_door }]

score_door = |_, _, _| ""

main = (|x| score(x, x, |z| Str.walk_utf8(score(z, x, |_| 0), 0, |_, _| 0)))(@Door({}))
