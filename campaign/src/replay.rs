//! Whether a saved finding still fails.

use rocsmith_driver::Engine;
use rocsmith_oracles::{Budget, Examiner, Plan, Verdict};
use rocsmith_reports::{Finding, Variant};

/// A fix must cure the original program and the variants too, and must not merely move the failure elsewhere.
pub fn replay(examiner: &mut dyn Examiner, finding: &Finding) -> Verdict {
    let example = &finding.example;
    if example.has_no_program() {
        return Verdict::Inconclusive(format!("the generator died; try `{}`", example.origin));
    }
    let plans = [
        Plan::witness(&example.failure, Budget::Fuzzing),
        Plan::full(&Engine::available(), Budget::Ample),
    ];
    let mut doubt = None;
    let variants = finding.variants.iter().map(Variant::case);
    for case in [example.reduced_case(), example.original_case()].into_iter().chain(variants) {
        let mut last = Verdict::Held;
        for plan in &plans {
            last = examiner.examine(&case, plan);
            if let Verdict::Failed(_) = last {
                return last;
            }
        }
        // To be refused is the cure for a program that was wrongly accepted.
        if let Verdict::Inconclusive(_) = last {
            doubt = Some(last);
        }
    }
    doubt.unwrap_or(Verdict::Held)
}
