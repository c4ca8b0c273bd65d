## Numbers of about 106 bits, each the sum of two `F64`s, after Dekker's "A Floating-Point Technique
## for Extending the Available Precision". None may come near the ends of the range of `F64`.
module []

## The nearest float, and what it lacks.
DoubleDouble : (F64, F64)

exact_sum : F64, F64 -> DoubleDouble
exact_sum = |a, b|
    sum = a + b
    added = sum - a
    (sum, (a - (sum - added)) + (b - added))

## The top 26 bits, so that products of such parts are exact.
upper_part : F64 -> F64
upper_part = |x|
    spread = x * 134217729
    spread - (spread - x)

add : DoubleDouble, DoubleDouble -> DoubleDouble
add = |(a, a_low), (b, b_low)|
    (sum, error) = exact_sum(a, b)
    exact_sum(sum, error + (a_low + b_low))

mul : DoubleDouble, DoubleDouble -> DoubleDouble
mul = |(a, a_low), (b, b_low)|
    product = a * b
    a_top = upper_part(a)
    b_top = upper_part(b)
    error = a_top * b_top - product + a_top * (b - b_top) + (a - a_top) * b_top + (a - a_top) * (b - b_top)
    exact_sum(product, error + (a * b_low + a_low * b))

div : DoubleDouble, DoubleDouble -> DoubleDouble
div = |a, b|
    quotient = a.0 / b.0
    exact_sum(quotient, add(a, mul(b, (0 - quotient, 0))).0 / b.0)

## By squaring, for an exponent of at least 1.
pow : DoubleDouble, U64 -> DoubleDouble
pow = |base, exponent|
    if exponent == 1 then
        base
    else
        even = pow(mul(base, base), exponent // 2)
        if exponent % 2 == 0 then even else mul(even, base)

ln2 : DoubleDouble
ln2 = (6.931471805599453e-1, 2.3190468138462996e-17)

## To about 85 bits, for a number within a factor of √2 of 1. It is twice the inverse hyperbolic
## tangent of `(x - 1) / (x + 1)`.
log_near_one : F64 -> DoubleDouble
log_near_one = |x|
    ratio = div((x - 1, 0), exact_sum(x, 1))
    mul(add(ratio, ratio), log_series(mul(ratio, ratio), 35, (0, 0)))

## By Horner's rule. One float is enough for the small terms, here and in `exp_series`.
log_series : DoubleDouble, F64, DoubleDouble -> DoubleDouble
log_series = |square, odd, sum|
    if odd < 0 then
        sum
    else if odd > 11 then
        log_series(square, odd - 2, (1 / odd + square.0 * sum.0, 0))
    else
        log_series(square, odd - 2, add(div((1, 0), (odd, 0)), mul(square, sum)))

## To about 80 bits, for a number within `ln2 / 2` of 0.
exp_near_zero : DoubleDouble -> DoubleDouble
exp_near_zero = |x| exp_series(x, 19, (1, 0))

exp_series : DoubleDouble, F64, DoubleDouble -> DoubleDouble
exp_series = |x, n, sum|
    if n == 0 then
        sum
    else if n > 8 then
        exp_series(x, n - 1, (1 + x.0 * sum.0 / n, 0))
    else
        exp_series(x, n - 1, add((1, 0), div(mul(x, sum), (n, 0))))
