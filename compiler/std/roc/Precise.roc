## Signed fixed-point numbers of 256 bits, 248 of them after the point. The functions of `Dec` work in
## these, since a power can have 127 bits and its exponent can magnify an error by 67 more.
module []

import Prim
import Word
import Wide
import Fixed
import Math

## The high half first, in two's complement. Sums wrap, and products and quotients are truncated.
Precise : (U128, U128)

one : Precise
one = (0x0100_0000_0000_0000_0000_0000_0000_0000, 0)

is_negative : Precise -> Bool
is_negative = |(high, _)| Prim.high_half(high) >= 0x8000_0000_0000_0000

add : Precise, Precise -> Precise
add = |(a_high, a_low), (b_high, b_low)|
    low = Wide.add(a_low, b_low)
    high = Wide.add(a_high, b_high)
    (if Wide.less(low, a_low) then Wide.add(high, 1) else high, low)

sub : Precise, Precise -> Precise
sub = |(a_high, a_low), (b_high, b_low)|
    high = Wide.sub(a_high, b_high)
    (if Wide.less(a_low, b_low) then Wide.sub(high, 1) else high, Wide.sub(a_low, b_low))

negate_if : Precise, Bool -> Precise
negate_if = |x, negate| if negate then sub((0, 0), x) else x

abs : Precise -> Precise
abs = |x| negate_if(x, is_negative(x))

shift_left : Precise, U8 -> Precise
shift_left = |(high, low), by|
    if by == 0 then
        (high, low)
    else if by < 128 then
        (Wide.bit_or(Wide.shift_left(high, by), Wide.shift_right(low, 128 - by)), Wide.shift_left(low, by))
    else
        (Wide.shift_left(low, by - 128), 0)

## Fills with zeros.
shift_right : Precise, U8 -> Precise
shift_right = |(high, low), by|
    if by == 0 then
        (high, low)
    else if by < 128 then
        (Wide.shift_right(high, by), Wide.bit_or(Wide.shift_right(low, by), Wide.shift_left(high, 128 - by)))
    else
        (0, Wide.shift_right(high, by - 128))

mul : Precise, Precise -> Precise
mul = |a, b|
    (a_high, a_low) = abs(a)
    (b_high, b_low) = abs(b)
    # Of the product of the low halves, only the top reaches the result.
    least = Word.mul(Prim.high_half(a_low), Prim.high_half(b_low))
    cross = add(add(Wide.mul_long(a_high, b_low), Wide.mul_long(a_low, b_high)), (0, least))
    size = add(shift_left(Wide.mul_long(a_high, b_high), 8), shift_right(cross, 120))
    negate_if(size, Wide.differ(is_negative(a), is_negative(b)))

mul_whole : Precise, U128 -> Precise
mul_whole = |(high, low), factor| add((Wide.mul(high, factor), 0), Wide.mul_long(low, factor))

## By a number below 2^32.
div_whole : Precise, U64 -> Precise
div_whole = |x, divisor|
    (high, low) = abs(x)
    (first, first_rest) = div_word(0, Prim.high_half(high), divisor)
    (second, second_rest) = div_word(first_rest, Prim.low_half(high), divisor)
    (third, third_rest) = div_word(second_rest, Prim.high_half(low), divisor)
    (fourth, _) = div_word(third_rest, Prim.low_half(low), divisor)
    negate_if((Prim.from_halves(first, second), Prim.from_halves(third, fourth)), is_negative(x))

div_word : U64, U64, U64 -> (U64, U64)
div_word = |rest, word, divisor|
    upper = Prim.shift_left(rest, 32) + Prim.shift_right(word, 32)
    lower = Prim.shift_left(upper % divisor, 32) + Word.low_32(word)
    (Prim.shift_left(upper // divisor, 32) + lower // divisor, lower % divisor)

from_f64 : F64 -> Precise
from_f64 = |float| (Wide.from_float(float * Math.power_of_two(120)), 0)

to_f64 : Precise -> F64
to_f64 = |x|
    (high, low) = abs(x)
    size = Wide.to_float(high) * Math.power_of_two(-120) + Wide.to_float(low) * Math.power_of_two(-248)
    if is_negative(x) then 0 - size else size

## So many units of a `Dec`, times two to the `exponent`.
from_units : U128, I64 -> Precise
from_units = |units, exponent|
    (high, low) = shift_left((0, units), Prim.convert(exponent + 120))
    (upper, rest) = Wide.div_long(high, low, Fixed.one)
    (upper, Wide.div_long(rest, 0, Fixed.one).0)

## `x` times two to the `exponent`, which is from -99 to 156. Toward zero, a number within 2^-32
## units of a `Dec` counts as that `Dec`, so that an exact result survives the errors before it.
to_dec : Precise, I64, [Nearest, TowardZero] -> Result Dec [Overflow]
to_dec = |x, exponent, rounding|
    bias =
        when rounding is
            Nearest -> 0x8000_0000
            TowardZero -> 1
    # The factor is 10^18 / 2^60. The units then have 32 bits after the point.
    units = shift_right(mul(abs(x), (Wide.shift_left(Fixed.one, 60), 0)), Prim.convert(156 - exponent))
    (excess, size) = shift_right(add(units, (0, bias)), 32)
    if Wide.is_zero(excess) then Wide.signed(size, is_negative(x)) else Err(Overflow)

## For a result that is known to fit.
nearest_dec : Precise -> Dec
nearest_dec = |x| Result.with_default(to_dec(x, 0, Nearest), 0)
