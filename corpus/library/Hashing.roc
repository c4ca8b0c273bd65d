# What derived hashes feed to a hasher, seen through one that keeps its input.
module []

Tape := List Str implements [Hasher { add_bytes, add_u8, add_u16, add_u32, add_u64, add_u128, complete }]

note = |@Tape(notes), kind, text| @Tape(List.append(notes, "${kind} ${text}"))

add_bytes = |tape, bytes| note(tape, "bytes", Str.from_utf8_lossy(bytes))
add_u8 = |tape, n| note(tape, "u8", Num.to_str(n))
add_u16 = |tape, n| note(tape, "u16", Num.to_str(n))
add_u32 = |tape, n| note(tape, "u32", Num.to_str(n))
add_u64 = |tape, n| note(tape, "u64", Num.to_str(n))
add_u128 = |tape, n| note(tape, "u128", Num.to_str(n))
complete = |@Tape(notes)| List.len(notes)

fed = |value|
    @Tape(notes) = Hash.hash(@Tape([]), value)
    notes

expect fed((-1i8, -1i16, -1i32, 7i64, 7i128)) == ["u8 255", "u16 65535", "u32 4294967295", "u64 7", "u128 7"]
expect fed({ b: "text", a: Bool.true }) == ["u8 1", "bytes text"]
expect fed([1dec]) == ["u128 1000000000000000000"]
expect fed([Second(5u16), First]) == ["u8 1", "u16 5", "u8 0"]
expect fed(Only(5u32)) == ["u32 5"]
expect fed(Set.from_list([(1u8, 2u8), (3, 4)])) == ["u64 4"]
