module [main]

# The derived encoder of `Card` calls that of `Boat` at once, so the `dbg` fires although the format
# never encodes a field.

Wire := {}
    implements [
        EncoderFormatting {
            u8: put, i8: put, u16: put, i16: put, u32: put, i32: put, u64: put, i64: put, u128: put,
            i128: put, f32: put, f64: put, dec: put, bool: put, string: put, list: put_two,
            record: put, tuple: put, tag: put_two,
        },
    ]

put = |_| Encode.custom(|bytes, @Wire(_)| List.append(bytes, 1))

put_two = |_, _| Encode.custom(|bytes, @Wire(_)| List.append(bytes, 2))

Boat := U64 implements [Encoding { to_encoder: encode_boat }]

encode_boat = |@Boat(n)| Encode.to_encoder(dbg(n))

Card := Boat implements [Encoding]

main = Encode.to_bytes({ size: @Card(@Boat(7)) }, @Wire({}))

expect main == [1]
