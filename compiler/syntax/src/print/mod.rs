//! Trees to text.

use crate::ast;

pub fn print(_module: &ast::Module) -> String {
    todo!()
}

pub fn print_expr(_expr: &ast::Expr) -> String {
    todo!()
}

pub fn print_type(_annotation: &ast::Annotation) -> String {
    todo!()
}
