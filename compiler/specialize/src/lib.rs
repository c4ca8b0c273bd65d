//! From solved programs to first-order programs, by three routes.

pub mod first_order;
mod graph;
pub mod specialized;
pub mod tree;
