//! The compiler under test, with what is known of its bugs.

use std::sync::Arc;
use std::time::Duration;

use rocsmith_driver::Options;
use rocsmith_generators::FeatureSet;
use rocsmith_syntax::Sources;
use rocsmith_targets::{Access, Core, Target};

use crate::Failure;
use crate::external::External;
use crate::known::Known;
use crate::question::Question;

/// An examination makes at most this many runs besides one in each mode, counted in time limits.
const FURTHER_RUNS: u32 = 20;

#[derive(Clone, Debug, Default)]
pub struct Subject {
    /// Handed to our compiler. No oracle looks at the faults in them.
    pub options: Options,
    /// If there is one, it runs the programs instead of our engines.
    pub external: Option<External>,
}

impl Subject {
    pub fn target(&self) -> Arc<dyn Target> {
        self.external.as_ref().map_or_else(|| Arc::new(Core(self.options)) as _, External::target)
    }

    pub(crate) fn description(&self) -> String {
        self.external.as_ref().map_or_else(|| self.target().description(), External::description)
    }

    pub fn known(&self) -> Option<&Known> {
        self.external.as_ref().map(External::known)
    }

    /// The note on a failure that is a known bug. `reduced` is its program, once that is reduced.
    pub fn known_note(&self, failure: &Failure, reduced: Option<&str>) -> Option<&str> {
        self.known()?.note(failure, reduced)
    }

    pub fn is_known(&self, failure: &Failure, reduced: Option<&str>) -> bool {
        self.known_note(failure, reduced).is_some()
    }

    /// Whether it is a known bug, or may turn out to be one when its program is reduced.
    pub fn may_be_known(&self, failure: &Failure) -> bool {
        self.known().is_some_and(|known| known.may_cover(failure))
    }

    /// The features that lead to its known bugs.
    pub fn avoided(&self) -> FeatureSet {
        self.known().map(Known::avoided).unwrap_or_default()
    }

    /// How long an examination may wait for runs that have limits of their own, if it has any.
    pub fn longest_wait(&self) -> Option<Duration> {
        let target = self.target();
        let Access::Outcomes(limits) = target.access() else { return None };
        Some(limits.time.saturating_mul(target.modes().len() as u32 + FURTHER_RUNS))
    }

    /// How many programs to test in one call, if so many of those tested so far have failed. This
    /// is Dorfman's group testing: the best size is near one over the root of the failure rate.
    pub fn batch_size(&self, failures: u64, programs: u64) -> usize {
        let size = ((programs + 1) / (failures + 1)).isqrt() as usize;
        if size > 2 { size.min(self.target().tuning().largest_batch) } else { 1 }
    }

    /// Whether one call in each mode passes all of these. If not, nothing is known of any one.
    pub fn passes_all(&self, programs: &[Sources]) -> bool {
        self.target().passes_all(&self.answered(programs))
    }

    /// The same in one mode, and only if each has an answer.
    pub fn passes_all_in(&self, programs: &[Sources], mode: &str) -> bool {
        let files = self.answered(programs);
        files.len() == programs.len() && self.target().passes_all_in(&files, mode)
    }

    fn answered(&self, programs: &[Sources]) -> Vec<Sources> {
        let (target, questions) = (self.target(), programs.iter().flat_map(Question::of));
        questions.flat_map(|question| question.put_to(&*target)).collect()
    }
}
