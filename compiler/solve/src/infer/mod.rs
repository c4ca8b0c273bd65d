//! The walk over a module's tree that gives each node its type.

mod by_type;
mod definition;
mod expr;
mod module;
mod pattern;

pub use definition::generalizes;
