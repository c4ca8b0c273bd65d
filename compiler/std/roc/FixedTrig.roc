## Trigonometry on `Dec`.
##
## Roc's own tests fix the last digits of a sine as `F64` gives them, so `sin`, `cos` and `tan` round
## as alpha4 does. A steep tangent and the inverse functions would lose too many, and are `Precise`.
module []

import Prim
import Wide
import Fixed
import Math
import Trig
import Precise exposing [Precise]

sin : Dec -> Dec
sin = |x| from_float(Trig.sin(within_turn(x)), Wide.is_negative(x))

cos : Dec -> Dec
cos = |x| from_float(Trig.cos(within_turn(x)), Bool.false)

tan : Dec -> Dec
tan = |x|
    rough = Trig.tan(within_turn(x))
    if Math.abs(rough) <= 2 then from_float(rough, Wide.is_negative(x)) else precise_tan(x)

## The size of an angle less its whole turns, so that it loses no digits as a float.
within_turn : Dec -> F64
within_turn = |angle|
    turn = 6_283_185_307_179_586_477u128
    (turns, rest) = Wide.div_rem(Wide.magnitude(angle), turn)
    # `turn` is too long by this fraction of a unit.
    correction = Fixed.mul(turns, 74_713_233_440_994_232)
    Wide.to_float(Wide.div_rem(Wide.add(rest, correction), turn).1) / 1e18

from_float : F64, Bool -> Dec
from_float = |float, negate| Wide.from_float(float * (if negate then -1e18 else 1e18))

half_pi : Precise
half_pi = (0x01921FB5_4442D184_69898CC5_1701B839, 0xA252049C_1114CF98_E804177D_4C762736)

## Counted in right angles, whole turns wrap away. The factor is 2^376 / (10^18 π/2), in three parts.
right_angles : Dec -> Precise
right_angles = |radians|
    units = Wide.magnitude(radians)
    upper = Precise.mul_whole((0x00000000_00000000_0BBE5A14_80EEC5AB, 0xFDCDF0C2_4F3961C8_D69EA841_066B15A8), units)
    (lower, _) = Wide.mul_long(0x4C4391F3_451B7474_DF8C1D4D_79BAF949, units)
    Precise.negate_if(Precise.add(upper, (0, lower)), Wide.is_negative(radians))

## Of so many right angles. The `degree` is even: 24 gives about 95 bits, and 50 about 240.
sine : Precise, U64 -> Precise
sine = |angle, degree|
    quadrant = Prim.shift_right(Prim.high_half(angle.0) + 0x80_0000_0000_0000, 56)
    x = Precise.mul(Precise.sub(angle, (Prim.from_halves(Prim.shift_left(quadrant, 56), 0), 0)), half_pi)
    odd = quadrant % 2 == 1
    sum = series(Precise.mul(x, x), if odd then degree else degree + 1, Precise.one)
    Precise.negate_if(if odd then sum else Precise.mul(x, sum), quadrant % 4 >= 2)

cosine : Precise, U64 -> Precise
cosine = |angle, degree| sine(Precise.add(angle, Precise.one), degree)

## From an even `n`, the cosine. From an odd one, the sine over the angle.
series : Precise, U64, Precise -> Precise
series = |square, n, sum|
    if n < 2 then
        sum
    else
        series(square, n - 2, Precise.sub(Precise.one, Precise.div_whole(Precise.mul(square, sum), n * (n - 1))))

precise_tan : Dec -> Dec
precise_tan = |x|
    angle = right_angles(x)
    divisor = cosine(angle, 50)
    (_, exponent) = Math.decompose(Math.abs(Precise.to_f64(divisor)))
    twos = if exponent < -99 then 100 else 1 - exponent
    scaled = Precise.shift_left(divisor, Prim.convert(twos))
    inverse = refine_inverse(scaled, refine_inverse(scaled, Precise.from_f64(1 / Precise.to_f64(scaled))))
    when Precise.to_dec(Precise.mul(sine(angle, 50), inverse), twos, Nearest) is
        Ok(tangent) if twos < 100 -> tangent
        _ -> crash("Decimal division overflow!")

## One step of Newton's method, which doubles the bits that are right.
refine_inverse : Precise, Precise -> Precise
refine_inverse = |x, inverse| Precise.add(inverse, Precise.mul(inverse, Precise.sub(Precise.one, Precise.mul(x, inverse))))

asin : Dec -> Dec
asin = |x| Precise.nearest_dec(arcsine(x))

acos : Dec -> Dec
acos = |x| Precise.nearest_dec(Precise.sub(half_pi, arcsine(x)))

## One step of Newton's method from the angle that floats give.
arcsine : Dec -> Precise
arcsine = |x|
    units = Wide.magnitude(x)
    size =
        if Wide.less(Fixed.one, units) then
            crash("Inverse sine or cosine of a Dec outside -1 to 1!")
        else if Wide.equal(units, Fixed.one) then
            half_pi
        else
            adjacent = Prim.sqrt(Wide.to_float(Wide.mul(Wide.sub(Fixed.one, units), Wide.add(Fixed.one, units))))
            angle = estimate(Wide.to_float(units) / adjacent)
            miss = Precise.sub(Precise.from_units(units, 0), sine(angle, 30))
            corrected(angle, Precise.to_f64(miss) * 1e18 / adjacent)
    Precise.negate_if(size, Wide.is_negative(x))

## Turns the point `(1, x)` back by the angle that floats give. The angle that is left equals its tangent.
atan : Dec -> Dec
atan = |x|
    opposite = Precise.shift_left((0, Wide.magnitude(x)), 126)
    adjacent = Precise.shift_left((0, Fixed.one), 126)
    angle = estimate(Precise.to_f64(opposite) / Precise.to_f64(adjacent))
    s = sine(angle, 24)
    c = cosine(angle, 24)
    rise = Precise.sub(Precise.mul(opposite, c), Precise.mul(adjacent, s))
    run = Precise.add(Precise.mul(adjacent, c), Precise.mul(opposite, s))
    size = corrected(angle, Precise.to_f64(rise) / Precise.to_f64(run))
    Precise.nearest_dec(Precise.negate_if(size, Wide.is_negative(x)))

## The angle with this tangent, to the precision of a float.
estimate : F64 -> Precise
estimate = |tangent| Precise.from_f64(Trig.atan(tangent) / Trig.half_pi)

## In radians.
corrected : Precise, F64 -> Precise
corrected = |angle, correction| Precise.add(Precise.mul(angle, half_pi), Precise.from_f64(correction))
