# Roc alpha4-rolling: Refuses to leave out an optional field, after a call that gave it.
module [main]

main =
    helper : { body ? I16 } -> _
    helper = |_| 0
    _ = helper({ body: 0 })
    helper({})

expect main == 0
