//! The trait of those who examine, and a judgement in short.

use serde::{Deserialize, Serialize};

use crate::{Blame, Case, Criteria, Excerpt, Failure, Judgement, Plan, Scope};

/// A [`Judgement`] without the reason of a doubt, or the mark of a flaky failure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Held,
    /// The program is rightly refused, with this message.
    Invalid(String),
    /// No oracle failed, but a limit kept one from deciding.
    Inconclusive(String),
    /// The first oracle that failed.
    Failed(Box<Failure>),
}

impl Verdict {
    pub fn into_failure(self) -> Option<Failure> {
        match self {
            Self::Failed(failure) => Some(*failure),
            _ => None,
        }
    }
}

impl From<Failure> for Verdict {
    fn from(failure: Failure) -> Self {
        Self::Failed(Box::new(failure))
    }
}

pub trait Examiner {
    /// Those of the compiler under test.
    fn modes(&self) -> Vec<String> {
        Vec::new()
    }

    /// How many programs [`Self::passes_all`] should get at most.
    fn largest_batch(&self) -> usize {
        1
    }

    /// Whether another compiler passes all of these in one run of this mode.
    fn passes_all(&mut self, _programs: &[rocsmith_syntax::Sources], _mode: &str) -> bool {
        false
    }

    /// [`Self::judge`] in short.
    fn examine(&mut self, case: &Case, plan: &Plan) -> Verdict;

    fn judge(&mut self, case: &Case, scope: &Scope, criteria: Criteria) -> Judgement {
        self.examine(case, &Plan::of(scope.clone(), criteria)).into()
    }

    /// The part of the guilty stage's output that matters.
    fn excerpt(&mut self, case: &Case, failure: &Failure, blame: &Blame) -> Option<Excerpt>;

    /// For an examiner with a clock: while this is on, it takes a short while for a hang.
    fn set_impatient(&mut self, _impatient: bool) {}
}
