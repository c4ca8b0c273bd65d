//! The standard library against models in Rust, on seeded cases that favour edges.
//!
//! `models` says what each operation gives, and knows no name of Roc's. `alpha4` says which call
//! is that operation, and writes the programs. `LIBRARY_CASES` sets the number of cases for each
//! operation and type, and `LIBRARY_SEED` the seed.

mod alpha4;
mod models;
mod number;
mod property;
mod random;
mod run;

use std::collections::BTreeSet;

use property::{Expected, Suite};
use rocsmith_driver::Compiler;
use rocsmith_syntax::resolved::GlobalKind;

fn holds(define: fn(&mut Suite)) {
    let failures = run::failures(&Suite::of(define));
    assert!(failures.is_empty(), "{} calls are wrong:\n{}", failures.len(), failures.join("\n"));
}

macro_rules! areas {
    ($($area:ident)*) => {
        const AREAS: &[fn(&mut Suite)] = &[$(models::$area::define),*];
        $(#[test]
        fn $area() {
            holds(models::$area::define);
        })*
    };
}

areas!(arithmetic integers conversions fractions number_text strings lists dictionaries small_modules);

#[test]
fn every_exposed_function_has_a_model() {
    let called =
        alpha4::called_names(AREAS.iter().flat_map(|define| Suite::of(*define).properties));
    let mut missing = BTreeSet::new();
    for module in &Compiler::library().modules {
        for global in module.globals.iter().filter(|global| global.exposed) {
            let name = format!("{}.{}", module.name, global.name);
            // The member of an ability has no body to be wrong.
            if matches!(global.kind, GlobalKind::Definition { .. }) && !called.contains(&name) {
                missing.insert(name);
            }
        }
    }
    let excused = alpha4::WITHOUT_MODEL.iter().flat_map(|(names, _)| names.split_whitespace());
    assert_eq!(missing, excused.map(String::from).collect());
}

#[test]
fn every_binding_has_a_model() {
    let properties = AREAS.iter().flat_map(|define| Suite::of(*define).properties);
    let modelled: BTreeSet<_> = properties.map(|property| property.name).collect();
    assert_eq!(modelled, alpha4::bindings().map(|(name, _)| name).collect());
}

#[test]
fn a_wrong_value_and_a_missing_crash_are_reported() {
    let suite = Suite::of(|suite| {
        suite.add("text.concat", |_| ("a".to_owned(), "b".to_owned()), |(a, b)| b + &a);
        suite.add("text.trim", |_| " ".to_owned(), |_| Expected::crash());
    });
    let failures = run::failures(&suite).join("\n");
    for runner in ["dev", "the reference"] {
        assert!(failures.contains(&format!("{runner} gives \"ab\", and the model \"ba\"")));
        assert!(failures.contains(&format!("{runner} gives \"\", and the model a crash")));
    }
}
