//! The one host for all engines: checked heap, log and crash.
//!
//! An engine runs each entry of a program afresh, against a new [`Host`], and gives an [`Outcome`].
//! Every engine takes fuel where the [`Plan`] says, so all run out at the same point.

mod heap;
mod host;
mod memory;
pub mod native;
mod outcome;
mod plan;
pub mod standalone;
mod tolls;

pub use host::{Halt, Host, HostFunction, Stop};
pub use memory::{Offsets, copy_pieces, reserve};
pub use outcome::{End, EngineError, HeapError, Limits, Outcome};
pub use plan::{Plan, main_entry};
pub use rocsmith_lir::ir::LogKind;
