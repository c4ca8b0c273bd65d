//! Where specializations are kept between runs: in memory, or in a folder.

mod folder;

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rocsmith_specialize::{Digest, Store};
use serde::{Deserialize, Serialize};

use self::folder::Folder;
use crate::Error;

/// Give it to [`crate::Compiler::with_cache`]. What it holds never changes a result.
pub struct Cache(Mutex<State>);

struct State {
    packs: Packs,
    statistics: CacheStatistics,
}

enum Packs {
    InMemory(HashMap<Digest, Arc<[u8]>>),
    InFolder(Folder),
}

/// Of the specializations of all finished programs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CacheStatistics {
    pub hits: u64,
    pub misses: u64,
    /// Why new entries were not kept, if some were not.
    pub problem: Option<String>,
}

impl CacheStatistics {
    pub fn add(&mut self, other: Self) {
        self.hits += other.hits;
        self.misses += other.misses;
        self.problem = self.problem.take().or(other.problem);
    }
}

impl Cache {
    /// It has no limit.
    pub fn in_memory() -> Self {
        Self::new(Packs::InMemory(HashMap::new()))
    }

    /// Makes the folder if there is none. Any number of processes may use it at once.
    pub fn in_folder(path: &Path, limit_bytes: u64) -> Result<Self, Error> {
        let folder = Folder::open(path, limit_bytes).map_err(|error| {
            Error::Unavailable(format!("cannot use {} as a cache: {error}", path.display()))
        })?;
        Ok(Self::new(Packs::InFolder(folder)))
    }

    fn new(packs: Packs) -> Self {
        Self(Mutex::new(State { packs, statistics: CacheStatistics::default() }))
    }

    /// The figures since this was last called.
    pub fn take_statistics(&self) -> CacheStatistics {
        std::mem::take(&mut self.state().statistics)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Store for Cache {
    fn find(&self, address: Digest) -> Option<Arc<[u8]>> {
        match &mut self.state().packs {
            Packs::InMemory(packs) => packs.get(&address).cloned(),
            Packs::InFolder(folder) => folder.find(address),
        }
    }

    fn add(&self, addresses: Vec<Digest>, pack: Vec<u8>) {
        let State { packs, statistics } = &mut *self.state();
        match packs {
            Packs::InMemory(packs) => {
                let pack = Arc::<[u8]>::from(pack);
                packs.extend(addresses.into_iter().map(|address| (address, pack.clone())));
            }
            Packs::InFolder(folder) => {
                if let Err(error) = folder.add(&addresses, &pack) {
                    statistics.problem = Some(error.to_string());
                }
            }
        }
    }

    fn count(&self, hits: usize, misses: usize) {
        let State { packs, statistics } = &mut *self.state();
        statistics.add(CacheStatistics { hits: hits as u64, misses: misses as u64, problem: None });
        if let Packs::InFolder(folder) = packs {
            folder.end_program();
        }
    }
}
