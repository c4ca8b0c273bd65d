# --generalize typed
# Values that mention themselves inside a lambda, alone and with a function.
module [main]

keep = |kept| kept

count : List a -> U64
count = keep(|items| if List.is_empty(items) then 0 else 1 + count(List.drop_first(items, 1)))

evens = keep(|items| List.concat(List.take_first(items, 1), odds(List.drop_first(items, 1))))
odds = |items| if List.is_empty(items) then [] else evens(List.drop_first(items, 1))

main =
    last = keep(|items| if List.len(items) < 2 then items else last(List.drop_first(items, 1)))
    spread : a, U8 -> List a
    spread =
        none : List a
        none = []
        |item, n| if n == 0 then none else List.append(spread(item, n - 1), item)
    (count(spread({}, 2)), count(spread("a", 1)), evens([1u8, 2, 3]), evens(["a", "b"]), last([1u8, 2]), last(["z"]))

expect main == (2, 1, [1, 3], ["a"], [2], ["z"])
