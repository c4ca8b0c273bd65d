//! What a compiler did wrong, read from how it ended and what it wrote.

use rocsmith_process::{Finished, Termination};
use rocsmith_syntax::Sources;

use crate::last_words::LastWords;

const LINES_SHOWN: usize = 40;
const LINE_WIDTH: usize = 240;
pub(crate) const UNSTABLE_FORMAT: &str = "changes a program that it has formatted";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefectKind {
    WrongValue,
    /// The program crashes.
    Crash,
    Refusal,
    /// The compiler says that it has a bug.
    Panic,
    /// A signal, or an exit status that means nothing else.
    Death,
    Hang,
    OutOfMemory,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Defect {
    pub kind: DefectKind,
    /// Follows the command in a sentence, as "hangs" does. Its first words decide the bucket.
    pub summary: String,
    /// The rest of that sentence.
    pub detail: String,
    /// The file and line that the summary names.
    pub site: Option<String>,
    /// What else tells it from others with this summary, without what varies between programs.
    pub signature: Option<String>,
    pub output: String,
    /// The value that it gave for `main`, if that is known.
    pub value: Option<String>,
    /// The stated rule of its language by which it is right to refuse this program.
    pub rule: Option<&'static str>,
}

impl Defect {
    pub(crate) fn new(kind: DefectKind, summary: impl Into<String>) -> Self {
        let (summary, detail, output) = (summary.into(), String::new(), String::new());
        Self { kind, summary, detail, site: None, signature: None, output, value: None, rule: None }
    }

    /// Whether it is a formatter that changes what it has formatted.
    pub fn is_unstable_format(&self) -> bool {
        self.summary == UNSTABLE_FORMAT
    }

    pub fn sentence(&self) -> String {
        format!("{}{}", self.summary, self.detail)
    }

    /// With the start and the end of what the run wrote.
    pub(crate) fn seen_in(self, run: &Finished) -> Self {
        let mut shown: Vec<_> = lines(run).map(clipped).collect();
        // A dump before a panic would push its words out.
        let panic = shown.iter().position(|line| crate::panic::shows_panic(line));
        if let Some(start) = panic.filter(|&start| start > LINES_SHOWN / 4) {
            shown.splice(..start, ["[...]"]);
        }
        if shown.len() > LINES_SHOWN {
            shown.splice(LINES_SHOWN * 3 / 4..shown.len() - LINES_SHOWN / 4, ["[...]"]);
        }
        Self { output: shown.join("\n"), ..self }
    }

    pub(crate) fn failed_expect(run: &Finished) -> Self {
        Self::new(DefectKind::WrongValue, "fails an `expect` that holds").seen_in(run)
    }

    pub(crate) fn refusal(reason: &str, run: &Finished) -> Self {
        Self::new(DefectKind::Refusal, format!("refuses: {reason}")).seen_in(run)
    }

    /// For a run of which nothing is known but how it ended, and its last words.
    pub(crate) fn of_ending(run: &Finished, program: &Sources) -> Self {
        use DefectKind::{Death, Hang, OutOfMemory};
        let (kind, summary) = match run.termination {
            _ if run.stderr.contains("overflowed its stack") => {
                return Self::new(Death, "overflows its stack").seen_in(run);
            }
            Termination::Exit(status) => (Death, format!("exits with status {status}")),
            Termination::Signal(number) => {
                (Death, format!("dies of {}", Termination::signal_name(number)))
            }
            Termination::OutOfTime | Termination::Lingered => (Hang, "does not end in time".into()),
            Termination::OutOfMemory => (OutOfMemory, "goes over the memory limit".into()),
            Termination::TooMuchOutput => (Hang, "goes over the output limit".into()),
        };
        let defect = Self::new(kind, summary);
        if kind == Death { defect.with_last_words(run, program) } else { defect.seen_in(run) }
    }

    pub(crate) fn with_last_words(self, run: &Finished, program: &Sources) -> Self {
        let words = LastWords::of(run, &program.to_text());
        let detail = words.shown.map_or(String::new(), |line| format!(": {}", clipped(line)));
        let status = match run.termination {
            Termination::Exit(status) => status.to_string(),
            _ => String::new(),
        };
        let signature = Some(format!("{status} {}", words.signature).trim().to_owned());
        Self { detail, signature, ..self.seen_in(run) }
    }
}

/// Standard error and then standard output, without blank lines.
pub(crate) fn lines(run: &Finished) -> impl Iterator<Item = &str> {
    run.stderr.lines().chain(run.stdout.lines()).filter(|line| !line.trim().is_empty())
}

pub(crate) fn clipped(line: &str) -> &str {
    line[..line.floor_char_boundary(LINE_WIDTH)].trim_end()
}
