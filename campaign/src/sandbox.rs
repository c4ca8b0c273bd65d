//! An examiner that keeps the compiler in a child process, where a segfault, a hang or a runaway
//! allocation is one more kind of failure.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use rocsmith_driver::{Cache, CacheStatistics, Stage};
use rocsmith_oracles::{
    Blame, Case, Examiner, Exceeded, Excerpt, Failure, InProcess, Kind, Place, Plan, Promise,
    Subject, Verdict,
};
use rocsmith_reports::Summary;
use rocsmith_syntax::Sources;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::process::{Death, Parent, Process, SharedWord};
use crate::trial::Trial;
use crate::{Error, Limits};

/// A child that has grown past this is replaced, so that no library's leak can add up.
const RETIREMENT_BYTES: u64 = 250 << 20;
/// Still many times what one route takes on a generated program.
const IMPATIENT_TIME: Duration = Duration::from_millis(150);

#[derive(Serialize, Deserialize)]
enum Request {
    Examine(Case, Plan),
    ExamineWithCache(Case, Plan),
    Excerpt(Case, Failure, Blame),
    Trial(Trial),
    Batch(Vec<Trial>),
}

#[derive(Serialize, Deserialize)]
enum Reply {
    Verdict(Verdict, CacheStatistics),
    Excerpt(Option<Excerpt>),
    Trial(Box<Summary>, Verdict),
    Batch { passed: bool },
}

/// The process that uses one must have no other thread at work.
pub struct Sandbox {
    subject: Subject,
    limits: Limits,
    /// Where the child is, which outlives it.
    place: SharedWord,
    child: Option<Process<Request, Reply>>,
    peak_bytes: u64,
    impatient: bool,
    cache: Option<Arc<Cache>>,
}

impl Sandbox {
    pub fn new(subject: Subject, mut limits: Limits) -> Result<Self, Error> {
        // Another compiler has limits of its own, and waiting for it must not count as our hang.
        if let Some(external) = &subject.external {
            limits.time = limits.time.max(external.longest_examination());
        }
        rocsmith_oracles::warm_up();
        let place = SharedWord::new().map_err(Error::Worker)?;
        Ok(Self {
            subject,
            limits,
            place,
            child: None,
            peak_bytes: 0,
            impatient: false,
            cache: None,
        })
    }

    /// As [`Examiner::examine`], with a cache for the program's specializations.
    pub fn examine_with_cache(
        &mut self,
        case: &Case,
        plan: &Plan,
        cache: &Arc<Cache>,
    ) -> (Verdict, CacheStatistics) {
        // A child has only what there was when it was forked.
        if !self.cache.as_ref().is_some_and(|known| Arc::ptr_eq(known, cache)) {
            (self.cache, self.child) = (Some(cache.clone()), None);
        }
        self.verdict(Request::ExamineWithCache, case, plan)
    }

    fn verdict(
        &mut self,
        request: fn(Case, Plan) -> Request,
        case: &Case,
        plan: &Plan,
    ) -> (Verdict, CacheStatistics) {
        let plan = &Plan { hurried: self.impatient, ..plan.clone() };
        match self.ask(&request(case.clone(), plan.clone())) {
            Ok(Reply::Verdict(verdict, statistics)) => (verdict, statistics),
            Ok(_) => unreachable!("an examination is answered with a verdict"),
            Err(death) => (self.place_among_rewrites(case, plan, death), Default::default()),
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

    /// Gives the trial's figures, and the case with its failure if it has one.
    pub(crate) fn try_out(&mut self, trial: &Trial) -> (Summary, Option<(Case, Failure)>) {
        let (mut summary, verdict, case) = match self.ask(&Request::Trial(trial.clone())) {
            Ok(Reply::Trial(summary, verdict)) => (*summary, verdict, None),
            Ok(_) => unreachable!("a trial is answered as one"),
            // Generating the program again here would only bring this process down too.
            Err(Verdict::Failed(failure)) if failure.place.stage == Stage::Generate => {
                let sources = Sources::new("Main.roc", format!("# {}\n", trial.origin()));
                let verdict = Verdict::Failed(failure);
                (
                    trial.count(0, &verdict),
                    verdict,
                    Some(Case { sources, promise: Promise::WellTyped }),
                )
            }
            Err(death) => {
                let case = trial.case().0;
                let verdict = self.place_among_rewrites(&case, &trial.plan(), death);
                (trial.count(case.sources.line_count(), &verdict), verdict, Some(case))
            }
        };
        summary.peak_worker_bytes = self.peak_bytes;
        (
            summary,
            verdict.into_failure().map(|failure| (case.unwrap_or_else(|| trial.case().0), failure)),
        )
    }

    /// Whether another compiler passes all of these in one call.
    pub(crate) fn passes_batch(&mut self, trials: &[Trial]) -> bool {
        matches!(self.ask(&Request::Batch(trials.to_vec())), Ok(Reply::Batch { passed: true }))
    }

    /// A dead child cannot say whether it had come to a rewrite, so each is tried by itself.
    fn place_among_rewrites(&mut self, case: &Case, plan: &Plan, death: Verdict) -> Verdict {
        if plan.rewrites.is_empty() {
            return death;
        }
        for rewrite in [None].into_iter().chain(plan.rewrites.iter().copied().map(Some)) {
            let plan = Plan { rewrites: rewrite.into_iter().collect(), ..plan.clone() };
            if let Err(Verdict::Failed(failure)) = self.ask(&Request::Examine(case.clone(), plan)) {
                return Failure { rewrite, ..*failure }.into();
            }
        }
        death
    }

    /// An error is the verdict on a child that did not answer.
    fn ask(&mut self, request: &Request) -> Result<Reply, Verdict> {
        let unavailable = |error| Verdict::Inconclusive(Error::Worker(error).to_string());
        let mut answer = self.call(request).map_err(unavailable)?;
        // No compiler sends itself these. If a person or the system did, the program is innocent.
        if matches!(answer, Err(Death::Signal(libc::SIGKILL | libc::SIGHUP, _))) {
            answer = self.call(request).map_err(unavailable)?;
        }
        answer.map_err(|death| {
            let place = Place::from_bits(self.place.get().load(Relaxed));
            let is_running = place.engine.is_some_and(|engine| engine.stage() == place.stage);
            let Limits { time, memory_bytes } = self.limits;
            let (kind, exceeded) = match death {
                Death::Signal(libc::SIGKILL | libc::SIGHUP, _) => {
                    return Verdict::Inconclusive(format!("the worker was twice {death}"));
                }
                Death::OutOfTime => (Kind::Hang, Some(Exceeded::Seconds(time.as_secs().max(1)))),
                Death::OutOfMemory => {
                    (Kind::OutOfMemory, Some(Exceeded::Megabytes(memory_bytes >> 20)))
                }
                Death::Signal(signal, _) if is_running && signal != libc::SIGABRT => {
                    (Kind::Trap, None)
                }
                Death::Signal(..) | Death::Exit(..) => (Kind::Abort, None),
            };
            Failure { exceeded, ..Failure::new(kind, place, format!("the process {death}")) }.into()
        })
    }

    fn call(&mut self, request: &Request) -> std::io::Result<Result<Reply, Death>> {
        let (subject, cache, place) = (&self.subject, self.cache.as_deref(), self.place.get());
        let mut child = match self.child.take() {
            Some(child) => child,
            None => Process::spawn(|parent| {
                serve(parent, subject, cache, &|at| place.store(at.to_bits(), Relaxed))
            })?,
        };
        let is_hurried = self.impatient && subject.external.is_none();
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
    let Ok(Reply::Verdict(Verdict::Failed(failure), _) | Reply::Trial(_, Verdict::Failed(failure))) =
        reply
    else {
        return false;
    };
    failure.kind == Kind::Panic || matches!(failure.place.stage, Stage::Llvm | Stage::Dev)
}

fn serve(
    mut parent: Parent<Request, Reply>,
    subject: &Subject,
    cache: Option<&Cache>,
    on_enter: &dyn Fn(Place),
) {
    let mut examiner = InProcess::watched(subject, on_enter);
    while let Some(request) = parent.receive() {
        parent.send(&match request {
            Request::Examine(case, plan) => {
                Reply::Verdict(examiner.examine(&case, &plan), Default::default())
            }
            Request::ExamineWithCache(case, plan) => {
                let cache = cache.expect("the child was forked with a cache");
                let mut examiner = InProcess::watched(subject, on_enter).with_cache(cache);
                Reply::Verdict(examiner.examine(&case, &plan), cache.take_statistics())
            }
            Request::Excerpt(case, failure, blame) => {
                Reply::Excerpt(examiner.excerpt(&case, &failure, &blame))
            }
            Request::Batch(trials) => {
                let programs: Vec<_> = trials.iter().map(|trial| trial.case().0.sources).collect();
                Reply::Batch {
                    passed: subject
                        .external
                        .as_ref()
                        .is_some_and(|other| other.passes_all(&programs)),
                }
            }
            Request::Trial(trial) => {
                let (summary, verdict) = trial.run(subject, on_enter);
                Reply::Trial(Box::new(summary), verdict)
            }
        });
    }
}

impl Examiner for Sandbox {
    fn set_impatient(&mut self, impatient: bool) {
        self.impatient = impatient;
    }

    fn examine(&mut self, case: &Case, plan: &Plan) -> Verdict {
        self.verdict(Request::Examine, case, plan).0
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
    let child = Process::<(), T>::spawn(|mut parent| {
        if parent.receive().is_some() {
            parent.send(&work());
        }
    });
    Ok(child.map_err(Error::Worker)?.call(&(), limits, || 0).map_err(|death| death.to_string()))
}
