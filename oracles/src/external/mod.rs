//! Other compilers as engines.
//!
//! They share no interface with us but source text, so each program is given an `expect` that holds
//! the reference's answer, and the other compiler is asked to run it. `docs/other-compilers.md` has
//! the contract.

mod examine;
mod exec;
mod known;
mod process;
mod question;
mod roc;
mod setup;
mod stricter;
mod symptom;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rocsmith_generators::{Dialect, FeatureSet};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

pub use self::known::Known;
pub use self::process::Limits;
pub use self::setup::{Request, Target};

use self::exec::Exec;
use self::roc::{Generation, Roc};
use crate::Failure;

/// Beyond this, one program's failure wastes more than a batch saves.
const LARGEST_BATCH: usize = 8;

/// Another compiler that has passed a good program and failed a bad one.
#[derive(Clone, Debug)]
pub struct External {
    compiler: Compiler,
    /// There is at least one.
    modes: Vec<String>,
    limits: Limits,
    known: Known,
    /// Holds the folder of each run, so that even a worker that is killed leaves none behind.
    scratch: Arc<TempDir>,
}

#[derive(Clone, Debug)]
enum Compiler {
    Roc(Roc),
    Exec(Exec),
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

impl External {
    /// `alpha4`, `current` or `exec`.
    pub fn name(&self) -> &'static str {
        match &self.compiler {
            Compiler::Roc(roc) => roc.generation.name(),
            Compiler::Exec(_) => "exec",
        }
    }

    pub fn description(&self) -> String {
        match &self.compiler {
            Compiler::Roc(roc) => format!("Roc {} ({})", self.name(), roc.version),
            Compiler::Exec(exec) => exec.line(),
        }
    }

    pub fn modes(&self) -> &[String] {
        &self.modes
    }

    /// The options of rocsmith that name this compiler.
    pub fn arguments(&self) -> Vec<String> {
        match &self.compiler {
            Compiler::Exec(exec) => vec!["--exec".into(), exec.line()],
            Compiler::Roc(roc) => {
                let mut words = vec!["--roc".into(), roc.path.display().to_string()];
                if self.modes != roc.generation.default_modes() {
                    words.extend(["--modes".into(), self.modes.join(",")]);
                }
                words
            }
        }
    }

    pub fn dialect(&self) -> Dialect {
        match &self.compiler {
            Compiler::Roc(Roc { generation: Generation::Current, .. }) => Dialect::Current,
            _ => Dialect::Alpha4,
        }
    }

    pub fn is_roc(&self) -> bool {
        matches!(self.compiler, Compiler::Roc(_))
    }

    /// The size of its programs, if the generator's own is too large. alpha4 fails on most of
    /// those, and the current Roc is too slow on them for a reduction to end.
    pub fn usual_size(&self) -> Option<usize> {
        let Compiler::Roc(roc) = &self.compiler else { return None };
        Some(if roc.generation == Generation::Alpha4 { 20 } else { 40 })
    }

    /// The features that lead to its known bugs.
    pub fn avoided(&self) -> FeatureSet {
        self.known.avoided()
    }

    /// The note on a failure, if it is a known one. `reduced` is its program, once it is reduced.
    pub(crate) fn known_note(&self, failure: &Failure, reduced: Option<&str>) -> Option<&str> {
        self.known.note(failure, reduced)
    }

    /// No examination keeps it running for longer.
    pub fn longest_examination(&self) -> std::time::Duration {
        self.limits.time.saturating_mul(self.modes.len() as u32 + 20)
    }

    /// How many programs to test in one call, if so many of those tested so far have failed. This
    /// is Dorfman's group testing: the best size is near one over the root of the failure rate.
    pub fn batch_size(&self, failures: u64, programs: u64) -> usize {
        let size = ((programs + 1) / (failures + 1)).isqrt() as usize;
        if self.name() == Generation::Alpha4.name() && size > 2 {
            size.min(LARGEST_BATCH)
        } else {
            1
        }
    }
}
