//! Whether a saved finding still fails.

use rocsmith_driver::Engine;
use rocsmith_oracles::{Budget, Examiner, Plan, Verdict};
use rocsmith_reports::{Finding, Variant};

use crate::{Limits, Sandbox};

/// A fix must cure the original program and the variants too, and must not merely move the failure elsewhere.
///
/// The known failure is tried under the sandbox's limits, as when it was found. The whole matrix
/// is many times that work, so it gets the `ample` ones.
pub fn replay(sandbox: &mut Sandbox, finding: &Finding, ample: Limits) -> Verdict {
    let example = &finding.example;
    if example.has_no_program() {
        return Verdict::Inconclusive(format!("the generator died; try `{}`", example.origin));
    }
    let witness = Plan::witness(&example.failure, Budget::Fuzzing);
    let full = Plan::full(&Engine::available(), Budget::Ample);
    let mut doubt = None;
    let variants = finding.variants.iter().map(Variant::case);
    for case in [example.reduced_case(), example.original_case()].into_iter().chain(variants) {
        let verdict = match sandbox.examine(&case, &witness) {
            failed @ Verdict::Failed(_) => failed,
            _ => sandbox.with_at_least(ample, |sandbox| sandbox.examine(&case, &full)),
        };
        match verdict {
            Verdict::Failed(_) => return verdict,
            Verdict::Inconclusive(_) => doubt = Some(verdict),
            // To be refused is the cure for a program that was wrongly accepted.
            Verdict::Held | Verdict::Invalid(_) => {}
        }
    }
    doubt.unwrap_or(Verdict::Held)
}
