//! Holding a folder's findings against two builds of one compiler.
//!
//! A bug that both have may have a new one filed under it, since that is done by likeness. So each
//! hit of such a finding is tried on the baseline too, and one that passes there becomes a finding.

use std::collections::BTreeMap;
use std::time::Duration;

use rocsmith_oracles::{
    Blame, Budget, Case, Criteria, Examiner, Excerpt, Failure, InconclusiveReason, Judgement, Plan,
    Scope, Subject, Verdict,
};
use rocsmith_reports::{Example, FORMAT, Finding, Setup, digest, triage};
use serde::{Deserialize, Serialize};

use crate::buckets::unused_id;
use crate::hits::Hits;
use crate::jobs::example_of;
use crate::replay::kept;
use crate::trial::Trial;
use crate::{Error, Folder, Limits, Pool, Sandbox, Standing, Stored};

/// So many of a finding's hits are tried on the baseline, the latest first.
const MOST_HITS: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Change {
    New,
    Fixed,
    InBoth,
    InNeither,
    Inconclusive(String),
}

pub struct Comparison {
    build: Pool,
    baseline: Subject,
    ample: Limits,
    reduce_time: Duration,
}

impl Comparison {
    pub fn new(build: Pool, baseline: Subject, ample: Limits, reduce_time: Duration) -> Self {
        Self { build, baseline, ample, reduce_time }
    }

    /// For each of `findings`, its change, and any hit of it in `stored` that fails only on the newer build.
    pub fn of(
        &self,
        stored: Option<&Stored>,
        findings: &[Finding],
    ) -> Result<Vec<(Change, Option<Example>)>, Error> {
        let compare = |build: &mut Sandbox, finding: &Finding| {
            let mut baseline = match Sandbox::new(self.baseline.clone(), self.build.limits) {
                Ok(baseline) => baseline,
                Err(error) => return (Change::Inconclusive(error.to_string()), None),
            };
            let [now, before] = [&mut *build, &mut baseline]
                .map(|it| Standing::of(it, &finding.example, self.ample));
            let change = match (now, before) {
                (Standing::Inconclusive(why), _) | (_, Standing::Inconclusive(why)) => {
                    Change::Inconclusive(why)
                }
                (Standing::Passes, Standing::Passes) => Change::InNeither,
                (Standing::Passes, _) => Change::Fixed,
                (_, Standing::Passes) => Change::New,
                _ => Change::InBoth,
            };
            let mut only_new = OnlyNew { build, baseline: &mut baseline };
            let hidden = stored
                .filter(|_| change != Change::New)
                .and_then(|it| self.hidden(&mut only_new, it, finding));
            (change, hidden)
        };
        let mut results = Vec::new();
        self.build.each(findings, compare, |_, result| {
            results.push(result.unwrap_or_else(|death| (Change::Inconclusive(death), None)));
        })?;
        Ok(results)
    }

    fn hidden(
        &self,
        examiner: &mut OnlyNew,
        stored: &Stored,
        finding: &Finding,
    ) -> Option<Example> {
        let none = Hits::default();
        let hits = stored.hits.get(&finding.id).unwrap_or(&none);
        let texts =
            kept(finding, hits).into_iter().map(|it| (it.origin.clone(), it.case, it.failure));
        let seeds = Vec::from_iter(hits.seeds()).into_iter().rev().filter_map(|seed| {
            let search = &stored.contents.searches.get(&seed.search)?.search;
            let trial = Trial::new(search, search.index_of(seed.seed), seed.is_mutant);
            let has_text = hits.texts.iter().any(|it| it.example.origin == trial.origin());
            (!has_text).then(|| (trial.origin(), trial.case().0, &finding.example.failure))
        });
        let mut programs =
            texts.chain(seeds).filter(|it| !hits.moved.contains(&it.0)).take(MOST_HITS);
        let example = programs.find_map(|(origin, case, failure)| {
            let mut quick = Criteria::from(Budget::Fuzzing);
            quick.without_trace = true;
            let judgement = examiner.judge(&case, &Scope::witness(failure), quick);
            example_of(examiner, &origin, case, judgement)
                .filter(|it| it.failure.external.is_some())
        })?;
        Some(triage(examiner, example, self.reduce_time, &mut |_| {}))
    }
}

/// Sees a failure only where the baseline has none, so no reduction slides into an old bug.
struct OnlyNew<'s> {
    build: &'s mut Sandbox,
    baseline: &'s mut Sandbox,
}

impl Examiner for OnlyNew<'_> {
    fn modes(&self) -> Vec<String> {
        self.build.modes()
    }

    fn examine(&mut self, case: &Case, plan: &Plan) -> Verdict {
        let (scope, criteria) = plan.parts();
        self.judge(case, &scope, criteria).into()
    }

    fn judge(&mut self, case: &Case, scope: &Scope, criteria: Criteria) -> Judgement {
        match self.baseline.judge(case, scope, criteria) {
            Judgement::Held | Judgement::Invalid(_) => self.build.judge(case, scope, criteria),
            _ => InconclusiveReason::NoAnswer.because("the baseline does not pass it").into(),
        }
    }

    fn excerpt(&mut self, _: &Case, _: &Failure, _: &Blame) -> Option<Excerpt> {
        None
    }

    fn set_impatient(&mut self, impatient: bool) {
        self.build.set_impatient(impatient);
    }
}

impl Folder {
    /// Makes a finding of an example that was filed under `from`.
    pub fn part(&self, from: &Finding, example: Example, setup: &Setup) -> Result<Finding, Error> {
        let symptom = example.symptom();
        let id = format!("{}-{}-{}", symptom.stage, symptom.oracle, digest(&example.reduced));
        let finding = Finding {
            format: FORMAT,
            id: unused_id(&id, self.reserved_ids().iter()),
            setup: setup.clone(),
            symptom,
            hits: BTreeMap::from([("replay".into(), 1)]),
            first_found: from.first_found,
            example,
            variants: Vec::new(),
        };
        self.save_finding(&finding, &Hits::default())?;
        let mut hits = self.hits_of(from);
        hits.moved.insert(finding.example.origin.clone());
        self.save_finding(from, &hits).map(|()| finding)
    }
}
