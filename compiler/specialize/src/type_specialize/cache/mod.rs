//! Specializations that outlive a run, after "Recovering caching" in "Compiling lambda sets".
//!
//! An entry's *address* is a stable hash of its definition, with all that the definition depends
//! on, and of its specialization key. The entry holds the specialized body and the keys that it
//! needs in turn: the proposal's reverse index. Nothing here does I/O.

mod definition;
mod keys;
mod names;
mod pack;

use std::collections::hash_map::Entry;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex};

use rocsmith_faults::Fault;
use rocsmith_syntax::resolved::GlobalId;
use rustc_hash::FxHashMap;

use self::definition::DefinitionHasher;
use self::keys::KeyHashes;
use self::names::Names;
use self::pack::{Pack, PackWriter};
use super::ground::{Ground, Grounder};
use super::job::Specialization;
use super::queue::{Finished, Queue, lock};
use super::{Attempt, Key, Source};
use crate::graph::Graph;

/// A hash that is the same in every run of one build of the compiler.
pub type Digest = [u8; 16];

/// Keeps *packs*: the entries that one run made, which share their types.
pub trait Store: Sync {
    /// A pack with this entry, exactly as it was added. One pack is always one allocation.
    fn find(&self, address: Digest) -> Option<Arc<[u8]>>;

    fn add(&self, addresses: Vec<Digest>, pack: Vec<u8>);

    /// Is told how many of a finished program's specializations it had, and how many it lacked.
    fn count(&self, hits: usize, misses: usize);
}

/// Collects what is hashed, so that it is hashed in one go.
#[derive(Default)]
struct Bytes(Vec<u8>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxhash_rust::xxh3::xxh3_64(&self.0)
    }
}

impl Bytes {
    fn add(&mut self, value: impl Hash) {
        value.hash(self);
    }

    fn take_digest(&mut self) -> Digest {
        let digest = xxhash_rust::xxh3::xxh3_128(&self.0).to_le_bytes();
        self.0.clear();
        digest
    }

    fn digest(&mut self, value: impl Hash) -> Digest {
        self.add(value);
        self.take_digest()
    }
}

/// What the threads of one attempt share.
pub(super) struct Session<'a> {
    attempt: Attempt<'a>,
    store: &'a dyn Store,
    names: Names<'a>,
    keys: Mutex<KeyHashes>,
    /// `None` for a definition that mentions something with no stable name.
    definitions: Mutex<FxHashMap<GlobalId, Option<Digest>>>,
    /// By where their bytes are.
    packs: Mutex<FxHashMap<usize, Arc<Pack>>>,
}

/// What a new entry has before linking renumbers its body.
pub(super) struct Unsaved {
    address: Digest,
    body: Vec<u8>,
}

pub(super) fn to_be_stored(specialization: Specialization, address: Digest) -> Finished {
    let unsaved = pack::body_bytes(&specialization.body).map(|body| Unsaved { address, body });
    Finished { unsaved, ..Finished::new(specialization) }
}

/// They are saved only if the whole program is made.
pub(super) struct NewEntries<'a> {
    store: &'a dyn Store,
    pack: Option<(Vec<Digest>, Vec<u8>)>,
    hits: usize,
    misses: usize,
}

impl NewEntries<'_> {
    pub(super) fn save(self) {
        self.store.count(self.hits, self.misses);
        if let Some((addresses, pack)) = self.pack {
            self.store.add(addresses, pack);
        }
    }
}

impl<'a> Session<'a> {
    pub(super) fn new(attempt: Attempt<'a>, store: &'a dyn Store) -> Self {
        let names = Names::new(attempt.solved, attempt.faults);
        let keys = Mutex::new(KeyHashes::new(attempt.faults));
        Self { attempt, store, names, keys, definitions: Mutex::default(), packs: Mutex::default() }
    }

    pub(super) fn pack(&self, graph: &Graph<Ground>, jobs: &[(Key, Finished)]) -> NewEntries<'a> {
        let (mut writer, mut keys) = (PackWriter::new(graph, &self.names), lock(&self.keys));
        for (_, Finished { specialization, unsaved, .. }) in jobs {
            let Some(Unsaved { address, body }) = unsaved else { continue };
            let needs = specialization.tables.needs.iter().map(|need| {
                let key = jobs[need.0 as usize].0;
                Some((key, keys.digest(graph, &self.names, key.1)?))
            });
            if let Some(needs) = needs.collect::<Option<Vec<_>>>() {
                writer.add(*address, specialization, &needs, body);
            }
        }
        let hits = jobs.iter().filter(|job| job.1.is_from_cache).count();
        NewEntries { store: self.store, pack: writer.finish(), hits, misses: jobs.len() - hits }
    }

    fn find_pack(&self, address: Digest) -> Option<Arc<Pack>> {
        let bytes = self.store.find(address)?;
        Some(match lock(&self.packs).entry(bytes.as_ptr().addr()) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => new.insert(Arc::new(Pack::open(bytes, &self.names)?)).clone(),
        })
    }
}

/// One thread's use of the cache.
pub(super) struct Worker<'a, 's> {
    session: &'s Session<'a>,
    hasher: DefinitionHasher<'a, 's>,
    bytes: Bytes,
}

impl<'a, 's> Worker<'a, 's> {
    pub(super) fn new(session: &'s Session<'a>) -> Self {
        Self { session, hasher: DefinitionHasher::new(session), bytes: Bytes::default() }
    }

    /// `None` if the job cannot be cached.
    pub(super) fn address(&mut self, grounder: &mut Grounder<'a>, key: Key<'a>) -> Option<Digest> {
        let Session { attempt, names, keys, definitions, .. } = self.session;
        let definition = match key.0 {
            Source::Tag(node, name) => self.bytes.digest((names.lambda_place(node)?, name)),
            Source::Global(global) => {
                let known = lock(definitions).get(&global).copied();
                known.unwrap_or_else(|| {
                    let digest = self.hasher.digest(grounder, global);
                    lock(definitions).insert(global, digest);
                    digest
                })?
            }
        };
        let key = lock(keys).digest(&grounder.graph, names, key.1)?;
        let options = (attempt.faults, attempt.identity, attempt.solved.has_lambda_sets());
        Some(self.bytes.digest((definition, key, options)))
    }

    /// Also submits the jobs that the entry needs.
    pub(super) fn load(
        &self,
        graph: &mut Graph<Ground>,
        queue: &Queue<'a>,
        (source, _): Key<'a>,
        address: Digest,
    ) -> Option<Finished> {
        let Session { attempt, names, keys, .. } = self.session;
        let node = match source {
            Source::Global(global) => super::body_of(attempt.solved, global)?.id,
            Source::Tag(node, _) => node,
        };
        let pack = self.session.find_pack(address)?;
        let (mut specialization, needs) = pack.entry(address, node, graph, names)?;
        if attempt.faults.has(Fault::StaleCallSites) {
            specialization.node_shift = 0;
        }
        let mut keys = lock(keys);
        needs.iter().for_each(|&((_, key), digest)| keys.remember(key, digest));
        drop(keys);
        specialization.tables.needs = needs.iter().map(|need| queue.submit(need.0)).collect();
        Some(Finished { is_from_cache: true, ..Finished::new(specialization) })
    }
}
