//! Numbers of the thirteen types, and the rounding of exact ratios to them.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::{BigInt, Sign};
use rocsmith_syntax::resolved::NumberType::{self, Dec, F32, F64};

pub(crate) const FRACTIONS: [NumberType; 3] = [F32, F64, Dec];

/// The units of a `Dec` in 1.
pub(crate) const DEC_ONE: u64 = 10u64.pow(18);

pub(crate) fn integer_types() -> impl Iterator<Item = NumberType> {
    NumberType::ALL.into_iter().filter(|ty| ty.is_integer())
}

pub(crate) fn power_of_two(exponent: u32) -> BigInt {
    BigInt::from(1) << exponent
}

#[derive(Clone, Copy)]
pub(crate) struct Number {
    pub ty: NumberType,
    /// No wider than the type. All NaNs of a type have the same.
    bits: u128,
}

impl Number {
    pub(crate) fn from_bits(ty: NumberType, bits: u128) -> Self {
        let number = Self { ty, bits: bits & u128::MAX >> (128 - ty.bits()) };
        if ty.is_float() { Self::from_float(ty, number.float()) } else { number }
    }

    pub(crate) fn from_float(ty: NumberType, float: f64) -> Self {
        let bits = match (ty, float.is_nan()) {
            (F32, true) => 0x7FC0_0000,
            (F32, false) => (float as f32).to_bits().into(),
            (_, true) => 0x7FF8 << 48,
            (_, false) => float.to_bits().into(),
        };
        Self { ty, bits }
    }

    /// Of an integer, or of the units of a `Dec`, as are `checked`, `saturating` and `int`.
    pub(crate) fn wrapping(ty: NumberType, value: impl Into<BigInt>) -> Self {
        Self::from_bits(ty, (value.into() & BigInt::from(u128::MAX)).try_into().unwrap())
    }

    pub(crate) fn checked(ty: NumberType, value: BigInt) -> Option<Self> {
        Some(Self::wrapping(ty, value.clone())).filter(|number| number.int() == value)
    }

    pub(crate) fn saturating(ty: NumberType, value: BigInt) -> Self {
        Self::wrapping(ty, value.clamp(Self::least(ty).int(), Self::greatest(ty).int()))
    }

    pub(crate) fn least(ty: NumberType) -> Self {
        Self::from_bits(ty, u128::from(ty.is_signed()) << (ty.bits() - 1))
    }

    pub(crate) fn greatest(ty: NumberType) -> Self {
        Self::from_bits(ty, !Self::least(ty).bits)
    }

    pub(crate) fn whole(ty: NumberType, value: i64) -> Self {
        Ratio::new(value, 1).nearest(ty).unwrap()
    }

    pub(crate) fn bits(self) -> u128 {
        self.bits
    }

    pub(crate) fn int(self) -> BigInt {
        let spare = 128 - self.ty.bits();
        match self.ty.is_signed() {
            true => ((self.bits << spare) as i128 >> spare).into(),
            false => self.bits.into(),
        }
    }

    pub(crate) fn float(self) -> f64 {
        match self.ty {
            F32 => f32::from_bits(self.bits as u32).into(),
            F64 => f64::from_bits(self.bits as u64),
            _ => unreachable!("{} is no float", self.ty.name()),
        }
    }

    pub(crate) fn is_finite(self) -> bool {
        !self.ty.is_float() || self.float().is_finite()
    }

    pub(crate) fn compare(self, other: Self) -> Option<Ordering> {
        match self.ty.is_float() {
            true => self.float().partial_cmp(&other.float()),
            false => Some(self.int().cmp(&other.int())),
        }
    }

    /// How the number compares with zero.
    pub(crate) fn sign(self) -> Option<Ordering> {
        self.compare(Self::from_bits(self.ty, 0))
    }

    /// The exact value of a finite number.
    pub(crate) fn ratio(self) -> Ratio {
        if !self.ty.is_float() {
            return Ratio::new(self.int(), if self.ty == Dec { DEC_ONE } else { 1 });
        }
        let bits = self.float().to_bits();
        let (biased, fraction) = ((bits >> 52 & 0x7FF) as i64, (bits & ((1 << 52) - 1)) as i64);
        let size = if biased == 0 { fraction } else { fraction + (1 << 52) };
        Ratio::new(if bits >> 63 == 1 { -size } else { size }, 1).scaled(biased.max(1) - 1075)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.ty {
            F32 | F64 => write!(f, "{:e}", self.float()),
            Dec => {
                let (size, one) = ((self.bits as i128).unsigned_abs(), u128::from(DEC_ONE));
                let sign = if (self.bits as i128) < 0 { "-" } else { "" };
                let fraction = format!("{:018}", size % one);
                write!(f, "{sign}{}.{:0<1}", size / one, fraction.trim_end_matches('0'))
            }
            _ => write!(f, "{}", self.int()),
        }
    }
}

/// Not reduced. The bottom is positive.
#[derive(Clone)]
pub(crate) struct Ratio {
    pub top: BigInt,
    pub bottom: BigInt,
}

impl Ratio {
    pub(crate) fn new(top: impl Into<BigInt>, bottom: impl Into<BigInt>) -> Self {
        let (top, bottom) = (top.into(), bottom.into());
        if bottom.sign() == Sign::Minus { Self::new(-top, -bottom) } else { Self { top, bottom } }
    }

    /// Times a power of two.
    pub(crate) fn scaled(self, exponent: i64) -> Self {
        Self::new(self.top << exponent.max(0), self.bottom << (-exponent).max(0))
    }

    pub(crate) fn negated(self) -> Self {
        Self::new(-self.top, self.bottom)
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.top.sign() == Sign::Minus
    }

    pub(crate) fn abs(self) -> Self {
        if self.is_negative() { self.negated() } else { self }
    }

    pub(crate) fn is_whole(&self) -> bool {
        &self.top % &self.bottom == BigInt::ZERO
    }

    pub(crate) fn floor(&self) -> BigInt {
        &self.top / &self.bottom - u8::from(self.is_negative() && !self.is_whole())
    }

    /// The exponent of the greatest power of two that the size reaches.
    pub(crate) fn log2(&self) -> i64 {
        let rough = self.top.bits() as i64 - self.bottom.bits() as i64;
        rough - i64::from(self.clone().abs().scaled(-rough).floor() == BigInt::ZERO)
    }

    /// Halves go to the even neighbour. A float overflows to infinity, and another type to `None`.
    pub(crate) fn nearest(self, ty: NumberType) -> Option<Number> {
        self.round(ty, |below, rest| match (&rest.top * 2u8).cmp(&rest.bottom) {
            Ordering::Equal => below.bit(0),
            other => other.is_gt(),
        })
    }

    /// Goes away from zero if the number is past this part of the way between its neighbours.
    pub(crate) fn round_past(self, ty: NumberType, part: f64) -> Option<Number> {
        let part = Number::from_float(F64, part).ratio();
        self.round(ty, |_, rest| &rest.top * &part.bottom > &part.top * &rest.bottom)
    }

    fn round(self, ty: NumberType, goes_up: impl Fn(&BigInt, &Self) -> bool) -> Option<Number> {
        let negative = self.is_negative();
        let count = |steps: Self| {
            let below = steps.floor();
            let up = goes_up(&below, &Self::new(&steps.top % &steps.bottom, steps.bottom));
            below + u8::from(up)
        };
        if !ty.is_float() {
            let size = self.abs();
            let units =
                count(Self::new(size.top * if ty == Dec { DEC_ONE } else { 1 }, size.bottom));
            return Number::checked(ty, if negative { -units } else { units });
        }
        let (precision, least) = if ty == F32 { (23, -149) } else { (52, -1074) };
        let exponent =
            if self.top == BigInt::ZERO { least } else { least.max(self.log2() - precision) };
        let bits =
            (BigInt::from(exponent - least) << precision) + count(self.abs().scaled(-exponent));
        let bits = bits.min(Number::from_float(ty, f64::INFINITY).bits.into());
        Some(Number::wrapping(ty, bits + (u128::from(negative) << (ty.bits() - 1))))
    }
}
