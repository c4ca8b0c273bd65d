//! An examiner that keeps the compiler in a child process, where a segfault, a hang or a runaway
//! allocation is one more kind of failure.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use rocsmith_driver::{Cache, CacheStatistics, Stage};
use rocsmith_generators::FeatureSet;
use rocsmith_oracles::{
    Blame, Case, Criteria, Examiner, Exceeded, Excerpt, Failure, InProcess, InconclusiveReason,
    Judgement, Kind, Place, Plan, Scope, Subject, Verdict,
};
use rocsmith_process::{Death, Parent, SharedWord, Termination, Worker};
use rocsmith_reports::Summary;
use rocsmith_syntax::Sources;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::trial::{Trial, is_generator_death};
use crate::{Error, Limits};

/// A child that has grown past this is replaced, so that no library's leak can add up.
const RETIREMENT_BYTES: u64 = 250 << 20;
/// Still many times what one route takes on a generated program.
const IMPATIENT_TIME: Duration = Duration::from_millis(150);

#[derive(Serialize, Deserialize)]
enum Request {
    Examine { examined: (Case, Scope, Criteria), uses_cache: bool },
    Excerpt(Case, Failure, Blame),
    Trial(Trial),
    Batch(Vec<Trial>),
    Candidates(Vec<Sources>, String),
}

#[derive(Serialize, Deserialize)]
enum Reply {
    Judgement(Judgement, CacheStatistics),
    Excerpt(Option<Excerpt>),
    Trial(Box<Summary>, Judgement),
    Batch { passed: bool },
}

/// The process that uses one must have no other thread at work.
pub struct Sandbox {
    subject: Subject,
    limits: Limits,
    /// Where the child is, which outlives it.
    place: SharedWord,
    child: Option<Worker<Request, Reply>>,
    peak_bytes: u64,
    impatient: bool,
    cache: Option<Arc<Cache>>,
    without: FeatureSet,
}

impl Sandbox {
    pub fn new(subject: Subject, mut limits: Limits) -> Result<Self, Error> {
        // Another compiler has limits of its own, and waiting for it must not count as our hang.
        limits.time = limits.time.max(subject.longest_wait().unwrap_or_default());
        rocsmith_oracles::warm_up();
        rocsmith_oracles::warm_up_for(subject.target().dialect());
        let place = SharedWord::new().map_err(Error::Worker)?;
        Ok(Self {
            subject,
            limits,
            place,
            child: None,
            peak_bytes: 0,
            impatient: false,
            cache: None,
            without: FeatureSet::default(),
        })
    }

    /// From now on the compiler sees no program with one of these features, and so no batch.
    pub(crate) fn keep_from(&mut self, without: FeatureSet) {
        (self.without, self.child) = (without, None);
    }

    /// [`Self::judge_with_cache`] in short.
    pub fn examine_with_cache(
        &mut self,
        case: &Case,
        plan: &Plan,
        cache: &Arc<Cache>,
    ) -> (Verdict, CacheStatistics) {
        let (scope, criteria) = plan.parts();
        let (judgement, statistics) = self.judge_with_cache(case, &scope, criteria, Some(cache));
        (judgement.into(), statistics)
    }

    /// As [`Examiner::judge`], with a cache for the program's specializations.
    pub fn judge_with_cache(
        &mut self,
        case: &Case,
        scope: &Scope,
        mut criteria: Criteria,
        cache: Option<&Arc<Cache>>,
    ) -> (Judgement, CacheStatistics) {
        // A child has only what there was when it was forked.
        if cache.is_some_and(|new| !self.cache.as_ref().is_some_and(|old| Arc::ptr_eq(old, new))) {
            (self.cache, self.child) = (cache.cloned(), None);
        }
        criteria.hurried = self.impatient;
        let (examined, uses_cache) = ((case.clone(), scope.clone(), criteria), cache.is_some());
        match self.ask(&Request::Examine { examined, uses_cache }) {
            Ok(Reply::Judgement(judgement, statistics)) => (judgement, statistics),
            Ok(_) => unreachable!("an examination is answered with a judgement"),
            Err(death) => {
                (self.place_among_rewrites(case, scope, criteria, death), Default::default())
            }
        }
    }

    pub(crate) fn with_at_least<T>(
        &mut self,
        limits: Limits,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let usual = self.limits;
        self.limits.time = usual.time.max(limits.time);
        self.limits.memory_bytes = usual.memory_bytes.max(limits.memory_bytes);
        let result = work(self);
        self.limits = usual;
        result
    }

    pub(crate) fn try_out(&mut self, trial: &Trial) -> (Summary, Judgement) {
        let (mut summary, judgement) = match self.ask(&Request::Trial(trial.clone())) {
            Ok(Reply::Trial(summary, judgement)) => (*summary, judgement),
            Ok(_) => unreachable!("a trial is answered as one"),
            Err(Judgement::Failed(failure)) if is_generator_death(&failure) => {
                (trial.count(0), Judgement::Failed(failure))
            }
            Err(death) => {
                let (case, criteria) = (trial.case().0, Criteria::default());
                let judgement = self.place_among_rewrites(&case, &trial.scope(), criteria, death);
                (trial.count(case.sources.line_count()), judgement)
            }
        };
        summary.peak_worker_bytes = self.peak_bytes;
        (summary, judgement)
    }

    /// Whether the target passes all of these in one call.
    pub(crate) fn passes_batch(&mut self, trials: &[Trial]) -> bool {
        self.without.is_empty()
            && matches!(
                self.ask(&Request::Batch(trials.to_vec())),
                Ok(Reply::Batch { passed: true })
            )
    }

    /// A dead child cannot say whether it had come to a rewrite, so each is tried by itself.
    fn place_among_rewrites(
        &mut self,
        case: &Case,
        scope: &Scope,
        criteria: Criteria,
        death: Judgement,
    ) -> Judgement {
        if scope.rewrites.is_empty() {
            return death;
        }
        for rewrite in [None].into_iter().chain(scope.rewrites.iter().copied().map(Some)) {
            let mut scope = scope.clone();
            scope.rewrites = rewrite.into_iter().collect();
            let request =
                Request::Examine { examined: (case.clone(), scope, criteria), uses_cache: false };
            if let Err(Judgement::Failed(failure)) = self.ask(&request) {
                return Failure { rewrite, ..*failure }.into();
            }
        }
        death
    }

    /// An error is the judgement on a child that did not answer.
    fn ask(&mut self, request: &Request) -> Result<Reply, Judgement> {
        let unavailable =
            |error| InconclusiveReason::Unavailable.because(Error::Worker(error).to_string());
        let mut answer = self.call(request).map_err(unavailable)?;
        // Once may be a person's doing. Twice is the program's, through the system's care for memory.
        if answer.as_ref().is_err_and(|death| death.termination.is_from_outside()) {
            answer = self.call(request).map_err(unavailable)?;
        }
        answer.map_err(|death| {
            let place = Place::from_bits(self.place.get().load(Relaxed));
            let is_running = place.engine.is_some_and(|engine| engine.stage() == place.stage);
            let Limits { time, memory_bytes } = self.limits;
            let (kind, exceeded) = match death.termination {
                Termination::OutOfTime => {
                    (Kind::Hang, Some(Exceeded::Seconds(time.as_secs().max(1))))
                }
                Termination::OutOfMemory => {
                    (Kind::OutOfMemory, Some(Exceeded::Megabytes(memory_bytes >> 20)))
                }
                termination if is_running && termination.is_trap() => (Kind::Trap, None),
                _ => (Kind::Abort, None),
            };
            Failure { exceeded, ..Failure::new(kind, place, format!("the process {death}")) }.into()
        })
    }

    fn call(&mut self, request: &Request) -> std::io::Result<Result<Reply, Death>> {
        let (subject, cache, place) = (&self.subject, self.cache.as_deref(), self.place.get());
        let without = self.without;
        let mut child = match self.child.take() {
            Some(child) => child,
            None => Worker::spawn(|parent| {
                serve(parent, subject, cache, without, &|at| place.store(at.to_bits(), Relaxed))
            })?,
        };
        let is_hurried = self.impatient && subject.longest_wait().is_none();
        let time = if is_hurried { self.limits.time.min(IMPATIENT_TIME) } else { self.limits.time };
        let reply = child.call(request, Limits { time, ..self.limits }, || place.load(Relaxed));
        let bytes = child.resident_bytes();
        self.peak_bytes = self.peak_bytes.max(bytes);
        self.child =
            (reply.is_ok() && bytes < RETIREMENT_BYTES && !may_be_corrupt(&reply)).then_some(child);
        Ok(reply)
    }
}

/// Wrong native code may have written anywhere, and a panic may have left anything half done.
fn may_be_corrupt(reply: &Result<Reply, Death>) -> bool {
    let Ok(
        Reply::Judgement(Judgement::Failed(failure), _)
        | Reply::Trial(_, Judgement::Failed(failure)),
    ) = reply
    else {
        return false;
    };
    failure.kind == Kind::Panic && failure.external.is_none()
        || matches!(failure.place.stage, Stage::Llvm | Stage::Dev)
}

fn serve(
    mut parent: Parent<Request, Reply>,
    subject: &Subject,
    cache: Option<&Cache>,
    without: FeatureSet,
    on_enter: &dyn Fn(Place),
) {
    let mut examiner = InProcess::watched(subject, on_enter);
    while let Some(request) = parent.receive() {
        parent.send(&match request {
            Request::Examine { examined: (case, scope, criteria), uses_cache } => {
                let (cache, plain) = (
                    cache.filter(|_| uses_cache),
                    InProcess::watched(subject, on_enter).without(without),
                );
                let mut examiner = cache.into_iter().fold(plain, InProcess::with_cache);
                let judgement = examiner.judge(&case, &scope, criteria);
                Reply::Judgement(judgement, cache.map(Cache::take_statistics).unwrap_or_default())
            }
            Request::Excerpt(case, failure, blame) => {
                Reply::Excerpt(examiner.excerpt(&case, &failure, &blame))
            }
            Request::Batch(trials) => {
                let programs: Vec<_> = trials.iter().map(|trial| trial.case().0.sources).collect();
                Reply::Batch { passed: subject.passes_all(&programs) }
            }
            Request::Candidates(programs, mode) => {
                Reply::Batch { passed: subject.passes_all_in(&programs, &mode) }
            }
            Request::Trial(trial) => {
                let (summary, judgement) = trial.run(subject, on_enter);
                Reply::Trial(Box::new(summary), judgement)
            }
        });
    }
}

impl Examiner for Sandbox {
    fn modes(&self) -> Vec<String> {
        self.subject.target().modes().to_vec()
    }

    fn largest_batch(&self) -> usize {
        let target = self.subject.target();
        if target.mode_on_turn(0).is_some() && self.without.is_empty() {
            target.tuning().largest_batch
        } else {
            1
        }
    }

    fn passes_all(&mut self, programs: &[Sources], mode: &str) -> bool {
        matches!(
            self.ask(&Request::Candidates(programs.to_vec(), mode.into())),
            Ok(Reply::Batch { passed: true })
        )
    }

    fn set_impatient(&mut self, impatient: bool) {
        self.impatient = impatient;
    }

    fn examine(&mut self, case: &Case, plan: &Plan) -> Verdict {
        let (scope, criteria) = plan.parts();
        self.judge(case, &scope, criteria).into()
    }

    fn judge(&mut self, case: &Case, scope: &Scope, criteria: Criteria) -> Judgement {
        self.judge_with_cache(case, scope, criteria, None).0
    }

    fn excerpt(&mut self, case: &Case, failure: &Failure, blame: &Blame) -> Option<Excerpt> {
        match self.ask(&Request::Excerpt(case.clone(), failure.clone(), blame.clone())) {
            Ok(Reply::Excerpt(excerpt)) => excerpt,
            _ => None,
        }
    }
}

/// Does `work` in a child process with a deep stack. The inner error says how that died.
pub fn isolated<T: Serialize + DeserializeOwned>(
    limits: Limits,
    work: impl FnOnce() -> T + Send,
) -> Result<Result<T, String>, Error> {
    let child = Worker::<(), T>::spawn(|mut parent| {
        if parent.receive().is_some() {
            parent.send(&work());
        }
    });
    Ok(child.map_err(Error::Worker)?.call(&(), limits, || 0).map_err(|death| death.to_string()))
}
