//! One generated program or mutant, from its seed to its figures.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::time::Instant;

use rocsmith_driver::Stage;
use rocsmith_generators::{Feature, Modules};
use rocsmith_oracles::programs::Built;
use rocsmith_oracles::{
    Blame, Case, Criteria, Examiner, Failure, InProcess, Judgement, Kind, Observations, Oracle,
    Place, Promise, Reason, Runner, Scope, Subject,
};
use rocsmith_reports::{Example, FeatureCount, Moment, Summary};
use rocsmith_syntax::Sources;
use serde::{Deserialize, Serialize};

use crate::Search;
use crate::hits::{Hit, Seed};
use crate::jobs::example_of;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Trial {
    search: Search,
    /// The program's number in the search.
    index: u64,
    is_mutant: bool,
    pub(crate) passed_in_batch: bool,
}

impl Trial {
    pub(crate) fn new(search: &Search, index: u64, is_mutant: bool) -> Self {
        Self { search: search.clone(), index, is_mutant, passed_in_batch: false }
    }

    pub(crate) fn seed(&self) -> Seed {
        Seed { search: self.search.key(), seed: self.number(), is_mutant: self.is_mutant }
    }

    fn number(&self) -> u64 {
        self.search.program_seed(self.index)
    }

    /// The command that prints the program.
    pub(crate) fn origin(&self) -> String {
        let kind = if self.is_mutant { "--mutant" } else { "--raw" };
        format!("rocsmith gen {kind} --seed {}{}", self.number(), self.search.generator_arguments())
    }

    pub(crate) fn scope(&self) -> Scope {
        if self.is_mutant {
            let mut scope = Scope::default();
            // One mode is as good as another for a program that has errors.
            (scope.runner, scope.turn) = (Runner::Target, Some(0));
            return scope;
        }
        let mut scope = Scope::rotation(&self.search.engines, self.index);
        if self.passed_in_batch {
            scope.runner = Runner::Batch;
        }
        scope
    }

    pub(crate) fn is_mutant(&self) -> bool {
        self.is_mutant
    }

    pub(crate) fn case(&self) -> (Case, Option<Built>) {
        if let Some(seeds) = self.search.seeds().and_then(|folder| crate::seeds_in(folder).ok()) {
            return (seeds.case(self.number(), self.is_mutant), None);
        }
        // An examination turns away one that misses the aim.
        self.search
            .recipe()
            .case(self.number(), self.is_mutant)
            .unwrap_or_else(|case| (*case, None))
    }

    /// The hit, if the judgement is a failure.
    pub(crate) fn hit(&self, examiner: &mut dyn Examiner, judgement: Judgement) -> Option<Hit> {
        match judgement {
            // Generating the program again here would only bring this process down too.
            Judgement::Failed(failure) if is_generator_death(&failure) => {
                Some(self.hit_without_program(*failure))
            }
            Judgement::Failed(_) | Judgement::Flaky(_) => Some(self.with_seed(example_of(
                examiner,
                &self.origin(),
                self.case().0,
                judgement,
            )?)),
            _ => None,
        }
    }

    pub(crate) fn hit_without_program(&self, failure: Failure) -> Hit {
        let sources = Sources::new("Main.roc", format!("# {}\n", self.origin()));
        let case = Case { sources, promise: Promise::WellTyped };
        let blame = Blame { stage: Stage::Generate, reason: Reason::SeenThere };
        self.with_seed(Example::new(self.origin(), &case, failure, blame))
    }

    fn with_seed(&self, example: Example) -> Hit {
        Hit { seed: Some(self.seed()), found: Moment::default(), example }
    }

    /// The figures that need no examination.
    pub(crate) fn count(&self, lines: usize) -> Summary {
        if self.is_mutant {
            return Summary { mutants: 1, ..Summary::default() };
        }
        let mut summary = Summary { programs: 1, lines: lines as u64, ..Summary::default() };
        summary.lines_histogram.record(lines as u64);
        summary
    }

    pub(crate) fn run(&self, subject: &Subject, on_enter: &dyn Fn(Place)) -> (Summary, Judgement) {
        let stopwatch = Stopwatch::default();
        let on_enter = |place: Place| {
            stopwatch.enter(place.stage);
            on_enter(place);
        };
        on_enter(Place::at(Stage::Generate));
        let (case, generated) = self.case();
        let (mut judgement, observations) = InProcess::watched(subject, &on_enter)
            .without(self.search.aim().without())
            .judge_and_observe(&case, &self.scope(), Criteria::default());
        on_enter(Place::at(Stage::Generate));
        if judgement == Judgement::Held && generated.as_ref().is_some_and(is_misprinted) {
            let message = "a generated tree is printed as text that parses as another tree";
            judgement = Failure::new(Kind::RoundTrip, Place::at(Stage::Generate), message).into();
        }
        let mut summary = self.count(case.sources.line_count());
        if let Some(generated) = &generated {
            record(&mut summary, generated, &observations);
        }
        stopwatch.enter(Stage::Generate);
        summary.stage_microseconds = stopwatch.totals.take();
        (summary, judgement)
    }
}

pub(crate) fn is_generator_death(failure: &Failure) -> bool {
    failure.place.stage == Stage::Generate && failure.kind.oracle() == Oracle::Robustness
}

fn is_misprinted(built: &Built) -> bool {
    match built {
        Built::Alpha4(it) => {
            !Modules::parse(it.sources()).is_ok_and(|parsed| parsed == *it.modules())
        }
        Built::Current(program) => !program.is_printed_right(),
    }
}

fn record(summary: &mut Summary, built: &Built, observations: &Observations) {
    summary.crashes = observations.crashes.into();
    summary.rewrites = observations.rewrites;
    summary.resolving_unspecialized = observations.resolves_unspecialized.into();
    summary.resolving_polymorphic = observations.resolves_to_polymorphic.into();
    for cell in &observations.cells {
        *summary.runs.entry(format!("{}/{}", cell.route, cell.engine)).or_default() += 1;
    }
    let Some((program, executed)) = &observations.executed else { return };
    let (usage, pairs) = match built {
        Built::Alpha4(it) => (it.usage(program, executed), Vec::new()),
        Built::Current(it) => (it.usage(program, executed), it.pairs(program, executed)),
    };
    let count = |feature: &Feature| {
        let ran = usage.ran.contains(feature).into();
        (feature.name().to_owned(), FeatureCount { generated: 1, ran })
    };
    let pairs = pairs
        .iter()
        .map(|&(pair, ran)| (pair.to_string(), FeatureCount { generated: 1, ran: ran.into() }));
    summary.features = usage.occurred.iter().map(count).chain(pairs).collect();
    if let Some(percent) = (100 * usage.lambdas_run).checked_div(usage.lambdas) {
        summary.lambdas_run_percent_histogram.record(percent as u64);
    }
}

#[derive(Default)]
struct Stopwatch {
    running: Cell<Option<(Stage, Instant)>>,
    totals: RefCell<BTreeMap<Stage, u64>>,
}

impl Stopwatch {
    fn enter(&self, stage: Stage) {
        let now = Instant::now();
        if let Some((left, since)) = self.running.replace(Some((stage, now))) {
            *self.totals.borrow_mut().entry(left).or_default() += (now - since).as_micros() as u64;
        }
    }
}
