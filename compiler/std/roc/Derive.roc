## The derivable abilities for the built-in types.
##
## A type checker finds `<member>_<type>` here by its name, or `<member>_num` for a number that has
## none of its own. Every definition is generalized, even one that is not a function.
module []

import Prim
import Wide
import Text

# Eq

is_eq_bool : Bool, Bool -> Bool
is_eq_bool = |a, b| if a then b else !b

is_eq_num : Num a, Num a -> Bool
is_eq_num = |a, b|
    when Prim.kind(a) is
        U128 | I128 | Dec -> Wide.equal(a, b)
        _ -> a == b

is_eq_str : Str, Str -> Bool
is_eq_str = |a, b| Prim.str_equal(a, b)

is_eq_list : List a, List a -> Bool where a implements Eq
is_eq_list = |a, b| Prim.list_len(a) == Prim.list_len(b) and List.matches(a, 0, b, 0)

is_eq_box : Box a, Box a -> Bool where a implements Eq
is_eq_box = |a, b| Bool.is_eq(Prim.unbox(a), Prim.unbox(b))

# Hash

hash_bool : hasher, Bool -> hasher where hasher implements Hasher
hash_bool = |hasher, bool| Hash.hash_bool(hasher, bool)

## Adding zero to a float makes its two zeros one.
hash_num : hasher, Num a -> hasher where hasher implements Hasher
hash_num = |hasher, n|
    when Prim.kind(n) is
        U8 | I8 -> Hash.add_u8(hasher, Prim.convert(n))
        U16 | I16 -> Hash.add_u16(hasher, Prim.convert(n))
        U32 | I32 -> Hash.add_u32(hasher, Prim.convert(n))
        U64 | I64 -> Hash.add_u64(hasher, Prim.convert(n))
        F32 | F64 -> Hash.add_u64(hasher, Prim.float_to_bits(n + 0))
        _ -> Hash.add_u128(hasher, Wide.cast(n))

hash_str : hasher, Str -> hasher where hasher implements Hasher
hash_str = |hasher, text| Hash.hash_str_bytes(hasher, text)

hash_list : hasher, List a -> hasher where hasher implements Hasher, a implements Hash
hash_list = |hasher, list| Hash.hash_list(hasher, list)

# Inspect

render_bool : Bool -> Str
render_bool = |bool| if bool then "Bool.true" else "Bool.false"

render_num : Num a -> Str
render_num = |n| Num.to_str(n)

render_str : Str -> Str
render_str = |text| "\"${text}\""

render_list : List a -> Str where a implements Inspect
render_list = |list| render_from("[", list, 0)

render_from : Str, List a, U64 -> Str where a implements Inspect
render_from = |out, list, index|
    if index < Prim.list_len(list) then
        separated = if index == 0 then out else Str.concat(out, ", ")
        render_from(Str.concat(separated, Inspect.render(Prim.list_get(list, index))), list, index + 1)
    else
        Str.concat(out, "]")

render_box : Box a -> Str where a implements Inspect
render_box = |_| "<opaque>"

render_function : a -> Str
render_function = |_| "<function>"

render_opaque : a -> Str
render_opaque = |_| "<opaque>"

## For an opaque type with its own `to_inspector`.
render_custom : a -> Str where a implements Inspect
render_custom = |value| Text.finish(Inspect.inspect(value))

to_inspector_list : List a -> Inspector f where a implements Inspect, f implements InspectFormatter
to_inspector_list = |list| Inspect.custom(|f| Inspect.apply(Inspect.list(list, List.walk, Inspect.to_inspector), f))

to_inspector_box : Box a -> Inspector f where a implements Inspect, f implements InspectFormatter
to_inspector_box = |boxed| Inspect.opaque(boxed)

to_inspector_function : a -> Inspector f where f implements InspectFormatter
to_inspector_function = |value| Inspect.function(value)

to_inspector_opaque : a -> Inspector f where f implements InspectFormatter
to_inspector_opaque = |value| Inspect.opaque(value)

to_inspector_bool : Bool -> Inspector f where f implements InspectFormatter
to_inspector_bool = |value| Inspect.bool(value)

to_inspector_str : Str -> Inspector f where f implements InspectFormatter
to_inspector_str = |value| Inspect.str(value)

to_inspector_u8 : U8 -> Inspector f where f implements InspectFormatter
to_inspector_u8 = |value| Inspect.u8(value)

to_inspector_i8 : I8 -> Inspector f where f implements InspectFormatter
to_inspector_i8 = |value| Inspect.i8(value)

to_inspector_u16 : U16 -> Inspector f where f implements InspectFormatter
to_inspector_u16 = |value| Inspect.u16(value)

to_inspector_i16 : I16 -> Inspector f where f implements InspectFormatter
to_inspector_i16 = |value| Inspect.i16(value)

to_inspector_u32 : U32 -> Inspector f where f implements InspectFormatter
to_inspector_u32 = |value| Inspect.u32(value)

to_inspector_i32 : I32 -> Inspector f where f implements InspectFormatter
to_inspector_i32 = |value| Inspect.i32(value)

to_inspector_u64 : U64 -> Inspector f where f implements InspectFormatter
to_inspector_u64 = |value| Inspect.u64(value)

to_inspector_i64 : I64 -> Inspector f where f implements InspectFormatter
to_inspector_i64 = |value| Inspect.i64(value)

to_inspector_u128 : U128 -> Inspector f where f implements InspectFormatter
to_inspector_u128 = |value| Inspect.u128(value)

to_inspector_i128 : I128 -> Inspector f where f implements InspectFormatter
to_inspector_i128 = |value| Inspect.i128(value)

to_inspector_f32 : F32 -> Inspector f where f implements InspectFormatter
to_inspector_f32 = |value| Inspect.f32(value)

to_inspector_f64 : F64 -> Inspector f where f implements InspectFormatter
to_inspector_f64 = |value| Inspect.f64(value)

to_inspector_dec : Dec -> Inspector f where f implements InspectFormatter
to_inspector_dec = |value| Inspect.dec(value)

# Encoding

to_encoder_list : List a -> Encoder fmt where a implements Encoding, fmt implements EncoderFormatting
to_encoder_list = |list| Encode.custom(|bytes, fmt| Encode.append_with(bytes, Encode.list(list, Encode.to_encoder), fmt))

to_encoder_str : Str -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_str = |value| Encode.string(value)

to_encoder_bool : Bool -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_bool = |value| Encode.bool(value)

to_encoder_u8 : U8 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_u8 = |value| Encode.u8(value)

to_encoder_i8 : I8 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_i8 = |value| Encode.i8(value)

to_encoder_u16 : U16 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_u16 = |value| Encode.u16(value)

to_encoder_i16 : I16 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_i16 = |value| Encode.i16(value)

to_encoder_u32 : U32 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_u32 = |value| Encode.u32(value)

to_encoder_i32 : I32 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_i32 = |value| Encode.i32(value)

to_encoder_u64 : U64 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_u64 = |value| Encode.u64(value)

to_encoder_i64 : I64 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_i64 = |value| Encode.i64(value)

to_encoder_u128 : U128 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_u128 = |value| Encode.u128(value)

to_encoder_i128 : I128 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_i128 = |value| Encode.i128(value)

to_encoder_f32 : F32 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_f32 = |value| Encode.f32(value)

to_encoder_f64 : F64 -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_f64 = |value| Encode.f64(value)

to_encoder_dec : Dec -> Encoder fmt where fmt implements EncoderFormatting
to_encoder_dec = |value| Encode.dec(value)

# Decoding

decoder_list : Decoder (List a) fmt where a implements Decoding, fmt implements DecoderFormatting
decoder_list = Decode.custom(|bytes, fmt| Decode.decode_with(bytes, Decode.list(Decode.decoder), fmt))

decoder_str : Decoder Str fmt where fmt implements DecoderFormatting
decoder_str = Decode.string

decoder_bool : Decoder Bool fmt where fmt implements DecoderFormatting
decoder_bool = Decode.bool

decoder_u8 : Decoder U8 fmt where fmt implements DecoderFormatting
decoder_u8 = Decode.u8

decoder_i8 : Decoder I8 fmt where fmt implements DecoderFormatting
decoder_i8 = Decode.i8

decoder_u16 : Decoder U16 fmt where fmt implements DecoderFormatting
decoder_u16 = Decode.u16

decoder_i16 : Decoder I16 fmt where fmt implements DecoderFormatting
decoder_i16 = Decode.i16

decoder_u32 : Decoder U32 fmt where fmt implements DecoderFormatting
decoder_u32 = Decode.u32

decoder_i32 : Decoder I32 fmt where fmt implements DecoderFormatting
decoder_i32 = Decode.i32

decoder_u64 : Decoder U64 fmt where fmt implements DecoderFormatting
decoder_u64 = Decode.u64

decoder_i64 : Decoder I64 fmt where fmt implements DecoderFormatting
decoder_i64 = Decode.i64

decoder_u128 : Decoder U128 fmt where fmt implements DecoderFormatting
decoder_u128 = Decode.u128

decoder_i128 : Decoder I128 fmt where fmt implements DecoderFormatting
decoder_i128 = Decode.i128

decoder_f32 : Decoder F32 fmt where fmt implements DecoderFormatting
decoder_f32 = Decode.f32

decoder_f64 : Decoder F64 fmt where fmt implements DecoderFormatting
decoder_f64 = Decode.f64

decoder_dec : Decoder Dec fmt where fmt implements DecoderFormatting
decoder_dec = Decode.dec
