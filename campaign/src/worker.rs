//! What a worker process does: test a program and blame its failure, or reduce an example.

use std::time::{Duration, Instant};

use rocsmith_oracles::{Budget, blame};
use rocsmith_reports::{Example, Summary, triage};
use serde::{Deserialize, Serialize};

use crate::process::Parent;
use crate::trial::Trial;
use crate::{Campaign, Sandbox};

/// How often a reduction sends word of its progress.
const PROGRESS_PERIOD: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
pub(crate) enum Job {
    /// With the programs' numbers in the search. Each gets a report, in this order.
    Test(Vec<u64>),
    Triage(Box<Example>),
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Report {
    Tested(Box<Summary>, Vec<Example>),
    /// The job goes on.
    Improved(Box<Example>),
    Triaged(Box<Example>),
}

pub(crate) fn serve(mut parent: Parent<Job, Report>, campaign: &Campaign) {
    let Ok(mut sandbox) = Sandbox::new(campaign.subject.clone(), campaign.limits) else { return };
    while let Some(job) = parent.receive() {
        let report = match job {
            Job::Test(indices) => {
                let trials =
                    || indices.iter().flat_map(|&index| Trial::all(&campaign.search, index));
                let passed =
                    indices.len() > 1 && sandbox.passes_batch(&trials().collect::<Vec<_>>());
                indices
                    .iter()
                    .for_each(|&index| parent.send(&test(&mut sandbox, campaign, index, passed)));
                continue;
            }
            Job::Triage(example) => {
                let mut last_word = Instant::now();
                let mut improved = |example: &Example| {
                    if last_word.elapsed() > PROGRESS_PERIOD {
                        parent.send(&Report::Improved(Box::new(example.clone())));
                        last_word = Instant::now();
                    }
                };
                Report::Triaged(Box::new(triage(
                    &mut sandbox,
                    *example,
                    campaign.reduce_time,
                    &mut improved,
                )))
            }
        };
        parent.send(&report);
    }
}

fn test(sandbox: &mut Sandbox, campaign: &Campaign, index: u64, passed_in_batch: bool) -> Report {
    let (mut total, mut examples) = (Summary::default(), Vec::new());
    for mut trial in Trial::all(&campaign.search, index) {
        trial.passed_in_batch = passed_in_batch;
        let (summary, failed) = sandbox.try_out(&trial);
        total.add(&summary);
        if let Some((case, mut failure)) = failed {
            if campaign.subject.is_known(&failure, None) {
                (total.failures, total.known) = (total.failures - 1, total.known + 1);
                continue;
            }
            let rewrite = failure.after_rewrite().map(|seed| format!(", after rewrite {seed}"));
            let case = case.showing(&mut failure);
            let blame = blame(sandbox, &case, &failure, Budget::Fuzzing);
            examples.push(Example::new(
                trial.origin() + &rewrite.unwrap_or_default(),
                &case,
                failure,
                blame,
            ));
        }
    }
    Report::Tested(Box::new(total), examples)
}
