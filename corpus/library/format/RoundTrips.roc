# Derived and custom encoders and decoders, nested in each other, through the format `Counted`.
module []

import Counted exposing [counted]

written = |value| Str.from_utf8_lossy(Encode.to_bytes(value, counted))

read = |text| Decode.from_bytes(Str.to_utf8(text), counted)

survives = |value| read(written(value)) == Ok(value)

expect written({ tags: [Plain, Sized(3u8, "cm")], ok: Bool.true }) == "4*2:ok3:yes4:tags2*1*5:Plain3*5:Sized1:32:cm"
expect written((1.5f64, 0.25f32)) == "2*3:1.54:0.25"

expect survives("2:*é")
expect survives((1u8, -2i8, 3u16, -4i16, 5u32, -6i32))
expect survives((Num.max_u64, Num.min_i64, Num.max_u128, Num.min_i128, -0.125dec))
expect survives([[], ["a", ""]])
expect survives({ name: "pin", at: (1i32, -1i32), parts: [{ used: Bool.false }] })

Id := { number : U32 } implements [Eq, Encoding, Decoding]

## Stored as a list of its digits.
Code := Str implements [Eq, Encoding { to_encoder: encode_code }, Decoding { decoder: decode_code }]

encode_code = |@Code(text)|
    Encode.custom(|bytes, fmt| Encode.append(bytes, List.map(Str.to_utf8(text), |byte| byte - '0'), fmt))

decode_code = Decode.custom(
    |bytes, fmt|
        Decode.from_bytes_partial(bytes, fmt)
        |> Decode.map_result(|digits| @Code(Str.from_utf8_lossy(List.map(digits, |digit| digit + '0')))),
)

Ticket := { id : Id, codes : List Code } implements [Eq, Encoding, Decoding]

expect written(@Code("42")) == "2*1:41:2"
expect survives(@Id({ number: 7 }))
expect survives([@Ticket({ id: @Id({ number: 7 }), codes: [@Code("42"), @Code("")] })])

# Fields come in any order, and unknown ones are skipped.
expect read("6*1:y1:21:z2*0:0*1:x1:1") == Ok({ x: 1u8, y: 2u8 })

expect
    missing : Result { x : U8, y : U8 } _
    missing = read("2*1:x1:1")
    missing == Err(TooShort)

expect
    long : Result U8 _
    long = read("1:7!")
    long == Err(Leftover(['!']))
