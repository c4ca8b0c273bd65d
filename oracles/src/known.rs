//! Bugs of another compiler that are already known, and the generator's way past them.

use std::path::Path;

use rocsmith_generators::{Feature, FeatureSet};
use rocsmith_targets::OTHER_COMPILERS;
use serde::Deserialize;

use crate::{Failure, Kind};

const FORMAT: u32 = 1;

/// A file of known findings.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Known {
    format: u32,
    known: Vec<Entry>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    /// The name of a target.
    compiler: String,
    kind: Kind,
    /// A part of the failure's message.
    #[serde(default)]
    message: String,
    /// Pieces of text that the reduced program has, for when one message covers several bugs.
    #[serde(default)]
    program: Vec<String>,
    /// Features of the generator that lead to it.
    #[serde(default)]
    avoid: Vec<String>,
    note: String,
}

impl Known {
    pub fn load(path: &Path) -> Result<Self, String> {
        let text = std::fs::read_to_string(path).map_err(|error| error.to_string());
        text.and_then(|text| Self::parse(&text))
            .map_err(|error| format!("{}: {error}", path.display()))
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let file: Self = serde_json::from_str(text).map_err(|error| error.to_string())?;
        if file.format != FORMAT {
            return Err(format!("this is format {}, and only {FORMAT} can be read", file.format));
        }
        for (number, entry) in (1..).zip(&file.known) {
            entry.validate().map_err(|problem| format!("entry {number} {problem}"))?;
        }
        Ok(file)
    }

    /// Drops the entries about other compilers.
    pub(crate) fn of(mut self, compiler: &str) -> Self {
        self.known.retain(|entry| entry.compiler == compiler);
        self
    }

    /// The note of the entry that covers a failure. Entries that name pieces of the program apply
    /// only once it is `reduced`: a generated program has a little of everything.
    pub(crate) fn note(&self, failure: &Failure, reduced: Option<&str>) -> Option<&str> {
        let covers = |entry: &&Entry| {
            entry.has_symptom_of(failure)
                && entry
                    .program
                    .iter()
                    .all(|piece| reduced.is_some_and(|text| text.contains(piece)))
        };
        self.known.iter().find(covers).map(|entry| entry.note.as_str())
    }

    pub(crate) fn may_cover(&self, failure: &Failure) -> bool {
        self.known.iter().any(|entry| entry.has_symptom_of(failure))
    }

    pub(crate) fn avoided(&self) -> FeatureSet {
        self.known
            .iter()
            .flat_map(|entry| &entry.avoid)
            .filter_map(|name| Feature::from_name(name))
            .collect()
    }
}

impl Entry {
    fn has_symptom_of(&self, failure: &Failure) -> bool {
        self.kind == failure.kind && failure.message.contains(&self.message)
    }

    fn validate(&self) -> Result<(), String> {
        let is_unknown =
            |name: &&String| !Feature::from_name(name).is_some_and(Feature::is_optional);
        if !OTHER_COMPILERS.contains(&self.compiler.as_str()) {
            Err(format!(
                "is about `{}`, which is none of: {}",
                self.compiler,
                OTHER_COMPILERS.join(", ")
            ))
        } else if self.note.trim().is_empty() {
            Err("needs a note or a link".into())
        } else if self.message.is_empty() && self.program.iter().all(String::is_empty) {
            Err(format!("needs a `message` or a `program`, or it would hide every {}", self.kind))
        } else if let Some(name) = self.avoid.iter().find(is_unknown) {
            let optional = Feature::EVERY.iter().filter(|feature| feature.is_optional());
            let names: Vec<_> = optional.map(|feature| feature.name()).collect();
            Err(format!("avoids `{name}`, which is none of: {}", names.join(", ")))
        } else {
            Ok(())
        }
    }
}
