//! Shrinks a failing program: edits its tree, and keeps each edit that leaves it smaller and failing.
//!
//! The passes only propose. A proposal that is ill formed or ill typed is thrown out before the
//! caller sees it, so a pass may go by names and guess. `docs/reduction.md` lists the passes.

mod current;
mod lines;
mod names;
mod needs;
mod passes;
mod prune;
mod search;
#[cfg(test)]
mod tests;
mod tree;
mod typed;

use rocsmith_syntax::{Dialect, Sources};

pub use needs::Needs;
use search::{Editable, Search};

/// The smallest program found for which `still_fails` holds, or `sources` if there is none.
///
/// Each program that `still_fails` accepts is smaller than the one before, apart from the first,
/// which is `sources` formatted. The search stops early once `in_time` is false.
pub fn reduce(
    sources: &Sources,
    still_fails: &mut dyn FnMut(&Sources) -> bool,
    in_time: &dyn Fn() -> bool,
) -> Sources {
    reduce_with(sources, &mut OneByOne(still_fails), in_time)
}

/// Says which candidates have the failure.
pub trait Test {
    fn still_fails(&mut self, candidate: &Sources) -> bool;

    /// How many candidates [`Self::all_pass`] takes in little more than the time of one.
    fn batch_size(&self) -> usize {
        1
    }

    /// Whether it is sure that none of them has the failure.
    fn all_pass(&mut self, _candidates: &[Sources]) -> bool {
        false
    }
}

struct OneByOne<'f>(&'f mut dyn FnMut(&Sources) -> bool);

impl Test for OneByOne<'_> {
    fn still_fails(&mut self, candidate: &Sources) -> bool {
        self.0(candidate)
    }
}

/// As [`reduce`], for a test that may take several candidates at once.
pub fn reduce_with(sources: &Sources, test: &mut dyn Test, in_time: &dyn Fn() -> bool) -> Sources {
    match sources.dialect() {
        Dialect::Alpha4 => reduce_by(passes::COARSE, &passes::STAGES, sources, test, in_time),
        Dialect::Current => reduce_by(current::COARSE, current::STAGES, sources, test, in_time),
    }
}

type Passes<T> = &'static [fn(&mut Search<T>)];

/// A stage runs only once those before it find nothing more.
fn reduce_by<T: Editable>(
    coarse: Passes<T>,
    stages: &[Passes<T>],
    sources: &Sources,
    test: &mut dyn Test,
    in_time: &dyn Fn() -> bool,
) -> Sources {
    let Some(mut search) = Search::start(sources, test, in_time) else {
        return lines::reduce(sources, &mut |candidate| test.still_fails(candidate), in_time);
    };
    search.run(coarse);
    while stages.iter().any(|stage| search.run(stage)) {}
    search.finish()
}

/// Delta debugging, after Zeller and Hildebrandt: offers runs of `count` items, first all and then
/// ever shorter ones. `remove` says whether the run is gone, so that later items have moved up.
fn in_runs(mut count: usize, mut remove: impl FnMut(std::ops::Range<usize>) -> bool) {
    let mut length = count;
    while length > 0 {
        let mut end = count;
        while end > 0 {
            let run = end.saturating_sub(length)..end;
            end = run.start;
            count -= if remove(run.clone()) { run.len() } else { 0 };
        }
        length = (length / 2).min(count);
    }
}
