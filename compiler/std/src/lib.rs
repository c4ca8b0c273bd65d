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
    Word Wide Fixed Convert Digits Big FloatText
    DoubleDouble Math Trig Precise FixedMath FixedTrig Num
    Range Sort List Unicode Str
    Hash Inspect Encode Decode Table Dict Set
    Text Derive
};

/// The library with its names resolved, once per process.
pub fn program() -> &'static Program {
    static PROGRAM: LazyLock<Program> = LazyLock::new(|| {
        rocsmith_syntax::resolve_library(MODULES).unwrap_or_else(|errors| {
            panic!("the standard library is invalid:\n{}", rocsmith_syntax::render(&errors))
        })
    });
    &PROGRAM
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
