## Conversions between number types. `lossless` stands for the other integer types whose values all
## fit in `Xx`, `lossy` for the number types whose values do not, and `fractions` for those among them.

# each Xx in integers
XxOfItself(xx) :: [].{
	to_xx : Xx -> Xx
	to_xx = |n| n

	to_xx_wrap : Xx -> Xx
	to_xx_wrap = |n| n

	to_xx_try : Xx -> Try(Xx, _never_fails)
	to_xx_try = |n| Ok(n)
}

XxOfLossy(lossy) :: [].{
	to_xx_wrap : Self -> Xx
	to_xx_wrap = Shared.Arithmetic.wrapped

	to_xx_try : Self -> Try(Xx, [OutOfRange, ..])
	to_xx_try = |n| Shared.Arithmetic.fitted(n, TowardZero)
}

XxOfFractions(fractions) :: [].{
	round_to_xx_try : Self -> Try(Xx, [OutOfRange, ..])
	round_to_xx_try = |n| Shared.Arithmetic.fitted(n, Nearest)

	floor_to_xx_try : Self -> Try(Xx, [OutOfRange, ..])
	floor_to_xx_try = |n| Shared.Arithmetic.fitted(n, Down)

	ceiling_to_xx_try : Self -> Try(Xx, [OutOfRange, ..])
	ceiling_to_xx_try = |n| Shared.Arithmetic.fitted(n, Up)
}
# end

# each Xx in U16 I16 U32 I32 U64 I64 U128 I128
XxOfLossless(lossless) :: [].{
	to_xx : Self -> Xx
	to_xx = Shared.Arithmetic.wrapped
}
# end

OfDec(dec) :: [].{
	to_i128 : Dec -> I128
	to_i128 = Shared.Arithmetic.wrapped

	round_to_i128 : Dec -> I128
	round_to_i128 = Shared.Fixed.round

	floor_to_i128 : Dec -> I128
	floor_to_i128 = Shared.Fixed.floor

	ceiling_to_i128 : Dec -> I128
	ceiling_to_i128 = Shared.Fixed.ceiling

	to_dec_try : Dec -> Try(Dec, _never_fails)
	to_dec_try = |n| Ok(n)
}

FitsDec(u8, u16, u32, u64, i8, i16, i32, i64, dec) :: [].{
	to_dec : Self -> Dec
	to_dec = Shared.Num.to_frac
}

MayFitDec(u128, i128) :: [].{
	to_dec_try : Self -> Try(Dec, [OutOfRange, ..])
	to_dec_try = Shared.Arithmetic.fitted_dec
}

FitsF32(u8, u16, u32, u64, u128, i8, i16, i32, i64, i128, f32) :: [].{
	to_f32 : Self -> F32
	to_f32 = Shared.Num.to_f32
}

MayFitF32(dec, f64) :: [].{
	to_f32_wrap : Self -> F32
	to_f32_wrap = Shared.Num.to_f32

	to_f32_try : Self -> Try(F32, [OutOfRange, ..])
	to_f32_try = Shared.Arithmetic.fitted_f32
}

# each Xx in F32 F64
XxOfItself(xx) :: [].{
	to_xx_wrap : Xx -> Xx
	to_xx_wrap = |n| n

	to_xx_try : Xx -> Try(Xx, _never_fails)
	to_xx_try = |n| Ok(n)
}
# end
