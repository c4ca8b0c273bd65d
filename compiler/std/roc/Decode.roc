## Bytes to values, in any format.
module [
    DecodeError, DecodeResult, Decoder, Decoding, DecoderFormatting,
    decoder, custom, decode_with, from_bytes_partial, from_bytes, map_result,
    u8, i8, u16, i16, u32, i32, u64, i64, u128, i128, f32, f64, dec, bool, string, list, record, tuple,
]

DecodeError : [TooShort]

DecodeResult val : { result : Result val DecodeError, rest : List U8 }

Decoder val fmt := List U8, fmt -> DecodeResult val where fmt implements DecoderFormatting

Decoding implements
    decoder : Decoder val fmt where val implements Decoding, fmt implements DecoderFormatting

DecoderFormatting implements
    u8 : Decoder U8 fmt where fmt implements DecoderFormatting
    i8 : Decoder I8 fmt where fmt implements DecoderFormatting
    u16 : Decoder U16 fmt where fmt implements DecoderFormatting
    i16 : Decoder I16 fmt where fmt implements DecoderFormatting
    u32 : Decoder U32 fmt where fmt implements DecoderFormatting
    i32 : Decoder I32 fmt where fmt implements DecoderFormatting
    u64 : Decoder U64 fmt where fmt implements DecoderFormatting
    i64 : Decoder I64 fmt where fmt implements DecoderFormatting
    u128 : Decoder U128 fmt where fmt implements DecoderFormatting
    i128 : Decoder I128 fmt where fmt implements DecoderFormatting
    f32 : Decoder F32 fmt where fmt implements DecoderFormatting
    f64 : Decoder F64 fmt where fmt implements DecoderFormatting
    dec : Decoder Dec fmt where fmt implements DecoderFormatting
    bool : Decoder Bool fmt where fmt implements DecoderFormatting
    string : Decoder Str fmt where fmt implements DecoderFormatting
    list : Decoder elem fmt -> Decoder (List elem) fmt where fmt implements DecoderFormatting
    record : state, (state, Str -> [Keep (Decoder state fmt), Skip]), (state, fmt -> Result val DecodeError) -> Decoder val fmt where fmt implements DecoderFormatting
    tuple : state, (state, U64 -> [Next (Decoder state fmt), TooLong]), (state -> Result val DecodeError) -> Decoder val fmt where fmt implements DecoderFormatting

custom : (List U8, fmt -> DecodeResult val) -> Decoder val fmt where fmt implements DecoderFormatting
custom = |decode| @Decoder(decode)

decode_with : List U8, Decoder val fmt, fmt -> DecodeResult val where fmt implements DecoderFormatting
decode_with = |bytes, @Decoder(decode), fmt| decode(bytes, fmt)

from_bytes_partial : List U8, fmt -> DecodeResult val where val implements Decoding, fmt implements DecoderFormatting
from_bytes_partial = |bytes, fmt| decode_with(bytes, decoder, fmt)

from_bytes : List U8, fmt -> Result val [Leftover (List U8), TooShort] where val implements Decoding, fmt implements DecoderFormatting
from_bytes = |bytes, fmt|
    { result, rest } = from_bytes_partial(bytes, fmt)
    if List.is_empty(rest) then
        when result is
            Ok(value) -> Ok(value)
            Err(TooShort) -> Err(TooShort)
    else
        Err(Leftover(rest))

map_result : DecodeResult a, (a -> b) -> DecodeResult b
map_result = |{ result, rest }, transform| { result: Result.map_ok(result, transform), rest }
