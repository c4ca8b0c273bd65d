//! One program's way past the oracles, in the order of the pipeline. The first failure ends it.

mod outcomes;
mod stages;

use std::collections::BTreeSet;

use rocsmith_driver::{Cache, Compiler, Engine, Error, Route, Sets, Stage};
use rocsmith_generators::FeatureSet;
use rocsmith_reference::{End, Outcome};
use rocsmith_solve::Solved;
use rocsmith_syntax::resolved::{NodeId, Program};
use rocsmith_syntax::{Diagnostic, Sources, render};
use rocsmith_targets::Access;

use crate::InconclusiveReason::{Inexpressible, ReferenceLimit, SizeLimit, Unavailable};
use crate::checks::repeatable::Repetition;
use crate::checks::{differential, expects, metamorphic, round_trip, typing};
use crate::reference::{self, Reference};
use crate::{
    Behaviour, Budget, Case, Cell, Criteria, Doubt, Ending, Failure, Judgement, Kind, Place,
    Promise, Runner, Scope, Subject, Verdict,
};

/// How much more fuel the reference gets for a program that is known to end.
const LONG_RUN_FACTOR: u64 = 20;
/// Until that is known it gets one part in this many, so that an endless program is soon given up.
const FIRST_RUN_SHARE: u64 = 3;

/// What a program turned out to exercise.
#[derive(Debug, Default)]
pub struct Observations {
    /// The program, with the expressions that the reference ran.
    pub executed: Option<(Program, BTreeSet<NodeId>)>,
    pub crashes: bool,
    pub resolves_unspecialized: bool,
    pub resolves_to_polymorphic: bool,
    pub cells: Vec<Cell>,
    pub rewrites: u64,
}

/// An error ends the examination with that judgement.
type Step<T = ()> = Result<T, Judgement>;

pub(crate) struct Examination<'a> {
    subject: &'a Subject,
    scope: &'a Scope,
    criteria: Criteria,
    on_enter: &'a dyn Fn(Place),
    /// For the specializations of the program itself.
    pub(crate) cache: Option<&'a Cache>,
    /// No program that has one of these is run.
    pub(crate) without: FeatureSet,
    /// The first limit that was met. The oracles that it does not touch go on.
    inconclusive: Option<Doubt>,
    /// The seed of the rewrite that is being examined.
    pub(crate) rewrite: Option<u64>,
    pub(crate) observations: Observations,
}

impl<'a> Examination<'a> {
    pub(crate) fn new(
        subject: &'a Subject,
        scope: &'a Scope,
        criteria: Criteria,
        on_enter: &'a dyn Fn(Place),
    ) -> Self {
        Self {
            subject,
            scope,
            criteria,
            on_enter,
            cache: None,
            without: FeatureSet::default(),
            inconclusive: None,
            rewrite: None,
            observations: Observations::default(),
        }
    }

    fn admit(&self, sources: &Sources) -> Step {
        match crate::programs::lacked_in(sources, self.without).names()[..] {
            [] => Ok(()),
            [name, ..] => {
                Err(Inexpressible.because(format!("it needs the feature `{name}`")).into())
            }
        }
    }

    pub(crate) fn judge(&mut self, case: &Case) -> Judgement {
        if let Err(judgement) = self.admit(&case.sources) {
            return judgement;
        }
        match (self.program(&case.sources, &case.promise, None), &case.promise) {
            (Ok(()), _) => self.inconclusive.take().map_or(Judgement::Held, Judgement::from),
            // A false promise has already failed the typing oracle, so this is a stated limit.
            (Err(Judgement::Invalid(message)), Promise::WellTyped) => {
                SizeLimit.because(message).into()
            }
            (Err(refused @ (Judgement::Invalid(_) | Judgement::Held)), promise) => {
                self.without_answer(&case.sources, promise).err().unwrap_or(refused)
            }
            (Err(judgement), _) => judgement,
        }
    }

    fn without_answer(&self, sources: &Sources, promise: &Promise) -> Step {
        let target = self.subject.target();
        match target.access() {
            Access::Outcomes(limits) if self.scope.runner != Runner::Core => {
                self.breakdown(&*target, limits.time, sources, promise)
            }
            _ => Ok(()),
        }
    }

    /// `original` is what the program did before it was rewritten, if it was.
    fn program(
        &mut self,
        sources: &Sources,
        promise: &Promise,
        original: Option<&Reference>,
    ) -> Step {
        if self.scope.round_trip && original.is_none() {
            self.enter(Stage::Print);
            round_trip::check(sources)?;
        }
        let program = match self.compile(None, None, |compiler| compiler.resolve(sources)) {
            Err(Error::Refused(errors)) => {
                return Err(of_typing(typing::refused(&errors, promise)));
            }
            resolved => resolved.map_err(|error| stopped(error, None))?,
        };
        self.enter(Stage::ReferenceCheck);
        let checked = reference::check(&program);
        let solved = self.solve(&program, None, Sets::On);
        let strict = self.subject.options.strict_regions;
        let (checked, solved) =
            typing::check(&program, &checked, solved, promise, strict).map_err(of_typing)?;
        let reference = self.run_reference(&program, checked, original);
        differential::check_reference(&reference)?;
        if !reference.can_run() {
            return Ok(());
        }
        if let Some(original) = original {
            self.enter(Stage::Rewrite);
            metamorphic::check(original, &reference)?;
        }
        if original.is_some() {
            return self.stages(&reference, &solved);
        }
        let own_expects = || match promise {
            Promise::ExpectsHold => Ok(expects::check(&reference)?),
            _ => Ok(()),
        };
        let target = self.subject.target();
        let held = match target.access() {
            Access::Outcomes(limits) if self.scope.runner != Runner::Core => match own_expects() {
                Ok(()) if self.inconclusive.is_none() => {
                    self.outcomes(&*target, limits.time, sources, promise)
                }
                own => self.without_answer(sources, promise).and(own),
            },
            _ => self
                .stages(&reference, &solved)
                .and_then(|()| self.repetitions(sources, &program, &solved))
                .and_then(|()| self.rewrites(sources, &reference))
                .and_then(|()| own_expects()),
        };
        let statistics = solved.statistics();
        self.observations.resolves_unspecialized = statistics.resolved_uls > 0;
        self.observations.resolves_to_polymorphic = statistics.polymorphic_specializations > 0;
        self.record(reference);
        held
    }

    fn run_reference<'p>(
        &mut self,
        program: &'p Program,
        checked: &'p rocsmith_reference::Checked,
        original: Option<&Reference>,
    ) -> Reference<'p> {
        self.enter(Stage::Reference);
        // A module that neither exposes `main` nor has an `expect` is mostly there for its types.
        let entries = program.entry_module().map_or(&[][..], |module| &module.entries);
        let mut globals = program.entry_module().into_iter().flat_map(|module| &module.globals);
        let is_for_types = entries.len() == 1 && globals.any(|g| g.name == "main" && !g.exposed);
        let budget = if is_for_types { Budget::Fuzzing } else { self.criteria.budget };
        let mut options = budget.reference_options();
        options.fuel = original.map_or(options.fuel, Reference::fuel_after_rewrite);
        let may_run_on = budget == Budget::Ample && original.is_none();
        let fuel = if may_run_on { options.fuel / FIRST_RUN_SHARE } else { options.fuel };
        let first = rocsmith_reference::Options { fuel, ..options };
        let mut reference = Reference::run(program, checked, first);
        if may_run_on && self.would_end(&reference) {
            self.enter(Stage::Reference);
            options.fuel *= LONG_RUN_FACTOR;
            reference = Reference::run(program, checked, options);
        }
        if let Some(index) = reference.behaviours.iter().position(Behaviour::is_cut_short) {
            let (entry, ending) =
                (reference.entry_name(index), &reference.behaviours[index].ending);
            let detail = format!("{entry} runs {ending} on the reference");
            self.inconclusive.get_or_insert(ReferenceLimit.because(detail));
        }
        reference
    }

    /// Whether the reference ran out of fuel, but only in entries that compiled code soon ends.
    /// So a long program gets its answer, and an endless one keeps nobody waiting.
    fn would_end(&self, reference: &Reference) -> bool {
        let is_spent = |outcome: &Outcome| outcome.end == End::OutOfFuel;
        if !reference.run.outcomes.iter().any(is_spent) {
            return false;
        }
        let (route, engine) = (Route::Erased, Engine::Dev);
        let outcomes = self.compile(Some(route), Some(engine), |compiler| {
            let program = compiler.follow(reference.program, route)?;
            let lowered = compiler.lower(&program, engine.pointer_width(), &[])?;
            compiler.execute(&lowered, engine, Budget::Ample.limits())
        });
        outcomes.is_ok_and(|outcomes| {
            let mut pairs = reference.run.outcomes.iter().zip(&outcomes);
            pairs.all(|(slow, fast)| !is_spent(slow) || !Behaviour::from(fast).is_cut_short())
        })
    }

    fn record(&mut self, reference: Reference) {
        let crashes = |behaviour: &Behaviour| matches!(behaviour.ending, Ending::Crash(_));
        self.observations.crashes = reference.behaviours.iter().any(crashes);
        self.observations.executed = Some((reference.program.clone(), reference.run.executed));
    }

    /// The threads and incremental oracles.
    fn repetitions(&mut self, sources: &Sources, program: &Program, solved: &Solved) -> Step {
        for &seed in self.scope.rewrites.iter().filter(|&&seed| Repetition::is_due(seed)) {
            self.rewrite = Some(seed);
            self.enter(Stage::Threads);
            let (options, sets) = (self.subject.options, Repetition::sets(seed));
            let other = (sets != Sets::On).then(|| Compiler::new(options).solve(program, sets));
            let other = other.and_then(Result::ok);
            let repetition = Repetition::new(options, other.as_ref().unwrap_or(solved), seed);
            let held = repetition.on_threads().and_then(|()| {
                self.enter(Stage::Cache);
                repetition.incrementally(sources)
            });
            if let Err(Verdict::Failed(failure)) = held {
                return Err(Failure { rewrite: Some(seed), ..*failure }.into());
            }
            self.rewrite = None;
        }
        Ok(())
    }

    fn rewrites(&mut self, sources: &Sources, reference: &Reference) -> Step {
        for &seed in &self.scope.rewrites {
            self.enter(Stage::Rewrite);
            self.rewrite = Some(seed);
            if let Some(rewritten) = metamorphic::rewritten(sources, seed) {
                match self.program(&rewritten, &Promise::Nothing, Some(reference)) {
                    Ok(()) => self.observations.rewrites += 1,
                    Err(Judgement::Failed(failure)) => {
                        return Err(Failure { rewrite: Some(seed), ..*failure }.into());
                    }
                    // Both checkers refuse it, which a rewrite may bring about, or it met a limit.
                    Err(_) => {}
                }
            }
            self.rewrite = None;
        }
        Ok(())
    }

    fn solve(&self, program: &Program, route: Option<Route>, sets: Sets) -> Result<Solved, Error> {
        self.compile(route, None, |compiler| compiler.solve(program, sets))
    }

    fn compile<T>(
        &self,
        route: Option<Route>,
        engine: Option<Engine>,
        step: impl FnOnce(Compiler) -> T,
    ) -> T {
        let on_enter = |stage| (self.on_enter)(Place { stage, route, engine });
        step(Compiler::watched(self.subject.options, &on_enter))
    }

    fn enter(&self, stage: Stage) {
        (self.on_enter)(Place::at(stage));
    }
}

/// The resolution and stage oracles: the driver runs their checkers.
fn stopped(error: Error, cell: Option<Cell>) -> Judgement {
    let (route, engine) = cell.map(|cell| (cell.route, cell.engine)).unzip();
    let failure =
        |kind, stage, message| Failure::new(kind, Place { stage, route, engine }, message);
    match error {
        Error::Refused(errors) => invalid(&errors).into(),
        Error::Unresolved(message) => {
            failure(Kind::Unresolved, Stage::TypeSpecialize, message).into()
        }
        Error::InvalidIr { stage, message } => failure(Kind::InvalidIr, stage, message).into(),
        Error::Unavailable(reason) => Unavailable.because(reason).into(),
    }
}

/// Only its size keeps the checkers from deciding on a program.
fn of_typing(verdict: Verdict) -> Judgement {
    Judgement::of(verdict, SizeLimit)
}

pub(crate) fn invalid(errors: &[Diagnostic]) -> Verdict {
    Verdict::Invalid(render(errors))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn earns_more_fuel(step: u64) -> bool {
        let text = format!(
            "module [main]\ncount = |n| if n == 0 then 0u8 else count(n - {step}u64)\nmain = count(9000)\n"
        );
        let (subject, scope) = (Subject::default(), Scope::default());
        let program = Compiler::new(subject.options).resolve(&Sources::new("Main.roc", text));
        let program = program.unwrap();
        let checked = reference::check(&program).unwrap();
        let options = rocsmith_reference::Options { fuel: 1000, ..Default::default() };
        let reference = Reference::run(&program, &checked, options);
        Examination::new(&subject, &scope, Criteria::default(), &|_| {}).would_end(&reference)
    }

    #[test]
    fn a_long_run_earns_more_fuel_and_an_endless_one_does_not() {
        assert!(earns_more_fuel(1));
        assert!(!earns_more_fuel(0));
    }
}
