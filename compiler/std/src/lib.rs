//! The standard library, in Roc.
//!
//! Twelve modules are Roc's builtins, written from their published signatures and documentation.
//! The others are hidden from programs. All of it rests on the functions that `Prim` declares, and
//! only what a program uses is compiled.

use std::sync::LazyLock;

use rocsmith_syntax::resolved::Program;

macro_rules! modules {
    ($($name:ident)*) => {
        &[$((stringify!($name), include_str!(concat!("../roc/", stringify!($name), ".roc")))),*]
    };
}

/// The name and text of each module, after those that it uses.
pub const MODULES: &[(&str, &str)] = modules! {
    Prim Bool Box Result
    Word Wide Fixed Convert Digits Big FloatText Math Num
    Range Sort List Unicode Str
    Hash Inspect Encode Decode Table Dict Set
    Text Derive
};

/// The library with its names resolved, once per process.
pub fn program() -> &'static Program {
    static PROGRAM: LazyLock<Program> = LazyLock::new(|| {
        rocsmith_syntax::resolve_library(MODULES).unwrap_or_else(|errors| {
            panic!("the standard library is invalid:\n{}", rocsmith_syntax::render(&errors, false))
        })
    });
    &PROGRAM
}
