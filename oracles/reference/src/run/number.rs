//! A number of any of the thirteen types.

use std::cmp::Ordering;

use rocsmith_syntax::resolved::{Number, NumberType};

use crate::literal;

/// An integer or a `Dec` is extended to 128 bits by its sign. A float is the bits of an `f64`.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Num {
    pub ty: NumberType,
    /// Packed, so that a value takes three words.
    bits: u128,
}

impl Num {
    #[inline]
    pub(super) fn wrapping(ty: NumberType, bits: u128) -> Self {
        let bits = match ty {
            NumberType::U8 => bits as u8 as u128,
            NumberType::I8 => bits as i8 as u128,
            NumberType::U16 => bits as u16 as u128,
            NumberType::I16 => bits as i16 as u128,
            NumberType::U32 => bits as u32 as u128,
            NumberType::I32 => bits as i32 as u128,
            NumberType::U64 => bits as u64 as u128,
            NumberType::I64 => bits as i64 as u128,
            _ => bits,
        };
        Self { ty, bits }
    }

    /// Rounds to the type. For one basic operation on `F32`s, rounding twice changes nothing.
    pub(super) fn from_float(ty: NumberType, float: f64) -> Self {
        let float = if ty == NumberType::F32 { f64::from(float as f32) } else { float };
        Self { ty, bits: float.to_bits().into() }
    }

    pub(super) fn literal(ty: NumberType, number: &Number) -> Self {
        if ty.is_float() {
            Self::from_float(ty, literal::float(number, ty))
        } else {
            Self::wrapping(ty, literal::bits(number, ty))
        }
    }

    pub(super) fn bits(self) -> u128 {
        self.bits
    }

    pub(super) fn signed(self) -> i128 {
        self.bits() as i128
    }

    pub(super) fn float(self) -> f64 {
        f64::from_bits(self.bits as u64)
    }

    pub(super) fn with_bits(self, bits: u128) -> Self {
        Self::wrapping(self.ty, bits)
    }

    #[inline]
    pub(super) fn compare(self, other: Self) -> Option<Ordering> {
        match self.ty {
            NumberType::F32 | NumberType::F64 => self.float().partial_cmp(&other.float()),
            NumberType::U128 => Some(self.bits().cmp(&other.bits())),
            _ => Some(self.signed().cmp(&other.signed())),
        }
    }

    /// The result, wrapped, and whether it had to be. A `Dec` counts as its integer.
    #[inline]
    pub(super) fn apply(self, operation: Arithmetic, other: Self) -> (Self, bool) {
        macro_rules! overflowing {
            ($a:expr, $b:expr) => {{
                let (result, overflowed) = match operation {
                    Arithmetic::Add => $a.overflowing_add($b),
                    Arithmetic::Sub => $a.overflowing_sub($b),
                    Arithmetic::Mul => $a.overflowing_mul($b),
                };
                (result as u128, overflowed)
            }};
        }
        let (bits, overflowed) = match self.ty {
            NumberType::F32 | NumberType::F64 => {
                let result = match operation {
                    Arithmetic::Add => self.float() + other.float(),
                    Arithmetic::Sub => self.float() - other.float(),
                    Arithmetic::Mul => self.float() * other.float(),
                };
                return (Self::from_float(self.ty, result), false);
            }
            NumberType::U128 => overflowing!(self.bits(), other.bits()),
            _ => overflowing!(self.signed(), other.signed()),
        };
        let result = self.with_bits(bits);
        (result, overflowed || result.bits() != bits)
    }

    /// Integers truncate, and have no quotient by zero or outside their type.
    pub(super) fn divide(self, other: Self) -> Option<Self> {
        let bits = match self.ty {
            NumberType::F32 | NumberType::F64 => {
                return Some(Self::from_float(self.ty, self.float() / other.float()));
            }
            NumberType::U128 => self.bits().checked_div(other.bits())?,
            _ => self.signed().checked_div(other.signed())? as u128,
        };
        Some(self.with_bits(bits)).filter(|quotient| quotient.bits() == bits)
    }

    pub(super) fn remainder(self, other: Self) -> Option<Self> {
        let (product, _) = self.divide(other)?.apply(Arithmetic::Mul, other);
        Some(self.apply(Arithmetic::Sub, product).0)
    }

    /// As Rust's `as`.
    pub(super) fn convert(self, ty: NumberType) -> Self {
        match (self.ty.is_float(), ty) {
            (true, NumberType::F32 | NumberType::F64) => Self::from_float(ty, self.float()),
            (false, NumberType::F32) => Self::from_float(ty, f64::from(self.signed() as f32)),
            (false, NumberType::F64) => Self::from_float(ty, self.signed() as f64),
            (false, _) => Self::wrapping(ty, self.bits()),
            (true, _) => {
                let most = i128::MAX >> (127 + u32::from(ty.is_signed())).saturating_sub(ty.bits());
                let least = if ty.is_signed() { -most - 1 } else { 0 };
                Self::wrapping(ty, (self.float() as i128).clamp(least, most) as u128)
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Add,
    Sub,
    Mul,
}
