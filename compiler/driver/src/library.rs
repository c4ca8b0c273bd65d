//! The standard library, checked once per process with lambda sets and once without.

use std::sync::OnceLock;

use rocsmith_solve::Library;
use rocsmith_syntax::render;

pub(crate) fn library(lambda_sets: bool) -> &'static Library {
    static CHECKED: [OnceLock<Library>; 2] = [const { OnceLock::new() }; 2];
    CHECKED[usize::from(lambda_sets)].get_or_init(|| {
        Library::check(rocsmith_std::program(), lambda_sets).unwrap_or_else(|errors| {
            panic!("the standard library is ill typed:\n{}", render(&errors))
        })
    })
}

/// Checks the library and loads LLVM now, so that processes forked from this one need not.
pub fn warm_up() {
    library(true);
    library(false);
    // Whoever asks for an LLVM engine is told if this failed.
    _ = crate::llvm::load();
}
