# Literals of a program's own types, the defaults of other literals, and strings as patterns.

Digits := { is_negative : Bool, whole : List(U8), part : List(U8), places : U64 }.{
	from_numeral : Numeral -> Try(Digits, [InvalidNumeral(Str)])
	from_numeral = |numeral| Ok({
		is_negative: numeral.is_negative(),
		whole: numeral.digits_before_pt(),
		part: numeral.digits_after_pt(),
		places: numeral.digits_after_pt_count(),
	})
}

Query := [Query(Str, List(U8))].{
	is_eq : _

	from_quote : Str -> Try(Query, [BadQuotedBytes(Str)])
	from_quote = |text| Ok(Query(text, []))

	from_interpolation : Str, Iter((U8, Str)) -> Query
	from_interpolation = |first, rest| rest.fold(
		Query(first, []),
		|Query(text, values), (value, segment)| Query("${text}?${segment}", values.append(value)),
	)
}

small : Digits
small = -258.05

huge : Digits
huge = 1000000000000000000000000000000000000000000

queries : List(Query)
queries = ["all", "from ${3} to ${4}"]

between = |text| match text {
	"<${inside}/>" => inside
	_ => "no match"
}

expect (small.is_negative, small.whole, small.part, small.places) == (True, [1, 2], [5], 2)
expect huge.whole.len() == 18
expect queries == [Query("all", []), Query("from ? to ?", [3, 4])]
expect Str.inspect((1, 7 // 2, 1.shl_wrap(2), 0.1.F64 + 0.2, 1e16.F64)) == "(1.0, 3.0, 4, 0.30000000000000004, 1e16)"

# A capture ends at the first byte of what follows it.
expect ["<a/>", "<a/b/>"].map(between) == ["a", "no match"]
