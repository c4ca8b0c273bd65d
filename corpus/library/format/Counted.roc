## A format in which everything is announced by its size, so that nothing needs escaping.
##
## A number, truth value or string is `3:abc`. A list or tuple is `2*` and then its elements. A
## record is a list of names and values in turn, and a tag is a list that starts with its name.
module [Counted, counted]

Counted := {}
    implements [
        EncoderFormatting {
            u8: encode_u8,
            i8: encode_i8,
            u16: encode_u16,
            i16: encode_i16,
            u32: encode_u32,
            i32: encode_i32,
            u64: encode_u64,
            i64: encode_i64,
            u128: encode_u128,
            i128: encode_i128,
            f32: encode_f32,
            f64: encode_f64,
            dec: encode_dec,
            bool: encode_bool,
            string: encode_string,
            list: encode_list,
            record: encode_record,
            tuple: encode_tuple,
            tag: encode_tag,
        },
        DecoderFormatting {
            u8: decode_u8,
            i8: decode_i8,
            u16: decode_u16,
            i16: decode_i16,
            u32: decode_u32,
            i32: decode_i32,
            u64: decode_u64,
            i64: decode_i64,
            u128: decode_u128,
            i128: decode_i128,
            f32: decode_f32,
            f64: decode_f64,
            dec: decode_dec,
            bool: decode_bool,
            string: decode_string,
            list: decode_list,
            record: decode_record,
            tuple: decode_tuple,
        },
    ]

counted : Counted
counted = @Counted({})

write_size : List U8, U64, U8 -> List U8
write_size = |bytes, size, mark| bytes |> List.concat_utf8(Num.to_str(size)) |> List.append(mark)

encode_string : Str -> Encoder Counted
encode_string = |text|
    Encode.custom(|bytes, _| write_size(bytes, Str.count_utf8_bytes(text), ':') |> List.concat_utf8(text))

encode_bool = |bool| encode_string(if bool then "yes" else "no")

encode_u8 = |n| encode_string(Num.to_str(n))
encode_i8 = |n| encode_string(Num.to_str(n))
encode_u16 = |n| encode_string(Num.to_str(n))
encode_i16 = |n| encode_string(Num.to_str(n))
encode_u32 = |n| encode_string(Num.to_str(n))
encode_i32 = |n| encode_string(Num.to_str(n))
encode_u64 = |n| encode_string(Num.to_str(n))
encode_i64 = |n| encode_string(Num.to_str(n))
encode_u128 = |n| encode_string(Num.to_str(n))
encode_i128 = |n| encode_string(Num.to_str(n))
encode_f32 = |n| encode_string(Num.to_str(n))
encode_f64 = |n| encode_string(Num.to_str(n))
encode_dec = |n| encode_string(Num.to_str(n))

encode_list : List elem, (elem -> Encoder Counted) -> Encoder Counted
encode_list = |elements, encode|
    Encode.custom(
        |bytes, fmt|
            start = write_size(bytes, List.len(elements), '*')
            List.walk(elements, start, |out, element| Encode.append_with(out, encode(element), fmt)),
    )

encode_tuple : List (Encoder Counted) -> Encoder Counted
encode_tuple = |elements| encode_list(elements, |element| element)

encode_record : List { key : Str, value : Encoder Counted } -> Encoder Counted
encode_record = |fields|
    Encode.custom(
        |bytes, fmt|
            write_field = |out, { key, value }|
                out |> Encode.append_with(encode_string(key), fmt) |> Encode.append_with(value, fmt)
            List.walk(fields, write_size(bytes, List.len(fields) * 2, '*'), write_field),
    )

encode_tag : Str, List (Encoder Counted) -> Encoder Counted
encode_tag = |name, payloads|
    Encode.custom(
        |bytes, fmt|
            start = write_size(bytes, List.len(payloads) + 1, '*') |> Encode.append_with(encode_string(name), fmt)
            List.walk(payloads, start, |out, payload| Encode.append_with(out, payload, fmt)),
    )

fail : List U8 -> DecodeResult val
fail = |rest| { result: Err(TooShort), rest }

and_then : DecodeResult a, (a, List U8 -> DecodeResult b) -> DecodeResult b
and_then = |{ result, rest }, next|
    when result is
        Ok(value) -> next(value, rest)
        Err(_) -> fail(rest)

read_size : List U8, U8 -> DecodeResult U64
read_size = |bytes, mark|
    when List.split_first(bytes, mark) is
        Ok({ before, after }) ->
            when Str.to_u64(Str.from_utf8_lossy(before)) is
                Ok(size) -> { result: Ok(size), rest: after }
                Err(_) -> fail(bytes)

        Err(_) -> fail(bytes)

read_text : List U8 -> DecodeResult Str
read_text = |bytes|
    and_then(
        read_size(bytes, ':'),
        |size, rest|
            { before, others } = List.split_at(rest, size)
            if List.len(before) == size then { result: Ok(Str.from_utf8_lossy(before)), rest: others } else fail(others),
    )

## Reads a size, and then takes a step for each `stride` items.
read_items : List U8, U64, state, (state, U64, List U8 -> DecodeResult state) -> DecodeResult state
read_items = |bytes, stride, initial, step|
    loop = |state, index, count, rest|
        if index == count then
            { result: Ok(state), rest }
        else
            when step(state, index, rest) is
                { result: Ok(next), rest: after } -> loop(next, index + 1, count, after)
                failure -> failure
    and_then(read_size(bytes, '*'), |size, rest| loop(initial, 0, size // stride, rest))

skip : List U8 -> DecodeResult {}
skip = |bytes|
    when List.find_first(bytes, |byte| byte > '9' or byte < '0') is
        Ok('*') -> read_items(bytes, 1, {}, |_, _, rest| skip(rest))
        _ -> Decode.map_result(read_text(bytes), |_| {})

parsed : (Str -> Result val err) -> Decoder val Counted
parsed = |parse|
    Decode.custom(
        |bytes, _| and_then(read_text(bytes), |text, rest| { result: Result.map_err(parse(text), |_| TooShort), rest }),
    )

decode_string = Decode.custom(|bytes, @Counted({})| read_text(bytes))

decode_bool = parsed(|text| if text == "yes" or text == "no" then Ok(text == "yes") else Err({}))

decode_u8 = parsed(Str.to_u8)
decode_i8 = parsed(Str.to_i8)
decode_u16 = parsed(Str.to_u16)
decode_i16 = parsed(Str.to_i16)
decode_u32 = parsed(Str.to_u32)
decode_i32 = parsed(Str.to_i32)
decode_u64 = parsed(Str.to_u64)
decode_i64 = parsed(Str.to_i64)
decode_u128 = parsed(Str.to_u128)
decode_i128 = parsed(Str.to_i128)
decode_f32 = parsed(Str.to_f32)
decode_f64 = parsed(Str.to_f64)
decode_dec = parsed(Str.to_dec)

decode_list : Decoder elem Counted -> Decoder (List elem) Counted
decode_list = |element|
    Decode.custom(
        |bytes, fmt|
            step = |list, _, rest| Decode.decode_with(rest, element, fmt) |> Decode.map_result(|value| List.append(list, value))
            read_items(bytes, 1, [], step),
    )

decode_tuple : state, (state, U64 -> [Next (Decoder state Counted), TooLong]), (state -> Result val DecodeError) -> Decoder val Counted
decode_tuple = |initial, step_element, finish|
    Decode.custom(
        |bytes, fmt|
            step = |state, index, rest|
                when step_element(state, index) is
                    Next(element) -> Decode.decode_with(rest, element, fmt)
                    TooLong -> fail(rest)
            and_then(read_items(bytes, 1, initial, step), |state, rest| { result: finish(state), rest }),
    )

decode_record : state, (state, Str -> [Keep (Decoder state Counted), Skip]), (state, Counted -> Result val DecodeError) -> Decoder val Counted
decode_record = |initial, step_field, finish|
    Decode.custom(
        |bytes, fmt|
            read_value = |state, key, rest|
                when step_field(state, key) is
                    Keep(field) -> Decode.decode_with(rest, field, fmt)
                    Skip -> Decode.map_result(skip(rest), |_| state)
            step = |state, _, rest| and_then(read_text(rest), |key, after| read_value(state, key, after))
            and_then(read_items(bytes, 2, initial, step), |state, rest| { result: finish(state, fmt), rest }),
    )
