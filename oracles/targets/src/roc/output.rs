//! The reports that both generations print.

use rocsmith_process::Finished;

use crate::defect::{clipped, lines};
use crate::panic::shows_panic;
use crate::{Defect, DefectKind};

/// The run without warnings, and without lines that say nothing.
pub(super) fn tidied(run: Finished) -> Finished {
    let tidy = |text: &str| {
        let mut in_warning = false;
        let says_something = |line: &&str| {
            // A warning runs from its title to the next rule across the page.
            if line.starts_with('─') {
                let title = line.trim_start_matches(['─', ' ']);
                in_warning = is_warning(title) && !is_compiler_error(line);
            }
            in_warning &= !follows_warnings(line);
            let is_noise = !line.is_empty() && line.chars().all(|c| c == '─')
                || line.starts_with("0 errors and")
                || line.contains("not a recognized feature");
            !in_warning && !is_noise
        };
        let text = super::boxed::unboxed(text);
        text.lines().filter(says_something).flat_map(|line| [line, "\n"]).collect()
    };
    Finished { stdout: tidy(&run.stdout), stderr: tidy(&run.stderr), ..run }
}

pub(super) fn says(run: &Finished, text: &str) -> bool {
    run.stdout.contains(text) || run.stderr.contains(text)
}

pub(super) fn crash(run: &Finished) -> Defect {
    let mut from_heading = lines(run).skip_while(|line| !line.ends_with(" this message:"));
    let message = from_heading.nth(1).map(|line| format!(": {}", clipped(line.trim())));
    let summary = format!("makes the program crash{}", message.unwrap_or_default());
    Defect::new(DefectKind::Crash, summary).seen_in(run)
}

/// Whether the current Roc's handler has begun to print a trace.
pub(super) fn shows_segfault(stderr: &str) -> bool {
    stderr.lines().any(|line| line.starts_with("Segmentation fault (SIGSEGV) in the Roc compiler"))
}

/// How the run then ends says nothing: on a damaged heap the handler may abort or hang.
pub(super) fn segfault(run: &Finished) -> Defect {
    Defect::new(DefectKind::Death, "has a segmentation fault").seen_in(run)
}

pub(super) fn refusal(run: &Finished) -> Defect {
    Defect::refusal(&first_error(lines(run)), run)
}

/// Whether this is the title of a report on the compiler's own failure, however it is marked.
pub(super) fn is_compiler_error(line: &str) -> bool {
    let title = line.trim_start_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
    title.strip_prefix("compiler error").is_some_and(|rest| !rest.starts_with('s'))
}

/// Whether the line starts something that has no rule above it.
fn follows_warnings(line: &str) -> bool {
    let starts = ["Roc application ", "Segmentation fault", "The Roc compiler "];
    starts.iter().any(|start| line.starts_with(start)) || shows_panic(line)
}

pub(super) fn is_warning(title: &str) -> bool {
    // The current Roc marks its warnings with a dot.
    let warnings = [
        "●",
        "UNCONDITIONAL",
        "DUPLICATE DEFINITION",
        "UNDERSCORE VARIABLE",
        "UNUSED",
        "REDUNDANT",
        "UNNECESSARY",
        "DEFINITION ONLY",
        "UNMATCHABLE",
    ];
    warnings.iter().any(|warning| title.starts_with(warning))
}

/// The title of the first report that is no warning, with the sentence under it.
pub(crate) fn first_error<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let lines: Vec<&str> = lines.collect();
    let title = |line: &str| {
        if let Some(marked) = line.strip_prefix("── ✗ ") {
            return marked.split(" ─").next().map(String::from);
        }
        let words = line.trim_start_matches(['─', '-', ' ']).split(' ');
        let capitals =
            words.take_while(|word| word.len() > 1 && word.bytes().all(|b| b.is_ascii_uppercase()));
        let title = capitals.collect::<Vec<_>>().join(" ");
        let is_error = !title.is_empty() && !is_warning(&title);
        (line.starts_with(['─', '-']) && is_error).then(|| title.to_lowercase())
    };
    match lines.iter().enumerate().find_map(|(index, line)| Some((index, title(line)?))) {
        Some((index, title)) => {
            format!("{title}: {}", clipped(lines.get(index + 1).unwrap_or(&"")))
        }
        None => clipped(lines.first().unwrap_or(&"")).into(),
    }
}
