module [main]

Measure implements
    score : a -> (U8 -> Str) where a implements Measure

Stone := U64 implements [Measure { score: score_stone }]

score_stone = |_| |_| ""

Card := U64 implements [Measure { score: score_card }]

score_card = |_| |_| ""

main = if Bool.true then score(@Stone(0)) else score(@Card(0))
