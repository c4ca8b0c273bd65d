//! Each dialect's standard library, checked once per process with lambda sets and once without.

use std::sync::OnceLock;

use rocsmith_solve::Library;
use rocsmith_syntax::{Dialect, render};

pub(crate) fn library(dialect: Dialect, lambda_sets: bool) -> &'static Library {
    static CHECKED: [[OnceLock<Library>; 2]; 2] = [const { [const { OnceLock::new() }; 2] }; 2];
    CHECKED[dialect as usize][usize::from(lambda_sets)].get_or_init(|| {
        Library::check(rocsmith_std::program_of(dialect), lambda_sets).unwrap_or_else(|errors| {
            panic!("the standard library is ill typed:\n{}", render(&errors))
        })
    })
}

/// Checks alpha4's library and loads LLVM now, so that processes forked from this one need not.
pub fn warm_up() {
    warm_up_for(Dialect::Alpha4);
}

/// The same for either dialect.
pub fn warm_up_for(dialect: Dialect) {
    library(dialect, true);
    library(dialect, false);
    // Whoever asks for an LLVM engine is told if this failed.
    _ = crate::llvm::load();
}
