# --generalize typed
# Functions that are computed, top-level and local, with and without an annotation.
module [main]

pairing = |first| |second| (first, second)

labelled = pairing("label")

reversed : List a -> List a
reversed = if List.is_empty([1]) then |items| items else List.reverse

both = |seed|
    tagged = pairing(seed)
    doubled : b -> List b
    doubled =
        count = 1 + 1
        |item| List.repeat(item, count)
    # Each instance of `inner` needs its own instance of `tagged`.
    inner = |item| tagged(doubled(item))
    (inner(7u8), inner("seven"))

main = (labelled(1u8), labelled([Bool.true]), reversed([1u8, 2]), reversed(["a", "b"]), both(2.5f64))

expect labelled(1u8) == ("label", 1) and labelled("x") == ("label", "x")
expect reversed([1u8, 2]) == [2, 1] and reversed(["a", "b"]) == ["b", "a"]
expect both("s") == (("s", [7, 7]), ("s", ["seven", "seven"]))
expect both(3u16).0 == (3, [7, 7])
