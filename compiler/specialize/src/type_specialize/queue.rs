//! The specializations that are needed, each once, for any number of threads to take.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::allowance::Allowance;
use super::cache::Unsaved;
use super::job::Specialization;
use super::{Key, Result, SpecializeError};

/// Jobs are numbered as they are submitted, which depends on the threads' timing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct JobId(pub(super) u32);

/// Why an attempt gives no program.
pub(super) enum Stop {
    Error(SpecializeError),
    /// With the part of the allowance that was passed, in words.
    Outgrown(String),
}

pub(super) struct Finished {
    pub(super) specialization: Specialization,
    pub(super) is_from_cache: bool,
    pub(super) unsaved: Option<Unsaved>,
}

impl Finished {
    pub(super) fn new(specialization: Specialization) -> Self {
        Self { specialization, is_from_cache: false, unsaved: None }
    }
}

pub(super) struct Queue<'a> {
    allowance: Allowance,
    expressions: AtomicUsize,
    state: Mutex<State<'a>>,
    changed: Condvar,
}

#[derive(Default)]
struct State<'a> {
    jobs: Vec<(Key<'a>, Option<Finished>)>,
    ids: FxHashMap<Key<'a>, JobId>,
    taken: usize,
    running: usize,
    waiting_threads: usize,
    stop: Option<Stop>,
    has_panicked: bool,
}

/// A panic under a lock ends the whole pass anyway.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Queue<'a> {
    pub(super) fn new(allowance: Allowance) -> Self {
        let (expressions, state, changed) = Default::default();
        Self { allowance, expressions, state, changed }
    }

    pub(super) fn submit(&self, key: Key<'a>) -> JobId {
        let state = &mut *lock(&self.state);
        *state.ids.entry(key).or_insert_with(|| {
            state.jobs.push((key, None));
            if state.waiting_threads > 0 {
                self.changed.notify_one();
            }
            JobId(state.jobs.len() as u32 - 1)
        })
    }

    /// Counts more expressions. The other figures are totals.
    pub(super) fn spend(&self, expressions: usize, types: usize, instances: usize) -> Result<()> {
        let (limits, allowance) = (Allowance::LIMITS, self.allowance);
        let expressions = expressions + self.expressions.fetch_add(expressions, Relaxed);
        if instances > limits.specializations {
            Err(Stop::Outgrown(format!("{} specializations", limits.specializations)))
        } else if expressions > allowance.expressions || types > allowance.types {
            Err(Stop::Outgrown(format!(
                "{} specialized expressions or types",
                allowance.expressions
            )))
        } else {
            Ok(())
        }
    }

    /// Does jobs until none is left and no other thread can add one, or until one fails.
    pub(super) fn serve(&self, mut work: impl FnMut(Key<'a>) -> Result<Finished>) {
        let _wake_the_others = OnExit(self);
        let mut state = lock(&self.state);
        while state.stop.is_none() && !state.has_panicked {
            if state.jobs.len() > self.allowance.specializations {
                let limit = format!("{} specializations", self.allowance.specializations);
                state.stop = Some(Stop::Outgrown(limit));
            } else if let Some(&(key, _)) = state.jobs.get(state.taken) {
                let job = state.taken;
                (state.taken, state.running) = (job + 1, state.running + 1);
                drop(state);
                let result = work(key);
                state = lock(&self.state);
                state.running -= 1;
                match result {
                    Ok(finished) => state.jobs[job].1 = Some(finished),
                    Err(stop) => _ = state.stop.get_or_insert(stop),
                }
            } else if state.running > 0 {
                state.waiting_threads += 1;
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.waiting_threads -= 1;
            } else {
                break;
            }
        }
    }

    /// By [`JobId`].
    pub(super) fn take_finished(&self) -> Result<Vec<(Key<'a>, Finished)>> {
        let state = std::mem::take(&mut *lock(&self.state));
        let finished = |(key, finished): (_, Option<_>)| (key, finished.expect("no job failed"));
        state.stop.map_or_else(|| Ok(state.jobs.into_iter().map(finished).collect()), Err)
    }
}

/// No thread may be left waiting for one that has returned or panicked.
struct OnExit<'q, 'a>(&'q Queue<'a>);

impl Drop for OnExit<'_, '_> {
    fn drop(&mut self) {
        lock(&self.0.state).has_panicked |= std::thread::panicking();
        self.0.changed.notify_all();
    }
}
