//! A program as data, for another process.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Section, Sources};
use crate::{Dialect, Generalization};

/// The entry's path and text, and the other files. Then, unless they are as usual, the rule, the
/// folder with where each file is written, and the dialect.
#[derive(Deserialize)]
struct Stored(
    String,
    String,
    Vec<(String, String)>,
    #[serde(default)] String,
    #[serde(default)] Option<(String, Vec<Option<Section>>)>,
    #[serde(default)] String,
);

impl Serialize for Sources {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let others: Vec<_> = self.files().skip(1).map(|(name, file)| (name, &file.text)).collect();
        let (path, text, rule) = (&self.entry().path, &self.entry().text, self.generalization);
        let sections: Vec<_> = self.files.iter().map(|file| file.section.as_ref()).collect();
        if self.dialect != Dialect::default() {
            (path, text, others, rule.name(), Some((&self.folder, sections)), self.dialect.name())
                .serialize(out)
        } else if self.entry_name().contains('/') || sections.iter().any(Option::is_some) {
            (path, text, others, rule.name(), Some((&self.folder, sections))).serialize(out)
        } else if rule == Generalization::default() {
            (path, text, others).serialize(out)
        } else {
            (path, text, others, rule.name()).serialize(out)
        }
    }
}

impl<'a> Deserialize<'a> for Sources {
    fn deserialize<D: Deserializer<'a>>(input: D) -> Result<Self, D::Error> {
        let Stored(path, text, others, rule, places, dialect) = Stored::deserialize(input)?;
        let rule = Generalization::from_name(&rule).unwrap_or_default();
        let mut sources = Self::new(path, text).with_generalization(rule);
        let (folder, sections) = places.unwrap_or((sources.folder.clone(), Vec::new()));
        if !sources.folder.starts_with(&folder) {
            return Err(D::Error::custom("the entry is outside the program's folder"));
        }
        sources.folder = folder;
        sources.dialect = Dialect::from_name(&dialect).unwrap_or_default();
        others.into_iter().for_each(|(name, text)| sources.insert(&name, text));
        sources.files.iter_mut().zip(sections).for_each(|(file, section)| file.section = section);
        Ok(sources)
    }
}
