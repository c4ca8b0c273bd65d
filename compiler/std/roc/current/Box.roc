## A value on the heap.

Box(item) :: [].{
	box : item -> Box(item)
	box = Prim.box

	unbox : Box(item) -> item
	unbox = Prim.unbox

	hidden_inspect : Box(item) -> Str
	hidden_inspect = |boxed| "Box(${Prim.unbox(boxed).hidden_inspect()})"

	parser_for = |encoding| |state| map_value(read_value(encoding, state), box)

	encoder_for = |encoding| |boxed, state| write_value(Prim.unbox(boxed), encoding, state)
}
