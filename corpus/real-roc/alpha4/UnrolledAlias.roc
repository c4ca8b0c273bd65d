# Roc alpha4-rolling: Panics in `fix.rs`: "types do not unify", on a recursive alias that is written
# unrolled.
module [main]

Stone : U8 -> Str

LongChain : [
    Link Stone (I16 -> [Link Stone (I16 -> LongChain), Split LongChain]),
    Split [Link Stone (I16 -> LongChain), Split LongChain],
]

fold_chain : LongChain -> U8
fold_chain = |chain|
    when chain is
        _ -> 0
        Split(chain2) -> fold_chain(chain2)

main = 0

expect main == 0
