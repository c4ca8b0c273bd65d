## The tokens of JSON, as RFC 8259 has them.

JsonState :: { bytes : List(U8), at : U64 }

JsonEncodeState :: { bytes : List(U8) }

JsonContainerEncodeState :: { bytes : List(U8), is_first : Bool }

invalid : () -> Try(a, [InvalidJson(Str), ..])
invalid = || Err(InvalidJson("Invalid JSON"))

## 0 at the end.
peek : JsonState -> U8
peek = |state| Shared.Digits.at(state.bytes, state.at)

advanced : JsonState, U64 -> JsonState
advanced = |state, count| { ..state, at: state.at + count }

skip_while : JsonState, (U8 -> Bool) -> JsonState
skip_while = |state, test| { ..state, at: Shared.List.search(state.bytes, state.at, |byte| shared_bool(!test(byte))) }

skip_spaces : JsonState -> JsonState
skip_spaces = |state| skip_while(state, |byte| byte == ' ' or byte == '\n' or byte == '\r' or byte == '\t')

past_word : JsonState, Str -> Try(JsonState, [InvalidJson(Str), ..])
past_word = |state, word| {
	start = skip_spaces(state)
	if stands_at(Str.to_utf8(word), start.bytes, start.at) Ok(advanced(start, Str.count_utf8_bytes(word))) else invalid()
}

past_digits : JsonState -> Try(JsonState, [InvalidJson(Str), ..])
past_digits = |state| {
	end = skip_while(state, |byte| byte >= '0' and byte <= '9')
	if end.at > state.at Ok(end) else invalid()
}

scan_number : JsonState -> Parsed(Str, JsonState, [InvalidJson(Str), ..])
scan_number = |state| {
	start = skip_spaces(state)
	whole = advanced(start, if peek(start) == '-' 1 else 0)
	var $rest = if peek(whole) == '0' advanced(whole, 1) else past_digits(whole)?
	if peek($rest) == '.' {
		$rest = past_digits(advanced($rest, 1))?
	}
	if peek($rest) == 'e' or peek($rest) == 'E' {
		$rest = past_digits(advanced($rest, 1 + Shared.Digits.sign_length($rest.bytes, $rest.at + 1)))?
	}
	Ok({ value: Prim.str_from_bytes(Prim.list_sublist(start.bytes, start.at, $rest.at - start.at)), rest: $rest })
}

## An integer has no exponent, and one that cannot be negative has no sign.
scan_as_number : JsonState -> Parsed(Num(a), JsonState, [InvalidJson(Str), ..])
scan_as_number = |state| {
	{ value: text, rest } = scan_number(state)?
	match Shared.Numerals.read(text, 0) {
		Ok(value) => {
			is_plain = match Prim.kind(value) {
				F32 | F64 | Dec => Bool.True
				U8 | U16 | U32 | U64 | U128 => List.all(Str.to_utf8(text), |byte| byte >= '0' and byte <= '9')
				_ => List.all(Str.to_utf8(text), |byte| byte <= '9')
			}
			if is_plain Ok({ value, rest }) else invalid()
		}
		Err(_) => invalid()
	}
}

scan_string : JsonState -> Parsed(Str, JsonState, [InvalidJson(Str), ..])
scan_string = |state| {
	(var $rest, var $bytes) = (past_word(state, "\"")?, [])
	while peek($rest) != '"' {
		byte = peek($rest)
		if $rest.at == List.len($rest.bytes) { return Err(InvalidJson("unterminated string")) }
		if byte < ' ' { return Err(InvalidJson("unescaped control character in string")) }
		if byte == '\\' {
			escape = scan_escape(advanced($rest, 1))?
			($rest, $bytes) = (escape.rest, Shared.Unicode.write($bytes, escape.value))
		} else {
			($rest, $bytes) = (advanced($rest, 1), List.append($bytes, byte))
		}
	}
	Ok({ value: Prim.str_from_bytes($bytes), rest: advanced($rest, 1) })
}

scan_escape : JsonState -> Parsed(U32, JsonState, [InvalidJson(Str), ..])
scan_escape = |state| {
	if state.at == List.len(state.bytes) { return Err(InvalidJson("truncated escape")) }
	value = match peek(state) {
		'"' | '\\' | '/' => peek(state).to_u32()
		'b' => 8
		't' => 9
		'n' => 10
		'f' => 12
		'r' => 13
		'u' => return scan_code_point(advanced(state, 1))
		_ => return Err(InvalidJson("unknown escape character"))
	}
	Ok({ value, rest: advanced(state, 1) })
}

scan_code_point : JsonState -> Parsed(U32, JsonState, [InvalidJson(Str), ..])
scan_code_point = |state| {
	high = code_unit(state)?
	if high < 0xD800 or high > 0xDFFF { return Ok({ value: high, rest: advanced(state, 4) }) }
	if high >= 0xDC00 { return Err(InvalidJson("unpaired low surrogate escape")) }
	low = if stands_at(['\\', 'u'], state.bytes, state.at + 4) code_unit(advanced(state, 6))? else 0
	if low < 0xDC00 or low > 0xDFFF { return Err(InvalidJson("high surrogate escape not followed by a low surrogate escape")) }
	Ok({ value: 0x10000 + (high - 0xD800) * 0x400 + (low - 0xDC00), rest: advanced(state, 10) })
}

code_unit : JsonState -> Try(U32, [InvalidJson(Str), ..])
code_unit = |state| {
	digits = List.map(List.sublist(state.bytes, { start: state.at, len: 4 }), Shared.Digits.value)
	if List.len(digits) < 4 { return Err(InvalidJson("truncated \\uXXXX escape")) }
	if List.any(digits, |digit| digit > 15) { return Err(InvalidJson("invalid hex digit in \\uXXXX escape")) }
	Ok(List.fold(digits, 0, |unit, digit| unit * 16 + U8.to_u32(digit)))
}

## Before an item: at it, or past the bracket that ends an empty collection.
item_or_end : JsonState, Str -> [Item(JsonState), Done(JsonState)]
item_or_end = |state, bracket| match past_word(state, bracket) {
	Ok(rest) => Done(rest)
	Err(_) => Item(state)
}

after_item : JsonEncoding, JsonState, Str -> Try(Progress(JsonState), [InvalidJson(Str), ..])
after_item = |encoding, state, bracket| match past_word(state, ",") {
	Err(_) => Ok(Done(past_word(state, bracket)?))
	Ok(next) => match past_word(next, bracket) {
		Ok(rest) => if encoding.has_trailing_commas Ok(Done(rest)) else invalid()
		Err(_) => Ok(Continue(next))
	}
}

skip_value : JsonEncoding, JsonState -> Try(JsonState, [InvalidJson(Str), ..])
skip_value = |encoding, state| {
	start = skip_spaces(state)
	match peek(start) {
		'"' => Ok(scan_string(start)?.rest)
		't' => past_word(start, "true")
		'f' => past_word(start, "false")
		'n' => past_word(start, "null")
		'[' => skip_items(encoding, advanced(start, 1), "]")
		'{' => skip_items(encoding, advanced(start, 1), "}")
		_ => Ok(scan_number(start)?.rest)
	}
}

skip_items : JsonEncoding, JsonState, Str -> Try(JsonState, [InvalidJson(Str), ..])
skip_items = |encoding, state, bracket| match item_or_end(state, bracket) {
	Done(rest) => Ok(rest)
	Item(start) => {
		value = if bracket == "}" past_word(scan_string(start)?.rest, ":")? else start
		match after_item(encoding, skip_value(encoding, value)?, bracket)? {
			Continue(next) => skip_items(encoding, next, bracket)
			Done(rest) => Ok(rest)
		}
	}
}

json_string : Str -> Str
json_string = |text| {
	escaped = |byte| match byte {
		'"' | '\\' => ['\\', byte]
		8 => ['\\', 'b']
		9 => ['\\', 't']
		10 => ['\\', 'n']
		12 => ['\\', 'f']
		13 => ['\\', 'r']
		_ if U8.is_lt(byte, ' ') => ['\\', 'u', '0', '0', '0' + byte // 16, Prim.list_get(Str.to_utf8("0123456789abcdef"), U8.to_u64(byte % 16))]
		_ => [byte]
	}
	"\"${Prim.str_from_bytes(List.join_map(Str.to_utf8(text), escaped))}\""
}

json_float : Frac(a) -> Try(Str, [Infinity, NaN, NegativeInfinity, ..])
json_float = |x| {
	if Shared.Num.is_nan(x) { return Err(NaN) }
	if Shared.Num.is_infinite(x) { return Err(if Shared.Num.is_negative(x) NegativeInfinity else Infinity) }
	Ok(Shared.Numerals.text(x))
}

written : JsonEncodeState, Str -> JsonEncodeState
written = |state, text| { bytes: Shared.List.concat_utf8(state.bytes, text) }

## Writes brackets around what `body` writes with `write`.
bracketed : JsonEncodeState, Str, Str, (JsonContainerEncodeState, write -> Try(JsonContainerEncodeState, err)), write -> Try(JsonEncodeState, err)
bracketed = |state, opening, closing, body, write| {
	container = body({ bytes: written(state, opening).bytes, is_first: True }, write)?
	Ok(written({ bytes: container.bytes }, closing))
}

write_item : JsonContainerEncodeState, (JsonEncodeState -> Try(JsonEncodeState, err)) -> Try(JsonContainerEncodeState, err)
write_item = |JsonContainerEncodeState.{ bytes, is_first }, write| {
	state = write({ bytes: if is_first bytes else List.append(bytes, ',') })?
	Ok({ bytes: state.bytes, is_first: False })
}
