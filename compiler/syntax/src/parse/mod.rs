//! Text to trees.

use std::sync::Arc;

use crate::{Diagnostic, Source, ast};

pub fn parse(_source: &Arc<Source>) -> Result<ast::Module, Vec<Diagnostic>> {
    todo!()
}

pub fn parse_expr(_text: &str) -> Result<ast::Expr, Vec<Diagnostic>> {
    todo!()
}

pub fn parse_type(_text: &str) -> Result<ast::Annotation, Vec<Diagnostic>> {
    todo!()
}
