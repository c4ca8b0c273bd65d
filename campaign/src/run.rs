//! The loop of a campaign's first process: hand out jobs, take in reports, keep the folder current.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant, SystemTime};

use rocsmith_generators::Feature;
use rocsmith_oracles::Subject;
use rocsmith_reports::{Example, Finding, Moment, Reduction, Summary};

use crate::buckets::{Buckets, Task};
use crate::process::{Process, TICK};
use crate::worker::{self, Job, Report};
use crate::{Contents, Error, Folder, Limits, Progress, Search};

/// A kill loses the figures of at most this much searching.
const CHECKPOINT_PERIOD: Duration = Duration::from_secs(1);
/// A job is given up when this many workers have died on it.
const ATTEMPTS: u32 = 3;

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

enum Work {
    /// The programs that have no report yet. There are several only for another compiler.
    Test(Vec<u64>),
    Triage(Box<Task>),
}

#[derive(Default)]
struct Worker {
    process: Option<Process<Job, Report>>,
    work: Option<Work>,
    deaths: u32,
}

struct Running<'a> {
    campaign: &'a Campaign,
    folder: &'a Folder,
    on_event: &'a mut dyn FnMut(Event),
    /// Its findings are lent to `buckets`.
    contents: Contents,
    buckets: Buckets<'a>,
    progress: Progress,
    /// The figures of earlier runs, and of this one.
    earlier: Summary,
    summary: Summary,
    started: Instant,
    handed_out: u64,
    /// The findings that have been announced as found, and those announced as reduced.
    found: BTreeSet<usize>,
    reduced: BTreeSet<usize>,
    unsaved: Option<Error>,
}

impl Campaign {
    /// Resumes from `contents`. When `stop` is set it ends at once, and keeps all that it has.
    pub fn run(
        &self,
        folder: &Folder,
        mut contents: Contents,
        stop: &AtomicBool,
        on_event: &mut dyn FnMut(Event),
    ) -> Result<Outcome, Error> {
        rocsmith_oracles::warm_up();
        let key = self.search.key();
        let progress =
            contents.searches.remove(&key).unwrap_or_else(|| Progress::new(self.search.clone()));
        let findings = std::mem::take(&mut contents.findings);
        let is_done = |&at: &usize| findings[at].example.reduction != Reduction::Pending;
        let is_known = |example: &Example| {
            let reduced = example.is_reduced().then_some(example.reduced.as_str());
            self.subject.is_known(&example.failure, reduced)
        };
        let mut running = Running {
            campaign: self,
            folder,
            on_event,
            contents,
            found: (0..findings.len()).collect(),
            reduced: (0..findings.len()).filter(is_done).collect(),
            buckets: Buckets::new(findings, self.search.setup.clone(), &is_known, key),
            earlier: progress.summary.clone(),
            progress,
            summary: Summary::default(),
            started: Instant::now(),
            handed_out: 0,
            unsaved: None,
        };
        // A feature that never turns up must show as 0%, not go missing.
        for summary in [&mut running.summary, &mut running.progress.summary] {
            Feature::ALL
                .iter()
                .for_each(|feature| _ = summary.features.entry(feature.name().into()).or_default());
        }
        let result = running.work(stop);
        let outcome = running.finish();
        result.map(|()| outcome)
    }
}

impl Running<'_> {
    fn work(&mut self, stop: &AtomicBool) -> Result<(), Error> {
        let mut workers: Vec<_> = (0..=self.campaign.jobs).map(|_| Worker::default()).collect();
        let mut checkpoint = Instant::now();
        while !stop.load(Relaxed) {
            let is_testing = |worker: &Worker| matches!(worker.work, Some(Work::Test(_)));
            let searching = self.wants_programs() || workers.iter().any(is_testing);
            if searching {
                self.summary.seconds = self.started.elapsed().as_secs_f64();
            } else {
                self.buckets.drop_samples();
            }
            for (number, worker) in workers.iter_mut().enumerate() {
                if worker.work.is_none() {
                    worker.work = self.next_work(number == 0, searching);
                    self.start(worker)?;
                }
            }
            let is_needed = |worker: &&Worker| match &worker.work {
                Some(Work::Triage(task)) => searching || !task.is_optional,
                work => work.is_some(),
            };
            if !workers.iter().any(|worker| is_needed(&worker)) {
                break;
            }
            let in_hand =
                workers.iter().filter(is_needed).filter(|worker| !is_testing(worker)).count();
            let (findings, reducing) =
                (self.buckets.of_this_setup().count(), in_hand + self.buckets.waiting());
            (self.on_event)(Event::Tick { summary: &self.summary, findings, reducing, searching });

            let busy = workers.iter().filter(|worker| worker.work.is_some());
            Process::wait_for_any(busy.filter_map(|worker| worker.process.as_ref()), TICK);
            workers.iter_mut().try_for_each(|worker| self.listen(worker))?;
            let has_news = self.found.len() < self.buckets.findings.len() && self.unsaved.is_none();
            if has_news || checkpoint.elapsed() > CHECKPOINT_PERIOD {
                self.save();
                checkpoint = Instant::now();
            }
        }
        Ok(())
    }

    fn wants_programs(&self) -> bool {
        let Until { time, programs, first_failure, cumulative } = self.campaign.until;
        let (seconds_before, programs_before) =
            if cumulative { (self.earlier.seconds, self.earlier.programs) } else { (0.0, 0) };
        time.is_none_or(|time| seconds_before + self.summary.seconds < time.as_secs_f64())
            && programs.is_none_or(|programs| programs_before + self.handed_out < programs)
            && !(first_failure && self.summary.failures > 0)
    }

    /// One worker reduces while the others search. All reduce after the search, and while more
    /// findings wait than there are workers, so that a campaign ends soon after its time.
    fn next_work(&mut self, is_reducer: bool, searching: bool) -> Option<Work> {
        let reduces = !self.campaign.reduce_time.is_zero();
        let is_behind = reduces && self.buckets.unreduced() > self.campaign.jobs + 1;
        if is_reducer || !searching || is_behind {
            let task = self.buckets.next_task();
            let task = task.or_else(|| searching.then(|| self.buckets.next_sample()).flatten());
            return task.filter(|_| reduces).map(|task| Work::Triage(Box::new(task)));
        }
        let (Summary { failures, known, programs, .. }, mut batch) =
            (&self.progress.summary, Vec::new());
        let external = self.campaign.subject.external.as_ref();
        let size = external.map_or(1, |other| other.batch_size(failures + known, *programs));
        while batch.len() < size && self.wants_programs() {
            self.handed_out += 1;
            batch.push(self.progress.take());
        }
        (!batch.is_empty()).then_some(Work::Test(batch))
    }

    fn start(&self, worker: &mut Worker) -> Result<(), Error> {
        let job = match &worker.work {
            None => return Ok(()),
            Some(Work::Test(indices)) => Job::Test(indices.clone()),
            Some(Work::Triage(task)) => Job::Triage(Box::new(task.example.clone())),
        };
        let campaign = self.campaign;
        let process = match worker.process.take() {
            Some(process) => process,
            None => {
                Process::spawn(|parent| worker::serve(parent, campaign)).map_err(Error::Worker)?
            }
        };
        worker.process.insert(process).send(&job);
        Ok(())
    }

    fn listen(&mut self, worker: &mut Worker) -> Result<(), Error> {
        let (Some(process), Some(work)) = (&mut worker.process, &mut worker.work) else {
            return Ok(());
        };
        // The sandbox times the compiler. This is for the worker's own part of the job.
        let Campaign { limits, reduce_time, .. } = *self.campaign;
        let time = limits.time.saturating_mul(10).saturating_add(reduce_time);
        let report = match process.poll(Limits { time, ..limits }) {
            Ok(None) => return Ok(()),
            Ok(Some(report)) => report,
            Err(_) => {
                worker.process = None;
                worker.deaths += 1;
                if worker.deaths < ATTEMPTS {
                    return self.start(worker);
                }
                self.given_up(work)
            }
        };
        match (work, report) {
            (Work::Triage(task), Report::Improved(example)) => {
                task.example.clone_from(&example);
                self.buckets.update(task, *example);
                return Ok(());
            }
            (Work::Triage(task), Report::Triaged(example)) => self.buckets.update(task, *example),
            (Work::Test(indices), Report::Tested(summary, examples)) => {
                self.tested(indices.remove(0), &summary, examples);
                if !indices.is_empty() {
                    worker.deaths = 0;
                    return if worker.process.is_some() { Ok(()) } else { self.start(worker) };
                }
            }
            _ => unreachable!("a worker reports on the job that it was given"),
        }
        (worker.work, worker.deaths) = (None, 0);
        Ok(())
    }

    fn given_up(&self, work: &Work) -> Report {
        match work {
            Work::Test(indices) => {
                let inconclusive_seeds = vec![self.campaign.search.program_seed(indices[0])];
                let summary = Summary {
                    programs: 1,
                    inconclusive: 1,
                    inconclusive_seeds,
                    ..Summary::default()
                };
                Report::Tested(Box::new(summary), Vec::new())
            }
            Work::Triage(task) => Report::Triaged(Box::new(task.example.clone())),
        }
    }

    fn tested(&mut self, index: u64, summary: &Summary, examples: Vec<Example>) {
        self.summary.add(summary);
        self.summary.seconds = self.started.elapsed().as_secs_f64();
        self.progress.finish(index, summary);
        let now = Moment {
            unix_time: SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs()),
            seconds: self.earlier.seconds + self.summary.seconds,
            programs: self.progress.summary.programs,
        };
        examples.into_iter().for_each(|example| self.buckets.hit(example, now));
    }

    fn save(&mut self) {
        let failed_before = self.unsaved.is_some();
        self.unsaved = self.write().err();
        if let Some(error) = self.unsaved.as_ref().filter(|_| !failed_before) {
            (self.on_event)(Event::CannotWrite(error));
        }
    }

    /// Seeds count as done only once their findings are written, so a resumed search finds again
    /// whatever a full disk kept out of the folder.
    fn write(&mut self) -> Result<(), Error> {
        self.progress.summary.seconds = self.earlier.seconds + self.summary.seconds;
        self.contents.searches.insert(self.campaign.search.key(), self.progress.clone());
        while let Some(&at) = self.buckets.changed.first() {
            let finding = &self.buckets.findings[at];
            self.folder.save_finding(finding)?;
            self.buckets.changed.remove(&at);
            if self.found.insert(at) {
                (self.on_event)(Event::Found(finding));
            }
            if finding.example.reduction != Reduction::Pending && self.reduced.insert(at) {
                (self.on_event)(Event::Reduced(finding));
            }
        }
        self.folder.save_searches(&self.contents.searches)
    }

    fn finish(mut self) -> Outcome {
        self.save();
        let is_known = |finding: &Finding| (self.buckets.is_known)(&finding.example);
        let (known, findings) = self.buckets.of_this_setup().cloned().partition(is_known);
        self.contents.findings = self.buckets.findings;
        let unsaved = self.unsaved.or_else(|| self.folder.save_page(&self.contents).err());
        Outcome { summary: self.summary, total: self.progress.summary, findings, known, unsaved }
    }
}
