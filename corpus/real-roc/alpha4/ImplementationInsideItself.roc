# Roc alpha4-rolling: Panics in `unify.rs`: "ambient functions don't unify", for a polymorphic
# implementation nested in itself.
module [main]

Measure implements
    score : a -> U16 where a implements Measure

Coin := {} implements [Measure { score: score_coin }]

score_coin = |@Coin(_)| 0

Stone a := a where a implements Measure implements [Measure { score: score_stone }]

score_stone = |@Stone(parts)| score(parts)

main = score(@Stone(@Stone(@Coin({}))))

expect main == 0
