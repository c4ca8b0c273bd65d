# Roc alpha4-rolling: Panics in `to_var.rs`: "RecursionVar", on an implementation that passes the
# function in an opaque type a closure over itself.
module [main]

mix = |_, _| 0

Measure implements
    score : a -> ({} -> U32) where a implements Measure
    weigh : a, b, (b -> U32), (a -> F64) -> Str where a implements Measure

Stone := (U32, U32 -> U32) -> U32 implements [Measure { score: score_stone, weigh: weigh_stone }]

score_stone = |_| |_| 1u32

weigh_stone = |@Stone(f), x, g, h|
    n2 = f(
        |n, m|
            k = mix(h(@Stone(f)), g(x))
            0u32,
    )
    ""

main = weigh(@Stone(|_| 0u32), 50, |m2| m2, |_| 3.75)

expect main == ""
