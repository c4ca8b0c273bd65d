//! A bucket of failures with its smallest example: the contents of `finding.json`.
//!
//! These types are a stored format. A field may be added if it has a default; any other change
//! needs a new [`FORMAT`].

use std::collections::BTreeMap;

use rocsmith_oracles::{Case, Promise};
use rocsmith_syntax::Sources;
use serde::{Deserialize, Serialize};

use crate::example::{Example, Reduction};
use crate::fingerprint::{Shape, Symptom};

/// The version of the output folder's files.
pub const FORMAT: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub format: u32,
    /// The name of the finding's folder. It never changes.
    pub id: String,
    pub setup: Setup,
    /// How the failure looks before reduction. Later hits are counted by it.
    pub symptom: Symptom,
    /// By the key of the search that made them, so that merging twice counts nothing twice.
    pub hits: BTreeMap<String, u64>,
    pub first_found: Moment,
    pub example: Example,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub variants: Vec<Variant>,
}

/// Another symptom of the same guilty stage, which is taken for the same bug. Its program is kept,
/// so that `replay` notices if it was not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variant {
    pub symptom: Symptom,
    /// The first line of the failure's message.
    pub message: String,
    pub origin: String,
    pub promise: Promise,
    pub original: String,
}

impl Variant {
    pub fn of(symptom: Symptom, example: &Example) -> Self {
        let Example { origin, promise, original, .. } = example.clone();
        Self {
            symptom,
            message: example.failure.first_line().to_owned(),
            origin,
            promise,
            original,
        }
    }

    pub fn case(&self) -> Case {
        Case {
            sources: Sources::from_text("Main.roc", &self.original),
            promise: self.promise.clone(),
        }
    }
}

/// The compiler under test. Findings of different setups never share a bucket.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Setup {
    pub planted: Vec<String>,
    pub strict_regions: bool,
    /// The options that name another compiler. They are only ever shown, never run.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub external: Vec<String>,
}

impl Setup {
    /// The options that bring it about.
    pub fn arguments(&self) -> Vec<&str> {
        let planted = self.planted.iter().flat_map(|name| ["--plant", name]);
        planted
            .chain(self.strict_regions.then_some("--strict-regions"))
            .chain(self.external.iter().map(String::as_str))
            .collect()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Moment {
    pub unix_time: u64,
    /// How long the search had run, over all its resumptions.
    pub seconds: f64,
    pub programs: u64,
}

impl Finding {
    pub fn total_hits(&self) -> u64 {
        self.hits.values().fold(0, |sum, &hits| sum.saturating_add(hits))
    }

    pub fn shows(&self, symptom: &Symptom) -> bool {
        self.symptom == *symptom || self.variants.iter().any(|variant| variant.symptom == *symptom)
    }

    /// Says whether the variant is new and there was room for it.
    pub fn add_variant(&mut self, variant: Variant) -> bool {
        const MOST_VARIANTS: usize = 12;
        let is_added = !self.shows(&variant.symptom) && self.variants.len() < MOST_VARIANTS;
        self.variants.extend(is_added.then_some(variant));
        is_added
    }

    /// For when the variant `promoted` has become the example in place of `former`.
    pub fn trade_variant(&mut self, promoted: &Symptom, former: &Example) {
        self.variants.retain(|variant| variant.symptom != *promoted);
        let symptom = std::mem::replace(&mut self.symptom, promoted.clone());
        self.add_variant(Variant::of(symptom, former));
    }

    /// Whether an example, which was first seen as `symptom`, belongs in this bucket.
    pub fn holds(&self, setup: &Setup, symptom: &Symptom, example: &Example) -> bool {
        self.setup == *setup && self.resembles(symptom, example)
    }

    /// Whether the two are taken for one bug in two builds of another compiler.
    pub fn is_twin_of(&self, other: &Self) -> bool {
        self.setup != other.setup && self.has_bug_of(other)
    }

    /// The same, also for one build that was searched in two folders.
    pub fn has_bug_of(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.example, &other.example);
        self.setup.external.first().is_some_and(|it| other.setup.external.first() == Some(it))
            && (ours.reduced == theirs.reduced && ours.failure.is_like(&theirs.failure)
                || ours.is_reduced()
                    && theirs.is_reduced()
                    && self.resembles(&other.symptom, theirs)
                    && theirs.needs().fit(&ours.needs().names()))
    }

    /// The title of its report.
    pub fn headline(&self) -> String {
        crate::filing::headline(&self.example).unwrap_or_else(|| title(&self.example, &self.setup))
    }

    fn resembles(&self, symptom: &Symptom, example: &Example) -> bool {
        let ours = &self.example;
        if !(ours.is_reduced() && example.is_reduced()) {
            return self.shows(symptom);
        }
        let is_alike = ours.symptom().is_akin(&example.symptom())
            || ours.failure.is_like(&example.failure) && ours.blame.stage == example.blame.stage
            || ours.differs_by_a_name(example);
        match (ours.may_share_bug_with(example), is_alike) {
            (true, true) if example.failure.is_wordless() => {
                ours.needs().is_like(&example.needs()) || ours.needs().is_within(&example.needs())
            }
            (true, true) => true,
            (true, false) => ours.needs().is_within(&example.needs()),
            (false, _) => {
                is_alike && Shape::of(&ours.reduced).is_like(&Shape::of(&example.reduced))
            }
        }
    }

    /// Whether it counts towards the same limit on findings as one with this symptom would.
    pub fn shares_limit_with(&self, symptom: &Symptom) -> bool {
        // Reduction can move the blame.
        [&self.symptom, &self.example.symptom()].iter().any(|ours| ours.shares_limit_with(symptom))
    }

    /// Takes in the same bucket from another folder. Its program stays, but may come further reduced.
    pub fn absorb(&mut self, other: Self) {
        for (search, hits) in other.hits {
            let ours = self.hits.entry(search).or_default();
            *ours = hits.max(*ours);
        }
        if other.first_found.unix_time < self.first_found.unix_time {
            self.first_found = other.first_found;
        }
        let own = Variant::of(other.symptom, &other.example);
        for variant in [own].into_iter().chain(other.variants) {
            self.add_variant(variant);
        }
        if other.example.original == self.example.original
            && other.example.is_better_than(&self.example)
        {
            self.example = other.example;
        }
    }
}

/// Says what is wrong, where, and whether it was planted.
pub fn title(example: &Example, setup: &Setup) -> String {
    let mut title = format!("{}: {}", example.blame.stage, example.failure.kind.headline());
    if example.reduction == Reduction::Flaky {
        title.push_str(" (flaky)");
    }
    if !setup.planted.is_empty() {
        let is_name = |c: &char| c.is_ascii_alphanumeric() || "-, ".contains(*c);
        let names: String = setup.planted.join(", ").chars().filter(is_name).collect();
        title.push_str(&format!(" [planted fault: {names}]"));
    }
    title
}

/// What tells another compiler's findings apart, since they all have one stage.
pub fn gist(example: &Example) -> Option<String> {
    const WIDTH: usize = 100;
    let mut line =
        example.failure.external.as_ref().map(|_| example.failure.first_line())?.to_owned();
    if example.failure.is_wordless() && example.is_reduced() {
        line.extend(example.needs().most_telling().map(|need| format!("; it needs {need}")));
    }
    let start = &line[..line.floor_char_boundary(WIDTH)];
    Some(if start == line { line.clone() } else { format!("{start}...") })
}
