//! How runs of the evaluator end.

use rocsmith_faults::Faults;
use rocsmith_specialize::evaluate::{End, Event, Outcome};

use crate::specialize;

fn program(body: &str) -> String {
    format!("module [main]\n\n{body}\n")
}

/// The outcome of `main`, which every stage must agree on.
fn check(body: &str) -> Outcome {
    crate::check(&program(body), Faults::default()).unwrap().remove(0)
}

#[test]
fn the_log_is_in_order_and_ends_at_a_crash() {
    let outcome = check("main =\n    x = dbg 255u8\n    expect x == 0\n    x + 1");
    assert_eq!(outcome.log, [Event::Dbg("255".into()), Event::ExpectFailed("Test.roc:5".into())]);
    assert!(matches!(outcome.end, End::Crash(message) if message.contains("overflow")));
}

#[test]
fn numbers_wrap_shift_and_convert_at_their_own_width() {
    let outcome = check(
        "main = (Num.mul_wrap(200u8, 2), -7i8 // 2, Num.shift_right_by(-8i16, 1), \
         Num.to_u8(-1i32), Num.to_f32(3u64) / 2, Num.floor(-2.5f64) + 0i8)",
    );
    assert_eq!(outcome.log, [Event::Output("(144, -3, -4, 255, 1.5, -3)".into())]);
}

#[test]
fn endless_runs_are_inconclusive() {
    let end = |body, fuel| specialize(&program(body), false).evaluate(fuel).remove(0).end;
    assert_eq!(end("spin : U8 -> U8\nspin = |n| spin(n)\nmain = spin(0)", 500_000), End::OutOfFuel);
    let dive = "dive : U8 -> U8\ndive = |n| dive(n) + 1\nmain = dive(0)";
    assert_eq!(end(dive, u64::MAX), End::OutOfStack);
}

#[test]
fn a_long_chain_is_freed_without_overflowing_the_stack() {
    let text = program(
        "chain = |f, n| if n == 0u32 then f else chain(|x| f(x), n - 1)\n\
         main = chain(|x| x, 30_000)(7u8)",
    );
    let outcome = specialize(&text, false).evaluate(u64::MAX).remove(0);
    assert_eq!(outcome.log, [Event::Output("7".into())]);
}
