//! The front end, tested from outside.

mod files;
mod grammar;
mod limits;
mod messages;
mod random;
mod resolution;

use std::sync::{Arc, LazyLock};

use rocsmith_syntax::resolved::Program;
use rocsmith_syntax::{Diagnostic, Dialect, Source, Sources, ast};

/// Just what sugar refers to. Nothing here is type-checked.
const LIBRARY: [(&str, &str); 5] = [
    ("Prim", "module []\noutput : Str -> {}\nlog_dbg : Str -> {}\nlog_failure : Str -> {}"),
    ("Bool", "module [Eq, is_eq]\nEq implements\n    is_eq : a, a -> Bool where a implements Eq"),
    ("Num", "module [add, sub]\nadd = |a, _| a\nsub = |a, _| a\nhidden = 0"),
    ("Str", "module [concat]\nconcat = |a, _| a\nto_utf8 = |_| []"),
    ("Inspect", "module []\nrender = |_| \"\""),
];

fn resolve(sources: &Sources) -> Result<Program, Vec<Diagnostic>> {
    static RESOLVED: LazyLock<Program> =
        LazyLock::new(|| rocsmith_syntax::resolve_library(&LIBRARY).unwrap());
    rocsmith_syntax::resolve(&RESOLVED, sources)
}

fn resolve_text(text: &str) -> Result<Program, Vec<Diagnostic>> {
    resolve(&Sources::from_text("Main.roc", text).with_dialect(Dialect::Alpha4))
}

fn parse(text: &str) -> Result<ast::Module, Vec<Diagnostic>> {
    rocsmith_syntax::parse(&Arc::new(Source { path: "Main.roc".into(), text: text.into() }))
}

#[track_caller]
fn valid<T>(result: Result<T, Vec<Diagnostic>>) -> T {
    result.unwrap_or_else(|errors| panic!("{}", rocsmith_syntax::render(&errors)))
}

/// The programs of a file, which lines of `#=====` separate.
fn cases(file: &str) -> impl Iterator<Item = &str> {
    file.split("#=====\n")
}
