//! Runs many cases of many properties as one program, and compares what it prints.

use rocsmith_driver::{Compiler, Engine, Route};
use rocsmith_reference::{End as ReferenceEnd, Event};
use rocsmith_runtime::{End, Limits};
use rocsmith_syntax::resolved::Program;
use rocsmith_syntax::{Sources, render};

use crate::binding::{Bindings, Call};
use crate::property::{Case, Property, Suite};
use crate::random::Random;

// These keep a program under the limit on the size of a file.
const CASES_OF_A_CALL: usize = 2_000;
const CASES_OF_A_PROGRAM: usize = 40_000;

/// One `expect` of a program. It prints a line for each case, until one crashes.
pub(crate) struct Batch<'a> {
    /// An index into the program's calls.
    pub call: usize,
    pub cases: Vec<&'a Case>,
}

/// What an `expect` printed, and the message of its crash.
type Printed = (Vec<String>, Option<String>);

fn setting(name: &str, default: usize) -> usize {
    let Ok(text) = std::env::var(name) else { return default };
    text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number, not {text:?}"))
}

/// A line for each call that a runner gets wrong.
pub(crate) fn failures(bindings: &Bindings, suite: &Suite) -> Vec<String> {
    let (total, seed) = (setting("LIBRARY_CASES", 120), setting("LIBRARY_SEED", 0));
    assert!(total > 0, "LIBRARY_CASES must be at least 1");
    let mut failures = Vec::new();
    for start in (0..total).step_by(CASES_OF_A_CALL) {
        let count = CASES_OF_A_CALL.min(total - start);
        for properties in suite.properties.chunks(CASES_OF_A_PROGRAM / count) {
            let (mut calls, mut cases) = (Vec::new(), Vec::new());
            for property in properties {
                for call in bindings.calls(property) {
                    let random = Random::new(seed as u64, &format!("{start} {}", call.label));
                    cases.push(draw(property, random, count));
                    calls.push(call);
                }
            }
            failures.extend(compare(bindings, &calls, &cases, count.div_ceil(60)));
        }
    }
    failures
}

fn draw(property: &Property, mut random: Random, count: usize) -> Vec<Case> {
    let all = (0..count * 100).map(|_| (property.case)(&mut random));
    let cases: Vec<_> =
        all.filter(|case| !case.expected.is_open()).take(count.div_ceil(property.cost)).collect();
    assert!(!cases.is_empty(), "{} has no cases", property.name);
    cases
}

/// The library's Roc runs as machine code. The reference, which has some functions in Rust instead,
/// is far slower and takes a sample.
fn compare(
    bindings: &Bindings,
    calls: &[Call],
    cases: &[Vec<Case>],
    most_crashes: usize,
) -> Vec<String> {
    type Runner = fn(&Program) -> Vec<Printed>;
    let mut failures = Vec::new();
    for (name, runner, share) in [("dev", compiled as Runner, 1), ("the reference", reference, 6)] {
        let batches = batches(cases, share, most_crashes);
        let sources = Sources::new("Main.roc", bindings.program(calls, &batches))
            .with_dialect(bindings.dialect);
        let program = rocsmith_syntax::resolve(Compiler::library_of(bindings.dialect), &sources);
        let printed = runner(&program.unwrap_or_else(|errors| panic!("{}", render(&errors))));
        assert_eq!(printed.len(), batches.len());
        for (batch, printed) in batches.iter().zip(printed) {
            if let Some((Case { shown, expected, .. }, got)) =
                first_difference(bindings, batch, printed)
            {
                let label = &calls[batch.call].label;
                failures.push(format!(
                    "{label}, of {shown}: {name} gives {got}, and the model {expected}"
                ));
            }
        }
    }
    failures
}

/// A crash ends a batch, so only a few cases of a call may crash. Each is the last of its batch.
fn batches(cases: &[Vec<Case>], share: usize, most_crashes: usize) -> Vec<Batch<'_>> {
    let mut batches = Vec::new();
    for (call, cases) in cases.iter().enumerate() {
        let (crashing, mut plain): (Vec<_>, Vec<_>) =
            cases.iter().partition(|case| case.expected.accepts(None));
        plain.truncate(plain.len().div_ceil(share));
        let mut crashing = crashing.into_iter().take(most_crashes);
        plain.extend(crashing.next());
        batches.push(Batch { call, cases: plain });
        batches.extend(crashing.map(|case| Batch { call, cases: vec![case] }));
    }
    batches
}

/// The first case that is wrong, with its result.
fn first_difference<'a>(
    bindings: &Bindings,
    batch: &Batch<'a>,
    (lines, crash): Printed,
) -> Option<(&'a Case, String)> {
    assert!(crash.is_some() || lines.len() == batch.cases.len(), "a line for each case");
    batch.cases.iter().enumerate().find_map(|(index, case)| {
        let result = lines.get(index).map(|line| (bindings.result_in)(line));
        (!case.expected.accepts(result.as_deref())).then(|| {
            let got = result.unwrap_or_else(|| format!("the crash {:?}", crash.as_ref().unwrap()));
            (*case, got)
        })
    })
}

fn compiled(program: &Program) -> Vec<Printed> {
    let compiler = Compiler::new(Default::default());
    let limits = Limits { fuel: 1 << 32, stack: 16 << 20, memory: 256 << 20 };
    let outcomes = compiler
        .follow(program, Route::Erased)
        .and_then(|program| compiler.lower(&program, Engine::Dev.pointer_width(), &[]))
        .and_then(|program| compiler.execute(&program, Engine::Dev, limits));
    let outcomes = outcomes.unwrap_or_else(|error| panic!("{error}"));
    let printed = outcomes.into_iter().map(|outcome| {
        assert!(outcome.heap_error.is_none(), "{:?}", outcome.heap_error);
        let crash = match outcome.end {
            End::Done => None,
            End::Crash(message) => Some(message),
            other => panic!("{other}"),
        };
        (outcome.log.into_iter().map(|(_, line)| line).collect(), crash)
    });
    printed.collect()
}

fn reference(program: &Program) -> Vec<Printed> {
    let library = rocsmith_reference::Library::check(Compiler::library_of(program.dialect()));
    let checked = library.and_then(|library| rocsmith_reference::check(&library, program));
    let checked = checked.unwrap_or_else(|error| panic!("{}", render(&[error])));
    let outcomes = rocsmith_reference::run(&checked, Default::default()).outcomes;
    let printed = outcomes.into_iter().map(|outcome| {
        let crash = match outcome.end {
            ReferenceEnd::Done => None,
            ReferenceEnd::Crash(message) => Some(message),
            other => panic!("{other:?}"),
        };
        let text = |(Event::Output(line) | Event::Dbg(line) | Event::ExpectFailed(line))| line;
        (outcome.log.into_iter().map(text).collect(), crash)
    });
    printed.collect()
}
