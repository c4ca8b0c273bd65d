# Roc alpha4-rolling: Refuses two literals that both fit in `I64` as a type mismatch.
module [main]

main = Num.max(4294967295, -1)

expect main == 4294967295
