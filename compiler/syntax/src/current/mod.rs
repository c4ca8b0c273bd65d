//! Today's Roc: its surface tree, its reader and printer, and its way to the resolved tree.

pub mod ast;
mod parse;
mod print;
pub(crate) mod resolve;

pub use parse::{parse, parse_expr};
pub use print::{print, print_expr};
pub use resolve::{resolve_builtins, resolve_generated};
