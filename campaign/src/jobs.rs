//! What a worker process does: test programs and blame their failures, or work on a hit.

use std::time::{Duration, Instant};

use rocsmith_oracles::{Budget, Case, Doubt, Examiner, Judgement, Scope, blame};
use rocsmith_process::Parent;
use rocsmith_reports::{Example, Reduction, Summary, triage};
use serde::{Deserialize, Serialize};

use crate::hits::Hit;
use crate::trial::Trial;
use crate::{Campaign, Sandbox};

/// How often a reduction sends word of its progress.
const PROGRESS_PERIOD: Duration = Duration::from_secs(1);

/// A finding that a hit is held against.
#[derive(Serialize, Deserialize)]
pub(crate) struct Rival {
    pub(crate) finding: usize,
    pub(crate) example: Example,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Job {
    /// With the programs' numbers in the search. Each gets a report, in this order.
    Test(Vec<u64>),
    Explain(Box<Example>, Vec<Rival>),
    Reduce(Box<Example>, Vec<Rival>),
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Report {
    Tested(Box<Tested>),
    /// With the rival that explains it.
    Explained(Box<Example>, Option<usize>),
    /// The job goes on.
    Improved(Box<Example>),
    /// With the rival whose example it may replace.
    Reduced(Box<Example>, Option<usize>),
}

/// One program, with its mutant.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Tested {
    pub(crate) summary: Summary,
    pub(crate) hits: Vec<Hit>,
    pub(crate) doubt: Option<(Doubt, Trial)>,
    /// The program that is in doubt.
    pub(crate) text: String,
}

pub(crate) fn serve(mut parent: Parent<Job, Report>, campaign: &Campaign) {
    let Ok(mut sandbox) = Sandbox::new(campaign.subject.clone(), campaign.limits) else { return };
    sandbox.keep_from(campaign.search.aim().without());
    while let Some(job) = parent.receive() {
        match job {
            Job::Test(indices) => {
                test_in_halves(&mut sandbox, campaign, &indices, &mut |tested| {
                    parent.send(&Report::Tested(Box::new(tested)));
                });
            }
            Job::Explain(mut example, rivals) => {
                let by = rivals
                    .iter()
                    .find(|rival| explains(&mut sandbox, &rival.example, &mut example));
                parent.send(&Report::Explained(example, by.map(|rival| rival.finding)));
            }
            Job::Reduce(example, rivals) => {
                let mut last_word = Instant::now();
                let mut improved = |example: &Example| {
                    if last_word.elapsed() > PROGRESS_PERIOD {
                        parent.send(&Report::Improved(Box::new(example.clone())));
                        last_word = Instant::now();
                    }
                };
                let example = triage(&mut sandbox, *example, campaign.reduce_time, &mut improved);
                let replaced = rivals.into_iter().find(|rival| {
                    let (ours, theirs) = (example.needs(), rival.example.needs());
                    example.is_better_than(&rival.example)
                        && (ours.is_like(&theirs) || ours.is_within(&theirs))
                        && explains(&mut sandbox, &example, &mut rival.example.clone())
                });
                parent.send(&Report::Reduced(Box::new(example), replaced.map(|it| it.finding)));
            }
        }
    }
}

/// Whether `hit` passes without what `reduced` needs. If it fails as before, it stays without that.
fn explains(examiner: &mut dyn Examiner, reduced: &Example, hit: &mut Example) -> bool {
    let case = hit.reduced_case();
    let Some(sources) = reduced.needs().take_from(&case.sources) else { return false };
    let case = Case { sources, promise: rocsmith_oracles::Promise::Nothing };
    match examiner.judge(&case, &Scope::witness(&hit.failure), Budget::Fuzzing.into()) {
        Judgement::Failed(failure) if failure.is_like(&hit.failure) => {
            (hit.reduced, hit.failure) = (case.sources.to_text(), *failure);
            false
        }
        judgement => judgement == Judgement::Held,
    }
}

/// A batch that fails is halved, until what is left is as soon tested one by one.
fn test_in_halves(
    sandbox: &mut Sandbox,
    campaign: &Campaign,
    indices: &[u64],
    report: &mut dyn FnMut(Tested),
) {
    let trials = indices.iter().flat_map(|&it| campaign.trials(it)).filter(|it| !it.is_mutant());
    let passed = indices.len() > 1 && sandbox.passes_batch(&Vec::from_iter(trials));
    if passed || indices.len() < 4 {
        return indices.iter().for_each(|&index| report(test(sandbox, campaign, index, passed)));
    }
    indices
        .chunks(indices.len().div_ceil(2))
        .for_each(|half| test_in_halves(sandbox, campaign, half, report));
}

fn test(sandbox: &mut Sandbox, campaign: &Campaign, index: u64, passed_in_batch: bool) -> Tested {
    let mut tested = Tested::default();
    for mut trial in campaign.trials(index) {
        trial.passed_in_batch = passed_in_batch;
        let (summary, judgement) = sandbox.try_out(&trial);
        tested.summary.add(&summary);
        match judgement {
            Judgement::Held | Judgement::Invalid(_) => {}
            Judgement::Inconclusive(_) if tested.doubt.is_some() => {}
            Judgement::Inconclusive(doubt) => {
                tested.summary.add_inconclusive(doubt.reason, trial.seed().seed);
                tested.text = trial.case().0.sources.to_text();
                tested.doubt = Some((doubt, trial));
            }
            Judgement::Failed(failure) if campaign.subject.is_known(&failure, None) => {
                tested.summary.known += 1;
            }
            failed => {
                tested.summary.failures += 1;
                tested.hits.extend(trial.hit(sandbox, failed));
            }
        }
    }
    tested
}

/// Blames a failure, and takes for its example the program that shows it best.
pub(crate) fn example_of(
    examiner: &mut dyn Examiner,
    origin: &str,
    case: Case,
    judgement: Judgement,
) -> Option<Example> {
    let is_flaky = matches!(judgement, Judgement::Flaky(_));
    let mut failure = judgement.into_failure()?;
    let rewrite = failure.after_rewrite().map(|seed| format!(", after rewrite {seed}"));
    let case = case.showing(&mut failure);
    let blame = blame(examiner, &case, &failure, Budget::Fuzzing);
    let example =
        Example::new(format!("{origin}{}", rewrite.unwrap_or_default()), &case, failure, blame);
    Some(Example {
        reduction: if is_flaky { Reduction::Flaky } else { example.reduction },
        ..example
    })
}
