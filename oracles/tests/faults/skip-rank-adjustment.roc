module []

Measure implements
    score : a, List a -> (U8 -> Str) where a implements Measure

Door := U64 implements [Measure { score: score_door }]

score_door = |_, items|
    g = |_| List.walk(items, 0, |_, _| 0)
    |_| ""
