//! Which hits to work on, and in what order.
//!
//! A hit with a telling symptom is mostly just counted. One without, such as a wrong value of
//! another compiler, may be any bug, so it is sorted in two steps. First, what each finding needs
//! is taken away from it: if it then passes, that finding *explains* it. Then it is reduced, the
//! unexplained first, until several in a row have brought no new finding.

use crate::hits::Hit;

/// So many reductions in a row that bring no new finding end the need for more of their kind.
const PATIENCE: u32 = 6;
/// Beyond this, hits wait only if they must.
const LONGEST: usize = 64;

/// From the most urgent to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Purpose {
    /// To reduce a finding's own example.
    Own,
    /// To see whether a finding explains it.
    Explain,
    /// To reduce a symptom that is new, or a second example of a finding that has a poor one.
    Needed,
    Unexplained,
    Explained,
    /// To see whether a symptom hides a second shape.
    Sample,
}

#[derive(Clone)]
pub(crate) struct Task {
    pub(crate) purpose: Purpose,
    /// Where the hit is filed meanwhile.
    pub(super) finding: usize,
    pub(crate) hit: Hit,
}

#[derive(Default)]
pub(super) struct Queue {
    tasks: Vec<Task>,
    /// The reductions since the last new finding, of unexplained hits and of explained ones.
    fruitless: [u32; 2],
}

impl Queue {
    pub(super) fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    pub(super) fn push(&mut self, task: Task, must_wait: bool) {
        let alike = self.tasks.iter().filter(|other| other.purpose == task.purpose);
        if must_wait || task.purpose <= Purpose::Needed || alike.count() < LONGEST {
            self.tasks.push(task);
        }
    }

    /// A wrong result is what a reader wants most, and a small program is soonest reduced.
    pub(super) fn pop(&mut self, is_wanted: impl Fn(&Self, &Task) -> bool) -> Option<Task> {
        let rank = |&at: &usize| {
            let Task { purpose, hit, .. } = &self.tasks[at];
            (*purpose, !hit.example.symptom().is_wrong_result(), hit.example.reduced.len())
        };
        let wanted = (0..self.tasks.len()).filter(|&at| is_wanted(self, &self.tasks[at]));
        Some(self.tasks.remove(wanted.min_by_key(rank)?))
    }

    /// Whether a campaign waits for it when the search is over.
    pub(super) fn is_required(&self, purpose: Purpose) -> bool {
        match purpose {
            Purpose::Own | Purpose::Explain | Purpose::Needed => true,
            Purpose::Unexplained => self.fruitless[0] < PATIENCE,
            Purpose::Explained => self.fruitless[1] < PATIENCE,
            Purpose::Sample => false,
        }
    }

    pub(super) fn was_fruitless(&mut self, purpose: Purpose) {
        match purpose {
            Purpose::Unexplained => self.fruitless[0] += 1,
            Purpose::Explained => self.fruitless[1] += 1,
            _ => {}
        }
    }

    /// A newly reduced finding may explain what nothing did.
    pub(super) fn has_grown(&mut self) {
        self.fruitless = [0; 2];
        for task in self.tasks.iter_mut().filter(|task| task.purpose == Purpose::Unexplained) {
            task.purpose = Purpose::Explain;
        }
    }
}
