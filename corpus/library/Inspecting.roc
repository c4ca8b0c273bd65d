# `Inspect.to_str` writes the same text whether it meets a value directly or under a custom inspector.
module []

Through a := a implements [Inspect { to_inspector: inspect_through }]

inspect_through : Through a -> Inspector f where a implements Inspect, f implements InspectFormatter
inspect_through = |@Through(value)| Inspect.custom(|f| Inspect.apply(Inspect.to_inspector(value), f))

shows = |value, text| Inspect.to_str(value) == text and Inspect.to_str(@Through(value)) == text

Secret := U8

Meters := U8 implements [Inspect]

expect shows((1u8, -2i128, 0.5dec, 1.5f64), "(1, -2, 0.5, 1.5)")
expect shows({ name: "a", flags: [Bool.true, Bool.false] }, "{flags: [Bool.true, Bool.false], name: \"a\"}")
expect shows([Leaf, Node({}, [1u8])], "[Leaf, (Node {} [1])]")
expect shows([[], [""]], "[[], [\"\"]]")
expect shows(Dict.from_list([("a", 1u8), ("b", 2)]), "{\"a\": 1, \"b\": 2}")
expect shows(Set.from_list([2u8, 1]), "{2, 1}")
expect shows(@Secret(1), "<opaque>")
expect shows(@Meters(1), "(@Meters 1)")
