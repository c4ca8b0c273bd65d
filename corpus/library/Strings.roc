# Each function of `Str`, on text outside ASCII and on invalid encodings too.
module []

expect Str.is_empty(Str.with_capacity(8)) and Str.count_utf8_bytes("naïve") == 6
expect "b" |> Str.reserve(30) |> Str.concat("c") |> Str.with_prefix("a") |> Str.release_excess_capacity == "abc"
expect (Str.join_with([], "-"), Str.join_with(["a"], "-"), Str.join_with(["", "b", ""], "-")) == ("", "a", "-b-")
expect (Str.repeat("ab", 3), Str.repeat("ab", 0)) == ("ababab", "")
expect Str.walk_utf8("é", [], List.prepend) == [0xA9, 0xC3]
expect Str.walk_utf8_with_index("ab", [], |seen, byte, index| List.append(seen, (byte, index))) == [('a', 0), ('b', 1)]

expect Str.contains("seesaw", "esa") and Str.contains("", "") and !Str.contains("see", "seed")
expect Str.starts_with("über", "ü") and Str.ends_with("über", "") and !Str.ends_with("r", "er")
expect (Str.drop_prefix("aab", "a"), Str.drop_suffix("abb", "b"), Str.drop_suffix("ab", "a")) == ("ab", "ab", "ab")
expect Str.trim("\t\u(A0) a b\u(3000)\r\n") == "a b"
expect (Str.trim_start(" é "), Str.trim_end(" é "), Str.trim("  ")) == ("é ", " é", "")
expect (Str.split_on(",a,,", ","), Str.split_on("aaa", "aa"), Str.split_on("", ",")) == (["", "a", "", ""], ["", "a"], [""])
expect Str.split_first("a::b::c", "::") == Ok({ before: "a", after: "b::c" })
expect Str.split_last("a::b::c", "::") == Ok({ before: "a::b", after: "c" })
expect Str.split_last("a", "ab") == Err(NotFound)
expect (Str.replace_first("1+2+3", "+", "×"), Str.replace_last("1+2+3", "+", "×")) == ("1×2+3", "1+2×3")
expect Str.replace_each("1+2+3", "+", "++") == "1++2++3"
expect (Str.with_ascii_lowercased("@AZ[É"), Str.with_ascii_uppercased("`az{é")) == ("@az[É", "`AZ{é")
expect Str.caseless_ascii_equals("Émile", "ÉMILE") and !Str.caseless_ascii_equals("é", "É")

problem_at = |bytes|
    when Str.from_utf8(bytes) is
        Ok(text) -> Valid(text)
        Err(BadUtf8({ problem, index })) -> Invalid(problem, index)

expect problem_at(Str.to_utf8("aé€😀")) == Valid("aé€😀")
expect problem_at(['a', 0x80]) == Invalid(InvalidStartByte, 1)
expect problem_at(['a', 0xE2, 0x82]) == Invalid(UnexpectedEndOfSequence, 1)
expect problem_at([0xE2, 'a', 'b']) == Invalid(ExpectedContinuation, 0)
expect problem_at([0xC1, 0x81]) == Invalid(OverlongEncoding, 0)
expect problem_at([0xF4, 0x90, 0x80, 0x80]) == Invalid(CodepointTooLarge, 0)
expect problem_at([0xED, 0xB0, 0x80]) == Invalid(EncodesSurrogateHalf, 0)
expect Str.from_utf8_lossy(['a', 0xE2, 0x82, 'b', 0xFF]) == "a\u(FFFD)b\u(FFFD)"
expect Str.from_utf16(['a', 0xE9, 0x20AC, 0xD83D, 0xDE00]) == Ok("aé€😀")
expect Str.from_utf16(['a', 0xDE00]) == Err(BadUtf16({ problem: EncodesSurrogateHalf, index: 1 }))
expect Str.from_utf16_lossy([0xD83D, 'a']) == "\u(FFFD)a"
expect Str.from_utf32([0x1F600]) == Ok("😀")
expect Str.from_utf32(['a', 0x110000]) == Err(BadUtf32({ problem: CodepointTooLarge, index: 1 }))
expect Str.from_utf32_lossy([0xD800, 'a']) == "\u(FFFD)a"

expect List.map(["255", "256", "", "+7", "1_0", "0x1F", " 1"], Str.to_u8) |> List.map(|n| n ?? 0) == [255, 0, 0, 7, 10, 31, 0]
expect (Str.to_i8("-128"), Str.to_i8("128")) == (Ok(-128), Err(InvalidNumStr))
expect (Str.to_u16("65535"), Str.to_i16("-32768"), Str.to_u32("4294967295")) == (Ok(Num.max_u16), Ok(Num.min_i16), Ok(Num.max_u32))
expect (Str.to_i32("2147483648"), Str.to_u64("-1")) == (Err(InvalidNumStr), Err(InvalidNumStr))
expect Str.to_i64(Num.to_str(Num.min_i64)) == Ok(Num.min_i64)
expect Str.to_i128(Num.to_str(Num.min_i128)) == Ok(Num.min_i128)
expect Str.to_u128(Num.to_str(Num.max_u128)) == Ok(Num.max_u128)
expect Str.to_u128("340282366920938463463374607431768211456") == Err(InvalidNumStr)
expect (Str.to_dec("-0.000000000000000001"), Str.to_dec("1.2.3")) == (Ok(-0.000000000000000001), Err(InvalidNumStr))
expect Result.map_ok(Str.to_f64("1e-1"), Num.f64_to_bits) == Ok(0x3FB9_9999_9999_999A)
expect Result.map_ok(Str.to_f64("4.9e-324"), Num.f64_to_bits) == Ok(1)
expect Result.map_ok(Str.to_f32("16777217"), Num.to_str) == Ok("16777216")
expect Result.is_err(Str.to_f32("1e"))
