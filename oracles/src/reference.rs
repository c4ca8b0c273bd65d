//! The right answer: a program as the reference checks and runs it.

use std::sync::OnceLock;

use rocsmith_driver::Compiler;
use rocsmith_reference::{Checked, Library, Options, Run};
use rocsmith_syntax::resolved::{Entry, EntryKind, Program};
use rocsmith_syntax::{Diagnostic, Dialect, render};

use crate::{Behaviour, Budget, Ending};

fn library(dialect: Dialect) -> &'static Library {
    static CHECKED: [OnceLock<Library>; 2] = [const { OnceLock::new() }; 2];
    CHECKED[dialect as usize].get_or_init(|| {
        Library::check(Compiler::library_of(dialect)).unwrap_or_else(|error| {
            panic!("the reference refuses the standard library:\n{}", render(&[error]))
        })
    })
}

/// Does now what is done once per process, so that processes forked from this one need not.
pub fn warm_up() {
    warm_up_for(Dialect::Alpha4);
}

/// The same for either dialect.
pub fn warm_up_for(dialect: Dialect) {
    library(dialect);
    rocsmith_driver::warm_up_for(dialect);
    if dialect == Dialect::Current {
        crate::programs::builtins();
    }
}

pub(crate) fn check(program: &Program) -> Result<Checked, Diagnostic> {
    rocsmith_reference::check(library(program.dialect()), program)
}

pub(crate) struct Reference<'a> {
    pub(crate) program: &'a Program,
    pub(crate) checked: &'a Checked,
    pub(crate) run: Run,
    /// One for each of [`Self::entries`].
    pub(crate) behaviours: Vec<Behaviour>,
}

impl<'a> Reference<'a> {
    pub(crate) fn run(program: &'a Program, checked: &'a Checked, options: Options) -> Self {
        let run = rocsmith_reference::run(checked, options);
        let behaviours = run.outcomes.iter().map(Behaviour::from).collect();
        Self { program, checked, run, behaviours }
    }

    pub(crate) fn entries(&self) -> &'a [Entry] {
        self.program.entry_module().map_or(&[], |module| &module.entries)
    }

    /// A module that exposes nothing may leave an able variable open. It then has only types.
    pub(crate) fn can_run(&self) -> bool {
        self.behaviours.len() == self.entries().len()
    }

    /// The entries that came to an end, with their positions. The engines run only these.
    pub(crate) fn finished(&self) -> impl Iterator<Item = (usize, &Behaviour)> {
        self.behaviours.iter().enumerate().filter(|(_, behaviour)| !behaviour.is_cut_short())
    }

    /// Plenty for the same entries to end after a rewrite, and little for those that never end.
    pub(crate) fn fuel_after_rewrite(&self) -> u64 {
        let steps = self.finished().map(|(index, _)| self.run.outcomes[index].steps);
        Budget::Fuzzing.reference_options().fuel + 16 * steps.max().unwrap_or(0)
    }

    pub(crate) fn main_position(&self) -> Option<usize> {
        self.entries()
            .iter()
            .take(self.behaviours.len())
            .position(|entry| entry.kind == EntryKind::Main)
    }

    pub(crate) fn main(&self) -> Option<&Behaviour> {
        self.behaviours.get(self.main_position()?)
    }

    /// As a message names it.
    pub(crate) fn entry_name(&self, index: usize) -> String {
        match (self.entries().get(index), self.program.entry_module()) {
            (Some(entry), Some(module)) if entry.kind == EntryKind::Expect => {
                format!("the `expect` on line {}", module.source.line_of(entry.span.start))
            }
            _ => "`main`".into(),
        }
    }

    /// Whether the entry ends within `steps`, even if the library runs as Roc, as it does in the
    /// engines. Otherwise one step of the reference can stand for any amount of their work.
    pub(crate) fn ends_within(&self, index: usize, steps: u64, budget: Budget) -> bool {
        let options = Options { fuel: steps, native: false, ..budget.reference_options() };
        let run = rocsmith_reference::run(self.checked, options);
        let ending = run.outcomes.get(index).map(|outcome| Behaviour::from(outcome).ending);
        matches!(ending, Some(Ending::Done | Ending::Crash(_)))
    }
}
