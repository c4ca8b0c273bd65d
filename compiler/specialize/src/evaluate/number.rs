//! The primitives on numbers, over their bits.

use rocsmith_syntax::resolved::{NumberType, Primitive};

/// Applies a primitive whose first argument has type `from`. `to` is the result's type, if it is
/// a number. Gives `None` outside the primitive's domain.
pub(super) fn apply(
    op: Primitive,
    from: NumberType,
    to: Option<NumberType>,
    a: u128,
    b: u128,
) -> Option<u128> {
    Some(match op {
        Primitive::Convert => convert(from, to?, a),
        Primitive::FloatToBits => a,
        Primitive::FloatFromBits => wrap(to?, a as i128),
        Primitive::HighHalf => a >> 64,
        Primitive::LowHalf => u128::from(a as u64),
        Primitive::FromHalves => a << 64 | b,
        _ if from.is_float() => on_floats(op, from, float(from, a), float(from, b))?,
        _ => on_integers(op, from, integer(from, a), integer(from, b))?,
    })
}

pub(super) fn equal(ty: NumberType, a: u128, b: u128) -> bool {
    if ty.is_float() { float(ty, a) == float(ty, b) } else { a == b }
}

fn integer(ty: NumberType, bits: u128) -> i128 {
    let unused = 128 - ty.bits();
    if ty.is_signed() { (bits << unused) as i128 >> unused } else { bits as i128 }
}

fn wrap(ty: NumberType, value: i128) -> u128 {
    value as u128 & u128::MAX >> (128 - ty.bits())
}

fn float(ty: NumberType, bits: u128) -> f64 {
    match ty {
        NumberType::F32 => f32::from_bits(bits as u32).into(),
        _ => f64::from_bits(bits as u64),
    }
}

/// An `F64` has more than twice the digits of an `F32`, so rounding twice changes no result here.
fn float_bits(ty: NumberType, value: f64) -> u128 {
    match ty {
        NumberType::F32 => (value as f32).to_bits().into(),
        _ => value.to_bits().into(),
    }
}

fn on_floats(op: Primitive, ty: NumberType, a: f64, b: f64) -> Option<u128> {
    let value = match op {
        Primitive::Add => a + b,
        Primitive::Sub => a - b,
        Primitive::Mul => a * b,
        Primitive::Div => a / b,
        Primitive::Sqrt => a.sqrt(),
        Primitive::Floor => a.floor(),
        _ => return compare(op, a, b),
    };
    Some(float_bits(ty, value))
}

fn on_integers(op: Primitive, ty: NumberType, a: i128, b: i128) -> Option<u128> {
    let fits = |value: &i128| integer(ty, wrap(ty, *value)) == *value;
    let overflows = |exact: Option<i128>| Some(exact.filter(fits).is_none().into());
    let shift = u32::try_from(b).ok().filter(|&by| by < ty.bits());
    let value = match op {
        Primitive::Add => a.wrapping_add(b),
        Primitive::Sub => a.wrapping_sub(b),
        Primitive::Mul => a.wrapping_mul(b),
        Primitive::AddOverflows => return overflows(a.checked_add(b)),
        Primitive::SubOverflows => return overflows(a.checked_sub(b)),
        Primitive::MulOverflows => return overflows(a.checked_mul(b)),
        Primitive::Div => a.checked_div(b).filter(fits)?,
        Primitive::Rem => a.checked_rem(b)?,
        Primitive::BitAnd => a & b,
        Primitive::BitOr => a | b,
        Primitive::BitXor => a ^ b,
        Primitive::ShiftLeft => a << shift?,
        Primitive::ShiftRight => a >> shift?,
        _ => return compare(op, a, b),
    };
    Some(wrap(ty, value))
}

fn compare<T: PartialOrd>(op: Primitive, a: T, b: T) -> Option<u128> {
    match op {
        Primitive::Equal => Some((a == b).into()),
        Primitive::Less => Some((a < b).into()),
        Primitive::LessOrEqual => Some((a <= b).into()),
        _ => None,
    }
}

fn convert(from: NumberType, to: NumberType, bits: u128) -> u128 {
    match (from.is_float(), to) {
        _ if from == to => bits,
        (true, NumberType::F32 | NumberType::F64) => float_bits(to, float(from, bits)),
        (true, _) => {
            let most = (wrap(to, -1) >> u32::from(to.is_signed())) as i128;
            let least = if to.is_signed() { -most - 1 } else { 0 };
            wrap(to, (float(from, bits) as i128).min(most).max(least))
        }
        (false, NumberType::F32) => (integer(from, bits) as f32).to_bits().into(),
        (false, NumberType::F64) => (integer(from, bits) as f64).to_bits().into(),
        (false, _) => wrap(to, integer(from, bits)),
    }
}
