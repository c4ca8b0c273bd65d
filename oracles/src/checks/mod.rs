//! One file for each oracle that compares something. The resolution and stage oracles are the
//! checkers of the IRs, which the driver runs after each step.

pub(crate) mod ambient;
pub(crate) mod differential;
pub(crate) mod expects;
pub(crate) mod heap;
pub(crate) mod metamorphic;
pub(crate) mod repeatable;
pub(crate) mod round_trip;
pub(crate) mod soundness;
pub(crate) mod typing;
