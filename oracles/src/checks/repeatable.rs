//! The specialized program depends on neither the threads nor the cache that made it.

use std::num::NonZeroUsize;

use rocsmith_driver::{Cache, Compiler, Error, Options, Sets, Stage};
use rocsmith_generators::edits;
use rocsmith_solve::Solved;
use rocsmith_specialize::specialized::Program;
use rocsmith_syntax::Sources;

use crate::{Failure, Kind, Place, Verdict};

/// These oracles take the seeds of the plan's rewrites that are multiples of this.
const SEED_PERIOD: u64 = 8;

type Specialized = Result<Program, Error>;

/// One examination by both oracles.
pub(crate) struct Repetition<'a> {
    compiler: Compiler<'static>,
    seed: u64,
    solved: &'a Solved,
    plain: Specialized,
}

impl<'a> Repetition<'a> {
    pub(crate) fn is_due(seed: u64) -> bool {
        seed.is_multiple_of(SEED_PERIOD)
    }

    /// Whether the seed asks for the solver's lambda sets. Two in three do.
    pub(crate) fn sets(seed: u64) -> Sets {
        if seed % 3 == 2 { Sets::Off } else { Sets::On }
    }

    pub(crate) fn new(options: Options, solved: &'a Solved, seed: u64) -> Self {
        // Each program must equal one that other oracles have checked.
        let compiler = Compiler::new(options).trusting(Stage::TypeSpecialize);
        Self { compiler, seed, solved, plain: compiler.specialize(solved) }
    }

    /// The threads oracle.
    pub(crate) fn on_threads(&self) -> Result<(), Verdict> {
        let threads = NonZeroUsize::MIN.saturating_add(1 + (self.seed / 24 % 3) as usize);
        let parallel = self.compiler.with_threads(threads).specialize(self.solved);
        let title = || format!("the specialized program differs on {threads} threads");
        compare(&self.plain, &parallel, Kind::ThreadsDiffer, Stage::Threads, title)
    }

    /// The incremental oracle. Its cache is new, so nothing depends on an earlier program.
    pub(crate) fn incrementally(&self, sources: &Sources) -> Result<(), Verdict> {
        let cache = Cache::in_memory();
        let (plain, cached) = (self.compiler, self.compiler.with_cache(&cache));
        let same = |expected: &Specialized, solved, title: &dyn Fn() -> String| {
            compare(expected, &cached.specialize(solved), Kind::CacheDiffers, Stage::Cache, title)
        };
        same(&self.plain, self.solved, &|| "an empty cache changes the program".into())?;
        same(&self.plain, self.solved, &|| "a second run with the cache differs".into())?;
        for (what, edited) in edits(sources, self.seed) {
            let solved =
                plain.resolve(&edited).and_then(|it| plain.solve(&it, Self::sets(self.seed)));
            // An edit need not be well typed.
            let Ok(solved) = solved else { continue };
            let title = || {
                let (before, after) = (sources.to_text(), edited.to_text());
                let edit =
                    similar::TextDiff::from_lines(&before, &after).unified_diff().to_string();
                format!("the cache is stale after an edit of `{what}`\n{edit}")
            };
            let cached = cached.specialize(&solved);
            compare(&plain.specialize(&solved), &cached, Kind::CacheDiffers, Stage::Cache, title)?;
        }
        Ok(())
    }
}

fn compare(
    expected: &Specialized,
    actual: &Specialized,
    kind: Kind,
    stage: Stage,
    title: impl FnOnce() -> String,
) -> Result<(), Verdict> {
    match (expected, actual) {
        (Ok(expected), Ok(actual)) if expected == actual => return Ok(()),
        (Err(expected), Err(actual)) if expected.to_string() == actual.to_string() => return Ok(()),
        _ => {}
    }
    let (mut title, printed) = (title(), [expected, actual].map(show));
    if let (Ok(expected), Ok(actual), true) = (expected, actual, printed[0] == printed[1]) {
        let mut pairs = expected.definitions.iter().zip(&actual.definitions);
        let name = pairs.find(|(a, b)| a != b).map_or("the tables", |(a, _)| &a.name);
        title += &format!("\nThe two print alike, but `{name}` has other ids or source places.");
    }
    let [expected, actual] = printed;
    let failure = Failure::new(kind, Place::at(stage), title);
    Err(if expected == actual { failure } else { failure.differing(expected, actual) }.into())
}

/// A program that is put together wrongly may be too broken to print.
fn show(specialized: &Specialized) -> String {
    match specialized {
        Ok(program) => crate::panics::catch(|| program.check().map(|()| program.to_string()))
            .flatten()
            .unwrap_or_else(|complaint| format!("an invalid program: {complaint}")),
        Err(error) => error.to_string(),
    }
}
