//! What LIR's operations mean. A value is its bits, zero-extended to 64.

use rocsmith_lir::ir::{BinaryOp, Scalar, UnaryOp};

pub(crate) fn unary(op: UnaryOp, from: Scalar, to: Scalar, bits: u64) -> u64 {
    match op {
        UnaryOp::Convert { signed } => convert(from, to, signed, bits),
        UnaryOp::FloatToBits if float(from, bits).is_nan() => from.quiet_nan(),
        UnaryOp::FloatToBits | UnaryOp::FloatFromBits => bits,
        UnaryOp::Sqrt => float_bits(to, float(from, bits).sqrt()),
        UnaryOp::Floor => float_bits(to, float(from, bits).floor()),
    }
}

fn convert(from: Scalar, to: Scalar, signed: bool, bits: u64) -> u64 {
    match (from.is_float(), to) {
        (true, Scalar::F32 | Scalar::F64) => float_bits(to, float(from, bits)),
        (true, _) => {
            let (least, greatest) = bounds(to, signed);
            (float(from, bits) as i128).clamp(least, greatest) as u64 & to.mask()
        }
        (false, Scalar::F32) => (integer(from, signed, bits) as f32).to_bits().into(),
        (false, Scalar::F64) => (integer(from, signed, bits) as f64).to_bits(),
        (false, _) => integer(from, signed, bits) as u64 & to.mask(),
    }
}

/// `None` for a division that LIR rules out.
#[inline]
pub(crate) fn binary(op: BinaryOp, scalar: Scalar, a: u64, b: u64) -> Option<u64> {
    if scalar.is_float() {
        return Some(float_binary(op, scalar, float(scalar, a), float(scalar, b)));
    }
    let both = |signed| (integer(scalar, signed, a), integer(scalar, signed, b));
    let overflows = |signed, exact: fn(i128, i128) -> Option<i128>| {
        let ((a, b), (least, greatest)) = (both(signed), bounds(scalar, signed));
        u64::from(exact(a, b).is_none_or(|result| result < least || result > greatest))
    };
    let shift = b % u64::from(scalar.bits());
    let bits = match op {
        BinaryOp::Add | BinaryOp::Offset => a.wrapping_add(b),
        BinaryOp::Sub => a.wrapping_sub(b),
        BinaryOp::Mul => a.wrapping_mul(b),
        BinaryOp::Div { signed: false } => a.checked_div(b)?,
        BinaryOp::Rem { signed: false } => a.checked_rem(b)?,
        BinaryOp::Div { .. } | BinaryOp::Rem { .. }
            if both(true) == (bounds(scalar, true).0, -1) =>
        {
            return None;
        }
        BinaryOp::Div { .. } => (both(true).0 as i64).checked_div(both(true).1 as i64)? as u64,
        BinaryOp::Rem { .. } => (both(true).0 as i64).checked_rem(both(true).1 as i64)? as u64,
        BinaryOp::And => a & b,
        BinaryOp::Or => a | b,
        BinaryOp::Xor => a ^ b,
        BinaryOp::ShiftLeft => a << shift,
        BinaryOp::ShiftRight { signed } => (both(signed).0 >> shift) as u64,
        BinaryOp::Equal => (a == b).into(),
        BinaryOp::NotEqual => (a != b).into(),
        BinaryOp::Less { signed } => (both(signed).0 < both(signed).1).into(),
        BinaryOp::LessOrEqual { signed } => (both(signed).0 <= both(signed).1).into(),
        BinaryOp::AddOverflows { signed } => overflows(signed, i128::checked_add),
        BinaryOp::SubOverflows { signed } => overflows(signed, i128::checked_sub),
        BinaryOp::MulOverflows { signed } => overflows(signed, i128::checked_mul),
    };
    Some(bits & scalar.mask())
}

/// An `F32` is worked on as an `F64` and rounded again. For these operations and the square root
/// that gives the same result (Figueroa, "When is double rounding innocuous?").
fn float_binary(op: BinaryOp, scalar: Scalar, a: f64, b: f64) -> u64 {
    match op {
        BinaryOp::Add => float_bits(scalar, a + b),
        BinaryOp::Sub => float_bits(scalar, a - b),
        BinaryOp::Mul => float_bits(scalar, a * b),
        BinaryOp::Div { .. } => float_bits(scalar, a / b),
        BinaryOp::Equal => (a == b).into(),
        BinaryOp::NotEqual => (a != b).into(),
        BinaryOp::Less { .. } => (a < b).into(),
        BinaryOp::LessOrEqual { .. } => (a <= b).into(),
        _ => unreachable!("LIR's checker refuses `{op}` on floats"),
    }
}

#[inline]
fn integer(scalar: Scalar, signed: bool, bits: u64) -> i128 {
    let spare = 64 - scalar.bits();
    if signed { ((bits << spare) as i64 >> spare).into() } else { bits.into() }
}

#[inline]
fn bounds(scalar: Scalar, signed: bool) -> (i128, i128) {
    let greatest = i128::from(scalar.mask() >> u32::from(signed));
    (if signed { -greatest - 1 } else { 0 }, greatest)
}

fn float(scalar: Scalar, bits: u64) -> f64 {
    if scalar == Scalar::F32 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
}

fn float_bits(scalar: Scalar, value: f64) -> u64 {
    if scalar == Scalar::F32 { (value as f32).to_bits().into() } else { value.to_bits() }
}
