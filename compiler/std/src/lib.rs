//! The standard library, in Roc.
//!
//! Twelve modules are Roc's builtins, written from their published signatures and documentation.
//! The others are hidden from programs. All of it rests on the functions that `Prim` declares, and
//! only what a program uses is compiled.
//!
//! The current dialect's builtins are one more module on top of those, with the same algorithms.

mod template;

use std::sync::LazyLock;

use rocsmith_syntax::resolved::Program;
use rocsmith_syntax::{Diagnostic, Dialect};

macro_rules! modules {
    ($folder:literal: $($name:ident)*) => {
        &[$((stringify!($name), include_str!(concat!("../roc/", $folder, stringify!($name), ".roc")))),*]
    };
}

/// The name and text of each module, after those that it uses.
pub const MODULES: &[(&str, &str)] = modules! {
    "":
    Prim Bool Box Result
    Word Wide Fixed Convert Digits Big FloatText
    DoubleDouble Math Trig Precise FixedMath FixedTrig Num
    Range Sort List Unicode Str
    Hash Inspect Encode Decode Table Dict Set
    Text Derive
};

/// Algorithms that only the current dialect's builtins need.
const FURTHER_MODULES: &[(&str, &str)] = modules!("": Arithmetic Steps Numerals);

/// The parts of the current dialect's one module.
const CURRENT_PARTS: &[(&str, &str)] = modules! {
    "current/":
    Bool Box Try Numbers Conversions Hasher Str List Iter Range Literals Dict Set
    Scalars Shapes Encoders Parsers JsonText Json
};

/// Alpha4's library with its names resolved, once per process.
pub fn program() -> &'static Program {
    static PROGRAM: LazyLock<Program> =
        LazyLock::new(|| valid(rocsmith_syntax::resolve_library(MODULES)));
    &PROGRAM
}

/// The same for either dialect.
pub fn program_of(dialect: Dialect) -> &'static Program {
    static CURRENT: LazyLock<Program> = LazyLock::new(|| {
        let modules = [MODULES, FURTHER_MODULES].concat();
        let shared = valid(rocsmith_syntax::resolve_library(&modules));
        let mut text = String::new();
        CURRENT_PARTS.iter().for_each(|part| template::expand(part.1, &mut text));
        valid(rocsmith_syntax::current::resolve_builtins(&shared, text))
    });
    match dialect {
        Dialect::Alpha4 => program(),
        Dialect::Current => &CURRENT,
    }
}

fn valid(library: Result<Program, Vec<Diagnostic>>) -> Program {
    library.unwrap_or_else(|errors| {
        panic!("the standard library is invalid:\n{}", rocsmith_syntax::render(&errors))
    })
}

#[cfg(test)]
mod tests {
    use rocsmith_syntax::resolved::GlobalKind;
    use rocsmith_syntax::{Sources, resolve};

    use super::*;

    #[test]
    fn every_definition_is_annotated() {
        for module in &program().modules {
            for global in &module.globals {
                if let GlobalKind::Definition { definition, .. } = &global.kind {
                    assert!(definition.annotation.is_some(), "{}.{}", module.name, global.name);
                }
            }
        }
    }

    #[test]
    fn programs_see_only_what_roc_exposes() {
        let resolves = |name: &str| {
            let text = format!("module []\n\nused = {name}\n");
            resolve(program(), &Sources::new("Main.roc", text)).is_ok()
        };
        assert!(resolves("List.get"));
        for hidden in ["Prim.list_get", "Table.find", "List.search", "Inspect.render"] {
            assert!(!resolves(hidden), "{hidden}");
        }
    }
}
