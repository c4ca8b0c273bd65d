module [main]

Measure implements
    weigh : a, b, (b -> U64) -> U8 where a implements Measure

Stone := U64 implements [Measure { weigh: weigh_stone }]

score_stone = |x, f| weigh(@Stone(0), x, |y| f(y))

weigh_stone = |_, x, f| score_stone(x, f)

main = score_stone
