module [main]

Stone := {} implements [Eq { is_eq: is_eq_stone }]

is_eq_stone = |_, _| 0 < (|_| 0)(0)

main = (0, @Stone({})) == (0, @Stone({}))
