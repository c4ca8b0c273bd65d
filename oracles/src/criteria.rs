//! How to judge what an examination runs.

use rocsmith_runtime::Limits;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Criteria {
    pub budget: Budget,
    /// Whether a wrong specialized program is laid to the solver if it has derived implementations.
    pub suspect_derived: bool,
    /// Whether a specialized program passes, for all its faults, if one type has two ids in it.
    pub overlook_twin_types: bool,
    /// Whether another compiler gets only a part of its time, as while its hang is reduced.
    pub hurried: bool,
    /// Whether its panic is known by the message alone, so that nobody waits for the trace.
    pub without_trace: bool,
}

impl From<Budget> for Criteria {
    fn from(budget: Budget) -> Self {
        Self { budget, ..Self::default() }
    }
}

/// How long a program may run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Budget {
    /// For generated programs, and the candidates of their reduction.
    #[default]
    Fuzzing,
    /// For programs that people write.
    Ample,
    /// Like `Ample`, but fuel never runs out.
    Unlimited,
}

impl Budget {
    pub fn limits(self) -> Limits {
        match self {
            Self::Fuzzing => Limits::FUZZING,
            Self::Ample => Limits::default(),
            Self::Unlimited => Limits { fuel: u64::MAX, ..Limits::default() },
        }
    }

    pub(crate) fn reference_options(self) -> rocsmith_reference::Options {
        let (fuel, depth, memory) = match self {
            Self::Fuzzing => (2_000_000, 20_000, 64 << 20),
            Self::Ample => (300_000_000, 4_000_000, 768 << 20),
            Self::Unlimited => (u64::MAX, 4_000_000, 768 << 20),
        };
        rocsmith_reference::Options { fuel, depth, memory, native: true }
    }
}
