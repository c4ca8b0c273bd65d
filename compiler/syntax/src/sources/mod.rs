//! A program as text: its entry module and the files that it imports.

mod imports;
mod stored;
mod text;

use std::sync::Arc;

pub(crate) use imports::{ingested_file, module_file};
use serde::{Deserialize, Serialize};

use crate::{Dialect, Generalization, Source};

/// The files of one program. Each is named by its path from the folder where imports start.
#[derive(Clone, Debug)]
pub struct Sources {
    /// Empty, or with its last slash.
    folder: String,
    /// The entry comes first.
    files: Vec<ProgramFile>,
    generalization: Generalization,
    dialect: Dialect,
    /// Whether someone has said which, so that it is no guess.
    is_dialect_stated: bool,
}

#[derive(Clone, Debug)]
struct ProgramFile {
    /// Its path is the folder and then the name.
    source: Arc<Source>,
    section: Option<Section>,
}

/// Where a file is written that is only a part of a file on disk.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Section {
    path: String,
    lines_before: usize,
}

impl Sources {
    /// A program whose entry module is `text`. Messages show `path`, as in `cases/Main.roc`.
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        let entry = Source { path: path.into(), text: text.into() };
        let folder = entry.path[..entry.path.len() - entry.file_name().len()].to_owned();
        let files = vec![ProgramFile { source: Arc::new(entry), section: None }];
        let (generalization, dialect) = Default::default();
        Self { folder, files, generalization, dialect, is_dialect_stated: false }
    }

    /// The same files, to be read under this rule.
    #[must_use]
    pub fn with_generalization(self, generalization: Generalization) -> Self {
        Self { generalization, ..self }
    }

    pub fn generalization(&self) -> Generalization {
        self.generalization
    }

    /// The same files, to be read in this dialect.
    #[must_use]
    pub fn with_dialect(self, dialect: Dialect) -> Self {
        Self { dialect, is_dialect_stated: true, ..self }
    }

    /// The same files, which seem to be in this dialect.
    #[must_use]
    pub fn guessing(self, dialect: Dialect) -> Self {
        Self { dialect, is_dialect_stated: false, ..self }
    }

    /// Alpha4, unless it is stated or the program was read from a text that seems otherwise.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub fn is_dialect_stated(&self) -> bool {
        self.is_dialect_stated
    }

    /// Adds a file such as `Shapes.roc`, or replaces its text.
    pub fn insert(&mut self, name: &str, text: impl Into<String>) {
        self.put(name, text.into());
    }

    fn put(&mut self, name: &str, text: String) -> &mut ProgramFile {
        let source = Arc::new(Source { path: format!("{}{name}", self.folder), text });
        let index = self.position(name).unwrap_or_else(|| {
            self.files.push(ProgramFile { source: source.clone(), section: None });
            self.files.len() - 1
        });
        self.files[index].source = source;
        &mut self.files[index]
    }

    pub fn entry(&self) -> &Arc<Source> {
        &self.files[0].source
    }

    pub(crate) fn entry_name(&self) -> &str {
        self.name(0)
    }

    /// The file with this name, such as `Shapes.roc`.
    pub fn get(&self, name: &str) -> Option<&Arc<Source>> {
        Some(&self.files[self.position(name)?].source)
    }

    /// The file as it is compiled. A section takes the path of its file on disk, and an empty line
    /// for each line above it there, so that every message and `expect` has the user's numbers.
    pub(crate) fn located(&self, name: &str) -> Option<Arc<Source>> {
        let ProgramFile { source, section } = &self.files[self.position(name)?];
        Some(section.as_ref().map_or(source.clone(), |Section { path, lines_before }| {
            Arc::new(Source { path: path.clone(), text: "\n".repeat(*lines_before) + &source.text })
        }))
    }

    /// Each file with its name, the entry first.
    pub fn files(&self) -> impl Iterator<Item = (&str, &Arc<Source>)> {
        self.files.iter().enumerate().map(|(index, file)| (self.name(index), &file.source))
    }

    /// The lines of all files, blank ones aside.
    pub fn line_count(&self) -> usize {
        let lines = self.files.iter().flat_map(|file| file.source.text.lines());
        lines.filter(|line| !line.trim().is_empty()).count()
    }

    fn name(&self, index: usize) -> &str {
        &self.files[index].source.path[self.folder.len()..]
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.files().position(|(other, _)| other == name)
    }
}

impl PartialEq for Sources {
    fn eq(&self, other: &Self) -> bool {
        let others = other.files().map(|(name, file)| (name, &file.text));
        (self.generalization, self.dialect) == (other.generalization, other.dialect)
            && self.files().map(|(name, file)| (name, &file.text)).eq(others)
    }
}

impl Eq for Sources {}
