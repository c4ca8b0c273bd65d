//! A well-typed program's way down each route, and through the engines at its end.

use rocsmith_driver::{Compiler, Engine, Error, Route, Sets, Stage};
use rocsmith_lir::ir::{self, PointerWidth};
use rocsmith_solve::Solved;
use rocsmith_specialize::{evaluate, lifted, specialized};
use rocsmith_syntax::resolved::{Origin, Program};

use super::{Examination, Step, stopped};
use crate::InconclusiveReason::{EngineLimit, Unavailable};
use crate::checks::{ambient, differential, heap, soundness, typing};
use crate::reference::Reference;
use crate::{Behaviour, Budget, Cell, Judgement, Place};

/// The specialized expressions of a generated program that every engine takes within a worker's
/// memory. Nested calls at growing types can need exponentially many.
const FUZZING_EXPRESSIONS: usize = 300_000;

impl Examination<'_> {
    pub(super) fn stages(&mut self, reference: &Reference, solved: &Solved) -> Step {
        let scope = self.scope;
        let has_ambient = scope.routes.contains(&Route::Ambient);
        if has_ambient || scope.both_ambient_algorithms {
            let route = Route::Ambient;
            let specialized = self.specialize(reference.program, route, solved)?;
            if scope.both_ambient_algorithms && self.rewrite.is_none() {
                let other = self.solve(reference.program, Some(route), Sets::OtherAlgorithm);
                // It must equal a program that has been checked.
                let other = other.and_then(|other| {
                    self.compile(Some(route), None, |compiler| {
                        compiler.trusting(Stage::TypeSpecialize).specialize(&other)
                    })
                });
                ambient::check(&specialized, other)?;
            }
            if has_ambient {
                let lifted = self.lift(reference, route, solved, &specialized)?;
                self.route(reference, route, &lifted)?;
            }
        }
        let others: Vec<_> =
            scope.routes.iter().filter(|route| !route.uses_solver_sets()).collect();
        if let Some(&&first) = others.first() {
            let solved = self.solve(reference.program, Some(first), Sets::Off);
            let solved = typing::check_without_sets(solved, first)?;
            let specialized = self.specialize(reference.program, first, &solved)?;
            let lifted = self.lift(reference, first, &solved, &specialized)?;
            others.into_iter().try_for_each(|&route| self.route(reference, route, &lifted))?;
        }
        Ok(())
    }

    fn specialize(
        &self,
        program: &Program,
        route: Route,
        solved: &Solved,
    ) -> Step<specialized::Program> {
        let within = |solved: &Solved, limit: Option<usize>| {
            self.step(route, |compiler| {
                let cache = self.cache.filter(|_| self.rewrite.is_none());
                let compiler = cache.map_or(compiler, |cache| compiler.with_cache(cache));
                limit.map_or(compiler, |limit| compiler.with_size_limit(limit)).specialize(solved)
            })
        };
        if self.criteria.overlook_twin_types {
            let unchecked =
                self.step(route, |it| it.trusting(Stage::TypeSpecialize).specialize(solved))?;
            if unchecked.has_twin_types() {
                return Err(Judgement::Held);
            }
        }
        let limit = (self.criteria.budget == Budget::Fuzzing).then_some(FUZZING_EXPRESSIONS);
        match within(solved, limit) {
            // Only its types excuse a program. Growth that comes from sets is the compiler's.
            Err(too_large @ Judgement::Invalid(_))
                if limit.is_some() && solved.has_lambda_sets() =>
            {
                let without_sets = self.solve(program, Some(route), Sets::Off);
                let without_sets = typing::check_without_sets(without_sets, route)?;
                match within(&without_sets, Some(FUZZING_EXPRESSIONS / 4)) {
                    Err(Judgement::Invalid(_)) => Err(too_large),
                    _ => within(solved, None),
                }
            }
            result => result,
        }
    }

    fn lift(
        &mut self,
        reference: &Reference,
        route: Route,
        solved: &Solved,
        specialized: &specialized::Program,
    ) -> Step<lifted::Program> {
        let is_suspect = self.criteria.suspect_derived && has_derived_code(solved, specialized);
        let stage = if is_suspect { Stage::Solve } else { Stage::TypeSpecialize };
        self.evaluate(reference, stage, route, |fuel| specialized.evaluate(fuel))?;
        let lifted = self.step(route, |compiler| compiler.lift(specialized))?;
        self.evaluate(reference, Stage::FunctionLift, route, |fuel| lifted.evaluate(fuel))?;
        Ok(lifted)
    }

    fn route(&mut self, reference: &Reference, route: Route, lifted: &lifted::Program) -> Step {
        let program = self.step(route, |compiler| compiler.first_order(lifted, route))?;
        if route != Route::Erased {
            soundness::check(reference, route, &program.call_targets())?;
        }
        self.evaluate(reference, route.last_stage(), route, |fuel| program.evaluate(fuel))?;
        let due =
            [PointerWidth::Bits64, PointerWidth::Bits32].map(|it| (it, self.cells(route, it)));
        let Some(&first) = due.iter().flat_map(|(_, cells)| cells).next() else { return Ok(()) };
        let middle = self.for_cell(first, |c| c.start_lowering(&program, &self.scope.without))?;
        for (width, cells) in due {
            if let Some(&first) = cells.first() {
                let lowered = self.for_cell(first, |c| c.finish_lowering(&middle, width))?;
                self.engines(reference, &cells, lowered)?;
            }
        }
        Ok(())
    }

    /// The route's cells whose engines take code of this width.
    fn cells(&self, route: Route, width: PointerWidth) -> Vec<Cell> {
        let scope = self.scope;
        let is_due = |cell: &&Cell| {
            let narrow = cell.engine == Engine::Lir && scope.narrow_pointers;
            let takes = if narrow { PointerWidth::Bits32 } else { cell.engine.pointer_width() };
            // A rewrite changes what reaches LIR, so one engine shows all that it can.
            let is_spared = self.rewrite.is_some() && cell.engine != scope.cells[0].engine;
            cell.route == route && takes == width && !is_spared
        };
        scope.cells.iter().filter(is_due).copied().collect()
    }

    fn engines(&mut self, reference: &Reference, cells: &[Cell], mut lowered: ir::Program) -> Step {
        // What the reference could not finish has no right answer, and would only burn fuel.
        let mut behaviours = reference.behaviours.iter();
        lowered
            .entries
            .retain(|_| behaviours.next().is_none_or(|expected| !expected.is_cut_short()));
        if lowered.entries.is_empty() {
            return Ok(());
        }
        for &cell in cells {
            let (route, engine) = (Some(cell.route), Some(cell.engine));
            let limits = self.criteria.budget.limits();
            let outcomes =
                self.compile(route, engine, |c| c.execute(&lowered, cell.engine, limits));
            let outcomes = match outcomes {
                Err(Error::Unavailable(reason)) => {
                    self.inconclusive.get_or_insert(Unavailable.because(reason));
                    continue;
                }
                outcomes => outcomes.map_err(|error| stopped(error, Some(cell)))?,
            };
            let place = Place { stage: cell.engine.stage(), route, engine };
            self.observations.cells.push(cell);
            heap::check_use(reference, place, &outcomes)?;
            self.compare(
                reference,
                place,
                &outcomes.iter().map(Behaviour::from).collect::<Vec<_>>(),
            )?;
            heap::check_leaks(reference, place, &outcomes)?;
        }
        Ok(())
    }

    fn evaluate(
        &mut self,
        reference: &Reference,
        stage: Stage,
        route: Route,
        run: impl FnOnce(u64) -> Vec<evaluate::Outcome>,
    ) -> Step {
        if !self.scope.evaluate {
            return Ok(());
        }
        self.enter(Stage::Evaluate);
        let outcomes = run(self.criteria.budget.limits().fuel);
        let finished = reference.finished().filter_map(|(index, _)| outcomes.get(index));
        let actual: Vec<_> = finished.map(Behaviour::from).collect();
        self.compare(reference, Place { stage, route: Some(route), engine: None }, &actual)
    }

    fn compare(&mut self, reference: &Reference, place: Place, actual: &[Behaviour]) -> Step {
        if let Some(reason) = differential::check(reference, place, actual, self.criteria.budget)? {
            self.inconclusive.get_or_insert(EngineLimit.because(reason));
        }
        Ok(())
    }

    fn step<T>(&self, route: Route, step: impl FnOnce(Compiler) -> Result<T, Error>) -> Step<T> {
        self.compile(Some(route), None, step).map_err(|error| {
            let mut judgement = stopped(error, None);
            if let Judgement::Failed(failure) = &mut judgement {
                failure.place.route = Some(route);
            }
            judgement
        })
    }

    fn for_cell<T>(&self, cell: Cell, step: impl FnOnce(Compiler) -> Result<T, Error>) -> Step<T> {
        let result = self.compile(Some(cell.route), Some(cell.engine), step);
        result.map_err(|error| stopped(error, Some(cell)))
    }
}

/// The code that prints `main` does not count, since nearly every program has some.
fn has_derived_code(solved: &Solved, specialized: &specialized::Program) -> bool {
    specialized.definitions.iter().any(|definition| {
        let origin = solved.program().module(definition.source.module).origin;
        origin == Origin::Generated && !definition.name.contains("render")
    })
}
