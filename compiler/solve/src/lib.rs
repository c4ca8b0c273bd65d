//! Type inference with ranks, weak variables, abilities and lambda sets.
//!
//! [`Library::check`] infers the standard library once. [`solve`] infers a program on top of it.
//! `docs/lambda-sets.md` explains the algorithm.
//!
//! Imports point one way: `types`, `store`, `state`, `solver`, and then the steps, each of which adds
//! methods to `Solver`. The steps call each other because the algorithm is recursive: a definition's
//! uses are resolved before it is generalized, and resolving one may infer a derived implementation.

mod ambient;
mod annotation;
mod bounds;
mod by_annotation;
mod choose;
mod defaults;
mod derive;
mod errors;
mod exhaustive;
mod explain;
mod export;
mod fields;
mod final_checks;
mod generalize;
mod implementation_checks;
mod implementations;
mod infer;
mod kinds;
mod lambdas;
mod layered;
mod literals;
mod methods;
mod nominal;
mod options;
mod print;
mod rows;
mod solved;
mod solver;
mod state;
mod store;
mod trace;
pub mod types;
mod unify;
mod walk;

use std::sync::Arc;

use rocsmith_syntax::Diagnostic;
use rocsmith_syntax::resolved::Program;

pub use ambient::{MAX_SIGNATURES, MAX_SPECIALIZATION_DEPTH};
pub use infer::generalizes;
pub use literals::literal_bits;
pub use options::{Ambient, Options};
pub use solved::{Solved, View};
pub use state::Statistics;

use implementations::Implementations;
use solver::{Shared, Solver};

/// The types of the standard library.
pub struct Library(Shared);

impl Library {
    /// With `lambda_sets` off, every set of every program that uses this library stays empty.
    pub fn check(library: &Program, lambda_sets: bool) -> Result<Self, Vec<Diagnostic>> {
        let shared = Shared {
            store: store::Store::new(),
            schemes: Default::default(),
            tables: Default::default(),
            implementations: Arc::new(Implementations::of_library(library)),
            lambda_sets,
        };
        let mut solver = Solver::new(shared, library, Options::default());
        solver.infer_program();
        let Solver { mut store, mut schemes, mut tables, implementations, errors, .. } = solver;
        if !errors.is_empty() {
            return Err(errors);
        }
        store.nodes.freeze();
        schemes.freeze();
        tables.freeze();
        let implementations =
            Arc::new(Implementations::of_library(library).with_customs_of(implementations));
        Ok(Self(Shared { store, schemes, tables, implementations, lambda_sets }))
    }
}

/// Infers a program that was resolved against the same library.
pub fn solve(
    library: &Library,
    program: &Program,
    mut options: Options,
) -> Result<Solved, Vec<Diagnostic>> {
    if options.trace {
        options.ambient = Ambient::Explicit;
    }
    let infer = |restrictions| {
        let mut solver = Solver::new(library.0.clone(), program, options);
        solver.by_annotation.restrictions = restrictions;
        solver.infer_program();
        solver
    };
    let (mut solver, mut last) = (infer(None), None);
    if solver.errors.is_empty() {
        return Ok(Solved(solver));
    }
    while let Some(restrictions) = solver.by_annotation.next.take() {
        solver = infer(Some(last.insert(restrictions).clone()));
        if solver.errors.is_empty() && solver.by_annotation.next.is_none() {
            return Ok(Solved(solver));
        }
    }
    // An earlier attempt may have refused a function that is right.
    Err(explain::explain(&library.0, program, options, last, solver.errors))
}
