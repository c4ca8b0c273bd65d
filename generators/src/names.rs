//! Readable names. Each kind of name has words of its own, so no name shadows another.

use rocsmith_syntax::Name;
use rustc_hash::FxHashMap;

/// A field or a tag. There are few, so that unrelated types share them.
pub(crate) type Label = &'static str;

/// In alphabetical order, as the fields of a record type are kept.
pub(crate) const FIELDS: &[Label] = &["body", "cost", "depth", "kind", "left", "right", "size"];
pub(crate) const TAGS: &[Label] = &["Busy", "Done", "High", "Idle", "Low", "Pair", "Wide"];

pub(crate) const FUNCTIONS: &[&str] = &[
    "adjust", "blend", "carry", "deliver", "extend", "fetch", "gather", "handle", "invert", "lift",
    "merge", "nudge", "offer", "prepare", "relay", "select", "trade", "unfold", "visit", "weave",
];
pub(crate) const VALUES: &[&str] = &["origin", "preset", "sample", "standard", "fallback"];
pub(crate) const MEMBERS: &[&str] = &[
    "score", "weigh", "route", "label", "spawn", "probe", "shift", "tally", "paint", "grow",
    "emit", "rank", "scan", "tune", "sift", "bend",
];
pub(crate) const ABILITIES: &[&str] =
    &["Measure", "Travel", "Supply", "Signal", "Craft", "Survey", "Render", "Balance"];
pub(crate) const OPAQUES: &[&str] = &[
    "Stone", "Coin", "Door", "Lamp", "Boat", "Card", "Drum", "Fern", "Gate", "Kite", "Nest", "Rope",
];
pub(crate) const RECURSIVE_TYPES: &[&str] = &["Chain", "Tree", "Stream", "Trail", "Forest"];
pub(crate) const ALIASES: &[&str] = &["Action", "Bundle", "Entry", "Rule", "Shape", "Slot"];
pub(crate) const MODULES: &[&str] = &["Base", "Parts", "Tools", "Extras"];
pub(crate) const TYPE_VARIABLES: &[&str] = &["a", "b", "c", "d", "e", "p", "q", "r", "s", "t"];

/// Hands out names that differ from all that it handed out before.
#[derive(Default)]
pub(crate) struct Names(FxHashMap<Name, usize>);

impl Names {
    /// `word`, then `word2`, and so on.
    pub(crate) fn fresh(&mut self, word: &str) -> Name {
        let count = self.0.entry(word.into()).or_default();
        *count += 1;
        if *count == 1 { word.into() } else { format!("{word}{count}").into() }
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.0.contains_key(name.trim_end_matches(char::is_numeric))
    }

    /// The first of the least used `words`.
    pub(crate) fn next_of(&mut self, words: &[&str]) -> Name {
        let word = words.iter().min_by_key(|&&word| self.0.get(word).copied().unwrap_or(0));
        self.fresh(word.expect("a list of words is not empty"))
    }
}
