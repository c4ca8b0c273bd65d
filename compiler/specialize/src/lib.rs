//! From solved programs to first-order programs, by three routes.

pub mod specialized;
