## `Dec`: a signed 128-bit count of units of 10^-18. Products and quotients are truncated.
module []

import Prim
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

to_f64 : Num a -> F64
to_f64 = |n| Wide.to_float(n) / 1e18

from_f64 : F64 -> Num a
from_f64 = |float|
    units = float * 1e18
    if units >= -1.7014118346046923e38 and units < 1.7014118346046923e38 then
        Wide.from_float(units)
    else
        crash("Decimal conversion from f64 failed!")

## An angle less its whole turns, so that it loses no digits as a float.
within_turn : Num a -> F64
within_turn = |angle|
    units = Wide.cast(angle)
    turn = 6_283_185_307_179_586_477i128
    # `turn` is too long by this fraction of a unit.
    correction = mul(Wide.div(units, turn), 74_713_233_440_994_232)
    rest = Wide.rem(Wide.add(Wide.rem(units, turn), correction), turn)
    to_f64(if Wide.is_negative(rest) then Wide.add(rest, turn) else rest)

## By squaring. A negative exponent gives the reciprocal.
pow_int : Dec, I128 -> Dec
pow_int = |base, exponent|
    if Wide.is_zero(exponent) then
        1
    else if Wide.is_negative(exponent) then
        div(1, pow_int(base, Wide.neg(exponent)))
    else if Prim.low_half(exponent) % 2 == 0 then
        root = pow_int(base, Wide.shift_right(exponent, 1))
        mul(root, root)
    else
        mul(base, pow_int(base, Wide.sub(exponent, 1)))
