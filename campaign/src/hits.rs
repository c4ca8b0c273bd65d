//! Every failure of a campaign is kept: the contents of a finding's `hits.json`.
//!
//! To file a hit under a finding is a guess. `replay` tests the guess once the finding is fixed.

use std::collections::{BTreeMap, BTreeSet};

use rocsmith_reports::{Example, Finding, Moment};
use serde::{Deserialize, Serialize};

/// How many of a finding's hits are kept with their text, which outlives changes to the generator.
pub(crate) const MOST_TEXTS: usize = 32;

/// What generates a hit's program again.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Seed {
    /// The key of its search.
    pub(crate) search: String,
    pub(crate) seed: u64,
    pub(crate) is_mutant: bool,
}

/// A program that fails.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hit {
    /// Findings that were stored without their hits have none.
    pub(crate) seed: Option<Seed>,
    pub(crate) found: Moment,
    pub(crate) example: Example,
}

/// The seeds of one search.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
struct Seeds {
    programs: BTreeSet<u64>,
    mutants: BTreeSet<u64>,
    /// Those whose reduced programs put them here.
    reduced: BTreeSet<u64>,
}

impl Seeds {
    fn of_kind(&mut self, is_mutant: bool) -> &mut BTreeSet<u64> {
        if is_mutant { &mut self.mutants } else { &mut self.programs }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Hits {
    /// By the key of their search.
    seeds: BTreeMap<String, Seeds>,
    pub(crate) texts: Vec<Hit>,
    /// The finding's former examples, the oldest first.
    pub(crate) earlier: Vec<Example>,
    /// The origins of its programs that outlived its fix, and now belong to other findings.
    pub(crate) moved: BTreeSet<String>,
}

impl Hits {
    pub(crate) fn add_seed(&mut self, hit: &Hit) {
        let Some(Seed { search, seed, is_mutant }) = &hit.seed else { return };
        let seeds = self.seeds.entry(search.clone()).or_default();
        seeds.of_kind(*is_mutant).insert(*seed);
        seeds.reduced.extend(hit.example.is_reduced().then_some(*seed));
    }

    /// A text that is reduced, or has no seed to stand in for it, is kept even beyond the limit.
    pub(crate) fn add_text(&mut self, hit: &Hit) {
        let limit = if hit.example.is_reduced() { 2 * MOST_TEXTS } else { MOST_TEXTS };
        if !self.has_text_of(hit) && (self.texts.len() < limit || hit.seed.is_none()) {
            self.texts.push(hit.clone());
        }
    }

    pub(crate) fn has_text_of(&self, hit: &Hit) -> bool {
        self.texts.iter().any(|kept| kept.example.origin == hit.example.origin)
    }

    /// The reduced hits that are unlike their finding, but were not enough for one of their own.
    pub(crate) fn strays<'a>(&'a self, finding: &'a Finding) -> impl Iterator<Item = &'a Hit> {
        self.texts.iter().filter(|Hit { example, .. }| {
            example.is_reduced() && !finding.holds(&finding.setup, &example.symptom(), example)
        })
    }

    pub(crate) fn remove(&mut self, hit: &Hit) {
        self.texts.retain(|kept| kept.example.origin != hit.example.origin);
        if let Some(Seed { search, seed, is_mutant }) = &hit.seed
            && let Some(seeds) = self.seeds.get_mut(search)
        {
            seeds.of_kind(*is_mutant).remove(seed);
            seeds.reduced.remove(seed);
        }
    }

    pub(crate) fn seeds(&self) -> impl Iterator<Item = Seed> {
        self.seeds.iter().flat_map(|(search, seeds)| {
            let programs = seeds.programs.iter().map(|&seed| (seed, false));
            let all = programs.chain(seeds.mutants.iter().map(|&seed| (seed, true)));
            all.map(|(seed, is_mutant)| Seed { search: search.clone(), seed, is_mutant })
        })
    }

    pub(crate) fn reduced(&self) -> u64 {
        self.seeds.values().map(|seeds| seeds.reduced.len() as u64).sum()
    }

    /// Takes in those of the same finding in another folder.
    pub(crate) fn absorb(&mut self, other: Self) {
        for (search, theirs) in other.seeds {
            let ours = self.seeds.entry(search).or_default();
            ours.programs.extend(theirs.programs);
            ours.mutants.extend(theirs.mutants);
            ours.reduced.extend(theirs.reduced);
        }
        other.texts.iter().for_each(|hit| self.add_text(hit));
        for example in other.earlier {
            if !self.earlier.contains(&example) {
                self.earlier.push(example);
            }
        }
    }
}
