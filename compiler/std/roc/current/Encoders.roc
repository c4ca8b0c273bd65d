## The encoders of structures. One for a part is made when the part is reached, so that a recursive
## type's is finite.

record_encoder_for = |encoding| |value, state| {
	parts = value.hidden_split()
	write_record(encoding, state, parts.hidden_count(), |container, write| parts.hidden_write_fields(encoding, container, write))
}

tuple_encoder_for = |encoding| |value, state| {
	parts = value.hidden_split()
	write_tuple(encoding, state, parts.hidden_count(), |container, write| parts.hidden_write_items(encoding, container, write))
}

union_encoder_for = |encoding| |value, state| value.hidden_split().hidden_write_case(encoding, state)

nominal_encoder_for = |encoding| |value, state| write_value(value.hidden_split(), encoding, state)

union_encode_key = |value, encoding, state| encoding.encode_key_str(value.hidden_split().hidden_tag(), state)

write_value : a, encoding, state -> Try(state, err) where [a.encoder_for : encoding -> (a, state -> Try(state, err))]
write_value = |value, encoding, state| {
	Value : a
	Value.encoder_for(encoding)(value, state)
}

writer_of = |value, encoding| |state| write_value(value, encoding, state)

write_field = |name, contents, encoding, container, write| match contents {
	Full(value) => write(container, renamed(encoding, name), writer_of(value, encoding))
	Empty => Try.Ok(container)
}

write_entries = |entries, encoding, start| {
	write_all = |first, write| List.fold_try(
		entries,
		first,
		|container, (key, value)| write(container, |state| key.hidden_encode_key(encoding, state), writer_of(value, encoding)),
	)
	write_dict(encoding, start, List.len(entries), write_all)
}

renamed : encoding, Str -> Str where [encoding.rename_field : encoding, Str -> Str]
renamed = |encoding, name| encoding.rename_field(name)

# These methods of a format do not take it, so only an annotation can name its type.

# each Xx in Record Tuple Dict
write_xx : encoding, state, U64, body -> Try(state, err) where [encoding.encode_xx : state, U64, body -> Try(state, err)]
write_xx = |_, state, count, body| {
	Encoding : encoding
	Encoding.encode_xx(state, count, body)
}
# end

write_tag : encoding, state, Str, U64, body -> Try(state, err) where [encoding.encode_tag : state, Str, U64, body -> Try(state, err)]
write_tag = |_, state, tag, count, body| {
	Encoding : encoding
	Encoding.encode_tag(state, tag, count, body)
}

write_null : encoding, state -> Try(state, err) where [encoding.encode_null : state -> Try(state, err)]
write_null = |_, state| {
	Encoding : encoding
	Encoding.encode_null(state)
}
