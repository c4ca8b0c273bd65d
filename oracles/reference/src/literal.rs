//! What a number literal is worth at each number type.

use rocsmith_syntax::resolved::{Number, NumberClass, NumberType};

/// The digits of a `Dec` that come after the point.
pub(crate) const DEC_PLACES: u32 = 18;

/// The literal's size in the units of an integer type or `Dec`, wrapped, and whether that is exact.
/// Digits below the last unit are dropped.
fn magnitude(number: &Number, ty: NumberType) -> (u128, bool) {
    let places = if ty == NumberType::Dec { DEC_PLACES } else { 0 };
    let exponent = i64::from(number.exponent) + i64::from(places);
    let distance = exponent.unsigned_abs().min(1000) as u32;
    let scale = 10u128.checked_pow(distance);
    if exponent < 0 {
        return (scale.map_or(0, |scale| number.digits / scale), true);
    }
    let exact = number.digits == 0 || scale.and_then(|s| number.digits.checked_mul(s)).is_some();
    (number.digits.wrapping_mul(10u128.wrapping_pow(distance)), exact)
}

/// The two's complement bits at an integer type or `Dec`, before they are cut to its width.
pub(crate) fn bits(number: &Number, ty: NumberType) -> u128 {
    let (magnitude, _) = magnitude(number, ty);
    if number.negative { magnitude.wrapping_neg() } else { magnitude }
}

/// The nearest float of the type.
pub(crate) fn float(number: &Number, ty: NumberType) -> f64 {
    let text = format!("{}e{}", number.digits, number.exponent);
    let size =
        if ty == NumberType::F32 { text.parse::<f32>().map(f64::from) } else { text.parse() };
    let size = size.unwrap_or(f64::NAN);
    if number.negative { -size } else { size }
}

pub(crate) fn fits(number: &Number, ty: NumberType) -> bool {
    if ty.is_float() {
        return float(number, ty).is_finite();
    }
    let (magnitude, exact) = magnitude(number, ty);
    let all_ones = u128::MAX >> (128 - ty.bits());
    let most = match (ty.is_signed(), number.negative) {
        (true, negative) => all_ones / 2 + u128::from(negative),
        (false, false) => all_ones,
        (false, true) => 0,
    };
    exact && magnitude <= most
}

/// The current dialect's rule. A float takes anything, and no other type rounds.
pub(crate) fn fits_exactly(number: &Number, ty: NumberType) -> bool {
    let digits = number.digits.to_string();
    let zeros = digits.len() - digits.trim_end_matches('0').len();
    let places = if number.digits == 0 { 0 } else { -i64::from(number.exponent) - zeros as i64 };
    match ty {
        NumberType::F32 | NumberType::F64 => true,
        NumberType::Dec => places <= DEC_PLACES.into() && fits(number, ty),
        _ => number.class != NumberClass::Frac && fits(number, ty),
    }
}
