module [main]

Measure implements
    score : a -> Str where a implements Measure
    weigh : a where a implements Measure

Door := {} -> I64 implements [Measure { score: score_door, weigh: weigh_door }]

score_door = |@Door(f)| Num.to_str(f({}))

weigh_door = @Door(|_| 0)

adjust : a -> I64 where a implements Measure
adjust = |x|
    _ : a
    _ = weigh
    Str.walk_utf8(score(x), 1, |old, _| Num.mul_wrap(old, 2))

route_boat = @Door(|_| 10)

origin = route_boat

main = adjust(origin)
