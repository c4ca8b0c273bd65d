//! Bugs of another compiler that are already known, and the generator's way past them.

use std::path::Path;
use std::sync::LazyLock;

use rocsmith_generators::{Feature, FeatureSet};
use rocsmith_targets::OTHER_COMPILERS;
use serde::{Deserialize, Serialize};

use crate::failure::SIGNATURE_MARK;
use crate::{Failure, Kind};

const FORMAT: u32 = 1;

/// A file of known findings.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Known {
    format: u32,
    known: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    /// The name of a target.
    compiler: String,
    kind: Kind,
    /// A part of the failure's message.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    message: String,
    /// Where the failure comes from: all that failures with one cause are likely to share.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    place: Option<String>,
    /// The constructs that the reduced program needs, the most telling first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shape: Option<Vec<String>>,
    /// Pieces of text that the reduced program has, for when one message covers several bugs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    program: Vec<String>,
    /// Features of the generator that lead to it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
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

    /// The bugs that rocsmith has found in the compiler of this failure.
    pub fn listed_for(failure: &Failure) -> Option<&'static Self> {
        static LISTS: LazyLock<[Known; OTHER_COMPILERS.len()]> = LazyLock::new(|| {
            let all = Known::parse(include_str!("../../corpus/real-roc/known.json"));
            OTHER_COMPILERS.map(|name| all.clone().unwrap_or_default().of(name))
        });
        let compiler = compiler_of(failure)?;
        LISTS.get(OTHER_COMPILERS.iter().position(|&name| name == compiler)?)
    }

    /// An entry that is there already only takes the new note.
    pub fn add(&mut self, entry: Entry) {
        let is_same = |old: &&mut Entry| **old == Entry { note: old.note.clone(), ..entry.clone() };
        match self.known.iter_mut().find(is_same) {
            Some(old) => *old = entry,
            None => self.known.push(entry),
        }
    }

    /// The text of a file, with a line for each entry, which suits version control.
    pub fn to_json(&self) -> String {
        let line = |entry| format!("\n    {}", serde_json::to_string(entry).unwrap_or_default());
        let entries = Vec::from_iter(self.known.iter().map(line)).join(",");
        format!("{{\n  \"format\": {FORMAT},\n  \"known\": [{entries}\n  ]\n}}\n")
    }

    pub(crate) fn note(&self, failure: &Failure, reduced: Option<&str>) -> Option<&str> {
        self.note_if_shaped(failure, reduced, &|_| false)
    }

    /// The note of the entry that covers a failure. Entries that name pieces or the shape of the
    /// program apply only once it is `reduced`: a generated program has a little of everything.
    pub fn note_if_shaped(
        &self,
        failure: &Failure,
        reduced: Option<&str>,
        has_shape: &dyn Fn(&[String]) -> bool,
    ) -> Option<&str> {
        let covers = |entry: &&Entry| {
            let has_piece = |piece| reduced.is_some_and(|text| text.contains::<&String>(piece));
            entry.has_symptom_of(failure)
                && entry.program.iter().all(has_piece)
                && entry.shape.as_deref().is_none_or(has_shape)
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

fn compiler_of(failure: &Failure) -> Option<&'static str> {
    let description = &failure.external.as_ref()?.compiler;
    let is_it = |name: &&str| description.starts_with(&format!("Roc {name} ("));
    OTHER_COMPILERS.into_iter().find(is_it).or(Some("exec"))
}

/// Line numbers change from build to build.
fn place_of(failure: &Failure) -> String {
    let bucket = failure.normalized_message();
    let words = bucket.split_whitespace().map(|word| match word.rsplit_once(':') {
        Some((file, line)) if line.parse::<u32>().is_ok() => file,
        _ => word,
    });
    Vec::from_iter(words).join(" ")
}

/// A panic whose trace was not waited for has less of a place.
fn is_same_place(first: &str, second: &str) -> bool {
    let before_trace = |place: &str| place.split(SIGNATURE_MARK).next().map(str::to_owned);
    first == second
        || before_trace(first).as_deref() == Some(second)
        || before_trace(second).as_deref() == Some(first)
}

impl Failure {
    /// Whether two builds of another compiler, whose lines may have moved, fail alike.
    pub fn is_at_place_of(&self, other: &Self) -> bool {
        self.external.is_some() && is_same_place(&place_of(self), &place_of(other))
    }
}

impl Entry {
    /// For this failure of another compiler, in reduced programs of this shape.
    pub fn of(failure: &Failure, shape: Vec<String>, note: String) -> Option<Self> {
        Some(Self {
            compiler: compiler_of(failure)?.into(),
            kind: failure.kind,
            message: String::new(),
            place: Some(place_of(failure)),
            shape: Some(shape),
            program: Vec::new(),
            avoid: Vec::new(),
            note,
        })
    }

    fn has_symptom_of(&self, failure: &Failure) -> bool {
        self.kind == failure.kind
            && failure.message.contains(&self.message)
            && self.place.as_ref().is_none_or(|place| is_same_place(place, &place_of(failure)))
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
        } else if self.message.is_empty()
            && self.place.is_none()
            && self.shape.is_none()
            && self.program.iter().all(String::is_empty)
        {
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
