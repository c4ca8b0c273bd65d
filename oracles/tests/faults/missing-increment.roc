module [main]

Measure implements
    score : a, b, (b -> I64) -> Str where a implements Measure

Door := U8 -> I64 implements [Measure { score: score_door }]

score_door = |_, _, _| "${Num.to_str(List.walk([], 0, |_, _| 0))}"

main = (|x| score(x, x, |z| Str.walk_utf8(score(z, x, |_| 0), 0, |_, _| 0)))(@Door(|_| 0))
