# Roc alpha4-rolling: Panics in `inc_dec.rs`: "does not have an rc type", on a member that is bound
# to a name and passed on.
module [main]

Measure implements
    weigh : {} -> ((b -> U16) -> (a -> U16)) where a implements Measure

Stone := U16 implements [Measure { weigh: weigh_stone }]

weigh_stone : {} -> ((a -> U16) -> (Stone -> U16))
weigh_stone = |_| |_| |_| 0

main =
    f : {} -> (({} -> U16) -> (Stone -> U16))
    f = weigh
    (|_| 0)(f)

expect main == 0
