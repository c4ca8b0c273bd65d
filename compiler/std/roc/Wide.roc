## Arithmetic on the 128-bit types, from their halves. A `Dec` counts as the `I128` inside it.
module []

import Prim
import Word

## The same bits at another 128-bit type.
cast : Num a -> Num b
cast = |n| Prim.from_halves(Prim.high_half(n), Prim.low_half(n))

from_word : U64 -> U128
from_word = |word| Prim.from_halves(0, word)

is_zero : Num a -> Bool
is_zero = |n| Prim.bit_or(Prim.high_half(n), Prim.low_half(n)) == 0

is_negative : Num a -> Bool
is_negative = |n|
    when Prim.kind(n) is
        U128 -> Bool.false
        _ -> Prim.high_half(n) >= 0x8000_0000_0000_0000

equal : Num a, Num a -> Bool
equal = |a, b| Prim.low_half(a) == Prim.low_half(b) and Prim.high_half(a) == Prim.high_half(b)

less : Num a, Num a -> Bool
less = |a, b|
    a_high = Prim.high_half(a)
    b_high = Prim.high_half(b)
    if a_high == b_high then
        Prim.low_half(a) < Prim.low_half(b)
    else
        when Prim.kind(a) is
            U128 -> a_high < b_high
            _ -> a_high + 0x8000_0000_0000_0000 < b_high + 0x8000_0000_0000_0000

add : Num a, Num a -> Num a
add = |a, b|
    low = Prim.low_half(a) + Prim.low_half(b)
    high = Prim.high_half(a) + Prim.high_half(b)
    Prim.from_halves(if low < Prim.low_half(a) then high + 1 else high, low)

sub : Num a, Num a -> Num a
sub = |a, b|
    low = Prim.low_half(a) - Prim.low_half(b)
    high = Prim.high_half(a) - Prim.high_half(b)
    Prim.from_halves(if low > Prim.low_half(a) then high - 1 else high, low)

neg : Num a -> Num a
neg = |n| sub(Prim.from_halves(0, 0), n)

mul : Num a, Num a -> Num a
mul = |a, b|
    low = Word.mul(Prim.low_half(a), Prim.low_half(b))
    cross = Prim.high_half(a) * Prim.low_half(b) + Prim.low_half(a) * Prim.high_half(b)
    Prim.from_halves(Prim.high_half(low) + cross, Prim.low_half(low))

add_overflows : Num a, Num a -> Bool
add_overflows = |a, b| differ(less(add(a, b), a), is_negative(b))

sub_overflows : Num a, Num a -> Bool
sub_overflows = |a, b| differ(less(a, sub(a, b)), is_negative(b))

differ : Bool, Bool -> Bool
differ = |a, b| if a then !b else b

magnitude : Num a -> U128
magnitude = |n| if is_negative(n) then cast(neg(n)) else cast(n)

with_sign : U128, Bool -> Num a
with_sign = |size, negative| if negative then cast(neg(size)) else cast(size)

## The number of this size and sign, if its type has one.
signed : U128, Bool -> Result (Num a) [Overflow]
signed = |size, negative|
    n = with_sign(size, negative)
    if differ(is_negative(n), negative) and !is_zero(size) then Err(Overflow) else Ok(n)

## The whole product, the high half first.
mul_long : U128, U128 -> (U128, U128)
mul_long = |a, b|
    low = Word.mul(Prim.low_half(a), Prim.low_half(b))
    if Prim.bit_or(Prim.high_half(a), Prim.high_half(b)) == 0 then
        (0, low)
    else
        first = add(Word.mul(Prim.high_half(a), Prim.low_half(b)), from_word(Prim.high_half(low)))
        second = add(Word.mul(Prim.low_half(a), Prim.high_half(b)), from_word(Prim.low_half(first)))
        carried = add(from_word(Prim.high_half(first)), from_word(Prim.high_half(second)))
        high = add(Word.mul(Prim.high_half(a), Prim.high_half(b)), carried)
        (high, Prim.from_halves(Prim.low_half(second), Prim.low_half(low)))

mul_checked : Num a, Num a -> Result (Num a) [Overflow]
mul_checked = |a, b|
    (high, low) = mul_long(magnitude(a), magnitude(b))
    if is_zero(high) then signed(low, differ(is_negative(a), is_negative(b))) else Err(Overflow)

## Divides 256 bits by a number above `high`, and gives the quotient and the remainder.
div_long : U128, U128, U128 -> (U128, U128)
div_long = |high, low, divisor|
    shift = leading_zeros(divisor)
    scaled = shift_left(divisor, shift)
    spilled = if shift == 0 then 0 else shift_right(low, 128 - shift)
    bottom = shift_left(low, shift)
    (first, rest) = div_step(add(shift_left(high, shift), spilled), Prim.high_half(bottom), scaled)
    (second, remainder) = div_step(rest, Prim.low_half(bottom), scaled)
    (Prim.from_halves(first, second), shift_right(remainder, shift))

## One digit of long division. The divisor's top bit is set, so the estimate is at most 2 too high.
div_step : U128, U64, U128 -> (U64, U128)
div_step = |high, digit, divisor|
    estimate =
        if Prim.high_half(high) < Prim.high_half(divisor) then
            Word.div(Prim.high_half(high), Prim.low_half(high), Prim.high_half(divisor))
        else
            0xFFFF_FFFF_FFFF_FFFF
    lower_estimate(estimate, high, digit, divisor)

lower_estimate : U64, U128, U64, U128 -> (U64, U128)
lower_estimate = |estimate, high, digit, divisor|
    bottom = Word.mul(estimate, Prim.low_half(divisor))
    top = add(Word.mul(estimate, Prim.high_half(divisor)), from_word(Prim.high_half(bottom)))
    if less(high, top) or (equal(high, top) and digit < Prim.low_half(bottom)) then
        lower_estimate(estimate - 1, high, digit, divisor)
    else
        product = Prim.from_halves(Prim.low_half(top), Prim.low_half(bottom))
        (estimate, sub(Prim.from_halves(Prim.low_half(high), digit), product))

div_rem : U128, U128 -> (U128, U128)
div_rem = |a, b|
    if Prim.bit_or(Prim.high_half(a), Prim.high_half(b)) == 0 then
        quotient = Prim.low_half(a) // Prim.low_half(b)
        (from_word(quotient), from_word(Prim.low_half(a) % Prim.low_half(b)))
    else
        div_long(0, a, b)

div : Num a, Num a -> Num a
div = |a, b|
    (quotient, _) = div_rem(magnitude(a), magnitude(b))
    with_sign(quotient, differ(is_negative(a), is_negative(b)))

rem : Num a, Num a -> Num a
rem = |a, b|
    (_, remainder) = div_rem(magnitude(a), magnitude(b))
    with_sign(remainder, is_negative(a))

bit_and : Num a, Num a -> Num a
bit_and = |a, b|
    high = Prim.bit_and(Prim.high_half(a), Prim.high_half(b))
    Prim.from_halves(high, Prim.bit_and(Prim.low_half(a), Prim.low_half(b)))

bit_or : Num a, Num a -> Num a
bit_or = |a, b|
    high = Prim.bit_or(Prim.high_half(a), Prim.high_half(b))
    Prim.from_halves(high, Prim.bit_or(Prim.low_half(a), Prim.low_half(b)))

bit_xor : Num a, Num a -> Num a
bit_xor = |a, b|
    high = Prim.bit_xor(Prim.high_half(a), Prim.high_half(b))
    Prim.from_halves(high, Prim.bit_xor(Prim.low_half(a), Prim.low_half(b)))

bit_not : Num a -> Num a
bit_not = |n| bit_xor(n, Prim.from_halves(0xFFFF_FFFF_FFFF_FFFF, 0xFFFF_FFFF_FFFF_FFFF))

## By less than 128, as are the other shifts.
shift_left : Num a, U8 -> Num a
shift_left = |n, by|
    low = Prim.low_half(n)
    if by == 0 then
        n
    else if by < 64 then
        high = Prim.shift_left(Prim.high_half(n), by) + Prim.shift_right(low, 64 - by)
        Prim.from_halves(high, Prim.shift_left(low, by))
    else
        Prim.from_halves(Prim.shift_left(low, by - 64), 0)

## Fills with zeros.
shift_right : Num a, U8 -> Num a
shift_right = |n, by|
    high = Prim.high_half(n)
    if by == 0 then
        n
    else if by < 64 then
        low = Prim.shift_right(Prim.low_half(n), by) + Prim.shift_left(high, 64 - by)
        Prim.from_halves(Prim.shift_right(high, by), low)
    else
        Prim.from_halves(0, Prim.shift_right(high, by - 64))

## Fills with the top bit.
shift_right_signed : Num a, U8 -> Num a
shift_right_signed = |n, by|
    if Prim.high_half(n) < 0x8000_0000_0000_0000 then
        shift_right(n, by)
    else
        bit_not(shift_right(bit_not(n), by))

leading_zeros : Num a -> U8
leading_zeros = |n|
    high = Prim.high_half(n)
    if high == 0 then 64 + Word.leading_zeros(Prim.low_half(n)) else Word.leading_zeros(high)

trailing_zeros : Num a -> U8
trailing_zeros = |n|
    low = Prim.low_half(n)
    if low == 0 then 64 + Word.trailing_zeros(Prim.high_half(n)) else Word.trailing_zeros(low)

## The nearest float.
to_float : Num a -> Num b
to_float = |n|
    size = magnitude(n)
    excess = 64 - Word.leading_zeros(Prim.high_half(size))
    top = shift_right(size, excess)
    # The bits that were dropped count as one, so that the conversion rounds only once.
    sticky = if equal(shift_left(top, excess), size) then 0 else 1
    scale = if excess == 0 then 1 else 2 * Prim.convert(Prim.shift_left(1u64, excess - 1))
    float = Prim.convert(Prim.bit_or(Prim.low_half(top), sticky)) * scale
    if is_negative(n) then 0 - float else float

## Truncates toward zero.
from_float : F64 -> Num a
from_float = |float|
    size = if float < 0 then 0 - float else float
    high = Prim.floor(size / 18446744073709551616.0)
    low = size - high * 18446744073709551616.0
    with_sign(Prim.from_halves(Prim.convert(high), Prim.convert(low)), float < 0)
