## What 128-bit arithmetic needs of a 64-bit word.
module []

import Prim

low_32 : U64 -> U64
low_32 = |word| Prim.bit_and(word, 0xFFFF_FFFF)

leading_zeros : U64 -> U8
leading_zeros = |word| if word == 0 then 64 else leading_zeros_by(word, 32, 0)

leading_zeros_by : U64, U8, U8 -> U8
leading_zeros_by = |word, stride, count|
    if stride == 0 then
        count
    else if Prim.shift_right(word, 64 - stride) == 0 then
        leading_zeros_by(Prim.shift_left(word, stride), stride // 2, count + stride)
    else
        leading_zeros_by(word, stride // 2, count)

trailing_zeros : U64 -> U8
trailing_zeros = |word| ones(Prim.bit_and(word, 0 - word) - 1)

## Adds neighbouring bits, then pairs, then nibbles, and sums the bytes with one product.
ones : U64 -> U8
ones = |word|
    pairs = word - Prim.bit_and(Prim.shift_right(word, 1), 0x5555_5555_5555_5555)
    odd_pairs = Prim.bit_and(Prim.shift_right(pairs, 2), 0x3333_3333_3333_3333)
    nibbles = Prim.bit_and(pairs, 0x3333_3333_3333_3333) + odd_pairs
    bytes = Prim.bit_and(nibbles + Prim.shift_right(nibbles, 4), 0x0F0F_0F0F_0F0F_0F0F)
    Prim.convert(Prim.shift_right(bytes * 0x0101_0101_0101_0101, 56))

## The whole product.
mul : U64, U64 -> U128
mul = |a, b|
    a_high = Prim.shift_right(a, 32)
    b_high = Prim.shift_right(b, 32)
    a_low = Prim.bit_and(a, 0xFFFF_FFFF)
    b_low = Prim.bit_and(b, 0xFFFF_FFFF)
    first = a_high * b_low + Prim.shift_right(a_low * b_low, 32)
    second = a_low * b_high + Prim.bit_and(first, 0xFFFF_FFFF)
    high = a_high * b_high + Prim.shift_right(first, 32) + Prim.shift_right(second, 32)
    Prim.from_halves(high, a * b)

## Divides two words by one whose top bit is set and which is above `high`. This is algorithm D
## of Knuth's "Seminumerical Algorithms", with digits of 32 bits.
div : U64, U64, U64 -> U64
div = |high, low, divisor|
    middle = Prim.shift_right(low, 32)
    first = quotient_digit(high, middle, divisor)
    rest = Prim.shift_left(high, 32) + middle - first * divisor
    Prim.shift_left(first, 32) + quotient_digit(rest, low_32(low), divisor)

quotient_digit : U64, U64, U64 -> U64
quotient_digit = |high, digit, divisor|
    estimate = high // Prim.shift_right(divisor, 32)
    lower_digit(if estimate > 0xFFFF_FFFF then 0xFFFF_FFFF else estimate, high, digit, divisor)

lower_digit : U64, U64, U64, U64 -> U64
lower_digit = |estimate, high, digit, divisor|
    rest = high - estimate * Prim.shift_right(divisor, 32)
    if rest <= 0xFFFF_FFFF and estimate * low_32(divisor) > Prim.shift_left(rest, 32) + digit then
        lower_digit(estimate - 1, high, digit, divisor)
    else
        estimate
