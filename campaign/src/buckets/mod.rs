//! Filing a campaign's hits under findings.
//!
//! A hit that is unlike all before it becomes a finding at once, before it is reduced. Any other is
//! filed under the likeliest finding, and may move when more is known of it. A finding never takes
//! another program for its own, unless an experiment shows that to be the same bug.

mod queue;
mod results;
mod tasks;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use rocsmith_oracles::Failure;
use rocsmith_reports::{
    Example, FORMAT, Finding, Reduction, Setup, Shape, Symptom, Variant, digest,
};

use crate::hits::{Hit, Hits};
use queue::Queue;
pub(crate) use queue::{Purpose, Task};

/// The hits of a telling symptom that are reduced are those whose number is a power of this.
const SAMPLE_GROWTH: u64 = 4;
/// Beyond this, what a stage does wrong is kept as variants of its findings.
pub(crate) const MOST_BUCKETS_PER_STAGE: usize = 3;
/// A finding whose reduced program is longer than this may get a smaller one.
const SATISFYING_LINES: usize = 15;

/// What a file of known bugs says.
pub(crate) trait KnownBugs {
    fn covers(&self, example: &Example) -> bool;

    /// Whether it might, once the program is reduced.
    fn may_cover(&self, failure: &Failure) -> bool;
}

pub(crate) struct Bucket {
    pub(crate) finding: Finding,
    pub(crate) hits: Hits,
    /// How its example fails on the compiler under test. If it does not, it takes no hits.
    symptom_now: Option<Symptom>,
    /// Whether a maintainer has dealt with it.
    pub(crate) is_marked: bool,
    retries: u32,
    /// The smallest hit that could be the next retry.
    spare: Option<Hit>,
}

impl Bucket {
    pub(crate) fn new(finding: Finding, hits: Hits, symptom_now: Option<Symptom>) -> Self {
        Self { finding, hits, symptom_now, is_marked: false, retries: 0, spare: None }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.symptom_now.is_some()
    }

    fn shows(&self, symptom: &Symptom) -> bool {
        self.finding.shows(symptom) || self.symptom_now.as_ref() == Some(symptom)
    }

    fn reduction(&self) -> Reduction {
        self.finding.example.reduction
    }

    fn is_long(&self) -> bool {
        self.finding.example.is_reduced() && self.finding.example.lines() > SATISFYING_LINES
    }

    /// Whether the example might be its bug.
    fn is_peer(&self, example: &Example) -> bool {
        let (symptom, ours) = (example.symptom(), &self.finding.example);
        let is_related = ours.may_share_bug_with(example) || ours.differs_by_a_name(example);
        self.is_open()
            && (self.shows(&symptom) || self.finding.shares_limit_with(&symptom) || is_related)
    }
}

pub(crate) struct Buckets<'a> {
    pub(crate) all: Vec<Bucket>,
    /// The findings that differ from their files.
    pub(crate) changed: BTreeSet<usize>,
    /// How many hits have turned out to be known bugs when they were reduced.
    pub(crate) known_hits: u64,
    setup: Setup,
    known: &'a dyn KnownBugs,
    /// Whether tasks are worked on at all.
    reduces: bool,
    /// Those of findings that were set aside.
    reserved_ids: Vec<String>,
    queue: Queue,
    /// Reduced hits that wait until the findings that they may belong to are reduced too.
    deferred: Vec<(Task, Option<usize>)>,
}

impl<'a> Buckets<'a> {
    pub(crate) fn new(
        all: Vec<Bucket>,
        setup: Setup,
        known: &'a dyn KnownBugs,
        reduces: bool,
        reserved_ids: Vec<String>,
    ) -> Self {
        let changed = (0..all.len()).filter(|&at| all[at].is_open()).collect();
        let (queue, deferred) = Default::default();
        let mut buckets = Self {
            all,
            changed,
            known_hits: 0,
            setup,
            known,
            reduces,
            reserved_ids,
            queue,
            deferred,
        };
        buckets.changed.clone().into_iter().for_each(|at| buckets.resume(at));
        buckets
    }

    /// Takes up what an earlier run left undone.
    fn resume(&mut self, at: usize) {
        let Finding { example, first_found, .. } = self.all[at].finding.clone();
        if example.reduction == Reduction::Pending {
            self.enqueue(Purpose::Own, at, Hit { seed: None, found: first_found, example });
        }
        for hit in self.unreduced_under_known(at).cloned().collect::<Vec<_>>() {
            self.enqueue(Purpose::Needed, at, hit);
        }
    }

    pub(crate) fn marked_hits(&self) -> u64 {
        self.all.iter().filter(|it| it.is_marked).map(|it| it.finding.total_hits()).sum()
    }

    pub(crate) fn is_ours(&self, at: usize) -> bool {
        self.all[at].finding.setup == self.setup
    }

    pub(crate) fn is_known(&self, at: usize) -> bool {
        self.known.covers(&self.all[at].finding.example)
    }

    /// Whether it is a known bug, or may be when it is reduced. Its hits must then be reduced too.
    fn may_be_known(&self, at: usize) -> bool {
        let example = &self.all[at].finding.example;
        self.is_known(at)
            || example.reduction == Reduction::Pending && self.known.may_cover(&example.failure)
    }

    /// The hits that are filed under a known bug, but have not been shown to be that bug.
    pub(crate) fn unreduced_under_known(&self, at: usize) -> impl Iterator<Item = &Hit> {
        let texts = self.all[at].hits.texts.iter().filter(move |_| self.may_be_known(at));
        texts.filter(|hit| !self.known.covers(&hit.example))
    }

    fn peers(&self, example: &Example) -> Vec<usize> {
        (0..self.all.len()).filter(|&at| self.all[at].is_peer(example)).collect()
    }

    pub(crate) fn hit(&mut self, hit: Hit) {
        let (symptom, is_flaky) =
            (hit.example.symptom(), hit.example.reduction == Reduction::Flaky);
        let Some(at) = self.likeliest(&hit.example) else {
            let at = self.add(&hit);
            if !is_flaky {
                self.enqueue(Purpose::Own, at, hit);
            }
            return;
        };
        let bucket = &mut self.all[at];
        let is_new =
            !bucket.shows(&symptom) && !bucket.finding.example.differs_by_a_name(&hit.example);
        let is_new_variant =
            is_new && bucket.finding.add_variant(Variant::of(symptom.clone(), &hit.example));
        self.file(at, &hit);
        if is_flaky {
            return;
        }
        let spare = &mut self.all[at].spare;
        if spare.as_ref().is_none_or(|spare| hit.example.lines() < spare.example.lines()) {
            *spare = Some(hit.clone());
        }
        let alike = self.all.iter().filter(|bucket| bucket.is_open() && bucket.shows(&symptom));
        let count: u64 = alike.map(|bucket| bucket.finding.total_hits()).sum();
        let is_sampled = count > 0 && SAMPLE_GROWTH.pow(count.ilog(SAMPLE_GROWTH)) == count;
        let purpose = match hit.example.failure.is_wordless() {
            _ if is_new && hit.example.failure.external.is_some() => Purpose::Needed,
            true => Purpose::Explain,
            // Another bug with its message would not fail the run.
            false if self.all[at].is_marked => Purpose::Unexplained,
            false if is_new_variant || is_sampled || self.may_be_known(at) => Purpose::Sample,
            false => return,
        };
        self.enqueue(purpose, at, hit);
    }

    /// Takes a hit that has outlived the finding with this id.
    pub(crate) fn adopt(&mut self, id: &str, hit: Hit) {
        if let Some(at) = self.all.iter().position(|bucket| bucket.finding.id == id) {
            self.all[at].symptom_now = None;
            self.all[at].hits.remove(&hit);
            self.all[at].hits.moved.insert(hit.example.origin.clone());
            self.changed.insert(at);
        }
        self.hit(hit);
    }

    /// Where to file a hit that is not reduced, unless it deserves a finding of its own.
    fn likeliest(&self, example: &Example) -> Option<usize> {
        let (symptom, shape) = (example.symptom(), Shape::of(&example.original));
        let is_flaky = example.reduction == Reduction::Flaky;
        let peers = self.peers(example);
        let is_full = example.failure.external.is_none() && peers.len() >= MOST_BUCKETS_PER_STAGE;
        let takes_it = |&at: &usize| {
            let (bucket, ours) = (&self.all[at], &self.all[at].finding.example);
            let is_alike = bucket.shows(&symptom)
                || bucket.finding.symptom.is_akin(&symptom)
                || ours.differs_by_a_name(example);
            match (is_flaky, self.reduces) {
                (true, _) => is_alike && bucket.reduction() == Reduction::Flaky,
                (false, true) => is_alike || is_full || ours.may_share_bug_with(example),
                (false, false) => (is_alike || is_full) && !self.is_known(at),
            }
        };
        let distance = |&at: &usize| {
            let (bucket, finding) = (&self.all[at], &self.all[at].finding);
            let missing = Shape::of(&finding.example.reduced).missing_from(&shape);
            let is_poor = self.is_known(at) || bucket.reduction() == Reduction::Flaky;
            (!bucket.shows(&symptom), !finding.symptom.is_akin(&symptom), is_poor, missing)
        };
        peers.iter().copied().filter(takes_it).min_by_key(distance)
    }

    /// Files the task's hit anew, as it is now.
    fn relocate(&mut self, task: &mut Task, to: usize) {
        self.unfile(task.finding, &task.hit);
        let variant = Variant::of(task.hit.example.symptom(), &task.hit.example);
        if !self.all[to].shows(&variant.symptom)
            && !self.all[to].finding.example.differs_by_a_name(&task.hit.example)
        {
            self.all[to].finding.add_variant(variant);
        }
        self.file(to, &task.hit);
        task.finding = to;
    }

    fn file(&mut self, at: usize, hit: &Hit) {
        *self.count_of(at, hit) += 1;
        self.all[at].hits.add_seed(hit);
        if !self.known.covers(&hit.example) {
            self.all[at].hits.add_text(hit);
        }
    }

    /// It may have left `at` while a worker had it.
    fn unfile(&mut self, at: usize, hit: &Hit) {
        let has_it = |at: &usize| self.all[*at].hits.has_text_of(hit);
        let at = Some(at).filter(has_it).or_else(|| (0..self.all.len()).find(has_it)).unwrap_or(at);
        let count = self.count_of(at, hit);
        *count = count.saturating_sub(1);
        self.all[at].hits.remove(hit);
        self.all[at].finding.variants.retain(|variant| variant.origin != hit.example.origin);
    }

    fn count_of(&mut self, at: usize, hit: &Hit) -> &mut u64 {
        self.changed.insert(at);
        let search = hit.seed.as_ref().map_or("replay", |seed| &seed.search);
        self.all[at].finding.hits.entry(search.into()).or_default()
    }

    fn add(&mut self, hit: &Hit) -> usize {
        let (example, symptom, at) = (hit.example.clone(), hit.example.symptom(), self.all.len());
        // Where a symptom names no bug, an id must not come back with another meaning.
        let program = if example.failure.is_wordless() { &example.origin } else { "" };
        let options = self.setup.arguments().join(" ");
        let fingerprint = format!("{} {} {options}{program}", symptom.oracle, symptom.message);
        let id = format!("{}-{}-{}", symptom.stage, symptom.oracle, digest(&fingerprint));
        let taken = self.all.iter().map(|bucket| &bucket.finding.id).chain(&self.reserved_ids);
        let finding = Finding {
            format: FORMAT,
            id: unused_id(&id, taken),
            setup: self.setup.clone(),
            symptom: symptom.clone(),
            hits: BTreeMap::new(),
            first_found: hit.found,
            example,
            variants: Vec::new(),
        };
        self.all.push(Bucket::new(finding, Hits::default(), Some(symptom)));
        *self.count_of(at, hit) += 1;
        self.all[at].hits.add_seed(hit);
        at
    }
}

pub(crate) fn unused_id<'a>(wanted: &str, taken: impl Iterator<Item = &'a String>) -> String {
    let (taken, numbered) = (BTreeSet::from_iter(taken), (2..).map(|n| format!("{wanted}-{n}")));
    [wanted.to_owned()]
        .into_iter()
        .chain(numbered)
        .find(|id| !taken.contains(id))
        .unwrap_or_default()
}
