# Roc at commit 0e2eec10: Panics: "duplicate fn_var", on annotations with `_` around a variable
# that has a `where` clause.
module [main]

Measure implements
    weigh : a -> U8 where a implements Measure

adjust : a, b -> _ where b implements Measure
adjust = |x, y|
    _ = weigh(y)
    g : _ -> (b -> a)
    g = |_| |_| x
    _ = y
    0i64

main = 0i64

expect main == 0
