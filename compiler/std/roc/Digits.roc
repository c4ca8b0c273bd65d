## Integers and `Dec` as text, in both directions.
module []

import Prim
import Wide
import Fixed
import Convert

write : List U8, U64 -> List U8
write = |bytes, n|
    Prim.list_append(if n < 10 then bytes else write(bytes, n // 10), Prim.convert(n % 10 + '0'))

## Exactly `count` digits.
write_padded : List U8, U64, U8 -> List U8
write_padded = |bytes, n, count|
    if count == 0 then
        bytes
    else
        Prim.list_append(write_padded(bytes, n // 10, count - 1), Prim.convert(n % 10 + '0'))

write_wide : List U8, U128 -> List U8
write_wide = |bytes, n|
    if Prim.high_half(n) == 0 then
        write(bytes, Prim.low_half(n))
    else
        (upper, lower) = Wide.div_rem(n, Fixed.one)
        write_padded(write_wide(bytes, upper), Prim.low_half(lower), 18)

## Leaves out the zeros at the end, but writes at least one digit.
write_fraction : List U8, U64, U8 -> List U8
write_fraction = |bytes, n, count|
    if count > 1 and n % 10 == 0 then
        write_fraction(bytes, n // 10, count - 1)
    else
        write_padded(bytes, n, count)

sign : Bool -> List U8
sign = |negative| if negative then ['-'] else []

wide_text : Num a -> List U8
wide_text = |n| write_wide(sign(Wide.is_negative(n)), Wide.magnitude(n))

dec_text : Num a -> List U8
dec_text = |n|
    (whole, fraction) = Fixed.split(n)
    write_fraction(Prim.list_append(write_wide(sign(Wide.is_negative(n)), whole), '.'), fraction, 18)

## The byte at an index, or 0 past the end.
at : List U8, U64 -> U8
at = |bytes, index| if index < Prim.list_len(bytes) then Prim.list_get(bytes, index) else 0

lowercase : U8 -> U8
lowercase = |byte| if byte - 'A' < 26 then byte + 32 else byte

## The value of a digit in any base, or 255.
value : U8 -> U8
value = |byte|
    if byte - '0' < 10 then
        byte - '0'
    else if lowercase(byte) - 'a' < 26 then
        lowercase(byte) - 'a' + 10
    else
        255

## How many bytes the sign at this index takes.
sign_length : List U8, U64 -> U64
sign_length = |bytes, index| if at(bytes, index) == '-' or at(bytes, index) == '+' then 1 else 0

## Takes a sign, a prefix such as `0x`, and digits with underscores between them.
read_integer : List U8 -> Result (Num a) [InvalidNumStr]
read_integer = |bytes|
    start = sign_length(bytes, 0)
    base = if at(bytes, start) == '0' then base_of_prefix(at(bytes, start + 1)) else 10
    first = if base == 10 then start else start + 2
    if value(at(bytes, first)) < base and at(bytes, Prim.list_len(bytes) - 1) != '_' then
        when read_size(bytes, first, base, 0) is
            Ok(size) -> fit(size, at(bytes, 0) == '-', 0)
            Err(_) -> Err(InvalidNumStr)
    else
        Err(InvalidNumStr)

base_of_prefix : U8 -> U8
base_of_prefix = |byte|
    when lowercase(byte) is
        'b' -> 2
        'o' -> 8
        'x' -> 16
        _ -> 10

read_size : List U8, U64, U8, U128 -> Result U128 [InvalidNumStr]
read_size = |bytes, index, base, size|
    if index == Prim.list_len(bytes) then
        Ok(size)
    else if Prim.list_get(bytes, index) == '_' then
        read_size(bytes, index + 1, base, size)
    else
        when push_digit(size, base, value(Prim.list_get(bytes, index))) is
            Ok(longer) -> read_size(bytes, index + 1, base, longer)
            Err(_) -> Err(InvalidNumStr)

push_digit : U128, U8, U8 -> Result U128 [InvalidNumStr]
push_digit = |size, base, digit|
    if digit >= base then
        Err(InvalidNumStr)
    else if Prim.high_half(size) == 0 and Prim.low_half(size) < 0x1000_0000_0000_0000 then
        Ok(Prim.from_halves(0, Prim.low_half(size) * Prim.convert(base) + Prim.convert(digit)))
    else
        (high, low) = Wide.mul_long(size, Wide.from_word(Prim.convert(base)))
        sum = Wide.add(low, Wide.from_word(Prim.convert(digit)))
        if Wide.is_zero(high) and !Wide.less(sum, low) then Ok(sum) else Err(InvalidNumStr)

fit : U128, Bool, Num a -> Result (Num a) [InvalidNumStr]
fit = |size, negative, like|
    when Prim.kind(like) is
        U128 | I128 | Dec ->
            when Wide.signed(size, negative) is
                Ok(n) -> Ok(n)
                Err(_) -> Err(InvalidNumStr)

        _ ->
            low = Prim.low_half(size)
            limit =
                if negative then
                    0 - Prim.convert(Convert.lowest(like))
                else
                    Prim.convert(Convert.highest(like))
            if Prim.high_half(size) == 0 and low <= limit then
                Ok(Prim.convert(if negative then 0 - low else low))
            else
                Err(InvalidNumStr)

## Takes a minus sign, digits, and a point with up to 18 more.
read_dec : List U8 -> Result Dec [InvalidNumStr]
read_dec = |bytes|
    negative = at(bytes, 0) == '-'
    start = if negative then 1 else 0
    point = find_point(bytes, start)
    if Prim.list_len(bytes) > point + 19 or value(at(bytes, if point == start then point + 1 else start)) > 9 then
        Err(InvalidNumStr)
    else
        when read_units(bytes, start, point, 0) is
            Ok(size) -> fit(size, negative, 0)
            Err(_) -> Err(InvalidNumStr)

find_point : List U8, U64 -> U64
find_point = |bytes, index|
    if index < Prim.list_len(bytes) and Prim.list_get(bytes, index) != '.' then
        find_point(bytes, index + 1)
    else
        index

read_units : List U8, U64, U64, U128 -> Result U128 [InvalidNumStr]
read_units = |bytes, index, point, size|
    if index > point + 18 then
        Ok(size)
    else if index == point then
        read_units(bytes, index + 1, point, size)
    else
        digit = if index < Prim.list_len(bytes) then value(Prim.list_get(bytes, index)) else 0
        when push_digit(size, 10, digit) is
            Ok(longer) -> read_units(bytes, index + 1, point, longer)
            Err(_) -> Err(InvalidNumStr)
