//! What a run may use, and what came of it. Every engine speaks in these terms.

use std::fmt;

use rocsmith_lir::ir::LogKind;

/// What one entry may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// A turn of a loop takes one unit, and so does a call that may recur or branch out widely.
    /// A second allowance of the same size pays for allocating and logging, at 64 bytes a unit.
    pub fuel: u64,
    /// In bytes. Frames differ in size between engines, so the depth that this allows does too.
    /// At most [`Limits::MAX_STACK`].
    pub stack: usize,
    /// The size of the heap in bytes, and of the log. At most [`Limits::MAX_MEMORY`].
    pub memory: usize,
}

impl Limits {
    pub const MAX_STACK: usize = 256 << 20;
    pub const MAX_MEMORY: usize = 1 << 30;

    /// For generated programs, which are small and come by the thousand.
    pub const FUZZING: Self = Self { fuel: 10_000_000, stack: 16 << 20, memory: 64 << 20 };

    /// The nearest limits that every engine can keep.
    pub fn clamped(self) -> Self {
        Self {
            fuel: self.fuel.min(i64::MAX as u64),
            stack: self.stack.clamp(1 << 16, Self::MAX_STACK) & !0xfff,
            memory: self.memory.clamp(1 << 16, Self::MAX_MEMORY) & !0xfff,
        }
    }
}

impl Default for Limits {
    /// For programs that people write: a few seconds of work.
    fn default() -> Self {
        Self { fuel: 60_000_000, stack: 128 << 20, memory: 512 << 20 }
    }
}

/// What came of running one entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub log: Vec<(LogKind, String)>,
    pub end: End,
    /// The first misuse of memory. Leaks are looked for only after [`End::Done`].
    pub heap_error: Option<HeapError>,
    pub allocations: u64,
    pub fuel_used: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    Done,
    /// The program crashed, with this message.
    Crash(String),
    OutOfFuel,
    OutOfStack,
    OutOfMemory,
    /// The code did what no well-compiled program does, such as reaching `unreachable`. If that
    /// was a misuse of memory, [`Outcome::heap_error`] is set as well.
    Trap(String),
}

impl End {
    pub fn unreachable() -> Self {
        Self::Trap("reached code that was compiled as unreachable".into())
    }

    /// Whether a limit cut the run short, so that it shows nothing either way.
    pub fn is_inconclusive(&self) -> bool {
        matches!(self, Self::OutOfFuel | Self::OutOfStack | Self::OutOfMemory)
    }
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Done => f.write_str("done"),
            Self::Crash(message) => write!(f, "crash: {message}"),
            Self::OutOfFuel => f.write_str("out of fuel"),
            Self::OutOfStack => f.write_str("out of stack"),
            Self::OutOfMemory => f.write_str("out of memory"),
            Self::Trap(reason) => write!(f, "trap: {reason}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HeapError {
    Leak {
        blocks: u64,
        bytes: u64,
    },
    DoubleFree,
    /// A free of something that `Alloc` never gave.
    InvalidFree,
    UseAfterFree,
    /// An access outside every block, slot and piece of static data, or a write to static data.
    OutOfBounds,
}

impl fmt::Display for HeapError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Leak { blocks: 1, bytes } => write!(f, "leak of 1 block, {bytes} bytes"),
            Self::Leak { blocks, bytes } => write!(f, "leak of {blocks} blocks, {bytes} bytes"),
            Self::DoubleFree => f.write_str("double free"),
            Self::InvalidFree => f.write_str("free of something that was never allocated"),
            Self::UseAfterFree => f.write_str("use after free"),
            Self::OutOfBounds => f.write_str("access out of bounds"),
        }
    }
}

/// Why an engine could not run a program, or a program could not be built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EngineError {
    /// The generated code was refused, or could not be linked: a fault of the compiler.
    Invalid(String),
    /// The machine lacks or refuses something, such as memory or a linker. Or else the program is
    /// at fault, which [`EngineError::refusal`] tells.
    Unavailable(String),
}

const TOO_LARGE: &str = "the program is too large for ";
const NO_MAIN: &str = "the program has no `main`";

impl EngineError {
    pub fn too_large(engine: &str, reason: impl fmt::Display) -> Self {
        Self::Unavailable(format!("{TOO_LARGE}{engine}: {reason}"))
    }

    pub(crate) fn no_main() -> Self {
        Self::Unavailable(NO_MAIN.into())
    }

    pub(crate) fn not_reserved(bytes: usize, what: &str, error: std::io::Error) -> Self {
        let megabytes = bytes.div_ceil(1 << 20);
        Self::Unavailable(format!(
            "the system refuses to reserve {megabytes} MB of {what} (see `ulimit -v`): {error}"
        ))
    }

    /// The code of a diagnostic, if the program is at fault, and neither compiler nor machine.
    pub fn refusal(&self) -> Option<&'static str> {
        match self {
            Self::Unavailable(message) if message.starts_with(TOO_LARGE) => Some("limit"),
            Self::Unavailable(message) if message == NO_MAIN => Some("no-main"),
            _ => None,
        }
    }
}

impl fmt::Display for EngineError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Invalid(message) | Self::Unavailable(message)) = self;
        f.write_str(message)
    }
}

impl std::error::Error for EngineError {}
