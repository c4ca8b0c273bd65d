# Optional and defaulted fields, the rest of a record, and where `{ name }` is a record.

Window : { title : Str, width : U16 ?? 80, colour ?: Str }

describe : Window -> Str
describe = |window| "${window.title} ${window.width.to_str()} ${window.?colour ?? "plain"}"

is_coloured : Window -> Bool
is_coloured = |window| match window {
	{ colour: Ok(_), .. } => True
	{ colour: Err(_), .. } => False
}

{ depth, ..surface } = { depth: 1.U8, height: 2.U8, width: 3.U8 }

wrapped = |inner| { { inner } }

expect describe({ title: "a" }) == "a 80 plain"
expect describe({ title: "b", width: 3, colour: "red" }) == "b 3 red"
expect [is_coloured({ title: "" }), is_coloured({ title: "", colour: "" })] == [False, True]
expect Str.inspect({ ..surface, height: depth }) == "{ height: 1, width: 3 }"
expect Str.inspect((wrapped(depth), { outer: { depth } }, [{ depth }])) == "({ inner: 1 }, { outer: { depth: 1 } }, [1])"
