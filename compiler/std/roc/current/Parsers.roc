## The parsers of structures. One for a part is made when the part is reached, so that a recursive
## type's is finite.

Parsed(a, state, err) : Try({ value : a, rest : state }, err)

read_value : encoding, state -> Parsed(a, state, err) where [a.parser_for : encoding -> (state -> Parsed(a, state, err))]
read_value = |encoding, state| {
	Value : a
	Value.parser_for(encoding)(state)
}

read_key : encoding, state -> Parsed(a, state, err) where [a.hidden_parse_key : encoding, state -> Parsed(a, state, err)]
read_key = |encoding, state| {
	Key : a
	Key.hidden_parse_key(encoding, state)
}

map_value : Parsed(a, state, err), (a -> b) -> Parsed(b, state, err)
map_value = |parsed, change| {
	{ value, rest } = parsed?
	Ok({ value: change(value), rest })
}

joined : Parsed(parts, state, err) -> Parsed(a, state, err) where [a.hidden_join : parts -> a]
joined = |parsed| {
	Value : a
	map_value(parsed, Value.hidden_join)
}

## Reads a structure by filling its empty tree.
filled : (parts -> Parsed(parts, state, err)) -> Parsed(a, state, err) where [a.hidden_blank : () -> parts, a.hidden_join : parts -> a]
filled = |fill| {
	Value : a
	joined(fill(Value.hidden_blank()))
}

nominal_parser_for = |encoding| |state| joined(read_value(encoding, state))

union_parser_for = |encoding| |state| parse_union(encoding, state)

parse_union : encoding, state -> Parsed(a, state, err) where [encoding.parse_tag_union : encoding, ParseTagUnionSpec(a), state -> Parsed(a, state, err)]
parse_union = |encoding, state| encoding.parse_tag_union(ParseTagUnionSpec.{}, state)

union_parse_key = |encoding, state| filled(
	|blank| {
		{ value, rest } = encoding.parse_key_str(state)?
		is_known = List.contains(blank.hidden_names(), value)
		if is_known Ok({ value: blank.hidden_choose(value), rest }) else Err(encoding.invalid_value(state))
	},
)

tuple_parser_for = |encoding| |start| filled(
	|blank| {
		count = List.len(blank.hidden_names())
		between = |state, index| encoding.parse_tuple_next(state, index, count)
		{ value, rest } = blank.hidden_read_items(0.U64, between, encoding, encoding.parse_tuple_start(start, count)?)?
		Ok({ value, rest: encoding.parse_tuple_end(rest, count)? })
	},
)

record_parser_for = |encoding| |state| filled(
	|blank| {
		names = List.map(blank.hidden_names(), |name| renamed(encoding, name))
		read_one = |parts, at| read_field(parts, names, encoding, at)
		{ value, rest } = read_all(blank, encoding.parse_record_start(state)?, |at| Ok(Item(at)), read_one, |at| encoding.parse_record_after_field(at))?
		Ok({ value: value.hidden_complete(encoding)?, rest })
	},
)

read_field = |parts, names, encoding, state| {
	(found, start) = match encoding.parse_record_field(FieldName.FieldNames.{ names }, state)? {
		Field({ field, rest }) => (Ok(position_of(field)), rest)
		TryField({ name, rest }) => (List.find_first_index(names, |own| Str.is_eq(own, name)), rest)
		TryFieldCaseless({ name, rest }) => (List.find_first_index(names, |own| Str.caseless_ascii_equals(own, name)), rest)
		Continue(rest) => return Ok({ value: parts, rest: Continue(rest) })
		Done(rest) => return Ok({ value: parts, rest: Done(rest) })
	}
	{ value, rest } = match found {
		Ok(index) => parts.hidden_read_field(index, encoding, start)?
		Err(NotFound) => { value: parts, rest: encoding.skip_record_field(start)? }
	}
	Ok({ value, rest: Continue(rest) })
}

read_list = |encoding, state| {
	read_one = |items, at| {
		{ value, rest } = read_value(encoding, at)?
		Ok({ value: List.append(items, value), rest: Continue(rest) })
	}
	read_all([], encoding.parse_list_start(state)?, |at| encoding.parse_list_next(at), read_one, |at| encoding.parse_list_after_item(at))
}

read_entries = |encoding, state| {
	before = |at| match encoding.parse_dict_next(at)? {
		Entry(rest) => Ok(Item(rest))
		Done(rest) => Ok(Done(rest))
	}
	read_one = |entries, at| {
		key = read_key(encoding, at)?
		{ value, rest } = read_value(encoding, encoding.parse_dict_after_key(key.rest)?)?
		Ok({ value: List.append(entries, (key.value, value)), rest: Continue(rest) })
	}
	read_all([], encoding.parse_dict_start(state)?, before, read_one, |at| encoding.parse_dict_after_entry(at))
}

Progress(state) : [Continue(state), Done(state)]

## Where the format has not counted the items, it is asked before and after each.
read_all : a, [Counted({ len : U64, rest : state }), Uncounted(state)], (state -> Try([Item(state), Done(state)], err)), (a, state -> Parsed(a, Progress(state), err)), (state -> Try(Progress(state), err)) -> Parsed(a, state, err)
read_all = |so_far, start, before, read_one, after| match start {
	Counted({ len: 0, rest }) => Ok({ value: so_far, rest })
	Counted({ len, rest: state }) => match read_one(so_far, state)? {
		{ value, rest: Continue(rest) } => read_all(value, Counted({ len: len - 1, rest }), before, read_one, after)
		{ value, rest: Done(rest) } => Ok({ value, rest })
	}
	Uncounted(state) => match before(state)? {
		Done(rest) => Ok({ value: so_far, rest })
		Item(at) => match read_one(so_far, at)? {
			{ value, rest: Done(rest) } => Ok({ value, rest })
			{ value, rest: Continue(end) } => match after(end)? {
				Continue(rest) => read_all(value, Uncounted(rest), before, read_one, after)
				Done(rest) => Ok({ value, rest })
			}
		}
	}
}

FieldName(_shape) :: { name : Str, position : U64 }.{
	name : FieldName(_shape) -> Str
	name = |field| field.name

	FieldNames(_shape) :: { names : List(Str) }.{
		rename_fields : FieldNames(_shape), (Str -> Str) -> FieldNames(_shape)
		rename_fields = |fields, rename| { names: List.map(fields.names, rename) }

		shortest_name : FieldNames(_shape) -> U64
		shortest_name = |fields| List.min(List.map(fields.names, Str.count_utf8_bytes)) ?? 0

		longest_name : FieldNames(_shape) -> U64
		longest_name = |fields| List.max(List.map(fields.names, Str.count_utf8_bytes)) ?? 0

		iter : FieldNames(_shape) -> Iter(FieldName(_shape))
		iter = |fields| List.iter(List.map_with_index(fields.names, |text, position| FieldName.{ name: text, position }))

		for_size : FieldNames(_shape), U64 -> Iter(FieldName(_shape))
		for_size = |fields, size| Iter.keep_if(iter(fields), |field| Str.count_utf8_bytes(name(field)) == size)
	}
}

position_of : FieldName(_shape) -> U64
position_of = |field| field.position

ParseTagUnionSpec(_shape) :: {}.{
	parse = |spec, steps| of_shape(
		spec,
		steps,
		filled(
			|blank| match List.find_first_index(blank.hidden_names(), |tag| Str.is_eq(tag, steps.tag)) {
				Ok(index) => blank.hidden_read_case(index, steps)
				Err(_) => Err(steps.missing)
			},
		),
	)
}

TagSteps(encoding, state, err) : {
	tag : Str,
	encoding : encoding,
	state : state,
	start_payloads : state, U64 -> Try(state, err),
	next_payload : state, U64, U64 -> Try(state, err),
	finish_payloads : state, U64 -> Try(state, err),
	missing : err,
}

of_shape : ParseTagUnionSpec(a), TagSteps(encoding, state, err), Parsed(a, state, err) -> Parsed(a, state, err)
of_shape = |_, _, parsed| parsed
