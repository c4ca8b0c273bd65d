//! Running `main` or the `expect`s on one engine, with no oracle looking on.

use rocsmith_driver::{Compiler, Error, Options, Pass, Sets};
use rocsmith_syntax::resolved::EntryKind;
use rocsmith_syntax::{Diagnostic, Sources};
use serde::{Deserialize, Serialize};

use crate::reference::{self, Reference};
use crate::{Behaviour, Budget, Cell, Ending};

/// What a run used. The reference has no heap of its own.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Cost {
    pub fuel: u64,
    pub allocations: Option<u64>,
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "fuel: {}", self.fuel)?;
        self.allocations.map_or(Ok(()), |count| write!(f, "\nallocations: {count}"))
    }
}

/// With no `cell`, the reference runs it. A fault that the heap notices ends it as a trap.
pub fn run_main(
    options: Options,
    sources: &Sources,
    cell: Option<Cell>,
    without: &[Pass],
    budget: Budget,
) -> Result<(Behaviour, Cost), Error> {
    run_main_with(Compiler::new(options), sources, cell, without, budget)
}

/// As [`run_main`], with a compiler that may have threads and a cache.
pub fn run_main_with(
    compiler: Compiler,
    sources: &Sources,
    cell: Option<Cell>,
    without: &[Pass],
    budget: Budget,
) -> Result<(Behaviour, Cost), Error> {
    run_entries(compiler, sources, EntryKind::Main, cell, without, budget)?.pop().ok_or_else(|| {
        let title = format!("{} has no `main` to run", sources.entry().path);
        Error::Refused(vec![
            Diagnostic::new("no-main", title).note("`rocsmith check` runs its `expect`s."),
        ])
    })
}

/// The same for each entry of one kind, in the order of the source.
pub fn run_entries(
    compiler: Compiler,
    sources: &Sources,
    kind: EntryKind,
    cell: Option<Cell>,
    without: &[Pass],
    budget: Budget,
) -> Result<Vec<(Behaviour, Cost)>, Error> {
    let options = compiler.options();
    let program = compiler.resolve(sources)?;
    let Some(Cell { route, engine }) = cell else {
        let checked = reference::check(&program);
        // The solver has the friendlier messages, and it alone knows about regions.
        if checked.is_err() || options.strict_regions {
            compiler.solve(&program, Sets::On)?;
        }
        let checked = checked.map_err(|error| Error::Refused(vec![error]))?;
        let reference = Reference::run(&program, &checked, budget.reference_options());
        let entries = reference.entries().iter().zip(&reference.run.outcomes);
        let wanted = entries.filter(|(entry, _)| entry.kind == kind);
        return Ok(wanted
            .map(|(_, it)| (it.into(), Cost { fuel: it.steps, allocations: None }))
            .collect());
    };
    if options.strict_regions && !route.uses_solver_sets() {
        compiler.solve(&program, Sets::On)?;
    }
    let first_order = compiler.follow(&program, route)?;
    let mut lowered = compiler.lower(&first_order, engine.pointer_width(), without)?;
    lowered.entries.retain(|entry| entry.0 == kind);
    let outcomes =
        compiler.execute(&lowered, engine, budget.limits())?.into_iter().map(|outcome| {
            let mut behaviour = Behaviour::from(&outcome);
            if let Some(error) = outcome.heap_error {
                behaviour.ending = Ending::Trap(error.to_string());
            }
            (behaviour, Cost { fuel: outcome.fuel_used, allocations: Some(outcome.allocations) })
        });
    Ok(outcomes.collect())
}
