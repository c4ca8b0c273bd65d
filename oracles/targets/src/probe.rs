//! Nothing that another compiler says counts unless it passes a good program and fails a bad one:
//! a command that always succeeds, or always fails, would make a campaign a lie.

use std::time::Duration;

use rocsmith_generators::Dialect;
use rocsmith_syntax::Sources;

use crate::{Defect, DefectKind, ENTRY, Input, Target};

/// The value of `main` in both programs.
pub(crate) const RIGHT: u8 = 3;
pub(crate) const WRONG: u8 = 4;

/// A program that expects `main` to be `answer`. A compiler needs only calls and bytes for it.
pub(crate) fn program(dialect: Dialect, answer: u8) -> Sources {
    let (header, one) = match dialect {
        Dialect::Alpha4 => ("module [main]\n\n", "1u8"),
        Dialect::Current => ("", "1.U8"),
    };
    let main = format!("sum = |a, b, c| a + b + c\n\nmain = sum({one}, 2, 3) - 3");
    Sources::new(ENTRY, format!("{header}{main}\n\nexpect main == {answer}\n"))
}

pub(crate) fn one(
    target: &dyn Target,
    answer: u8,
    mode: &str,
    time: Duration,
) -> Result<Option<Defect>, String> {
    let (files, main) = (program(target.dialect(), answer), answer.to_string());
    target
        .run(Input { files: &files, main: Some(&main), wants_trace: false }, mode, time)
        .map_err(|e| e.to_string())
}

/// `who` begins the sentence of the error.
pub(crate) fn both(
    target: &dyn Target,
    mode: &str,
    who: &str,
    time: Duration,
) -> Result<(), String> {
    let complaint = |duty: &str, answer, defect: Defect| {
        let (program, output) = (program(target.dialect(), answer).to_text(), &defect.output);
        let text =
            format!("{who} must {duty}, but it {}\n\n{program}\n{output}", defect.sentence());
        Err(text.trim_end().to_owned())
    };
    if let Some(defect) = one(target, RIGHT, mode, time)? {
        return complaint("pass this good program", RIGHT, defect);
    }
    match one(target, WRONG, mode, time)? {
        Some(defect) if defect.kind == DefectKind::WrongValue => Ok(()),
        Some(defect) => complaint("fail this program's `expect`, with status 1", WRONG, defect),
        None => Err(format!(
            "{who} passes this program, whose `expect` is false. It must exit with status 1, or \
             print `main` and nothing else\n\n{}",
            program(target.dialect(), WRONG).to_text()
        )),
    }
}
