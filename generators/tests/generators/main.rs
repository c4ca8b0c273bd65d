//! Generated programs, mutants and rewrites, held against the reference checker and interpreter.

mod current;
mod mutants;
mod programs;
mod rewrites;
mod sizes;
mod typed_rule;

use std::sync::LazyLock;

use rocsmith_reference::{Checked, Library, Options, Run};
use rocsmith_syntax::resolved::Program;
use rocsmith_syntax::{Diagnostic, Sources, resolve};

static LIBRARY: LazyLock<Library> =
    LazyLock::new(|| Library::check(rocsmith_std::program()).expect("the library is well typed"));

fn check(sources: &Sources) -> Result<(Program, Checked), Diagnostic> {
    let program =
        resolve(rocsmith_std::program(), sources).map_err(|mut errors| errors.remove(0))?;
    let checked = rocsmith_reference::check(&LIBRARY, &program)?;
    Ok((program, checked))
}

/// Runs a program that must be well typed.
fn run(sources: &Sources) -> (Program, Run) {
    let (program, checked) =
        check(sources).unwrap_or_else(|error| panic!("{}\n{error:?}", sources.to_text()));
    (program, rocsmith_reference::run(&checked, Options { fuel: 5_000_000, ..Options::default() }))
}

/// Here an unannotated function matches on its parameter with a guarded name, and then on tags.
#[test]
fn a_union_that_a_guarded_name_leaves_open_is_covered() {
    let config = rocsmith_generators::Config::default();
    run(rocsmith_generators::generate_from_seed(&config, 20_000_000_010_922).sources());
}

/// Here an unannotated function returns a tag's constructor.
#[test]
fn a_returned_bare_tag_can_be_called() {
    let config = rocsmith_generators::Config::default();
    run(rocsmith_generators::generate_from_seed(&config, 21_000_000_000_977).sources());
}

/// Here a local gives a value of a variable only if it is handed a thunk of one.
#[test]
fn a_value_of_an_able_variable_does_not_wait_for_itself() {
    let config = rocsmith_generators::Config::default();
    let program = rocsmith_generators::generate_from_seed(&config, 5_000_000_000_016);
    assert!(program.sources().line_count() < 1000);
}
