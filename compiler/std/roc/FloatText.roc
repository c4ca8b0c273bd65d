## Floats as text, in both directions and with exact arithmetic.
##
## Printing gives the shortest digits that read back as the same float, by Steele and White's
## "How to Print Floating-Point Numbers Accurately". Reading rounds to the nearest float.
module []

import Prim
import Digits
import Big exposing [Big]

## A finite float is a significand of `fraction_bits + 1` bits times a power of two.
Format : { fraction_bits : U8, least_exponent : I64, infinity : U64, sign : U64 }

format_of : Num a -> Format
format_of = |like|
    when Prim.kind(like) is
        F32 -> { fraction_bits: 23, least_exponent: -149, infinity: 0x7F80_0000, sign: 0x8000_0000 }
        _ -> { fraction_bits: 52, least_exponent: -1074, infinity: 0x7FF0_0000_0000_0000, sign: 0x8000_0000_0000_0000 }

text : Num a -> List U8
text = |float| text_of_bits(Prim.float_to_bits(float), format_of(float))

text_of_bits : U64, Format -> List U8
text_of_bits = |bits, format|
    size = Prim.bit_and(bits, format.sign - 1)
    sign = Digits.sign(bits != size)
    if size > format.infinity then
        # Without its sign, which depends on the processor.
        Prim.str_to_bytes("nan")
    else if size == format.infinity then
        Prim.list_concat(sign, Prim.str_to_bytes("inf"))
    else if size == 0 then
        Prim.list_append(sign, '0')
    else
        (digits, point) = shortest_digits(size, format)
        lay_out(sign, digits, point, if point > 0 then 0 else point - 1)

## Writes the digits from `index` on, with zeros around them and a point before index `point`.
lay_out : List U8, List U8, I64, I64 -> List U8
lay_out = |bytes, digits, point, index|
    count = Prim.convert(Prim.list_len(digits))
    if index >= count and index >= point then
        bytes
    else
        pointed = if index == point then Prim.list_append(bytes, '.') else bytes
        digit = if index >= 0 and index < count then Prim.list_get(digits, Prim.convert(index)) else 0
        lay_out(Prim.list_append(pointed, digit + '0'), digits, point, index + 1)

## The float is `rest / scale`. Whatever lies less than `below` under it or `above` over it reads
## back as the same float; so do those two ends if `slack` is 1.
Interval : { rest : Big, scale : Big, below : Big, above : Big, slack : I64 }

shortest_digits : U64, Format -> (List U8, I64)
shortest_digits = |bits, format|
    hidden_bit = Prim.shift_left(1, format.fraction_bits)
    fraction = bits % hidden_bit
    biased = Prim.convert(bits // hidden_bit)
    significand = Big.from_word(if biased == 0 then fraction else fraction + hidden_bit)
    exponent = format.least_exponent + (if biased == 0 then 0 else biased - 1)
    # 0.30103 is log10(2). The estimate is never too high.
    point = ((Big.bit_length(significand) + exponent - 1) * 30103) // 100000 - 1
    unit = Big.times_power_of_ten(Big.times_power_of_two([1], exponent), 0 - point)
    interval = {
        rest: Big.times_power_of_ten(Big.times_power_of_two(Big.mul_add(significand, 4, 0), exponent), 0 - point),
        scale: Big.times_power_of_ten(Big.times_power_of_two([4], 0 - exponent), point),
        below: Big.mul_add(unit, if fraction == 0 and biased > 1 then 1 else 2, 0),
        above: Big.mul_add(unit, 2, 0),
        slack: if fraction % 2 == 0 then 1 else 0,
    }
    find_point(interval, point)

## Whether the interval reaches up to 1.
reaches_one : Interval -> Bool
reaches_one = |{ rest, scale, above, slack }|
    Big.compare(rest, scale) >= 0 or Big.compare(Big.sub(scale, rest), above) < slack

find_point : Interval, I64 -> (List U8, I64)
find_point = |interval, point|
    if reaches_one(interval) then
        find_point({ interval & scale: Big.mul_add(interval.scale, 10, 0) }, point + 1)
    else
        (next_digits(interval, []), point)

next_digits : Interval, List U8 -> List U8
next_digits = |{ rest: previous, scale, below, above, slack }, digits|
    (digit, rest) = Big.div_rem(Big.mul_add(previous, 10, 0), scale, 0)
    next = { rest, scale, below: Big.mul_add(below, 10, 0), above: Big.mul_add(above, 10, 0), slack }
    may_round_down = Big.compare(rest, next.below) < slack
    if reaches_one(next) then
        half = Big.compare(Big.mul_add(rest, 2, 0), scale)
        down = may_round_down and (half < 0 or (half == 0 and digit % 2 == 0))
        Prim.list_append(digits, if down then digit else digit + 1)
    else if may_round_down then
        Prim.list_append(digits, digit)
    else
        next_digits(next, Prim.list_append(digits, digit))

## Takes a sign, then `inf`, `infinity`, `nan`, or digits with a point and an exponent.
read : List U8, Num a -> Result (Num a) [InvalidNumStr]
read = |bytes, like|
    format = format_of(like)
    when read_bits(bytes, Digits.sign_length(bytes, 0), format) is
        Ok(bits) -> Ok(Prim.float_from_bits(if Digits.at(bytes, 0) == '-' then bits + format.sign else bits))
        Err(_) -> Err(InvalidNumStr)

read_bits : List U8, U64, Format -> Result U64 [InvalidNumStr]
read_bits = |bytes, start, format|
    if spells(bytes, start, "inf") or spells(bytes, start, "infinity") then
        Ok(format.infinity)
    else if spells(bytes, start, "nan") then
        Ok(format.infinity + Prim.shift_left(1, format.fraction_bits - 1))
    else
        whole = read_run(bytes, { n: [], count: 0, end: start })
        all = if Digits.at(bytes, whole.end) == '.' then read_run(bytes, { whole & end: whole.end + 1 }) else whole
        when read_exponent(bytes, all.end) is
            Ok(exponent) if all.count > 0 -> Ok(nearest(all.n, exponent - (all.count - whole.count), format))
            _ -> Err(InvalidNumStr)

spells : List U8, U64, Str -> Bool
spells = |bytes, start, word|
    letters = Prim.str_to_bytes(word)
    Prim.list_len(bytes) == start + Prim.list_len(letters) and spells_from(bytes, start, letters, 0)

spells_from : List U8, U64, List U8, U64 -> Bool
spells_from = |bytes, start, letters, index|
    if index == Prim.list_len(letters) then
        Bool.true
    else if Digits.lowercase(Prim.list_get(bytes, start + index)) == Prim.list_get(letters, index) then
        spells_from(bytes, start, letters, index + 1)
    else
        Bool.false

Run : { n : Big, count : I64, end : U64 }

## Reads on through digits, and underscores that stand between two of them.
read_run : List U8, Run -> Run
read_run = |bytes, { n, count, end }|
    byte = Digits.at(bytes, end)
    if byte - '0' < 10 then
        read_run(bytes, { n: Big.mul_add(n, 10, Prim.convert(byte - '0')), count: count + 1, end: end + 1 })
    else if byte == '_' and Digits.at(bytes, end - 1) - '0' < 10 and Digits.at(bytes, end + 1) - '0' < 10 then
        read_run(bytes, { n, count, end: end + 1 })
    else
        { n, count, end }

read_exponent : List U8, U64 -> Result I64 [InvalidNumStr]
read_exponent = |bytes, index|
    run = read_run(bytes, { n: [], count: 0, end: index + 1 + Digits.sign_length(bytes, index + 1) })
    if index == Prim.list_len(bytes) then
        Ok(0)
    else if Digits.lowercase(Digits.at(bytes, index)) == 'e' and run.count > 0 and run.end == Prim.list_len(bytes) then
        size = if Big.bit_length(run.n) > 32 then 0xFFFF_FFFF else Prim.convert(Big.digit(run.n, 0))
        Ok(if Digits.at(bytes, index + 1) == '-' then 0 - size else size)
    else
        Err(InvalidNumStr)

## The bits of the float nearest to `n` times ten to the `power`.
nearest : Big, I64, Format -> U64
nearest = |n, power, format|
    rough_log = Big.bit_length(n) + (power * 3322) // 1000
    if Big.bit_length(n) == 0 or rough_log < -1100 then
        0
    else if rough_log > 1100 then
        format.infinity
    else
        top = Big.times_power_of_ten(n, power)
        bottom = Big.times_power_of_ten([1], 0 - power)
        gap = Big.bit_length(top) - Big.bit_length(bottom)
        short = Big.compare(Big.times_power_of_two(top, 0 - gap), Big.times_power_of_two(bottom, gap)) < 0
        normal = (if short then gap - 1 else gap) - Prim.convert(format.fraction_bits)
        exponent = if normal < format.least_exponent then format.least_exponent else normal
        first_bit = exponent + Prim.convert(format.fraction_bits)
        dividend = Big.times_power_of_two(top, 0 - first_bit)
        significand = next_bits(dividend, Big.times_power_of_two(bottom, first_bit), format.fraction_bits + 1, 0)
        # The hidden bit, and a carry from rounding, add themselves to the exponent.
        bits = Prim.shift_left(Prim.convert(exponent - format.least_exponent), format.fraction_bits) + significand
        if bits > format.infinity then format.infinity else bits

## Long division in base two, rounded half to even.
next_bits : Big, Big, U8, U64 -> U64
next_bits = |rest, divisor, count, bits|
    if count == 0 then
        half = Big.compare(rest, divisor)
        if half > 0 or (half == 0 and bits % 2 == 1) then bits + 1 else bits
    else
        (bit, left) = Big.div_rem(rest, divisor, 0)
        next_bits(Big.mul_add(left, 2, 0), divisor, count - 1, bits * 2 + Prim.convert(bit))
