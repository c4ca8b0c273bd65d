//! From a failure to an example that is fit to file: confirm it, reduce it, gather the evidence.

use std::time::{Duration, Instant};

use rocsmith_driver::{Engine, Stage};
use rocsmith_oracles::{
    Blame, Budget, Case, Criteria, Examiner, Failure, Judgement, Kind, Runner, Scope, blame,
    evidence, reconsider,
};
use rocsmith_reduce::{Test, reduce_with};
use rocsmith_syntax::Sources;

use crate::cures::cures;
use crate::example::{Example, Reduction};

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
    let Some(budget) =
        budgets.find(|&budget| recurs(examiner, &case, &example, budget.into()).is_some())
    else {
        example.reduction = Reduction::Flaky;
        return example;
    };

    // Each step would cost a hang's whole time limit, or the seconds that a panic's trace takes. So
    // a quick test stands in for the real one, and the result is held to that.
    let is_slow = is_exhaustion(example.failure.kind) || example.failure.is_slow();
    let mut quick = Criteria::from(budget);
    quick.without_trace = example.failure.external.is_some();
    let is_provisional = is_slow || example.failure.has_trace();
    let unreduced = example.clone();
    examiner.set_impatient(is_slow);
    let steps = is_provisional.then(Vec::new);
    let mut test =
        Recurrence { examiner, example, criteria: quick, steps, passing: Vec::new(), improved };
    let in_time = || started.elapsed() < time;
    let smallest = reduce_with(&case.sources, &mut test, &in_time);
    let mut finished = in_time();
    let passing = std::mem::take(&mut test.passing);
    // Only this run is asked for all that the compiler can tell.
    test.criteria.without_trace = is_provisional;
    test.still_fails(&smallest);
    let Recurrence { examiner, mut example, steps, .. } = test;
    examiner.set_impatient(false);
    if let Some(steps) = steps {
        example = last_that_recurs(examiner, unreduced.clone(), &steps, budget);
        finished &= steps.last() == Some(&example.reduced);
    }

    // Each step had the word of only one of our engines against another compiler's.
    if example.failure.external.is_some() && !holds_on_core(examiner, &example) {
        (example, finished) = (unreduced, false);
    }

    example.reduction = if finished { Reduction::Complete } else { Reduction::OutOfTime };
    let case = example.reduced_case();
    if finished {
        example.blame = reconsider(examiner, &case, &example.failure, example.blame, budget);
    }
    // Every cell of the matrix might hang.
    if !is_slow {
        example.evidence = evidence(examiner, &case, &example.failure, &example.blame, budget);
    }
    if example.failure.external.is_some() {
        let passing = if example.reduced == smallest.to_text() { &passing[..] } else { &[] };
        let cures = cures(&example.reduced, example.failing_text(), passing);
        example.evidence.set_cures(cures);
    }
    example
}

/// Whether a candidate has the example's failure. If so, it becomes the example.
struct Recurrence<'a> {
    examiner: &'a mut dyn Examiner,
    example: Example,
    criteria: Criteria,
    /// Each program so far, if the test only stands in for the real one.
    steps: Option<Vec<String>>,
    /// The candidates since the last step that have no failure at all.
    passing: Vec<String>,
    improved: &'a mut dyn FnMut(&Example),
}

impl Test for Recurrence<'_> {
    fn still_fails(&mut self, candidate: &Sources) -> bool {
        let example = &mut self.example;
        let case = example.candidate(candidate.clone());
        let judgement =
            self.examiner.judge(&case, &Scope::witness(&example.failure), self.criteria);
        self.passing.extend((judgement == Judgement::Held).then(|| candidate.to_text()));
        let budget = self.criteria.budget;
        let Some((failure, blame)) = if_same(self.examiner, &case, example, judgement, budget)
        else {
            return false;
        };
        self.passing.clear();
        (example.reduced, example.failure, example.blame) = (candidate.to_text(), failure, blame);
        match &mut self.steps {
            Some(steps) => steps.push(example.reduced.clone()),
            None => (self.improved)(example),
        }
        true
    }

    fn batch_size(&self) -> usize {
        let failure = &self.example.failure;
        if failure.external.is_some() && !failure.is_slow() {
            self.examiner.largest_batch()
        } else {
            1
        }
    }

    fn all_pass(&mut self, candidates: &[Sources]) -> bool {
        let mode = self.example.failure.external.as_ref().map(|it| &it.mode);
        let all_pass = mode.is_some_and(|mode| self.examiner.passes_all(candidates, mode));
        self.passing.extend(candidates.iter().filter(|_| all_pass).map(Sources::to_text));
        all_pass
    }
}

fn holds_on_core(examiner: &mut dyn Examiner, example: &Example) -> bool {
    let mut scope = Scope::full(&Engine::available());
    (scope.runner, scope.rewrites) = (Runner::Core, Vec::new());
    let failure =
        examiner.judge(&example.reduced_case(), &scope, Budget::Ample.into()).into_failure();
    failure.is_none_or(|failure| failure.external.is_some())
}

fn is_exhaustion(kind: Kind) -> bool {
    matches!(kind, Kind::Hang | Kind::OutOfMemory)
}

/// Goes back through `steps` in doubling strides, to one that really fails.
fn last_that_recurs(
    examiner: &mut dyn Examiner,
    unreduced: Example,
    steps: &[String],
    budget: Budget,
) -> Example {
    let strides = std::iter::successors(Some(1), |stride| Some(2 * stride));
    for step in strides.map_while(|stride| steps.len().checked_sub(stride)) {
        let example = Example { reduced: steps[step].clone(), ..unreduced.clone() };
        if let Some((failure, blame)) =
            recurs(examiner, &example.reduced_case(), &example, budget.into())
        {
            return Example { failure, blame, ..example };
        }
    }
    unreduced
}

fn recurs(
    examiner: &mut dyn Examiner,
    case: &Case,
    example: &Example,
    criteria: Criteria,
) -> Option<(Failure, Blame)> {
    let judgement = examiner.judge(case, &Scope::witness(&example.failure), criteria);
    if_same(examiner, case, example, judgement, criteria.budget)
}

/// The failure of `case`, if it is the example's: the same oracle, message and guilty stage.
fn if_same(
    examiner: &mut dyn Examiner,
    case: &Case,
    example: &Example,
    judgement: Judgement,
    budget: Budget,
) -> Option<(Failure, Blame)> {
    let failure = judgement.into_failure()?;
    // Whether time or memory runs out first depends on the limits.
    let both_exhaust = is_exhaustion(failure.kind)
        && is_exhaustion(example.failure.kind)
        && failure.external.is_none();
    if !both_exhaust && !failure.is_like(&example.failure) {
        return None;
    }
    let blame = blame(examiner, case, &failure, budget);
    (blame.stage == example.blame.stage).then_some((failure, blame))
}

#[cfg(test)]
mod tests {
    use rocsmith_oracles::{Excerpt, Place, Plan, Promise, Reason, Verdict};

    use super::*;

    /// A compiler whose failure follows from the text, and from whether it is given little time.
    struct Scripted {
        script: fn(&str, bool) -> Option<Failure>,
        impatient: bool,
    }

    impl Examiner for Scripted {
        fn examine(&mut self, case: &Case, _: &Plan) -> Verdict {
            (self.script)(&case.sources.to_text(), self.impatient)
                .map_or(Verdict::Held, Verdict::from)
        }

        fn excerpt(&mut self, _: &Case, _: &Failure, _: &Blame) -> Option<Excerpt> {
            None
        }

        fn set_impatient(&mut self, impatient: bool) {
            self.impatient = impatient;
        }
    }

    fn failure(kind: Kind, message: &str) -> Failure {
        Failure::new(kind, Place::at(Stage::Solve), message)
    }

    fn triaged(first: Failure, script: fn(&str, bool) -> Option<Failure>) -> Example {
        let text = "module [main]\n\nspare = 1u8\n\nmain = (List.reverse([1]), Str.trim(\" \"))\n";
        let case = Case { sources: Sources::new("Main.roc", text), promise: Promise::WellTyped };
        let blame = Blame { stage: Stage::Solve, reason: Reason::SeenThere };
        let example = Example::new("a test".into(), &case, first, blame);
        triage(&mut Scripted { script, impatient: false }, example, Duration::MAX, &mut |_| {})
    }

    #[test]
    fn a_reduction_does_not_slide_into_another_failure() {
        let example = triaged(failure(Kind::Panic, "this bug"), |text, _| {
            Some(failure(
                Kind::Panic,
                if text.contains("Str.trim") { "this bug" } else { "another" },
            ))
        });
        assert!(example.reduced.contains("Str.trim") && !example.reduced.contains("List"));
        assert_eq!(example.reduction, Reduction::Complete);
    }

    #[test]
    fn a_failure_that_does_not_come_back_is_flaky() {
        assert_eq!(triaged(failure(Kind::Abort, "once"), |_, _| None).reduction, Reduction::Flaky);
    }

    #[test]
    fn a_hang_is_not_reduced_to_a_program_that_is_merely_slow() {
        let example = triaged(failure(Kind::Hang, "slow"), |text, impatient| {
            (impatient || text.contains("Str.trim")).then(|| failure(Kind::Hang, "slow"))
        });
        assert!(example.reduced.contains("Str.trim"));
        assert_eq!(example.reduction, Reduction::OutOfTime);
    }
}
