//! How the `late` route stays small. Sets and copies for each use can be exponential in the length
//! of a program, so past an allowance all uses of a procedure share its sets.

use crate::tree::Procedure;

/// Every program may make this many types and expressions.
const BASE_ALLOWANCE: usize = 20_000;
const ALLOWANCE_PER_EXPRESSION: usize = 8;
const MAX_ALLOWANCE: usize = 4_000_000;

/// Whose function sets those in a procedure's signature are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// Each use has its own, and gets a copy of the procedure for them.
    PerUse,
    /// All uses share them. Sets are larger, but nothing is copied and nothing is [`Outgrown`].
    PerProcedure,
}

/// Sets for each use would make the program too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outgrown;

impl Sharing {
    /// How many types and expressions a pass may make of these procedures.
    pub(crate) fn allowance<Op>(self, procedures: &[Procedure<Op>]) -> usize {
        if self == Self::PerProcedure {
            return usize::MAX;
        }
        let mut expressions = 0;
        procedures.iter().for_each(|procedure| procedure.body.visit(&mut |_| expressions += 1));
        MAX_ALLOWANCE.min(BASE_ALLOWANCE + ALLOWANCE_PER_EXPRESSION * expressions)
    }
}
