//! Extreme programs are checked, or refused as too large, in a bounded number of steps.

use crate::{LIBRARY, program};

/// One line for each of `1..=count`, with `#` for the number and `^` for the one before it.
fn lines(count: usize, line: &str) -> String {
    let fill = |n: usize| line.replace('#', &n.to_string()).replace('^', &(n - 1).to_string());
    (1..=count).map(|n| fill(n) + "\n").collect()
}

fn verdict(text: &str) -> &'static str {
    rocsmith_reference::check(&LIBRARY, &program(text)).map_or_else(|error| error.code, |_| "ok")
}

#[test]
fn thousands_of_weak_definitions_are_checked() {
    let weak = lines(5000, "w# = []\nf# = |x| List.append(w#, x)");
    assert_eq!(verdict(&weak), "ok");
    assert_eq!(verdict(&format!("{weak}main = (f1(1u8), f1(\"\"))")), "type-mismatch");
}

#[test]
fn a_very_deep_type_is_refused() {
    let deep = |depth| format!("x0 = \"\"\n{}", lines(depth, "x# = [x^]"));
    assert_eq!(verdict(&deep(1000)), "ok");
    assert_eq!(verdict(&deep(20_000)), "limit");
}

#[test]
fn a_type_whose_tree_doubles_is_checked() {
    assert_eq!(verdict(&format!("x0 = 1\n{}main = x40 == x40", lines(40, "x# = (x^, x^)"))), "ok");
}

#[test]
fn a_type_whose_graph_doubles_is_refused() {
    assert_eq!(verdict(&format!("f0 = |x| (x, x)\n{}", lines(40, "f# = |x| f^(f^(x))"))), "limit");
}

#[test]
fn an_alias_that_doubles_without_growing_is_refused() {
    let aliases = lines(40, "T# a : T^ (T^ a)");
    assert_eq!(verdict(&format!("T0 a : a\n{aliases}x : T40 U8\nx = 1")), "limit");
}

#[test]
fn a_type_that_doubles_in_breadth_is_refused() {
    let aliases = lines(40, "T# : (T^, T^)");
    assert_eq!(verdict(&format!("T0 : Str\n{aliases}f : T40 -> U8\nf = |_| 1")), "limit");
}
