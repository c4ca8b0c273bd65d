## Trigonometry on `F64`. The minimax coefficients are those of Sun Microsystems' fdlibm.
module []

import Prim
import Word
import Wide
import Math exposing [abs, chop, infinity, scale]

half_pi : F64
half_pi = 1.57079632679489655800

## What `half_pi` lacks.
half_pi_low : F64
half_pi_low = 6.12323399573676603587e-17

## Takes the nearest multiple of π/2 from a number that is not negative. Gives the quadrant, and
## the rest as a sum of two floats.
reduce : F64 -> (U64, F64, F64)
reduce = |x| if x > 1e12 and x < infinity then reduce_large(x) else reduce_small(x)

reduce_small : F64 -> (U64, F64, F64)
reduce_small = |x|
    n = Prim.floor(x * 6.36619772367581382433e-1 + 0.5)
    # Each part of π/2 has 33 bits and each part of `n` has 20, so that their products are exact.
    n_high = Prim.floor(n / 1099511627776) * 1099511627776
    n_middle = Prim.floor((n - n_high) / 1048576) * 1048576
    parts = (n_high, n_middle, n - n_high - n_middle)
    first = take_product((x, 0), parts, 1.57079632673412561417)
    second = take_product(first, parts, 6.07710050630396597660e-11)
    third = take_product(second, parts, 2.02226624871116645580e-21)
    (high, low) = take(third, n * 8.47842766036889956997e-32)
    sum = high + low
    (Prim.convert(n - 4 * Prim.floor(n / 4)), sum, high - sum + low)

## The bits of 2/π, after a word of zeros.
two_over_pi : List U64
two_over_pi = [
    0, 0xA2F9836E4E441529, 0xFC2757D1F534DDC0, 0xDB6295993C439041, 0xFE5163ABDEBBC561,
    0xB7246E3A424DD2E0, 0x06492EEA09D1921C, 0xFE1DEB1CB129A73E, 0xE88235F52EBB4484, 0xE99C7026B45F7E41,
    0x3991D639835339F4, 0x9C845F8BBDF9283B, 0x1FF897FFDE05980F, 0xEF2F118B5A0A6D1F, 0x6D367ECF27CB09B7,
    0x4F463F669E5FEA2D, 0x7527BAC7EBE5F17B, 0x3D0739F78A5292EA, 0x6BFB5FB11F8D5D08, 0x56033046FC7B6BAB,
    0xF0CFBC209AF4361D,
]

## The 64 of those bits that start at an offset.
window : U64 -> U64
window = |offset|
    pair : U128
    pair = Prim.from_halves(Prim.list_get(two_over_pi, offset // 64), Prim.list_get(two_over_pi, offset // 64 + 1))
    Prim.high_half(Wide.shift_left(pair, Prim.convert(offset % 64)))

## Multiplies by just those bits of 2/π that neither make whole turns nor vanish, after Payne and
## Hanek's "Radian Reduction for Trigonometric Functions".
reduce_large : F64 -> (U64, F64, F64)
reduce_large = |x|
    bits = Prim.float_to_bits(x)
    significand = bits % 0x10_0000_0000_0000 + 0x10_0000_0000_0000
    offset = Prim.shift_right(bits, 52) - 1013
    ends = Prim.from_halves(significand * window(offset), Prim.high_half(Word.mul(significand, window(offset + 128))))
    # Right angles, with two bits before the point.
    angle = Wide.add(ends, Word.mul(significand, window(offset + 64)))
    fraction : I128
    fraction = Wide.cast(Wide.shift_left(angle, 2))
    head = chop(Wide.to_float(fraction))
    tail = Wide.to_float(Wide.sub(fraction, Wide.from_float(head)))
    high = scale(head * chop(half_pi), -128)
    low = scale(head * (half_pi - chop(half_pi) + half_pi_low) + tail * half_pi, -128)
    sum = high + low
    (Prim.shift_right(Prim.high_half(angle) + 0x2000_0000_0000_0000, 62), sum, high - sum + low)

take_product : (F64, F64), (F64, F64, F64), F64 -> (F64, F64)
take_product = |sum, (a, b, c), factor| take(take(take(sum, a * factor), b * factor), c * factor)

## Subtracts from a sum of two floats, keeping the rounding error in the second.
take : (F64, F64), F64 -> (F64, F64)
take = |(high, low), amount|
    difference = high - amount
    taken = high - difference
    (difference, low + ((high - (difference + taken)) + (taken - amount)))

sin_kernel : F64, F64 -> F64
sin_kernel = |x, y|
    z = x * x
    v = z * x
    tail = z * (z * z) * (-2.50507602534068634195e-8 + z * 1.58969099521155010221e-10)
    r = 8.33333333332248946124e-3 + z * (-1.98412698298579493134e-4 + z * 2.75573137070700676789e-6) + tail
    if y == 0 then
        x + v * (-1.66666666666666324348e-1 + z * r)
    else
        x - ((z * (0.5 * y - v * r) - y) - v * -1.66666666666666324348e-1)

cos_kernel : F64, F64 -> F64
cos_kernel = |x, y|
    z = x * x
    w = z * z
    tail = w * w * (-2.75573143513906633035e-7 + z * (2.08757232129817482790e-9 + z * -1.13596475577881948265e-11))
    r = z * (4.16666666666666019037e-2 + z * (-1.38888888888741095749e-3 + z * 2.48015872894767294178e-5)) + tail
    rough = 1 - 0.5 * z
    rough + (((1 - rough) - 0.5 * z) + (z * r - x * y))

## The sine of `x` plus so many right angles.
sin_turned : F64, U64 -> F64
sin_turned = |x, turns|
    (quadrant, high, low) = reduce(x)
    size = if (quadrant + turns) % 2 == 0 then sin_kernel(high, low) else cos_kernel(high, low)
    if (quadrant + turns) % 4 < 2 then size else size * -1

sin : F64 -> F64
sin = |x| if x == 0 then x else sin_turned(abs(x), if x < 0 then 2 else 0)

cos : F64 -> F64
cos = |x| sin_turned(abs(x), 1)

tan : F64 -> F64
tan = |x|
    (quadrant, high, low) = reduce(abs(x))
    if x == 0 then x else tan_kernel(high, low, quadrant % 2 == 1) * (if x < 0 then -1 else 1)

tan_kernel : F64, F64, Bool -> F64
tan_kernel = |high, low, odd|
    sign = if high < 0 then -1f64 else 1f64
    big = abs(high) >= 0.6743354797363281
    x = if big then (half_pi / 2 - high * sign) + (half_pi_low / 2 - low * sign) else high
    y = if big then 0 else low
    z = x * x
    w = z * z
    odd_tail = 5.88041240820264096874e-4 + w * (7.81794442939557092300e-5 + w * -1.85586374855275456654e-5)
    odd_terms = 1.33333333333201242699e-1 + w * (2.18694882948595424599e-2 + w * (3.59207910759131235356e-3 + w * odd_tail))
    even_tail = 2.46463134818469906812e-4 + w * (7.14072491382608190305e-5 + w * 2.59073051863633712884e-5)
    even_terms = 5.39682539762260521377e-2 + w * (8.86323982359930005737e-3 + w * (1.45620945432529025516e-3 + w * even_tail))
    r = y + z * (z * x * (odd_terms + z * even_terms) + y) + z * x * 3.33333333333334091986e-1
    sum = x + r
    if big then
        one = if odd then -1f64 else 1f64
        sign * (one - 2 * (x + (r - (sum * sum) / (sum + one))))
    else if odd then
        inverse = -1 / sum
        chop(inverse) + inverse * (1 + chop(inverse) * chop(sum) + chop(inverse) * (r - (chop(sum) - x)))
    else
        sum

## `(asin(x) - x) / x`, given the square of `x`.
asin_excess : F64 -> F64
asin_excess = |z|
    tail = -4.00555345006794114027e-2 + z * (7.91534994289814532176e-4 + z * 3.47933107596021167570e-5)
    p = z * (1.66666666666666657415e-1 + z * (-3.25565818622400915405e-1 + z * (2.01212532134862925881e-1 + z * tail)))
    q_tail = -6.88283971605453293030e-1 + z * 7.70381505559019352791e-2
    p / (1 + z * (-2.40339491173441421878 + z * (2.02094576023350569471 + z * q_tail)))

asin : F64 -> F64
asin = |x|
    z = (1 - abs(x)) * 0.5
    s = Prim.sqrt(z)
    sign = if x < 0 then -1f64 else 1f64
    if abs(x) < 0.5 then
        x + x * asin_excess(x * x)
    else if abs(x) >= 0.9749999046325684 then
        sign * (half_pi - (2 * (s + s * asin_excess(z)) - half_pi_low))
    else
        f = chop(s)
        c = (z - f * f) / (s + f)
        sign * (0.5 * half_pi - (2 * s * asin_excess(z) - (half_pi_low - 2 * c) - (0.5 * half_pi - 2 * f)))

acos : F64 -> F64
acos = |x|
    z = (1 - abs(x)) * 0.5
    s = Prim.sqrt(z)
    if x == 1 then
        0
    else if abs(x) < 0.5 then
        half_pi - (x - (half_pi_low - x * asin_excess(x * x)))
    else if x < 0 then
        2 * (half_pi - (s + (asin_excess(z) * s - half_pi_low)))
    else
        f = chop(s)
        2 * (f + (asin_excess(z) * s + (z - f * f) / (s + f)))

atan : F64 -> F64
atan = |x|
    size = abs(x)
    sign = if x < 0 then -1f64 else 1f64
    if x == 0 then
        x
    else if size < 0.4375 then
        x - atan_deficit(x)
    else if size < 0.6875 then
        sign * atan_near((2 * size - 1) / (2 + size), 4.63647609000806093515e-1, 2.26987774529616870924e-17)
    else if size < 1.1875 then
        sign * atan_near((size - 1) / (size + 1), half_pi / 2, half_pi_low / 2)
    else if size < 2.4375 then
        sign * atan_near((size - 1.5) / (1 + 1.5 * size), 9.82793723247329054082e-1, 1.39033110312309984516e-17)
    else
        sign * atan_near(-1 / size, half_pi, half_pi_low)

## Adds the arctangent of a small number to a known angle.
atan_near : F64, F64, F64 -> F64
atan_near = |x, high, low| high - (atan_deficit(x) - low - x)

## `x - atan(x)`
atan_deficit : F64 -> F64
atan_deficit = |x|
    z = x * x
    w = z * z
    even_tail = 6.66107313738753120669e-2 + w * (4.97687799461593236017e-2 + w * 1.62858201153657823623e-2)
    even = z * (3.33333333333329318027e-1 + w * (1.42857142725034663711e-1 + w * (9.09088713343650656196e-2 + w * even_tail)))
    odd_tail = -7.69187620504482999495e-2 + w * (-5.83357013379057348645e-2 + w * -3.65315727442169155270e-2)
    odd = w * (-1.99999999998764832476e-1 + w * (-1.11111104054623557880e-1 + w * odd_tail))
    x * (even + odd)
