//! The checks that every program must pass, and the search for the guilty stage when one fails.
//!
//! An [`Examiner`] holds a [`Case`] to the oracles that a [`Scope`] names, and gives a
//! [`Judgement`].
//! [`blame`] and [`evidence`] need nothing but an examiner, so they work as well through one that
//! keeps the compiler in another process.
//!
//! ```
//! use rocsmith_driver::Engine;
//! use rocsmith_oracles::{Budget, Case, Examiner, InProcess, Judgement, Promise, Scope, Subject};
//! use rocsmith_syntax::Sources;
//!
//! let sources = Sources::new("Main.roc", "module [main]\n\nmain = List.map([1, 2], |n| n + 1)\n");
//! let case = Case { sources, promise: Promise::ExpectsHold };
//! let (scope, criteria) = (Scope::full(&[Engine::Lir]), Budget::Ample.into());
//! assert_eq!(InProcess::new(&Subject::default()).judge(&case, &scope, criteria), Judgement::Held);
//! ```

mod answer;
mod behaviour;
mod blame;
mod case;
mod checks;
mod criteria;
mod discovery;
mod evidence;
mod examination;
mod excerpt;
pub mod external;
mod failure;
mod fuzz_target;
mod in_process;
mod judgement;
mod known;
mod panics;
mod plan;
pub mod programs;
mod question;
mod recipe;
mod reference;
mod run;
mod scope;
mod subject;
mod types;
mod verdict;

pub use answer::{in_dialect, reference_error, with_answer};
pub use behaviour::{Behaviour, Ending, Line};
pub use blame::{Blame, Reason, blame, reconsider};
pub use case::{Case, Promise};
pub use criteria::{Budget, Criteria};
pub use evidence::{Evidence, Matrix, evidence};
pub use examination::Observations;
pub use excerpt::Excerpt;
pub use failure::{Difference, Exceeded, Failure, Kind, Oracle, Place};
pub use fuzz_target::FuzzTarget;
pub use in_process::InProcess;
pub use judgement::{Doubt, InconclusiveReason, Judgement};
pub use plan::Plan;
pub use reference::{warm_up, warm_up_for};
pub use run::{Cost, run_entries, run_main, run_main_with};
pub use scope::{Cell, Runner, Scope};
pub use subject::Subject;
pub use verdict::{Examiner, Verdict};
