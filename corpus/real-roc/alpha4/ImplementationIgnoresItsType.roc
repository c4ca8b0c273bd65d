# Roc alpha4-rolling: Panics in `specialize.rs`: "not yet implemented", on an implementation that
# fits any type.
module [main]

Measure implements
    score : a -> I64 where a implements Measure

Stone := {} implements [Measure { score: score_stone }]

score_stone = |_| 0

main = score(@Stone({}))

expect main == 0
