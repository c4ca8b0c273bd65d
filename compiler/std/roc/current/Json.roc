## JSON as a format, and the functions that read and write a whole text.

Json :: [].{
	to_str : a -> Str where [a.encoder_for : JsonEncoding -> (a, JsonEncodeState -> Try(JsonEncodeState, []))]
	to_str = |value| to_str_try(value) ?? ""

	to_str_try : a -> Try(Str, err) where [a.encoder_for : JsonEncoding -> (a, JsonEncodeState -> Try(JsonEncodeState, err))]
	to_str_try = |value| Ok(Prim.str_from_bytes(write_value(value, plain_json, JsonEncodeState.{ bytes: [] })?.bytes))

	parse : Str -> Try(a, [InvalidJson(Str), ..errs]) where [a.parser_for : JsonEncoding -> (JsonState -> Try({ value : a, rest : JsonState }, [InvalidJson(Str), ..errs]))]
	parse = |text| parse_whole(plain_json, text)

	parse_trailing_commas : Str -> Try(a, [InvalidJson(Str), ..errs]) where [a.parser_for : JsonEncoding -> (JsonState -> Try({ value : a, rest : JsonState }, [InvalidJson(Str), ..errs]))]
	parse_trailing_commas = |text| parse_whole({ ..plain_json, has_trailing_commas: True }, text)

	parser_camel : () -> (Str -> Try(a, [InvalidJson(Str), ..errs])) where [a.parser_for : JsonEncoding -> (JsonState -> Try({ value : a, rest : JsonState }, [InvalidJson(Str), ..errs]))]
	parser_camel = || |text| parse_whole({ ..plain_json, is_camel: True }, text)

	invalid_json : [InvalidJson(Str), ..]
	invalid_json = InvalidJson("Invalid JSON")
}

plain_json : JsonEncoding
plain_json = { is_camel: False, has_trailing_commas: False }

parse_whole : JsonEncoding, Str -> Try(a, [InvalidJson(Str), ..errs]) where [a.parser_for : JsonEncoding -> (JsonState -> Try({ value : a, rest : JsonState }, [InvalidJson(Str), ..errs]))]
parse_whole = |encoding, text| {
	{ value, rest } = read_value(encoding, JsonState.{ bytes: Str.to_utf8(text), at: 0 })?
	if skip_spaces(rest).at == Str.count_utf8_bytes(text) Ok(value) else invalid()
}

## A key is a string that holds the text of a number or a `Bool`, and nothing else.
parse_key : JsonState, (JsonState -> Parsed(a, JsonState, [InvalidJson(Str), ..errs])) -> Parsed(a, JsonState, [InvalidJson(Str), ..errs])
parse_key = |state, scan| {
	{ value: text, rest } = scan_string(state)?
	inner = scan({ bytes: Str.to_utf8(text), at: 0 })?
	if inner.rest.at == Str.count_utf8_bytes(Str.trim_start(text)) and Str.trim_start(text) == text Ok({ value: inner.value, rest }) else invalid()
}

camel_case : Str -> Str
camel_case = |name| {
	capitalized = |word| Str.concat(Str.with_ascii_uppercased(Shared.Str.take_bytes(word, 1)), Shared.Str.drop_bytes(word, 1))
	Str.join_with(List.map_with_index(Str.split_on(name, "_"), |word, index| if index == 0 word else capitalized(word)), "")
}

JsonEncoding :: { is_camel : Bool, has_trailing_commas : Bool }.{
	rename_field : JsonEncoding, Str -> Str
	rename_field = |encoding, name| if encoding.is_camel camel_case(name) else name

	allows_trailing_commas : JsonEncoding -> Bool
	allows_trailing_commas = |encoding| encoding.has_trailing_commas

	invalid_value : JsonEncoding, JsonState -> [InvalidJson(Str), ..]
	invalid_value = |_, _| Json.invalid_json

	parse_str : JsonEncoding, JsonState -> Try({ value : Str, rest : JsonState }, [InvalidJson(Str), ..])
	parse_str = |_, state| scan_string(state)

	parse_key_str : JsonEncoding, JsonState -> Try({ value : Str, rest : JsonState }, [InvalidJson(Str), ..])
	parse_key_str = |_, state| scan_string(state)

	parse_bool : JsonEncoding, JsonState -> Try({ value : Bool, rest : JsonState }, [InvalidJson(Str), ..])
	parse_bool = |_, state| match past_word(state, "true") {
		Ok(rest) => Ok({ value: True, rest })
		Err(_) => Ok({ value: False, rest: past_word(state, "false")? })
	}

	parse_key_bool : JsonEncoding, JsonState -> Try({ value : Bool, rest : JsonState }, [InvalidJson(Str), ..])
	parse_key_bool = |encoding, state| parse_key(state, |inner| parse_bool(encoding, inner))

	# each Xx in numbers
	parse_xx : JsonEncoding, JsonState -> Try({ value : Xx, rest : JsonState }, [InvalidJson(Str), ..])
	parse_xx = |_, state| scan_as_number(state)

	parse_key_xx : JsonEncoding, JsonState -> Try({ value : Xx, rest : JsonState }, [InvalidJson(Str), ..])
	parse_key_xx = |_, state| parse_key(state, scan_as_number)
	# end

	parse_null : JsonEncoding, JsonState -> Try(JsonState, [InvalidJson(Str), ..])
	parse_null = |_, state| past_word(state, "null")

	parse_list_start : JsonEncoding, JsonState -> Try([Counted({ len : U64, rest : JsonState }), Uncounted(JsonState)], [InvalidJson(Str), ..])
	parse_list_start = |_, state| Ok(Uncounted(past_word(state, "[")?))

	parse_list_next : JsonEncoding, JsonState -> Try([Item(JsonState), Done(JsonState)], [InvalidJson(Str), ..])
	parse_list_next = |_, state| Ok(item_or_end(state, "]"))

	parse_list_after_item : JsonEncoding, JsonState -> Try([Continue(JsonState), Done(JsonState)], [InvalidJson(Str), ..])
	parse_list_after_item = |encoding, state| after_item(encoding, state, "]")

	parse_tuple_start : JsonEncoding, JsonState, U64 -> Try(JsonState, [InvalidJson(Str), ..])
	parse_tuple_start = |_, state, _| past_word(state, "[")

	parse_tuple_next : JsonEncoding, JsonState, U64, U64 -> Try(JsonState, [InvalidJson(Str), ..])
	parse_tuple_next = |_, state, _, _| past_word(state, ",")

	parse_tuple_end : JsonEncoding, JsonState, U64 -> Try(JsonState, [InvalidJson(Str), ..])
	parse_tuple_end = |encoding, state, _| past_last_item(encoding, state, "]")

	parse_record_start : JsonEncoding, JsonState -> Try([Counted({ len : U64, rest : JsonState }), Uncounted(JsonState)], [InvalidJson(Str), ..])
	parse_record_start = |_, state| Ok(Uncounted(past_word(state, "{")?))

	parse_record_field : JsonEncoding, FieldName.FieldNames(_shape), JsonState -> Try([Field({ field : FieldName(_shape), rest : JsonState }), TryField({ name : Str, rest : JsonState }), TryFieldCaseless({ name : Str, rest : JsonState }), Continue(JsonState), Done(JsonState)], [InvalidJson(Str), ..])
	parse_record_field = |_, _, state| match item_or_end(state, "}") {
		Done(rest) => Ok(Done(rest))
		Item(start) => {
			{ value, rest } = scan_string(start)?
			Ok(TryField({ name: value, rest: past_word(rest, ":")? }))
		}
	}

	parse_record_after_field : JsonEncoding, JsonState -> Try([Continue(JsonState), Done(JsonState)], [InvalidJson(Str), ..])
	parse_record_after_field = |encoding, state| after_item(encoding, state, "}")

	skip_record_field : JsonEncoding, JsonState -> Try(JsonState, [InvalidJson(Str), ..])
	skip_record_field = |encoding, state| skip_value(encoding, state)

	parse_dict_start : JsonEncoding, JsonState -> Try([Counted({ len : U64, rest : JsonState }), Uncounted(JsonState)], [InvalidJson(Str), ..])
	parse_dict_start = |encoding, state| parse_record_start(encoding, state)

	parse_dict_next : JsonEncoding, JsonState -> Try([Entry(JsonState), Done(JsonState)], [InvalidJson(Str), ..])
	parse_dict_next = |_, state| match item_or_end(state, "}") {
		Item(rest) => Ok(Entry(rest))
		Done(rest) => Ok(Done(rest))
	}

	parse_dict_after_key : JsonEncoding, JsonState -> Try(JsonState, [InvalidJson(Str), ..])
	parse_dict_after_key = |_, state| past_word(state, ":")

	parse_dict_after_entry : JsonEncoding, JsonState -> Try([Continue(JsonState), Done(JsonState)], [InvalidJson(Str), ..])
	parse_dict_after_entry = |encoding, state| after_item(encoding, state, "}")

	parse_tag_union : JsonEncoding, ParseTagUnionSpec(a), JsonState -> Try({ value : a, rest : JsonState }, [InvalidJson(Str), ..])
	parse_tag_union = |encoding, spec, state| parse_tagged(encoding, spec, state)

	encode_tag : JsonEncodeState, Str, U64, (JsonContainerEncodeState, (JsonContainerEncodeState, (JsonEncodeState -> Try(JsonEncodeState, err)) -> Try(JsonContainerEncodeState, err)) -> Try(JsonContainerEncodeState, err)) -> Try(JsonEncodeState, err)
	encode_tag = |state, tag, count, body| match count {
		0 => Ok(written(state, json_string(tag)))
		1 => bracketed(state, "{${json_string(tag)}:", "}", body, write_item)
		_ => bracketed(state, "{${json_string(tag)}:[", "]}", body, write_item)
	}

	encode_record : JsonEncodeState, U64, (JsonContainerEncodeState, (JsonContainerEncodeState, Str, (JsonEncodeState -> Try(JsonEncodeState, err)) -> Try(JsonContainerEncodeState, err)) -> Try(JsonContainerEncodeState, err)) -> Try(JsonEncodeState, err)
	encode_record = |state, _, body| {
		write_one = |container, name, write| write_item(container, |start| write(written(start, "${json_string(name)}:")))
		bracketed(state, "{", "}", body, write_one)
	}

	encode_dict : JsonEncodeState, U64, (JsonContainerEncodeState, (JsonContainerEncodeState, (JsonEncodeState -> Try(JsonEncodeState, err)), (JsonEncodeState -> Try(JsonEncodeState, err)) -> Try(JsonContainerEncodeState, err)) -> Try(JsonContainerEncodeState, err)) -> Try(JsonEncodeState, err)
	encode_dict = |state, _, body| {
		write_one = |container, write_key, write| write_item(container, |start| write(written(write_key(start)?, ":")))
		bracketed(state, "{", "}", body, write_one)
	}

	# each Xx in Tuple List
	encode_xx : JsonEncodeState, U64, (JsonContainerEncodeState, (JsonContainerEncodeState, (JsonEncodeState -> Try(JsonEncodeState, err)) -> Try(JsonContainerEncodeState, err)) -> Try(JsonContainerEncodeState, err)) -> Try(JsonEncodeState, err)
	encode_xx = |state, _, body| bracketed(state, "[", "]", body, write_item)
	# end

	encode_null : JsonEncodeState -> Try(JsonEncodeState, _never_fails)
	encode_null = |state| Ok(written(state, "null"))

	encode_str : Str, JsonEncodeState -> Try(JsonEncodeState, _never_fails)
	encode_str = |text, state| Ok(written(state, json_string(text)))

	encode_key_str : JsonEncoding, Str, JsonEncodeState -> Try(JsonEncodeState, _never_fails)
	encode_key_str = |_, text, state| encode_str(text, state)

	encode_bool : Bool, JsonEncodeState -> Try(JsonEncodeState, _never_fails)
	encode_bool = |value, state| Ok(written(state, if value "true" else "false"))

	encode_key_bool : JsonEncoding, Bool, JsonEncodeState -> Try(JsonEncodeState, _never_fails)
	encode_key_bool = |_, value, state| encode_str(if value "true" else "false", state)

	# each Xx in integers Dec
	encode_xx : Xx, JsonEncodeState -> Try(JsonEncodeState, _never_fails)
	encode_xx = |n, state| Ok(written(state, Shared.Numerals.text(n)))

	encode_key_xx : JsonEncoding, Xx, JsonEncodeState -> Try(JsonEncodeState, _never_fails)
	encode_key_xx = |_, n, state| encode_str(Shared.Numerals.text(n), state)
	# end

	# each Xx in F32 F64
	encode_xx : Xx, JsonEncodeState -> Try(JsonEncodeState, [Infinity, NaN, NegativeInfinity, ..])
	encode_xx = |x, state| Ok(written(state, json_float(x)?))

	encode_key_xx : JsonEncoding, Xx, JsonEncodeState -> Try(JsonEncodeState, [Infinity, NaN, NegativeInfinity, ..])
	encode_key_xx = |_, x, state| encode_str(json_float(x)?, state)
	# end
}

past_last_item : JsonEncoding, JsonState, Str -> Try(JsonState, [InvalidJson(Str), ..])
past_last_item = |encoding, state, bracket| match after_item(encoding, state, bracket)? {
	Done(rest) => Ok(rest)
	Continue(_) => invalid()
}

## A tag is a string, or the only key of an object. That holds `{}`, one payload, or an array.
parse_tagged = |encoding, spec, state| {
	is_object = peek(skip_spaces(state)) == '{'
	key = scan_string(if is_object past_word(state, "{")? else state)?
	start_payloads = |at, count| match U64.to_u64(count) {
		0 => if is_object past_word(past_word(past_word(at, ":")?, "{")?, "}") else Ok(at)
		1 if is_object => past_word(at, ":")
		_ => if is_object past_word(past_word(at, ":")?, "[") else invalid()
	}
	finish_payloads = |at, count| {
		end = if U64.is_gt(count, 1) past_last_item(encoding, at, "]")? else at
		if is_object past_last_item(encoding, end, "}") else Ok(end)
	}
	next_payload = |at, _, _| past_word(at, ",")
	ParseTagUnionSpec.parse(spec, { tag: key.value, encoding, state: key.rest, start_payloads, next_payload, finish_payloads, missing: Json.invalid_json })
}
