//! From a failure to an example that is fit to file: confirm it, reduce it, gather the evidence.

use std::time::{Duration, Instant};

use rocsmith_driver::Stage;
use rocsmith_oracles::{Blame, Budget, Case, Examiner, Failure, Plan, blame, evidence};
use rocsmith_syntax::Sources;

use crate::finding::{Example, Reduction};
use crate::reduce::reduce;

/// A failure that comes back in none of this many runs is flaky.
const CONFIRMATIONS: usize = 2;

/// `improved` is given each smaller example on the way, so that an interruption loses little.
pub fn triage(
    examiner: &mut dyn Examiner,
    mut example: Example,
    time: Duration,
    improved: &mut dyn FnMut(&Example),
) -> Example {
    let started = Instant::now();
    if example.blame.stage == Stage::Generate {
        example.reduction = Reduction::Impossible;
        return example;
    }
    // Candidates that loop must be cheap, so they get no more fuel than the failure needs.
    let case = example.reduced_case();
    let mut budgets = [Budget::Fuzzing, Budget::Ample].repeat(CONFIRMATIONS).into_iter();
    let Some(budget) = budgets.find(|&budget| recurs(examiner, &case, &example, budget).is_some())
    else {
        example.reduction = Reduction::Flaky;
        return example;
    };

    let mut still_fails = |candidate: &Sources| {
        let case = example.candidate(candidate.clone());
        let Some((failure, blame)) = recurs(examiner, &case, &example, budget) else {
            return false;
        };
        (example.reduced, example.failure, example.blame) = (candidate.to_text(), failure, blame);
        improved(&example);
        true
    };
    let in_time = || started.elapsed() < time;
    let smallest = reduce(&case.sources, &mut still_fails, &in_time);
    let finished = in_time();
    still_fails(&smallest);

    example.reduction = if finished { Reduction::Complete } else { Reduction::OutOfTime };
    let case = example.reduced_case();
    example.evidence = evidence(examiner, &case, &example.failure, &example.blame, budget);
    example
}

/// The failure of `case`, if it is the example's: the same oracle, message and guilty stage.
fn recurs(
    examiner: &mut dyn Examiner,
    case: &Case,
    example: &Example,
    budget: Budget,
) -> Option<(Failure, Blame)> {
    let plan = Plan::witness(&example.failure, budget);
    let failure = examiner.examine(case, &plan).into_failure()?;
    if !failure.is_like(&example.failure) {
        return None;
    }
    let blame = blame(examiner, case, &failure, budget);
    (blame.stage == example.blame.stage).then_some((failure, blame))
}
