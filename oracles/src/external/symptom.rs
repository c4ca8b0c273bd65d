//! What another compiler did wrong, read from how it ended and what it wrote.
//!
//! A symptom's summary decides its bucket, so it holds the compiler's own words about the problem,
//! and nothing that varies from run to run.

use super::process::{Ending, Finished};
use crate::Kind;

const LINES_SHOWN: usize = 40;
const LINE_WIDTH: usize = 240;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Symptom {
    pub(super) kind: Kind,
    /// Follows the command in a sentence, as "hangs" does.
    pub(super) summary: String,
    pub(super) output: String,
    /// The file and line of a panic.
    pub(super) site: Option<String>,
    /// The value that it gave for `main`, if that is known.
    pub(super) value: Option<String>,
}

impl Symptom {
    pub(super) fn new(kind: Kind, summary: impl Into<String>, run: &Finished) -> Self {
        let is_noise =
            |line: &str| line.chars().all(|c| c == '─') || line.starts_with("0 errors and");
        let lines = without_warnings(lines(run)).filter(|line| !is_noise(line));
        let lines = lines.take(LINES_SHOWN).map(clipped);
        Self {
            kind,
            summary: summary.into(),
            output: lines.collect::<Vec<_>>().join("\n"),
            site: None,
            value: None,
        }
    }

    pub(super) fn giving(self, value: &str) -> Self {
        Self { value: Some(value.into()), ..self }
    }

    pub(super) fn failed_expect(run: &Finished) -> Self {
        Self::new(Kind::WrongValue, "fails an `expect` that holds", run)
    }

    pub(super) fn crash(run: &Finished) -> Self {
        let mut from_heading = lines(run).skip_while(|line| !line.ends_with(" this message:"));
        let message = from_heading.nth(1).map(|line| format!(": {}", clipped(line.trim())));
        let message = message.unwrap_or_default();
        Self::new(Kind::WrongCrash, format!("makes the program crash{message}"), run)
    }

    pub(super) fn refusal(run: &Finished) -> Self {
        Self::new(Kind::WronglyRefused, format!("refuses: {}", first_error(run)), run)
    }

    /// For a run of which nothing is known but how it ended.
    pub(super) fn of_ending(run: &Finished) -> Self {
        let (kind, summary) = match run.ending {
            Ending::Exit(status) => (Kind::Abort, format!("exits with status {status}")),
            Ending::Signal(signal) => {
                let name = signal_hook::low_level::signal_name(signal).unwrap_or("a signal");
                (Kind::Abort, format!("dies of {name}"))
            }
            Ending::OutOfTime | Ending::Lingered => (Kind::Hang, "does not end in time".into()),
            Ending::OutOfMemory => (Kind::OutOfMemory, "goes over the memory limit".into()),
            Ending::TooMuchOutput => (Kind::Hang, "goes over the output limit".into()),
        };
        if lines(run).any(|line| line.contains("overflowed its stack")) {
            return Self::new(Kind::Abort, "overflows its stack", run);
        }
        Self::new(kind, summary, run)
    }

    /// The same, once it is known to need the program to run.
    pub(super) fn at_run_time(self) -> Self {
        let kind = if self.kind == Kind::Abort { Kind::Trap } else { Kind::Runaway };
        Self { kind, summary: format!("{} while the program runs", self.summary), ..self }
    }
}

/// Whether this standard error tells of a panic in Rust, in Zig, or of alpha4's own kind.
pub(super) fn shows_panic(stderr: &str) -> bool {
    stderr.lines().any(|line| panic_start(line).is_some())
}

/// The first panic: later ones follow from it.
pub(super) fn panic_in(run: &Finished) -> Option<Symptom> {
    let lines: Vec<&str> = run.stderr.lines().collect();
    let (index, rest) =
        lines.iter().enumerate().find_map(|(i, line)| Some((i, panic_start(line)?)))?;
    let later = || lines[index + 1..].iter().map(|line| line.trim());
    let (location, first) = match rest {
        "" => (later().find_map(|line| line.strip_prefix("Location: ")), ""),
        _ if rest.contains(".rs:") && rest.ends_with(':') => (Some(rest), ""),
        _ => (None, rest),
    };
    let mut sentences = [first].into_iter().chain(later()).map(|line| {
        line.trim_start_matches("internal error: entered unreachable code")
            .trim_start_matches([':', ' '])
    });
    let preamble = ["This is definitely a", "Please file an issue", "Location: ", "note: run with"];
    let message =
        sentences.find(|line| !line.is_empty() && !preamble.iter().any(|p| line.starts_with(p)));
    // What follows a bracket is a dump of the compiler's data.
    let message = message.and_then(|line| line.split(['{', '[']).next());
    let message = message.filter(|words| !words.is_empty()).unwrap_or("no message");
    let site = location.and_then(|place| {
        let mut parts = place.split(':');
        Some(format!("{}:{}", parts.next()?.rsplit('/').next()?, parts.next()?))
    });
    let at = site.as_ref().map_or(String::new(), |site| format!(" at {site}"));
    Some(Symptom {
        site,
        ..Symptom::new(Kind::Panic, format!("panics{at}: {}", clipped(message)), run)
    })
}

/// What follows the mark of a panic on its line.
fn panic_start(line: &str) -> Option<&str> {
    if line.starts_with("An internal compiler expectation was broken") {
        return Some("");
    }
    let of_thread = line.strip_prefix("thread ");
    let marked =
        of_thread.and_then(|rest| rest.split_once(" panicked at ").or(rest.split_once(" panic: ")));
    marked.map(|(_, rest)| rest).or(line.strip_prefix("panic: "))
}

fn is_warning(title: &str) -> bool {
    // The current Roc marks its warnings with a dot.
    let warnings = ["●", "UNUSED", "REDUNDANT", "UNNECESSARY", "DEFINITION ONLY", "UNMATCHABLE"];
    warnings.iter().any(|warning| title.starts_with(warning))
}

/// The title of the first report that is no warning, with the sentence under it.
fn first_error(run: &Finished) -> String {
    let lines: Vec<&str> = lines(run).collect();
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

/// Without those that say nothing.
fn lines(run: &Finished) -> impl Iterator<Item = &str> {
    let says_something =
        |line: &&str| !line.trim().is_empty() && !line.contains("not a recognized feature");
    run.stderr.lines().chain(run.stdout.lines()).filter(says_something)
}

/// A warning runs from its title to the next rule across the page.
fn without_warnings<'a>(lines: impl Iterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    let mut in_warning = false;
    lines.filter(move |line| {
        if line.starts_with('─') {
            in_warning = is_warning(line.trim_start_matches(['─', ' ']));
        }
        !in_warning
    })
}

fn clipped(line: &str) -> &str {
    line[..line.floor_char_boundary(LINE_WIDTH)].trim_end()
}
