## Logarithms and powers of `F64`. They use only the primitives, so every engine gives the same bits.
##
## The argument reductions and minimax coefficients are those of Sun Microsystems' fdlibm.
module []

import Prim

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

## For an argument whose result is in range.
exp : F64 -> F64
exp = |x|
    k = round(x * 1.44269504088896338700)
    high = x - k * ln2_high
    low = k * ln2_low
    r = high - low
    z = r * r
    tail = 6.61375632143793436117e-5 + z * (-1.65339022054652515390e-6 + z * 4.13813679705723846039e-8)
    c = r - z * (1.66666666666666019037e-1 + z * (-2.77777777770155933842e-3 + z * tail))
    scale(1 + ((r * c) / (2 - c) - low + high), Prim.convert(k))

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
    else if abs(y) == 0.5 then
        if y < 0 then 1 / Prim.sqrt(x) else Prim.sqrt(x)
    else
        count = Prim.convert(if fraction > 0.5 then whole + 1 else whole)
        start = if fraction == 0 then 1 else exp((if fraction > 0.5 then fraction - 1 else fraction) * log(x))
        (product, exponent) = multiply_by_power((start, 0), decompose(x), count)
        if y < 0 then scale(1 / product, 0 - exponent) else scale(product, exponent)

## By squaring, with the powers of two kept apart so that nothing overflows on the way.
multiply_by_power : (F64, I64), (F64, I64), U64 -> (F64, I64)
multiply_by_power = |(product, exponent), (base, base_exponent), count|
    if count == 0 then
        (product, exponent)
    else if base_exponent > 4096 or base_exponent < -4096 then
        (product, exponent + base_exponent)
    else
        square = base * base
        multiply_by_power(
            if count % 2 == 1 then (product * base, exponent + base_exponent) else (product, exponent),
            if square < 0.5 then (square * 2, base_exponent * 2 - 1) else (square, base_exponent * 2),
            count // 2,
        )
