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
