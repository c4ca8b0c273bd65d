//! Roc text to trees and resolved names, and back to text.

pub mod inferred;
pub mod resolved;
mod source;

pub use source::{Diagnostic, Label, Source, Span};

/// An identifier, a tag or a field label. Cheap to clone.
pub type Name = smol_str::SmolStr;
