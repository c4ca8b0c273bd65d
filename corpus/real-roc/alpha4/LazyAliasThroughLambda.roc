# Roc alpha4-rolling: The compiler overflows its stack, on an alias that recurses through a
# function.
module [main]

Chain : [End, Split ({} -> Chain)]

fold_chain : Chain -> I64
fold_chain = |_| 0

main = (|x, f| f(x))(Split(|_| End), fold_chain)

expect main == 0
