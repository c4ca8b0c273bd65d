//! The examiner that runs the compiler here, on this thread.

use std::cell::Cell;

use rocsmith_driver::{Cache, Options, Stage};

use crate::examination::{Examination, Observations};
use crate::external::External;
use crate::{Blame, Case, Examiner, Excerpt, Failure, Kind, Place, Plan, Verdict};
use crate::{excerpt, panics};

/// The compiler under test.
#[derive(Clone, Debug, Default)]
pub struct Subject {
    /// Handed to the compiler. No oracle looks at the faults in them.
    pub options: Options,
    /// If there is one, it runs the programs instead of our engines.
    pub external: Option<External>,
}

impl Subject {
    /// Whether this is a known bug of another compiler. `reduced` is its program, once reduced.
    pub fn is_known(&self, failure: &Failure, reduced: Option<&str>) -> bool {
        self.external.as_ref().is_some_and(|other| other.known_note(failure, reduced).is_some())
    }
}

/// It survives a panic, but not a segfault or a hang.
pub struct InProcess<'a> {
    subject: &'a Subject,
    on_enter: &'a dyn Fn(Place),
    cache: Option<&'a Cache>,
}

impl<'a> InProcess<'a> {
    pub fn new(subject: &'a Subject) -> Self {
        Self::watched(subject, &|_| {})
    }

    /// `on_enter` is told of each place before it runs.
    pub fn watched(subject: &'a Subject, on_enter: &'a dyn Fn(Place)) -> Self {
        Self { subject, on_enter, cache: None }
    }

    /// Each program is specialized with this cache, but not its rewrites.
    #[must_use]
    pub fn with_cache(self, cache: &'a Cache) -> Self {
        Self { cache: Some(cache), ..self }
    }

    /// Examines the case, and also says what it turned out to exercise.
    pub fn observe(&self, case: &Case, plan: &Plan) -> (Verdict, Observations) {
        let place = Cell::new(Place::at(Stage::Parse));
        let on_enter = |entered| {
            place.set(entered);
            (self.on_enter)(entered);
        };
        let mut examination = Examination::new(self.subject, plan, &on_enter);
        examination.cache = self.cache;
        let verdict = panics::catch(|| examination.verdict(case)).unwrap_or_else(|message| {
            let panic = Failure::new(Kind::Panic, place.get(), message);
            Failure { rewrite: examination.rewrite, ..panic }.into()
        });
        (verdict, examination.observations)
    }
}

impl Examiner for InProcess<'_> {
    fn examine(&mut self, case: &Case, plan: &Plan) -> Verdict {
        self.observe(case, plan).0
    }

    fn excerpt(&mut self, case: &Case, failure: &Failure, blame: &Blame) -> Option<Excerpt> {
        panics::catch(|| excerpt::of(self.subject.options, &case.sources, failure, blame)).ok()?
    }
}
