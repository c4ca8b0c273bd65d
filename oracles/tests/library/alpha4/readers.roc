# Reads the arguments of cases, and prints results.

Reader a : List U8, U64 -> (a, U64)

each_case : Str, Reader a, (a -> Str) -> Bool
each_case = |data, read, call| cases_from(Str.to_utf8(data), 0, read, call)

cases_from : List U8, U64, Reader a, (a -> Str) -> Bool
cases_from = |bytes, at, read, call|
    if at == List.len(bytes) then
        Bool.true
    else
        (arguments, next) = read(bytes, at)
        dbg call(arguments)
        cases_from(bytes, next, read, call)

# Five bits a character, the lowest first. They count from `]`, and in the last one from `0`.
read_u128 : Reader U128
read_u128 = |bytes, at|
    when List.get(bytes, at) is
        Ok(byte) if byte < ']' -> (Num.to_u128(byte - '0'), at + 1)
        Ok(byte) ->
            (upper, next) = read_u128(bytes, at + 1)
            (Num.bitwise_or(Num.shift_left_by(upper, 5), Num.to_u128(byte - ']')), next)

        Err(_) -> crash("the arguments end early")

converted : (U128, U64), (U128 -> a) -> (a, U64)
converted = |(word, next), convert| (convert(word), next)

read_u8 = |bytes, at| converted(read_u128(bytes, at), Num.to_u8)
read_i8 = |bytes, at| converted(read_u128(bytes, at), Num.to_i8)
read_u16 = |bytes, at| converted(read_u128(bytes, at), Num.to_u16)
read_i16 = |bytes, at| converted(read_u128(bytes, at), Num.to_i16)
read_u32 = |bytes, at| converted(read_u128(bytes, at), Num.to_u32)
read_i32 = |bytes, at| converted(read_u128(bytes, at), Num.to_i32)
read_u64 = |bytes, at| converted(read_u128(bytes, at), Num.to_u64)
read_i64 = |bytes, at| converted(read_u128(bytes, at), Num.to_i64)
read_i128 = |bytes, at| converted(read_u128(bytes, at), Num.to_i128)
read_dec = |bytes, at| converted(read_u128(bytes, at), Num.dec_from_bits)
read_f32 = |bytes, at| converted(read_u128(bytes, at), |word| Num.f32_from_bits(Num.to_u32(word)))
read_f64 = |bytes, at| converted(read_u128(bytes, at), |word| Num.f64_from_bits(Num.to_u64(word)))

read_text : Reader Str
read_text = |bytes, at|
    (utf8, next) = list_of(read_u8)(bytes, at)
    (Str.from_utf8(utf8) ?? "the argument is refused", next)

list_of : Reader a -> Reader (List a)
list_of = |read|
    |bytes, at|
        (count, next) = read_u64(bytes, at)
        elements([], count, bytes, next, read)

elements : List a, U64, List U8, U64, Reader a -> (List a, U64)
elements = |list, count, bytes, at, read|
    if count == 0 then
        (list, at)
    else
        (element, next) = read(bytes, at)
        elements(List.append(list, element), count - 1, bytes, next, read)

tuple_of_2 = |read_a, read_b|
    |bytes, at|
        (a, after_a) = read_a(bytes, at)
        (b, after_b) = read_b(bytes, after_a)
        ((a, b), after_b)

tuple_of_3 = |read_a, read_b, read_c|
    |bytes, at|
        (a, after_a) = read_a(bytes, at)
        (b, after_b) = read_b(bytes, after_a)
        (c, after_c) = read_c(bytes, after_b)
        ((a, b, c), after_c)

tuple_of_4 = |read_a, read_b, read_c, read_d|
    |bytes, at|
        (a, after_a) = read_a(bytes, at)
        (b, after_b) = read_b(bytes, after_a)
        (c, after_c) = read_c(bytes, after_b)
        (d, after_d) = read_d(bytes, after_c)
        ((a, b, c, d), after_d)

# Each fixes the type of a result. A float becomes its bits, which are the same for all NaNs.
as_u8 : U8 -> U8
as_u8 = |n| n
as_i8 : I8 -> I8
as_i8 = |n| n
as_u16 : U16 -> U16
as_u16 = |n| n
as_i16 : I16 -> I16
as_i16 = |n| n
as_u32 : U32 -> U32
as_u32 = |n| n
as_i32 : I32 -> I32
as_i32 = |n| n
as_u64 : U64 -> U64
as_u64 = |n| n
as_i64 : I64 -> I64
as_i64 = |n| n
as_u128 : U128 -> U128
as_u128 = |n| n
as_i128 : I128 -> I128
as_i128 = |n| n
as_dec : Dec -> Dec
as_dec = |n| n
as_f32 = |x| if Num.is_nan(x) then 0x7FC0_0000 else Num.f32_to_bits(x)
as_f64 = |x| if Num.is_nan(x) then 0x7FF8_0000_0000_0000 else Num.f64_to_bits(x)
