# Integer arithmetic at the limits of each width.
module []

expect (Num.add_checked(255u8, 1), Num.sub_checked(-128i8, 1), Num.mul_checked(256u16, 256)) == (Err(Overflow), Err(Overflow), Err(Overflow))
expect (Num.add_wrap(255u8, 2), Num.sub_wrap(Num.min_i32, 1), Num.mul_wrap(Num.max_u64, 2)) == (1, Num.max_i32, Num.max_u64 - 1)
expect (Num.add_saturated(-100i8, -100), Num.sub_saturated(1u32, 2), Num.mul_saturated(-200i16, -200)) == (-128, 0, Num.max_i16)
expect (7 // -2, -7 % 2, Num.div_ceil(7, 2), Num.div_ceil(-7, 2)) == (-3i64, -1i64, 4i64, -3i64)
expect (Num.div_trunc_checked(1u8, 0), Num.rem_checked(1u8, 0), Num.div_ceil_checked(1u8, 0)) == (Err(DivByZero), Err(DivByZero), Err(DivByZero))
expect (Num.abs(-5i8), Num.neg(5i16), Num.abs_diff(2u8, 9), Num.pow_int(-3i32, 5), Num.pow_int(2u8, 7)) == (5, -5, 7, -243, 128)
expect (Num.compare(1u8, 2), Num.compare(-1i128, -1), Num.compare(Num.max_u128, 1)) == (LT, EQ, GT)
expect Num.is_multiple_of(Num.min_i64, -1) and Num.is_multiple_of(0u8, 0) and !Num.is_multiple_of(3u8, 0)
expect Num.is_odd(-3i128) and Num.is_even(0u8) and Num.is_negative(Num.min_i128) and !Num.is_positive(0i8)
expect (Num.min(3u8, 4), Num.max(-3i128, -4), Num.from_bool(Bool.true)) == (3, -3, 1u8)

expect (Num.bitwise_and(12u8, 10), Num.bitwise_or(12u8, 10), Num.bitwise_xor(12u8, 10), Num.bitwise_not(12u8)) == (8, 14, 6, 243)
expect (Num.shift_left_by(3u8, 7), Num.shift_right_by(0x80u8, 1), Num.shift_right_zf_by(-1i16, 1)) == (128, 0xC0, Num.max_i16)
expect (Num.shift_left_by(1u128, 100), Num.shift_right_by(Num.min_i128, 126)) == (1267650600228229401496703205376, -2)
expect (Num.count_leading_zero_bits(1u32), Num.count_trailing_zero_bits(0u16), Num.count_one_bits(-1i64)) == (31, 16, 64)
expect (Num.count_leading_zero_bits(1u128), Num.count_trailing_zero_bits(Num.min_i128), Num.count_one_bits(Num.max_i128)) == (127, 127, 127)

expect Num.to_u128(Num.max_u64) + 1 == 18446744073709551616
expect 18446744073709551617u128 * 18446744073709551615 == Num.max_u128
expect (Num.max_u128 // 18446744073709551617, Num.max_u128 % 100000000000000000000) == (18446744073709551615, 63374607431768211455)
expect (Num.min_i128 // 10, Num.min_i128 % 10) == (-17014118346046923173168730371588410572, -8)
expect (Num.add_checked(Num.max_i128, 1), Num.sub_checked(0u128, 1), Num.mul_checked(Num.max_i128, 2)) == (Err(Overflow), Err(Overflow), Err(Overflow))
expect Num.mul_checked(Num.min_i128 // 2, 2) == Ok(Num.min_i128)

expect (Num.to_u64(-1i8), Num.to_u128(-2i64), Num.to_u16(-1i32)) == (255, 0xFFFF_FFFF_FFFF_FFFE, 65535)
expect (Num.int_cast(-1i16), Num.int_cast(-1i16), Num.to_u32_checked(-1i8)) == (65535u32, -1i32, Err(OutOfBounds))
expect (Num.to_u8(-1i64), Num.to_i8(200u128), Num.to_i128(-1i8), Num.to_u32(Num.max_u64)) == (255, -56, -1, Num.max_u32)
expect (Num.to_u8_checked(256i16), Num.to_i64_checked(Num.max_u64), Num.to_u128_checked(-1i8)) == (Err(OutOfBounds), Err(OutOfBounds), Err(OutOfBounds))
expect (Num.to_i16_checked(-32768i128), Num.to_u64_checked(Num.max_i64)) == (Ok(Num.min_i16), Ok(9223372036854775807))
expect (Num.to_str(Num.min_i8), Num.to_str(0u64), Num.to_str(Num.min_i64)) == ("-128", "0", "-9223372036854775808")
expect Num.to_str(100000000000000000000000000000000000001u128) == "100000000000000000000000000000000000001"
