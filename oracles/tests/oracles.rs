//! The oracles hold on right programs, and each planted fault makes one of them fail.

use std::path::Path;

use proptest::test_runner::{Config as Cases, TestRng, TestRunner};
use rocsmith_driver::{Engine, Route, Stage, load};
use rocsmith_faults::Fault;
use rocsmith_generators::{Config, entropy, programs};
use rocsmith_oracles::{
    Budget, Case, Examiner, FuzzTarget, InProcess, Kind, Plan, Promise, Subject, Verdict, blame,
    reconsider,
};
use rocsmith_syntax::Sources;

fn examine(body: &str, promise: Promise) -> Verdict {
    let case =
        Case { sources: Sources::new("Main.roc", format!("module [main]\n\n{body}\n")), promise };
    InProcess::new(&Subject::default()).examine(&case, &Plan::full(&[Engine::Lir], Budget::Fuzzing))
}

#[test]
fn generated_programs_hold() {
    let cases = Cases { cases: 24, failure_persistence: None, ..Cases::default() };
    let random = TestRng::deterministic_rng(cases.rng_algorithm);
    let strategy = (programs(Config { size: Some(60), ..Config::default() }), 0..96u64);
    let result = TestRunner::new_with_rng(cases, random).run(&strategy, |(program, turn)| {
        let case = Case { sources: program.sources().clone(), promise: Promise::WellTyped };
        let plan = Plan::rotation(&Engine::available(), turn);
        let failure = InProcess::new(&Subject::default()).examine(&case, &plan).into_failure();
        proptest::prop_assert_eq!(failure, None);
        Ok(())
    });
    result.unwrap();
}

/// `tests/faults` has what `fuzz --plant NAME` found and reduced, for each fault.
#[test]
fn each_planted_fault_is_seen_and_blamed_on_its_stage() {
    let is_built = |fault: &Fault| fault.stage() != "llvm" || cfg!(feature = "llvm");
    let wrong = Fault::all().filter(is_built).filter_map(|fault| {
        let sources =
            load(&Path::new("tests/faults").join(format!("{}.roc", fault.name()))).unwrap();
        let case = Case { sources, promise: Promise::Nothing };
        let rewrites = Vec::from_iter(["threads", "cache"].contains(&fault.stage()).then_some(0));
        let plan = Plan { rewrites, ..Plan::full(&Engine::available(), Budget::Fuzzing) };
        let mut subject = Subject::default();
        subject.options.faults = [fault].into_iter().collect();
        let mut examiner = InProcess::new(&subject);
        let Some(failure) = examiner.examine(&case, &plan).into_failure() else {
            return Some(format!("{} is not seen", fault.name()));
        };
        let blame = blame(&mut examiner, &case, &failure, plan.budget);
        let stage = reconsider(&mut examiner, &case, &failure, blame, plan.budget).stage;
        let witness = Plan::witness(&failure, plan.budget);
        assert_eq!(
            InProcess::new(&Subject::default()).examine(&case, &witness).into_failure(),
            None
        );
        (stage.name() != fault.stage()).then(|| format!("{} is blamed on {stage}", fault.name()))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_broken_promise_is_the_generators_failure() {
    let failure =
        |body, promise| examine(body, promise).into_failure().map(|f| (f.kind, f.place.stage));
    let flaw = || Promise::IllTyped("a flaw".into());
    assert_eq!(failure("main = 1", flaw()), Some((Kind::WronglyAccepted, Stage::Generate)));
    assert_eq!(
        failure("main = 1 + {}", Promise::WellTyped),
        Some((Kind::WronglyRefused, Stage::Generate))
    );
    assert_eq!(examine("main = 1 + {}", flaw()), Verdict::Held);
    assert!(matches!(examine("main = 1 + {}", Promise::Nothing), Verdict::Invalid(_)));
}

#[test]
fn an_agreed_crash_holds_unless_it_is_in_an_expect() {
    assert_eq!(examine("main = 255u8 + 1", Promise::ExpectsHold), Verdict::Held);
    let failure =
        examine("main = 255u8 + 1\nexpect main == 0", Promise::ExpectsHold).into_failure();
    assert_eq!(failure.unwrap().kind, Kind::FailedExpect);
}

#[test]
fn a_program_that_never_ends_is_neither_a_pass_nor_a_finding() {
    let spin = "spin : U64 -> U64\nspin = |n| spin(n)\nmain = spin(0)";
    assert!(matches!(examine(spin, Promise::ExpectsHold), Verdict::Inconclusive(_)));
    let beside_a_failure = examine(&format!("{spin}\nexpect 1 > 2"), Promise::ExpectsHold);
    assert_eq!(beside_a_failure.into_failure().unwrap().kind, Kind::FailedExpect);
}

#[test]
fn a_program_whose_types_multiply_is_too_large_for_a_campaign() {
    let level = |n| format!("f{} = |x| f{n}([x]) + f{n}(Box.box(x))\n", n + 1);
    let levels: String = (0..6).map(level).collect();
    let body = format!("f0 = |_| List.len([{}])\n{levels}main = f6({{}})", "{}, ".repeat(10_000));
    let Verdict::Inconclusive(why) = examine(&body, Promise::WellTyped) else { panic!("it ran") };
    assert!(why.contains("specialized expressions"), "{why}");
}

#[test]
fn a_panic_is_a_failure_of_the_stage_that_was_running() {
    let subject = Subject::default();
    let trip = |place: rocsmith_oracles::Place| assert!(place.stage != Stage::Erase, "tripped");
    let case = Case {
        sources: Sources::new("Main.roc", "module [main]\nmain = 1\n"),
        promise: Promise::Nothing,
    };
    let verdict =
        InProcess::watched(&subject, &trip).examine(&case, &Plan::full(&[], Budget::Fuzzing));
    let failure = verdict.into_failure().unwrap();
    assert_eq!(
        (failure.kind, failure.place.stage, failure.place.route),
        (Kind::Panic, Stage::Erase, Some(Route::Erased))
    );
}

#[test]
fn a_fuzz_target_passes_any_bytes_and_shows_source_on_a_failure() {
    let mut subject = Subject::default();
    for target in FuzzTarget::ALL {
        for bytes in [Vec::new(), entropy(1, 300), entropy(2, 301)] {
            assert_eq!(target.run(&subject, &bytes), Ok(()));
        }
    }
    subject.options.faults = [Fault::MissingDecrement].into_iter().collect();
    let report =
        (0..50).find_map(|seed| FuzzTarget::Differential.run(&subject, &entropy(seed, 2000)).err());
    assert!(report.unwrap().contains("module [main]"));
}
