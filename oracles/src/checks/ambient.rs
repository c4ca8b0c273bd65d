//! The explicit ambient algorithm and its optimization give the same lambda sets.

use rocsmith_driver::{Error, Route, Stage};
use rocsmith_specialize::specialized::Program;

use crate::{Failure, Kind, Place, Verdict};

/// A specialized program is numbered as it is reached, whatever the order of unification was.
pub(crate) fn check(default: &Program, other: Result<Program, Error>) -> Result<(), Verdict> {
    let place = Place { stage: Stage::Solve, route: Some(Route::Ambient), engine: None };
    let failure = |message| Failure::new(Kind::AlgorithmsDiffer, place, message);
    let other = other.map_err(|error| failure(format!("only one algorithm succeeds\n{error}")))?;
    if *default == other {
        return Ok(());
    }
    let (default, other) = (default.to_string(), other.to_string());
    Err(failure("the specialized programs differ".into()).differing(default, other).into())
}

#[cfg(test)]
mod tests {
    use rocsmith_driver::{Compiler, Options, Sets};
    use rocsmith_syntax::Sources;

    use super::*;

    fn specialized(other_function: &str) -> Result<Program, Error> {
        let text = format!(
            "module [main]\nf = |n| n\ng = |n| n\nmain = (if 1 < 2 then f else {other_function})(g(1))\n"
        );
        let compiler = Compiler::new(Options::default());
        let program = compiler.resolve(&Sources::new("Main.roc", text))?;
        compiler.specialize(&compiler.solve(&program, Sets::On)?)
    }

    #[test]
    fn fails_on_another_set_or_an_error() {
        let program = specialized("f").unwrap();
        assert_eq!(check(&program, specialized("f")), Ok(()));
        for other in [specialized("g"), Err(Error::Unresolved("a:hash:1".into()))] {
            assert_eq!(
                check(&program, other).unwrap_err().into_failure().unwrap().kind,
                Kind::AlgorithmsDiffer
            );
        }
    }
}
