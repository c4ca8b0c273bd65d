## Code points, and their encodings as UTF-8 and UTF-16.
module []

import Prim

Problem : [
    InvalidStartByte,
    UnexpectedEndOfSequence,
    ExpectedContinuation,
    OverlongEncoding,
    CodepointTooLarge,
    EncodesSurrogateHalf,
]

## What stands at some index, and the index after it.
Reading : { point : Result U32 Problem, end : U64 }

check : U32 -> Result U32 Problem
check = |point|
    if point > 0x10_FFFF then
        Err(CodepointTooLarge)
    else if point - 0xD800 < 0x800 then
        Err(EncodesSurrogateHalf)
    else
        Ok(point)

is_continuation : U8 -> Bool
is_continuation = |byte| Prim.bit_and(byte, 0xC0) == 0x80

read_utf8 : List U8, U64 -> Reading
read_utf8 = |bytes, index|
    byte = Prim.convert(Prim.list_get(bytes, index))
    if byte < 0x80 then
        { point: Ok(byte), end: index + 1 }
    else if byte < 0xC0 or byte >= 0xF8 then
        { point: Err(InvalidStartByte), end: index + 1 }
    else if byte < 0xE0 then
        read_tail(bytes, index + 1, index + 2, byte - 0xC0, 0x80)
    else if byte < 0xF0 then
        read_tail(bytes, index + 1, index + 3, byte - 0xE0, 0x800)
    else
        read_tail(bytes, index + 1, index + 4, byte - 0xF0, 0x1_0000)

## Reads continuation bytes up to `end`. A point below `least` has a shorter encoding.
read_tail : List U8, U64, U64, U32, U32 -> Reading
read_tail = |bytes, index, end, point, least|
    if index == end then
        { point: if point < least then Err(OverlongEncoding) else check(point), end }
    else if index < Prim.list_len(bytes) and is_continuation(Prim.list_get(bytes, index)) then
        read_tail(bytes, index + 1, end, point * 64 + Prim.convert(Prim.list_get(bytes, index) - 0x80), least)
    else
        { point: Err(if end > Prim.list_len(bytes) then UnexpectedEndOfSequence else ExpectedContinuation), end: index }

read_utf16 : List U16, U64 -> Reading
read_utf16 = |units, index|
    high = Prim.convert(Prim.list_get(units, index))
    low = if index + 1 < Prim.list_len(units) then Prim.convert(Prim.list_get(units, index + 1)) else 0
    if high - 0xD800 < 0x400 and low - 0xDC00 < 0x400 then
        { point: Ok(0x1_0000 + (high - 0xD800) * 0x400 + (low - 0xDC00)), end: index + 2 }
    else
        { point: check(high), end: index + 1 }

read_utf32 : List U32, U64 -> Reading
read_utf32 = |units, index| { point: check(Prim.list_get(units, index)), end: index + 1 }

write : List U8, U32 -> List U8
write = |bytes, point|
    if point < 0x80 then
        Prim.list_append(bytes, Prim.convert(point))
    else if point < 0x800 then
        write_sequence(bytes, point, 0xC0, 1)
    else if point < 0x1_0000 then
        write_sequence(bytes, point, 0xE0, 2)
    else
        write_sequence(bytes, point, 0xF0, 3)

write_sequence : List U8, U32, U8, U8 -> List U8
write_sequence = |bytes, point, lead, continuations|
    if continuations == 0 then
        Prim.list_append(bytes, lead + Prim.convert(point))
    else
        Prim.list_append(write_sequence(bytes, point // 64, lead, continuations - 1), 0x80 + Prim.convert(point % 64))

## The first problem from `index` on.
validate : List unit, U64, (List unit, U64 -> Reading) -> Result {} { problem : Problem, index : U64 }
validate = |units, index, read|
    if index < Prim.list_len(units) then
        { point, end } = read(units, index)
        when point is
            Ok(_) -> validate(units, end, read)
            Err(problem) -> Err({ problem: reopen(problem), index })
    else
        Ok({})

## The same tag, in a union that its user may extend.
reopen : Problem -> Problem
reopen = |problem|
    when problem is
        InvalidStartByte -> InvalidStartByte
        UnexpectedEndOfSequence -> UnexpectedEndOfSequence
        ExpectedContinuation -> ExpectedContinuation
        OverlongEncoding -> OverlongEncoding
        CodepointTooLarge -> CodepointTooLarge
        EncodesSurrogateHalf -> EncodesSurrogateHalf

## Appends the units from `index` on as UTF-8, with U+FFFD for each problem.
transcode : List U8, List unit, U64, (List unit, U64 -> Reading) -> Str
transcode = |bytes, units, index, read|
    if index < Prim.list_len(units) then
        { point, end } = read(units, index)
        transcode(write(bytes, Result.with_default(point, 0xFFFD)), units, end, read)
    else
        Prim.str_from_bytes(bytes)

is_space : U32 -> Bool
is_space = |point|
    when point is
        0x20 | 0x85 | 0xA0 | 0x1680 | 0x200E | 0x200F | 0x2028 | 0x2029 | 0x202F | 0x205F | 0x3000 -> Bool.true
        _ -> point - 0x09 < 5 or point - 0x2000 < 11

## Where the white space that starts at `index` ends.
skip_spaces : List U8, U64 -> U64
skip_spaces = |bytes, index|
    if index < Prim.list_len(bytes) then
        { point, end } = read_utf8(bytes, index)
        if is_space(Result.with_default(point, 0)) then skip_spaces(bytes, end) else index
    else
        index

## Where the white space that ends at `end` starts.
skip_spaces_back : List U8, U64 -> U64
skip_spaces_back = |bytes, end|
    if end == 0 then
        0
    else
        start = point_start(bytes, end - 1)
        if is_space(Result.with_default(read_utf8(bytes, start).point, 0)) then skip_spaces_back(bytes, start) else end

point_start : List U8, U64 -> U64
point_start = |bytes, index| if is_continuation(Prim.list_get(bytes, index)) then point_start(bytes, index - 1) else index
