//! What the passes promise about stack and allocations.

use rocsmith_lir::{Options, Pass, Passes};
use rocsmith_runtime::{End, Limits, Outcome};

use crate::{is_clean, routes};

const SMALL_STACK: Limits = Limits { stack: 1 << 16, ..Limits::FUZZING };

/// Runs a program's one `expect` by each route.
fn check(body: &str, passes: Passes) -> [Outcome; 3] {
    let options = Options { passes, ..Options::default() };
    routes(&format!("module []\n\n{body}\n"))
        .map(|it| crate::check(&it, options, SMALL_STACK).remove(0))
}

#[test]
fn a_self_tail_call_takes_no_stack() {
    let body = "\
expect
    step = 1u64 + 1
    count = |n, total| if n == 0u64 then total else count(n - 1, total + step)
    count(50_000, 0) == 100_000";
    assert!(check(body, Passes::ALL).iter().all(is_clean));
    let without = check(body, Passes::ALL.without(Pass::TailCalls));
    assert!(without.iter().all(|outcome| outcome.end == End::OutOfStack));
}

#[test]
fn unique_lists_and_strings_grow_in_place() {
    for (start, grow, length) in [
        ("[]", "List.append(state.items, state.count)", "List.len"),
        ("[]", "List.set(List.append(state.items, 0), 0, state.count)", "List.len"),
        ("\"\"", "Str.concat(state.items, \"x\")", "Str.count_utf8_bytes"),
    ] {
        let body = format!(
            "\
repeat = |state, n, f| if n == 0u64 then state else repeat(f(state), n - 1, f)
step = |state| {{ items: {grow}, count: state.count + 1u64 }}
expect {length}(repeat({{ items: {start}, count: 0 }}, 2000, step).items) == 2000"
        );
        for outcome in check(&body, Passes::ALL) {
            assert!(is_clean(&outcome) && outcome.allocations < 20, "{grow}: {outcome:?}");
        }
        for outcome in check(&body, Passes::ALL.without(Pass::InPlace)) {
            assert!(is_clean(&outcome) && outcome.allocations >= 2000, "{grow}: {outcome:?}");
        }
    }
}

#[test]
fn long_chains_are_freed_with_no_stack() {
    let body = "\
links = |rest, n| if n == 0u64 then rest else links(Link([rest]), n - 1)
closures = |f, n| if n == 0u64 then f else closures(|x| f(x), n - 1)
expect List.len([(links(End, 10_000), closures(|x| x + 1u8, 10_000))]) == 1";
    for outcome in check(body, Passes::ALL) {
        assert!(is_clean(&outcome) && outcome.allocations >= 20_000, "{outcome:?}");
    }
}
