## Numbers. Each function picks its code by `Prim.kind`, and only that code is compiled.
module [
    e, pi, tau, to_str, compare, is_lt, is_lte, is_gt, is_gte, is_approx_eq, min, max,
    is_zero, is_positive, is_negative, is_even, is_odd, is_multiple_of, is_nan, is_infinite, is_finite,
    add, add_wrap, add_checked, add_saturated, sub, sub_wrap, sub_checked, sub_saturated,
    mul, mul_wrap, mul_checked, mul_saturated, neg, abs, abs_diff, pow_int,
    div, div_checked, div_trunc, div_trunc_checked, div_ceil, div_ceil_checked, rem, rem_checked,
    sqrt, sqrt_checked, log, log_checked, pow, sin, cos, tan, asin, acos, atan, round, floor, ceiling,
    bitwise_and, bitwise_or, bitwise_xor, bitwise_not, shift_left_by, shift_right_by, shift_right_zf_by,
    count_leading_zero_bits, count_trailing_zero_bits, count_one_bits,
    min_i8, min_u8, min_i16, min_u16, min_i32, min_u32, min_i64, min_u64, min_i128, min_u128,
    max_i8, max_u8, max_i16, max_u16, max_i32, max_u32, max_i64, max_u64, max_i128, max_u128,
    min_f32, min_f64, max_f32, max_f64, nan_f32, nan_f64, infinity_f32, infinity_f64,
    int_cast, to_frac, from_bool, to_f32, to_f64, to_f32_checked, to_f64_checked,
    to_i8, to_u8, to_i16, to_u16, to_i32, to_u32, to_i64, to_u64, to_i128, to_u128,
    to_i8_checked, to_u8_checked, to_i16_checked, to_u16_checked, to_i32_checked,
    to_u32_checked, to_i64_checked, to_u64_checked, to_i128_checked, to_u128_checked,
    without_decimal_point, with_decimal_point, dec_to_bits, dec_from_bits,
    f32_to_bits, f32_from_bits, f32_to_parts, f32_from_parts,
    f64_to_bits, f64_from_bits, f64_to_parts, f64_from_parts,
]

import Prim
import Word
import Wide
import Fixed
import Convert
import Digits
import FloatText
import Math
import Trig
import FixedMath
import FixedTrig

e : Frac *
e = 2.71828182845904523536

pi : Frac *
pi = 3.14159265358979323846

tau : Frac *
tau = 6.2831853071795864764

to_str : Num * -> Str
to_str = |n|
    Prim.str_from_bytes(
        when Prim.kind(n) is
            F32 | F64 -> FloatText.text(n)
            Dec -> Digits.dec_text(n)
            U128 | I128 -> Digits.wide_text(n)
            U8 | U16 | U32 | U64 -> Digits.write([], Prim.convert(n))
            _ -> if n < 0 then Digits.write(['-'], 0 - Prim.convert(n)) else Digits.write([], Prim.convert(n)),
    )

# Comparisons

equal : Num a, Num a -> Bool
equal = |a, b|
    when Prim.kind(a) is
        U128 | I128 | Dec -> Wide.equal(a, b)
        _ -> a == b

is_lt : Num a, Num a -> Bool
is_lt = |a, b|
    when Prim.kind(a) is
        U128 | I128 | Dec -> Wide.less(a, b)
        _ -> a < b

is_lte : Num a, Num a -> Bool
is_lte = |a, b|
    when Prim.kind(a) is
        U128 | I128 | Dec -> !Wide.less(b, a)
        _ -> a <= b

is_gt : Num a, Num a -> Bool
is_gt = |a, b|
    when Prim.kind(a) is
        U128 | I128 | Dec -> Wide.less(b, a)
        _ -> a > b

is_gte : Num a, Num a -> Bool
is_gte = |a, b|
    when Prim.kind(a) is
        U128 | I128 | Dec -> !Wide.less(a, b)
        _ -> a >= b

compare : Num a, Num a -> [LT, EQ, GT]
compare = |a, b| if equal(a, b) then EQ else if is_lt(a, b) then LT else GT

is_approx_eq : Frac a, Frac a, { rtol ?? Frac a, atol ?? Frac a } -> Bool
is_approx_eq = |a, b, { rtol ?? 0.00001, atol ?? 0.00000001 }|
    equal(a, b) or is_lte(abs_diff(a, b), max(atol, mul(rtol, max(abs(a), abs(b)))))

min : Num a, Num a -> Num a
min = |a, b| if is_lt(a, b) then a else b

max : Num a, Num a -> Num a
max = |a, b| if is_gt(a, b) then a else b

is_zero : Num a -> Bool
is_zero = |n| equal(n, 0)

is_positive : Num a -> Bool
is_positive = |n| is_gt(n, 0)

is_negative : Num a -> Bool
is_negative = |n| is_lt(n, 0)

is_even : Int a -> Bool
is_even = |n| Prim.bit_and(Convert.narrow(n), 1u8) == 0

is_odd : Int a -> Bool
is_odd = |n| Prim.bit_and(Convert.narrow(n), 1u8) == 1

is_multiple_of : Int a, Int a -> Bool
is_multiple_of = |a, b| is_zero(if is_zero(b) then a else rem(a, b))

is_nan : Frac * -> Bool
is_nan = |x| !equal(x, x)

is_infinite : Frac * -> Bool
is_infinite = |x| !is_finite(x) and !is_nan(x)

is_finite : Frac * -> Bool
is_finite = |x|
    when Prim.kind(x) is
        Dec -> Bool.true
        _ -> x - x == 0

# Arithmetic

add : Num a, Num a -> Num a
add = |a, b|
    when Prim.kind(a) is
        F32 | F64 -> a + b
        Dec -> if Wide.add_overflows(a, b) then crash("Decimal addition overflowed") else Wide.add(a, b)
        U128 | I128 -> if Wide.add_overflows(a, b) then crash("Integer addition overflowed!") else Wide.add(a, b)
        _ -> if Prim.add_overflows(a, b) then crash("Integer addition overflowed!") else a + b

add_wrap : Int a, Int a -> Int a
add_wrap = |a, b|
    when Prim.kind(a) is
        U128 | I128 -> Wide.add(a, b)
        _ -> a + b

add_checked : Num a, Num a -> Result (Num a) [Overflow]
add_checked = |a, b|
    when Prim.kind(a) is
        F32 | F64 -> finite(a + b)
        U128 | I128 | Dec -> if Wide.add_overflows(a, b) then Err(Overflow) else Ok(Wide.add(a, b))
        _ -> if Prim.add_overflows(a, b) then Err(Overflow) else Ok(a + b)

add_saturated : Num a, Num a -> Num a
add_saturated = |a, b|
    when Prim.kind(a) is
        F32 | F64 -> a + b
        _ -> saturate(add_checked(a, b), is_negative(b))

sub : Num a, Num a -> Num a
sub = |a, b|
    when Prim.kind(a) is
        F32 | F64 -> a - b
        Dec -> if Wide.sub_overflows(a, b) then crash("Decimal subtraction overflowed") else Wide.sub(a, b)
        U128 | I128 -> if Wide.sub_overflows(a, b) then crash("Integer subtraction overflowed!") else Wide.sub(a, b)
        _ -> if Prim.sub_overflows(a, b) then crash("Integer subtraction overflowed!") else a - b

sub_wrap : Int a, Int a -> Int a
sub_wrap = |a, b|
    when Prim.kind(a) is
        U128 | I128 -> Wide.sub(a, b)
        _ -> a - b

sub_checked : Num a, Num a -> Result (Num a) [Overflow]
sub_checked = |a, b|
    when Prim.kind(a) is
        F32 | F64 -> finite(a - b)
        U128 | I128 | Dec -> if Wide.sub_overflows(a, b) then Err(Overflow) else Ok(Wide.sub(a, b))
        _ -> if Prim.sub_overflows(a, b) then Err(Overflow) else Ok(a - b)

sub_saturated : Num a, Num a -> Num a
sub_saturated = |a, b|
    when Prim.kind(a) is
        F32 | F64 -> a - b
        _ -> saturate(sub_checked(a, b), is_positive(b))

mul : Num a, Num a -> Num a
mul = |a, b|
    when Prim.kind(a) is
        F32 | F64 -> a * b
        Dec -> Fixed.mul(a, b)
        U128 | I128 ->
            when Wide.mul_checked(a, b) is
                Ok(product) -> product
                Err(_) -> crash("Integer multiplication overflowed!")

        _ -> if Prim.mul_overflows(a, b) then crash("Integer multiplication overflowed!") else a * b

mul_wrap : Int a, Int a -> Int a
mul_wrap = |a, b|
    when Prim.kind(a) is
        U128 | I128 -> Wide.mul(a, b)
        _ -> a * b

mul_checked : Num a, Num a -> Result (Num a) [Overflow]
mul_checked = |a, b|
    when Prim.kind(a) is
        F32 | F64 -> finite(a * b)
        Dec -> Fixed.mul_checked(a, b)
        U128 | I128 -> Wide.mul_checked(a, b)
        _ -> if Prim.mul_overflows(a, b) then Err(Overflow) else Ok(a * b)

mul_saturated : Num a, Num a -> Num a
mul_saturated = |a, b|
    when Prim.kind(a) is
        F32 | F64 -> a * b
        _ -> saturate(mul_checked(a, b), Wide.differ(is_negative(a), is_negative(b)))

finite : Num a -> Result (Num a) [Overflow]
finite = |float| if float - float == 0 then Ok(float) else Err(Overflow)

saturate : Result (Num a) [Overflow], Bool -> Num a
saturate = |result, downward|
    when result is
        Ok(n) -> n
        Err(_) -> if downward then Convert.lowest(0) else Convert.highest(0)

## An unsigned number wraps, as it does in alpha4.
neg : Num a -> Num a
neg = |n|
    when Prim.kind(n) is
        F32 | F64 -> n * (0 - 1)
        U8 | U16 | U32 | U64 -> 0 - n
        U128 -> Wide.neg(n)
        Dec ->
            if equal(n, Convert.lowest(n)) then crash("Decimal negation overflow!") else Wide.neg(n)

        I128 ->
            if equal(n, Convert.lowest(n)) then crash(negation_overflowed) else Wide.neg(n)

        _ -> if Prim.sub_overflows(0, n) then crash(negation_overflowed) else 0 - n

negation_overflowed : Str
negation_overflowed = "Integer negation overflowed because its argument is the minimum value"

abs : Num a -> Num a
abs = |n|
    when Prim.kind(n) is
        U8 | U16 | U32 | U64 | U128 -> n
        F32 | F64 -> Prim.convert(Math.abs(Prim.convert(n)))
        Dec ->
            if equal(n, Convert.lowest(n)) then crash("Decimal absolute value overflow!") else Wide.cast(Wide.magnitude(n))

        _ ->
            if equal(n, Convert.lowest(n)) then
                crash("Integer absolute overflowed because its argument is the minimum value")
            else if is_negative(n) then
                neg(n)
            else
                n

abs_diff : Num a, Num a -> Num a
abs_diff = |a, b| if is_gt(a, b) then sub(a, b) else sub(b, a)

pow_int : Int a, Int a -> Int a
pow_int = |base, exponent|
    if !is_negative(exponent) then
        multiply_by_power(1, base, exponent)
    else if is_zero(base) then
        crash("Integer raised to power overflowed!")
    else if equal(base, 1) or is_zero(add_wrap(base, 1)) then
        if is_odd(exponent) then base else 1
    else
        0

multiply_by_power : Int a, Int a, Int a -> Int a
multiply_by_power = |product, base, exponent|
    next = if is_odd(exponent) then power_step(product, base) else product
    if is_lte(exponent, 1) then next else multiply_by_power(next, power_step(base, base), div_trunc(exponent, 2))

power_step : Int a, Int a -> Int a
power_step = |a, b|
    when mul_checked(a, b) is
        Ok(product) -> product
        Err(_) -> crash("Integer raised to power overflowed!")

# Division

div : Frac a, Frac a -> Frac a
div = |a, b|
    when Prim.kind(a) is
        Dec -> Fixed.div(a, b)
        _ -> a / b

div_checked : Frac a, Frac a -> Result (Frac a) [DivByZero]
div_checked = |a, b| if is_zero(b) then Err(DivByZero) else Ok(div(a, b))

div_trunc : Int a, Int a -> Int a
div_trunc = |a, b|
    when Prim.kind(a) is
        U8 | U16 | U32 | U64 -> if b == 0 then crash("Integer division by 0!") else a // b
        U128 | I128 ->
            if is_zero(b) then
                crash("Integer division by 0!")
            else if is_negative(b) and is_zero(Wide.add(b, 1)) and equal(a, Convert.lowest(a)) then
                crash("Integer division overflowed!")
            else
                Wide.div(a, b)

        _ ->
            if b == 0 then
                crash("Integer division by 0!")
            else if b + 1 == 0 and Prim.sub_overflows(0, a) then
                crash("Integer division overflowed!")
            else
                a // b

div_trunc_checked : Int a, Int a -> Result (Int a) [DivByZero]
div_trunc_checked = |a, b| if is_zero(b) then Err(DivByZero) else Ok(div_trunc(a, b))

div_ceil : Int a, Int a -> Int a
div_ceil = |a, b|
    quotient = div_trunc(a, b)
    if is_zero(rem(a, b)) or Wide.differ(is_negative(a), is_negative(b)) then quotient else add_wrap(quotient, 1)

div_ceil_checked : Int a, Int a -> Result (Int a) [DivByZero]
div_ceil_checked = |a, b| if is_zero(b) then Err(DivByZero) else Ok(div_ceil(a, b))

rem : Int a, Int a -> Int a
rem = |a, b|
    when Prim.kind(a) is
        U8 | U16 | U32 | U64 -> if b == 0 then crash("Integer division by 0!") else a % b
        U128 | I128 -> if is_zero(b) then crash("Integer division by 0!") else Wide.rem(a, b)
        _ -> if b == 0 then crash("Integer division by 0!") else if b + 1 == 0 then 0 else a % b

rem_checked : Int a, Int a -> Result (Int a) [DivByZero]
rem_checked = |a, b| if is_zero(b) then Err(DivByZero) else Ok(rem(a, b))

# Functions of fractions. `F32` goes through `F64`.

sqrt : Frac a -> Frac a
sqrt = |x|
    when Prim.kind(x) is
        Dec -> Wide.cast(FixedMath.sqrt(Wide.cast(x)))
        _ -> Prim.sqrt(x)

sqrt_checked : Frac a -> Result (Frac a) [SqrtOfNegative]
sqrt_checked = |x| if is_negative(x) then Err(SqrtOfNegative) else Ok(sqrt(x))

log_checked : Frac a -> Result (Frac a) [LogNeedsPositive]
log_checked = |x| if is_lte(x, 0) then Err(LogNeedsPositive) else Ok(log(x))

pow : Frac a, Frac a -> Frac a
pow = |base, exponent|
    when Prim.kind(base) is
        Dec -> Wide.cast(FixedMath.pow(Wide.cast(base), Wide.cast(exponent)))
        _ -> Prim.convert(Math.pow(Prim.convert(base), Prim.convert(exponent)))

log : Frac a -> Frac a
log = |x|
    when Prim.kind(x) is
        Dec -> Wide.cast(FixedMath.log(Wide.cast(x)))
        _ -> Prim.convert(Math.log(Prim.convert(x)))

sin : Frac a -> Frac a
sin = |x|
    when Prim.kind(x) is
        Dec -> Wide.cast(FixedTrig.sin(Wide.cast(x)))
        _ -> Prim.convert(Trig.sin(Prim.convert(x)))

cos : Frac a -> Frac a
cos = |x|
    when Prim.kind(x) is
        Dec -> Wide.cast(FixedTrig.cos(Wide.cast(x)))
        _ -> Prim.convert(Trig.cos(Prim.convert(x)))

tan : Frac a -> Frac a
tan = |x|
    when Prim.kind(x) is
        Dec -> Wide.cast(FixedTrig.tan(Wide.cast(x)))
        _ -> Prim.convert(Trig.tan(Prim.convert(x)))

asin : Frac a -> Frac a
asin = |x|
    when Prim.kind(x) is
        Dec -> Wide.cast(FixedTrig.asin(Wide.cast(x)))
        _ -> Prim.convert(Trig.asin(Prim.convert(x)))

acos : Frac a -> Frac a
acos = |x|
    when Prim.kind(x) is
        Dec -> Wide.cast(FixedTrig.acos(Wide.cast(x)))
        _ -> Prim.convert(Trig.acos(Prim.convert(x)))

atan : Frac a -> Frac a
atan = |x|
    when Prim.kind(x) is
        Dec -> Wide.cast(FixedTrig.atan(Wide.cast(x)))
        _ -> Prim.convert(Trig.atan(Prim.convert(x)))

round : Frac * -> Int *
round = |x|
    when Prim.kind(x) is
        Dec -> Convert.to_integer(Fixed.round(x), 0)
        _ -> Convert.from_whole_float(Math.round(Prim.convert(x)), 0)

floor : Frac * -> Int *
floor = |x|
    when Prim.kind(x) is
        Dec -> Convert.to_integer(Fixed.floor(x), 0)
        _ -> Convert.from_whole_float(Prim.floor(Prim.convert(x)), 0)

ceiling : Frac * -> Int *
ceiling = |x|
    when Prim.kind(x) is
        Dec -> Convert.to_integer(Fixed.ceiling(x), 0)
        _ -> Convert.from_whole_float(0 - Prim.floor(0 - Prim.convert(x)), 0)

# Bits

bitwise_and : Int a, Int a -> Int a
bitwise_and = |a, b|
    when Prim.kind(a) is
        U128 | I128 -> Wide.bit_and(a, b)
        _ -> Prim.bit_and(a, b)

bitwise_or : Int a, Int a -> Int a
bitwise_or = |a, b|
    when Prim.kind(a) is
        U128 | I128 -> Wide.bit_or(a, b)
        _ -> Prim.bit_or(a, b)

bitwise_xor : Int a, Int a -> Int a
bitwise_xor = |a, b|
    when Prim.kind(a) is
        U128 | I128 -> Wide.bit_xor(a, b)
        _ -> Prim.bit_xor(a, b)

bitwise_not : Int a -> Int a
bitwise_not = |n| bitwise_xor(n, sub_wrap(0, 1))

## Alpha4 leaves a shift by the width or more to the processor. These shifts do as x86-64 does:
## the count is taken modulo the width, or modulo 32 for the narrow types.
shift_left_by : Int a, U8 -> Int a
shift_left_by = |n, by|
    when Prim.kind(n) is
        U128 | I128 -> Wide.shift_left(n, by % 128)
        U64 | I64 -> Prim.shift_left(n, by % 64)
        _ -> Prim.convert(Prim.shift_left(to_u32(n), by % 32))

## Copies the top bit, even of an unsigned number.
shift_right_by : Int a, U8 -> Int a
shift_right_by = |n, by|
    when Prim.kind(n) is
        U128 | I128 -> Wide.shift_right_signed(n, by % 128)
        U64 | I64 -> Prim.convert(Prim.shift_right(to_i64(n), by % 64))
        _ -> Prim.convert(Prim.shift_right(Prim.shift_right(to_i64(Convert.to_top(n)), by % 32), 64 - Convert.width(n)))

shift_right_zf_by : Int a, U8 -> Int a
shift_right_zf_by = |n, by|
    when Prim.kind(n) is
        U128 | I128 -> Wide.shift_right(n, by % 128)
        U64 | I64 -> Prim.convert(Prim.shift_right(to_u64(n), by % 64))
        _ -> Prim.convert(Prim.shift_right(Prim.shift_right(Convert.to_top(n), by % 32), 64 - Convert.width(n)))

count_leading_zero_bits : Int a -> U8
count_leading_zero_bits = |n|
    when Prim.kind(n) is
        U128 | I128 -> Wide.leading_zeros(n)
        _ -> if n == 0 then Convert.width(n) else Word.leading_zeros(Convert.to_top(n))

count_trailing_zero_bits : Int a -> U8
count_trailing_zero_bits = |n|
    when Prim.kind(n) is
        U128 | I128 -> Wide.trailing_zeros(n)
        _ -> if n == 0 then Convert.width(n) else Word.trailing_zeros(Prim.convert(n))

count_one_bits : Int a -> U8
count_one_bits = |n|
    when Prim.kind(n) is
        U128 | I128 -> Word.ones(Prim.high_half(n)) + Word.ones(Prim.low_half(n))
        _ -> Word.ones(Convert.to_top(n))

# Limits

min_i8 : I8
min_i8 = -128
max_i8 : I8
max_i8 = 127

min_u8 : U8
min_u8 = 0
max_u8 : U8
max_u8 = 255

min_i16 : I16
min_i16 = -32_768
max_i16 : I16
max_i16 = 32_767

min_u16 : U16
min_u16 = 0
max_u16 : U16
max_u16 = 65_535

min_i32 : I32
min_i32 = -2_147_483_648
max_i32 : I32
max_i32 = 2_147_483_647

min_u32 : U32
min_u32 = 0
max_u32 : U32
max_u32 = 4_294_967_295

min_i64 : I64
min_i64 = -9_223_372_036_854_775_808
max_i64 : I64
max_i64 = 9_223_372_036_854_775_807

min_u64 : U64
min_u64 = 0
max_u64 : U64
max_u64 = 18_446_744_073_709_551_615

min_i128 : I128
min_i128 = -170_141_183_460_469_231_731_687_303_715_884_105_728
max_i128 : I128
max_i128 = 170_141_183_460_469_231_731_687_303_715_884_105_727

min_u128 : U128
min_u128 = 0
max_u128 : U128
max_u128 = 340_282_366_920_938_463_463_374_607_431_768_211_455

min_f32 : F32
min_f32 = Convert.lowest(0)
max_f32 : F32
max_f32 = Convert.highest(0)
nan_f32 : F32
nan_f32 = Prim.float_from_bits(0x7FC0_0000)
infinity_f32 : F32
infinity_f32 = Prim.float_from_bits(0x7F80_0000)

min_f64 : F64
min_f64 = Convert.lowest(0)
max_f64 : F64
max_f64 = Convert.highest(0)
nan_f64 : F64
nan_f64 = Prim.float_from_bits(0x7FF8_0000_0000_0000)
infinity_f64 : F64
infinity_f64 = Prim.float_from_bits(0x7FF0_0000_0000_0000)

# Conversions

int_cast : Int a -> Int b
int_cast = |n| Convert.cast(n, 0)

int_cast_checked : Int a -> Result (Int b) [OutOfBounds]
int_cast_checked = |n|
    cast = Convert.to_integer(n, 0)
    if equal(Convert.to_integer(cast, 0), n) and !Wide.differ(is_negative(cast), is_negative(n)) then Ok(cast) else Err(OutOfBounds)

to_frac : Num * -> Frac *
to_frac = |n| Convert.to_fraction(n, 0)

to_float_checked : Num a -> Result (Frac b) [OutOfBounds]
to_float_checked = |n|
    float = Convert.to_float(n)
    if is_infinite(float) and is_finite(to_f64(n)) then Err(OutOfBounds) else Ok(float)

from_bool : Bool -> Num *
from_bool = |bool| if bool then 1 else 0

to_i8 : Int * -> I8
to_i8 = |n| Convert.narrow(n)
to_i8_checked : Int * -> Result I8 [OutOfBounds]
to_i8_checked = |n| int_cast_checked(n)

to_u8 : Int * -> U8
to_u8 = |n| Convert.narrow(n)
to_u8_checked : Int * -> Result U8 [OutOfBounds]
to_u8_checked = |n| int_cast_checked(n)

to_i16 : Int * -> I16
to_i16 = |n| Convert.narrow(n)
to_i16_checked : Int * -> Result I16 [OutOfBounds]
to_i16_checked = |n| int_cast_checked(n)

to_u16 : Int * -> U16
to_u16 = |n| Convert.to_unsigned(n, 0)
to_u16_checked : Int * -> Result U16 [OutOfBounds]
to_u16_checked = |n| int_cast_checked(n)

to_i32 : Int * -> I32
to_i32 = |n| Convert.narrow(n)
to_i32_checked : Int * -> Result I32 [OutOfBounds]
to_i32_checked = |n| int_cast_checked(n)

to_u32 : Int * -> U32
to_u32 = |n| Convert.to_unsigned(n, 0)
to_u32_checked : Int * -> Result U32 [OutOfBounds]
to_u32_checked = |n| int_cast_checked(n)

to_i64 : Int * -> I64
to_i64 = |n| Convert.narrow(n)
to_i64_checked : Int * -> Result I64 [OutOfBounds]
to_i64_checked = |n| int_cast_checked(n)

to_u64 : Int * -> U64
to_u64 = |n| Convert.to_unsigned(n, 0)
to_u64_checked : Int * -> Result U64 [OutOfBounds]
to_u64_checked = |n| int_cast_checked(n)

to_i128 : Int * -> I128
to_i128 = |n| Convert.widen(n)
to_i128_checked : Int * -> Result I128 [OutOfBounds]
to_i128_checked = |n| int_cast_checked(n)

to_u128 : Int * -> U128
to_u128 = |n| Convert.to_unsigned(n, 0)
to_u128_checked : Int * -> Result U128 [OutOfBounds]
to_u128_checked = |n| int_cast_checked(n)

to_f32 : Num * -> F32
to_f32 = |n| Convert.to_float(n)
to_f32_checked : Num * -> Result F32 [OutOfBounds]
to_f32_checked = |n| to_float_checked(n)

to_f64 : Num * -> F64
to_f64 = |n| Convert.to_float(n)
to_f64_checked : Num * -> Result F64 [OutOfBounds]
to_f64_checked = |n| to_float_checked(n)

without_decimal_point : Dec -> I128
without_decimal_point = |n| Wide.cast(n)

with_decimal_point : I128 -> Dec
with_decimal_point = |n| Wide.cast(n)

dec_to_bits : Dec -> U128
dec_to_bits = |n| Wide.cast(n)

dec_from_bits : U128 -> Dec
dec_from_bits = |bits| Wide.cast(bits)

f32_to_bits : F32 -> U32
f32_to_bits = |x| Prim.convert(Prim.float_to_bits(x))

f32_from_bits : U32 -> F32
f32_from_bits = |bits| Prim.float_from_bits(Prim.convert(bits))

f64_to_bits : F64 -> U64
f64_to_bits = |x| Prim.float_to_bits(x)

f64_from_bits : U64 -> F64
f64_from_bits = |bits| Prim.float_from_bits(bits)

f32_to_parts : F32 -> { sign : Bool, exponent : U8, fraction : U32 }
f32_to_parts = |x|
    bits = f32_to_bits(x)
    { sign: bits >= 0x8000_0000, exponent: Prim.convert(bits // 0x80_0000), fraction: bits % 0x80_0000 }

f32_from_parts : { sign : Bool, exponent : U8, fraction : U32 } -> F32
f32_from_parts = |{ sign, exponent, fraction }|
    f32_from_bits((from_bool(sign) * 0x100 + Prim.convert(exponent)) * 0x80_0000 + fraction % 0x80_0000)

f64_to_parts : F64 -> { sign : Bool, exponent : U16, fraction : U64 }
f64_to_parts = |x|
    top = Prim.convert(Prim.shift_right(f64_to_bits(x), 52))
    { sign: top >= 0x800, exponent: top % 0x800, fraction: f64_to_bits(x) % 0x10_0000_0000_0000 }

f64_from_parts : { sign : Bool, exponent : U16, fraction : U64 } -> F64
f64_from_parts = |{ sign, exponent, fraction }|
    top = Prim.convert(from_bool(sign) * 0x800 + exponent % 0x800)
    f64_from_bits(Prim.shift_left(top, 52) + fraction % 0x10_0000_0000_0000)
