//! Each mutant is refused, for the reason that its flaw names and at its place.

use std::collections::BTreeSet;

use rocsmith_generators::{Config, Flaw, mutant_from_seed};

use crate::check;

#[test]
fn every_flaw_turns_up_and_is_refused() {
    let mut seen = BTreeSet::new();
    for seed in 0..200 {
        let mutant = mutant_from_seed(&Config { size: Some(25), ..Config::default() }, seed);
        let error = check(&mutant.sources).err();
        assert!(
            error.as_ref().is_some_and(|error| mutant.flaw.explains(error)),
            "{}\n{:?} gave {error:?}",
            mutant.sources.to_text(),
            mutant.flaw
        );
        seen.insert(mutant.flaw);
    }
    assert_eq!(Vec::from_iter(seen), Flaw::ALL);
}
