## Conversions between number types, and the limits of each.
##
## `Prim.kind` reads the type of a variable, so a function that depends on the type of its result
## takes a parameter `like` of that type, whose value does not matter.
module []

import Prim
import Wide
import Fixed

width : Num a -> U8
width = |like|
    when Prim.kind(like) is
        U8 | I8 -> 8
        U16 | I16 -> 16
        U32 | I32 | F32 -> 32
        U64 | I64 | F64 -> 64
        _ -> 128

highest : Num a -> Num a
highest = |like|
    when Prim.kind(like) is
        U8 | U16 | U32 | U64 -> 0 - 1
        U128 -> Prim.from_halves(0xFFFF_FFFF_FFFF_FFFF, 0xFFFF_FFFF_FFFF_FFFF)
        I128 | Dec -> Prim.from_halves(0x7FFF_FFFF_FFFF_FFFF, 0xFFFF_FFFF_FFFF_FFFF)
        F32 -> Prim.float_from_bits(0x7F7F_FFFF)
        F64 -> Prim.float_from_bits(0x7FEF_FFFF_FFFF_FFFF)
        _ -> lowest(like) - 1

lowest : Num a -> Num a
lowest = |like|
    when Prim.kind(like) is
        I8 -> Prim.convert(-128i8)
        I16 -> Prim.convert(-32768i16)
        I32 -> Prim.convert(-2147483648i32)
        I64 -> Prim.convert(-9223372036854775808i64)
        I128 | Dec -> Prim.from_halves(0x8000_0000_0000_0000, 0)
        F32 -> Prim.float_from_bits(0xFF7F_FFFF)
        F64 -> Prim.float_from_bits(0xFFEF_FFFF_FFFF_FFFF)
        _ -> 0

## The bits of an integer of up to 64 bits, at the top of a word.
to_top : Num a -> U64
to_top = |n| Prim.shift_left(Prim.convert(n), 64 - width(n))

## From any integer to one of up to 64 bits.
narrow : Num a -> Num b
narrow = |n|
    when Prim.kind(n) is
        U128 | I128 -> Prim.convert(Prim.low_half(n))
        _ -> Prim.convert(n)

## From any integer to one of 128 bits.
widen : Num a -> Num b
widen = |n|
    when Prim.kind(n) is
        U128 | I128 -> Wide.cast(n)
        _ -> Prim.from_halves(if n < 0 then 0xFFFF_FFFF_FFFF_FFFF else 0, Prim.convert(n))

to_integer : Num a, Num b -> Num b
to_integer = |n, like|
    when Prim.kind(like) is
        U128 | I128 -> widen(n)
        _ -> narrow(n)

## Fills with zeros, as alpha4 does even for a negative number.
to_unsigned : Num a, Num b -> Num b
to_unsigned = |n, like|
    when Prim.kind(n) is
        I8 -> to_integer(Prim.bit_and(Prim.convert(n), 0xFFu64), like)
        I16 -> to_integer(Prim.bit_and(Prim.convert(n), 0xFFFFu64), like)
        I32 -> to_integer(Prim.bit_and(Prim.convert(n), 0xFFFF_FFFFu64), like)
        I64 -> to_integer(Prim.convert(n) + 0u64, like)
        _ -> to_integer(n, like)

cast : Num a, Num b -> Num b
cast = |n, like|
    when Prim.kind(like) is
        U16 | U32 | U64 | U128 -> to_unsigned(n, like)
        _ -> to_integer(n, like)

## From any number to `F32` or `F64`.
to_float : Num a -> Num b
to_float = |n|
    when Prim.kind(n) is
        U128 | I128 -> Wide.to_float(n)
        Dec -> Fixed.to_float(n)
        _ -> Prim.convert(n)

to_fraction : Num a, Num b -> Num b
to_fraction = |n, like|
    when Prim.kind(like) is
        Dec ->
            when Prim.kind(n) is
                Dec -> Wide.cast(n)
                F32 | F64 -> Fixed.from_f64(Prim.convert(n))
                U128 -> Fixed.from_integer(if Prim.high_half(n) > 9 then highest(0) else widen(n))
                _ -> Fixed.from_integer(widen(n))

        _ -> to_float(n)

## From a float with no fraction. One that is out of range but fits an `I64` wraps, as on x86-64.
from_whole_float : F64, Num a -> Num a
from_whole_float = |float, like|
    when Prim.kind(like) is
        U128 | I128 -> Wide.from_float(float)
        _ -> if float < 0 then Prim.convert(Prim.convert(float) + 0i64) else Prim.convert(Prim.convert(float) + 0u64)
