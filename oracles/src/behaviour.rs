//! What one entry of a program does, in terms that belong to no engine.

use std::fmt;

use rocsmith_runtime::LogKind;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Behaviour {
    pub log: Vec<Line>,
    pub ending: Ending,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Line {
    /// The value of `main`.
    Output(String),
    Dbg(String),
    /// With its file and line.
    ExpectFailed(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    Done,
    Crash(String),
    OutOfFuel,
    OutOfStack,
    OutOfMemory,
    /// What no rightly compiled program does.
    Trap(String),
}

impl Behaviour {
    pub(crate) fn is_cut_short(&self) -> bool {
        matches!(self.ending, Ending::OutOfFuel | Ending::OutOfStack | Ending::OutOfMemory)
    }

    pub fn output(&self) -> Option<&str> {
        self.log.iter().find_map(|line| match line {
            Line::Output(value) => Some(value.as_str()),
            _ => None,
        })
    }

    pub fn failed_expect(&self) -> Option<&str> {
        self.log.iter().find_map(|line| match line {
            Line::ExpectFailed(place) => Some(place.as_str()),
            _ => None,
        })
    }
}

/// The reference and the evaluators share no type, but they name their outcomes alike.
macro_rules! from_interpreter {
    ($($module:ident)::*) => {
        impl From<&$($module)::*::Outcome> for Behaviour {
            fn from(outcome: &$($module)::*::Outcome) -> Self {
                use $($module)::*::{End, Event};
                let line = |event: &Event| match event.clone() {
                    Event::Output(text) => Line::Output(text),
                    Event::Dbg(text) => Line::Dbg(text),
                    Event::ExpectFailed(text) => Line::ExpectFailed(text),
                };
                let ending = match outcome.end.clone() {
                    End::Done => Ending::Done,
                    End::Crash(message) => Ending::Crash(message),
                    End::OutOfFuel => Ending::OutOfFuel,
                    End::OutOfStack => Ending::OutOfStack,
                    End::OutOfMemory => Ending::OutOfMemory,
                    End::Stuck(reason) => Ending::Trap(reason),
                };
                Self { log: outcome.log.iter().map(line).collect(), ending }
            }
        }
    };
}

from_interpreter!(rocsmith_reference);
from_interpreter!(rocsmith_specialize::evaluate);

impl From<&rocsmith_runtime::Outcome> for Behaviour {
    fn from(outcome: &rocsmith_runtime::Outcome) -> Self {
        use rocsmith_runtime::End;
        let line = |(kind, text): &(LogKind, String)| match kind {
            LogKind::Output => Line::Output(text.clone()),
            LogKind::Dbg => Line::Dbg(text.clone()),
            LogKind::ExpectFailed => Line::ExpectFailed(text.clone()),
        };
        let ending = match outcome.end.clone() {
            End::Done => Ending::Done,
            End::Crash(message) => Ending::Crash(message),
            End::OutOfFuel => Ending::OutOfFuel,
            End::OutOfStack => Ending::OutOfStack,
            End::OutOfMemory => Ending::OutOfMemory,
            End::Trap(reason) => Ending::Trap(reason),
        };
        Self { log: outcome.log.iter().map(line).collect(), ending }
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Output(value) => f.write_str(value),
            Self::Dbg(value) => write!(f, "dbg: {value}"),
            Self::ExpectFailed(place) => write!(f, "expect failed: {place}"),
        }
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Done => f.write_str("done"),
            Self::Crash(message) => write!(f, "crash: {message}"),
            Self::OutOfFuel => f.write_str("out of fuel"),
            Self::OutOfStack => f.write_str("out of stack"),
            Self::OutOfMemory => f.write_str("out of memory"),
            Self::Trap(reason) => write!(f, "trap: {reason}"),
        }
    }
}

/// One line for each event, made to be compared with a diff.
impl fmt::Display for Behaviour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.log.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        match self.ending {
            Ending::Done if self.output().is_some() => Ok(()),
            _ => writeln!(f, "{}", self.ending),
        }
    }
}
