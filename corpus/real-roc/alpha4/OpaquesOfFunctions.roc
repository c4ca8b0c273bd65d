# Roc alpha4-rolling: The compiler overflows its stack, on nested opaque types that hold functions.
module [main]

Chain : [End, Split ({} -> Chain)]

fold_chain : Chain -> I64
fold_chain = |_| 0

main = (|x, f| f(x))(Split(|_| End), fold_chain)

expect main == 0
