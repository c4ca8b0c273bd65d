# Roc alpha4-rolling: Panics: "no entry found for key", on an unused update of a field that holds a
# function.
module [main]

Stone := I32

main =
    fields = { cost: |n2| n2, left: 32769i32 }
    items2 = { fields & cost: |_| @Stone(fields.left) }
    -9.99dec

expect main == -9.99
