# `Dec`, `F32` and `F64`. Floats are compared as text, which also tests how they print.
module []

expect (0.1dec + 0.2, 1dec / 3, -1.5dec * 1.5, 2dec ^ 10) == (0.3, 0.333333333333333333, -2.25, 1024)
expect (Num.round(-2.5dec), Num.floor(-2.1dec), Num.ceiling(2.1dec)) == (-3i8, -3i64, 3u128)
expect (Num.to_str(5dec), Num.to_str(-0.05dec), Num.to_str(Num.with_decimal_point(1))) == ("5.0", "-0.05", "0.000000000000000001")
expect (Num.without_decimal_point(-1.5), Num.dec_from_bits(Num.dec_to_bits(2.5))) == (-1_500_000_000_000_000_000, 2.5)
expect (Num.add_checked(Num.with_decimal_point(Num.max_i128), 1), Num.div_checked(1dec, 0)) == (Err(Overflow), Err(DivByZero))
expect (Num.to_frac(-3i8), Num.abs(-0.5dec), Num.neg(0.5dec)) == (-3dec, 0.5, -0.5)

texts : List F64 -> List Str
texts = |floats| List.map(floats, Num.to_str)

expect texts([0.1 + 0.2, 1 / 3, 100, 1e21, 1.5e-7]) == ["0.30000000000000004", "0.3333333333333333", "100", "1000000000000000000000", "0.00000015"]
expect texts([Num.nan_f64, Num.infinity_f64, -1 / 0]) == ["nan", "inf", "-inf"]
expect texts([Num.sqrt(2), Num.log(10), Num.pow(2, -3), Num.pow(9, 0.5)]) == ["1.4142135623730951", "2.302585092994046", "0.125", "3"]
expect texts([Num.sin(1), Num.cos(1), Num.tan(0.5)]) == ["0.8414709848078965", "0.5403023058681398", "0.5463024898437905"]
expect texts([Num.sin(1e22), Num.cos(1e22)]) == ["-0.8522008497671888", "0.523214785395139"]
expect (Num.sin(10dec), Num.cos(1000000.5dec)) == (-0.544021110889369664, 0.98987315522323776)
expect texts([Num.asin(1), Num.acos(-1), Num.atan(1)]) == ["1.5707963267948966", "3.141592653589793", "0.7853981633974483"]
expect texts([Num.e, Num.tau - Num.pi, Num.to_f64(Num.max_u64)]) == ["2.718281828459045", "3.141592653589793", "18446744073709552000"]
expect (Num.round(2.5f64), Num.floor(-0.5f32), Num.ceiling(1e15f64)) == (3u8, -1i32, 1_000_000_000_000_000u64)
expect Num.is_nan(Num.nan_f32) and Num.is_infinite(Num.infinity_f32) and Num.is_finite(Num.max_f32)
expect Num.is_approx_eq(0.1f64 + 0.2, 0.3, {}) and !Num.is_approx_eq(1f32, 1.1, { rtol: 0.01 })
expect Result.is_err(Num.mul_checked(Num.min_f64, 2)) and Result.is_err(Num.sqrt_checked(-1f32)) and Result.is_err(Num.log_checked(0f64))
expect Num.f64_to_parts(-1.5) == { sign: Bool.true, exponent: 1023, fraction: 0x8_0000_0000_0000 }
expect Num.f32_to_bits(Num.f32_from_parts(Num.f32_to_parts(0.1))) == 0x3DCC_CCCD
