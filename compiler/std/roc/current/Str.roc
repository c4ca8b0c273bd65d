## Strings.

Str :: [].{
	is_empty : Str -> Bool
	is_empty = Shared.Str.is_empty

	concat : Str, Str -> Str
	concat = Shared.Str.concat

	contains : Str, Str -> Bool
	contains = Shared.Str.contains

	trim : Str -> Str
	trim = Shared.Str.trim

	trim_start : Str -> Str
	trim_start = Shared.Str.trim_start

	trim_end : Str -> Str
	trim_end = Shared.Str.trim_end

	caseless_ascii_equals : Str, Str -> Bool
	caseless_ascii_equals = Shared.Str.caseless_ascii_equals

	with_ascii_lowercased : Str -> Str
	with_ascii_lowercased = Shared.Str.with_ascii_lowercased

	with_ascii_uppercased : Str -> Str
	with_ascii_uppercased = Shared.Str.with_ascii_uppercased

	starts_with : Str, Str -> Bool
	starts_with = Shared.Str.starts_with

	ends_with : Str, Str -> Bool
	ends_with = Shared.Str.ends_with

	repeat : Str, U64 -> Str
	repeat = Shared.Str.repeat

	with_prefix : Str, Str -> Str
	with_prefix = Shared.Str.with_prefix

	drop_prefix : Str, Str -> Str
	drop_prefix = Shared.Str.drop_prefix

	drop_suffix : Str, Str -> Str
	drop_suffix = Shared.Str.drop_suffix

	split_first : Str, Str -> Try({ before : Str, after : Str }, [NotFound, ..])
	split_first = Shared.Str.split_first

	split_last : Str, Str -> Try({ before : Str, after : Str }, [NotFound, ..])
	split_last = Shared.Str.split_last

	replace_each : Str, Str, Str -> Str
	replace_each = Shared.Str.replace_each

	count_utf8_bytes : Str -> U64
	count_utf8_bytes = Shared.Str.count_utf8_bytes

	with_capacity : U64 -> Str
	with_capacity = Shared.Str.with_capacity

	reserve : Str, U64 -> Str
	reserve = Shared.Str.reserve

	release_excess_capacity : Str -> Str
	release_excess_capacity = Shared.Str.release_excess_capacity

	to_utf8 : Str -> List(U8)
	to_utf8 = Shared.Str.to_utf8

	from_utf8_lossy : List(U8) -> Str
	from_utf8_lossy = |bytes| Shared.Str.from_utf8_lossy(without_repeated_strays(bytes))

	from_utf8 : List(U8) -> Try(Str, [BadUtf8({ problem : Str.Utf8Problem, index : U64 }), ..])
	from_utf8 = Shared.Str.from_utf8

	split_on : Str, Str -> List(Str)
	split_on = Shared.Str.split_on

	join_with : List(Str), Str -> Str
	join_with = Shared.Str.join_with

	replace_first : Str, Str, Str -> Str
	replace_first = |text, old, new| if is_empty(old) text else Shared.Str.replace_first(text, old, new)

	replace_last : Str, Str, Str -> Str
	replace_last = |text, old, new| if is_empty(old) text else Shared.Str.replace_last(text, old, new)

	iter_utf8 : Str -> Iter(U8)
	iter_utf8 = |text| List.iter(to_utf8(text))

	to_str : Str -> Str
	to_str = |text| text

	from_quote : Str -> Try(Str, [BadQuotedBytes(Str), ..])
	from_quote = |text| Ok(text)

	hidden_quote : Str -> Str
	hidden_quote = |text| text

	from_interpolation : Str, Iter((Str, Str)) -> Str
	from_interpolation = |first, rest| Iter.fold(rest, first, |text, (value, segment)| concat(concat(text, value), segment))

	is_eq : Str, Str -> Bool
	is_eq = Prim.str_equal

	to_hash : Str, Hasher -> Hasher
	to_hash = |text, hasher| Hasher.write_str(hasher, text)

	inspect : _val -> Str
	inspect = |value| value.hidden_inspect()

	hidden_inspect : Str -> Str
	hidden_inspect = |text| {
		escape = |bytes, byte| Prim.list_append(if byte == '"' or byte == '\\' Prim.list_append(bytes, '\\') else bytes, byte)
		Prim.str_from_bytes(Prim.list_append(Shared.Str.walk_utf8(text, ['"'], escape), '"'))
	}

	drop_prefix_caseless_ascii : Str, Str -> Try(Str, [NotFound, ..])
	drop_prefix_caseless_ascii = |text, prefix| {
		size = count_utf8_bytes(prefix)
		if caseless_ascii_equals(Shared.Str.take_bytes(text, size), prefix) Ok(Shared.Str.drop_bytes(text, size)) else Err(NotFound)
	}

	drop_first_bytes : Str, U64 -> Try(Str, [BadUtf8, ..])
	drop_first_bytes = |text, count| if is_inside_code_point(text, count) Err(BadUtf8) else Ok(Shared.Str.drop_bytes(text, count))

	drop_last_bytes : Str, U64 -> Try(Str, [BadUtf8, ..])
	drop_last_bytes = |text, count| {
		kept = count_utf8_bytes(text).minus_saturated(count)
		if is_inside_code_point(text, kept) Err(BadUtf8) else Ok(Shared.Str.take_bytes(text, kept))
	}

	## Whether a pattern with captures between these segments matches.
	hidden_fits_template : Str, List(Str) -> Bool
	hidden_fits_template = |text, segments| Try.is_ok(captures(text, segments))

	hidden_capture : Str, List(Str), U64 -> Str
	hidden_capture = |text, segments, index| List.get(captures(text, segments) ?? [], index) ?? ""

	Utf8Problem := [InvalidStartByte, UnexpectedEndOfSequence, ExpectedContinuation, OverlongEncoding, CodepointTooLarge, EncodesSurrogateHalf].{
		is_eq : _
	}
}

## Of a run of bytes that neither start a sequence nor go on with one, only the first stays.
without_repeated_strays : List(U8) -> List(U8)
without_repeated_strays = |bytes| {
	(var $kept, var $awaited, var $follows_stray) = ([], 0.U8, Bool.False)
	for byte in bytes {
		ones = byte.bitwise_not().count_leading_zero_bits()
		is_stray = ones > 4 or (ones == 1 and $awaited == 0)
		if !(is_stray and $follows_stray) {
			$kept = List.append($kept, byte)
		}
		$awaited = if is_stray 0 else (if ones == 1 $awaited else ones).minus_saturated(1)
		$follows_stray = is_stray
	}
	$kept
}

is_inside_code_point : Str, U64 -> Bool
is_inside_code_point = |text, index| Shared.Unicode.is_continuation(Shared.Digits.at(Str.to_utf8(text), index))

## Each capture ends at the first byte that could start the next segment. An empty last one takes all.
captures : Str, List(Str) -> Try(List(Str), [NotFound])
captures = |text, segments| {
	if !Str.starts_with(text, Prim.list_get(segments, 0)) { return Err(NotFound) }
	var $rest = Str.drop_prefix(text, Prim.list_get(segments, 0))
	var $found = []
	while List.len($found) + 1 < List.len(segments) {
		segment = Prim.list_get(segments, List.len($found) + 1)
		takes_all = Str.is_empty(segment) and List.len($found) + 2 == List.len(segments)
		is_end = |byte| Str.is_empty(segment) or byte == Prim.list_get(Str.to_utf8(segment), 0)
		length = if takes_all Str.count_utf8_bytes($rest) else Shared.List.search(Str.to_utf8($rest), 0, shared_test(is_end))
		if !stands_at(Str.to_utf8(segment), Str.to_utf8($rest), length) { return Err(NotFound) }
		$found = List.append($found, Shared.Str.take_bytes($rest, length))
		$rest = Shared.Str.drop_bytes($rest, length + Str.count_utf8_bytes(segment))
	}
	if Str.is_empty($rest) Ok($found) else Err(NotFound)
}
