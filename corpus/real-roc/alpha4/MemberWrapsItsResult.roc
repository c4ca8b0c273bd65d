# Roc alpha4-rolling: The type checker overflows its stack, on a member that returns a function or a
# closure over it.
module [main]

Measure implements
    weigh : a -> ({} -> U64) where a implements Measure

Stone := {} -> U64 implements [Measure { weigh: weigh_stone }]

score_stone = weigh(@Stone(|_| 0))

weigh_stone = |@Stone(f)| if Bool.false then (|_| f({})) else f

main = 128

expect main == 128
