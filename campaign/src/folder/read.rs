//! Reading an output folder, which needs no lock.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use rocsmith_reports::{Example, FORMAT, Finding, Mark, Marks, Summary};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::{FINDING, FINDINGS, HITS, MANIFEST, MARK, Manifest, Unjudged};
use crate::error::cannot;
use crate::hits::Hits;
use crate::{Error, Progress};

/// A folder's searches and findings.
#[derive(Clone, Debug, Default)]
pub struct Contents {
    /// By key.
    pub searches: BTreeMap<String, Progress>,
    /// In the order in which they were found.
    pub findings: Vec<Finding>,
}

/// All that a folder holds.
#[derive(Clone, Debug, Default)]
pub struct Stored {
    pub contents: Contents,
    /// By the id of their finding.
    pub(crate) hits: BTreeMap<String, Hits>,
    pub(crate) marks: Marks,
    pub(crate) unjudged: Vec<Unjudged>,
    /// Each file that cannot be read, with why not.
    pub(super) damaged: Vec<(PathBuf, String)>,
}

impl Contents {
    /// A finding that is damaged is left out. [`Stored::warnings`] names it.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Ok(Stored::read(path)?.contents)
    }

    pub fn summary(&self) -> Summary {
        let mut total = Summary::default();
        self.searches.values().for_each(|progress| total.add(&progress.summary));
        total
    }
}

impl Stored {
    pub fn read(path: &Path) -> Result<Self, Error> {
        fs::read_dir(path).map_err(cannot("read", path))?;
        if !path.join(MANIFEST).exists() {
            return Err(Error::NotACampaign(path.to_owned()));
        }
        let Manifest { searches, .. } = read_versioned(&path.join(MANIFEST))?;
        let mut stored = Self { unjudged: Unjudged::read_all(path), ..Self::default() };
        stored.contents.searches = searches;
        let parent = path.join(FINDINGS);
        let entries = match fs::read_dir(&parent) {
            // Archives and version control drop empty folders.
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            entries => entries.and_then(Iterator::collect).map_err(cannot("read", &parent))?,
        };
        for entry in entries {
            let id = entry.file_name().to_string_lossy().into_owned();
            if !id.starts_with('.') && entry.path().is_dir() {
                stored.read_finding(&entry.path(), id)?;
            }
        }
        let order = |f: &Finding| (f.first_found.unix_time, f.first_found.programs, f.id.clone());
        stored.contents.findings.sort_by_key(order);
        Ok(stored)
    }

    fn read_finding(&mut self, folder: &Path, id: String) -> Result<(), Error> {
        let Some(finding) = self.read_unless_damaged(folder.join(FINDING))? else { return Ok(()) };
        if folder.join(HITS).exists() {
            let hits = self.read_unless_damaged(folder.join(HITS))?;
            self.hits.extend(hits.map(|hits| (id.clone(), hits)));
        }
        if folder.join(MARK).exists()
            && let Some(mark) = self.read_unless_damaged(folder.join(MARK))?
        {
            self.marks.insert(&id, mark);
        }
        // The id becomes a path again, so it is never taken from the file.
        self.contents.findings.push(Finding { id, ..finding });
        Ok(())
    }

    fn read_unless_damaged<T: DeserializeOwned>(
        &mut self,
        path: PathBuf,
    ) -> Result<Option<T>, Error> {
        match read_versioned(&path) {
            Err(error @ (Error::Damaged { .. } | Error::File { .. })) => {
                self.damaged.push((path, error.to_string()));
                Ok(None)
            }
            read => read.map(Some),
        }
    }

    pub fn mark_of(&self, finding: &Finding) -> Mark {
        self.marks.of(finding, &self.contents.findings)
    }

    /// The finding's example, and the reduced hits that are taken for its bug.
    pub fn reduced_examples<'a>(
        &'a self,
        finding: &'a Finding,
    ) -> impl Iterator<Item = &'a Example> {
        let hits = self.hits.get(&finding.id).into_iter().flat_map(|hits| &hits.texts);
        let is_held =
            |it: &&Example| it.is_reduced() && finding.holds(&finding.setup, &it.symptom(), it);
        [&finding.example].into_iter().chain(hits.map(|hit| &hit.example).filter(is_held))
    }

    /// One for each file that is left out.
    pub fn warnings(&self) -> Vec<String> {
        self.damaged.iter().map(|(_, why)| format!("{why}; it is left out")).collect()
    }
}

/// The version is read first, since nothing else is known about a newer file.
pub(super) fn read_versioned<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    #[derive(Deserialize)]
    struct Version {
        format: u64,
    }
    let bytes = fs::read(path).map_err(cannot("read", path))?;
    let damaged = |error| Error::Damaged { path: path.to_owned(), error };
    let Version { format } = serde_json::from_slice(&bytes).map_err(damaged)?;
    if format > u64::from(FORMAT) {
        return Err(Error::NewerFormat { path: path.to_owned(), version: format });
    }
    serde_json::from_slice(&bytes).map_err(damaged)
}
