//! What a maintainer has done about a finding: the contents of `mark.json`.

use std::collections::BTreeMap;

use rocsmith_driver::named_enum;
use serde::{Deserialize, Serialize};

use crate::Finding;

named_enum! {
    pub enum State {
        New = "new",
        Reported = "reported",
        Ignored = "ignored",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mark {
    pub state: State,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub link: Option<String>,
}

impl Mark {
    pub fn new(state: State, link: Option<String>) -> Self {
        Self { state, link }
    }

    pub fn is_new(&self) -> bool {
        self.state == State::New
    }
}

/// By the id of their finding.
#[derive(Clone, Debug, Default)]
pub struct Marks(BTreeMap<String, Mark>);

impl Marks {
    pub fn insert(&mut self, id: &str, mark: Mark) {
        self.0.insert(id.into(), mark);
    }

    pub fn own(&self, id: &str) -> Option<&Mark> {
        self.0.get(id)
    }

    /// Its own, or else that of the same bug in another build, if that is among `all`.
    pub fn of(&self, finding: &Finding, all: &[Finding]) -> Mark {
        let of_twin = |other: &Finding| self.own(&other.id).filter(|_| other.is_twin_of(finding));
        let mark = self.own(&finding.id).or_else(|| all.iter().rev().find_map(of_twin));
        mark.cloned().unwrap_or(Mark::new(State::New, None))
    }
}
