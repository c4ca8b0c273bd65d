//! The options that say how specialization is done, and never what it gives.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use rocsmith_driver::{Cache, CacheStatistics, Compiler, Error, Options, Stage};
use serde::{Deserialize, Serialize};

use crate::output;
use crate::values::positive;

#[derive(Args)]
pub(crate) struct CacheOptions {
    /// Keep specializations in this folder, and use those that it has
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// The size of that folder, past which the least recently used are removed
    #[arg(long, value_name = "MB", default_value_t = 256, value_parser = positive, requires = "cache")]
    cache_limit: usize,
}

impl CacheOptions {
    pub(crate) fn open(&self) -> Result<Option<Cache>, Error> {
        let limit = (self.cache_limit as u64).saturating_mul(1 << 20);
        self.cache.as_ref().map(|path| Cache::in_folder(path, limit)).transpose()
    }

    /// A cache that cannot be written is worth a warning, with `--stats` or without.
    pub(crate) fn report(&self, statistics: &CacheStatistics, stats: bool) {
        let Some(path) = &self.cache else { return };
        if let Some(problem) = &statistics.problem {
            output::note(format!("warning: new entries are not in {}: {problem}", path.display()));
        }
        if stats {
            let CacheStatistics { hits, misses, .. } = statistics;
            output::note(format!("cache hits: {hits}\ncache misses: {misses}"));
        }
    }
}

#[derive(Args)]
pub(crate) struct SpecializationOptions {
    /// How many threads specialize [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    pub(crate) cache: CacheOptions,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Figures {
    pub(crate) cache: CacheStatistics,
    /// By the clock.
    pub(crate) time: Duration,
}

impl SpecializationOptions {
    /// Gives `work` a compiler that is set up in this way.
    pub(crate) fn compile<T>(
        &self,
        options: Options,
        work: impl FnOnce(Compiler) -> Result<T, Error>,
    ) -> Result<(T, Figures), Error> {
        let threads = self.threads.and_then(|threads| NonZeroUsize::new(threads.into()));
        let threads = threads.or_else(|| std::thread::available_parallelism().ok());
        let (cache, started, time) = (self.cache.open()?, Cell::new(None), Cell::default());
        let on_enter = |stage| started.set((stage == Stage::TypeSpecialize).then(Instant::now));
        let on_specialized = || time.set(started.get().map_or(Duration::ZERO, |it| it.elapsed()));
        let compiler = Compiler::watched(options, &on_enter)
            .with_threads(threads.unwrap_or(NonZeroUsize::MIN))
            .on_specialized(&on_specialized);
        let result = work(cache.as_ref().map_or(compiler, |cache| compiler.with_cache(cache)))?;
        let cache = cache.map(|cache| cache.take_statistics()).unwrap_or_default();
        Ok((result, Figures { cache, time: time.get() }))
    }

    pub(crate) fn report(&self, figures: &Figures, stats: bool) {
        self.cache.report(&figures.cache, stats);
        if stats {
            output::note(format!("specialization: {:.2} ms", figures.time.as_secs_f64() * 1e3));
        }
    }
}
