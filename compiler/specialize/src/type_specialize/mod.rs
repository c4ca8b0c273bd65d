//! Type specialization: one copy of each definition for each instance that the entries reach.
//!
//! It is the first pass of Roc's proposal "Compiling lambda sets". A queue holds the specializations
//! that are needed, by key. Each is a job that any thread can do, or that a cache can answer. The
//! results are linked in the order in which one thread would have met them. Opaque types, optional
//! fields and abilities end here.

mod allowance;
mod cache;
mod expr;
mod ground;
mod job;
mod link;
mod mutation;
mod pattern;
mod queue;
mod record;
mod table;

use std::hash::Hash;
use std::num::NonZeroUsize;

use rocsmith_faults::Faults;
use rocsmith_solve::Solved;
use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{self, GlobalId, GlobalKind, NodeId, Origin};
use rustc_hash::FxHashMap;

use self::allowance::Allowance;
pub use self::cache::{Digest, Store};
use self::cache::{Session, Worker};
use self::ground::{Ground, Grounder, LambdaIdentity};
use self::job::Specializer;
use self::queue::{Finished, Queue, Stop};
use crate::graph::{Graph, GraphId};
use crate::specialized::Program;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SpecializeError {
    /// The solver left a variable or an unspecialized lambda in code that is reached: its own bug.
    Unresolved(String),
    /// The program needs too many specializations.
    Limit(String),
}

impl std::fmt::Display for SpecializeError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (Self::Unresolved(message) | Self::Limit(message)) = self;
        message.fmt(out)
    }
}

impl std::error::Error for SpecializeError {}

type Result<T> = std::result::Result<T, Stop>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source<'a> {
    Global(GlobalId),
    /// A tag that is used as a function. Its key is its type.
    Tag(NodeId, &'a Name),
}

/// A specialization key: what to copy, and at which instance.
type Key<'a> = (Source<'a>, GraphId);

/// What the pass may use. By default it has one thread, no cache and the stated limits.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Resources<'a> {
    pub threads: NonZeroUsize,
    pub store: Option<&'a dyn Store>,
    /// A lower limit on specialized expressions. Each written one raises it by 32.
    pub expressions: Option<usize>,
}

impl Default for Resources<'_> {
    fn default() -> Self {
        Self { threads: NonZeroUsize::MIN, store: None, expressions: None }
    }
}

pub fn type_specialize(
    solved: &Solved,
    faults: Faults,
) -> std::result::Result<Program, SpecializeError> {
    type_specialize_with(solved, faults, Resources::default())
}

/// The result is the same for any number of threads, and whatever the store holds.
pub fn type_specialize_with(
    solved: &Solved,
    faults: Faults,
    Resources { threads, store, expressions }: Resources,
) -> std::result::Result<Program, SpecializeError> {
    let limits = expressions.map_or(Allowance::LIMITS, |most| Allowance::lowered(solved, most));
    let attempt = |identity, allowance| {
        Attempt { solved, faults, identity, allowance, threads: threads.get(), store }.outcome()
    };
    let result = match solved.has_lambda_sets() {
        true => match attempt(LambdaIdentity::Instance, limits.for_exact_keys(solved)) {
            Err(Stop::Outgrown(_)) => attempt(LambdaIdentity::Source, limits),
            result => result,
        },
        false => attempt(LambdaIdentity::Instance, limits),
    };
    result.map_err(|stop| match stop {
        Stop::Error(error) => error,
        Stop::Outgrown(limit) => {
            SpecializeError::Limit(format!("This program needs more than the limit of {limit}"))
        }
    })
}

#[derive(Clone, Copy)]
struct Attempt<'a> {
    solved: &'a Solved,
    faults: Faults,
    identity: LambdaIdentity,
    allowance: Allowance,
    threads: usize,
    store: Option<&'a dyn Store>,
}

impl<'a> Attempt<'a> {
    /// Whenever it stops, a plain run decides: on one thread, with no cache.
    fn outcome(self) -> Result<Program> {
        let mut allowance = self.allowance;
        // Hits intern fewer nodes than jobs do, but never under half as many.
        allowance.types /= if self.store.is_some() { 2 } else { 1 };
        let stop = match (Self { allowance, ..self }).run() {
            Err(stop) if self.threads > 1 || self.store.is_some() => stop,
            result => return result,
        };
        let program = Self { threads: 1, store: None, ..self }.run()?;
        match (stop, self.store) {
            (Stop::Outgrown(_), Some(store)) => store.count(0, program.definitions.len()),
            // A bug, which the plain run must not hide.
            (stop, _) => return Err(stop),
        }
        Ok(program)
    }

    fn run(self) -> Result<Program> {
        let (graph, queue) = (Graph::default(), Queue::new(self.allowance));
        let grounder = || {
            Grounder::new(self.solved, self.faults, self.identity, graph.share(self.threads > 1))
        };
        let session = self.store.map(|store| Session::new(self, store));
        let mut first = grounder();
        let entries = self.solved.program().entry_module().into_iter().flat_map(|it| &it.entries);
        let entries = entries.zip(self.solved.entries()).map(|(entry, &witness)| {
            let key = (Source::Global(entry.global), first.ground(witness, first.top));
            (entry.kind, queue.submit(key))
        });
        let entries: Vec<_> = entries.collect();
        let work = |grounder| self.work(&queue, grounder, session.as_ref());
        on_threads(std::iter::once(first).chain((1..self.threads).map(|_| grounder())), work);
        let jobs = queue.take_finished()?;
        let new_entries = session.as_ref().map(|session| session.pack(&graph, &jobs));
        let program = link::link(self, &graph, jobs, &entries)?;
        new_entries.into_iter().for_each(cache::NewEntries::save);
        Ok(program)
    }

    fn work(self, queue: &Queue<'a>, grounder: Grounder<'a>, session: Option<&Session<'a>>) {
        let mut specializer = Specializer::new(self.solved, self.faults, grounder, queue);
        let mut cache = session.map(Worker::new);
        queue.serve(|key| {
            let address = cache.as_mut().and_then(|it| it.address(&mut specializer.grounder, key));
            let cached = cache.as_mut().zip(address);
            let Some((cache, address)) = cached else {
                return Ok(Finished::new(specializer.specialize(key)?));
            };
            match cache.load(&mut specializer.grounder.graph, queue, key, address) {
                Some(finished) => {
                    let expressions = finished.specialization.tables.expressions;
                    queue.spend(expressions, specializer.grounder.graph.len(), 0)?;
                    Ok(finished)
                }
                None => Ok(cache::to_be_stored(specializer.specialize(key)?, address)),
            }
        });
    }
}

/// Does each task on a thread of its own, and the first on this one. A task for which the system
/// has no thread is done here too.
fn on_threads<T: Send>(tasks: impl IntoIterator<Item = T>, work: impl Fn(T) + Sync) {
    let tasks: Vec<_> = tasks.into_iter().map(|task| std::sync::Mutex::new(Some(task))).collect();
    let take = |task: &std::sync::Mutex<Option<T>>| {
        let task = queue::lock(task).take();
        task.map(&work)
    };
    std::thread::scope(|scope| {
        let spawn = |task| std::thread::Builder::new().spawn_scoped(scope, move || take(task)).ok();
        let threads: Vec<_> = tasks.iter().skip(1).map_while(spawn).collect();
        tasks.iter().for_each(|task| _ = take(task));
        for thread in threads {
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    });
}

/// Clearing costs as much as the map ever held, which one large job must not make every job pay.
fn empty<K: Eq + Hash, V>(map: &mut FxHashMap<K, V>) {
    map.clear();
    map.shrink_to(1024);
}

impl Source<'_> {
    fn name(self, solved: &Solved) -> Name {
        let global = match self {
            Self::Global(global) => global,
            Self::Tag(_, name) => return name.clone(),
        };
        let (module, name) =
            (solved.program().module(global.module), &solved.program().global(global).name);
        match module.origin {
            Origin::Entry | Origin::Generated => name.clone(),
            Origin::Library | Origin::Imported => [&module.name, ".", name].into_iter().collect(),
        }
    }

    fn unresolved(self, solved: &Solved, what: &str) -> Stop {
        let message = format!("{what} is left in `{}`", self.name(solved));
        Stop::Error(SpecializeError::Unresolved(message))
    }

    /// The error for a node that no specialized program can hold.
    fn refuse(self, solved: &Solved, label: &Ground) -> Stop {
        let name = |member| &solved.program().global(member).name;
        match *label {
            Ground::Diverged(member) => Stop::Error(SpecializeError::Limit(format!(
                "The specialization of `{}` does not end: it needs implementations at ever larger types, beyond \
                 the limit of {} levels or {} signatures",
                name(member),
                rocsmith_solve::MAX_SPECIALIZATION_DEPTH,
                rocsmith_solve::MAX_SIGNATURES,
            ))),
            Ground::Unspecialized(member) => {
                self.unresolved(solved, &format!("an unspecialized lambda of `{}`", name(member)))
            }
            _ => self.unresolved(solved, "an unbound type variable"),
        }
    }
}

fn body_of(solved: &Solved, global: GlobalId) -> Option<&resolved::Expr> {
    match &solved.program().global(global).kind {
        GlobalKind::Definition { definition, .. } => Some(&definition.body),
        _ => None,
    }
}
