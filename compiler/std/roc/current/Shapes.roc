## A record, a tuple or a union as a tree of named parts. The compiler derives the way there and
## back, so every parser and encoder of a structure is ordinary code over these six types.
##
## In a record's tree, `hidden_read_field` fills the field with this index, and `hidden_complete`
## deals with those that stay empty. In a union's tree, only the case of the value's tag is full.

Contents(a) : [Empty, Full(a)]

contents_of : Contents(a) -> a
contents_of = |contents| match contents {
	Full(value) => value
	Empty => crash "A part has no value"
}

## A field that must be there, an element of a tuple, or a payload.
Part(a) := (Str, Contents(a)).{
	hidden_names = |Part.(name, _)| [name]

	hidden_count = |_| 1.U64

	hidden_write_fields = |Part.(name, contents), encoding, container, write| write_field(name, contents, encoding, container, write)

	hidden_write_items = |Part.(_, contents), encoding, container, write| write(container, writer_of(contents_of(contents), encoding))

	hidden_read_field = |Part.(name, old), _, encoding, state| map_value(read_value(encoding, state), |value| Part.(name, second_of(old, Full(value))))

	hidden_complete = |Part.(name, contents), encoding| match contents {
		Full(_) => Try.Ok(Part.(name, contents))
		Empty => Try.Err(MissingRequiredField(renamed(encoding, name)))
	}

	hidden_read_items = |part, index, between, encoding, state| {
		start = if U64.is_zero(index) state else between(state, index)?
		hidden_read_field(part, index, encoding, start)
	}
}

## A field that is optional or has a default.
OptionalPart(a) := (Str, Contents(a)).{
	hidden_names = |OptionalPart.(name, _)| [name]

	hidden_count = |OptionalPart.(_, contents)| count_if_full(contents)

	hidden_write_fields = |OptionalPart.(name, contents), encoding, container, write| write_field(name, contents, encoding, container, write)

	hidden_read_field = |OptionalPart.(name, old), _, encoding, state| map_value(read_value(encoding, state), |value| OptionalPart.(name, second_of(old, Full(value))))

	hidden_complete = |part, _| Try.Ok(part)
}

## A field of the type `Try(a, [Missing])`.
MissablePart(a) := (Str, Contents(a)).{
	hidden_names = |MissablePart.(name, _)| [name]

	hidden_count = |MissablePart.(_, contents)| count_if_full(unless_missing(contents))

	hidden_write_fields = |MissablePart.(name, contents), encoding, container, write| write_field(name, unless_missing(contents), encoding, container, write)

	hidden_read_field = |MissablePart.(name, old), _, encoding, state| map_value(read_value(encoding, state), |value| MissablePart.(name, second_of(old, Full(Try.Ok(value)))))

	hidden_complete = |MissablePart.(name, contents), _| match contents {
		Full(_) => Try.Ok(MissablePart.(name, contents))
		Empty => Try.Ok(MissablePart.(name, Full(Try.Err(Missing))))
	}
}

## A tag, whether it is the value's, and its payloads.
Case(payloads) := (Str, [Empty, Full], payloads).{
	hidden_tag = |Case.(tag, choice, _)| match choice {
		Full => tag
		Empty => ""
	}

	hidden_write_case = |Case.(tag, choice, payloads), encoding, state| match choice {
		Full => write_tag(encoding, state, tag, payloads.hidden_count(), |container, write| payloads.hidden_write_items(encoding, container, write))
		Empty => Try.Ok(state)
	}

	hidden_names = |Case.(tag, _, _)| [tag]

	hidden_read_case = |Case.(tag, _, blank), _, steps| {
		count = List.len(blank.hidden_names())
		between = |state, index| (steps.next_payload)(state, index, count)
		{ value, rest } = blank.hidden_read_items(0.U64, between, steps.encoding, (steps.start_payloads)(steps.state, count)?)?
		Ok({ value: Case.(tag, Full, second_of(blank, value)), rest: (steps.finish_payloads)(rest, count)? })
	}

	## Only tags with no payloads can be the keys of a dictionary.
	hidden_choose = |Case.(tag, _, NoParts.{}), wanted| Case.(tag, if Str.is_eq(tag, wanted) Full else Empty, NoParts.{})
}

Both(left, right) := (left, right).{
	hidden_names = |Both.(left, right)| List.concat(left.hidden_names(), right.hidden_names())

	hidden_count = |Both.(left, right)| U64.plus(left.hidden_count(), right.hidden_count())

	hidden_tag = |Both.(left, right)| Str.concat(left.hidden_tag(), right.hidden_tag())

	hidden_choose = |Both.(left, right), wanted| Both.(left.hidden_choose(wanted), right.hidden_choose(wanted))

	hidden_write_fields = |Both.(left, right), encoding, container, write| right.hidden_write_fields(encoding, left.hidden_write_fields(encoding, container, write)?, write)

	hidden_write_items = |Both.(left, right), encoding, container, write| right.hidden_write_items(encoding, left.hidden_write_items(encoding, container, write)?, write)

	hidden_write_case = |Both.(left, right), encoding, state| right.hidden_write_case(encoding, left.hidden_write_case(encoding, state)?)

	hidden_read_field = |Both.(left, right), index, encoding, state| {
		width = List.len(left.hidden_names())
		if U64.is_lt(index, width) {
			map_value(left.hidden_read_field(index, encoding, state), |value| Both.(value, right))
		} else {
			map_value(right.hidden_read_field(U64.minus(index, width), encoding, state), |value| Both.(left, value))
		}
	}

	hidden_read_case = |Both.(left, right), index, steps| {
		width = List.len(left.hidden_names())
		if U64.is_lt(index, width) {
			map_value(left.hidden_read_case(index, steps), |value| Both.(value, right))
		} else {
			map_value(right.hidden_read_case(U64.minus(index, width), steps), |value| Both.(left, value))
		}
	}

	hidden_complete = |Both.(left, right), encoding| Try.Ok(Both.(left.hidden_complete(encoding)?, right.hidden_complete(encoding)?))

	hidden_read_items = |Both.(left, right), index, between, encoding, state| {
		first = left.hidden_read_items(index, between, encoding, state)?
		later = U64.plus(index, List.len(left.hidden_names()))
		map_value(right.hidden_read_items(later, between, encoding, first.rest), |value| Both.(first.value, value))
	}
}

NoParts := {}.{
	hidden_names : NoParts -> List(Str)
	hidden_names = |_| []

	hidden_count = |_| 0.U64

	hidden_write_fields = |_, _, container, _| Try.Ok(container)

	hidden_write_items = |_, _, container, _| Try.Ok(container)

	hidden_write_case = |_, _, state| Try.Ok(state)

	hidden_read_field = |value, _, _, rest| Try.Ok({ value, rest })

	hidden_complete = |value, _| Try.Ok(value)

	hidden_read_items = |value, _, _, _, rest| Try.Ok({ value, rest })
}

count_if_full : Contents(a) -> U64
count_if_full = |contents| match contents {
	Full(_) => 1
	Empty => 0
}

unless_missing : Contents(Try(a, [Missing])) -> Contents(a)
unless_missing = |contents| match contents {
	Full(Ok(value)) => Full(value)
	_ => Empty
}
