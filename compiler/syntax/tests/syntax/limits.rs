//! Each limit refuses what is past it, and nothing below it overflows the stack.

use rocsmith_syntax::limits::*;
use rocsmith_syntax::{Source, print, render};

use crate::{parse, resolve_text, valid};

fn nest(open: &str, inside: &str, close: &str, levels: usize) -> String {
    format!("{}{inside}{}", open.repeat(levels), close.repeat(levels))
}

#[track_caller]
fn refused(text: &str) {
    let errors = resolve_text(text).map(drop).unwrap_err();
    assert_eq!(errors[0].code, "limit", "{}", errors[0].title);
    assert!(render(&errors).len() < 2000);
}

#[test]
fn depth_of_expressions() {
    for (open, close) in [
        ("[", "]"),
        ("(", ")"),
        ("{ a: ", " }"),
        ("1 + ", ""),
        ("main and ", ""),
        ("|_| ", ""),
        ("!", ""),
        ("", ".a"),
        ("", "(1)"),
        ("main(", ")"),
        ("", " |> main"),
        ("\"${", "}\""),
        ("if main then 1 else ", ""),
        ("when 1 is _ -> ", ""),
        ("dbg ", ""),
        ("return ", ""),
        ("|{ a ?? ", " }| 1"),
    ] {
        let program = |levels| format!("main = |_| {}", nest(open, "main", close, levels));
        refused(&program(50_000));
        let limit = if open.contains("??") { MAX_SHAPE_DEPTH } else { MAX_DEPTH };
        let deep = program(limit - 10);
        valid(resolve_text(&deep));
        assert!(!print(&valid(parse(&deep))).is_empty());
    }
}

#[test]
fn depth_of_patterns_and_types() {
    for (before, open, close, after) in
        [("f = |", "A(", ")", "| 1"), ("f : ", "List (", ")", ""), ("f : ", "a -> ", "", "")]
    {
        let program = |levels| format!("{before}{}{after}", nest(open, "a", close, levels));
        refused(&program(50_000));
        valid(resolve_text(&program(MAX_SHAPE_DEPTH - 1)));
    }
}

#[test]
fn width_has_no_limit() {
    let definitions: String = (0..5000).map(|n| format!("    x{n} = x{}\n", n + 1)).collect();
    valid(resolve_text(&format!(
        "main =\n{definitions}    x5000 = [{}]\n    x0",
        "1, ".repeat(20_000)
    )));
}

#[test]
fn size_of_a_file() {
    refused(&" ".repeat(MAX_FILE_BYTES + 1));
    assert_eq!(Source::decode("Big.roc", vec![0; MAX_FILE_BYTES + 1]).unwrap_err().code, "limit");
}

#[test]
fn names_in_a_top_level_pattern() {
    let names: String = (0..=MAX_PATTERN_NAMES).map(|n| format!("x{n}, ")).collect();
    refused(&format!("({names}) = 1"));
}

#[test]
fn variables_of_a_type() {
    let names: String = (0..=MAX_TYPE_VARIABLES).map(|n| format!(" a{n}")).collect();
    refused(&format!("Wide{names} : {{}}"));
}

#[test]
fn number_of_modules() {
    let module = |n| format!("import M{n}\n# --- M{n}.roc ---\n");
    refused(&(0..=MAX_FILES).map(module).collect::<String>());
}

#[test]
fn number_of_errors() {
    assert_eq!(resolve_text(&"x = )\n".repeat(1000)).unwrap_err().len(), MAX_ERRORS);
}
