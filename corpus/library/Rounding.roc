# A result that its type can hold is exact. Any other is rounded as docs/language.md says.
module []

texts : List F64 -> List Str
texts = |floats| List.map(floats, Num.to_str)

# A `Dec` and a float convert with one rounding.
expect texts([Num.to_f64(4751dec), Num.to_f64(0.3dec), Num.to_f64(-1234567.875dec)]) == ["4751", "0.3", "-1234567.875"]
expect Num.to_str(Num.to_f32(16777217.000000000000000001dec)) == "16777218"
expect [Num.to_frac(3e7f64), Num.to_frac(1e20f64), Num.to_frac(-0.375f32)] == [30000000dec, 100000000000000000000, -0.375]
expect [Num.to_frac(0.1f64), Num.to_frac(7e-19f64), Num.to_frac(4e-19f64)] == [0.100000000000000006dec, 0.000000000000000001, 0]

# Roots.
expect List.map([5329dec, 0.0144, 0.000000000000000001, 100000000000000000000], Num.sqrt) == [73, 0.12, 0.000000001, 10000000000]
expect Num.sqrt(3dec) == 1.732050807568877294

# Whole powers are cut toward zero once, at the end.
expect [Num.pow(0.25dec, -20), Num.pow(-0.2, -27), Num.pow(-3, 41)] == [1099511627776, -7450580596923828125, -36472996377170786403]
expect [Num.pow(7dec, -30), Num.pow(0.5, 1000000), Num.pow(-1, 99999999999999999999)] == [0, 0, -1]
expect [Num.pow(1.05dec, 30), Num.pow(3, -1)] == [4.321942375150662009, 1 / 3]
expect Num.pow(1.000000000000000001dec, 40000000000000000000) == 235385266837019980.700194574008635146

# Other powers, and logarithms.
expect [Num.pow(243dec, 0.2), Num.pow(0.0016, -0.75), Num.pow(10000, 4.5), Num.pow(0, 0.5)] == [3, 125, 1000000000000000000, 0]
expect [Num.pow(2dec, 60.5), Num.log(1), Num.log(10)] == [1630477228166597776.543696475781563546, 0, 2.302585092994045684]
expect texts([Num.pow(3, 33), Num.pow(10, 22), Num.pow(10, 300), Num.pow(625, 0.25), Num.pow(49, 1.5)]) == texts([5559060566555523, 1e22, 1e300, 5, 343])
expect texts([Num.pow(10, -5), Num.pow(2, -1074), Num.pow(-0.5, -101), Num.log(1)]) == texts([1e-5, 5e-324, -2535301200456458802993406410752, 0])

# Trigonometry. A steep tangent and the inverse functions keep all 18 places.
expect [Num.sin(0dec), Num.cos(0), Num.tan(0), Num.asin(0), Num.acos(1), Num.atan(0)] == [0, 1, 0, 0, 0, 0]
expect Num.sin(-0.000000000000000007dec) == -0.000000000000000007
expect Num.tan(1.570796326794896619dec) == 4322984121858095330.420179669111893302
expect [Num.asin(0.999999999999999999dec), Num.acos(-1), Num.atan(-2)] == [1.570796325380683057, Num.pi, -1.107148717794090503]
