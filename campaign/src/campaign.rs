//! A campaign: what to test and for how long, and what comes of it.

use std::io;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use rocsmith_oracles::Subject;
use rocsmith_reports::{Finding, Summary};

use crate::error::cannot;
use crate::run::Running;
use crate::trial::Trial;
use crate::{Contents, Error, Folder, Hit, Limits, Search};

pub struct Campaign {
    pub search: Search,
    pub subject: Subject,
    pub until: Until,
    /// How many workers search. One more reduces meanwhile.
    pub jobs: usize,
    /// For each program.
    pub limits: Limits,
    /// For each reduction. With none, findings are left as they are found.
    pub reduce_time: Duration,
}

/// The search ends with the first of these that comes true.
#[derive(Clone, Copy, Debug, Default)]
pub struct Until {
    pub time: Option<Duration>,
    pub programs: Option<u64>,
    pub first_failure: bool,
    /// Whether the time and the programs of earlier runs of this search count too.
    pub cumulative: bool,
}

pub enum Event<'a> {
    /// Comes many times a second, with the figures of this run.
    Tick {
        summary: &'a Summary,
        findings: usize,
        reducing: usize,
        searching: bool,
    },
    /// The finding is safely in the folder.
    Found(&'a Finding),
    Reduced(&'a Finding),
    /// The campaign goes on, keeps what it finds in memory, and tries again.
    CannotWrite(&'a Error),
}

pub struct Outcome {
    /// Of this run.
    pub summary: Summary,
    /// Of all runs of this search.
    pub total: Summary,
    /// All of the folder's that have this search's setup, also from earlier runs.
    pub findings: Vec<Finding>,
    /// Those that are left out of `findings`, as known bugs of another compiler.
    pub known: Vec<Finding>,
    /// Why the folder is not up to date, if it is not.
    pub unsaved: Option<Error>,
}

#[non_exhaustive]
pub struct Conclusion {
    pub outcome: Outcome,
    /// Why the compiler could not be tested to the end. What it did since it last passed its probes
    /// does not count, and those seeds are not done.
    pub aborted: Option<String>,
    /// The ids of the findings of earlier runs that do not fail on this build of the compiler.
    pub not_failing: Vec<String>,
    /// The hits of this run that are known bugs.
    pub known_hits: u64,
    /// The same for all runs.
    pub all_known_hits: u64,
    /// The hits that may be known bugs, but wait for the reduction that would show it.
    pub waiting_hits: u64,
    /// Those that were filed, unreduced, under a finding that has since become a known bug.
    pub unverified_hits: u64,
}

impl Campaign {
    /// Resumes from `contents`. When `stop` is set it ends at once, and keeps all that it has.
    pub fn conclude(
        &self,
        folder: &Folder,
        contents: Contents,
        stop: &AtomicBool,
        on_event: &mut dyn FnMut(Event),
    ) -> Result<Conclusion, Error> {
        Running::new(self, folder, contents, on_event)?.run(stop)
    }

    /// [`Self::conclude`] in short. To be aborted is an error.
    pub fn run(
        &self,
        folder: &Folder,
        contents: Contents,
        stop: &AtomicBool,
        on_event: &mut dyn FnMut(Event),
    ) -> Result<Outcome, Error> {
        let Conclusion { outcome, aborted, .. } =
            self.conclude(folder, contents, stop, on_event)?;
        let error = |why| cannot("go on with", folder.path())(io::Error::other(why));
        aborted.map_or(Ok(outcome), |why| Err(error(why)))
    }

    /// Makes findings of the hits that have outlived the findings with these ids. Nothing is searched.
    pub fn adopt(
        &self,
        folder: &Folder,
        contents: Contents,
        survivors: Vec<(String, Hit)>,
        stop: &AtomicBool,
    ) -> Result<Conclusion, Error> {
        Running::new(self, folder, contents, &mut |_| {})?.adopting(survivors).run(stop)
    }

    /// The program with this number. Every second or third brings an ill-typed mutant with it.
    pub(crate) fn trials(&self, index: u64) -> impl Iterator<Item = Trial> {
        // Another compiler takes as long over a mutant as over a program.
        let period = if self.subject.external.is_some() { 3 } else { 2 };
        let has_mutant =
            index.is_multiple_of(period) && self.subject.target().tuning().takes_mutants;
        let kinds = [false].into_iter().chain(has_mutant.then_some(true));
        kinds.map(move |is_mutant| Trial::new(&self.search, index, is_mutant))
    }
}
