## The operations on numbers that only the current dialect has.
module []

import Prim
import Wide
import Fixed
import Convert
import Math
import Table exposing [Mixer]

div_floor : Int a, Int a -> Int a
div_floor = |a, b|
    quotient = Num.div_trunc(a, b)
    if rounds_up(Num.rem(a, b), b) then Num.sub_wrap(quotient, 1) else quotient

mod : Int a, Int a -> Int a
mod = |a, b|
    rest = Num.rem(a, b)
    if rounds_up(rest, b) then Num.add_wrap(rest, b) else rest

## Whether truncation has made a quotient larger.
rounds_up : Int a, Int a -> Bool
rounds_up = |rest, divisor| !Num.is_zero(rest) and Wide.differ(Num.is_negative(rest), Num.is_negative(divisor))

divide_signed : Int a, Int a, (Int a, Int a -> Int a) -> Result (Int a) [DivByZero, Overflow]
divide_signed = |a, b, divide|
    if Num.is_zero(b) then
        Err(DivByZero)
    else if Num.equal(a, Convert.lowest(a)) and Num.is_zero(Num.add_wrap(b, 1)) then
        Err(Overflow)
    else
        Ok(divide(a, b))

## `product` times a power whose exponent is not negative.
times_power : Int a, Int a, Int a -> Result (Int a) [Overflow]
times_power = |product, base, exponent|
    when (if Num.is_odd(exponent) then Num.mul_checked(product, base) else Ok(product)) is
        Err(_) -> Err(Overflow)
        Ok(next) if Num.is_lte(exponent, 1) -> Ok(next)
        Ok(next) ->
            when Num.mul_checked(base, base) is
                Ok(square) -> times_power(next, square, Num.div_trunc(exponent, 2))
                Err(_) -> Err(Overflow)

pow_checked : Int a, Int a -> Result (Int a) [Overflow, Underflow]
pow_checked = |base, exponent|
    if !Num.is_negative(exponent) then
        times_power(1, base, exponent)
    else if Num.equal(base, 1) or Num.is_zero(Num.add_wrap(base, 1)) then
        Ok(if Num.is_odd(exponent) then base else 1)
    else
        Err(Underflow)

pow : Int a, Int a -> Int a
pow = |base, exponent|
    when pow_checked(base, exponent) is
        Ok(power) -> power
        Err(_) -> crash("The power does not fit in this integer type")

## As an unsigned number of the same width, or a wider one.
distance : Int a, Int a -> Int b
distance = |a, b| Convert.to_unsigned(if Num.is_gt(a, b) then Num.sub_wrap(a, b) else Num.sub_wrap(b, a), 0)

shift_left : Int a, U8 -> Int a
shift_left = |n, by| Num.shift_left_by(n, by % Convert.width(n))

shift_right_signed : Int a, U8 -> Int a
shift_right_signed = |n, by| Num.shift_right_by(n, by % Convert.width(n))

shift_right : Int a, U8 -> Int a
shift_right = |n, by| Num.shift_right_zf_by(n, by % Convert.width(n))

read_bytes : List U8, U64, Int a -> Result (Int a) [OutOfBounds]
read_bytes = |bytes, index, like|
    own = List.sublist(bytes, { start: index, len: Prim.convert(Convert.width(like) // 8) })
    if Prim.list_len(own) * 8 < Prim.convert(Convert.width(like)) then
        Err(OutOfBounds)
    else
        Ok(List.walk_backwards(own, 0, |n, byte| Num.bitwise_or(shift_left(n, 8), Convert.to_integer(byte, like))))

# Fractions

## Keeps the sign of zero.
truncate : F64 -> F64
truncate = |x| if x < 0 then Prim.floor(x * -1) * -1 else Prim.floor(x)

quotient_toward_zero : Frac a, Frac a -> Frac a
quotient_toward_zero = |a, b|
    when Prim.kind(a) is
        Dec -> Fixed.from_integer(Num.div_trunc(Wide.cast(a), Wide.cast(b)))
        _ -> Prim.convert(truncate(Prim.convert(a / b)))

quotient_down : Frac a, Frac a -> Frac a
quotient_down = |a, b|
    when Prim.kind(a) is
        Dec -> Fixed.from_integer(div_floor(Wide.cast(a), Wide.cast(b)))
        _ -> Prim.floor(a / b)

remainder : Frac a, Frac a -> Frac a
remainder = |a, b|
    when Prim.kind(a) is
        Dec -> Wide.cast(Num.rem(units(a), units(b)))
        _ -> Prim.convert(float_remainder(Prim.convert(a), Prim.convert(b)))

units : Num a -> I128
units = |dec| Wide.cast(dec)

float_remainder : F64, F64 -> F64
float_remainder = |a, b|
    if !(Math.abs(a) < Math.infinity and Math.abs(b) > 0) then
        Math.nan
    else if Math.abs(a) < Math.abs(b) then
        a
    else
        take_multiples(Math.abs(a), Math.abs(b)) * (if a < 0 then -1 else 1)

## Each step subtracts a number that is at least half as large, so it is exact.
take_multiples : F64, F64 -> F64
take_multiples = |rest, divisor|
    if rest < divisor then
        rest
    else
        multiple = Math.scale(divisor, Math.decompose(rest).1 - Math.decompose(divisor).1)
        take_multiples(rest - (if multiple > rest then multiple / 2 else multiple), divisor)

# Conversions

Rounding : [TowardZero, Nearest, Down, Up]

whole_of_dec : Num a, Rounding -> I128
whole_of_dec = |x, rounding|
    when rounding is
        TowardZero -> if Wide.is_negative(x) then Fixed.ceiling(x) else Fixed.floor(x)
        Nearest -> Fixed.round(x)
        Down -> Fixed.floor(x)
        Up -> Fixed.ceiling(x)

whole_of_float : F64, Rounding -> F64
whole_of_float = |x, rounding|
    when rounding is
        TowardZero -> truncate(x)
        Nearest -> Math.round(x)
        Down -> Prim.floor(x)
        Up -> 0 - Prim.floor(0 - x)

wrapped : Num a -> Int b
wrapped = |n|
    when Prim.kind(n) is
        Dec -> Convert.to_integer(whole_of_dec(n, TowardZero), 0)
        F32 | F64 -> Convert.to_integer(low_bits(Prim.convert(n)), 0)
        _ -> Convert.to_integer(n, 0)

low_bits : F64 -> U128
low_bits = |x|
    if x - x == 0 then Wide.from_float(float_remainder(truncate(x), Math.power_of_two(128))) else 0

fitted : Num a, Rounding -> Result (Int b) [OutOfRange]
fitted = |n, rounding|
    when Prim.kind(n) is
        Dec -> fitted_integer(whole_of_dec(n, rounding))
        F32 | F64 ->
            whole = whole_of_float(Prim.convert(n), rounding)
            if whole >= 0 and whole < Math.power_of_two(128) then
                fitted_integer(low_bits(whole))
            else if whole < 0 and whole >= 0 - Math.power_of_two(127) then
                fitted_integer(units(low_bits(whole)))
            else
                Err(OutOfRange)
        U128 -> fitted_integer(Wide.magnitude(n))
        _ -> fitted_integer(units(Convert.to_integer(n, 0i128)))

fitted_integer : Int a -> Result (Int b) [OutOfRange]
fitted_integer = |n| Result.map_err(Num.int_cast_checked(n), |_| OutOfRange)

fitted_dec : Int a -> Result Dec [OutOfRange]
fitted_dec = |n|
    when fitted_integer(n) is
        Ok(whole) ->
            when Num.mul_checked(whole, 1_000_000_000_000_000_000i128) is
                Ok(all) -> Ok(Wide.cast(all))
                Err(_) -> Err(OutOfRange)
        Err(_) -> Err(OutOfRange)

fitted_f32 : Num a -> Result F32 [OutOfRange]
fitted_f32 = |n|
    if Math.abs(Num.to_f64(n)) <= Prim.convert(Num.max_f32) then Ok(Num.to_f32(n)) else Err(OutOfRange)

## All NaNs hash alike, and so do the two zeros.
mix : Mixer, Num a -> Mixer
mix = |mixer, n|
    when Prim.kind(n) is
        U128 | I128 | Dec -> Table.add_u128(mixer, Wide.cast(n))
        F32 | F64 -> Table.add_u64(mixer, if n == n then Prim.float_to_bits(n + 0) else 1)
        _ -> Table.add_u64(mixer, Prim.convert(n))
