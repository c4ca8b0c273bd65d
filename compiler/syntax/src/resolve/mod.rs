//! Trees to resolved programs.

use std::sync::Arc;

use crate::resolved::{Module, Program, TypeDeclId};
use crate::{Diagnostic, Sources};

pub fn resolve_library(_modules: &[(&str, &str)]) -> Result<Program, Vec<Diagnostic>> {
    todo!()
}

pub fn resolve(_library: &Program, _sources: &Sources) -> Result<Program, Vec<Diagnostic>> {
    todo!()
}

pub fn resolve_generated(
    _program: &Program,
    _text: String,
    _target: Option<TypeDeclId>,
) -> Result<Arc<Module>, Vec<Diagnostic>> {
    todo!()
}
