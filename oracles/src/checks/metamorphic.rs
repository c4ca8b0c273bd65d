//! A rewrite that keeps the meaning changes no result.
//!
//! Here the reference runs both programs. The rewritten one then meets the other oracles, which
//! hold the compiler to the same result on it.

use rocsmith_driver::Stage;
use rocsmith_generators::rewrite_from_seed;
use rocsmith_syntax::Sources;

use crate::reference::Reference;
use crate::{Behaviour, Case, Failure, Kind, Line, Place, Promise, Verdict};

pub(crate) fn rewritten(sources: &Sources, seed: u64) -> Option<Sources> {
    rewrite_from_seed(sources, seed).map(|rewritten| rewritten.sources)
}

pub(crate) fn check(original: &Reference, rewritten: &Reference) -> Result<(), Verdict> {
    if [original, rewritten].iter().any(|run| run.behaviours.iter().any(Behaviour::is_cut_short)) {
        return Ok(());
    }
    let (expected, actual) = (results(original), results(rewritten));
    if expected == actual {
        return Ok(());
    }
    let text = rewritten.program.entry_module().map_or("", |module| &module.source.text);
    let message = format!("the reference gives another result after this rewrite\n{text}");
    let failure = Failure::new(Kind::RewriteChangesResult, Place::at(Stage::Rewrite), message);
    Err(failure.differing(expected, actual).into())
}

/// A rewrite may move an `expect`, so neither its line nor its turn among the entries counts.
fn results(reference: &Reference) -> String {
    let without_lines = |behaviour: &Behaviour| {
        let mut behaviour = behaviour.clone();
        for line in &mut behaviour.log {
            if let Line::ExpectFailed(place) = line {
                place.clear();
            }
        }
        behaviour.to_string()
    };
    let mut results: Vec<_> = reference.behaviours.iter().map(without_lines).collect();
    results.sort();
    results.concat()
}

impl Case {
    /// If it is the compiler that fails on a rewrite of this case, the rewritten program is the
    /// better example: it fails by itself, and reduction does not disturb the rewrite's choices.
    pub fn showing(self, failure: &mut Failure) -> Self {
        let sources = failure.after_rewrite().filter(|_| failure.place.stage != Stage::Rewrite);
        let Some(sources) = sources.and_then(|seed| rewritten(&self.sources, seed)) else {
            return self;
        };
        failure.rewrite = None;
        Self { sources, promise: Promise::Nothing }
    }
}

#[cfg(test)]
mod tests {
    use rocsmith_driver::{Compiler, Options};

    use super::*;
    use crate::Budget;

    #[test]
    fn fails_on_another_value_but_not_on_another_line() {
        let texts =
            ["main = 1\nexpect 1 > 2", "\nexpect 1 > 2\n\nmain = 0 + 1", "main = 2\nexpect 1 > 2"];
        let programs = texts.map(|text| {
            let sources = Sources::new("Main.roc", format!("module [main]\n{text}\n"));
            Compiler::new(Options::default()).resolve(&sources).unwrap()
        });
        let checked = programs.each_ref().map(|program| crate::reference::check(program).unwrap());
        let [original, same, other] = [0, 1, 2].map(|i| {
            Reference::run(&programs[i], &checked[i], Budget::Fuzzing.reference_options())
        });
        assert_eq!(check(&original, &same), Ok(()));
        assert_eq!(
            check(&original, &other).unwrap_err().into_failure().unwrap().kind,
            Kind::RewriteChangesResult
        );
    }
}
