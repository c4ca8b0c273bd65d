# Roc alpha4-rolling: Panics in `decision_tree.rs`: "must find a branch matching the path", on list
# patterns that share a guard.
module [main]

main =
    when [] is
        [.., 0] -> 0
        [m] | [.., m] if Bool.true -> 0
        _ -> 0

expect main == 0
