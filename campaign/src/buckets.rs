//! Sorting a campaign's hits into findings, and choosing which to reduce.
//!
//! A hit with a new symptom becomes a finding at once, before it is reduced. Later hits are only
//! counted, but for a sample that thins out as the count grows. A sample is reduced too: it may give
//! a smaller example, or another shape, which is then a finding of its own. So a bug that hits every
//! program costs a few reductions and a few kilobytes.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rocsmith_reports::{
    Example, FORMAT, Finding, Moment, Reduction, Setup, Shape, Symptom, digest,
};

/// The hits of a symptom that are reduced are those whose number is a power of this.
const SAMPLE_GROWTH: u64 = 4;
const MOST_SHAPES_PER_SYMPTOM: usize = 3;

/// An example to reduce, for the finding at this index.
#[derive(Clone)]
pub(crate) struct Task {
    finding: usize,
    /// For a sample, when it was found. Otherwise it is the finding's own example.
    sampled: Option<Moment>,
    pub(crate) example: Example,
}

impl Task {
    pub(crate) fn is_sample(&self) -> bool {
        self.sampled.is_some()
    }
}

pub(crate) struct Buckets {
    pub(crate) findings: Vec<Finding>,
    /// The findings that differ from their files.
    pub(crate) changed: BTreeSet<usize>,
    setup: Setup,
    search_key: String,
    /// Findings' own examples come before samples.
    queue: VecDeque<Task>,
}

impl Buckets {
    pub(crate) fn new(findings: Vec<Finding>, setup: Setup, search_key: String) -> Self {
        let is_pending =
            |f: &Finding| f.setup == setup && f.example.reduction == Reduction::Pending;
        let pending = findings.iter().enumerate().filter(|(_, finding)| is_pending(finding));
        let queue = pending
            .map(|(finding, f)| Task { finding, sampled: None, example: f.example.clone() })
            .collect();
        Self { changed: (0..findings.len()).collect(), findings, setup, search_key, queue }
    }

    pub(crate) fn of_this_setup(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.setup == self.setup)
    }

    pub(crate) fn hit(&mut self, example: Example, now: Moment) {
        let symptom = Symptom::of(&example.failure, example.blame.stage);
        let alike = self.with_symptom(&symptom);
        let shape = Shape::of(&example.original);
        let missing =
            |&at: &usize| Shape::of(&self.findings[at].example.reduced).missing_from(&shape);
        let Some(finding) = alike.iter().copied().min_by_key(missing) else {
            let finding = self.add(symptom, example.clone(), now);
            let position = self.queue.iter().take_while(|task| !task.is_sample()).count();
            return self.queue.insert(position, Task { finding, sampled: None, example });
        };
        *self.hits_mut(finding) += 1;
        let hits: u64 = alike.iter().map(|&at| self.findings[at].total_hits()).sum();
        let is_sampled = hits > 0 && SAMPLE_GROWTH.pow(hits.ilog(SAMPLE_GROWTH)) == hits;
        if is_sampled && !self.queue.iter().any(|task| task.finding == finding && task.is_sample())
        {
            self.queue.push_back(Task { finding, sampled: Some(now), example });
        }
    }

    pub(crate) fn next_task(&mut self) -> Option<Task> {
        self.queue.pop_front()
    }

    pub(crate) fn waiting(&self) -> usize {
        self.queue.len()
    }

    /// When the search is over, only what a finding cannot do without is still reduced.
    pub(crate) fn drop_samples(&mut self) {
        let findings = &self.findings;
        self.queue.retain(|task| {
            !task.is_sample() || findings[task.finding].example.reduction == Reduction::Flaky
        });
    }

    /// Takes a task's example as it is on the way, or at the end.
    pub(crate) fn update(&mut self, task: &Task, example: Example) {
        let Some(found) = task.sampled else {
            self.changed.insert(task.finding);
            self.findings[task.finding].example = example;
            return;
        };
        if !example.is_reduced() {
            return;
        }
        let symptom = self.findings[task.finding].symptom.clone();
        let alike = self.with_symptom(&symptom);
        let holds = |&at: &usize| self.findings[at].holds(&self.setup, &symptom, &example);
        let home = alike.iter().copied().find(holds);
        // What is left of an unfinished reduction says little about the bug's shape.
        let is_new_shape =
            example.reduction == Reduction::Complete && alike.len() < MOST_SHAPES_PER_SYMPTOM;
        match home {
            Some(at) if example.is_better_than(&self.findings[at].example) => {
                self.changed.insert(at);
                self.findings[at].example = example;
            }
            None if is_new_shape => {
                let hits = self.hits_mut(task.finding);
                *hits = hits.saturating_sub(1);
                self.add(symptom, example, found);
            }
            _ => {}
        }
    }

    fn with_symptom(&self, symptom: &Symptom) -> Vec<usize> {
        let has_it = |&at: &usize| {
            self.findings[at].setup == self.setup && self.findings[at].symptom == *symptom
        };
        (0..self.findings.len()).filter(has_it).collect()
    }

    fn hits_mut(&mut self, finding: usize) -> &mut u64 {
        self.changed.insert(finding);
        self.findings[finding].hits.entry(self.search_key.clone()).or_default()
    }

    fn add(&mut self, symptom: Symptom, example: Example, first_found: Moment) -> usize {
        let fingerprint =
            format!("{} {} {}", symptom.oracle, symptom.message, self.setup.arguments().join(" "));
        let id = format!("{}-{}-{}", symptom.stage, symptom.oracle, digest(&fingerprint));
        let id = unused_id(&id, &self.findings);
        let hits = BTreeMap::from([(self.search_key.clone(), 1)]);
        let setup = self.setup.clone();
        self.findings.push(Finding {
            format: FORMAT,
            id,
            setup,
            symptom,
            hits,
            first_found,
            example,
        });
        self.changed.insert(self.findings.len() - 1);
        self.findings.len() - 1
    }
}

pub(crate) fn unused_id(wanted: &str, findings: &[Finding]) -> String {
    let numbered = (2..).map(|number| format!("{wanted}-{number}"));
    let mut ids = [wanted.to_owned()].into_iter().chain(numbered);
    ids.find(|id| findings.iter().all(|finding| finding.id != *id)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use rocsmith_driver::Stage;
    use rocsmith_oracles::{Blame, Case, Failure, Kind, Place, Promise, Reason};
    use rocsmith_syntax::Sources;

    use super::*;
    use crate::{Contents, merge};

    fn example(stage: Stage) -> Example {
        let case =
            Case { sources: Sources::new("Main.roc", "main = 1\n"), promise: Promise::WellTyped };
        let failure = Failure::new(Kind::WrongValue, Place::at(stage), "wrong");
        Example::new("a test".into(), &case, failure, Blame { stage, reason: Reason::SeenThere })
    }

    /// Each hit is the stage to blame, and what its program would be reduced to.
    fn campaign(
        key: &str,
        hits: impl IntoIterator<Item = (Stage, &'static str)>,
    ) -> (Vec<Finding>, usize) {
        let (mut buckets, mut reductions) =
            (Buckets::new(Vec::new(), Setup::default(), key.into()), 0);
        for (stage, reduced) in hits {
            buckets.hit(example(stage), Moment::default());
            if let Some(task) = buckets.next_task() {
                let reduced = Example {
                    reduced: reduced.into(),
                    reduction: Reduction::Complete,
                    ..task.example.clone()
                };
                buckets.update(&task, reduced);
                reductions += 1;
            }
        }
        (buckets.findings, reductions)
    }

    #[test]
    fn a_bug_that_hits_everything_is_one_finding_with_the_smallest_example() {
        let later = std::iter::repeat_n((Stage::Llvm, "main = 1 < 2"), 999);
        let (findings, reductions) =
            campaign("a", [(Stage::Llvm, "f = 1\nmain = f < 2")].into_iter().chain(later));
        let [finding] = &findings[..] else { panic!("{findings:?}") };
        assert_eq!((finding.total_hits(), finding.example.lines(), reductions), (1000, 1, 5));
    }

    #[test]
    fn another_stage_or_another_shape_is_another_finding() {
        let sets = std::iter::repeat_n((Stage::Llvm, "main = List.set([], 0, 1)"), 3);
        let firsts = [(Stage::Llvm, "main = 1 < 2"), (Stage::Wasm, "main = 1 < 2")];
        let (findings, _) = campaign("a", firsts.into_iter().chain(sets));
        assert_eq!(findings.iter().map(Finding::total_hits).collect::<Vec<_>>(), [3, 1, 1]);
    }

    #[test]
    fn merging_joins_buckets_and_counts_each_search_once() {
        let folder = |key, hits| Contents {
            findings: campaign(key, std::iter::repeat_n((Stage::Dev, "main = 1 < 2"), hits)).0,
            ..Contents::default()
        };
        let mut merged = Contents::default();
        [folder("a", 2), folder("b", 10), folder("a", 3)]
            .into_iter()
            .for_each(|other| merge(&mut merged, other));
        assert_eq!(merged.findings.iter().map(Finding::total_hits).collect::<Vec<_>>(), [13]);
    }
}
