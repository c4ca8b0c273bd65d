## Roots, logarithms and powers of `Dec`. A float gives a first estimate, which is then refined.
module []

import Prim
import Wide
import Fixed
import Math
import Precise exposing [Precise]

sqrt : Dec -> Dec
sqrt = |x|
    if Wide.is_negative(x) then
        crash("Square root of a negative Dec!")
    else if Wide.is_zero(x) then
        x
    else
        (high, low) = Wide.mul_long(Wide.cast(x), Fixed.one)
        # The root has at most 94 bits, so one step of Newton's method gives its whole part.
        estimate = Wide.from_float(Prim.sqrt(Wide.to_float(x) * 1e18))
        root = Wide.shift_right(Wide.add(estimate, Wide.div_long(high, low, estimate).0), 1)
        # The square of the point halfway to the next root, less the number. It is small, so wrapping is harmless.
        gap : I128
        gap = Wide.cast(Wide.sub(Wide.mul(root, Wide.add(root, 1)), low))
        Wide.cast(if Wide.is_negative(gap) then Wide.add(root, 1) else root)

ln2 : Precise
ln2 = (0x00B17217_F7D1CF79_ABC9E3B3_9803F2F6, 0xAF40F343_267298B6_2D8A0D17_5B8BAAFA)

## As a number near 1 and a power of two. Each of the `terms` gives about 10 bits.
exp : Precise, U64 -> (Precise, I64)
exp = |x, terms|
    twos = Math.round(Precise.to_f64(x) * 1.4426950408889634)
    taken = Precise.mul_whole(ln2, Wide.from_float(Math.abs(twos)))
    small = Precise.div_whole(Precise.sub(x, Precise.negate_if(taken, twos < 0)), 64)
    (square_repeatedly(exp_series(small, terms, Precise.one), 6), Prim.convert(twos))

exp_series : Precise, U64, Precise -> Precise
exp_series = |x, n, sum|
    if n == 0 then sum else exp_series(x, n - 1, Precise.add(Precise.one, Precise.div_whole(Precise.mul(x, sum), n)))

square_repeatedly : Precise, U8 -> Precise
square_repeatedly = |x, count| if count == 0 then x else square_repeatedly(Precise.mul(x, x), count - 1)

## Of a positive number of units. What the estimate lacks is the logarithm of a number close to 1.
precise_log : U128, U64 -> Precise
precise_log = |units, terms|
    estimate = Precise.from_f64(Math.log(Wide.to_float(units) / 1e18))
    (inverse, twos) = exp(Precise.negate_if(estimate, Bool.true), terms)
    excess = Precise.sub(Precise.mul(Precise.from_units(units, twos), inverse), Precise.one)
    Precise.add(estimate, log_series(excess, terms // 4, (0, 0)))

## The logarithm of `1 + x`.
log_series : Precise, U64, Precise -> Precise
log_series = |x, n, sum|
    if n == 0 then sum else log_series(x, n - 1, Precise.mul(x, Precise.sub(Precise.div_whole(Precise.one, n), sum)))

log : Dec -> Dec
log = |x|
    if Wide.less(0, x) then
        Precise.nearest_dec(precise_log(Wide.cast(x), 10))
    else
        crash("Logarithm of a Dec that is not positive!")

pow : Dec, Dec -> Dec
pow = |base, exponent|
    (whole, fraction) = Fixed.split(exponent)
    inverted = Wide.is_negative(exponent)
    negative = Wide.is_negative(base) and Prim.low_half(whole) % 2 == 1
    if Wide.is_zero(exponent) then
        1
    else if Wide.is_zero(base) then
        if inverted then crash("Decimal division by 0!") else base
    else if Wide.is_negative(base) and fraction != 0 then
        crash("Fractional power of a negative Dec!")
    else
        size = Wide.magnitude(base)
        result =
            when if fraction == 0 then exact_power(size, whole) else Err(Inexact) is
                Ok(power) if inverted -> Fixed.scale(Fixed.one, Fixed.one, power, negative)
                Ok(power) -> Wide.signed(power, negative)
                Err(_) if Wide.equal(exponent, 2) -> Fixed.mul_checked(base, base)
                Err(_) -> power_by_logarithm(size, exponent, negative)
        when result is
            Ok(power) -> power
            Err(_) -> crash("Decimal multiplication overflowed")

## By squaring, for an exponent of at least 1, as long as no digit is lost.
exact_power : U128, U128 -> Result U128 [Inexact]
exact_power = |base, exponent|
    if Wide.equal(exponent, 1) then
        Ok(base)
    else
        even = Result.try(exact_product(base, base), |square| exact_power(square, Wide.shift_right(exponent, 1)))
        if Prim.low_half(exponent) % 2 == 0 then even else Result.try(even, |power| exact_product(power, base))

exact_product : U128, U128 -> Result U128 [Inexact]
exact_product = |a, b|
    (high, low) = Wide.mul_long(a, b)
    if Wide.less(high, Fixed.one) then
        (product, rest) = Wide.div_long(high, low, Fixed.one)
        if Wide.is_zero(rest) then Ok(product) else Err(Inexact)
    else
        Err(Inexact)

power_by_logarithm : U128, Dec, Bool -> Result Dec [Overflow]
power_by_logarithm = |size, exponent, negative|
    logarithm = precise_log(size, 23)
    rough = Precise.to_f64(logarithm) * Wide.to_float(exponent) / 1e18
    # The greatest `Dec` is e^46.6, and half a unit is e^-42.1.
    if rough > 47 then
        Err(Overflow)
    else if rough < -43 then
        Ok(0)
    else
        (whole, fraction) = Fixed.split(exponent)
        by_fraction = Precise.mul(logarithm, Precise.from_units(Wide.from_word(fraction), 0))
        product = Precise.add(Precise.mul_whole(logarithm, whole), by_fraction)
        (power, twos) = exp(Precise.negate_if(product, Wide.is_negative(exponent)), 23)
        Precise.to_dec(Precise.negate_if(power, negative), twos, if fraction == 0 then TowardZero else Nearest)
