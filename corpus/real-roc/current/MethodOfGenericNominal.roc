# Roc at commit 0e2eec10: Panics: "resolved dispatch target callable was not a function", on
# methods that call each other across two types.
module [main]

Measure implements
    score : a -> U64 where a implements Measure

Stone a := a implements [Measure { score: score_stone }, Travel { weigh: weigh_stone }]

mix_u64_u = 0u64

score_stone = |_| mix_u64_u

Travel implements
    weigh : a, (U64, a -> a) -> U64 where a implements Travel

Door := U8 implements [Travel { weigh: weigh_door }]

weigh_door = |_, _| score(@Stone({}))

weigh_stone = |@Stone(items), f| score(f(0u64, @Stone(items)))

main = weigh(@Stone(0), |_, y| y)

expect main == 0
