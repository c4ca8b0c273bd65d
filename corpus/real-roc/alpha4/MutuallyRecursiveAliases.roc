# Roc alpha4-rolling: Panics in alias analysis, on two aliases for one recursive type.
module [main]

Chain a : [End, Link (Tree a)]

Tree a : [End, Link (Chain a)]

fold_chain : Chain Str -> U16
fold_chain = fold_tree

fold_tree : Tree Str -> U16
fold_tree = |tree2|
    when tree2 is
        End -> 0u16
        Link(chain2) -> fold_chain(chain2)

adjust = |_| if Bool.true then 0i64 else adjust(Num.to_str(fold_chain(End)))

main = adjust("river")

expect main == 0
