//! One file for each command: its arguments, and what it prints.

pub(crate) mod bench;
pub(crate) mod build;
pub(crate) mod check;
pub(crate) mod emit;
pub(crate) mod faults;
pub(crate) mod features;
pub(crate) mod findings;
pub(crate) mod fuzz;
pub(crate) mod generate;
pub(crate) mod reduce;
pub(crate) mod replay;
pub(crate) mod report;
pub(crate) mod run;
