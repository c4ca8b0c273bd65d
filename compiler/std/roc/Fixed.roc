## `Dec`: a signed 128-bit count of units of 10^-18. Products and quotients are truncated.
module []

import Prim
import Word
import Wide

one : U128
one = 1_000_000_000_000_000_000

## `a` times `b` over `divisor`, with no overflow on the way.
scale : U128, U128, U128, Bool -> Result (Num a) [Overflow]
scale = |a, b, divisor, negative|
    (high, low) = Wide.mul_long(a, b)
    if Wide.less(high, divisor) then
        (quotient, _) = Wide.div_long(high, low, divisor)
        Wide.signed(quotient, negative)
    else
        Err(Overflow)

mul_checked : Num a, Num a -> Result (Num a) [Overflow]
mul_checked = |a, b|
    negative = Wide.differ(Wide.is_negative(a), Wide.is_negative(b))
    scale(Wide.magnitude(a), Wide.magnitude(b), one, negative)

mul : Num a, Num a -> Num a
mul = |a, b|
    when mul_checked(a, b) is
        Ok(product) -> product
        Err(_) -> crash("Decimal multiplication overflowed")

div : Num a, Num a -> Num a
div = |a, b|
    if Wide.is_zero(b) then
        crash("Decimal division by 0!")
    else
        negative = Wide.differ(Wide.is_negative(a), Wide.is_negative(b))
        when scale(Wide.magnitude(a), one, Wide.magnitude(b), negative) is
            Ok(quotient) -> quotient
            Err(_) -> crash("Decimal division overflow!")

## The whole part and the fraction of the absolute value.
split : Num a -> (U128, U64)
split = |n|
    (whole, fraction) = Wide.div_rem(Wide.magnitude(n), one)
    (whole, Prim.low_half(fraction))

## Rounds away from zero when the fraction is at least the threshold for the number's sign.
to_integer : Num a, U64, U64 -> I128
to_integer = |n, positive_threshold, negative_threshold|
    (whole, fraction) = split(n)
    negative = Wide.is_negative(n)
    threshold = if negative then negative_threshold else positive_threshold
    Wide.with_sign(if fraction >= threshold then Wide.add(whole, 1) else whole, negative)

round : Num a -> I128
round = |n| to_integer(n, 500_000_000_000_000_000, 500_000_000_000_000_000)

floor : Num a -> I128
floor = |n| to_integer(n, 1_000_000_000_000_000_000, 1)

ceiling : Num a -> I128
ceiling = |n| to_integer(n, 1, 1_000_000_000_000_000_000)

from_integer : I128 -> Num a
from_integer = |n|
    when Wide.mul_checked(n, 1_000_000_000_000_000_000) is
        Ok(units) -> Wide.cast(units)
        Err(_) -> crash("Decimal conversion from Integer failed!")

## The nearest float.
to_float : Num a -> Num b
to_float = |n|
    size = Wide.magnitude(n)
    shift = Wide.leading_zeros(size) % 128
    (quotient, rest) = Wide.div_rem(Wide.shift_left(size, shift), one)
    # The quotient has over 64 bits. A remainder counts as one, so that the conversion rounds only once.
    rounded = Wide.to_float(Wide.bit_or(quotient, if Wide.is_zero(rest) then 0 else 1))
    float = rounded / Wide.to_float(Wide.shift_left(1u128, shift))
    if Wide.is_negative(n) then 0 - float else float

## The nearest `Dec`, and of two the even one.
from_f64 : F64 -> Num a
from_f64 = |float|
    bits = Prim.float_to_bits(float)
    exponent = Prim.convert(Prim.shift_right(bits, 52) % 0x800) - 1075i64
    units = Word.mul(bits % 0x10_0000_0000_0000 + 0x10_0000_0000_0000, Prim.low_half(one))
    size =
        if exponent < -120 then
            0
        else if exponent < 0 then
            shift_right_rounded(units, Prim.convert(0 - exponent))
        else if exponent <= 15 then
            Wide.shift_left(units, Prim.convert(exponent))
        else
            0xFFFF_FFFF_FFFF_FFFF_FFFF_FFFF_FFFF_FFFF
    when Wide.signed(size, float < 0) is
        Ok(n) -> n
        Err(_) -> crash("Decimal conversion from f64 failed!")

shift_right_rounded : U128, U8 -> U128
shift_right_rounded = |n, by|
    odd = Wide.bit_and(Wide.shift_right(n, by), 1)
    below_half = Wide.sub(Wide.shift_left(1, by - 1), 1)
    Wide.shift_right(Wide.add(Wide.add(n, below_half), odd), by)
