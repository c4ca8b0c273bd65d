//! Why a step gave no output.

use rocsmith_runtime::EngineError;
use rocsmith_syntax::{Diagnostic, render};

use crate::Stage;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The program is invalid, or past a stated limit.
    #[error("{}", render(.0).trim_end())]
    Refused(Vec<Diagnostic>),
    /// A fault of the compiler: a specialized instance has a lambda set or a variable left open.
    #[error("a lambda set is left unresolved: {0}")]
    Unresolved(String),
    /// A fault of the compiler: a checker refuses what `stage` made.
    #[error("{stage} made invalid IR: {message}")]
    InvalidIr { stage: Stage, message: String },
    /// The machine or this build lacks something, or a file cannot be read or written.
    #[error("{0}")]
    Unavailable(String),
}

impl Error {
    pub(crate) fn of_engine(stage: Stage, error: EngineError) -> Self {
        if let Some(code) = error.refusal() {
            return Self::Refused(vec![Diagnostic::new(code, error.to_string())]);
        }
        match error {
            EngineError::Invalid(message) => Self::InvalidIr { stage, message },
            EngineError::Unavailable(message) => Self::Unavailable(message),
        }
    }
}
