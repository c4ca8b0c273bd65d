# Sets flow through records, tags, tuples, lists, boxes, updates, patterns and `return`.
module [main]

first_enabled : List { on : Bool, run : I64 -> I64 }, (I64 -> I64) -> (I64 -> I64)
first_enabled = |rules, fallback|
    if List.is_empty(rules) then
        return fallback
    else
        when rules is
            [{ on, run }, ..] if on -> run
            [_, .. as rest] -> first_enabled(rest, fallback)
            [] -> crash "checked above"

main =
    three = 1 + 2
    rule = { on: Bool.false, run: |x| x + three }
    rules = [rule, { rule & on: Bool.true, run: |x| x * three }]
    boxed = Box.box(Pair((first_enabled(rules, |x| x), first_enabled([rule], |x| 0 - x))))
    when Box.unbox(boxed) is
        Pair((found, missed)) -> (found(7), missed(7))

expect main == (21, -7)
