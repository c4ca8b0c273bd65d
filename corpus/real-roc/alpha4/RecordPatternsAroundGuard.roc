# Roc alpha4-rolling: Panics: "a constructor can never align with a literal", on record patterns of
# different fields around a guard.
module [main]

Stone := {}

main =
    when { kind: 0, cost: @Stone({}) } is
        { cost: @Stone(_), kind: _ } -> 0
        _ if Bool.true -> 0
        { kind: _ } -> 0

expect main == 0
