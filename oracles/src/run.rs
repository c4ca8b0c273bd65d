//! Running `main` on one engine, with no oracle looking on.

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
    let options = compiler.options();
    let program = compiler.resolve(sources)?;
    let no_main = || {
        let title = format!("{} has no `main` to run", sources.entry().path);
        Error::Refused(vec![
            Diagnostic::new("no-main", title).note("`rocsmith check` runs its `expect`s."),
        ])
    };
    let Some(Cell { route, engine }) = cell else {
        let checked = reference::check(&program);
        // The solver has the friendlier messages, and it alone knows about regions.
        if checked.is_err() || options.strict_regions {
            compiler.solve(&program, Sets::On)?;
        }
        let checked = checked.map_err(|error| Error::Refused(vec![error]))?;
        let reference = Reference::run(&program, &checked, budget.reference_options());
        let main = reference.main_position().ok_or_else(no_main)?;
        let cost = Cost { fuel: reference.run.outcomes[main].steps, allocations: None };
        return Ok((reference.behaviours[main].clone(), cost));
    };
    if options.strict_regions && !route.uses_solver_sets() {
        compiler.solve(&program, Sets::On)?;
    }
    let first_order = compiler.follow(&program, route)?;
    let mut lowered = compiler.lower(&first_order, engine.pointer_width(), without)?;
    lowered.entries.retain(|(kind, _)| *kind == EntryKind::Main);
    let outcome = compiler.execute(&lowered, engine, budget.limits())?.pop().ok_or_else(no_main)?;
    let mut behaviour = Behaviour::from(&outcome);
    if let Some(error) = outcome.heap_error {
        behaviour.ending = Ending::Trap(error.to_string());
    }
    Ok((behaviour, Cost { fuel: outcome.fuel_used, allocations: Some(outcome.allocations) }))
}
