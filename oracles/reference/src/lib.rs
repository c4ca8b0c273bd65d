//! A second type checker and an interpreter, which share only the syntax crate with the compiler.
//!
//! `check` infers types by the rules in `docs/typing.md`, and `run` passes them at run time.

mod check;
mod derivable;
mod literal;
mod outcome;
mod run;
mod types;
mod typing;

use std::sync::Arc;

use rocsmith_syntax::inferred::InferredType;
use rocsmith_syntax::resolved::{GlobalId, GlobalKind, ModuleId, NodeId, Origin, Program};
use rocsmith_syntax::{Diagnostic, Span};

use check::{Trust, Typed};
use derivable::DerivableAbilities;
pub use outcome::{End, Event, Options, Outcome, Run};
use run::Known;
use types::{Store, Type};
use typing::Implementations;

/// The standard library with its types. Check it once and share it.
pub struct Library {
    typed: Typed,
    known: Arc<Known>,
}

impl Library {
    pub fn check(library: &Program) -> Result<Self, Diagnostic> {
        let mut typed = Typed {
            program: library.clone(),
            store: Store::new(),
            modules: Vec::new(),
            implementations: Implementations::default(),
            derivable: DerivableAbilities::find(library)?,
        };
        typed.check_remaining_modules(&mut Trust::default())?;
        typed.store.freeze();
        typed.implementations.freeze();
        Ok(Self { typed, known: Arc::new(Known::find(library)?) })
    }
}

/// A well-typed program.
pub struct Checked {
    typed: Typed,
    known: Arc<Known>,
}

/// Checks the modules that follow the library's, and stops at the first error.
pub fn check(library: &Library, program: &Program) -> Result<Checked, Diagnostic> {
    let mut trust = Trust::default();
    let mut result = check_with(library, program, &mut trust);
    trust.is_given = true;
    // The last attempt decides, since an earlier one may refuse a function that is right.
    if result.is_err() {
        while std::mem::take(&mut trust.has_changed) {
            result = check_with(library, program, &mut trust);
        }
    }
    result
}

fn check_with(
    library: &Library,
    program: &Program,
    trust: &mut Trust,
) -> Result<Checked, Diagnostic> {
    let mut typed = Typed {
        program: program.clone(),
        store: library.typed.store.extension(),
        modules: library.typed.modules.clone(),
        implementations: library.typed.implementations.extension(),
        derivable: library.typed.derivable.clone(),
    };
    typed.check_remaining_modules(trust)?;
    Ok(Checked { typed, known: library.known.clone() })
}

impl Checked {
    /// The top-level definitions that the user wrote, with their types after defaulting.
    pub fn inferred_types(&self) -> Vec<(GlobalId, InferredType)> {
        self.definitions().map(|(id, ty)| (id, self.typed.store.export(ty))).collect()
    }

    /// The same as text, one `name : type` a line.
    pub fn print_types(&self) -> String {
        let Typed { program, store, .. } = &self.typed;
        let line =
            |(id, ty)| format!("{} : {}\n", program.global(id).name, store.print(program, ty));
        self.definitions().map(line).collect()
    }

    /// The type of the smallest expression, pattern or defined name that holds the span.
    pub fn type_at(&self, module: ModuleId, span: Span) -> Option<InferredType> {
        let typing = self.typed.modules.get(module.0 as usize)?;
        let module = self.typed.program.module(module);
        let globals = typing.globals.iter().zip(module.globals.iter().map(|global| global.span));
        let locals = typing.locals.iter().zip(module.locals.iter().map(|local| local.span));
        let names =
            globals.chain(locals).filter_map(|(scheme, at)| Some((scheme.as_ref()?.ty, at)));
        let places = names.chain(typing.nodes.iter().rev().flatten().copied());
        let holders = places.filter(|(_, at)| at.start <= span.start && span.end <= at.end);
        holders.min_by_key(|(_, at)| at.end - at.start).map(|(ty, _)| self.typed.store.export(ty))
    }

    pub fn node_type(&self, id: NodeId) -> Option<InferredType> {
        let (ty, _) =
            (*self.typed.modules.get(id.module.0 as usize)?.nodes.get(id.index as usize)?)?;
        Some(self.typed.store.export(ty))
    }

    /// The type of each expression and pattern of a module, in the order of their ids.
    pub fn node_types(&self, module: ModuleId) -> Vec<(Span, InferredType)> {
        let nodes =
            self.typed.modules.get(module.0 as usize).into_iter().flat_map(|typing| &typing.nodes);
        nodes.flatten().map(|(ty, span)| (*span, self.typed.store.export(*ty))).collect()
    }

    fn definitions(&self) -> impl Iterator<Item = (GlobalId, Type)> {
        let modules = self.typed.program.modules.iter().zip(&self.typed.modules);
        let own =
            modules.filter(|(module, _)| matches!(module.origin, Origin::Entry | Origin::Imported));
        own.flat_map(|(module, typing)| {
            (0..).zip(module.globals.iter().zip(&typing.globals)).filter_map(
                |(index, (global, scheme))| {
                    let written =
                        !global.synthetic && matches!(global.kind, GlobalKind::Definition { .. });
                    written.then_some((GlobalId { module: module.id, index }, scheme.as_ref()?.ty))
                },
            )
        })
    }
}

/// Runs each entry of the entry module afresh.
pub fn run(checked: &Checked, options: Options) -> Run {
    run::entries(&checked.typed, &checked.known, options)
}

/// Computes each top-level value of the program, whether or not an entry needs it.
pub fn run_constants(checked: &Checked, options: Options) -> Run {
    run::constants(&checked.typed, &checked.known, options)
}
