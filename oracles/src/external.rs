//! Putting another compiler under test. `docs/other-compilers.md` has the contract.

use std::sync::Arc;
use std::time::Duration;

use rocsmith_generators::{Dialect, FeatureSet};
pub use rocsmith_process::CommandLimits as Limits;
use rocsmith_syntax::Sources;
pub use rocsmith_targets::Choice;
#[doc(hidden)]
pub use rocsmith_targets::Choice as Target;

use crate::Subject;
pub use crate::failure::Reproduction;
pub use crate::known::{Entry as KnownBug, Known};

#[derive(Clone, Debug)]
pub struct Request {
    pub target: Choice,
    /// If there is none, its usual ones.
    pub modes: Vec<String>,
    pub limits: Limits,
    pub known: Known,
}

impl From<Choice> for Request {
    fn from(target: Choice) -> Self {
        Self { target, modes: Vec::new(), limits: Limits::default(), known: Known::default() }
    }
}

/// Another compiler that has passed a good program and failed a bad one.
#[derive(Clone, Debug)]
pub struct External {
    choice: Choice,
    target: Arc<dyn rocsmith_targets::Target>,
    known: Known,
    label: Option<String>,
}

impl External {
    /// The error says what is wrong with the set-up.
    pub fn open(request: Request) -> Result<Self, String> {
        let target = request.target.open(&request.modes, request.limits)?;
        let known = request.known.of(target.name());
        Ok(Self { known, choice: request.target, target, label: None })
    }

    /// Reports name the build by this, besides what it says of itself.
    #[must_use]
    pub fn with_label(self, label: Option<String>) -> Self {
        Self { label, ..self }
    }

    pub(crate) fn target(&self) -> Arc<dyn rocsmith_targets::Target> {
        self.target.clone()
    }

    pub(crate) fn known(&self) -> &Known {
        &self.known
    }

    fn subject(&self) -> Subject {
        Subject { external: Some(self.clone()), ..Subject::default() }
    }
}

/// Shorthands for what its [`Subject`] and that one's [target](Subject::target) say.
impl External {
    pub fn name(&self) -> &'static str {
        self.target.name()
    }

    pub fn description(&self) -> String {
        let own = self.target.description();
        self.label.iter().fold(own, |own, label| format!("{own}, build {label}"))
    }

    pub fn modes(&self) -> &[String] {
        self.target.modes()
    }

    pub fn arguments(&self) -> Vec<String> {
        self.target.arguments()
    }

    pub fn dialect(&self) -> Dialect {
        self.target.dialect()
    }

    pub fn is_roc(&self) -> bool {
        self.choice.is_roc()
    }

    pub fn usual_size(&self) -> Option<usize> {
        self.target.tuning().size
    }

    pub fn avoided(&self) -> FeatureSet {
        self.known.avoided()
    }

    pub fn longest_examination(&self) -> Duration {
        self.subject().longest_wait().unwrap_or_default()
    }

    pub fn batch_size(&self, failures: u64, programs: u64) -> usize {
        self.subject().batch_size(failures, programs)
    }

    pub fn passes_all(&self, programs: &[Sources]) -> bool {
        self.subject().passes_all(programs)
    }
}
