//! The loop of a campaign's first process: hand out jobs, take in reports, keep the folder current.

mod probes;
mod resume;
mod workers;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant, SystemTime};

use rocsmith_oracles::InconclusiveReason;
use rocsmith_reports::{Moment, Reduction, Summary};

use crate::buckets::Buckets;
use crate::folder::Unjudged;
use crate::jobs::{Report, Tested};
use crate::{Campaign, Conclusion, Contents, Error, Event, Folder, Hit, Outcome, Progress, Until};
use probes::Probes;
pub use probes::probe;
use workers::{Arrival, Slot, Work};

/// A kill loses the figures of at most this much searching, unless the folder is slow to write.
const CHECKPOINT_PERIOD: Duration = Duration::from_secs(1);
/// Writing takes at most one part in this many of the time.
const CHECKPOINT_SHARE: u32 = 20;
/// The campaign ends when one program could not be run this many times.
const MOST_REFUSALS: u32 = 3;

pub(crate) struct Running<'a> {
    campaign: &'a Campaign,
    folder: &'a Folder,
    on_event: &'a mut dyn FnMut(Event),
    searches: BTreeMap<String, Progress>,
    buckets: Buckets<'a>,
    earlier_marked_hits: u64,
    progress: Progress,
    /// Whether there is a search, and not only hits to sort.
    searches_on: bool,
    /// The figures of earlier runs, and of this one.
    earlier: Summary,
    summary: Summary,
    started: Instant,
    handed_out: u64,
    /// What has come in since the compiler last passed its probes.
    unconfirmed: Vec<Arrival>,
    probes: Probes,
    /// How often the machine could not run each program.
    refusals: BTreeMap<u64, u32>,
    aborted: Option<String>,
    /// The findings that have been announced as found, and those announced as reduced.
    found: BTreeSet<usize>,
    reduced: BTreeSet<usize>,
    unjudged: Vec<Unjudged>,
    unsaved: Option<Error>,
}

impl Running<'_> {
    pub(crate) fn adopting(mut self, survivors: Vec<(String, Hit)>) -> Self {
        self.searches_on = false;
        survivors.into_iter().for_each(|(id, hit)| self.buckets.adopt(&id, hit));
        self
    }

    pub(crate) fn run(mut self, stop: &AtomicBool) -> Result<Conclusion, Error> {
        let result = self.work(stop);
        self.confirm();
        let conclusion = self.finish();
        result.map(|()| conclusion)
    }

    fn work(&mut self, stop: &AtomicBool) -> Result<(), Error> {
        let mut slots: Vec<_> = (0..=self.campaign.jobs).map(|_| Slot::default()).collect();
        let mut next_checkpoint = Instant::now() + CHECKPOINT_PERIOD;
        while !stop.load(Relaxed) && self.aborted.is_none() {
            let searching = self.wants_programs() || slots.iter().any(Slot::is_testing);
            if searching {
                self.summary.seconds = self.started.elapsed().as_secs_f64();
            }
            for (number, slot) in slots.iter_mut().enumerate() {
                if slot.work.is_none() {
                    slot.work = self.next_work(number == 0, searching);
                    self.start(slot)?;
                }
            }
            let is_needed = |slot: &&Slot| match &slot.work {
                Some(Work::Task(task)) => searching || self.buckets.is_required(task),
                work => work.is_some(),
            };
            let in_hand = slots.iter().filter(is_needed).filter(|slot| !slot.is_testing()).count();
            let is_idle = !slots.iter().any(|slot| is_needed(&slot));
            if is_idle && self.unconfirmed.is_empty() {
                break;
            }
            let (findings, reducing) = (self.listed().count(), in_hand + self.buckets.waiting());
            (self.on_event)(Event::Tick { summary: &self.summary, findings, reducing, searching });

            if !is_idle {
                Slot::wait_for_any(&slots);
            }
            slots.iter_mut().try_for_each(|slot| self.listen(slot))?;
            if is_idle || self.probes.are_due(self.unconfirmed.iter().any(is_news)) {
                self.confirm();
            }
            let has_news = self.found.len() < self.buckets.all.len() && self.unsaved.is_none();
            if has_news || Instant::now() > next_checkpoint {
                let started = Instant::now();
                self.save();
                next_checkpoint =
                    Instant::now() + CHECKPOINT_PERIOD.max(started.elapsed() * CHECKPOINT_SHARE);
            }
        }
        Ok(())
    }

    fn wants_programs(&self) -> bool {
        let Until { time, programs, first_failure, cumulative } = self.campaign.until;
        let (seconds_before, programs_before) =
            if cumulative { (self.earlier.seconds, self.earlier.programs) } else { (0.0, 0) };
        let is_hit = |it: &Arrival| matches!(it, Arrival::Tested(_, it) if !it.hits.is_empty());
        let has_failed = || match self.buckets.marked_hits() {
            0 => self.summary.failures > 0 || self.unconfirmed.iter().any(is_hit),
            marked => self.summary.failures + self.earlier_marked_hits > marked,
        };
        self.searches_on
            && time.is_none_or(|time| seconds_before + self.summary.seconds < time.as_secs_f64())
            && programs.is_none_or(|programs| programs_before + self.handed_out < programs)
            && !(first_failure && has_failed())
    }

    /// Probes the compiler, and takes in what has arrived if that passes.
    fn confirm(&mut self) {
        if self.aborted.is_some() || self.unconfirmed.is_empty() {
            return;
        }
        self.aborted = self.probes.run(&self.campaign.subject).err();
        for arrival in std::mem::take(&mut self.unconfirmed) {
            match arrival {
                _ if self.aborted.is_some() => {}
                Arrival::Tested(index, tested) => self.tested(index, *tested),
                Arrival::OfTask(task, report) => match report {
                    Report::Explained(example, by) => self.buckets.explained(*task, *example, by),
                    Report::Improved(example) => self.buckets.improved(&task, *example),
                    Report::Reduced(example, of) => self.buckets.reduced(*task, *example, of),
                    Report::Tested(_) => unreachable!("a task is no test"),
                },
            }
        }
    }

    fn tested(&mut self, index: u64, Tested { summary, hits, doubt, text }: Tested) {
        match doubt {
            Some((doubt, _)) if doubt.reason == InconclusiveReason::Unavailable => {
                let refusals = self.refusals.entry(index).or_default();
                *refusals += 1;
                self.aborted = (*refusals >= MOST_REFUSALS).then_some(doubt.detail);
                self.handed_out -= 1;
                return self.progress.give_back(index);
            }
            Some((doubt, trial)) => self.unjudged.push(Unjudged::new(&doubt, &trial, &text)),
            None => {}
        }
        self.summary.add(&summary);
        self.progress.finish(index, &summary);
        let found = Moment {
            unix_time: SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs()),
            seconds: self.earlier.seconds + self.started.elapsed().as_secs_f64(),
            programs: self.progress.summary.programs,
        };
        self.summary.seconds = self.started.elapsed().as_secs_f64();
        hits.into_iter().for_each(|hit| self.buckets.hit(Hit { found, ..hit }));
    }

    /// The findings of this setup that are no known bugs.
    fn listed(&self) -> impl Iterator<Item = usize> {
        (0..self.buckets.all.len())
            .filter(|&at| self.buckets.is_ours(at) && !self.buckets.is_known(at))
    }

    fn save(&mut self) {
        let failed_before = self.unsaved.is_some();
        self.unsaved = self.write().err();
        if let Some(error) = self.unsaved.as_ref().filter(|_| !failed_before) {
            (self.on_event)(Event::CannotWrite(error));
        }
    }

    /// Seeds count as done only once their findings are written, so a resumed search finds again
    /// whatever a full disk kept out of the folder. For the same reason the newest findings come
    /// first: a hit that has moved to one is on disk there before it leaves the older one.
    fn write(&mut self) -> Result<(), Error> {
        if self.searches_on {
            self.progress.summary.seconds = self.earlier.seconds + self.summary.seconds;
            self.searches.insert(self.campaign.search.key(), self.progress.clone());
        }
        let unjudged = std::mem::take(&mut self.unjudged);
        while let Some(&at) = self.buckets.changed.last() {
            let (bucket, is_shown) = (&self.buckets.all[at], !self.buckets.is_known(at));
            self.folder.save_finding(&bucket.finding, &bucket.hits)?;
            if self.found.insert(at) && is_shown {
                (self.on_event)(Event::Found(&bucket.finding));
            }
            let is_done = bucket.finding.example.reduction != Reduction::Pending;
            if is_done && self.reduced.insert(at) && is_shown {
                (self.on_event)(Event::Reduced(&bucket.finding));
            }
            self.buckets.changed.remove(&at);
        }
        unjudged.iter().try_for_each(|program| self.folder.save_unjudged(program))?;
        self.folder.save_searches(&self.searches)
    }

    fn finish(mut self) -> Conclusion {
        self.save();
        let (all, subject) = (&self.buckets.all, &self.campaign.subject);
        let known = Vec::from_iter(
            (0..all.len()).filter(|&at| self.buckets.is_ours(at) && self.buckets.is_known(at)),
        );
        let (mut all_known_hits, mut waiting_hits, mut unverified_hits) =
            (self.progress.summary.known, 0, 0);
        for &at in &known {
            let (finding, total) = (&all[at].finding, all[at].finding.total_hits());
            let is_by_message = subject.is_known(&finding.example.failure, None);
            let sure =
                if is_by_message { total } else { all[at].hits.reduced().clamp(1, total.max(1)) };
            let waiting = self.buckets.unreduced_under_known(at).count() as u64;
            all_known_hits += sure;
            waiting_hits += waiting;
            unverified_hits += total.saturating_sub(sure + waiting);
        }
        let not_failing = self.listed().filter(|&at| !all[at].is_open());
        let not_failing = not_failing.map(|at| all[at].finding.id.clone()).collect();
        let findings = self.listed().map(|at| all[at].finding.clone()).collect();
        let known = known.into_iter().map(|at| all[at].finding.clone()).collect();
        let contents = Contents {
            searches: self.searches,
            findings: all.iter().map(|it| it.finding.clone()).collect(),
        };
        let unsaved = self.unsaved.or_else(|| self.folder.save_page(&contents).err());
        Conclusion {
            aborted: self.aborted,
            not_failing,
            known_hits: self.summary.known + self.buckets.known_hits,
            all_known_hits,
            waiting_hits,
            unverified_hits,
            outcome: Outcome {
                summary: self.summary,
                total: self.progress.summary,
                findings,
                known,
                unsaved,
            },
        }
    }
}

/// Whether the user or the workers should soon hear of it.
fn is_news(arrival: &Arrival) -> bool {
    match arrival {
        Arrival::Tested(_, tested) => !tested.hits.is_empty() || tested.doubt.is_some(),
        Arrival::OfTask(_, report) => !matches!(report, Report::Improved(_)),
    }
}
