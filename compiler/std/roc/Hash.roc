## Hashing, by any algorithm.
module [
    Hash, Hasher, hash, complete, add_bytes, add_u8, add_u16, add_u32, add_u64, add_u128,
    hash_bool, hash_i8, hash_i16, hash_i32, hash_i64, hash_i128, hash_dec, hash_str_bytes, hash_list, hash_unordered,
]

Hash implements
    hash : hasher, a -> hasher where a implements Hash, hasher implements Hasher

Hasher implements
    add_bytes : a, List U8 -> a where a implements Hasher
    add_u8 : a, U8 -> a where a implements Hasher
    add_u16 : a, U16 -> a where a implements Hasher
    add_u32 : a, U32 -> a where a implements Hasher
    add_u64 : a, U64 -> a where a implements Hasher
    add_u128 : a, U128 -> a where a implements Hasher
    complete : a -> U64 where a implements Hasher

hash_bool : a, Bool -> a where a implements Hasher
hash_bool = |hasher, bool| add_u8(hasher, if bool then 1 else 0)

hash_i8 : a, I8 -> a where a implements Hasher
hash_i8 = |hasher, n| add_u8(hasher, Num.to_u8(n))

hash_i16 : a, I16 -> a where a implements Hasher
hash_i16 = |hasher, n| add_u16(hasher, Num.to_u16(n))

hash_i32 : a, I32 -> a where a implements Hasher
hash_i32 = |hasher, n| add_u32(hasher, Num.to_u32(n))

hash_i64 : a, I64 -> a where a implements Hasher
hash_i64 = |hasher, n| add_u64(hasher, Num.to_u64(n))

hash_i128 : a, I128 -> a where a implements Hasher
hash_i128 = |hasher, n| add_u128(hasher, Num.to_u128(n))

hash_dec : a, Dec -> a where a implements Hasher
hash_dec = |hasher, n| add_u128(hasher, Num.dec_to_bits(n))

hash_str_bytes : a, Str -> a where a implements Hasher
hash_str_bytes = |hasher, text| add_bytes(hasher, Str.to_utf8(text))

hash_list : a, List elem -> a where a implements Hasher, elem implements Hash
hash_list = |hasher, list| List.walk(list, hasher, hash)

## Hashes each element alone, and adds up the results with the carry brought around.
hash_unordered : a, all, (all, U64, (U64, elem -> U64) -> U64) -> a where a implements Hasher, elem implements Hash
hash_unordered = |hasher, container, walk|
    step = |sum, element|
        next = sum + complete(hash(hasher, element))
        if next < sum then next + 1 else next
    add_u64(hasher, walk(container, 0, step))
