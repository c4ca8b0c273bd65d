# Roc alpha4-rolling: Emits invalid LLVM IR for a closure that captures a generalized number
# literal.
module [main]

main =
    k = 0
    (|_| 0)(|_| Num.add_saturated(k, 0u32))

expect main == 0
