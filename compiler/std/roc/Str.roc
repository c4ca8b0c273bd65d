## Strings: lists of bytes that are valid UTF-8.
module [
    Utf8Problem,
    is_empty, count_utf8_bytes, with_capacity, reserve, release_excess_capacity,
    concat, with_prefix, join_with, repeat, walk_utf8, walk_utf8_with_index,
    to_utf8, from_utf8, from_utf16, from_utf32, from_utf8_lossy, from_utf16_lossy, from_utf32_lossy,
    contains, starts_with, ends_with, drop_prefix, drop_suffix, trim, trim_start, trim_end,
    split_on, split_first, split_last, replace_each, replace_first, replace_last,
    with_ascii_lowercased, with_ascii_uppercased, caseless_ascii_equals,
    to_u8, to_i8, to_u16, to_i16, to_u32, to_i32, to_u64, to_i64, to_u128, to_i128, to_f32, to_f64, to_dec,
]

import Prim
import Digits
import FloatText
import Unicode

Utf8Problem : Unicode.Problem

is_empty : Str -> Bool
is_empty = |text| Prim.list_len(Prim.str_to_bytes(text)) == 0

count_utf8_bytes : Str -> U64
count_utf8_bytes = |text| Prim.list_len(Prim.str_to_bytes(text))

with_capacity : U64 -> Str
with_capacity = |capacity| reserve("", capacity)

reserve : Str, U64 -> Str
reserve = |text, spare| Prim.str_from_bytes(Prim.list_reserve(Prim.str_to_bytes(text), spare))

## No program can see a string's capacity.
release_excess_capacity : Str -> Str
release_excess_capacity = |text| text

concat : Str, Str -> Str
concat = |front, back| Prim.str_from_bytes(Prim.list_concat(Prim.str_to_bytes(front), Prim.str_to_bytes(back)))

with_prefix : Str, Str -> Str
with_prefix = |text, prefix| concat(prefix, text)

join_with : List Str, Str -> Str
join_with = |parts, separator|
    if Prim.list_len(parts) == 0 then "" else join_from(Prim.list_get(parts, 0), parts, 1, separator)

join_from : Str, List Str, U64, Str -> Str
join_from = |out, parts, index, separator|
    if index < Prim.list_len(parts) then
        join_from(concat(concat(out, separator), Prim.list_get(parts, index)), parts, index + 1, separator)
    else
        out

repeat : Str, U64 -> Str
repeat = |text, count| if is_empty(text) then "" else concat_copies("", text, count)

concat_copies : Str, Str, U64 -> Str
concat_copies = |out, text, count| if count == 0 then out else concat_copies(concat(out, text), text, count - 1)

walk_utf8 : Str, state, (state, U8 -> state) -> state
walk_utf8 = |text, state, step| List.walk(Prim.str_to_bytes(text), state, step)

walk_utf8_with_index : Str, state, (state, U8, U64 -> state) -> state
walk_utf8_with_index = |text, state, step| List.walk_with_index(Prim.str_to_bytes(text), state, step)

# Encodings

to_utf8 : Str -> List U8
to_utf8 = |text| Prim.str_to_bytes(text)

from_utf8 : List U8 -> Result Str [BadUtf8 { problem : Utf8Problem, index : U64 }]
from_utf8 = |bytes|
    when Unicode.validate(bytes, 0, Unicode.read_utf8) is
        Ok(_) -> Ok(Prim.str_from_bytes(bytes))
        Err(error) -> Err(BadUtf8(error))

from_utf16 : List U16 -> Result Str [BadUtf16 { problem : Utf8Problem, index : U64 }]
from_utf16 = |units|
    when Unicode.validate(units, 0, Unicode.read_utf16) is
        Ok(_) -> Ok(from_utf16_lossy(units))
        Err(error) -> Err(BadUtf16(error))

from_utf32 : List U32 -> Result Str [BadUtf32 { problem : Utf8Problem, index : U64 }]
from_utf32 = |units|
    when Unicode.validate(units, 0, Unicode.read_utf32) is
        Ok(_) -> Ok(from_utf32_lossy(units))
        Err(error) -> Err(BadUtf32(error))

from_utf8_lossy : List U8 -> Str
from_utf8_lossy = |bytes| Unicode.transcode([], bytes, 0, Unicode.read_utf8)

from_utf16_lossy : List U16 -> Str
from_utf16_lossy = |units| Unicode.transcode([], units, 0, Unicode.read_utf16)

from_utf32_lossy : List U32 -> Str
from_utf32_lossy = |units| Unicode.transcode([], units, 0, Unicode.read_utf32)

# Searching. One valid string can match inside another only at the boundaries of code points.

contains : Str, Str -> Bool
contains = |text, part| Result.is_ok(List.find_part(to_utf8(text), 0, to_utf8(part)))

starts_with : Str, Str -> Bool
starts_with = |text, prefix| List.starts_with(to_utf8(text), to_utf8(prefix))

ends_with : Str, Str -> Bool
ends_with = |text, suffix| List.ends_with(to_utf8(text), to_utf8(suffix))

take_bytes : Str, U64 -> Str
take_bytes = |text, count| Prim.str_from_bytes(List.take_first(to_utf8(text), count))

drop_bytes : Str, U64 -> Str
drop_bytes = |text, count| Prim.str_from_bytes(List.drop_first(to_utf8(text), count))

drop_prefix : Str, Str -> Str
drop_prefix = |text, prefix| if starts_with(text, prefix) then drop_bytes(text, count_utf8_bytes(prefix)) else text

drop_suffix : Str, Str -> Str
drop_suffix = |text, suffix|
    if ends_with(text, suffix) then take_bytes(text, count_utf8_bytes(text) - count_utf8_bytes(suffix)) else text

trim : Str -> Str
trim = |text| trim_end(trim_start(text))

trim_start : Str -> Str
trim_start = |text| drop_bytes(text, Unicode.skip_spaces(to_utf8(text), 0))

trim_end : Str -> Str
trim_end = |text| take_bytes(text, Unicode.skip_spaces_back(to_utf8(text), count_utf8_bytes(text)))

split_on : Str, Str -> List Str
split_on = |text, separator|
    List.map(List.split_on_list(to_utf8(text), to_utf8(separator)), |bytes| Prim.str_from_bytes(bytes))

split_first : Str, Str -> Result { before : Str, after : Str } [NotFound]
split_first = |text, separator|
    when List.find_part(to_utf8(text), 0, to_utf8(separator)) is
        Ok(index) -> Ok(split_around(text, index, separator))
        Err(_) -> Err(NotFound)

split_last : Str, Str -> Result { before : Str, after : Str } [NotFound]
split_last = |text, separator| split_below(text, count_utf8_bytes(text), separator)

## Splits at the last separator that ends at or before `end`.
split_below : Str, U64, Str -> Result { before : Str, after : Str } [NotFound]
split_below = |text, end, separator|
    size = count_utf8_bytes(separator)
    if end < size then
        Err(NotFound)
    else if List.matches(to_utf8(text), end - size, to_utf8(separator), 0) then
        Ok(split_around(text, end - size, separator))
    else
        split_below(text, end - 1, separator)

split_around : Str, U64, Str -> { before : Str, after : Str }
split_around = |text, index, separator|
    { before: take_bytes(text, index), after: drop_bytes(text, index + count_utf8_bytes(separator)) }

replace_each : Str, Str, Str -> Str
replace_each = |text, old, new| join_with(split_on(text, old), new)

replace_first : Str, Str, Str -> Str
replace_first = |text, old, new|
    when split_first(text, old) is
        Ok({ before, after }) -> concat(concat(before, new), after)
        Err(_) -> text

replace_last : Str, Str, Str -> Str
replace_last = |text, old, new|
    when split_last(text, old) is
        Ok({ before, after }) -> concat(concat(before, new), after)
        Err(_) -> text

# ASCII letters

with_ascii_lowercased : Str -> Str
with_ascii_lowercased = |text| Prim.str_from_bytes(List.map(to_utf8(text), Digits.lowercase))

with_ascii_uppercased : Str -> Str
with_ascii_uppercased = |text|
    Prim.str_from_bytes(List.map(to_utf8(text), |byte| if byte - 'a' < 26 then byte - 32 else byte))

caseless_ascii_equals : Str, Str -> Bool
caseless_ascii_equals = |a, b| Prim.str_equal(with_ascii_lowercased(a), with_ascii_lowercased(b))

# Numbers

to_u8 : Str -> Result U8 [InvalidNumStr]
to_u8 = |text| Digits.read_integer(to_utf8(text))

to_i8 : Str -> Result I8 [InvalidNumStr]
to_i8 = |text| Digits.read_integer(to_utf8(text))

to_u16 : Str -> Result U16 [InvalidNumStr]
to_u16 = |text| Digits.read_integer(to_utf8(text))

to_i16 : Str -> Result I16 [InvalidNumStr]
to_i16 = |text| Digits.read_integer(to_utf8(text))

to_u32 : Str -> Result U32 [InvalidNumStr]
to_u32 = |text| Digits.read_integer(to_utf8(text))

to_i32 : Str -> Result I32 [InvalidNumStr]
to_i32 = |text| Digits.read_integer(to_utf8(text))

to_u64 : Str -> Result U64 [InvalidNumStr]
to_u64 = |text| Digits.read_integer(to_utf8(text))

to_i64 : Str -> Result I64 [InvalidNumStr]
to_i64 = |text| Digits.read_integer(to_utf8(text))

to_u128 : Str -> Result U128 [InvalidNumStr]
to_u128 = |text| Digits.read_integer(to_utf8(text))

to_i128 : Str -> Result I128 [InvalidNumStr]
to_i128 = |text| Digits.read_integer(to_utf8(text))

to_f32 : Str -> Result F32 [InvalidNumStr]
to_f32 = |text| FloatText.read(to_utf8(text), 0)

to_f64 : Str -> Result F64 [InvalidNumStr]
to_f64 = |text| FloatText.read(to_utf8(text), 0)

to_dec : Str -> Result Dec [InvalidNumStr]
to_dec = |text| Digits.read_dec(to_utf8(text))
