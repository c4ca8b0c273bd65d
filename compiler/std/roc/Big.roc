## Natural numbers of any size, for printing and parsing floats exactly.
module []

import Prim
import Word

## Digits of 32 bits, the lowest first. There may be zeros at the top.
Big : List U64

from_word : U64 -> Big
from_word = |word| [Word.low_32(word), Prim.shift_right(word, 32)]

digit : Big, U64 -> U64
digit = |n, index| if index < Prim.list_len(n) then Prim.list_get(n, index) else 0

## `n * factor + addend`, where both are below 2^32.
mul_add : Big, U64, U64 -> Big
mul_add = |n, factor, addend| mul_add_from(n, 0, factor, addend)

mul_add_from : Big, U64, U64, U64 -> Big
mul_add_from = |n, index, factor, carry|
    if index < Prim.list_len(n) then
        sum = Prim.list_get(n, index) * factor + carry
        mul_add_from(Prim.list_set(n, index, Word.low_32(sum)), index + 1, factor, Prim.shift_right(sum, 32))
    else if carry == 0 then
        n
    else
        Prim.list_append(n, carry)

## Leaves `n` alone if the exponent is negative, as does `times_power_of_ten`.
times_power_of_two : Big, I64 -> Big
times_power_of_two = |n, exponent|
    if exponent <= 0 then
        n
    else if exponent >= 32 then
        times_power_of_two(Prim.list_concat([0], n), exponent - 32)
    else
        mul_add(n, Prim.shift_left(1, Prim.convert(exponent)), 0)

times_power_of_ten : Big, I64 -> Big
times_power_of_ten = |n, exponent|
    if exponent <= 0 then
        n
    else if exponent >= 9 then
        times_power_of_ten(mul_add(n, 1_000_000_000, 0), exponent - 9)
    else
        times_power_of_ten(mul_add(n, 10, 0), exponent - 1)

## -1, 0 or 1.
compare : Big, Big -> I64
compare = |a, b|
    compare_below(a, b, if Prim.list_len(a) < Prim.list_len(b) then Prim.list_len(b) else Prim.list_len(a))

compare_below : Big, Big, U64 -> I64
compare_below = |a, b, end|
    if end == 0 then
        0
    else
        a_digit = digit(a, end - 1)
        b_digit = digit(b, end - 1)
        if a_digit == b_digit then compare_below(a, b, end - 1) else if a_digit < b_digit then -1 else 1

## For `a` at least `b`.
sub : Big, Big -> Big
sub = |a, b| sub_from(a, b, 0, 0)

sub_from : Big, Big, U64, U64 -> Big
sub_from = |a, b, index, borrow|
    if index < Prim.list_len(a) then
        difference = Prim.list_get(a, index) - digit(b, index) - borrow
        sub_from(Prim.list_set(a, index, Word.low_32(difference)), b, index + 1, Prim.shift_right(difference, 63))
    else
        a

## Adds the quotient, which must be small, to `count`, and gives the remainder too.
div_rem : Big, Big, U8 -> (U8, Big)
div_rem = |a, b, count| if compare(a, b) < 0 then (count, a) else div_rem(sub(a, b), b, count + 1)

bit_length : Big -> I64
bit_length = |n| bit_length_below(n, Prim.list_len(n))

bit_length_below : Big, U64 -> I64
bit_length_below = |n, end|
    if end == 0 then
        0
    else if Prim.list_get(n, end - 1) == 0 then
        bit_length_below(n, end - 1)
    else
        Prim.convert(end * 32 + 32) - Prim.convert(Word.leading_zeros(Prim.list_get(n, end - 1)))
