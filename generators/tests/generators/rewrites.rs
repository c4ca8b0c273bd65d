//! Rewrites change a program's text and not its outcome.

use std::collections::BTreeSet;

use rocsmith_generators::{Config, Rewrite, generate_from_seed, rewrite_from_seed};
use rocsmith_reference::{End, Event};
use rocsmith_syntax::Sources;

use crate::run;

/// A program as a person might write it, whose log shows how often each value is computed.
const WRITTEN: &str = r#"module [main]

Size implements
    size : a -> ({} -> U64) where a implements Size

Crate := List U8 implements [Size { size: size_crate }]

size_crate = |@Crate(bytes)| |{}| List.len(bytes)

logged = dbg(200)

twice : (a -> a), a -> a
twice = |f, x| f(f(x))

main =
    step = |n| Num.add_wrap(n, logged)
    (twice(step, 1u8), size(@Crate([1, 2]))({}))
"#;

fn outcomes(sources: &Sources) -> Vec<(Vec<Event>, End)> {
    run(sources).1.outcomes.into_iter().map(|outcome| (outcome.log, outcome.end)).collect()
}

/// Rewrites `sources`, and gives the steps that were taken.
fn check(sources: &Sources, seed: u64) -> Vec<Rewrite> {
    let Some(rewritten) = rewrite_from_seed(sources, seed) else { return Vec::new() };
    assert_eq!(outcomes(sources), outcomes(&rewritten.sources), "{}", rewritten.sources.to_text());
    rewritten.steps
}

#[test]
fn every_rewrite_keeps_the_meaning_of_generated_programs() {
    let config = Config { size: Some(50), ..Config::default() };
    let steps = (0..80).flat_map(|seed| check(generate_from_seed(&config, seed).sources(), seed));
    assert_eq!(Vec::from_iter(steps.collect::<BTreeSet<_>>()), Rewrite::ALL);
}

#[test]
fn every_rewrite_keeps_the_meaning_of_a_written_program() {
    let steps = (0..40).flat_map(|seed| check(&Sources::new("Main.roc", WRITTEN), seed));
    assert_eq!(Vec::from_iter(steps.collect::<BTreeSet<_>>()), Rewrite::ALL);
}

#[test]
fn every_rewrite_keeps_the_meaning_of_a_program_with_methods() {
    let sources =
        Sources::from_text("Main.roc", include_str!("../../../corpus/idiomatic/Layout.roc"));
    let steps = BTreeSet::from_iter((0..40).flat_map(|seed| check(&sources, seed)));
    assert!(steps.len() > Rewrite::ALL.len() / 2, "{steps:?}");
}

#[test]
fn a_rewritten_program() {
    let rewritten = rewrite_from_seed(&Sources::new("Main.roc", WRITTEN), 3).expect("it has sites");
    insta::assert_snapshot!(format!("# {:?}\n{}", rewritten.steps, rewritten.sources.to_text()));
}

#[test]
fn a_program_that_does_not_parse_is_not_rewritten() {
    assert!(rewrite_from_seed(&Sources::new("Main.roc", "main = ("), 0).is_none());
}
