//! The solver and the reference checker accept the same programs, with the same principal types.
//!
//! Where they differ, the solver is taken to be wrong. Where they agree with each other and not
//! with the generator's promise, the generator is. A mutant must be refused by each of them for
//! its flaw, so that no other error can hide a checker that misses it.

use rocsmith_driver::{Error, Route, Stage};
use rocsmith_generators::{Flaw, Mutant, current};
use rocsmith_reference::Checked;
use rocsmith_solve::Solved;
use rocsmith_syntax::resolved::Program;
use rocsmith_syntax::{Diagnostic, render};
use rustc_hash::FxHashMap;

use crate::examination::invalid;
use crate::types::{equivalent, show};
use crate::{Case, Failure, Kind, Place, Promise, Verdict};

impl Case {
    /// The promise is only the flaw's name, since a mutant's text shows the flaw's place.
    pub fn of_mutant(mutant: Mutant) -> Self {
        Self { sources: mutant.sources, promise: Promise::IllTyped(mutant.flaw.name().into()) }
    }
}

/// Gives both checkers' results if the program is to go on.
pub(crate) fn check<'a>(
    program: &Program,
    checked: &'a Result<Checked, Diagnostic>,
    solved: Result<Solved, Error>,
    promise: &Promise,
    strict_regions: bool,
) -> Result<(&'a Checked, Solved), Verdict> {
    let failure = |kind, message| Failure::new(kind, Place::at(Stage::Solve), message);
    match (checked, solved.map_err(diagnostics)) {
        (Ok(checked), Ok(solved)) => {
            if let Promise::IllTyped(flaw) = promise {
                return Err(accepted(flaw));
            }
            if !strict_regions {
                same_types(program, checked, &solved)?;
            }
            Ok((checked, solved))
        }
        (_, Err(errors)) if errors.iter().any(is_limit) => Err(refused(&errors, promise)),
        (Err(error), _) if is_limit(error) => Err(refused(std::slice::from_ref(error), promise)),
        (Err(error), Err(errors)) => Err(match promise {
            Promise::IllTyped(flaw) => {
                let of_reference = std::slice::from_ref(error);
                // The restriction on regions brings errors of any kind, which can hide the flaw.
                let is_solver_right = strict_regions || is_for_flaw(&errors, flaw);
                match (is_for_flaw(of_reference, flaw), is_solver_right) {
                    (true, true) => Verdict::Held,
                    (true, false) => missed(Stage::Solve, &errors, flaw),
                    (false, true) => missed(Stage::ReferenceCheck, of_reference, flaw),
                    (false, false) => missed(Stage::Generate, &errors, flaw),
                }
            }
            _ => refused(&errors, promise),
        }),
        (Ok(_), Err(errors))
            if strict_regions && errors.iter().all(|e| e.code == "higher-region") =>
        {
            Err(match promise {
                Promise::WellTyped => Verdict::Held,
                Promise::IllTyped(flaw) => accepted(flaw),
                _ => invalid(&errors),
            })
        }
        (Ok(_), Err(errors)) => {
            let message = described("only the solver reports", &errors);
            Err(failure(Kind::WronglyRefused, message)
                .differing("accepted", refusal(&errors))
                .into())
        }
        (Err(error), Ok(_)) => {
            let errors = std::slice::from_ref(error);
            let message = described("only the reference checker reports", errors);
            Err(failure(Kind::WronglyAccepted, message)
                .differing(refusal(errors), "accepted")
                .into())
        }
    }
}

/// The verdict on a program that nobody accepts.
pub(crate) fn refused(errors: &[Diagnostic], promise: &Promise) -> Verdict {
    let is_too_large = errors.iter().any(is_limit);
    match promise {
        Promise::IllTyped(_) if is_too_large => Verdict::Inconclusive(render(errors)),
        Promise::IllTyped(flaw) if is_for_flaw(errors, flaw) => Verdict::Held,
        Promise::IllTyped(flaw) => missed(Stage::Generate, errors, flaw),
        Promise::WellTyped if !is_too_large => {
            let message = described("a generated program has", errors);
            Failure::new(Kind::WronglyRefused, Place::at(Stage::Generate), message).into()
        }
        _ => invalid(errors),
    }
}

/// Of a reason that is none of the generator's flaws nothing is known, so any error will do.
fn is_for_flaw(errors: &[Diagnostic], flaw: &str) -> bool {
    Flaw::from_name(flaw).is_none_or(|flaw| errors.iter().any(|error| flaw.explains(error)))
        && current::Flaw::from_name(flaw)
            .is_none_or(|flaw| errors.iter().any(|it| it.code == flaw.code()))
}

fn accepted(flaw: &str) -> Verdict {
    let message = format!("both checkers accept a mutant with the flaw {flaw}");
    Failure::new(Kind::WronglyAccepted, Place::at(Stage::Generate), message).into()
}

/// The verdict on a mutant that is refused with `errors`, none of which is for its flaw.
fn missed(stage: Stage, errors: &[Diagnostic], flaw: &str) -> Verdict {
    let (code, first) = (code(errors), render(&errors[..errors.len().min(1)]));
    let message =
        format!("a mutant gets an error {code} that is not for its flaw `{flaw}`\n{first}");
    Failure::new(Kind::WronglyRefused, Place::at(stage), message)
        .differing(format!("refused for {flaw}, at its place"), refusal(errors))
        .into()
}

/// Lambda sets never decide whether a program is accepted.
pub(crate) fn check_without_sets(
    solved: Result<Solved, Error>,
    route: Route,
) -> Result<Solved, Verdict> {
    solved.map_err(diagnostics).map_err(|errors| {
        if errors.iter().any(is_limit) {
            return invalid(&errors);
        }
        let place = Place { stage: Stage::Solve, route: Some(route), engine: None };
        Failure::new(
            Kind::WronglyRefused,
            place,
            described("without sets the solver reports", &errors),
        )
        .into()
    })
}

fn same_types(program: &Program, checked: &Checked, solved: &Solved) -> Result<(), Verdict> {
    let mut actual: FxHashMap<_, _> = solved.inferred_types().into_iter().collect();
    for (global, expected) in checked.inferred_types() {
        let actual = actual.remove(&global);
        if actual.as_ref().is_some_and(|actual| equivalent(&expected, actual)) {
            continue;
        }
        let name = &program.global(global).name;
        let line = |ty| format!("{name} : {}", show(ty, program));
        let message = format!("the solver and the reference checker give `{name}` different types");
        let failure = Failure::new(Kind::WrongType, Place::at(Stage::Solve), message);
        return Err(failure
            .differing(line(&expected), actual.as_ref().map_or("no type".into(), line))
            .into());
    }
    Ok(())
}

fn diagnostics(error: Error) -> Vec<Diagnostic> {
    match error {
        Error::Refused(errors) => errors,
        other => vec![Diagnostic::new("internal", other.to_string())],
    }
}

fn is_limit(error: &Diagnostic) -> bool {
    error.code == "limit"
}

fn code(errors: &[Diagnostic]) -> &str {
    errors.first().map_or("no", |error| error.code)
}

fn described(start: &str, errors: &[Diagnostic]) -> String {
    format!("{start} the error {}\n{}", code(errors), render(&errors[..errors.len().min(1)]))
}

fn refusal(errors: &[Diagnostic]) -> String {
    format!("refused: {}", code(errors))
}
