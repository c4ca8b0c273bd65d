//! A program that carries its right answer, so that any Roc compiler can check itself on it.

use rocsmith_driver::{Compiler, Error, Options};
use rocsmith_generators::{Dialect, current};
use rocsmith_syntax::ast::Expr;
use rocsmith_syntax::{Sources, print_expr};

use crate::reference::{self, Reference};
use crate::{Behaviour, Budget, Ending};

/// Appends an `expect` that holds the reference's value of `main`. There is none if the program is
/// invalid, has no `main`, crashes, fails an `expect` of its own or runs too long.
pub fn with_answer(sources: &Sources) -> Option<Sources> {
    let value = value_of_main(sources)?;
    let conditions = match sources.dialect() {
        Dialect::Alpha4 => {
            let as_text = print_expr(&Expr::string(value.as_str()));
            // How a value prints is not always a literal for it: a string's quotes are not escaped.
            vec![format!("main == {value}"), format!("Inspect.to_str(main) == {as_text}")]
        }
        Dialect::Current => {
            let as_text = rocsmith_syntax::current::print_expr(
                &rocsmith_syntax::current::ast::Expr::string(&value),
            );
            vec![format!("main == {value}"), format!("Str.inspect(main) == {as_text}")]
        }
    };
    conditions
        .into_iter()
        .filter(|condition| !condition.contains(char::is_control))
        .map(|condition| with_expect(sources, &condition))
        .find(|answered| value_of_main(answered).as_ref() == Some(&value))
}

/// Why the reference refuses a program, if it does so by a rule and not by a limit of its own.
pub fn reference_error(sources: &Sources) -> Option<String> {
    match Compiler::new(Options::default()).resolve(sources) {
        Ok(program) => {
            reference::check(&program).err().filter(|it| it.code != "limit").map(|it| it.title)
        }
        Err(Error::Refused(errors)) => errors.into_iter().next().map(|it| it.title),
        Err(_) => None,
    }
}

/// A valid program in a dialect. The error says what that dialect cannot express.
pub fn in_dialect(sources: &Sources, dialect: Dialect) -> Result<Sources, String> {
    if dialect == sources.dialect() {
        return Ok(sources.clone());
    }
    if dialect == Dialect::Alpha4 {
        return Err("a program in the current dialect".into());
    }
    let program = Compiler::new(Options::default()).resolve(sources).ok();
    let checked = program.as_ref().and_then(|program| reference::check(program).ok());
    let (program, checked) = program.zip(checked).ok_or("an invalid program")?;
    let text = current::translate(&program, &|node| checked.node_type(node))?;
    Ok(Sources::new(sources.entry().path.clone(), text).guessing(dialect))
}

fn with_expect(sources: &Sources, condition: &str) -> Sources {
    let (entry, mut answered) = (sources.entry(), sources.clone());
    answered
        .insert(entry.file_name(), format!("{}\n\nexpect {condition}\n", entry.text.trim_end()));
    answered
}

fn value_of_main(sources: &Sources) -> Option<String> {
    passing_run(sources).flatten()
}

/// If every entry passes on the reference, the value of `main`, if there is one.
pub(crate) fn passing_run(sources: &Sources) -> Option<Option<String>> {
    let program = Compiler::new(Options::default()).resolve(sources).ok()?;
    let checked = reference::check(&program).ok()?;
    let reference = Reference::run(&program, &checked, Budget::Ample.reference_options());

    let value = reference.main().and_then(Behaviour::output);
    reference.behaviours.iter().all(passes).then(|| value.map(str::to_owned))
}

pub(crate) fn passes(entry: &Behaviour) -> bool {
    entry.ending == Ending::Done && entry.failed_expect().is_none()
}

/// What each entry does on the reference, with a generated program's fuel.
pub(crate) fn run_briefly(sources: &Sources) -> Option<Vec<Behaviour>> {
    let program = Compiler::new(Options::default()).resolve(sources).ok()?;
    let checked = reference::check(&program).ok()?;
    let reference = Reference::run(&program, &checked, Budget::Fuzzing.reference_options());
    reference.can_run().then_some(reference.behaviours)
}

/// Today's Roc computes each top-level value as it compiles, so it must refuse such a program.
pub(crate) fn has_crashing_constant(sources: &Sources) -> bool {
    let crashes = || {
        let program = Compiler::new(Options::default()).resolve(sources).ok()?;
        let (checked, options) =
            (reference::check(&program).ok()?, Budget::Fuzzing.reference_options());
        let outcomes = rocsmith_reference::run_constants(&checked, options).outcomes;
        Some(outcomes.iter().any(|it| matches!(it.end, rocsmith_reference::End::Crash(_))))
    };
    sources.dialect() == Dialect::Current && crashes() == Some(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer(main: &str) -> Option<String> {
        let sources = Sources::new("Main.roc", format!("module [main]\n\nmain = {main}\n"));
        Some(with_answer(&sources)?.entry().text.lines().last()?.to_owned())
    }

    #[test]
    fn the_answer_is_a_literal_where_the_printed_value_is_one() {
        assert_eq!(answer(r#"(1 - 3, "a")"#).unwrap(), r#"expect main == (-2, "a")"#);
        assert_eq!(answer(r#""a\"b""#).unwrap(), r#"expect Inspect.to_str(main) == "\"a\"b\"""#);
        assert_eq!(answer("255u8 + 1"), None);
    }
}
