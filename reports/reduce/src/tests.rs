//! The reducer against make-believe compilers, each of which takes one word for another.

use std::cell::Cell;

use rocsmith_generators::{Config, generate_from_seed};
use rocsmith_reference::Options;
use rocsmith_syntax::Sources;

use crate::{reduce, typed};

/// Whether the program's results change when `from` is read as `to`.
fn miscompiles(sources: &Sources, from: &str, to: &str) -> bool {
    let results = |sources: &Sources| {
        let checked = typed::checked(&typed::resolved(sources)?)?;
        let run =
            rocsmith_reference::run(&checked, Options { fuel: 1_000_000, ..Options::default() });
        Some(Vec::from_iter(run.outcomes.into_iter().map(|outcome| (outcome.log, outcome.end))))
    };
    let text = sources.to_text();
    let wrong = || results(&Sources::from_text("Main.roc", &text.replace(from, to)));
    text.contains(from)
        && results(sources).zip(wrong()).is_some_and(|(right, wrong)| right != wrong)
}

fn check(program: &str, mut fails: impl FnMut(&Sources) -> bool) -> String {
    let sources = Sources::from_text("Main.roc", program);
    assert!(fails(&sources), "{program}");
    let reduced = reduce(&sources, &mut fails, &|| true);
    assert!(fails(&reduced));
    reduced.to_text()
}

/// Each case starts with `# from => to`, or with words that the failure needs to be there.
#[test]
fn cases() {
    let show = |case: &str| {
        let rule = &case.lines().next().unwrap()[2..];
        let reduced = check(case, |sources| match rule.split_once(" => ") {
            Some((from, to)) => miscompiles(sources, from, to),
            None => rule.split(", ").all(|word| sources.to_text().contains(word)),
        });
        format!("{case}#----- reduces to\n{reduced}#=====\n")
    };
    insta::assert_snapshot!(
        include_str!("cases.txt").split("#=====\n").map(show).collect::<String>()
    );
}

#[test]
fn generated_programs_end_up_tiny() {
    let fails = |sources: &Sources| miscompiles(sources, "Num.add_wrap", "Num.sub_wrap");
    let programs = (0..).map(|seed| generate_from_seed(&Config::default(), seed).sources().clone());
    for sources in programs.filter(|sources| sources.line_count() < 100).filter(fails).take(2) {
        let reduced = check(&sources.to_text(), fails);
        assert!(reduced.lines().count() <= 5, "{reduced}");
    }
}

/// The failure needs the last of 100 branches, and more than 64 tags.
#[test]
fn a_wide_shape_is_cut_in_runs() {
    let branches: String = (0..100).map(|it| format!("        T{it} -> {it}\n")).collect();
    let program = format!("module [main]\n\nf = |t|\n    when t is\n{branches}\nmain = f(T99)\n");
    let mut tries = 0;
    let reduced = check(&program, |sources| {
        tries += 1;
        sources.to_text().matches('T').count() > 64 && miscompiles(sources, "-> 99", "-> 7")
    });
    assert!(reduced.lines().count() < 10 && tries < 600, "{tries} tries\n{reduced}");
}

#[test]
fn text_that_does_not_parse_is_cut_by_lines_and_words() {
    let has_stray = |sources: &Sources| sources.to_text().contains("~ ");
    assert_eq!(check("module []\na = 1\nb = 2 ~ 3\nc = 4\n", has_stray), "~ ");
}

#[test]
fn the_best_so_far_is_kept_when_time_runs_out() {
    let sources = Sources::new("Main.roc", "module [main]\n\nunused = 1\n\nmain = [[2], [3]]\n");
    let asked = Cell::new(0);
    let reduced =
        reduce(&sources, &mut |_| asked.replace(asked.get() + 1) == 0, &|| asked.get() == 0);
    assert_eq!(reduced.to_text(), "module [main]\n\nmain = [[2], [3]]\n");
    assert_eq!(asked.get(), 1);
}
