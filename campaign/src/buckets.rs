//! Sorting a campaign's hits into findings, and choosing which to reduce.
//!
//! A hit that is unlike all before it becomes a finding at once, before it is reduced. Later hits are
//! only counted, but for each new variant and a sample that thins out as the count grows. Those are
//! reduced too: they may give a smaller example, or another shape, which is then a finding of its
//! own. So a bug that hits every program costs a few reductions and a few kilobytes.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rocsmith_oracles::Oracle;
use rocsmith_reports::{
    Example, FORMAT, Finding, Moment, Reduction, Setup, Shape, Symptom, Variant, digest,
};

/// The hits of a symptom that are reduced are those whose number is a power of this.
const SAMPLE_GROWTH: u64 = 4;
/// Beyond this, what a stage does wrong is kept as variants of its findings.
pub(crate) const MOST_BUCKETS_PER_STAGE: usize = 3;

/// A finding whose reduced program is longer than this gets up to so many other hits reduced too.
const SATISFYING_LINES: usize = 15;
const MOST_RETRIES: u32 = 3;

/// An example to reduce, for the finding at this index.
#[derive(Clone)]
pub(crate) struct Task {
    finding: usize,
    /// For a sample, how and when it was seen. Otherwise it is the finding's own example.
    sampled: Option<(Symptom, Moment)>,
    pub(crate) example: Example,
    /// Whether it is dropped when the search is over.
    pub(crate) is_optional: bool,
}

impl Task {
    fn own(finding: usize, example: Example) -> Self {
        Self { finding, sampled: None, example, is_optional: false }
    }
}

pub(crate) struct Buckets<'a> {
    pub(crate) findings: Vec<Finding>,
    /// The findings that differ from their files.
    pub(crate) changed: BTreeSet<usize>,
    setup: Setup,
    /// Whether an example is one of another compiler's known bugs.
    pub(crate) is_known: &'a dyn Fn(&Example) -> bool,
    search_key: String,
    /// Findings' own examples come before samples.
    queue: VecDeque<Task>,
    /// For each finding, the retries that it has had, and the smallest hit that could be the next.
    spares: BTreeMap<usize, (u32, Option<Task>)>,
}

impl<'a> Buckets<'a> {
    pub(crate) fn new(
        findings: Vec<Finding>,
        setup: Setup,
        is_known: &'a dyn Fn(&Example) -> bool,
        search_key: String,
    ) -> Self {
        let is_pending =
            |f: &Finding| f.setup == setup && f.example.reduction == Reduction::Pending;
        let pending = findings.iter().enumerate().filter(|(_, finding)| is_pending(finding));
        let queue = pending.map(|(finding, f)| Task::own(finding, f.example.clone())).collect();
        let (changed, spares) = ((0..findings.len()).collect(), BTreeMap::new());
        Self { changed, findings, setup, is_known, search_key, queue, spares }
    }

    pub(crate) fn of_this_setup(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.setup == self.setup)
    }

    pub(crate) fn hit(&mut self, mut example: Example, now: Moment) {
        let symptom = example.symptom();
        let peers = peers(&self.findings, &self.setup, &symptom);
        let shape = Shape::of(&example.original);
        let distance = |&at: &usize| {
            let finding = &self.findings[at];
            let missing = Shape::of(&finding.example.reduced).missing_from(&shape);
            (!finding.shows(&symptom), !finding.symptom.is_akin(&symptom), missing)
        };
        let takes_it = |&at: &usize| {
            let finding = &self.findings[at];
            finding.shows(&symptom)
                || finding.symptom.is_akin(&symptom)
                || peers.len() >= MOST_BUCKETS_PER_STAGE
        };
        let Some(finding) = peers.iter().copied().min_by_key(distance).filter(takes_it) else {
            let finding = self.add(symptom, example.clone(), now);
            // A wrong result is the finding that its reader wants most.
            let is_urgent = example.failure.kind.oracle() == Oracle::Differential;
            let position = if is_urgent { 0 } else { self.unreduced() };
            return self.queue.insert(position, Task::own(finding, example));
        };
        *self.hits_mut(finding) += 1;
        let is_larger = |task: &&mut Task| {
            (task.finding, task.is_optional) == (finding, false)
                && task.example.symptom() == symptom
                && task.example.lines() > example.lines()
        };
        if let Some(waiting) = self.queue.iter_mut().find(is_larger) {
            self.findings[finding].example.clone_from(&example);
            std::mem::swap(&mut waiting.example, &mut example);
        }
        let is_new_variant =
            self.findings[finding].add_variant(Variant::of(symptom.clone(), &example));
        let alike = peers.iter().map(|&at| &self.findings[at]).filter(|peer| peer.shows(&symptom));
        let hits: u64 = alike.map(Finding::total_hits).sum();
        let is_sampled = hits > 0
            && SAMPLE_GROWTH.pow(hits.ilog(SAMPLE_GROWTH)) == hits
            && !self.queue.iter().any(|task| task.finding == finding && task.is_optional);
        let task = Task { finding, sampled: Some((symptom, now)), example, is_optional: true };
        let (_, spare) = self.spares.entry(finding).or_default();
        if spare.as_ref().is_none_or(|spare| task.example.lines() < spare.example.lines()) {
            *spare = Some(Task { is_optional: false, ..task.clone() });
        }
        if is_new_variant || is_sampled {
            self.queue.push_back(task);
        }
    }

    pub(crate) fn next_task(&mut self) -> Option<Task> {
        self.queue.pop_front().or_else(|| self.retry())
    }

    fn retry(&mut self) -> Option<Task> {
        let (_, (retries, spare)) = self.spares.iter_mut().find(|(at, (retries, spare))| {
            let example = &self.findings[**at].example;
            let is_long = example.is_reduced() && example.lines() > SATISFYING_LINES;
            (is_long || example.reduction == Reduction::Flaky)
                && *retries < MOST_RETRIES
                && spare.is_some()
        })?;
        *retries += 1;
        spare.take()
    }

    /// Work for an idle reducer. Another compiler's wrong results all look alike until they are
    /// reduced, so any of them may be a new bug.
    pub(crate) fn next_sample(&mut self) -> Option<Task> {
        let is_telling = |task: &mut Task| {
            let failure = &task.example.failure;
            failure.external.is_some() && failure.kind.oracle() == Oracle::Differential
        };
        let task = self.spares.values_mut().find_map(|(_, spare)| spare.take_if(is_telling))?;
        Some(Task { is_optional: true, ..task })
    }

    /// How many findings wait for their first reduction.
    pub(crate) fn unreduced(&self) -> usize {
        self.queue.iter().take_while(|task| !task.is_optional).count()
    }

    pub(crate) fn waiting(&self) -> usize {
        self.queue.len()
    }

    /// When the search is over, only what a finding cannot do without is still reduced.
    pub(crate) fn drop_samples(&mut self) {
        self.queue.retain(|task| !task.is_optional);
    }

    /// Takes a task's example as it is on the way, or at the end.
    pub(crate) fn update(&mut self, task: &Task, example: Example) {
        let Some((symptom, found)) = &task.sampled else {
            self.changed.insert(task.finding);
            self.findings[task.finding].example = example;
            return;
        };
        if !example.is_reduced() {
            return;
        }
        // A known bug's bucket is never shown, so it must not swallow a new bug.
        let mut peers = peers(&self.findings, &self.setup, &example.symptom());
        let is_known = self.is_known;
        peers.retain(|&at| is_known(&self.findings[at].example) == is_known(&example));
        let holds = |&at: &usize| self.findings[at].holds(&self.setup, symptom, &example);
        match peers.iter().copied().find(holds) {
            Some(at) => {
                let best = &mut self.findings[at].example;
                if example.is_better_than(best) {
                    let former = std::mem::replace(best, example);
                    if former.symptom() != best.symptom() {
                        self.findings[at].trade_variant(symptom, &former);
                    }
                    self.changed.insert(at);
                }
            }
            // What is left of an unfinished reduction says little about the bug's shape.
            None if example.reduction == Reduction::Complete
                && peers.len() < MOST_BUCKETS_PER_STAGE =>
            {
                let hits = self.hits_mut(task.finding);
                *hits = hits.saturating_sub(1);
                self.findings[task.finding].variants.retain(|variant| variant.symptom != *symptom);
                self.add(symptom.clone(), example, *found);
            }
            None => {}
        }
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
            variants: Vec::new(),
        });
        self.changed.insert(self.findings.len() - 1);
        self.findings.len() - 1
    }
}

/// The findings that count towards the same limit as one with this symptom would.
pub(crate) fn peers(findings: &[Finding], setup: &Setup, symptom: &Symptom) -> Vec<usize> {
    let is_peer = |finding: &Finding| {
        // Reduction can move the blame.
        let ours = [&finding.symptom, &finding.example.symptom()]
            .map(|ours| ours.shares_limit_with(symptom));
        finding.setup == *setup && ours.contains(&true)
    };
    (0..findings.len()).filter(|&at| is_peer(&findings[at])).collect()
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

    fn empty(key: &str) -> Buckets<'static> {
        Buckets::new(Vec::new(), Setup::default(), &|hit| hit.reduced.contains("known"), key.into())
    }

    /// Each hit is the stage to blame, and what its program would be reduced to.
    fn campaign(
        key: &str,
        hits: impl IntoIterator<Item = (Stage, &'static str)>,
    ) -> (Vec<Finding>, usize) {
        let (mut buckets, mut reductions) = (empty(key), 0);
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
    fn a_finding_that_waits_is_reduced_from_its_smallest_hit_and_keeps_the_next() {
        let mut buckets = empty("a");
        for lines in [3, 2, 4] {
            let reduced = "one = 1\n".repeat(lines);
            buckets.hit(Example { reduced, ..example(Stage::Llvm) }, Moment::default());
        }
        assert_eq!(buckets.next_task().unwrap().example.lines(), 2);
        assert_eq!(buckets.spares[&0].1.as_ref().unwrap().example.lines(), 3);
    }

    #[test]
    fn a_known_bug_does_not_swallow_one_of_the_same_shape() {
        let later = std::iter::repeat_n((Stage::Llvm, "main = 1 < 2000000"), 3);
        let (findings, _) =
            campaign("a", [(Stage::Llvm, "known = 1 < 2")].into_iter().chain(later));
        assert_eq!(findings.len(), 2);
    }

    #[test]
    fn a_long_result_gets_another_try() {
        let long = "one = 1 < 2\n".repeat(SATISFYING_LINES + 1).leak();
        let (findings, _) = campaign("a", [(Stage::Llvm, &*long), (Stage::Llvm, "main = 1 < 2")]);
        assert_eq!(findings[0].example.lines(), 1);
    }

    #[test]
    fn another_stage_or_another_shape_is_another_finding() {
        let sets = std::iter::repeat_n((Stage::Llvm, "main = List.set([], 0, 1)"), 3);
        let firsts = [(Stage::Llvm, "main = 1 < 2"), (Stage::Wasm, "main = 1 < 2")];
        let (findings, _) = campaign("a", firsts.into_iter().chain(sets));
        assert_eq!(findings.iter().map(Finding::total_hits).collect::<Vec<_>>(), [3, 1, 1]);
    }

    #[test]
    fn a_stage_has_three_findings_and_keeps_its_other_symptoms_as_variants() {
        let mut buckets = empty("a");
        let failures = [
            (Kind::InvalidIr, "a type is wrong"),
            (Kind::InvalidIr, "a symbol is missing"),
            (Kind::Panic, "no layout"),
            (Kind::Panic, "no register"),
            (Kind::Leak, "a leak"),
        ];
        for (kind, message) in failures {
            let failure = Failure::new(kind, Place::at(Stage::Lower), message);
            buckets.hit(Example { failure, ..example(Stage::Lower) }, Moment::default());
        }
        let variants = buckets.findings.iter().flat_map(|finding| &finding.variants);
        let messages: Vec<_> = variants.map(|variant| variant.message.as_str()).collect();
        assert_eq!((buckets.findings.len(), messages), (3, vec!["a symbol is missing", "a leak"]));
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
