//! Filing a hit anew when work on it has shown more.

use rocsmith_reports::{Example, Reduction};

use super::{Buckets, MOST_BUCKETS_PER_STAGE, Purpose, Task};
use crate::hits::Hit;

/// A reduced program that is longer keeps so much scaffolding that its needs may be chance.
const CLEAR_LINES: usize = 9;

impl Buckets<'_> {
    /// Takes the result of [`Purpose::Explain`]. The example has lost what it can do without.
    pub(crate) fn explained(&mut self, mut task: Task, example: Example, by: Option<usize>) {
        by.into_iter().for_each(|at| self.relocate(&mut task, at));
        task.hit.example = example;
        let purpose = if by.is_some() { Purpose::Explained } else { Purpose::Unexplained };
        self.enqueue(purpose, task.finding, task.hit);
    }

    /// Takes an example on the way of its reduction.
    pub(crate) fn improved(&mut self, task: &Task, example: Example) {
        if task.purpose == Purpose::Own {
            self.all[task.finding].finding.example = example;
            self.changed.insert(task.finding);
        }
    }

    /// Takes an example at the end of its reduction. `replaces` is a rival that has its bug.
    pub(crate) fn reduced(&mut self, mut task: Task, example: Example, replaces: Option<usize>) {
        self.improved(&task, example.clone());
        task.hit.example = example;
        if task.purpose == Purpose::Own {
            self.all[task.finding].hits.add_seed(&task.hit);
            self.known_hits += u64::from(self.is_known(task.finding));
            self.queue.has_grown();
        } else {
            self.deferred.push((task, replaces));
        }
        for (task, replaces) in std::mem::take(&mut self.deferred) {
            let is_pending = |&at: &usize| self.all[at].reduction() == Reduction::Pending;
            match self.peers(&task.hit.example).iter().any(is_pending) {
                true => self.deferred.push((task, replaces)),
                false => self.settle(task, replaces),
            }
        }
    }

    /// Files a hit for good, now that it is reduced.
    fn settle(&mut self, mut task: Task, replaces: Option<usize>) {
        let (example, from) = (task.hit.example.clone(), task.finding);
        let is_known = self.known.covers(&example);
        self.known_hits += u64::from(is_known);
        // A known bug's bucket is never shown, so it must not swallow a new bug.
        let mut peers = self.peers(&example);
        peers.retain(|&at| self.is_known(at) == is_known);
        let is_better = |&at: &usize| example.is_better_than(&self.all[at].finding.example);
        let replaces = replaces.filter(|_| !is_known).filter(is_better);
        let holders = peers.iter().copied().filter(|&at| is_known || self.holds(at, &example));
        let home = holders
            .min_by_key(|&at| !self.all[at].finding.example.needs().is_like(&example.needs()));
        let stays = || peers.contains(&from) && !self.deserves_finding(&example, from, &peers);
        match replaces.or(home).or_else(|| stays().then_some(from)) {
            Some(at) => {
                self.queue.was_fruitless(task.purpose);
                self.relocate(&mut task, at);
            }
            None => self.part(from, &task.hit),
        }
        if let Some(bucket) = replaces.map(|at| &mut self.all[at]) {
            bucket.hits.texts.retain(|hit| hit.example.origin != example.origin);
            bucket.hits.earlier.push(std::mem::replace(&mut bucket.finding.example, example));
        }
    }

    fn holds(&self, at: usize, example: &Example) -> bool {
        let bucket = &self.all[at];
        // What a long program seems to need says nothing of a short one. Only an experiment does.
        let is_unclear =
            bucket.is_long() && example.failure.is_wordless() && example.lines() <= CLEAR_LINES;
        (bucket.reduction() == Reduction::Flaky) == (example.reduction == Reduction::Flaky)
            && !is_unclear
            && bucket.finding.holds(&self.setup, &example.symptom(), example)
    }

    /// For an example that none of its peers holds.
    fn deserves_finding(&self, example: &Example, from: usize, peers: &[usize]) -> bool {
        if !example.is_reduced() {
            return false;
        }
        let (needs, theirs) = (example.needs(), &self.all[from].finding.example);
        if !theirs.may_share_bug_with(example) {
            // What is left of an unfinished reduction says little about the bug's shape.
            return example.reduction == Reduction::Complete
                && peers.len() < MOST_BUCKETS_PER_STAGE;
        }
        // A bug gives the same needs again, and chance seldom does.
        let mut others = peers.iter().flat_map(|&at| self.strays(at));
        example.lines() <= CLEAR_LINES
            || theirs.reduction == Reduction::Flaky
            || others.any(|other| other.example.needs().is_like(&needs))
    }

    fn strays(&self, at: usize) -> impl Iterator<Item = &Hit> {
        self.all[at].hits.strays(&self.all[at].finding)
    }

    /// Makes the hit a finding, which takes the unreduced hits that have its words.
    fn part(&mut self, from: usize, hit: &Hit) {
        self.unfile(from, hit);
        let (to, symptom) = (self.add(hit), hit.example.symptom());
        self.queue.has_grown();
        if hit.example.failure.is_wordless() || self.all[from].shows(&symptom) || self.is_known(to)
        {
            return;
        }
        let alike = self.all[from].hits.texts.iter().filter(|it| it.example.symptom() == symptom);
        for other in Vec::from_iter(alike.cloned()) {
            self.unfile(from, &other);
            self.file(to, &other);
        }
    }
}
