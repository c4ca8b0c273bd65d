//! The one host for all engines: checked heap, log and crash.

mod outcome;

pub use outcome::{End, EngineError, HeapError, Limits, Outcome};
pub use rocsmith_lir::ir::LogKind;
