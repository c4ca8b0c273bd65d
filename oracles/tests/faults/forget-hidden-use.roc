module [main]

Measure implements
    weigh : a -> (Bool -> Bool) where a implements Measure

Stone := {} implements [Measure { weigh: weigh_stone }]

weigh_stone = |fields| weigh(fields)

main = weigh(@Stone({}))
