//! The low-level IR: layouts, compiled matches and reference counts.

pub mod ir;
