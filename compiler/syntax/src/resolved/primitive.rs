//! The operations that the standard library cannot write in Roc.

use strum::{EnumString, IntoStaticStr};

/// A function of the library's module `Prim`, which declares its type.
///
/// No primitive crashes or takes a function. Arithmetic is for floats and for integers of
/// up to 64 bits: the library builds the 128-bit types from their halves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumString, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Primitive {
    /// `Num a -> [U8, I8, ..., Dec]`. Only as `when Prim.kind(variable) is`, with tags and `_` for
    /// patterns and no guards. Type specialization keeps just the branch that applies.
    Kind,
    /// `Num a, Num a -> Num a`. Integers wrap.
    Add,
    Sub,
    Mul,
    /// `Num a, Num a -> Bool`, for integers.
    AddOverflows,
    SubOverflows,
    MulOverflows,
    /// Integers truncate; the caller rules out a zero divisor, and the least number over -1.
    Div,
    /// For integers, under the same conditions as `Div`. It has the sign of the dividend.
    Rem,
    BitAnd,
    BitOr,
    BitXor,
    /// `Num a, U8 -> Num a`, by less than the width.
    ShiftLeft,
    /// Copies the sign bit of a signed type, and fills with zeros otherwise.
    ShiftRight,
    /// `Num a, Num a -> Bool`. Floats compare by IEEE 754.
    Equal,
    Less,
    LessOrEqual,
    /// `Num a -> Num b`, like Rust's `as`. A 128-bit type converts only to itself.
    Convert,
    /// `Num a -> Num a`, for floats.
    Sqrt,
    Floor,
    /// `Num a -> U64`: the bits of a float, zero-extended.
    FloatToBits,
    /// `U64 -> Num a`
    FloatFromBits,
    /// `Num a -> U64`: half the bits of a `U128`, an `I128` or a `Dec`.
    HighHalf,
    LowHalf,
    /// `U64, U64 -> Num a`, the high half first.
    FromHalves,
    /// `List a -> U64`
    ListLen,
    /// `List a, U64 -> a`, in bounds.
    ListGet,
    /// `List a, U64, a -> List a`, in bounds.
    ListSet,
    /// `List a, U64, U64 -> List a`, in bounds.
    ListSwap,
    /// `List a, a -> List a`
    ListAppend,
    /// `List a, List a -> List a`
    ListConcat,
    /// `List a, U64, U64 -> List a`: a start and a length, in bounds.
    ListSublist,
    /// `List a, U64 -> List a`: the same list, with room for that many more.
    ListReserve,
    /// `Str -> List U8`
    StrToBytes,
    /// `List U8 -> Str`, for valid UTF-8.
    StrFromBytes,
    /// `Str, Str -> Bool`
    StrEqual,
    /// `a -> Box a`
    Box,
    /// `Box a -> a`
    Unbox,
    /// `Str -> {}`: logs the value of `main`.
    Output,
    /// `Str -> {}`: logs the value of a `dbg`.
    #[strum(serialize = "log_dbg")]
    Dbg,
    /// `Str -> {}`: logs a failed `expect`, as `File.roc:line`. The program goes on.
    #[strum(serialize = "log_failure")]
    ExpectFailed,
}

impl Primitive {
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn from_name(name: &str) -> Option<Self> {
        name.parse().ok()
    }
}
