//! Which programs a campaign tests, and how far it has come.

use std::collections::BTreeSet;
use std::path::Path;
use std::str::FromStr;

use rocsmith_driver::Engine;
use rocsmith_generators::{Aim, Config, Dialect, Feature, FeatureSet, Profile};
use rocsmith_oracles::programs::Recipe;
use rocsmith_reports::text::shell_word;
use rocsmith_reports::{Setup, Summary, digest};
use rocsmith_syntax::Generalization;
use serde::{Deserialize, Serialize};

/// The seeds of one search's programs are consecutive, and this far from the next search's.
const SEEDS_PER_SEARCH: u64 = 1_000_000_000_000;

/// The dialect of a search under [`Generalization::Typed`].
const TYPED_DIALECT: &str = "alpha4-typed";

/// The dialect of a search that builds programs of today's Roc. Under `current` they were translated.
const NATIVE_DIALECT: &str = "current-native";

/// What comes before the folder in the profile of a search that varies a person's programs.
const SEEDS_PROFILE: &str = "seeds:";

/// All that decides what is tested. A folder keeps the progress of each search apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Search {
    pub seed: u64,
    pub shard: Shard,
    pub profile: String,
    pub size: Option<usize>,
    pub swarm: bool,
    /// The dialect that programs keep to: another compiler's, or see [`Self::with_generalization`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dialect: Option<String>,
    /// The features that few programs may use, and those of [its aim](Self::with_aim) after `+` or `-`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub avoided: Vec<String>,
    pub engines: Vec<Engine>,
    pub setup: Setup,
}

impl Search {
    /// The same search for programs under this rule. The typed one counts as a dialect of alpha4.
    #[must_use]
    pub fn with_generalization(self, rule: Generalization) -> Self {
        let dialect = match rule {
            Generalization::Typed => Some(TYPED_DIALECT.into()),
            Generalization::Syntactic => self.dialect.filter(|name| name != TYPED_DIALECT),
        };
        Self { dialect, ..self }
    }

    /// The same search for programs that are built in this dialect.
    #[must_use]
    pub fn with_dialect(self, dialect: Dialect) -> Self {
        Self { dialect: (dialect == Dialect::Current).then(|| NATIVE_DIALECT.into()), ..self }
    }

    /// The same search for changes to the programs in a folder, which are in the current dialect.
    #[must_use]
    pub fn with_seeds(self, folder: &Path) -> Self {
        Self {
            profile: format!("{SEEDS_PROFILE}{}", folder.display()),
            ..self.with_dialect(Dialect::Current)
        }
    }

    /// The same search for programs that keep to this aim.
    #[must_use]
    pub fn with_aim(mut self, aim: Aim) -> Self {
        self.avoided.retain(|name| !name.starts_with(['+', '-']));
        for (sign, features) in [('+', aim.with()), ('-', aim.without())] {
            self.avoided.extend(features.iter().map(|it| format!("{sign}{}", it.name())));
        }
        self
    }

    pub(crate) fn aim(&self) -> Aim {
        let signed = |sign| -> FeatureSet {
            self.avoided
                .iter()
                .filter_map(|it| Feature::from_name(it.strip_prefix(sign)?))
                .collect()
        };
        Aim::new(signed('+'), signed('-'))
    }

    pub(crate) fn recipe(&self) -> Recipe {
        Recipe::new(self.config(), self.built_dialect(), self.generalization(), self.aim())
    }

    pub(crate) fn seeds(&self) -> Option<&Path> {
        self.profile.strip_prefix(SEEDS_PROFILE).map(Path::new)
    }

    /// The one that its programs are built in.
    pub(crate) fn built_dialect(&self) -> Dialect {
        if self.dialect.as_deref() == Some(NATIVE_DIALECT) {
            Dialect::Current
        } else {
            Dialect::Alpha4
        }
    }

    pub(crate) fn generalization(&self) -> Generalization {
        match self.dialect.as_deref() {
            Some(TYPED_DIALECT) => Generalization::Typed,
            _ => Generalization::Syntactic,
        }
    }

    pub(crate) fn key(&self) -> String {
        digest(&serde_json::to_string(self).unwrap_or_default())
    }

    /// The seed of this shard's program number `index`.
    pub(crate) fn program_seed(&self, index: u64) -> u64 {
        let Shard { index: shard, count } = self.shard;
        let position = index.wrapping_mul(count).wrapping_add(shard);
        self.seed.wrapping_mul(SEEDS_PER_SEARCH).wrapping_add(position)
    }

    /// The number of the program that has this seed.
    pub(crate) fn index_of(&self, seed: u64) -> u64 {
        seed.wrapping_sub(self.program_seed(0)) / self.shard.count.max(1)
    }

    pub(crate) fn config(&self) -> Config {
        let profile = Profile::from_name(&self.profile).unwrap_or_default();
        let dialect = self.dialect.as_deref().and_then(Dialect::from_name).unwrap_or_default();
        let avoided = self.avoided.iter().filter_map(|name| Feature::from_name(name)).collect();
        Config { profile, size: self.size, swarm: self.swarm, dialect, avoided }
    }

    /// The options of `gen` that give the same program for a seed.
    pub(crate) fn generator_arguments(&self) -> String {
        let profile = (self.config().profile != Profile::default())
            .then(|| format!(" --profile {}", self.profile));
        let seeds =
            self.seeds().map(|it| format!(" --seeds {}", shell_word(&it.to_string_lossy())));
        let size = self.size.map(|size| format!(" --size {size}"));
        let swarm = (!self.swarm).then(|| " --no-swarm".to_owned());
        let dialect = self.dialect.as_deref().map(|name| match name {
            TYPED_DIALECT => " --generalize typed".to_owned(),
            NATIVE_DIALECT => " --dialect current".to_owned(),
            _ => format!(" --dialect {name}"),
        });
        let aim = self.aim();
        let lists =
            [("avoid", self.config().avoided), ("with", aim.with()), ("without", aim.without())];
        let lists = lists.map(|(option, features)| {
            (!features.is_empty()).then(|| format!(" --{option} {}", features.names().join(",")))
        });
        [profile, seeds, size, swarm, dialect].into_iter().chain(lists).flatten().collect()
    }
}

/// Every `count`th program, from number `index` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

/// `I/N`. Shard N is shard 0, so tasks may be counted from 0 or from 1.
impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers: Option<(u64, u64)> =
            text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
        match numbers {
            Some((index, count)) if count > 0 && index <= count => {
                Ok(Self { index: index % count, count })
            }
            _ => Err("expected I/N, such as 3/8, with N above 0 and I from 0 to N"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub search: Search,
    /// The programs below this number are in the summary, except for those in `unfinished`.
    next: u64,
    unfinished: BTreeSet<u64>,
    pub summary: Summary,
    /// The unfinished programs that a worker has now.
    #[serde(skip)]
    handed_out: BTreeSet<u64>,
}

impl Progress {
    pub(crate) fn new(search: Search) -> Self {
        let (unfinished, handed_out) = Default::default();
        Self { search, next: 0, unfinished, summary: Summary::default(), handed_out }
    }

    /// The number of the next program to test. What an earlier run left unfinished comes first.
    pub(crate) fn take(&mut self) -> u64 {
        let left_over = self.unfinished.difference(&self.handed_out).next().copied();
        let index = left_over.unwrap_or(self.next);
        self.next = self.next.max(index + 1);
        self.unfinished.insert(index);
        self.handed_out.insert(index);
        index
    }

    /// For a program that could not be tested.
    pub(crate) fn give_back(&mut self, index: u64) {
        self.handed_out.remove(&index);
    }

    pub(crate) fn finish(&mut self, index: u64, summary: &Summary) {
        self.unfinished.remove(&index);
        self.handed_out.remove(&index);
        self.summary.add(summary);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn search(shard: &str) -> Search {
        let (shard, setup) = (shard.parse().unwrap(), Setup::default());
        Search {
            seed: 0,
            shard,
            profile: "mixed".into(),
            size: None,
            swarm: true,
            dialect: None,
            avoided: Vec::new(),
            engines: Vec::new(),
            setup,
        }
    }

    #[test]
    fn shards_split_the_seeds_however_they_are_counted() {
        for shards in [["0/3", "1/3", "2/3"], ["1/3", "2/3", "3/3"]] {
            let seeds = |shard| (0..4).map(move |index| search(shard).program_seed(index));
            let mut all: Vec<_> = shards.into_iter().flat_map(seeds).collect();
            all.sort_unstable();
            assert_eq!(all, (0..12).collect::<Vec<_>>());
        }
        assert!(["4/3", "0/0", "1", "-1/2"].iter().all(|text| text.parse::<Shard>().is_err()));
    }

    #[test]
    fn a_resumed_search_repeats_nothing_and_skips_nothing() {
        let mut progress = Progress::new(search("0/1"));
        let taken = [(); 3].map(|()| progress.take());
        progress.finish(taken[1], &Summary::default());
        let mut resumed: Progress =
            serde_json::from_str(&serde_json::to_string(&progress).unwrap()).unwrap();
        assert_eq!([(); 3].map(|()| resumed.take()), [0, 2, 3]);
    }
}
