## Numbers as the current dialect reads and writes them.
module []

import Prim
import Digits
import Big
import FloatText

## A float below 0.0001, or of more than 16 whole digits, has an exponent.
text : Num a -> Str
text = |n|
    when Prim.kind(n) is
        F32 | F64 -> if n - n == 0 and n != 0 then finite_text(n) else Num.to_str(n)
        _ -> Num.to_str(n)

finite_text : Num a -> Str
finite_text = |n|
    format = FloatText.format_of(n)
    (digits, point) = FloatText.shortest_digits(Prim.bit_and(Prim.float_to_bits(n), format.sign - 1), format)
    if point < -3 or point > 16 then
        "${Prim.str_from_bytes(FloatText.lay_out(Digits.sign(n < 0), digits, 1, 0))}e${Num.to_str(point - 1)}"
    else
        Prim.str_from_bytes(FloatText.lay_out(Digits.sign(n < 0), digits, point, if point > 0 then 0 else point - 1))

read : Str, Num a -> Result (Num a) [BadNumStr]
read = |written, like|
    bytes = Prim.str_to_bytes(written)
    start = Digits.sign_length(bytes, 0)
    base = if Digits.at(bytes, start) == '0' then Digits.base_of_prefix(Digits.at(bytes, start + 1)) else 10
    body = List.drop_first(bytes, if base == 10 then start else start + 2)
    plain = List.drop_if(body, |byte| byte == '_')
    negative = Digits.at(bytes, 0) == '-'
    if !has_inner_underscores(body, 0, base) then
        Err(BadNumStr)
    else
        when Prim.kind(like) is
            F32 | F64 -> Result.map_ok(read_float(plain, base, like), |size| if negative then size * (0 - 1) else size)
            Dec -> if base == 10 then fit(read_decimal(plain, 18), negative, like) else Err(BadNumStr)
            _ ->
                if base != 10 then
                    fit(if List.is_empty(plain) then Err(InvalidNumStr) else Digits.read_size(plain, 0, base, 0), negative, like)
                else if List.any(plain, |byte| byte == '.' or byte == '-') then
                    Err(BadNumStr)
                else
                    fit(read_decimal(plain, 0), negative, like)

## Whether each underscore from `index` on is between two digits.
has_inner_underscores : List U8, U64, U8 -> Bool
has_inner_underscores = |bytes, index, base|
    is_digit = |at| Digits.value(Digits.at(bytes, at)) < base
    if index == Prim.list_len(bytes) then
        Bool.true
    else if Prim.list_get(bytes, index) != '_' or (is_digit(index - 1) and is_digit(index + 1)) then
        has_inner_underscores(bytes, index + 1, base)
    else
        Bool.false

fit : Result U128 [InvalidNumStr], Bool, Num a -> Result (Num a) [BadNumStr]
fit = |size, negative, like| Result.map_err(Result.try(size, |it| Digits.fit(it, negative, like)), |_| BadNumStr)

## The digits up to the first byte that is neither one nor the only point.
Mantissa : { digits : List U8, places : I64, end : U64 }

read_mantissa : List U8, U8 -> Mantissa
read_mantissa = |bytes, base|
    is_other = |byte| Digits.value(byte) >= base
    point = List.search(bytes, 0, is_other)
    end = if Digits.at(bytes, point) == '.' then List.search(bytes, point + 1, is_other) else point
    digits = List.drop_if(List.take_first(bytes, end), is_other)
    { digits, places: Prim.convert(Prim.list_len(digits) - point), end }

## The number times ten to the `scale`, if that is whole.
read_decimal : List U8, I64 -> Result U128 [InvalidNumStr]
read_decimal = |bytes, scale|
    { digits, places, end } = read_mantissa(bytes, 10)
    significant = List.search_below(digits, Prim.list_len(digits), |digit| digit != '0')
    when FloatText.read_exponent(bytes, end) is
        Ok(_) if significant == 0 and !List.is_empty(digits) -> Ok(0)
        Ok(exponent) if significant > 0 ->
            zeros = exponent + scale - places + Prim.convert(Prim.list_len(digits) - significant)
            if zeros < 0 or zeros > 39 then
                Err(InvalidNumStr)
            else
                Digits.read_size(List.concat(List.take_first(digits, significant), List.repeat('0', Prim.convert(zeros))), 0, 10, 0)
        _ -> Err(InvalidNumStr)

## Only a word gives an infinity.
read_float : List U8, U8, Num a -> Result (Num a) [BadNumStr]
read_float = |bytes, base, like|
    format = FloatText.format_of(like)
    bits =
        when base is
            10 -> FloatText.read_bits(bytes, 0, format)
            16 -> read_hexadecimal(bytes, format)
            _ -> Err(InvalidNumStr)
    when bits is
        Ok(size) if size != format.infinity or Digits.lowercase(Digits.at(bytes, 0)) == 'i' -> Ok(Prim.float_from_bits(size))
        _ -> Err(BadNumStr)

read_hexadecimal : List U8, FloatText.Format -> Result U64 [InvalidNumStr]
read_hexadecimal = |bytes, format|
    { digits, places, end } = read_mantissa(bytes, 16)
    has_power = Digits.lowercase(Digits.at(bytes, end)) == 'p'
    when FloatText.read_exponent(if has_power then Prim.list_set(bytes, end, 'e') else bytes, end) is
        Ok(exponent) if !List.is_empty(digits) ->
            whole = List.walk(digits, [], |n, digit| Big.mul_add(n, 16, Prim.convert(Digits.value(digit))))
            twos = Num.min(Num.max(exponent - 4 * places, -1100 - Big.bit_length(whole)), 1100)
            # A half is five tenths.
            fifths = List.walk(List.repeat(5, Prim.convert(Num.max(0 - twos, 0))), whole, |n, five| Big.mul_add(n, five, 0))
            Ok(FloatText.nearest(Big.times_power_of_two(fifths, twos), Num.min(twos, 0), format))
        _ -> Err(InvalidNumStr)

## From the values of the digits before and after the point.
of_digits : List U8, List U8, Num a -> Result (Num a) [OutOfRange]
of_digits = |whole, fraction, like|
    all = List.concat(whole, fraction)
    if List.any(all, |digit| digit > 9) then
        Err(OutOfRange)
    else
        exponent = if List.is_empty(fraction) then "" else "e-${Num.to_str(Prim.list_len(fraction))}"
        written = Prim.str_from_bytes(List.map(all, |digit| digit + '0'))
        Result.map_err(read(Str.concat(written, exponent), like), |_| OutOfRange)

## Decimal digits as those of base 256, the most significant first and with no zero in front.
in_bytes : Str -> List U8
in_bytes = |digits|
    List.reverse(List.walk(Prim.str_to_bytes(digits), [], |bytes, digit| times_ten(bytes, 0, Prim.convert(digit - '0'))))

times_ten : List U8, U64, U16 -> List U8
times_ten = |bytes, index, carry|
    if index < Prim.list_len(bytes) then
        sum = Prim.convert(Prim.list_get(bytes, index)) * 10 + carry
        times_ten(Prim.list_set(bytes, index, Prim.convert(sum)), index + 1, sum // 256)
    else if carry > 0 then
        Prim.list_append(bytes, Prim.convert(carry))
    else
        bytes
