# Roc alpha4-rolling: Panics in `unify.rs`: "unexpected variable type in unspecialized lambda set",
# on two implementations that return each other's closures.
module [main]

Measure implements
    score : a -> ({} -> (I8 -> I8)) where a implements Measure
    weigh : a -> ({} -> (I8 -> I8)) where a implements Measure

Stone a := {} implements [Measure { score: score_stone, weigh: weigh_stone }]

score_stone = |@Stone(_)|
    if Bool.true then
        |_| |_| 0i8
    else
        g = weigh(@Stone({}))
        |_| g({})

weigh_stone = |@Stone(_)| score(@Stone({}))

main = score(@Stone({}))({})(127)

expect main == 0
