# Roc alpha4-rolling: Inspects an opaque type as its payload if the payload's type is inspected
# too: gives `"0"`, not `"<opaque>"`.
module [main]

Lamp := I64

main =
    k = Inspect.to_str(@Lamp(0))
    _ = Inspect.to_str(0)
    k

expect main == "<opaque>"
