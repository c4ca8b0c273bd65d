//! The interpreter. It passes types at run time, and knows nothing of lambda sets or layouts.
//!
//! `compile` turns a function into instructions when it is first needed, `link` gives those their
//! types, and `machine` runs them.

mod code;
mod compile;
mod derive;
mod ground;
mod link;
mod machine;
mod methods;
mod native;
mod number;
mod pattern;
mod primitive;
mod value;

use rocsmith_syntax::Diagnostic;
use rocsmith_syntax::resolved::{ExprKind, GlobalId, GlobalKind, Origin, Program};

use crate::check::Typed;
use crate::{Options, Run};
use derive::LibraryMembers;
use link::Linker;
use machine::Machine;
use native::Natives;

/// The library's functions that the interpreter knows by name.
pub(crate) struct Known {
    natives: Natives,
    members: LibraryMembers,
}

impl Known {
    pub(crate) fn find(library: &Program) -> Result<Self, Diagnostic> {
        Ok(Self { natives: Natives::find(library), members: LibraryMembers::find(library)? })
    }
}

pub(crate) fn entries(typed: &Typed, known: &Known, options: Options) -> Run {
    let entries = typed.program.entry_module().into_iter().flat_map(|module| &module.entries);
    globals(typed, known, options, entries.map(|entry| entry.global))
}

pub(crate) fn constants(typed: &Typed, known: &Known, options: Options) -> Run {
    let mut constants = Vec::new();
    for (module, typing) in typed.program.modules.iter().zip(&typed.modules) {
        for (index, (global, scheme)) in (0..).zip(module.globals.iter().zip(&typing.globals)) {
            if matches!(module.origin, Origin::Entry | Origin::Imported)
                && let GlobalKind::Definition { definition, .. } = &global.kind
                && !matches!(definition.body.kind, ExprKind::Lambda(..))
                && scheme.as_ref().is_some_and(|it| it.variables.is_empty())
            {
                constants.push(GlobalId { module: module.id, index });
            }
        }
    }
    globals(typed, known, options, constants.into_iter())
}

fn globals(
    typed: &Typed,
    known: &Known,
    options: Options,
    globals: impl Iterator<Item = GlobalId>,
) -> Run {
    let linker = Linker::new(typed, &known.members, options.native.then_some(&known.natives));
    let mut machine = Machine::new(linker, options);
    let runs = !typed.modules.iter().any(|typing| typing.is_unrunnable);
    let outcomes = globals.filter(|_| runs).map(|global| machine.entry(global)).collect();
    Run {
        outcomes,
        executed: machine.linker.executed(),
        calls: machine.calls.into_iter().collect(),
    }
}
