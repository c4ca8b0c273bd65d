# Roc alpha4-rolling: Panics in `fix.rs`, on an opaque type and an alias that mention each other.
module [main]

Chain := [Link (List (U64, Tree))]

Tree : [Link Chain]

fold_chain = |chain|
    @Chain(choice) = chain
    Link(items) = choice
    List.map(items, |parts| fold_tree(parts.1))

fold_tree : Tree -> U64
fold_tree = |_| 0u64

main = {}

expect main == {}
