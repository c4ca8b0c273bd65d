//! The one host for all engines: checked heap, log and crash.
//!
//! An engine runs each entry of a program afresh, against a new [`Host`], and gives an [`Outcome`].
//! Every engine takes fuel where the [`CallGraph`] says, so all run out at the same point.

mod call_graph;
mod fuel_checks;
mod heap;
mod host;
mod memory;
pub mod native;
mod outcome;
pub mod standalone;

#[doc(hidden)]
pub use call_graph::CallGraph as Plan;
pub use call_graph::{CallGraph, main_entry};
pub use host::{Halt, Host, HostFunction, Stop};
pub use memory::{Offsets, copy_pieces, reserve};
pub use outcome::{End, EngineError, HeapError, Limits, Outcome};
pub use rocsmith_lir::ir::LogKind;
