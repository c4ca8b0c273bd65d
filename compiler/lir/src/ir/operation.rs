//! LIR's scalars and the operations on them. Signedness belongs to operations, not to scalars.

use super::PointerWidth;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Scalar {
    /// Also a truth value: comparisons give 0 or 1.
    I8,
    I16,
    I32,
    I64,
    F32,
    F64,
    Ptr,
}

impl Scalar {
    /// In bytes.
    pub fn size(self, pointer_width: PointerWidth) -> u32 {
        match self {
            Self::Ptr => pointer_width.bytes(),
            _ => self.bits() / 8,
        }
    }

    /// The width of a number. A pointer counts as the widest.
    #[inline]
    pub fn bits(self) -> u32 {
        match self {
            Self::I8 => 8,
            Self::I16 => 16,
            Self::I32 | Self::F32 => 32,
            Self::I64 | Self::F64 | Self::Ptr => 64,
        }
    }

    #[inline]
    pub fn mask(self) -> u64 {
        u64::MAX >> (64 - self.bits())
    }

    /// The bits that [`UnaryOp::FloatToBits`] gives for any NaN of this float.
    pub fn quiet_nan(self) -> u64 {
        if self == Self::F32 { 0x7fc0_0000 } else { 0x7ff8_0000_0000_0000 }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64)
    }

    #[inline]
    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// Between any two numbers, like Rust's `as`: float to integer saturates, and NaN gives 0.
    /// `signed` is about the source if that is an integer, and about the result otherwise.
    /// Also between `Ptr` and `I64`, unsigned.
    Convert {
        signed: bool,
    },
    /// `F32` to `I32`, or `F64` to `I64`. Every NaN gives the positive quiet NaN with no payload,
    /// so that no program can tell how an engine makes its NaNs.
    FloatToBits,
    FloatFromBits,
    Sqrt,
    Floor,
}

/// Unless an operation says otherwise, it takes two integers of one scalar and gives a third.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    /// `Add`, `Sub` and `Mul` wrap, and also take floats.
    Add,
    Sub,
    Mul,
    /// Also for floats. For integers the caller rules out a zero divisor, and the least number
    /// over -1; so too for `Rem`.
    Div {
        signed: bool,
    },
    Rem {
        signed: bool,
    },
    And,
    Or,
    Xor,
    /// The amount of a shift is any integer, taken modulo the width of the first operand.
    ShiftLeft,
    ShiftRight {
        signed: bool,
    },
    /// A pointer plus an `I64` number of bytes, which may be negative.
    Offset,
    /// From here on the result is an `I8`, 0 or 1. The comparisons take any scalar, floats by
    /// IEEE 754, but pointers have no order.
    Equal,
    NotEqual,
    Less {
        signed: bool,
    },
    LessOrEqual {
        signed: bool,
    },
    AddOverflows {
        signed: bool,
    },
    SubOverflows {
        signed: bool,
    },
    MulOverflows {
        signed: bool,
    },
}

impl BinaryOp {
    /// The scalar of the result, given that of the first operand.
    pub fn result(self, first: Scalar) -> Scalar {
        match self {
            Self::Equal
            | Self::NotEqual
            | Self::Less { .. }
            | Self::LessOrEqual { .. }
            | Self::AddOverflows { .. }
            | Self::SubOverflows { .. }
            | Self::MulOverflows { .. } => Scalar::I8,
            _ => first,
        }
    }
}
