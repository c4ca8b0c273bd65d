## Literals of custom types, and what `Str.inspect` shows of values that it cannot look into.

## Its text has a sign, digits and a point at most.
Numeral :: { text : Str }.{
	is_negative : Numeral -> Bool
	is_negative = |numeral| Str.starts_with(numeral.text, "-")

	digits_before_pt : Numeral -> List(U8)
	digits_before_pt = |numeral| Shared.Numerals.in_bytes(around_point(numeral).before)

	digits_after_pt : Numeral -> List(U8)
	digits_after_pt = |numeral| Shared.Numerals.in_bytes(around_point(numeral).after)

	digits_after_pt_count : Numeral -> U64
	digits_after_pt_count = |numeral| Str.count_utf8_bytes(around_point(numeral).after)
}

around_point : Numeral -> { before : Str, after : Str }
around_point = |numeral| {
	digits = Str.drop_prefix(numeral.text, "-")
	Str.split_first(digits, ".") ?? { before: digits, after: "" }
}

## Any literal can be an `F64`.
custom_numeral : Str, F64 -> custom where [custom.from_numeral : Numeral -> Try(custom, [InvalidNumeral(Str)])]
custom_numeral = |text, _| {
	Custom : custom
	match Custom.from_numeral(Numeral.{ text }) {
		Ok(value) => value
		Err(InvalidNumeral(reason)) => crash reason
	}
}

custom_quote : Str -> custom where [custom.from_quote : Str -> Try(custom, [BadQuotedBytes(Str)])]
custom_quote = |text| {
	Custom : custom
	match Custom.from_quote(text) {
		Ok(value) => value
		Err(BadQuotedBytes(reason)) => crash reason
	}
}

inspect_function : a -> Str
inspect_function = |_| "<function>"

inspect_opaque : a -> Str
inspect_opaque = |_| "<opaque>"

inspect_optional : Try(a, missing) -> Str
inspect_optional = |field| Try.catch(field, |_| "<missing>", |value| value.hidden_inspect())
