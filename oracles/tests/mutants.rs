//! A mutant must be refused for its flaw, at its place.

use rocsmith_driver::Stage;
use rocsmith_faults::Fault;
use rocsmith_generators::{Config, Flaw, Mutant, Profile, entropy, mutant_under};
use rocsmith_oracles::{Case, Examiner, FuzzTarget, InProcess, Kind, Plan, Subject, Verdict};
use rocsmith_syntax::{Generalization, Sources};

const WEAK: &str = "flawed = []\nflawed2 : List U8\nflawed2 = flawed\n\
                    flawed3 : List I64\nflawed3 = flawed\n";

fn examine(subject: &Subject, flaw: Flaw, body: &str) -> Verdict {
    let sources = Sources::new("Main.roc", format!("module [main]\n{body}\nmain = 1\n"));
    InProcess::new(subject).examine(&Case::of_mutant(Mutant { sources, flaw }), &Plan::default())
}

fn guilty(verdict: Verdict) -> Option<(Kind, Stage)> {
    verdict.into_failure().map(|failure| (failure.kind, failure.place.stage))
}

#[test]
fn another_error_does_not_stand_in_for_the_flaw() {
    let examine = |body| examine(&Subject::default(), Flaw::WeakAtTwoTypes, body);
    assert_eq!(examine(WEAK), Verdict::Held);
    for body in ["flawed = []\nother = 1 + {}", "flawed = |x| [x, [x]]", "flawed = absent", "("] {
        assert_eq!(guilty(examine(body)), Some((Kind::WronglyRefused, Stage::Generate)), "{body}");
    }
}

#[test]
fn a_solver_that_misses_the_flaw_is_not_saved_by_another_error() {
    let mut subject = Subject::default();
    subject.options.faults = Fault::from_name("generalize-weak").into_iter().collect();
    let body = format!("{WEAK}other = (flawed3, 1 + {{}})");
    let verdict = examine(&subject, Flaw::WeakAtTwoTypes, &body);
    assert_eq!(guilty(verdict), Some((Kind::WronglyRefused, Stage::Solve)));
}

#[test]
fn a_refusal_at_a_limit_decides_nothing() {
    let body = format!("{WEAK}deep = 0{}", " + 1".repeat(2000));
    let verdict = examine(&Subject::default(), Flaw::WeakAtTwoTypes, &body);
    assert!(matches!(verdict, Verdict::Inconclusive(_)), "{verdict:?}");
}

/// `ROCSMITH_MUTANTS=5000` makes for a longer search.
fn count() -> usize {
    std::env::var("ROCSMITH_MUTANTS").map_or(140, |count| count.parse().unwrap())
}

#[test]
fn generated_mutants_are_refused_for_their_flaws() {
    let wrong = (0..count()).filter_map(|turn| {
        let (profile, rule) = (Profile::ALL[turn % 7], Generalization::ALL[turn % 2]);
        let config =
            Config { profile, size: (!turn.is_multiple_of(5)).then_some(30), ..Config::default() };
        let mut subject = Subject::default();
        subject.options.strict_regions = turn.is_multiple_of(11);
        let case = Case::of_mutant(mutant_under(rule, &config, turn as u64));
        let verdict = InProcess::new(&subject).examine(&case, &Plan::default());
        (verdict != Verdict::Held).then(|| format!("{turn}: {verdict:?}"))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_function_that_needs_a_second_attempt_does_not_take_the_error() {
    let body = "f : U8 -> Result U8 [Low]\nf = |n| Ok(retry(n) ?? n)\n\
                retry = |n| if n == 0 then Err(High) else Ok(f(n - 1)?)\n\
                flawed : U8\nflawed = 256";
    assert_eq!(examine(&Subject::default(), Flaw::LiteralRange, body), Verdict::Held);
}

#[test]
fn so_are_those_for_which_the_bytes_run_out() {
    for seed in 0..count() {
        let bytes = [vec![1], entropy(seed as u64, seed % 140 * 3)].concat();
        FuzzTarget::Typing.run(&Subject::default(), &bytes).unwrap_or_else(|why| panic!("{why}"));
    }
}
