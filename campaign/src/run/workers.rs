//! Keeping the worker processes busy, and hearing what they report.

use rocsmith_oracles::{Failure, Kind, Place};
use rocsmith_process::{Death, TICK, Worker};
use rocsmith_reports::{Example, Reduction, Summary};

use super::Running;
use crate::buckets::{Purpose, Task};
use crate::jobs::{self, Job, Report, Tested};
use crate::{Campaign, Error, Limits};

/// A job is given up when this many workers have died on it.
const ATTEMPTS: u32 = 3;

pub(super) enum Work {
    /// The programs that have no report yet. There are several only in a batch.
    Test(Vec<u64>),
    Task(Box<Task>),
}

/// A report, with what it is about.
pub(super) enum Arrival {
    Tested(u64, Box<Tested>),
    OfTask(Box<Task>, Report),
}

/// The place of one worker, which is filled again when that dies.
#[derive(Default)]
pub(super) struct Slot {
    process: Option<Worker<Job, Report>>,
    pub(super) work: Option<Work>,
    deaths: u32,
}

impl Slot {
    pub(super) fn is_testing(&self) -> bool {
        matches!(self.work, Some(Work::Test(_)))
    }

    pub(super) fn wait_for_any(slots: &[Self]) {
        let busy = slots.iter().filter(|slot| slot.work.is_some());
        Worker::wait_for_any(busy.filter_map(|slot| slot.process.as_ref()), TICK);
    }
}

impl Running<'_> {
    /// One worker reduces while the others search. All reduce after the search, and while more
    /// tasks are pressing than there are workers, so that a campaign ends soon after its time.
    pub(super) fn next_work(&mut self, is_reducer: bool, searching: bool) -> Option<Work> {
        let is_behind = self.buckets.backlog() > self.campaign.jobs + 1;
        if is_reducer || !searching || is_behind {
            return self.buckets.next_task(!searching).map(|task| Work::Task(Box::new(task)));
        }
        let Summary { failures, known, programs, .. } = self.progress.summary;
        let (size, mut batch) =
            (self.campaign.subject.batch_size(failures + known, programs), Vec::new());
        while batch.len() < size && self.wants_programs() {
            self.handed_out += 1;
            batch.push(self.progress.take());
        }
        (!batch.is_empty()).then_some(Work::Test(batch))
    }

    pub(super) fn start(&self, slot: &mut Slot) -> Result<(), Error> {
        let job = match &slot.work {
            None => return Ok(()),
            Some(Work::Test(indices)) => Job::Test(indices.clone()),
            Some(Work::Task(task)) => {
                let job = if task.purpose == Purpose::Explain { Job::Explain } else { Job::Reduce };
                job(Box::new(task.hit.example.clone()), self.buckets.rivals(task))
            }
        };
        let campaign = self.campaign;
        let process = match slot.process.take() {
            Some(process) => process,
            None => Worker::spawn(|parent| jobs::serve(parent, campaign)).map_err(Error::Worker)?,
        };
        slot.process.insert(process).send(&job);
        Ok(())
    }

    pub(super) fn listen(&mut self, slot: &mut Slot) -> Result<(), Error> {
        let (Some(process), Some(work)) = (&mut slot.process, &mut slot.work) else {
            return Ok(());
        };
        // The sandbox times the compiler. This is for the worker's own part of the job.
        let Campaign { limits, reduce_time, ref subject, .. } = *self.campaign;
        let of_one = limits.time.saturating_mul(10).max(subject.longest_wait().unwrap_or_default());
        let report =
            match process.poll(Limits { time: of_one.saturating_add(reduce_time), ..limits }) {
                Ok(None) => return Ok(()),
                Ok(Some(report)) => report,
                Err(death) => {
                    (slot.process, slot.deaths) = (None, slot.deaths + 1);
                    if slot.deaths < ATTEMPTS {
                        return self.start(slot);
                    }
                    self.given_up(work, &death)
                }
            };
        let goes_on = match (work, report) {
            (Work::Test(indices), Report::Tested(tested)) => {
                self.unconfirmed.push(Arrival::Tested(indices.remove(0), tested));
                slot.deaths = 0;
                !indices.is_empty()
            }
            (Work::Task(task), report) => {
                let goes_on = matches!(report, Report::Improved(_));
                if let Report::Improved(example) = &report {
                    task.hit.example.clone_from(example);
                }
                self.unconfirmed.push(Arrival::OfTask(task.clone(), report));
                goes_on
            }
            _ => unreachable!("a worker reports on the job that it was given"),
        };
        if !goes_on {
            (slot.work, slot.deaths) = (None, 0);
        }
        if slot.process.is_none() { self.start(slot) } else { Ok(()) }
    }

    /// A program that kills every worker shows a bug of ours.
    fn given_up(&self, work: &Work, death: &Death) -> Report {
        match work {
            Work::Test(indices) => {
                let place = Place::at(rocsmith_driver::Stage::Generate);
                let failure =
                    Failure::new(Kind::Abort, place, format!("each of {ATTEMPTS} workers {death}"));
                let trial = self.campaign.trials(indices[0]).next();
                let hits = Vec::from_iter(trial.map(|trial| trial.hit_without_program(failure)));
                let summary = Summary { programs: 1, failures: 1, ..Summary::default() };
                Report::Tested(Box::new(Tested { summary, hits, ..Tested::default() }))
            }
            Work::Task(task) if task.purpose == Purpose::Explain => {
                Report::Explained(Box::new(task.hit.example.clone()), None)
            }
            Work::Task(task) => {
                let example =
                    Example { reduction: Reduction::OutOfTime, ..task.hit.example.clone() };
                Report::Reduced(Box::new(example), None)
            }
        }
    }
}
