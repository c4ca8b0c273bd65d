//! The ranges and the bits of number literals.

use rocsmith_syntax::resolved::{Number, NumberClass, NumberType};

const DEC_PLACES: i32 = 18;

/// The magnitude in the type's units, if it is below 2^128. Digits beyond the last unit are cut.
fn units(number: &Number, ty: NumberType) -> Option<u128> {
    let exponent =
        number.exponent.saturating_add(if ty == NumberType::Dec { DEC_PLACES } else { 0 });
    let scale = 10u128.checked_pow(exponent.unsigned_abs());
    match exponent {
        _ if number.digits == 0 => Some(0),
        ..0 => Some(scale.map_or(0, |scale| number.digits / scale)),
        _ => number.digits.checked_mul(scale?),
    }
}

pub(crate) fn fits(number: &Number, ty: NumberType) -> bool {
    let largest = match (ty.is_signed(), number.negative) {
        (true, negative) => (1 << (ty.bits() - 1)) - u128::from(!negative),
        (false, true) => 0,
        (false, false) => u128::MAX >> (128 - ty.bits()),
    };
    ty.is_float() || units(number, ty).is_some_and(|units| units <= largest)
}

/// The current dialect's rule: no fraction is an integer, and a `Dec` loses no digit.
pub(crate) fn fits_exactly(number: &Number, ty: NumberType) -> bool {
    let beyond = number.exponent.saturating_add(DEC_PLACES).min(0).unsigned_abs();
    let is_exact = match ty {
        NumberType::Dec => {
            10u128.checked_pow(beyond).map_or(number.digits, |unit| number.digits % unit) == 0
        }
        _ => ty.is_float() || number.class != NumberClass::Frac,
    };
    is_exact && fits(number, ty)
}

/// A bit for each type that it fits exactly.
pub(crate) fn exact_types(number: &Number) -> u16 {
    NumberType::ALL
        .into_iter()
        .filter(|&ty| fits_exactly(number, ty))
        .map(|ty| 1 << ty as u16)
        .sum()
}

/// The bits of a literal at a type, zero-extended. One that does not fit wraps.
pub fn literal_bits(number: &Number, ty: NumberType) -> u128 {
    let text = || {
        format!("{}{}e{}", if number.negative { "-" } else { "" }, number.digits, number.exponent)
    };
    match ty {
        NumberType::F32 => text().parse().map_or(0, f32::to_bits).into(),
        NumberType::F64 => text().parse().map_or(0, f64::to_bits).into(),
        _ => {
            let places =
                number.exponent.saturating_add(if ty == NumberType::Dec { DEC_PLACES } else { 0 });
            let wrapped = || number.digits.wrapping_mul(10u128.wrapping_pow(places.unsigned_abs()));
            let magnitude = units(number, ty).unwrap_or_else(wrapped);
            let bits = if number.negative { magnitude.wrapping_neg() } else { magnitude };
            bits & u128::MAX >> (128 - ty.bits())
        }
    }
}
