//! Programs are well typed, end, run most of their code, and show every feature.

use std::collections::BTreeSet;

use arbitrary::Unstructured;
use proptest::test_runner::{Config as Runner, RngSeed, TestError, TestRunner};
use rocsmith_generators::{
    Config, Feature, Modules, Profile, entropy, generate, generate_from_seed, programs,
};
use rocsmith_reference::End;

use crate::run;

fn sized(lines: usize) -> Config {
    Config { size: Some(lines), ..Config::default() }
}

#[test]
fn a_seed_gives_the_same_program_everywhere() {
    let config = Config { profile: Profile::Abilities, ..sized(30) };
    insta::assert_snapshot!(generate_from_seed(&config, 1).sources().to_text());
}

#[test]
fn programs_end_and_every_feature_runs() {
    let (mut ran, mut shares, mut crashes) = (BTreeSet::new(), Vec::new(), 0);
    // The rarest feature is in one program of 160, so a small fixed sample would miss it by chance.
    for seed in 0..1000 {
        if seed >= 350 && ran.len() == Feature::ALL.len() {
            break;
        }
        let config =
            Config { profile: Profile::ALL[seed % Profile::ALL.len()], ..Config::default() };
        let generated = generate_from_seed(&config, seed as u64);
        let parsed = Modules::parse(generated.sources());
        assert!(parsed.is_ok_and(|parsed| parsed == *generated.modules()), "{generated:?}");
        let (program, run) = run(generated.sources());
        match &run.outcomes[0].end {
            End::Done => {}
            End::Crash(_) => crashes += 1,
            other => panic!("{generated:?}\n{other:?}"),
        }
        let usage = generated.usage(&program, &run.executed);
        shares.push(100 * usage.lambdas_run / usage.lambdas.max(1));
        ran.extend(usage.ran);
    }
    let missing: Vec<_> = Feature::ALL.iter().filter(|feature| !ran.contains(feature)).collect();
    assert!(missing.is_empty(), "never ran: {missing:?}");
    shares.sort_unstable();
    let median = shares[shares.len() / 2];
    assert!(median >= 70, "{median}% of the median program's lambdas ran");
    assert!(crashes < shares.len() / 10, "{crashes} programs crashed");
}

#[test]
fn the_size_is_about_what_was_asked_for() {
    for (lines, seeds) in [(10, 21), (100, 11), (2000, 1)] {
        let length = |seed| generate_from_seed(&sized(lines), seed).sources().line_count();
        let mut lengths: Vec<usize> = (0..seeds).map(length).collect();
        lengths.sort_unstable();
        let median = lengths[lengths.len() / 2];
        assert!((lines * 2 / 3..=lines * 2).contains(&median), "{median} lines for {lines}");
    }
}

#[test]
fn any_bytes_give_a_program() {
    let constant = [0, 1, 127, 200, 255].map(|byte| vec![byte; 3000]);
    let short = (0..40).map(|seed| entropy(seed, 12 * seed as usize));
    for bytes in constant.into_iter().chain(short) {
        run(generate(&Config::default(), &mut Unstructured::new(&bytes)).sources());
    }
}

#[test]
fn an_avoided_feature_is_rare() {
    let count = |config: Config| {
        let has_box =
            |seed: &u64| generate_from_seed(&config, *seed).sources().to_text().contains("Box.box");
        (0..150).filter(has_box).count()
    };
    let heap = Config { profile: Profile::Heap, ..sized(60) };
    assert!(count(Config { avoided: Feature::Box.into(), ..heap }) * 3 < count(heap));
}

#[test]
fn the_strategy_shrinks_a_failure_to_a_short_program() {
    let settings =
        Runner { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Runner::default() };
    let verdict = TestRunner::new(settings).run(&programs(sized(200)), |generated| {
        proptest::prop_assert!(!generated.sources().to_text().contains("implements"));
        Ok(())
    });
    let Err(TestError::Fail(_, shrunk)) = verdict else { panic!("no program had an ability") };
    assert!(shrunk.sources().line_count() < 50, "{shrunk:?}");
}
