//! What an invalid program is told.

use rocsmith_syntax::render;

use crate::{cases, resolve_text};

fn check(file: &str) -> String {
    let message = |program: &str| {
        let errors = resolve_text(program).err().unwrap_or_else(|| panic!("accepted:\n{program}"));
        format!("{program}\n{}#=====\n", render(&errors))
    };
    cases(file).map(message).collect()
}

#[test]
fn syntax_errors() {
    insta::assert_snapshot!(check(include_str!("syntax_errors.txt")));
}

#[test]
fn name_errors() {
    insta::assert_snapshot!(check(include_str!("name_errors.txt")));
}

#[test]
fn a_program_cannot_drive_the_terminal() {
    let errors = resolve_text("main = \u{1B}[2J # \u{7}\u{9B}").unwrap_err();
    assert!(!render(&errors).contains(|c: char| c.is_control() && c != '\n'));
}
