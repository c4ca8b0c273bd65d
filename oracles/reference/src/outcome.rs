//! What a run is allowed, and what it gives.

use std::collections::BTreeSet;

use rocsmith_syntax::resolved::NodeId;

/// The bounds hold for each entry by itself.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// In steps: one for each instruction, and one for each element of a list that is copied.
    pub fuel: u64,
    /// The number of calls that may be waiting for a result. Tail calls do not count.
    pub depth: usize,
    /// In bytes, roughly.
    pub memory: usize,
    /// Whether arithmetic and other common library functions run as Rust instead of as Roc.
    pub native: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { fuel: 20_000_000_000, depth: 4_000_000, memory: 2 << 30, native: true }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Run {
    /// One for each of the entry module's entries, in their order. There are none for a module
    /// that is only to be checked: one that exposes and expects nothing, and has a shy variable.
    pub outcomes: Vec<Outcome>,
    /// Each call expression with each lambda that it entered, where the user wrote both.
    pub calls: BTreeSet<(NodeId, NodeId)>,
    /// The user's expressions whose evaluation began.
    pub executed: BTreeSet<NodeId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub log: Vec<Event>,
    pub end: End,
    pub steps: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Output(String),
    Dbg(String),
    ExpectFailed(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    Done,
    Crash(String),
    OutOfFuel,
    OutOfStack,
    OutOfMemory,
    /// A checked program went wrong: a fault in the typing rules, the library or the reference.
    Stuck(String),
}
