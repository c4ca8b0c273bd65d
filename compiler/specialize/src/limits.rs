//! Where the `late` route gives up. Sets and copies can be exponential in the length of a program.

use std::fmt;

pub(crate) const MAX_SET_TYPES: usize = 2_000_000;
pub(crate) const MAX_COPIED_EXPRESSIONS: usize = 4_000_000;

/// A refusal of a program that is too large; not a fault of the compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LimitError {
    /// Two million types, or parts of them, that hold functions.
    SetTypes,
    /// Four million expressions in all copies of procedures.
    Copies,
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, limit, unit) = match self {
            Self::SetTypes => ("Inferring function sets", MAX_SET_TYPES, "types"),
            Self::Copies => {
                ("Specializing to function sets", MAX_COPIED_EXPRESSIONS, "expressions")
            }
        };
        write!(f, "{what} passes the limit of {limit} {unit}")
    }
}

impl std::error::Error for LimitError {}
