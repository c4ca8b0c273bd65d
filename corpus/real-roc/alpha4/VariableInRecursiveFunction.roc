# Roc alpha4-rolling: Refuses a type variable of the enclosing annotation, but only if that function
# is recursive.
module [main]

main =
    helper : List b -> U128
    helper = |_|
        items : List b
        items = []
        helper(items)
    0

expect main == 0
