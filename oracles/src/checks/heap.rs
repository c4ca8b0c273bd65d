//! Nothing is freed twice or used after it is freed, and after a normal end nothing is left.

use rocsmith_runtime::{HeapError, Outcome};

use crate::reference::Reference;
use crate::{Failure, Kind, Place, Verdict};

/// Comes before the comparison of results, since a misuse is the cause of whatever follows it.
pub(crate) fn check_use(
    reference: &Reference,
    place: Place,
    outcomes: &[Outcome],
) -> Result<(), Verdict> {
    check(Kind::HeapMisuse, reference, place, outcomes)
}

pub(crate) fn check_leaks(
    reference: &Reference,
    place: Place,
    outcomes: &[Outcome],
) -> Result<(), Verdict> {
    check(Kind::Leak, reference, place, outcomes)
}

fn check(
    kind: Kind,
    reference: &Reference,
    place: Place,
    outcomes: &[Outcome],
) -> Result<(), Verdict> {
    for ((index, _), outcome) in reference.finished().zip(outcomes) {
        if let Some(error) = outcome.heap_error
            && matches!(error, HeapError::Leak { .. }) == (kind == Kind::Leak)
        {
            let failure =
                Failure::new(kind, place, format!("{}: {error}", reference.entry_name(index)));
            return Err(failure.differing("a clean heap", error.to_string()).into());
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use rocsmith_driver::{Compiler, Engine, Options, Route, Stage};
    use rocsmith_faults::{Fault, Faults};
    use rocsmith_syntax::Sources;

    use super::*;
    use crate::Budget;

    /// Lowers with no checker, which would see these faults before anything ran.
    fn failure(faults: Faults) -> Option<Kind> {
        let text = "module [main]
pick = |first, a, b| if first then ([a], a) else ([], b)
main = List.map([1, 2], |n| pick(n == 1, List.repeat(n, 2), List.repeat(n, 4)))
";
        let compiler = Compiler::new(Options::default());
        let program = compiler.resolve(&Sources::new("Main.roc", text)).unwrap();
        let checked = crate::reference::check(&program).unwrap();
        let reference = Reference::run(&program, &checked, Budget::Fuzzing.reference_options());
        let first_order = compiler.follow(&program, Route::Ambient).unwrap();
        let options = rocsmith_lir::Options { faults, ..Default::default() };
        let lowered = rocsmith_lir::lower(&first_order, options);
        let outcomes = compiler.execute(&lowered, Engine::Lir, Budget::Fuzzing.limits()).unwrap();
        let place = Place::at(Stage::Lir);
        let verdict = check_use(&reference, place, &outcomes)
            .and_then(|()| check_leaks(&reference, place, &outcomes));
        Some(verdict.err()?.into_failure()?.kind)
    }

    #[test]
    fn fails_on_a_wrong_reference_count() {
        assert_eq!(failure(Faults::default()), None);
        assert_eq!(
            failure([Fault::MissingIncrement].into_iter().collect()),
            Some(Kind::HeapMisuse)
        );
        assert_eq!(failure([Fault::MissingDecrement].into_iter().collect()), Some(Kind::Leak));
    }
}
