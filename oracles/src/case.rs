//! A program to examine.

use rocsmith_syntax::Sources;
use serde::{Deserialize, Serialize};

/// What is known about a program before any checker has seen it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Promise {
    /// Nothing: it may be invalid, and it may crash.
    Nothing,
    /// If it is valid, its `expect`s hold. So it is with a user's file.
    ExpectsHold,
    WellTyped,
    /// With the reason.
    IllTyped(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Case {
    pub sources: Sources,
    pub promise: Promise,
}
