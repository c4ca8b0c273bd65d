# Reads the arguments of cases, and prints results.

Reader(a) : List(U8), U64 -> (a, U64)

each_case : Str, Reader(a), (a -> b) -> Bool
each_case = |data, read, call| {
	bytes = data.to_utf8()
	var $at = 0
	while $at < bytes.len() {
		(arguments, $at) = read(bytes, $at)
		dbg call(arguments)
	}
	True
}

# Five bits a character, the lowest first. They count from `]`, and in the last one from `0`.
read_u128 : Reader(U128)
read_u128 = |bytes, at| match bytes.get(at) {
	Ok(byte) if byte < ']' => ((byte - '0').to_u128(), at + 1)
	Ok(byte) => {
		(upper, next) = read_u128(bytes, at + 1)
		(upper.shl_wrap(5).bitwise_or((byte - ']').to_u128()), next)
	}
	Err(_) => crash "the arguments end early"
}

converted : (U128, U64), (U128 -> a) -> (a, U64)
converted = |(word, next), convert| (convert(word), next)

read_u8 = |bytes, at| converted(read_u128(bytes, at), U128.to_u8_wrap)
read_i8 = |bytes, at| converted(read_u128(bytes, at), U128.to_i8_wrap)
read_u16 = |bytes, at| converted(read_u128(bytes, at), U128.to_u16_wrap)
read_i16 = |bytes, at| converted(read_u128(bytes, at), U128.to_i16_wrap)
read_u32 = |bytes, at| converted(read_u128(bytes, at), U128.to_u32_wrap)
read_i32 = |bytes, at| converted(read_u128(bytes, at), U128.to_i32_wrap)
read_u64 = |bytes, at| converted(read_u128(bytes, at), U128.to_u64_wrap)
read_i64 = |bytes, at| converted(read_u128(bytes, at), U128.to_i64_wrap)
read_i128 = |bytes, at| converted(read_u128(bytes, at), U128.to_i128_wrap)
read_dec = |bytes, at| converted(read_u128(bytes, at), |word| Dec.from_attos(word.to_i128_wrap()))
read_f32 = |bytes, at| converted(read_u128(bytes, at), |word| F32.from_bits(word.to_u32_wrap()))
read_f64 = |bytes, at| converted(read_u128(bytes, at), |word| F64.from_bits(word.to_u64_wrap()))

read_text : Reader(Str)
read_text = |bytes, at| {
	(utf8, next) = list_of(read_u8)(bytes, at)
	(Str.from_utf8(utf8) ?? "the argument is refused", next)
}

list_of : Reader(a) -> Reader(List(a))
list_of = |read| |bytes, start| {
	(count, var $at) = read_u64(bytes, start)
	var $list = []
	for _ in 0..<count {
		(item, $at) = read(bytes, $at)
		$list = $list.append(item)
	}
	($list, $at)
}

tuple_of_2 = |read_a, read_b| |bytes, at| {
	(a, after_a) = read_a(bytes, at)
	(b, after_b) = read_b(bytes, after_a)
	((a, b), after_b)
}

tuple_of_3 = |read_a, read_b, read_c| |bytes, at| {
	(((a, b), c), next) = tuple_of_2(tuple_of_2(read_a, read_b), read_c)(bytes, at)
	((a, b, c), next)
}

tuple_of_4 = |read_a, read_b, read_c, read_d| |bytes, at| {
	(((a, b), (c, d)), next) = tuple_of_2(tuple_of_2(read_a, read_b), tuple_of_2(read_c, read_d))(bytes, at)
	((a, b, c, d), next)
}

# A float becomes its bits, which are the same for all NaNs.
as_u8 = |n| U8.plus(n, 0)
as_i8 = |n| I8.plus(n, 0)
as_u16 = |n| U16.plus(n, 0)
as_i16 = |n| I16.plus(n, 0)
as_u32 = |n| U32.plus(n, 0)
as_i32 = |n| I32.plus(n, 0)
as_u64 = |n| U64.plus(n, 0)
as_i64 = |n| I64.plus(n, 0)
as_u128 = |n| U128.plus(n, 0)
as_i128 = |n| I128.plus(n, 0)
as_dec = |n| Dec.plus(n, 0)
as_f32 = F32.to_bits
as_f64 = F64.to_bits

