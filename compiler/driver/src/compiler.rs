//! The steps of the pipeline, each followed by its checker.

use std::num::NonZeroUsize;

use rocsmith_faults::Faults;
use rocsmith_lir::ir::{self, PointerWidth};
use rocsmith_lir::{CheckError, Middle, Passes};
use rocsmith_runtime::{Limits, Outcome};
use rocsmith_solve::{Ambient, Solved};
use rocsmith_specialize::{Outgrown, Resources, Sharing, SpecializeError};
use rocsmith_specialize::{first_order, function_solved, lifted, specialized};
use rocsmith_syntax::{Diagnostic, Dialect, Sources, resolved};

use crate::library::library;
use crate::{Cache, Engine, Error, Pass, Route, Stage};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub faults: Faults,
    pub strict_regions: bool,
}

/// What the solver does about lambda sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sets {
    Off,
    /// By the default ambient algorithm.
    On,
    /// By the other one.
    OtherAlgorithm,
    /// By the explicit algorithm, keeping a trace of its steps.
    Traced,
}

impl Sets {
    pub fn of(route: Route) -> Self {
        if route.uses_solver_sets() { Self::On } else { Self::Off }
    }
}

#[derive(Clone, Copy)]
pub struct Compiler<'a> {
    pub(crate) options: Options,
    on_enter: &'a dyn Fn(Stage),
    /// A stage whose output is let through unchecked.
    unchecked: Option<Stage>,
    resources: Resources<'a>,
    on_specialized: &'a dyn Fn(),
}

impl<'a> Compiler<'a> {
    pub fn new(options: Options) -> Self {
        Self::watched(options, &|_| {})
    }

    /// `on_enter` is told of each stage before it runs, so that a crash can be placed.
    pub fn watched(options: Options, on_enter: &'a dyn Fn(Stage)) -> Self {
        let resources = Resources::default();
        Self { options, on_enter, unchecked: None, resources, on_specialized: &|| {} }
    }

    pub fn options(self) -> Options {
        self.options
    }

    /// Type specialization has one thread unless it is given more.
    #[must_use]
    pub fn with_threads(mut self, threads: NonZeroUsize) -> Self {
        self.resources.threads = threads;
        self
    }

    #[must_use]
    pub fn with_cache(mut self, cache: &'a Cache) -> Self {
        self.resources.store = Some(cache);
        self
    }

    /// Refuses a program with more specialized expressions than this and 32 for each written one.
    #[must_use]
    pub fn with_size_limit(mut self, expressions: usize) -> Self {
        self.resources.expressions = Some(expressions);
        self
    }

    /// `call` comes between type specialization and its checker, so that the pass can be timed.
    #[must_use]
    pub fn on_specialized(self, call: &'a dyn Fn()) -> Self {
        Self { on_specialized: call, ..self }
    }

    /// Skips the checker of `stage`, so that its invalid output can be printed.
    #[must_use]
    pub fn trusting(self, stage: Stage) -> Self {
        Self { unchecked: Some(stage), ..self }
    }

    /// Alpha4's standard library, with its names resolved.
    pub fn library() -> &'static resolved::Program {
        rocsmith_std::program()
    }

    pub fn library_of(dialect: Dialect) -> &'static resolved::Program {
        rocsmith_std::program_of(dialect)
    }

    pub fn resolve(self, sources: &Sources) -> Result<resolved::Program, Error> {
        (self.on_enter)(Stage::Resolve);
        rocsmith_syntax::resolve(Self::library_of(sources.dialect()), sources)
            .map_err(Error::Refused)
    }

    pub fn solve(self, program: &resolved::Program, sets: Sets) -> Result<Solved, Error> {
        (self.on_enter)(Stage::Solve);
        let ambient = match (sets, Ambient::default()) {
            (Sets::Off | Sets::On, default) => default,
            (Sets::OtherAlgorithm, Ambient::Explicit) => Ambient::LowestRegions,
            (Sets::OtherAlgorithm | Sets::Traced, _) => Ambient::Explicit,
        };
        let Options { faults, strict_regions } = self.options;
        let trace = sets == Sets::Traced;
        let options = rocsmith_solve::Options { strict_regions, ambient, trace, faults };
        rocsmith_solve::solve(library(program.dialect(), sets != Sets::Off), program, options)
            .map_err(Error::Refused)
    }

    pub fn specialize(self, solved: &Solved) -> Result<specialized::Program, Error> {
        (self.on_enter)(Stage::TypeSpecialize);
        let specialized =
            rocsmith_specialize::type_specialize_with(solved, self.options.faults, self.resources);
        (self.on_specialized)();
        let specialized = specialized.map_err(refusal)?;
        let mut resolution = Ok(());
        self.check(Stage::TypeSpecialize, || match solved.has_lambda_sets() {
            true => specialized.check_both().map(|of_sets| resolution = of_sets),
            false => specialized.check(),
        })?;
        resolution.map_err(Error::Unresolved)?;
        Ok(specialized)
    }

    pub fn lift(self, specialized: &specialized::Program) -> Result<lifted::Program, Error> {
        (self.on_enter)(Stage::FunctionLift);
        let lifted = rocsmith_specialize::function_lift(specialized, self.options.faults);
        self.check(Stage::FunctionLift, || lifted.check())?;
        Ok(lifted)
    }

    /// The first step of the late route's own.
    pub fn function_solve(
        self,
        lifted: &lifted::Program,
    ) -> Result<function_solved::Program, Error> {
        self.late(lifted, Ok)
    }

    /// Solves function sets for each use and goes on to `then`. If either step outgrows its
    /// allowance, both run again with shared sets.
    fn late<T>(
        self,
        lifted: &lifted::Program,
        then: impl Fn(function_solved::Program) -> Result<T, Outgrown>,
    ) -> Result<T, Error> {
        for sharing in [Sharing::PerUse, Sharing::PerProcedure] {
            (self.on_enter)(Stage::FunctionSolve);
            let solved = rocsmith_specialize::function_solve(lifted, sharing, self.options.faults);
            let Ok(solved) = solved else { continue };
            self.check(Stage::FunctionSolve, || solved.check())?;
            if let Ok(result) = then(solved) {
                return Ok(result);
            }
        }
        unreachable!("shared sets have no allowance to outgrow")
    }

    /// `lifted` has lambda sets if and only if the route uses the solver's.
    pub fn first_order(
        self,
        lifted: &lifted::Program,
        route: Route,
    ) -> Result<first_order::Program, Error> {
        let faults = self.options.faults;
        let enter = || (self.on_enter)(route.last_stage());
        let program = match route {
            Route::Ambient => {
                enter();
                rocsmith_specialize::defunctionalize(lifted, faults)
            }
            Route::Late => self.late(lifted, |solved| {
                enter();
                rocsmith_specialize::function_specialize(&solved, faults)
            })?,
            Route::Erased => {
                enter();
                rocsmith_specialize::erase(lifted, faults)
            }
        };
        self.check(route.last_stage(), || program.check())?;
        Ok(program)
    }

    /// Every step from a resolved program to a first-order one.
    pub fn follow(
        self,
        program: &resolved::Program,
        route: Route,
    ) -> Result<first_order::Program, Error> {
        let specialized = self.specialize(&self.solve(program, Sets::of(route))?)?;
        self.first_order(&self.lift(&specialized)?, route)
    }

    pub fn lower(
        self,
        program: &first_order::Program,
        pointer_width: PointerWidth,
        without: &[Pass],
    ) -> Result<ir::Program, Error> {
        self.finish_lowering(&self.start_lowering(program, without)?, pointer_width)
    }

    /// The part of [`Self::lower`] that is the same for either pointer width.
    pub fn start_lowering(
        self,
        program: &first_order::Program,
        without: &[Pass],
    ) -> Result<Middle, Error> {
        (self.on_enter)(Stage::Lower);
        Middle::new(program, self.lir_options(without)).map_err(invalid_lir)
    }

    pub fn finish_lowering(
        self,
        middle: &Middle,
        pointer_width: PointerWidth,
    ) -> Result<ir::Program, Error> {
        (self.on_enter)(Stage::Lower);
        middle.emit(pointer_width).map_err(invalid_lir)
    }

    /// One outcome for each entry.
    pub fn execute(
        self,
        program: &ir::Program,
        engine: Engine,
        limits: Limits,
    ) -> Result<Vec<Outcome>, Error> {
        (self.on_enter)(engine.stage());
        engine.run(program, limits, self.options.faults)
    }

    fn check(self, stage: Stage, check: impl FnOnce() -> Result<(), String>) -> Result<(), Error> {
        if self.unchecked == Some(stage) {
            return Ok(());
        }
        check().map_err(|message| Error::InvalidIr { stage, message })
    }

    pub(crate) fn lir_options(self, without: &[Pass]) -> rocsmith_lir::Options {
        let off = without.iter().filter_map(|pass| rocsmith_lir::Pass::from_name(pass.name()));
        let passes = off.fold(Passes::ALL, Passes::without);
        rocsmith_lir::Options { passes, faults: self.options.faults, ..Default::default() }
    }
}

fn refusal(error: SpecializeError) -> Error {
    match error {
        SpecializeError::Unresolved(message) => Error::Unresolved(message),
        SpecializeError::Limit(message) => Error::Refused(vec![Diagnostic::new("limit", message)]),
    }
}

fn invalid_lir(CheckError { stage, message }: CheckError) -> Error {
    Error::InvalidIr { stage: Stage::from_name(stage).unwrap_or(Stage::Lower), message }
}
