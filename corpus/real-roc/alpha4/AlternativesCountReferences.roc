# Roc alpha4-rolling: Panics in `inc_dec.rs`, on guarded alternatives that bind a counted value.
module [main]

Chain : [End, Link (List Chain)]

Measure implements
    weigh : Chain -> a where a implements Measure

Stone := {} implements [Measure { weigh: weigh_stone }]

weigh_stone = |chain|
    when chain is
        Link([chain2, ..]) | Link([.., chain2]) if Bool.false ->
            dbg chain2
            @Stone({})
        _ -> @Stone({})

main =
    stone2 : Stone
    stone2 = weigh(End)
    stone2

expect Inspect.to_str(main) == "<opaque>"
