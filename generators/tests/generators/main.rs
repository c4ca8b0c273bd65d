//! Generated programs, mutants and rewrites, held against the reference checker and interpreter.

mod current;
mod mutants;
mod native;
mod programs;
mod rewrites;
mod sizes;
mod typed_rule;

use std::sync::LazyLock;

use rocsmith_generators::{Config, Profile, generate_from_seed};
use rocsmith_reference::{Checked, Library, Options, Run};
use rocsmith_syntax::resolved::Program;
use rocsmith_syntax::{Diagnostic, Dialect, Sources, resolve};

static LIBRARIES: LazyLock<[Library; 2]> = LazyLock::new(|| {
    Dialect::ALL.map(|it| Library::check(rocsmith_std::program_of(it)).expect("it is well typed"))
});

fn check(sources: &Sources) -> Result<(Program, Checked), Diagnostic> {
    let library = rocsmith_std::program_of(sources.dialect());
    let program = resolve(library, sources).map_err(|mut errors| errors.remove(0))?;
    let checked = rocsmith_reference::check(&LIBRARIES[sources.dialect() as usize], &program)?;
    Ok((program, checked))
}

/// Runs a program that must be well typed.
fn run(sources: &Sources) -> (Program, Run) {
    let (program, checked) =
        check(sources).unwrap_or_else(|error| panic!("{}\n{error:?}", sources.to_text()));
    (program, rocsmith_reference::run(&checked, Options { fuel: 5_000_000, ..Options::default() }))
}

/// The code that a module with these definitions is refused with.
fn refusal(definitions: &str) -> Option<&'static str> {
    let sources = Sources::new("Main.roc", format!("module [main]\n{definitions}\n"));
    check(&sources).err().map(|error| error.code)
}

/// So the generator ends such a `when` with a wildcard.
#[test]
fn a_guarded_name_leaves_a_union_open() {
    let program = |last| {
        format!(
            "f = |x|\n    when x is\n        y if Bool.false -> 0\n        Low -> 1\n        \
             {last} -> 2\nmain = f(Low)"
        )
    };
    assert_eq!(refusal(&program("High")), Some("non-exhaustive"));
    assert_eq!(refusal(&program("_")), None);
}

#[test]
fn a_returned_bare_tag_can_be_called() {
    assert_eq!(refusal("f = |{}| Wide\nmain = f({})(1)"), None);
}

/// A local that needs a thunk of an able variable must not be chosen for that variable without end.
#[test]
fn no_program_grows_far_past_its_size() {
    let config = Config { profile: Profile::Abilities, size: Some(60), ..Config::default() };
    for seed in 0..200 {
        let sources = generate_from_seed(&config, seed).sources().clone();
        assert!(sources.line_count() < 1000, "{}", sources.to_text());
    }
}
