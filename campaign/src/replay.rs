//! Whether a saved finding still fails, and whether all that was filed under it went with it.

use rocsmith_driver::Engine;
use rocsmith_generators::Dialect;
use rocsmith_oracles::{
    Budget, Case, Criteria, Examiner, Failure, InconclusiveReason, Judgement, Oracle, Scope,
    Verdict,
};
use rocsmith_reports::{Example, Finding, Reduction, Variant};
use serde::{Deserialize, Serialize};

use crate::hits::{Hit, Hits};
use crate::jobs::example_of;
use crate::trial::Trial;
use crate::{Limits, Sandbox, Stored};

/// A flaky failure gets this many runs to show itself.
const FLAKY_RUNS: usize = 5;

#[derive(Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replayed {
    /// On the finding's own program, unless that holds and one of the others is inconclusive.
    pub judgement: Judgement,
    /// If that is fixed, its other programs that fail all the same. They show other bugs.
    pub survivors: Vec<Hit>,
}

/// [`Stored::replay`] in short, for a finding without its hits. A survivor is a failure.
pub fn replay(sandbox: &mut Sandbox, finding: &Finding, ample: Limits) -> Verdict {
    let Replayed { judgement, survivors } = Stored::default().replay(sandbox, finding, ample);
    survivors.into_iter().next().map_or(judgement.into(), |hit| hit.example.failure.into())
}

impl Stored {
    /// A fix must cure all that was filed under the finding, and not merely move the failure.
    ///
    /// The known failure is tried under the sandbox's limits, as when it was found. The whole matrix
    /// is many times that work, so it gets the `ample` ones.
    pub fn replay(&self, sandbox: &mut Sandbox, finding: &Finding, ample: Limits) -> Replayed {
        let (example, none) = (&finding.example, Hits::default());
        let hits = self.hits.get(&finding.id).unwrap_or(&none);
        let mut replayed =
            Replayed { judgement: own(sandbox, example, hits, ample), survivors: Vec::new() };
        if matches!(replayed.judgement, Judgement::Failed(_) | Judgement::Flaky(_)) {
            return replayed;
        }
        let mut seen = hits.moved.clone();
        for Kept { case, origin, failure, hit } in kept(finding, hits) {
            // Its original and its reduced program have one origin, and one survivor is enough.
            if hits.moved.contains(origin)
                || replayed.survivors.iter().any(|it| it.example.origin == *origin)
            {
                continue;
            }
            seen.insert(origin.clone());
            let judgement = again(sandbox, &case, failure, ample);
            replayed.note_doubt(&judgement, |_| true);
            let seed = hit.and_then(|hit| hit.seed.clone());
            let example = example_of(sandbox, origin, case, judgement);
            replayed.survivors.extend(example.map(|example| Hit {
                seed,
                found: finding.first_found,
                example,
            }));
        }
        for seed in hits.seeds() {
            let Some(progress) = self.contents.searches.get(&seed.search) else { continue };
            let trial =
                Trial::new(&progress.search, progress.search.index_of(seed.seed), seed.is_mutant);
            if !seen.contains(&trial.origin()) {
                let (_, judgement) = sandbox.try_out(&trial);
                // Another version of the generator gives another program, which may well have no answer.
                replayed.note_doubt(&judgement, |reason| reason == InconclusiveReason::Unavailable);
                let hit = trial.hit(sandbox, judgement);
                replayed.survivors.extend(hit.map(|hit| Hit { found: finding.first_found, ..hit }));
            }
        }
        replayed
    }
}

/// How one build takes a finding's own program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Standing {
    Passes,
    Fails,
    /// With the first line of that other failure.
    FailsOtherwise(String),
    Inconclusive(String),
}

impl Standing {
    pub fn of(sandbox: &mut Sandbox, example: &Example, ample: Limits) -> Self {
        // A debug build takes seconds over a panic's trace, and the same words are sign enough.
        let mut quick = Criteria::from(Budget::Fuzzing);
        quick.without_trace = true;
        let (case, failure) = (example.reduced_case(), &example.failure);
        let is_quick = failure.external.is_some()
            && !example.has_no_program()
            && example.reduction != Reduction::Flaky;
        let judgement =
            match is_quick.then(|| sandbox.judge(&case, &Scope::witness(failure), quick)) {
                Some(Judgement::Failed(now)) if now.is_like(failure) => return Self::Fails,
                Some(Judgement::Held) => in_full(sandbox, &case, failure, ample),
                _ => own(sandbox, example, &Hits::default(), ample),
            };
        match judgement {
            Judgement::Held | Judgement::Invalid(_) => Self::Passes,
            Judgement::Inconclusive(doubt) => Self::Inconclusive(doubt.to_string()),
            Judgement::Failed(now) | Judgement::Flaky(now) => {
                match now.is_like(&example.failure) || now.is_at_place_of(&example.failure) {
                    true => Self::Fails,
                    false => Self::FailsOtherwise(now.first_line().into()),
                }
            }
        }
    }
}

impl Replayed {
    fn note_doubt(&mut self, judgement: &Judgement, counts: impl Fn(InconclusiveReason) -> bool) {
        if matches!(judgement, Judgement::Inconclusive(doubt) if counts(doubt.reason)) {
            self.judgement = judgement.clone();
        }
    }
}

/// A program whose text is in the folder.
pub(crate) struct Kept<'a> {
    pub(crate) case: Case,
    pub(crate) origin: &'a String,
    pub(crate) failure: &'a Failure,
    pub(crate) hit: Option<&'a Hit>,
}

pub(crate) fn kept<'a>(finding: &'a Finding, hits: &'a Hits) -> Vec<Kept<'a>> {
    let programs = |example: &'a Example, hit, with_reduced: bool| {
        let reduced =
            (with_reduced && example.reduced != example.original).then(|| example.reduced_case());
        let cases = reduced.into_iter().chain([example.original_case()]);
        cases.map(move |case| Kept {
            case,
            origin: &example.origin,
            failure: &example.failure,
            hit,
        })
    };
    let example = &finding.example;
    let own = programs(example, None, false).filter(|_| example.reduced != example.original);
    let earlier = hits.earlier.iter().flat_map(|example| programs(example, None, true));
    let texts = hits.texts.iter().filter(|hit| !hit.example.has_no_program());
    let texts = texts.flat_map(|hit| programs(&hit.example, Some(hit), true));
    let variant = |it: &'a Variant| Kept {
        case: it.case(),
        origin: &it.origin,
        failure: &example.failure,
        hit: None,
    };
    own.chain(earlier).chain(texts).chain(finding.variants.iter().map(variant)).collect()
}

fn own(sandbox: &mut Sandbox, example: &Example, hits: &Hits, ample: Limits) -> Judgement {
    if example.has_no_program() {
        let detail = format!("it has no program; try `{}`", example.origin);
        let has_seed = hits.seeds().next().is_some();
        return if has_seed {
            Judgement::Held
        } else {
            InconclusiveReason::Unrecorded.because(detail).into()
        };
    }
    let runs = if example.reduction == Reduction::Flaky { FLAKY_RUNS } else { 1 };
    let mut judgements =
        (0..runs).map(|_| again(sandbox, &example.reduced_case(), &example.failure, ample));
    judgements.find(|judgement| *judgement != Judgement::Held).unwrap_or(Judgement::Held)
}

fn again(sandbox: &mut Sandbox, case: &Case, failure: &Failure, ample: Limits) -> Judgement {
    match sandbox.judge(case, &Scope::witness(failure), Budget::Fuzzing.into()) {
        failed @ (Judgement::Failed(_) | Judgement::Flaky(_)) => failed,
        _ => in_full(sandbox, case, failure, ample),
    }
}

/// With every oracle, on a program that no longer fails where it did.
fn in_full(sandbox: &mut Sandbox, case: &Case, failure: &Failure, ample: Limits) -> Judgement {
    let full = Scope::full(&Engine::available());
    match sandbox.with_at_least(ample, |it| it.judge(case, &full, Budget::Ample.into())) {
        // To be refused is the cure for a program that was wrongly accepted.
        Judgement::Invalid(_) => Judgement::Held,
        // A compiler breaks down on a program with no answer too, and now it has not.
        Judgement::Inconclusive(doubt)
            if doubt.reason == InconclusiveReason::NoAnswer
                && failure.external.is_some()
                && failure.kind.oracle() == Oracle::Robustness
                && case.sources.dialect() == Dialect::Current =>
        {
            Judgement::Held
        }
        judgement => judgement,
    }
}
