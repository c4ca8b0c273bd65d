# Roc at commit 0e2eec10: The program crashes with "dispatch on a value that can never exist", when
# a function with a `where` clause is bound to an annotated name.
module [main]

Measure implements
    score : a -> I16 where a implements Measure

Stone := {} implements [Measure { score: score_stone }]

score_stone = |_| 0i16

adjust : a -> I8 where a implements Measure
adjust = |x|
    f : a -> I16
    f = score
    (f(x), 0).1

main = adjust(@Stone({}))

expect main == 0
