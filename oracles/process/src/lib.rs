//! The one way to run a child process: under limits, cleaned up after, and with word of how it ended.
//!
//! A child is a [`Worker`], which is a fork of this process, or a [`Command`], which is another
//! program. One supervisor holds both to their [`Limits`].

mod command;
mod supervisor;
mod sys;
mod worker;

pub use command::{Command, CommandLimits, Finished};
pub use supervisor::{Limits, TICK, Termination};
pub use sys::SharedWord;
pub use worker::{Death, Parent, Worker};
