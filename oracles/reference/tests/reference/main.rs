//! The reference, tested through programs.

mod arithmetic;
mod limits;
mod observation;

use std::fmt::Write;
use std::sync::LazyLock;

use rocsmith_reference::{End, Event, Library, Options, Run};
use rocsmith_syntax::resolved::Program;
use rocsmith_syntax::{Sources, render, resolve};

static LIBRARY: LazyLock<Library> =
    LazyLock::new(|| Library::check(rocsmith_std::program()).unwrap());

/// A program that has no header exposes `main`, if it has one.
fn program(text: &str) -> Program {
    let header =
        match (text.contains("module ["), text.lines().any(|line| line.starts_with("main ="))) {
            (true, _) => "",
            (false, true) => "module [main]\n",
            (false, false) => "module []\n",
        };
    let sources = Sources::from_text("Test.roc", &format!("{header}{text}"));
    resolve(rocsmith_std::program(), &sources)
        .unwrap_or_else(|errors| panic!("{}", render(&errors)))
}

fn run(text: &str, options: Options) -> Run {
    let checked = rocsmith_reference::check(&LIBRARY, &program(text));
    rocsmith_reference::run(
        &checked.unwrap_or_else(|error| panic!("{}", render(&[error]))),
        options,
    )
}

/// The program's types and what it logs, or why it is refused.
fn check(text: &str) -> String {
    let checked = match rocsmith_reference::check(&LIBRARY, &program(text)) {
        Ok(checked) => checked,
        Err(error) => return format!("refused, {}: {}\n", error.code, error.title),
    };
    let mut report = checked.print_types();
    for outcome in rocsmith_reference::run(&checked, Options::default()).outcomes {
        for event in outcome.log {
            match event {
                Event::Output(text) => writeln!(report, "=> {text}"),
                Event::Dbg(text) => writeln!(report, "dbg {text}"),
                Event::ExpectFailed(place) => writeln!(report, "failed {place}"),
            }
            .unwrap();
        }
        if outcome.end != End::Done {
            writeln!(report, "{:?}", outcome.end).unwrap();
        }
    }
    report
}

/// Each file holds several programs, of which each starts with a `# ===` line.
#[test]
fn programs() {
    insta::glob!("programs/*.txt", |path| {
        let mut snapshot = String::new();
        for text in std::fs::read_to_string(path).unwrap().split("# === ").skip(1) {
            let text = format!("# {}\n", text.trim_end());
            snapshot += &text;
            check(&text).lines().for_each(|line| writeln!(snapshot, "    | {line}").unwrap());
            snapshot += "\n";
        }
        insta::assert_snapshot!(snapshot);
    });
}
