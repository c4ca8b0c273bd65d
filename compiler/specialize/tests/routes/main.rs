//! Takes the programs of `corpus/routes` through every route.

mod checkers;
mod evaluator;
mod faults;
mod front;

use rocsmith_faults::Faults;
use rocsmith_specialize::evaluate::{End, Event, Outcome};
use rocsmith_specialize::{Outgrown, Sharing, defunctionalize, erase, function_lift};
use rocsmith_specialize::{function_solve, function_specialize};

use front::{corpus, specialize};

const FUEL: u64 = 5_000_000;

/// The first pass whose output is refused or runs differently, with the complaint or the excerpt.
type Blame = (&'static str, String);

/// Runs every pass, checker and evaluator, and gives the outcomes that all stages agree on.
fn check(text: &str, faults: Faults) -> Result<Vec<Outcome>, Blame> {
    let (with_sets, without_sets) = (specialize(text, true), specialize(text, false));
    let expected = without_sets.evaluate(FUEL);
    macro_rules! stage {
        ($pass:literal, $program:expr) => {{
            let program = $program;
            program.check().map_err(|complaint| ($pass, complaint))?;
            let found = program.evaluate(FUEL);
            if let Some((expected, found)) = expected.iter().zip(&found).find(|(a, b)| a != b) {
                return Err(($pass, program.excerpt(expected, found)));
            }
            program
        }};
    }
    with_sets.check_resolution().map_err(|complaint| ("solve", complaint))?;
    let with_sets = stage!("type_specialize", &with_sets);
    let lifted = stage!("function_lift", function_lift(with_sets, faults));
    stage!("defunctionalize", defunctionalize(&lifted, faults));

    let without_sets = stage!("type_specialize", &without_sets);
    let lifted = stage!("function_lift", function_lift(without_sets, faults));
    for sharing in [Sharing::PerUse, Sharing::PerProcedure] {
        let solved = stage!("function_solve", function_solve(&lifted, sharing, faults).unwrap());
        stage!("function_specialize", function_specialize(&solved, faults).unwrap());
    }
    stage!("erase", erase(&lifted, faults));
    Ok(expected)
}

#[test]
fn every_stage_gives_the_expected_values() {
    insta::glob!("../../../../corpus", "{routes,lowering}/*.roc", |path| {
        let outcomes = check(&std::fs::read_to_string(path).unwrap(), Faults::default());
        let outcomes = outcomes.unwrap_or_else(|(pass, why)| panic!("{path:?}, {pass}: {why}"));
        assert!(outcomes.len() > 1, "{path:?} has a `main` and an `expect`");
        for Outcome { log, end, .. } in outcomes {
            assert_eq!(end, End::Done, "{path:?}");
            assert!(!log.iter().any(|it| matches!(it, Event::ExpectFailed(_))), "{path:?} fails");
        }
    });
}

/// The entry module's part of a printed program.
fn own(program: &impl ToString) -> String {
    program.to_string().split("# From other modules").next().unwrap().trim_end().to_owned()
}

#[test]
fn stages_print() {
    for name in ["SiblingCaptures", "OneFunctionTwoSets", "SetContainsItself"] {
        let source = corpus(&format!("routes/{name}"));
        let (text, none) = (source.split("\nexpect").next().unwrap(), Faults::default());
        let (with_sets, lifted) =
            (specialize(text, true), function_lift(&specialize(text, false), none));
        let solved = function_solve(&lifted, Sharing::PerUse, none).unwrap();
        let stages = [
            ("specialized, with the solver's sets", own(&with_sets)),
            ("lifted, without sets", own(&lifted)),
            ("function-solved", own(&solved)),
            ("first-order, late", own(&function_specialize(&solved, none).unwrap())),
        ];
        let stages = stages.map(|(stage, printed)| format!("\n==== {stage}\n\n{printed}\n"));
        insta::assert_snapshot!(name, format!("{text}{}", stages.concat()));
    }
}

#[test]
fn both_routes_with_sets_know_the_targets_of_each_call() {
    let (text, none) = (corpus("routes/BranchesJoinSets"), Faults::default());
    let ambient = defunctionalize(&function_lift(&specialize(&text, true), none), none);
    let lifted = function_lift(&specialize(&text, false), none);
    let solved = function_solve(&lifted, Sharing::PerUse, none).unwrap();
    for program in [ambient, function_specialize(&solved, none).unwrap()] {
        let own = program.procedure(program.entries[0].1).source.module;
        let targets = program.call_targets();
        let of_two =
            targets.iter().filter(|(site, lambdas)| site.module == own && lambdas.len() == 2);
        assert_eq!(of_two.count(), 2);
    }
}

#[test]
fn sets_that_double_at_each_level_must_be_shared() {
    let mut text = "module [main]\n\nf0 : {} -> (I64 -> I64)\nf0 = |{}| |x| x\n".to_owned();
    for level in 1..30 {
        let below = format!("f{}({{}})", level - 1);
        text += &format!("f{level} = |{{}}|\n    (a, b) = ({below}, {below})\n    |x| a(b(x))\n");
    }
    let lifted =
        function_lift(&specialize(&(text + "main = f29({})(1)\n"), false), Faults::default());
    let none = Faults::default();
    assert_eq!(function_solve(&lifted, Sharing::PerUse, none).err(), Some(Outgrown));
    let shared = function_solve(&lifted, Sharing::PerProcedure, none).unwrap();
    let program = function_specialize(&shared, none).unwrap();
    assert_eq!((program.check(), program.procedures.len()), (Ok(()), lifted.procedures.len()));
}
