//! Trees of today's Roc to resolved programs.
//!
//! Operators, `for`, `?` and literals of custom types become calls of methods, `if` a `match` on the
//! library's `Bool`, and a function of no arguments one that takes the empty tuple.

mod block;
mod context;
mod control;
mod effects;
mod expr;
mod items;
mod literal;
mod load;
mod names;
mod operators;
mod order;
mod parsers;
mod pattern;
mod type_declarations;
mod types;

use std::sync::Arc;

use context::{Lowering, Traits};
pub(crate) use load::{imported_file, resolve};

use super::parse;
use crate::resolved::{BUILTIN_MODULE, Module, Origin, Program, TypeDeclId};
use crate::{Diagnostic, Source};

/// The current dialect's library, on top of the modules that the two dialects share.
///
/// Its text reaches those as `Prim.name` and `Shared.Module.name`, and their `Bool` is converted.
/// A type whose parameters are named after number types gives its methods to each of those.
pub fn resolve_builtins(shared: &Program, text: String) -> Result<Program, Vec<Diagnostic>> {
    let source = Arc::new(Source { path: format!("{BUILTIN_MODULE}.roc"), text });
    let lowering =
        Lowering::new(shared, &source, BUILTIN_MODULE.into(), Origin::Library, Traits::default());
    let module = Arc::new(lowering.module(&parse(&source)?)?);
    Ok(Program { modules: shared.modules.iter().cloned().chain([module]).collect() })
}

/// Resolves `text` as the next module of `program`, to derive a method of the type `Target`.
pub fn resolve_generated(
    program: &Program,
    text: String,
    target: Option<TypeDeclId>,
) -> Result<Arc<Module>, Vec<Diagnostic>> {
    let source = &Arc::new(Source { path: "Derived.roc".into(), text });
    let has_field_kinds = program.entry_module().is_some_and(|entry| entry.has_field_kinds());
    let traits = Traits { has_field_kinds, ..Traits::default() };
    let mut lowering = Lowering::new(program, source, "Derived".into(), Origin::Generated, traits);
    if let Some(target) = target {
        lowering.type_names.bind("Target".into(), context::TypeName::declared(target));
    }
    lowering.module(&parse(source)?).map(Arc::new)
}
