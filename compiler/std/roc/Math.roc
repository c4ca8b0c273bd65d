## Logarithms and powers of `F64`. They use only the primitives, so every engine gives the same bits.
##
## The argument reduction and minimax coefficients of `log` are those of Sun Microsystems' fdlibm.
module []

import Prim
import DoubleDouble exposing [DoubleDouble]

nan : F64
nan = Prim.float_from_bits(0x7FF8_0000_0000_0000)

infinity : F64
infinity = Prim.float_from_bits(0x7FF0_0000_0000_0000)

abs : F64 -> F64
abs = |x| Prim.float_from_bits(Prim.bit_and(Prim.float_to_bits(x), 0x7FFF_FFFF_FFFF_FFFF))

## Keeps the top 21 bits of the significand, so that products of such numbers are exact.
chop : F64 -> F64
chop = |x| Prim.float_from_bits(Prim.bit_and(Prim.float_to_bits(x), 0xFFFF_FFFF_0000_0000))

## Halves go away from zero.
round : F64 -> F64
round = |x|
    whole = Prim.floor(abs(x))
    size = if abs(x) - whole >= 0.5 then whole + 1 else whole
    if x < 0 then 0 - size else size

## `x` times two to the `exponent`.
scale : F64, I64 -> F64
scale = |x, exponent|
    if exponent > 1023 then
        scale(x * power_of_two(1023), exponent - 1023)
    else if exponent < -1022 then
        scale(x * power_of_two(-969), exponent + 969)
    else
        x * power_of_two(exponent)

power_of_two : I64 -> F64
power_of_two = |exponent| Prim.float_from_bits(Prim.shift_left(Prim.convert(exponent + 1023), 52))

## A positive, finite number as a fraction in [0.5, 1) and a power of two.
decompose : F64 -> (F64, I64)
decompose = |x|
    subnormal = x < power_of_two(-1022)
    bits = Prim.float_to_bits(if subnormal then x * power_of_two(54) else x)
    fraction = Prim.float_from_bits(Prim.bit_and(bits, 0x000F_FFFF_FFFF_FFFF) + 0x3FE0_0000_0000_0000)
    (fraction, Prim.convert(Prim.shift_right(bits, 52)) - (if subnormal then 1076 else 1022))

ln2_high : F64
ln2_high = 6.93147180369123816490e-1

ln2_low : F64
ln2_low = 1.90821492927058770002e-10

log : F64 -> F64
log = |x|
    if x == 0 then
        0 - infinity
    else if !(x > 0) then
        nan
    else if x == infinity then
        x
    else
        (fraction, exponent) = decompose(x)
        small = fraction < 0.70710659027099609375
        f = (if small then fraction * 2 else fraction) - 1
        k = Prim.convert(if small then exponent - 1 else exponent)
        half_square = 0.5 * f * f
        s = f / (2 + f)
        z = s * s
        w = z * z
        even = w * (3.999999999940941908e-1 + w * (2.222219843214978396e-1 + w * 1.531383769920937332e-1))
        tail = 1.818357216161805012e-1 + w * 1.479819860511658591e-1
        odd = z * (6.666666666666735130e-1 + w * (2.857142874366239149e-1 + w * tail))
        s * (half_square + (odd + even)) + k * ln2_low - half_square + f + k * ln2_high

pow : F64, F64 -> F64
pow = |x, y|
    whole = Prim.floor(abs(y))
    fraction = abs(y) - whole
    odd = fraction == 0 and whole - 2 * Prim.floor(whole / 2) == 1
    if y == 0 or x == 1 then
        1
    else if x != x or y != y then
        nan
    else if Prim.float_to_bits(x) >= 0x8000_0000_0000_0000 then
        if fraction > 0 and x < 0 and abs(x) < infinity then nan else pow(abs(x), y) * (if odd then -1 else 1)
    else if x == 0 or x == infinity or whole > 9e18 then
        if (x < 1 and y < 0) or (x > 1 and y > 0) then infinity else 0
    else if y == 0.5 then
        Prim.sqrt(x)
    else if fraction == 0 and whole <= 64 then
        (base, twos) = decompose(x)
        power = DoubleDouble.pow((base, 0), Prim.convert(whole))
        scale(if y < 0 then DoubleDouble.div((1, 0), power).0 else power.0, twos * Prim.convert(y))
    else
        exp(DoubleDouble.mul(long_log(x), (y, 0)))

## Of a positive, finite number. An exponent magnifies the error, so `log` would not do for `pow`.
long_log : F64 -> DoubleDouble
long_log = |x|
    (fraction, exponent) = decompose(x)
    (near_one, twos) = if fraction < 0.7071 then (fraction * 2, exponent - 1) else (fraction, exponent)
    DoubleDouble.add(DoubleDouble.mul(DoubleDouble.ln2, (Prim.convert(twos), 0)), DoubleDouble.log_near_one(near_one))

exp : DoubleDouble -> F64
exp = |x|
    if abs(x.0) > 800 then
        if x.0 > 0 then infinity else 0
    else
        twos = round(x.0 * 1.4426950408889634)
        rest = DoubleDouble.add(x, DoubleDouble.mul(DoubleDouble.ln2, (0 - twos, 0)))
        scale(DoubleDouble.exp_near_zero(rest).0, Prim.convert(twos))
