//! Handing out the work on hits.

use rocsmith_reports::Reduction;

use super::queue::Queue;
use super::{Buckets, Purpose, Task};
use crate::hits::Hit;
use crate::jobs::Rival;

/// How many other hits are reduced for a finding whose example is long or flaky.
const MOST_RETRIES: u32 = 3;

impl Buckets<'_> {
    pub(super) fn enqueue(&mut self, purpose: Purpose, finding: usize, hit: Hit) {
        if self.reduces {
            self.queue.push(Task { purpose, finding, hit }, self.may_be_known(finding));
        }
    }

    /// Whether a campaign waits for the task when its search is over.
    pub(crate) fn is_required(&self, task: &Task) -> bool {
        self.queue.is_required(task.purpose) || self.may_be_known(task.finding)
    }

    /// How many tasks should not be left to wait while the search goes on.
    pub(crate) fn backlog(&self) -> usize {
        let is_pressing =
            |task: &&Task| task.purpose != Purpose::Explained || self.may_be_known(task.finding);
        self.queue.tasks().iter().filter(|task| self.is_required(task)).filter(is_pressing).count()
    }

    pub(crate) fn waiting(&self) -> usize {
        self.queue.tasks().iter().filter(|task| self.is_required(task)).count()
    }

    pub(crate) fn next_task(&mut self, only_required: bool) -> Option<Task> {
        let under_known = Vec::from_iter((0..self.all.len()).map(|at| self.may_be_known(at)));
        let is_wanted = |queue: &Queue, task: &Task| {
            !only_required || queue.is_required(task.purpose) || under_known[task.finding]
        };
        self.queue.pop(is_wanted).or_else(|| self.retry())
    }

    fn retry(&mut self) -> Option<Task> {
        let (finding, bucket) = self.all.iter_mut().enumerate().find(|(_, bucket)| {
            let is_poor = bucket.is_long() || bucket.reduction() == Reduction::Flaky;
            // Hits without words are reduced in any case.
            let is_worded =
                bucket.spare.as_ref().is_some_and(|it| !it.example.failure.is_wordless());
            self.reduces && is_poor && is_worded && bucket.retries < MOST_RETRIES
        })?;
        bucket.retries += 1;
        Some(Task { purpose: Purpose::Needed, finding, hit: bucket.spare.take()? })
    }

    /// The findings that a task's hit is held against: those that may explain it, or else those
    /// whose example it may replace.
    pub(crate) fn rivals(&self, task: &Task) -> Vec<Rival> {
        let is_rival = |&at: &usize| {
            let (bucket, symptom) = (&self.all[at], task.hit.example.symptom());
            match task.purpose {
                Purpose::Own => false,
                Purpose::Explain => bucket.finding.example.is_reduced() && bucket.shows(&symptom),
                _ => {
                    bucket.is_long()
                        && bucket.finding.example.symptom() == symptom
                        && !self.is_known(at)
                }
            }
        };
        let rival =
            |at: usize| Rival { finding: at, example: self.all[at].finding.example.clone() };
        self.peers(&task.hit.example).into_iter().filter(is_rival).map(rival).collect()
    }
}
