//! What an examination gives, and the trait of those who examine.

use serde::{Deserialize, Serialize};

use crate::{Blame, Case, Excerpt, Failure, Plan};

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
    fn examine(&mut self, case: &Case, plan: &Plan) -> Verdict;

    /// The part of the guilty stage's output that matters.
    fn excerpt(&mut self, case: &Case, failure: &Failure, blame: &Blame) -> Option<Excerpt>;

    /// For an examiner with a clock: while this is on, it takes a short while for a hang.
    fn set_impatient(&mut self, _impatient: bool) {}
}
