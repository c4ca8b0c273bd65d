## The methods of numbers. Each family gives its methods to the types that its parameters name.

Numbers(u8, u16, u32, u64, u128, i8, i16, i32, i64, i128, dec, f32, f64) :: [].{
	default : () -> Self
	default = || 0

	highest : Self
	highest = Shared.Convert.highest(0)

	lowest : Self
	lowest = Shared.Convert.lowest(0)

	to_str : Self -> Str
	to_str = Shared.Numerals.text

	hidden_inspect : Self -> Str
	hidden_inspect = Shared.Numerals.text

	from_str : Str -> Try(Self, [BadNumStr, ..])
	from_str = |text| Shared.Numerals.read(text, 0)

	from_int_digits : List(U8) -> Try(Self, [OutOfRange, ..])
	from_int_digits = |digits| Shared.Numerals.of_digits(digits, [], 0)

	from_numeral : Numeral -> Try(Self, [InvalidNumeral(Str), ..])
	from_numeral = |numeral| Try.map_err(Shared.Numerals.read(numeral.text, 0), |_| InvalidNumeral("invalid numeric literal"))

	hidden_numeral : Str, Self -> Self
	hidden_numeral = |_, number| number

	to_hash : Self, Hasher -> Hasher
	to_hash = |n, hasher| mix_number(hasher, n)

	is_zero : Self -> Bool
	is_zero = Shared.Num.is_zero

	is_eq : Self, Self -> Bool
	is_eq = Shared.Num.equal

	is_gt : Self, Self -> Bool
	is_gt = Shared.Num.is_gt

	is_gte : Self, Self -> Bool
	is_gte = Shared.Num.is_gte

	is_lt : Self, Self -> Bool
	is_lt = Shared.Num.is_lt

	is_lte : Self, Self -> Bool
	is_lte = Shared.Num.is_lte

	max : Self, Self -> Self
	max = Shared.Num.max

	min : Self, Self -> Self
	min = Shared.Num.min

	plus : Self, Self -> Self
	plus = Shared.Num.add

	minus : Self, Self -> Self
	minus = Shared.Num.sub

	times : Self, Self -> Self
	times = Shared.Num.mul

	to_f64 : Self -> F64
	to_f64 = Shared.Num.to_f64

	range_len_if_known : Self, Self, Self, [Exclusive, Inclusive] -> [Known(U64), Unknown]
	range_len_if_known = Shared.Steps.length

	range_iter : Self, Self, Self, [Exclusive, Inclusive], [To, From], [Known(U64), Unknown] -> Iter(Self)
	range_iter = |lower, upper, step, bound, direction, size| members(lower, upper, step, bound, direction, size)

	range_exclusive_to : Self, Self -> Range(Self)
	range_exclusive_to = |lower, upper| by_ones(lower, upper, Exclusive, To)

	range_inclusive_to : Self, Self -> Range(Self)
	range_inclusive_to = |lower, upper| by_ones(lower, upper, Inclusive, To)
}

Exact(u8, u16, u32, u64, u128, i8, i16, i32, i64, i128, dec) :: [].{
	compare : Self, Self -> [LT, EQ, GT]
	compare = Shared.Num.compare

	plus_try : Self, Self -> Try(Self, [Overflow, ..])
	plus_try = Shared.Num.add_checked

	minus_try : Self, Self -> Try(Self, [Overflow, ..])
	minus_try = Shared.Num.sub_checked

	plus_saturated : Self, Self -> Self
	plus_saturated = Shared.Num.add_saturated

	minus_saturated : Self, Self -> Self
	minus_saturated = Shared.Num.sub_saturated

	times_saturated : Self, Self -> Self
	times_saturated = Shared.Num.mul_saturated

	range_exclusive_from : Self, Self -> Range(Self)
	range_exclusive_from = |upper, lower| by_ones(lower, upper, Exclusive, From)

	range_inclusive_from : Self, Self -> Range(Self)
	range_inclusive_from = |upper, lower| by_ones(lower, upper, Inclusive, From)
}

Integers(u8, u16, u32, u64, u128, i8, i16, i32, i64, i128) :: [].{
	is_even : Self -> Bool
	is_even = Shared.Num.is_even

	is_odd : Self -> Bool
	is_odd = Shared.Num.is_odd

	is_multiple_of : Self, Self -> Bool
	is_multiple_of = Shared.Num.is_multiple_of

	plus_wrap : Self, Self -> Self
	plus_wrap = Shared.Num.add_wrap

	minus_wrap : Self, Self -> Self
	minus_wrap = Shared.Num.sub_wrap

	times_wrap : Self, Self -> Self
	times_wrap = Shared.Num.mul_wrap

	times_try : Self, Self -> Try(Self, [Overflow, ..])
	times_try = Shared.Num.mul_checked

	pow : Self, Self -> Self
	pow = Shared.Arithmetic.pow

	div_by : Self, Self -> Self
	div_by = Shared.Num.div_trunc

	div_trunc_by : Self, Self -> Self
	div_trunc_by = Shared.Num.div_trunc

	div_ceil_by : Self, Self -> Self
	div_ceil_by = Shared.Num.div_ceil

	div_floor_by : Self, Self -> Self
	div_floor_by = Shared.Arithmetic.div_floor

	rem_by : Self, Self -> Self
	rem_by = Shared.Num.rem

	mod_by : Self, Self -> Self
	mod_by = Shared.Arithmetic.mod

	shl_wrap : Self, U8 -> Self
	shl_wrap = Shared.Arithmetic.shift_left

	shr_zf_wrap : Self, U8 -> Self
	shr_zf_wrap = Shared.Arithmetic.shift_right

	bitwise_and : Self, Self -> Self
	bitwise_and = Shared.Num.bitwise_and

	bitwise_or : Self, Self -> Self
	bitwise_or = Shared.Num.bitwise_or

	bitwise_xor : Self, Self -> Self
	bitwise_xor = Shared.Num.bitwise_xor

	bitwise_not : Self -> Self
	bitwise_not = Shared.Num.bitwise_not

	count_leading_zero_bits : Self -> U8
	count_leading_zero_bits = Shared.Num.count_leading_zero_bits

	count_trailing_zero_bits : Self -> U8
	count_trailing_zero_bits = Shared.Num.count_trailing_zero_bits

	count_one_bits : Self -> U8
	count_one_bits = Shared.Num.count_one_bits

	to : Self, Self -> Iter(Self)
	to = |lower, upper| members(lower, upper, 1, Inclusive, To, Shared.Steps.length(lower, upper, 1, Inclusive))

	until : Self, Self -> Iter(Self)
	until = |lower, upper| members(lower, upper, 1, Exclusive, To, Shared.Steps.length(lower, upper, 1, Exclusive))
}

Unsigned(u8, u16, u32, u64, u128) :: [].{
	pow_try : Self, Self -> Try(Self, [Overflow, ..])
	pow_try = |base, exponent| Shared.Arithmetic.times_power(1, base, exponent)

	div_try : Self, Self -> Try(Self, [DivByZero, ..])
	div_try = Shared.Num.div_trunc_checked

	div_ceil_try : Self, Self -> Try(Self, [DivByZero, ..])
	div_ceil_try = Shared.Num.div_ceil_checked

	shr_wrap : Self, U8 -> Self
	shr_wrap = Shared.Arithmetic.shift_right
}

Signed(i8, i16, i32, i64, i128) :: [].{
	pow_try : Self, Self -> Try(Self, [Overflow, Underflow, ..])
	pow_try = Shared.Arithmetic.pow_checked

	div_try : Self, Self -> Try(Self, [DivByZero, Overflow, ..])
	div_try = |a, b| Shared.Arithmetic.divide_signed(a, b, Shared.Num.div_trunc)

	div_ceil_try : Self, Self -> Try(Self, [DivByZero, Overflow, ..])
	div_ceil_try = |a, b| Shared.Arithmetic.divide_signed(a, b, Shared.Num.div_ceil)

	shr_wrap : Self, U8 -> Self
	shr_wrap = Shared.Arithmetic.shift_right_signed
}

Negatable(i8, i16, i32, i64, i128, dec, f32, f64) :: [].{
	is_negative : Self -> Bool
	is_negative = Shared.Num.is_negative

	is_positive : Self -> Bool
	is_positive = Shared.Num.is_positive

	negate : Self -> Self
	negate = Shared.Num.neg

	abs : Self -> Self
	abs = Shared.Num.abs
}

OwnDistance(u8, u16, u32, u64, u128, dec, f32, f64) :: [].{
	abs_diff : Self, Self -> Self
	abs_diff = Shared.Num.abs_diff
}

# each Xx in 8 16 32 64 128
DistanceXx(ixx) :: [].{
	abs_diff : IXx, IXx -> UXx
	abs_diff = Shared.Arithmetic.distance
}
# end

SeveralBytes(u16, u32, u64, u128, i16, i32, i64, i128) :: [].{
	from_le_bytes : List(U8), U64 -> Try(Self, [OutOfBounds, ..])
	from_le_bytes = |bytes, index| Shared.Arithmetic.read_bytes(bytes, index, 0)
}

Word(u64) :: [].{
	append_le_bytes_to : U64, List(U8), U8 -> Try(List(U8), [OutOfBounds, ..])
	append_le_bytes_to = |n, bytes, count| {
		if count > 8 { return Err(OutOfBounds) }
		byte = |index| Prim.convert(Prim.shift_right(n, Prim.convert(index * 8)))
		Ok(Prim.list_concat(bytes, Shared.List.tabulate(Prim.convert(count), byte)))
	}
}

Fractions(dec, f32, f64) :: [].{
	e : Self
	e = Shared.Num.e

	pi : Self
	pi = Shared.Num.pi

	tau : Self
	tau = Shared.Num.tau

	from_dec_digits : (List(U8), List(U8)) -> Try(Self, [OutOfRange, ..])
	from_dec_digits = |(whole, fraction)| Shared.Numerals.of_digits(whole, fraction, 0)

	pow : Self, Self -> Self
	pow = Shared.Num.pow

	div_by : Self, Self -> Self
	div_by = Shared.Num.div

	div_trunc_by : Self, Self -> Self
	div_trunc_by = Shared.Arithmetic.quotient_toward_zero

	div_floor_by : Self, Self -> Self
	div_floor_by = Shared.Arithmetic.quotient_down

	rem_by : Self, Self -> Self
	rem_by = Shared.Arithmetic.remainder

	sqrt : Self -> Self
	sqrt = |x| if Shared.Num.is_negative(x) { crash "The square root of a negative number" } else Shared.Num.sqrt(x)

	sqrt_try : Self -> Try(Self, [SqrtOfNegative, ..])
	sqrt_try = Shared.Num.sqrt_checked

	sin : Self -> Self
	sin = Shared.Num.sin

	cos : Self -> Self
	cos = Shared.Num.cos

	tan : Self -> Self
	tan = Shared.Num.tan

	asin : Self -> Self
	asin = Shared.Num.asin

	acos : Self -> Self
	acos = Shared.Num.acos

	atan : Self -> Self
	atan = Shared.Num.atan
}

Decimal(dec) :: [].{
	to_attos : Dec -> I128
	to_attos = Shared.Num.without_decimal_point

	from_attos : I128 -> Dec
	from_attos = Shared.Num.with_decimal_point

	to : Dec, Dec -> Iter(Dec)
	to = |lower, upper| members(lower, upper, 1, Inclusive, To, Unknown)

	until : Dec, Dec -> Iter(Dec)
	until = |lower, upper| members(lower, upper, 1, Exclusive, To, Unknown)
}

Floats(f32, f64) :: [].{
	nan : Self
	nan = Prim.convert(Shared.Math.nan)

	infinity : Self
	infinity = Prim.convert(Shared.Math.infinity)

	is_nan : Self -> Bool
	is_nan = Shared.Num.is_nan

	is_infinite : Self -> Bool
	is_infinite = Shared.Num.is_infinite

	is_finite : Self -> Bool
	is_finite = Shared.Num.is_finite

	is_float_eq : Self, Self -> Bool
	is_float_eq = Shared.Num.equal
}

# each Xx in 32 64
BitsXx(fxx) :: [].{
	to_bits : FXx -> UXx
	to_bits = |x| Shared.Num.fxx_to_bits(if Shared.Num.is_nan(x) Shared.Num.nan_fxx else x)

	from_bits : UXx -> FXx
	from_bits = Shared.Num.fxx_from_bits
}
# end
