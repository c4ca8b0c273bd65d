//! What went wrong, and where it was seen. Findings store these, so the spellings are a promise.

use rocsmith_driver::{Engine, Route, Stage, named_enum};
use serde::{Deserialize, Serialize};

/// In a bucket, what follows this comes from last words or a trace.
pub(crate) const SIGNATURE_MARK: &str = " | ";
/// So many words of a message tell it from others.
pub(crate) const FEW_WORDS: usize = 8;

named_enum! {
    pub enum Oracle {
        RoundTrip = "round-trip",
        Typing = "typing",
        /// The two ambient algorithms give the same sets.
        Ambient = "ambient",
        Resolution = "resolution",
        Soundness = "soundness",
        Stage = "stage",
        Differential = "differential",
        Heap = "heap",
        Metamorphic = "metamorphic",
        /// No part of the compiler panics, dies or hangs.
        Robustness = "robustness",
        /// The program's own `expect`s hold. Their failure is the program's, not the compiler's.
        Expect = "expect",
        /// Several threads give what one gives.
        Threads = "threads",
        /// After an edit, a cache gives what a cold compile gives.
        Incremental = "incremental",
    }
}

named_enum! {
    pub enum Kind {
        RoundTrip = "round-trip",
        WronglyAccepted = "wrongly-accepted",
        WronglyRefused = "wrongly-refused",
        WrongType = "wrong-type",
        AlgorithmsDiffer = "algorithms-differ",
        Unresolved = "unresolved",
        UnsoundSet = "unsound-set",
        InvalidIr = "invalid-ir",
        WrongValue = "wrong-value",
        WrongLog = "wrong-log",
        WrongCrash = "wrong-crash",
        /// An engine ran out of fuel, stack or memory where the reference finished quickly.
        Runaway = "runaway",
        /// Compiled code trapped or ended its process.
        Trap = "trap",
        Leak = "leak",
        HeapMisuse = "heap-misuse",
        RewriteChangesResult = "rewrite-changes-result",
        Panic = "panic",
        Abort = "abort",
        Hang = "hang",
        OutOfMemory = "out-of-memory",
        FailedExpect = "failed-expect",
        ThreadsDiffer = "threads-differ",
        CacheDiffers = "cache-differs",
    }
}

impl Kind {
    pub fn oracle(self) -> Oracle {
        match self {
            Self::RoundTrip => Oracle::RoundTrip,
            Self::WronglyAccepted | Self::WronglyRefused | Self::WrongType => Oracle::Typing,
            Self::AlgorithmsDiffer => Oracle::Ambient,
            Self::Unresolved => Oracle::Resolution,
            Self::UnsoundSet => Oracle::Soundness,
            Self::InvalidIr => Oracle::Stage,
            Self::WrongValue | Self::WrongLog | Self::WrongCrash | Self::Runaway | Self::Trap => {
                Oracle::Differential
            }
            Self::Leak | Self::HeapMisuse => Oracle::Heap,
            Self::RewriteChangesResult => Oracle::Metamorphic,
            Self::Panic | Self::Abort | Self::Hang | Self::OutOfMemory => Oracle::Robustness,
            Self::FailedExpect => Oracle::Expect,
            Self::ThreadsDiffer => Oracle::Threads,
            Self::CacheDiffers => Oracle::Incremental,
        }
    }

    /// What a report's title says is wrong.
    pub fn headline(self) -> &'static str {
        match self {
            Self::RoundTrip => "Printing and parsing changes a program",
            Self::WronglyAccepted => "An ill-typed program is accepted",
            Self::WronglyRefused => "A well-typed program is refused",
            Self::WrongType => "A definition gets the wrong type",
            Self::AlgorithmsDiffer => "The two ambient algorithms give different sets",
            Self::Unresolved => "A lambda set is left unresolved",
            Self::UnsoundSet => "A closure is called that is not in the call's set",
            Self::InvalidIr => "The IR fails its checker",
            Self::WrongValue => "A program gives the wrong value",
            Self::WrongLog => "A program logs the wrong `dbg` or `expect` lines",
            Self::WrongCrash => "A program crashes differently from the reference",
            Self::Runaway => "A program that should end does not",
            Self::Trap => "Compiled code traps",
            Self::Leak => "Compiled code leaks memory",
            Self::HeapMisuse => "Compiled code misuses the heap",
            Self::RewriteChangesResult => "A rewrite that keeps the meaning changes the result",
            Self::Panic => "The compiler panics",
            Self::Abort => "The compiler's process dies",
            Self::Hang => "The compiler hangs",
            Self::OutOfMemory => "The compiler runs out of memory",
            Self::FailedExpect => "An `expect` fails",
            Self::ThreadsDiffer => "Several threads give another program than one",
            Self::CacheDiffers => "The cache gives another program than a cold compile",
        }
    }
}

/// What was running. The guilty stage may be an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    pub stage: Stage,
    pub route: Option<Route>,
    pub engine: Option<Engine>,
}

impl Place {
    pub fn at(stage: Stage) -> Self {
        Self { stage, route: None, engine: None }
    }

    /// One word, which a process can leave behind when it dies.
    pub fn to_bits(self) -> u32 {
        let route = self.route.map_or(u8::MAX, |route| route as u8);
        let engine = self.engine.map_or(u8::MAX, |engine| engine as u8);
        u32::from_le_bytes([self.stage as u8, route, engine, 0])
    }

    pub fn from_bits(bits: u32) -> Self {
        let [stage, route, engine, _] = bits.to_le_bytes().map(usize::from);
        Self {
            stage: Stage::ALL.get(stage).copied().unwrap_or(Stage::Parse),
            route: Route::ALL.get(route).copied(),
            engine: Engine::ALL.get(engine).copied(),
        }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.engine {
            Some(engine) if engine.stage() == self.stage => write!(f, "{engine}")?,
            _ => write!(f, "{}", self.stage)?,
        }
        self.route.map_or(Ok(()), |route| write!(f, ", on the {route} route"))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Failure {
    pub kind: Kind,
    pub place: Place,
    /// The first line says what happened, with the program's own names in backticks.
    pub message: String,
    pub difference: Option<Difference>,
    /// The seed of the rewrite, or that of the threads or incremental oracle.
    pub rewrite: Option<u64>,
    /// For another compiler's failure.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub external: Option<Box<Reproduction>>,
    /// The worker's limit that ended it. Under a higher one the program may pass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exceeded: Option<Exceeded>,
}

/// How to see a failure with the other compiler alone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reproduction {
    /// With its version.
    pub compiler: String,
    pub mode: String,
    /// What failures with one cause are likely to share.
    pub bucket: String,
    pub command: String,
    /// The files that it was given, in its dialect, as one text.
    pub program: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Exceeded {
    Seconds(u64),
    Megabytes(u64),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Difference {
    pub expected: String,
    pub actual: String,
}

impl Failure {
    pub fn new(kind: Kind, place: Place, message: impl Into<String>) -> Self {
        Self {
            kind,
            place,
            message: clip(message.into()),
            difference: None,
            rewrite: None,
            external: None,
            exceeded: None,
        }
    }

    /// The seed of the rewrite, if it is a rewritten program that fails.
    pub fn after_rewrite(&self) -> Option<u64> {
        self.rewrite.filter(|_| !matches!(self.place.stage, Stage::Threads | Stage::Cache))
    }

    /// Whether nothing tells it from other bugs' failures: no stage can be blamed, and no message read.
    pub fn is_wordless(&self) -> bool {
        self.external.is_some() && matches!(self.kind, Kind::WrongValue | Kind::Runaway)
    }

    /// Whether it is a panic whose trace tells it from others, or may take seconds to print.
    pub fn has_trace(&self) -> bool {
        self.kind == Kind::Panic
            && self.external.as_ref().is_some_and(|it| {
                it.bucket.contains(SIGNATURE_MARK) || self.message.contains(" panic: ")
            })
    }

    /// Whether each run that shows it takes the whole time limit.
    pub fn is_slow(&self) -> bool {
        self.kind == Kind::Hang || self.kind == Kind::Runaway && self.external.is_some()
    }

    #[must_use]
    pub fn differing(mut self, expected: impl Into<String>, actual: impl Into<String>) -> Self {
        let (expected, actual) = without_long_common_start(expected.into(), actual.into());
        self.difference = Some(Difference { expected: clip(expected), actual: clip(actual) });
        self
    }

    pub fn first_line(&self) -> &str {
        self.message.lines().next().unwrap_or_default()
    }

    /// The message without what varies between programs that show one bug. Where the message
    /// depends on the program's data, as a wrong value does, nothing is left.
    pub fn normalized_message(&self) -> String {
        if let Some(reproduction) = &self.external {
            return reproduction.bucket.clone();
        }
        match self.kind.oracle() {
            Oracle::Differential | Oracle::Heap | Oracle::Expect | Oracle::Soundness => {
                return String::new();
            }
            Oracle::Typing if self.kind != Kind::WronglyRefused => return String::new(),
            _ => {}
        }
        self.fixed_words(FEW_WORDS)
    }

    /// The start of the message, without names and numbers.
    pub(crate) fn fixed_words(&self, count: usize) -> String {
        let unquoted = self.first_line().split(['`', '"']).step_by(2);
        let words = unquoted.flat_map(|text| text.split([' ', ':', ',', '(', ')']));
        let fixed = words.filter(|word| {
            word.contains(char::is_alphabetic) && !word.contains(|c: char| c.is_ascii_digit())
        });
        fixed.take(count).collect::<Vec<_>>().join(" ")
    }

    /// Whether the two may be one bug. A reduction must not slide from one to another.
    pub fn is_like(&self, other: &Self) -> bool {
        let same_kind = match self.kind.oracle() {
            // A wrong value becomes a wrong log or crash as the program around it goes.
            Oracle::Differential => other.kind.oracle() == Oracle::Differential,
            _ => self.kind == other.kind,
        };
        let [ours, theirs] = [self, other].map(Self::normalized_message);
        // A stored finding may be older than signatures.
        let lacks_only_signature = |short: &str, long: &str| {
            long.strip_prefix(short).is_some_and(|rest| rest.starts_with(SIGNATURE_MARK))
        };
        // Or it may tell Roc's segmentation fault by how its handler ended.
        let has_segfault = |it: &Self| it.message.contains("(SIGSEGV) in the Roc compiler");
        same_kind
            && (ours == theirs
                || has_segfault(self) && has_segfault(other)
                || lacks_only_signature(&ours, &theirs)
                || lacks_only_signature(&theirs, &ours))
    }
}

const LONGEST_TEXT: usize = 20_000;

/// A program can print megabytes; a finding stays small.
fn clip(mut text: String) -> String {
    if text.len() > LONGEST_TEXT {
        text.truncate(text.floor_char_boundary(LONGEST_TEXT));
        text.push_str(" [...]");
    }
    text
}

/// Keeps the first difference inside what [`clip`] leaves.
fn without_long_common_start(a: String, b: String) -> (String, String) {
    let common = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    if common < LONGEST_TEXT / 2 {
        return (a, b);
    }
    let start = a.floor_char_boundary(common - 200);
    (format!("[...] {}", &a[start..]), format!("[...] {}", &b[start..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn panic(message: &str) -> Failure {
        Failure::new(Kind::Panic, Place::at(Stage::Lower), message)
    }

    #[test]
    fn names_and_numbers_do_not_tell_failures_apart() {
        let first = panic("no layout for `walk` at t17: index 3 is out of range\nmore");
        assert!(first.is_like(&panic("no layout for `go` at t2: index 40 is out of range")));
        assert!(!first.is_like(&panic("no symbol for `walk` at t17: index 3 is out of range")));
    }

    #[test]
    fn a_stored_segmentation_fault_is_like_a_new_one() {
        let abort = |message: &str| Failure::new(Kind::Abort, Place::at(Stage::Lower), message);
        let said = "Segmentation fault (SIGSEGV) in the Roc compiler.";
        let new = abort(&format!("`roc test` has a segmentation fault\n{said}"));
        assert!(abort(&format!("`roc test` exits with status 139\n{said}")).is_like(&new));
        assert!(!abort("`roc test` exits with status 139").is_like(&new));
    }

    #[test]
    fn a_late_difference_survives_clipping() {
        let start = "é".repeat(LONGEST_TEXT);
        let failure = panic("").differing(format!("{start}1"), format!("{start}2"));
        let difference = failure.difference.unwrap();
        assert!(difference.expected.ends_with('1') && difference.actual.ends_with('2'));
    }

    #[test]
    fn a_place_fits_in_a_word() {
        let cell = Place { stage: Stage::Dev, route: Some(Route::Late), engine: Some(Engine::Dev) };
        for place in [cell, Place::at(Stage::Solve)] {
            assert_eq!(Place::from_bits(place.to_bits()), place);
        }
    }
}
