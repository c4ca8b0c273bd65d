//! Roc text to trees and resolved names, and back to text.

pub mod ast;
pub mod current;
mod dialect;
mod generalization;
pub mod inferred;
pub mod limits;
mod parse;
mod print;
mod render;
mod resolve;
pub mod resolved;
mod source;
mod sources;

pub use dialect::Dialect;
pub use generalization::Generalization;
pub use parse::spelling::BUILTIN_MODULES;
pub use parse::{parse, parse_expr, parse_type};
pub use print::{print, print_expr, print_type};
pub use render::render;
pub use resolve::{resolve, resolve_generated, resolve_library};
pub use source::{Diagnostic, Label, Source, Span};
pub use sources::Sources;

/// An identifier, a tag or a field label. Cheap to clone.
pub type Name = smol_str::SmolStr;
