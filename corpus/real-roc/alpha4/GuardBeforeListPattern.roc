# Roc alpha4-rolling: Refuses a `when` as not exhaustive, although `[..]` follows the guarded
# branch.
module [main]

main =
    when [] is
        _ if Bool.true -> 0
        [..] -> 0

expect main == 0
