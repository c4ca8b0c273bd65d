//! From solved programs to first-order programs, by three routes.
//!
//! `type_specialize` and [`function_lift()`] come first on each. Then `ambient` is
//! [`defunctionalize()`], `late` is [`function_solve()`] and [`function_specialize()`], and `erased`
//! is [`erase()`]. Every IR prints with `Display`, and has `check` and `evaluate`.

mod check;
mod defunctionalize;
mod erase;
pub mod evaluate;
pub mod first_order;
mod function_lift;
mod function_solve;
pub mod function_solved;
mod function_specialize;
mod graph;
mod hoisted;
pub mod lifted;
mod print;
mod sharing;
pub mod specialized;
mod stage;
pub mod tree;
mod type_specialize;

pub use check::TWIN_TYPES;
pub use defunctionalize::defunctionalize;
pub use erase::erase;
pub use function_lift::function_lift;
pub use function_solve::function_solve;
pub use function_specialize::function_specialize;
pub use print::Listing;
pub use sharing::{Outgrown, Sharing};
pub use type_specialize::{
    Digest, Resources, SpecializeError, Store, type_specialize, type_specialize_with,
};
