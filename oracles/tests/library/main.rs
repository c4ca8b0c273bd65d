//! The standard library against models in Rust, on seeded cases that favour edges.
//!
//! `models` says what each operation gives, and knows no name of Roc's. `alpha4` and `current` say
//! which call is that operation. `LIBRARY_CASES` sets the number of cases for each
//! operation and type, and `LIBRARY_SEED` the seed.

mod alpha4;
mod binding;
mod current;
mod models;
mod number;
mod property;
mod random;
mod run;

use std::collections::BTreeSet;

use binding::Bindings;
use property::{Expected, Property, Suite};
use rocsmith_driver::Compiler;
use rocsmith_syntax::Dialect;
use rocsmith_syntax::resolved::GlobalKind;

const LIBRARIES: [&Bindings; 2] = [&alpha4::BINDINGS, &current::BINDINGS];

fn holds(define: fn(&mut Suite)) {
    let failures = LIBRARIES.map(|it| run::failures(it, &Suite::of(define))).concat();
    assert!(failures.is_empty(), "{} calls are wrong:\n{}", failures.len(), failures.join("\n"));
}

macro_rules! areas {
    ($($area:ident)*) => {
        fn properties() -> Vec<Property> {
            [$(models::$area::define),*].into_iter().flat_map(|it| Suite::of(it).properties).collect()
        }

        $(#[test]
        fn $area() {
            holds(models::$area::define);
        })*
    };
}

areas! {
    arithmetic integers conversions fractions number_text strings lists dictionaries small_modules
    number_methods sequences iterators json
}

#[test]
fn every_function_of_alpha4_has_a_model() {
    let called = alpha4::BINDINGS.called_names(&properties());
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
fn every_method_of_the_current_dialect_has_a_model() {
    let called = current::BINDINGS.called_names(&properties());
    let called = BTreeSet::from_iter(called.iter().flat_map(|path| path.split('.')));
    let builtins = Compiler::library_of(Dialect::Current).modules.last().unwrap();
    let methods = builtins.globals.iter().filter_map(|it| Some(it.name.rsplit_once('.')?.1));
    let excuses = current::WITHOUT_MODEL.iter().flat_map(|it| it.0.split(' ')).chain(["hidden_"]);
    let is_covered =
        |name: &&str| called.contains(name) || excuses.clone().any(|it| name.starts_with(it));
    assert_eq!(BTreeSet::from_iter(methods.filter(|name| !is_covered(name))), BTreeSet::new());
}

#[test]
fn every_binding_has_a_model() {
    let bound = LIBRARIES.iter().flat_map(|it| it.lines()).map(|line| line.0);
    assert_eq!(BTreeSet::from_iter(properties().iter().map(|it| it.name)), bound.collect());
}

#[test]
fn a_wrong_value_and_a_missing_crash_are_reported() {
    let suite = Suite::of(|suite| {
        suite.add("text.concat", |_| ("a".to_owned(), "b".to_owned()), |(a, b)| b + &a);
        suite.add("text.trim", |_| " ".to_owned(), |_| Expected::crash());
    });
    for library in LIBRARIES {
        let failures = run::failures(library, &suite).join("\n");
        for runner in ["dev", "the reference"] {
            assert!(failures.contains(&format!("{runner} gives \"ab\", and the model \"ba\"")));
            assert!(failures.contains(&format!("{runner} gives \"\", and the model a crash")));
        }
    }
}
