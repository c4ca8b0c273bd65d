//! Programs that are built in the current dialect.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use arbitrary::Unstructured;
use rocsmith_generators::current::{Flaw, Generator, Library, as_seed, legal_pairs, varied};
use rocsmith_generators::{Config, Dialect, Feature, entropy};
use rocsmith_reference::{End, Event};
use rocsmith_syntax::Sources;
use rocsmith_syntax::resolved::Program;

use crate::{check, run};

static LIBRARY: LazyLock<Library> =
    LazyLock::new(|| Library::read(rocsmith_std::program_of(Dialect::Current)));

fn generator(size: usize, swarm: bool) -> Generator<'static> {
    Generator::new(&LIBRARY, Config { size: Some(size), swarm, ..Config::default() })
}

#[test]
fn programs_are_well_typed_and_each_feature_runs() {
    let (mut ran, mut crashes, mut lambdas) = (BTreeSet::new(), 0, [0, 0]);
    for seed in 0..1500 {
        // Some features need several rare ones at once, which a swarm seldom allows.
        let generated = generator(30, seed % 10 > 0).program_from_seed(seed);
        let (program, run) = run(generated.sources());
        assert!(generated.is_printed_right(), "seed {seed}");
        let mut log = run.outcomes.iter().flat_map(|outcome| &outcome.log);
        assert!(!log.any(|event| matches!(event, Event::ExpectFailed(_))), "seed {seed}");
        crashes += usize::from(matches!(run.outcomes[0].end, End::Crash(_)));
        let usage = generated.usage(&program, &run.executed);
        lambdas = [lambdas[0] + usage.lambdas_run, lambdas[1] + usage.lambdas];
        ran.extend(usage.ran);
    }
    assert_eq!(Vec::from_iter(Feature::of(Dialect::Current).filter(|it| !ran.contains(it))), []);
    assert!((1..75).contains(&crashes), "{crashes}");
    assert!(lambdas[0] * 2 > lambdas[1], "{lambdas:?}");
}

#[test]
fn each_legal_pair_of_construct_and_place_turns_up() {
    let mut missing = BTreeSet::from_iter(legal_pairs());
    for seed in 0..6000 {
        let generated = generator(60, false).program_from_seed(seed);
        generated
            .pairs(&Program::default(), &BTreeSet::new())
            .iter()
            .for_each(|it| _ = missing.remove(&it.0));
        if missing.is_empty() {
            return;
        }
    }
    panic!("{}", Vec::from_iter(missing.iter().map(ToString::to_string)).join("; "));
}

#[test]
fn few_bytes_give_a_program_too() {
    for length in 0..200 {
        run(generator(30, true)
            .program(&mut Unstructured::new(&entropy(length as u64, 3 * length)))
            .sources());
    }
}

#[test]
fn a_mutant_is_refused_for_its_flaw() {
    let mut missing = Vec::from_iter(Flaw::all());
    for seed in 0..400 {
        let (mutant, flaw) = generator(20, true).mutant_from_seed(seed);
        let code = check(mutant.sources()).err().map(|error| error.code);
        assert_eq!(code, Some(flaw.code()), "{} in\n{}", flaw.name(), mutant.sources().to_text());
        missing.retain(|&other| other != flaw);
    }
    assert_eq!(missing, []);
}

#[test]
fn a_seed_gives_one_program_on_every_machine() {
    insta::assert_snapshot!(generator(15, true).program_from_seed(3).sources().to_text());
}

#[test]
fn a_persons_program_is_changed_and_takes_pieces_of_another() {
    let seed = |text| as_seed(&LIBRARY, &Sources::new("Main.roc", text).guessing(Dialect::Current));
    let own = seed("double = |n| n * 2.U8\nexpect double(4) == 8").unwrap();
    let donor = seed("main = [lent(1), lent(2)]\nlent = |k| k + 7.U8").unwrap();
    let texts = (0..60).filter_map(|seed| varied(&own, &donor, 3, seed, &|it| check(it).is_ok()));
    let texts = BTreeSet::from_iter(texts.map(|it| it.to_text()));
    assert!(texts.len() > 40 && texts.iter().any(|text| text.contains("lent = ")), "{texts:?}");
    assert_eq!(seed("main = 1.F64.sin()"), None, "its value is open");
    assert_eq!(seed("unused = 1"), None);
}
