//! The walk over a module's tree that gives each node its type.

mod definition;
mod expr;
mod pattern;

pub use definition::generalizes;
