//! Lowers the programs of `corpus/lowering` and `corpus/routes`, and runs them on the interpreter.

#[path = "../../../specialize/tests/routes/front.rs"]
mod front;
mod resources;

use rocsmith_faults::{Fault, Faults};
use rocsmith_lir::ir::{LogKind, PointerWidth};
use rocsmith_lir::{Options, Pass, Passes, lower, lower_checked, print_mid};
use rocsmith_runtime::{End, Limits, Outcome};
use rocsmith_specialize::first_order::Program;
use rocsmith_specialize::{Sharing, function_solve, function_specialize};
use rocsmith_specialize::{defunctionalize, erase, function_lift};

use front::{corpus, specialize};

/// The program by the routes `ambient`, `late` and `erased`.
fn routes(text: &str) -> [Program; 3] {
    let none = Faults::default();
    let [with_sets, lifted] =
        [true, false].map(|sets| function_lift(&specialize(text, sets), none));
    let solved = function_solve(&lifted, Sharing::PerUse, none).unwrap();
    let late = function_specialize(&solved, none).unwrap();
    [defunctionalize(&with_sets, none), late, erase(&lifted, none)]
}

/// Whether a run ends normally, with a clean heap and no failed `expect`.
fn is_clean(outcome: &Outcome) -> bool {
    let failed = outcome.log.iter().any(|event| event.0 == LogKind::ExpectFailed);
    outcome.end == End::Done && outcome.heap_error.is_none() && !failed
}

fn check(program: &Program, options: Options, limits: Limits) -> Vec<Outcome> {
    let lowered =
        lower_checked(program, options).unwrap_or_else(|it| panic!("{options:?}: {it:?}"));
    rocsmith_interp::run(&lowered, limits, Faults::default())
}

#[test]
fn no_choice_of_route_passes_or_width_changes_a_result() {
    let choices =
        [Passes::ALL, Passes::NONE].into_iter().chain(Pass::ALL.map(|it| Passes::ALL.without(it)));
    let widths = [PointerWidth::Bits64, PointerWidth::Bits32].into_iter().cycle();
    insta::glob!("../../../../corpus", "{routes,lowering}/*.roc", |path| {
        let mut first_log = None;
        for (skipped, program) in routes(&std::fs::read_to_string(path).unwrap()).iter().enumerate()
        {
            for (passes, pointer_width) in choices.clone().zip(widths.clone().skip(skipped)) {
                let options = Options { passes, pointer_width, ..Options::default() };
                let outcomes = check(program, options, Limits::FUZZING);
                assert!(outcomes.iter().all(is_clean), "{path:?}, {options:?}: {outcomes:?}");
                let log = &outcomes[0].log;
                assert_eq!(log, first_log.get_or_insert_with(|| log.clone()), "{path:?}");
            }
        }
    });
}

#[test]
fn each_fault_shows_in_a_run_and_goes_with_its_pass() {
    for (fault, name) in [
        (Fault::GuardSkipsBranch, "Guards"),
        (Fault::PayloadOverlapsTag, "Layouts"),
        (Fault::PairAsSingleton, "BarePair"),
        (Fault::InlinedReturn, "EarlyReturn"),
        (Fault::TailArgumentsInOrder, "SwappedLoopArguments"),
        (Fault::BorrowReturned, "Ownership"),
        (Fault::MissingIncrement, "Ownership"),
        (Fault::MissingDecrement, "Ownership"),
        (Fault::UpdateShared, "SharedList"),
    ] {
        let [program, ..] = routes(&corpus(&format!("lowering/{name}")));
        let options = Options { faults: [fault].into_iter().collect(), ..Options::default() };
        let runs_clean = |passes| {
            let lowered = lower(&program, Options { passes, ..options });
            rocsmith_interp::run(&lowered, Limits::FUZZING, Faults::default()).iter().all(is_clean)
        };
        assert!(!runs_clean(Passes::ALL), "{name} does not show {}", fault.name());
        if let Some(pass) = Pass::from_name(fault.stage()) {
            assert!(runs_clean(Passes::ALL.without(pass)), "{}", fault.name());
        }
        if matches!(fault.stage(), "borrow" | "refcount") {
            let caught_at = lower_checked(&program, options).err().map(|error| error.stage);
            assert_eq!(caught_at, Some(fault.stage()), "{}", fault.name());
        }
    }
}

#[test]
fn the_middle_ir_prints() {
    let text = "\
module []

Chain : [End, Link (List U8) Chain]

last : Chain, List U8 -> List U8
last = |chain, found|
    when chain is
        End -> found
        Link(bytes, rest) -> last(rest, bytes)

expect
    when last(Link([1], Link([2, 3], End)), []) is
        [_, 3] -> Bool.true
        _ -> Bool.false
";
    let [program, ..] = routes(text);
    insta::assert_snapshot!(format!("{text}\n====\n\n{}", print_mid(&program, Options::default())));
}
