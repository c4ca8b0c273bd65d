# Roc alpha4-rolling: `!=` compares the payloads of a type that has its own `is_eq`: gives
# `Bool.true`, not `Bool.false`.
module [main]

Stone := List I16 implements [Eq { is_eq: is_eq_stone }]

is_eq_stone = |@Stone(items), @Stone(items2)| Bool.true

main = @Stone([1i16]) != @Stone([])

expect main == Bool.false
