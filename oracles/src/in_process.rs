//! The examiner that runs the compiler here, on this thread.

use std::cell::Cell;

use rocsmith_driver::{Cache, Stage};
use rocsmith_generators::FeatureSet;

use crate::examination::{Examination, Observations};
use crate::{
    Blame, Case, Criteria, Examiner, Excerpt, Failure, Judgement, Kind, Place, Plan, Scope,
    Subject, Verdict,
};
use crate::{excerpt, panics};

/// It survives a panic, but not a segfault or a hang.
pub struct InProcess<'a> {
    subject: &'a Subject,
    on_enter: &'a dyn Fn(Place),
    cache: Option<&'a Cache>,
    without: FeatureSet,
}

impl<'a> InProcess<'a> {
    pub fn new(subject: &'a Subject) -> Self {
        Self::watched(subject, &|_| {})
    }

    /// `on_enter` is told of each place before it runs.
    pub fn watched(subject: &'a Subject, on_enter: &'a dyn Fn(Place)) -> Self {
        Self { subject, on_enter, cache: None, without: FeatureSet::default() }
    }

    /// A program that has one of these features is inconclusive, and no compiler sees it.
    #[must_use]
    pub fn without(self, without: FeatureSet) -> Self {
        Self { without, ..self }
    }

    /// Each program is specialized with this cache, but not its rewrites.
    #[must_use]
    pub fn with_cache(self, cache: &'a Cache) -> Self {
        Self { cache: Some(cache), ..self }
    }

    /// [`Self::judge_and_observe`] in short.
    pub fn observe(&self, case: &Case, plan: &Plan) -> (Verdict, Observations) {
        let (scope, criteria) = plan.parts();
        let (judgement, observations) = self.judge_and_observe(case, &scope, criteria);
        (judgement.into(), observations)
    }

    /// Examines the case, and also says what it turned out to exercise.
    pub fn judge_and_observe(
        &self,
        case: &Case,
        scope: &Scope,
        criteria: Criteria,
    ) -> (Judgement, Observations) {
        let place = Cell::new(Place::at(Stage::Parse));
        let on_enter = |entered| {
            place.set(entered);
            (self.on_enter)(entered);
        };
        let mut examination = Examination::new(self.subject, scope, criteria, &on_enter);
        (examination.cache, examination.without) = (self.cache, self.without);
        let judgement = panics::catch(|| examination.judge(case)).unwrap_or_else(|message| {
            let panic = Failure::new(Kind::Panic, place.get(), message);
            Failure { rewrite: examination.rewrite, ..panic }.into()
        });
        (judgement, examination.observations)
    }
}

impl Examiner for InProcess<'_> {
    fn modes(&self) -> Vec<String> {
        self.subject.target().modes().to_vec()
    }

    fn examine(&mut self, case: &Case, plan: &Plan) -> Verdict {
        self.observe(case, plan).0
    }

    fn judge(&mut self, case: &Case, scope: &Scope, criteria: Criteria) -> Judgement {
        self.judge_and_observe(case, scope, criteria).0
    }

    fn excerpt(&mut self, case: &Case, failure: &Failure, blame: &Blame) -> Option<Excerpt> {
        panics::catch(|| excerpt::of(self.subject.options, &case.sources, failure, blame)).ok()?
    }
}
