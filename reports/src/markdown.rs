//! A report that can be pasted into a tracker as it is.

use std::fmt::Write;

use rocsmith_oracles::{Difference, Exceeded, Failure};
use rocsmith_syntax::Generalization;
use similar::TextDiff;

use crate::example::{Example, Reduction, line_count};
use crate::filing;
use crate::finding::{Finding, Setup, title};
use crate::text::{code, counted, fenced, shell_word};

/// `path` is where the reduced program is kept.
pub fn markdown(example: &Example, setup: &Setup, path: &str) -> String {
    if let Some(given) = &example.failure.external {
        return filing::report(example, given, setup, path);
    }
    let mut page = heading(example, setup);
    _ = writeln!(page, "\n## Program\n\n{}", fenced("roc", &example.reduced));
    _ = writeln!(page, "{} It came from {}.", reduction_note(example), code(&example.origin));
    page += &analysis(example);
    _ = writeln!(page, "\n## Reproduce\n\nWith the program in {}:\n", code(path));
    page += &fenced("sh", &command(example, setup, path));
    _ = writeln!(page, "\nVersions: {}", code(&versions(example)));
    if example.reduction == Reduction::OutOfTime {
        page += "\nTo go on with the reduction, put `reduce --time 30m` in the place of `check`.\n";
    }
    page
}

impl Finding {
    /// The example's report, and then the variants.
    pub fn markdown(&self, path: &str) -> String {
        let mut page = markdown(&self.example, &self.setup, path);
        if !self.variants.is_empty() {
            page += "\n## Also seen as\n\nThese may be the same bug, and `rocsmith replay` tries them once it is fixed:\n\n";
        }
        for variant in &self.variants {
            _ = writeln!(page, "- {}, on {}", code(&variant.message), code(&variant.origin));
        }
        page
    }
}

/// A report for a reader who has the program at hand.
pub fn diagnosis(example: &Example, setup: &Setup) -> String {
    match &example.failure.external {
        Some(given) => filing::diagnosis(example, given),
        None => heading(example, setup) + &analysis(example),
    }
}

fn heading(example: &Example, setup: &Setup) -> String {
    let Failure { kind, place, message, .. } = &example.failure;
    let (title, message) = (title(example, setup), fenced("text", message));
    format!("# {title}\n\nSeen by the {} oracle in {place}:\n\n{message}", kind.oracle())
}

fn analysis(example: &Example) -> String {
    let Example { failure, blame, evidence, .. } = example;
    let mut page = String::new();
    if let Some(difference) = &failure.difference {
        _ = write!(page, "\n## Expected and actual\n\n{}", fenced("diff", &diff(difference)));
    }
    if let Some(matrix) = &evidence.matrix {
        _ = write!(page, "\n## Engines\n\n{}", table(&matrix.cells()));
    }

    _ = writeln!(page, "\n## Guilty stage: `{}`\n\n{}", blame.stage, blame.reason.sentence());
    if let Some(excerpt) = &evidence.excerpt {
        let language = if excerpt.is_diff { "diff" } else { "text" };
        _ = write!(page, "\n{}:\n\n{}", excerpt.caption(), fenced(language, &excerpt.text));
    }
    page
}

pub(crate) fn command(example: &Example, setup: &Setup, path: &str) -> String {
    if example.has_no_program() {
        let arguments = example.origin.split(' ').skip(2).map(shell_word);
        return format!("rocsmith gen {}", arguments.collect::<Vec<_>>().join(" "));
    }
    let path = if path.starts_with('-') { format!("./{path}") } else { path.to_owned() };
    let rewrite = example.failure.rewrite.map(|seed| seed.to_string());
    let limit = example.failure.exceeded.map(|exceeded| match exceeded {
        Exceeded::Seconds(seconds) => ("--time-limit", format!("{seconds}s")),
        Exceeded::Megabytes(megabytes) => ("--memory-limit", megabytes.to_string()),
    });
    let mut words = vec!["rocsmith", "check", &path];
    // A failure of ours needs no other compiler, even if it was found while one was tested.
    let setup = Setup { external: Vec::new(), ..setup.clone() };
    words.extend(setup.arguments());
    let rule = example.reduced_case().sources.generalization();
    if rule != Generalization::default() {
        words.extend(["--generalize", rule.name()]);
    }
    words.extend(rewrite.iter().flat_map(|seed| ["--rewrite", seed]));
    words.extend(limit.iter().flat_map(|(option, value)| [option, value.as_str()]));
    words.into_iter().map(shell_word).collect::<Vec<_>>().join(" ")
}

pub(crate) fn versions(example: &Example) -> String {
    let each = example.versions.iter().map(|(name, version)| format!("{name} {version}"));
    each.collect::<Vec<_>>().join(", ")
}

pub(crate) fn reduction_note(example: &Example) -> String {
    let from = counted(line_count(&example.original) as u64, "line");
    let to = example.lines();
    match example.reduction {
        Reduction::Complete => format!("Reduced from {from} to {to}."),
        Reduction::OutOfTime => format!("Reduced from {from} to {to}, when time ran out."),
        Reduction::Pending if example.reduced == example.original => "Not reduced yet.".into(),
        Reduction::Pending => format!("Reduced from {from} to {to} so far."),
        Reduction::Flaky => "Flaky: the failure did not come back on a second run.".into(),
        Reduction::Impossible => "Not reduced: only the generator vouches for its types.".into(),
    }
}

/// A unified diff with the expected lines as `-` and the actual ones as `+`.
pub(crate) fn diff(difference: &Difference) -> String {
    let lines = |text: &str| format!("{}\n", text.trim_end_matches('\n'));
    let (expected, actual) = (lines(&difference.expected), lines(&difference.actual));
    let diff = TextDiff::from_lines(&expected, &actual);
    diff.unified_diff().header("expected", "actual").to_string()
}

/// Padded, so that it reads as well in a terminal.
pub(crate) fn table(rows: &[Vec<&str>]) -> String {
    let columns = rows.first().map_or(0, Vec::len);
    let width =
        |column| rows.iter().filter_map(|row| row.get(column)).map(|c: &&str| c.len()).max();
    let widths: Vec<usize> = (0..columns).filter_map(width).collect();
    let mut table = String::new();
    for (index, row) in rows.iter().enumerate() {
        row.iter().zip(&widths).for_each(|(cell, width)| _ = write!(table, "| {cell:<width$} "));
        table.push_str("|\n");
        if index == 0 {
            widths.iter().for_each(|width| _ = write!(table, "|{}", "-".repeat(width + 2)));
            table.push_str("|\n");
        }
    }
    table
}
