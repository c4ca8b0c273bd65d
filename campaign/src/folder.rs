//! The output folder.
//!
//! A file is written under a hidden name, flushed, and then renamed, and so is a new finding's whole
//! folder. So neither a kill nor a full disk leaves a broken file, and readers need no lock.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rocsmith_reports::{FORMAT, Finding, Summary, html};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::cannot;
use crate::process::try_lock;
use crate::{Error, Progress};

const MANIFEST: &str = "campaign.json";
const FINDINGS: &str = "findings";
const FINDING: &str = "finding.json";
const PARTIAL: &str = ".partial";

#[derive(Serialize, Deserialize)]
struct Manifest<Searches> {
    format: u32,
    searches: Searches,
}

/// All that a folder holds.
#[derive(Clone, Debug, Default)]
pub struct Contents {
    /// By key.
    pub searches: BTreeMap<String, Progress>,
    /// In the order in which they were found.
    pub findings: Vec<Finding>,
}

impl Contents {
    pub fn read(path: &Path) -> Result<Self, Error> {
        fs::read_dir(path).map_err(cannot("read", path))?;
        if !path.join(MANIFEST).exists() {
            return Err(Error::NotACampaign(path.to_owned()));
        }
        let Manifest { searches, .. } = read_versioned(&path.join(MANIFEST))?;
        let (parent, mut findings) = (path.join(FINDINGS), Vec::new());
        let entries = match fs::read_dir(&parent) {
            // Archives and version control drop empty folders.
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            entries => entries.and_then(Iterator::collect).map_err(cannot("read", &parent))?,
        };
        for entry in entries {
            let id = entry.file_name().to_string_lossy().into_owned();
            if !id.starts_with('.') && entry.path().is_dir() {
                // The id becomes a path again, so it is never taken from the file.
                findings.push(Finding { id, ..read_versioned(&entry.path().join(FINDING))? });
            }
        }
        findings.sort_by_key(|f| (f.first_found.unix_time, f.first_found.programs, f.id.clone()));
        Ok(Self { searches, findings })
    }

    pub fn summary(&self) -> Summary {
        let mut total = Summary::default();
        self.searches.values().for_each(|progress| total.add(&progress.summary));
        total
    }
}

/// The version is read first, since nothing else is known about a newer file.
fn read_versioned<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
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

/// A folder that this process alone may write to.
pub struct Folder {
    path: PathBuf,
    _lock: File,
}

impl Folder {
    /// Creates it if need be.
    pub fn open(path: &Path) -> Result<(Self, Contents), Error> {
        fs::create_dir_all(path).map_err(cannot("create", path))?;
        let lock_path = path.join(".lock");
        let lock = File::options().create(true).append(true).open(&lock_path);
        let lock = lock.map_err(cannot("create", &lock_path))?;
        if !try_lock(&lock).map_err(cannot("lock", &lock_path))? {
            return Err(Error::InUse(path.to_owned()));
        }
        let folder = Self { path: path.to_owned(), _lock: lock };
        if !path.join(MANIFEST).exists() {
            folder.save_searches(&BTreeMap::new())?;
        }
        Ok((folder, Contents::read(path)?))
    }

    pub fn program_path(&self, finding: &Finding) -> PathBuf {
        self.finding_path(finding).join("reduced.roc")
    }

    pub fn report_path(&self, finding: &Finding) -> PathBuf {
        self.finding_path(finding).join("report.md")
    }

    pub fn page_path(&self) -> PathBuf {
        self.path.join("report.html")
    }

    fn finding_path(&self, finding: &Finding) -> PathBuf {
        self.path.join(FINDINGS).join(&finding.id)
    }

    /// Writes everything, the findings first.
    pub fn save(&self, contents: &Contents) -> Result<(), Error> {
        contents.findings.iter().try_for_each(|finding| self.save_finding(finding))?;
        self.save_searches(&contents.searches)?;
        self.save_page(contents)
    }

    pub(crate) fn save_searches(&self, searches: &BTreeMap<String, Progress>) -> Result<(), Error> {
        replace(&self.path, MANIFEST, &json(&Manifest { format: FORMAT, searches }))
    }

    /// Needs no lock, so that a campaign can be looked at while it runs.
    pub fn write_page(path: &Path, contents: &Contents) -> Result<PathBuf, Error> {
        let longest = contents.searches.values().map(|p| p.summary.seconds).fold(0.0, f64::max);
        replace(path, "report.html", &html(&contents.summary(), longest, &contents.findings))?;
        Ok(path.join("report.html"))
    }

    pub(crate) fn save_page(&self, contents: &Contents) -> Result<(), Error> {
        Self::write_page(&self.path, contents).map(drop)
    }

    pub(crate) fn save_finding(&self, finding: &Finding) -> Result<(), Error> {
        let (path, example) = (self.finding_path(finding), &finding.example);
        let program = self.program_path(finding);
        let write_into = |folder: &Path| {
            // The others are made from the first, and are made again if a kill comes between them.
            replace(folder, FINDING, &json(finding))?;
            replace(folder, "original.roc", &example.original)?;
            replace(folder, "reduced.roc", &example.reduced)?;
            if let Some(reproduction) = &example.failure.external {
                replace(folder, "external.roc", &reproduction.program)?;
            }
            replace(folder, "report.md", &finding.markdown(&program.to_string_lossy()))
        };
        if path.exists() {
            return write_into(&path);
        }
        let partial = path.with_file_name(PARTIAL);
        _ = fs::remove_dir_all(&partial);
        let written = fs::create_dir_all(&partial)
            .map_err(cannot("create", &path))
            .and_then(|()| write_into(&partial))
            .and_then(|()| fs::rename(&partial, &path).map_err(cannot("create", &path)));
        _ = fs::remove_dir_all(&partial);
        // Some file systems cannot flush a folder. The rename is atomic all the same.
        _ = File::open(self.path.join(FINDINGS)).and_then(|parent| parent.sync_all());
        written
    }

    pub fn remove(&self, finding: &Finding) -> Result<(), Error> {
        let path = self.finding_path(finding);
        let partial = path.with_file_name(PARTIAL);
        _ = fs::remove_dir_all(&partial);
        fs::rename(&path, &partial)
            .and_then(|()| fs::remove_dir_all(&partial))
            .map_err(cannot("remove", &path))
    }
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("stored types have only keys that JSON can hold")
        + "\n"
}

fn replace(folder: &Path, name: &str, text: &str) -> Result<(), Error> {
    let (path, partial) = (folder.join(name), folder.join(format!(".{name}{PARTIAL}")));
    if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let written = File::create(&partial).and_then(|mut file| {
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        fs::rename(&partial, &path)
    });
    if written.is_err() {
        _ = fs::remove_file(&partial);
    }
    written.map_err(cannot("write", &path))
}
