# Roc alpha4-rolling: Does not generalize a recursive local function whose annotation has a `_`.
module [main]

main =
    helper : _, (b -> U32) -> U32
    helper = |_, _|
        _ = helper
        0
    helper(0, |stone2| stone2)

expect main == 0
