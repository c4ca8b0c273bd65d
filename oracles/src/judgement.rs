//! What an examination gives.

use std::fmt;

use rocsmith_driver::named_enum;
use serde::{Deserialize, Serialize};

use crate::{Failure, Verdict};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Judgement {
    Held,
    /// The program is rightly refused, with this message.
    Invalid(String),
    /// No oracle failed, but one could not decide.
    Inconclusive(Doubt),
    /// The first oracle that failed.
    Failed(Box<Failure>),
    /// The same, but it held when the program was run again.
    Flaky(Box<Failure>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Doubt {
    pub reason: InconclusiveReason,
    /// For a person to read.
    pub detail: String,
}

named_enum! {
    /// Folders store these, so the spellings are a promise. Nothing that is a compiler's fault may
    /// be among them: that is a finding.
    #[non_exhaustive]
    pub enum InconclusiveReason {
        /// The program needs more fuel, stack or memory than the reference has.
        ReferenceLimit = "reference-limit",
        /// It needs more than an engine has, and is not quick on the reference either.
        EngineLimit = "engine-limit",
        /// It is past a stated limit on size.
        SizeLimit = "size-limit",
        /// Another compiler passes it, but needs more than its time.
        Slow = "slow",
        /// It has no answer that another compiler can check: it crashes, or its value is a function.
        NoAnswer = "no-answer",
        /// Another compiler's dialect has no way to write it.
        Inexpressible = "inexpressible",
        /// Another compiler refuses it by a stated rule of its own.
        StatedDifference = "stated-difference",
        /// The machine cannot run the compiler. This is no verdict on the program, and ends a campaign.
        Unavailable = "unavailable",
        /// It comes from a folder or an examiner that gives no reasons.
        Unrecorded = "unrecorded",
    }
}

impl InconclusiveReason {
    pub fn because(self, detail: impl Into<String>) -> Doubt {
        Doubt { reason: self, detail: detail.into() }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} [{}]", self.detail.trim_end(), self.reason)
    }
}

impl Judgement {
    /// Flaky or not.
    pub fn into_failure(self) -> Option<Failure> {
        Verdict::from(self).into_failure()
    }

    /// `reason` is for a verdict that is inconclusive.
    pub(crate) fn of(verdict: Verdict, reason: InconclusiveReason) -> Self {
        match verdict {
            Verdict::Held => Self::Held,
            Verdict::Invalid(message) => Self::Invalid(message),
            Verdict::Inconclusive(detail) => reason.because(detail).into(),
            Verdict::Failed(failure) => Self::Failed(failure),
        }
    }
}

impl From<Failure> for Judgement {
    fn from(failure: Failure) -> Self {
        Self::Failed(Box::new(failure))
    }
}

impl From<Doubt> for Judgement {
    fn from(doubt: Doubt) -> Self {
        Self::Inconclusive(doubt)
    }
}

impl From<Verdict> for Judgement {
    fn from(verdict: Verdict) -> Self {
        Self::of(verdict, InconclusiveReason::Unrecorded)
    }
}

impl From<Judgement> for Verdict {
    fn from(judgement: Judgement) -> Self {
        match judgement {
            Judgement::Held => Self::Held,
            Judgement::Invalid(message) => Self::Invalid(message),
            Judgement::Inconclusive(doubt) => Self::Inconclusive(doubt.detail),
            Judgement::Failed(failure) | Judgement::Flaky(failure) => Self::Failed(failure),
        }
    }
}
