//! A second type checker and an interpreter, which share only the syntax crate with the compiler.

mod outcome;

use rocsmith_syntax::inferred::InferredType;
use rocsmith_syntax::resolved::{GlobalId, ModuleId, Program};
use rocsmith_syntax::{Diagnostic, Span};

pub use outcome::{End, Event, Options, Outcome, Run};

/// The standard library with its types. Check it once and share it.
pub struct Library {}

impl Library {
    pub fn check(_library: &Program) -> Result<Self, Diagnostic> {
        Ok(Self {})
    }
}

/// A well-typed program.
pub struct Checked {}

/// Checks the modules that follow the library's, and stops at the first error.
pub fn check(_library: &Library, _program: &Program) -> Result<Checked, Diagnostic> {
    Err(Diagnostic::new("unavailable", "the reference checker is not written"))
}

impl Checked {
    pub fn inferred_types(&self) -> Vec<(GlobalId, InferredType)> {
        Vec::new()
    }

    pub fn type_at(&self, _module: ModuleId, _span: Span) -> Option<InferredType> {
        None
    }
}

pub fn run(_checked: &Checked, _options: Options) -> Run {
    Run::default()
}
