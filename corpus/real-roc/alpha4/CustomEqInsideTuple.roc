# Roc alpha4-rolling: `==` on a tuple skips the `is_eq` of an element: gives `Bool.true`, not
# `Bool.false`.
module [main]

Stone := {} implements [Eq { is_eq: is_eq_stone }]

is_eq_stone = |_, @Stone(_)| Bool.false

main = (@Stone({}), Bool.false) == (@Stone({}), Bool.false)

expect main == Bool.false
