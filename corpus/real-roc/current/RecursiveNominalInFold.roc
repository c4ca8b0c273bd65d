# Roc at commit 0e2eec10: Panics: "expected layouts to match or differ by an explicit Box edge", on
# a recursive type in a fold over an empty list.
module [main]

Chain := [End, Split Chain]

fold_chain = |chain|
    @Chain(_) = chain
    ""

main =
    _ = List.walk([], 0, |total, f| (fold_chain(f), 0).1)
    (|_, _| 0)(0, @Chain(End))

expect main == 0
