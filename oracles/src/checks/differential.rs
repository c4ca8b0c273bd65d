//! Every engine gives the reference's value, its ordered log and its crash.

use rocsmith_driver::Stage;

use crate::reference::Reference;
use crate::{Behaviour, Budget, Ending, Failure, Kind, Place, Verdict};

/// An engine is at fault for running out of fuel if the reference needs this many times less.
const FUEL_MARGIN: u64 = 20;
/// No step of the reference stands for more of an engine's stack than this.
const STACK_BYTES_PER_STEP: u64 = 256;

/// `actual` is for the entries that the reference finished. If a limit keeps an entry from being compared, says which.
pub(crate) fn check(
    reference: &Reference,
    place: Place,
    actual: &[Behaviour],
    budget: Budget,
) -> Result<Option<String>, Verdict> {
    if actual.len() != reference.finished().count() {
        let message = format!("{} of {} entries ran", actual.len(), reference.finished().count());
        return Err(Failure::new(Kind::WrongValue, place, message).into());
    }
    let mut inconclusive = None;
    for ((index, expected), actual) in reference.finished().zip(actual) {
        if expected == actual {
            continue;
        }
        let (entry, ending) = (reference.entry_name(index), &actual.ending);
        let ends_within = |steps| reference.ends_within(index, steps, budget);
        let limits = budget.limits();
        let (kind, what) = match ending {
            Ending::Trap(reason) => (Kind::Trap, format!("traps: {reason}")),
            Ending::OutOfFuel if ends_within(limits.fuel / FUEL_MARGIN) => {
                (Kind::Runaway, "runs out of fuel, though the reference ends quickly".into())
            }
            Ending::OutOfStack if ends_within(limits.stack as u64 / STACK_BYTES_PER_STEP) => {
                (Kind::Runaway, "runs out of stack, though the reference ends quickly".into())
            }
            _ if actual.is_cut_short() && expected.log.starts_with(&actual.log) => {
                inconclusive.get_or_insert(format!("{entry} runs {ending} in {place}"));
                continue;
            }
            _ if actual.is_cut_short() => {
                (Kind::WrongLog, "logs other lines than on the reference".into())
            }
            _ if *ending != expected.ending => {
                (Kind::WrongCrash, "ends differently than on the reference".into())
            }
            _ if actual.output() != expected.output() => {
                (Kind::WrongValue, "has another value than on the reference".into())
            }
            _ => (Kind::WrongLog, "logs other lines than on the reference".into()),
        };
        let failure = Failure::new(kind, place, format!("{entry} {what}"));
        return Err(failure.differing(expected.to_string(), actual.to_string()).into());
    }
    Ok(inconclusive)
}

/// A well-typed program does not go wrong, also not on the reference.
pub(crate) fn check_reference(reference: &Reference) -> Result<(), Verdict> {
    for (index, behaviour) in reference.behaviours.iter().enumerate() {
        if let Ending::Trap(reason) = &behaviour.ending {
            let message = format!("{} gets stuck: {reason}", reference.entry_name(index));
            return Err(Failure::new(Kind::Trap, Place::at(Stage::Reference), message).into());
        }
    }
    Ok(())
}
