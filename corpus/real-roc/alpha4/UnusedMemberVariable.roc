# Roc alpha4-rolling: Panics in `specialize.rs`: "lambda set region not resolved", for a member that
# is never used.
module [main]

Measure implements
    weigh : a -> ((b -> U64) -> Str) where a implements Measure

Stone := U64 implements [Measure { weigh: weigh_stone }]

weigh_stone = |@Stone(_)| |_| ""

main = 0

expect main == 0
