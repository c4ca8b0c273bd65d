# Roc alpha4-rolling: Panics in `layout.rs` on a lambda set "without a base case", when a fold's
# state is a member's closure.
module [main]

Measure implements
    score : a, ({} -> b) -> ((b -> U32) -> U8) where a implements Measure

Coin := {} implements [Measure { score: score_coin }]

Door := U8 implements [Measure { score: score_door }]

score_door = |@Door(n), f| |g| (|_, _| 0)(n, g(f({})))

score_coin = |@Coin(_), f| List.walk([], score(@Door(0), |_| f({})), |_, _| score(@Door(0), f))

main = (score(@Coin({}), |_| 0), 0).1

expect main == 0
