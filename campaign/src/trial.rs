//! One generated program or mutant, from its seed to its figures.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::time::Instant;

use rocsmith_driver::Stage;
use rocsmith_generators::{Feature, Generated, Modules, generate_under, mutant_under};
use rocsmith_oracles::{
    Case, Failure, InProcess, Kind, Observations, Place, Plan, Promise, Subject, Verdict,
};
use rocsmith_reports::{FeatureCount, Summary};
use serde::{Deserialize, Serialize};

use crate::Search;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Trial {
    search: Search,
    /// The program's number in the search.
    index: u64,
    is_mutant: bool,
    pub(crate) passed_in_batch: bool,
}

impl Trial {
    /// The program with this number. Every other one brings an ill-typed mutant with it.
    pub(crate) fn all(search: &Search, index: u64) -> impl Iterator<Item = Self> {
        // Other compilers are less strict than our checkers, so they get none.
        let has_mutant = index.is_multiple_of(2) && search.setup.external.is_empty();
        let kinds = [false].into_iter().chain(has_mutant.then_some(true));
        kinds.map(move |is_mutant| Self {
            search: search.clone(),
            index,
            is_mutant,
            passed_in_batch: false,
        })
    }

    fn seed(&self) -> u64 {
        self.search.program_seed(self.index)
    }

    /// The command that prints the program.
    pub(crate) fn origin(&self) -> String {
        let kind = if self.is_mutant { "--mutant" } else { "--raw" };
        format!("rocsmith gen {kind} --seed {}{}", self.seed(), self.search.generator_arguments())
    }

    pub(crate) fn plan(&self) -> Plan {
        if self.is_mutant {
            Plan::default()
        } else {
            Plan {
                passed_in_batch: self.passed_in_batch,
                ..Plan::rotation(&self.search.engines, self.index)
            }
        }
    }

    pub(crate) fn case(&self) -> (Case, Option<Generated>) {
        let (config, rule) = (self.search.config(), self.search.generalization());
        if self.is_mutant {
            let mutant = mutant_under(rule, &config, self.seed());
            let promise = Promise::IllTyped(mutant.flaw.name().into());
            return (Case { sources: mutant.sources, promise }, None);
        }
        let generated = generate_under(rule, &config, self.seed());
        (
            Case { sources: generated.sources().clone(), promise: Promise::WellTyped },
            Some(generated),
        )
    }

    /// The figures that need no more than the verdict.
    pub(crate) fn count(&self, lines: usize, verdict: &Verdict) -> Summary {
        let failures = u64::from(matches!(verdict, Verdict::Failed(_)));
        if self.is_mutant {
            return Summary { mutants: 1, failures, ..Summary::default() };
        }
        let mut summary =
            Summary { programs: 1, lines: lines as u64, failures, ..Summary::default() };
        summary.lines_histogram.record(lines as u64);
        if let Verdict::Inconclusive(_) = verdict {
            summary.inconclusive = 1;
            summary.inconclusive_seeds.push(self.seed());
        }
        summary
    }

    pub(crate) fn run(&self, subject: &Subject, on_enter: &dyn Fn(Place)) -> (Summary, Verdict) {
        let stopwatch = Stopwatch::default();
        let on_enter = |place: Place| {
            stopwatch.enter(place.stage);
            on_enter(place);
        };
        on_enter(Place::at(Stage::Generate));
        let (case, generated) = self.case();
        let (mut verdict, observations) =
            InProcess::watched(subject, &on_enter).observe(&case, &self.plan());
        on_enter(Place::at(Stage::Generate));
        if verdict == Verdict::Held && generated.as_ref().is_some_and(is_misprinted) {
            let message = "a generated tree is printed as text that parses as another tree";
            verdict = Failure::new(Kind::RoundTrip, Place::at(Stage::Generate), message).into();
        }
        let mut summary = self.count(case.sources.line_count(), &verdict);
        if let Some(generated) = &generated {
            record(&mut summary, generated, &observations);
        }
        stopwatch.enter(Stage::Generate);
        summary.stage_microseconds = stopwatch.totals.take();
        (summary, verdict)
    }
}

fn is_misprinted(generated: &Generated) -> bool {
    !Modules::parse(generated.sources()).is_ok_and(|parsed| parsed == *generated.modules())
}

fn record(summary: &mut Summary, generated: &Generated, observations: &Observations) {
    summary.crashes = observations.crashes.into();
    summary.rewrites = observations.rewrites;
    summary.resolving_unspecialized = observations.resolves_unspecialized.into();
    summary.resolving_polymorphic = observations.resolves_to_polymorphic.into();
    for cell in &observations.cells {
        *summary.runs.entry(format!("{}/{}", cell.route, cell.engine)).or_default() += 1;
    }
    let Some((program, executed)) = &observations.executed else { return };
    let usage = generated.usage(program, executed);
    let count = |feature: &Feature| {
        let ran = usage.ran.contains(feature).into();
        (feature.name().to_owned(), FeatureCount { generated: 1, ran })
    };
    summary.features = usage.occurred.iter().map(count).collect();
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
