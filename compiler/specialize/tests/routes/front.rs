//! From text to a specialized program.

use std::sync::OnceLock;

use rocsmith_faults::Faults;
use rocsmith_solve::{Library, Options, solve};
use rocsmith_specialize::{specialized, type_specialize};
use rocsmith_syntax::{Sources, resolve};

pub(crate) fn corpus(name: &str) -> String {
    let path = format!("{}/../../corpus/{name}.roc", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

pub(crate) fn specialize(text: &str, lambda_sets: bool) -> specialized::Program {
    static LIBRARIES: [OnceLock<Library>; 2] = [const { OnceLock::new() }; 2];
    let standard = rocsmith_std::program();
    let library = LIBRARIES[usize::from(lambda_sets)]
        .get_or_init(|| Library::check(standard, lambda_sets).unwrap());
    let program = resolve(standard, &Sources::from_text("Test.roc", text)).unwrap();
    let solved = solve(library, &program, Options::default()).unwrap();
    type_specialize(&solved, Faults::default()).unwrap()
}
