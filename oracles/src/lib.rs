//! The checks that every program must pass, and the search for the guilty stage when one fails.
//!
//! An [`Examiner`] holds a [`Case`] to the oracles that a [`Plan`] names, and gives a [`Verdict`].
//! [`blame`] and [`evidence`] need nothing but an examiner, so they work as well through one that
//! keeps the compiler in another process.
//!
//! ```
//! use rocsmith_driver::Engine;
//! use rocsmith_oracles::{Budget, Case, Examiner, InProcess, Plan, Promise, Subject, Verdict};
//! use rocsmith_syntax::Sources;
//!
//! let sources = Sources::new("Main.roc", "module [main]\n\nmain = List.map([1, 2], |n| n + 1)\n");
//! let case = Case { sources, promise: Promise::ExpectsHold };
//! let plan = Plan::full(&[Engine::Lir], Budget::Ample);
//! assert_eq!(InProcess::new(&Subject::default()).examine(&case, &plan), Verdict::Held);
//! ```

mod answer;
mod behaviour;
mod blame;
mod checks;
mod evidence;
mod examination;
mod excerpt;
pub mod external;
mod failure;
mod fuzz_target;
mod in_process;
mod panics;
mod plan;
mod reference;
mod run;
mod types;
mod verdict;

pub use answer::{in_dialect, with_answer};
pub use behaviour::{Behaviour, Ending, Line};
pub use blame::{Blame, Reason, blame, reconsider};
pub use evidence::{Evidence, Matrix, evidence};
pub use examination::Observations;
pub use excerpt::Excerpt;
pub use failure::{Difference, Exceeded, Failure, Kind, Oracle, Place};
pub use fuzz_target::FuzzTarget;
pub use in_process::{InProcess, Subject};
pub use plan::{Budget, Case, Cell, Plan, Promise};
pub use reference::warm_up;
pub use run::{Cost, run_main, run_main_with};
pub use verdict::{Examiner, Verdict};
