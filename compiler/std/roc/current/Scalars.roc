## How strings, `Bool`s and numbers ask a format to read and write them.

# each Xx in scalars
XxCodec(xx) :: [].{
	encode : Xx, fmt -> Try(encoded, err) where [fmt.encode_xx : fmt, Xx -> Try(encoded, err)]
	encode = |value, format| format.encode_xx(value)

	decode : src, fmt -> (Try(Xx, err), src) where [fmt.decode_xx : fmt, src -> (Try(Xx, err), src)]
	decode = |source, format| format.decode_xx(source)

	parser_for : encoding -> (state -> Try({ value : Xx, rest : state }, err)) where [encoding.parse_xx : encoding, state -> Try({ value : Xx, rest : state }, err)]
	parser_for = |encoding| |state| encoding.parse_xx(state)

	encoder_for : encoding -> (Xx, state -> Try(state, err)) where [encoding.encode_xx : Xx, state -> Try(state, err)]
	encoder_for = |_| |value, state| {
		Encoding : encoding
		Encoding.encode_xx(value, state)
	}

	hidden_parse_key = |encoding, state| encoding.parse_key_xx(state)

	hidden_encode_key = |value, encoding, state| encoding.encode_key_xx(value, state)
}
# end
