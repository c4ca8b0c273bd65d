module []

Measure implements
    score : a, (a -> U64) -> (U8 -> Str) where a implements Measure

Drum := U64 implements [Measure { score: score_drum }]

score_drum = |_, f|
    g = |_| Str.walk_utf8("", f(@Drum(0)), |_, _| 0)
    |_| ""
