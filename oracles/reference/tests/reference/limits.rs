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

#[track_caller]
fn refused(text: &str, words: &str) {
    let error = rocsmith_reference::check(&LIBRARY, &program(text)).err().unwrap();
    assert!(error.code == "limit" && error.title.contains(words), "{}", error.title);
}

#[test]
fn a_when_with_too_many_cases_is_refused() {
    let branch = |column: usize, tag: &str| {
        let (before, after) = ("_, ".repeat(column), "_, ".repeat(38 - column));
        format!("        ({before}{tag}, {after}{tag}) -> 0\n")
    };
    let branches: String = (0..39).map(|at| branch(at, "A") + &branch(at, "B")).collect();
    let last = ["A", "B"].map(|tag| format!("        ({}{tag}) -> 0\n", "_, ".repeat(39))).concat();
    let ty = ["[A, B]"; 40].join(", ");
    refused(
        &format!("f : ({ty}) -> U8\nf = |t|\n    when t is\n{branches}{last}"),
        "patterns are too many",
    );
}

#[test]
fn thousands_of_weak_definitions_are_checked() {
    let weak = lines(5000, "w# = []\nf# = |x| List.append(w#, x)");
    assert_eq!(verdict(&weak), "ok");
    assert_eq!(verdict(&format!("{weak}main = (f1(1u8), f1(\"\"))")), "type-mismatch");
}

#[test]
fn thousands_of_tags_and_fields_stay_within_the_limit_on_steps() {
    let when = format!("f = |tag|\n    when tag is\n{}", lines(7000, "        T#(n) -> U#(n)"));
    assert_eq!(verdict(&when), "ok");
    assert_eq!(verdict(&format!("{when}main = f(T7(1, 2))")), "type-mismatch");
    assert_eq!(verdict(&format!("f = |r| [\n{}]", lines(7000, "    r.f#,"))), "ok");
}

#[test]
fn a_very_deep_type_is_refused() {
    let deep = |depth| format!("x0 = \"\"\n{}", lines(depth, "x# = [x^]"));
    assert_eq!(verdict(&deep(1000)), "ok");
    refused(&deep(20_000), "too many steps");
}

#[test]
fn a_type_whose_tree_doubles_is_checked() {
    assert_eq!(verdict(&format!("x0 = 1\n{}main = x40 == x40", lines(40, "x# = (x^, x^)"))), "ok");
}

#[test]
fn a_type_whose_graph_doubles_is_refused() {
    refused(&format!("f0 = |x| (x, x)\n{}", lines(40, "f# = |x| f^(f^(x))")), "levels deep");
}

#[test]
fn an_alias_that_doubles_without_growing_is_checked() {
    let aliases = lines(40, "T# a : T^ (T^ a)");
    assert_eq!(verdict(&format!("T0 a : a\n{aliases}x : T40 U8\nx = 1")), "ok");
}

#[test]
fn a_type_that_doubles_in_breadth_is_refused() {
    let aliases = lines(40, "T# : (T^, T^)");
    refused(&format!("T0 : Str\n{aliases}f : T40 -> U8\nf = |_| 1"), "4000000 nodes");
}
