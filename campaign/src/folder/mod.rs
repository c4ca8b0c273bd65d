//! The output folder.
//!
//! A file is written under a hidden name, flushed, and then renamed, and so is a new finding's whole
//! folder. So neither a kill nor a full disk leaves a broken file, and readers need no lock.

mod lock;
mod marks;
mod read;
mod unjudged;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rocsmith_reports::{FORMAT, Finding, html_with_marks, is_page};
use serde::{Deserialize, Serialize};

use crate::buckets::unused_id;
use crate::error::cannot;
use crate::hits::Hits;
use crate::{Error, Progress};
use lock::Lock;
pub use read::{Contents, Stored};
pub(crate) use unjudged::Unjudged;

const MANIFEST: &str = "campaign.json";
const FINDINGS: &str = "findings";
const FINDING: &str = "finding.json";
const HITS: &str = "hits.json";
const MARK: &str = "mark.json";
const DAMAGED: &str = "damaged";
const PAGE: &str = "report.html";
/// So many reduced hits that are unlike their finding get files of their own.
const MOST_STRAYS: usize = 3;
const PARTIAL: &str = ".partial";

#[derive(Serialize, Deserialize)]
struct Manifest<Searches> {
    format: u32,
    searches: Searches,
}

#[derive(Serialize)]
struct Versioned<'a, T> {
    format: u32,
    #[serde(flatten)]
    contents: &'a T,
}

/// A folder that this process alone may write to.
pub struct Folder {
    path: PathBuf,
    _lock: File,
    /// As it was when it was opened.
    stored: Stored,
    warnings: Vec<String>,
}

impl Folder {
    /// Creates it if need be. What is damaged in it is set aside, with a [warning](Self::warnings).
    pub fn open(path: &Path) -> Result<(Self, Contents), Error> {
        check_page(path)?;
        fs::create_dir_all(path).map_err(cannot("create", path))?;
        let lock_path = path.join(".lock");
        let file = File::options().create(true).append(true).open(&lock_path);
        let file = file.map_err(cannot("create", &lock_path))?;
        let warning = match lock::take(&file, &lock_path).map_err(cannot("lock", &lock_path))? {
            Lock::Taken => None,
            Lock::Claimed => Some(format!(
                "{} is on a file system without locks; let no other machine write to it",
                path.display()
            )),
            Lock::InUse => return Err(Error::InUse(path.to_owned())),
        };
        let (stored, warnings) = (Stored::default(), Vec::from_iter(warning));
        let mut folder = Self { path: path.to_owned(), _lock: file, stored, warnings };
        if !path.join(MANIFEST).exists() {
            folder.save_searches(&BTreeMap::new())?;
        }
        folder.stored = Stored::read(path)?;
        for (file, why) in std::mem::take(&mut folder.stored.damaged) {
            let now = folder.set_aside(&file).map(|to| format!("set aside in {}", to.display()));
            folder.warnings.push(format!("{why}; it is {}", now.unwrap_or("left out".into())));
        }
        let contents = folder.stored.contents.clone();
        Ok((folder, contents))
    }

    /// A folder with no finding in it may not be ours, so it stays where it is.
    fn set_aside(&self, file: &Path) -> Option<PathBuf> {
        let (parent, finding) = (self.path.join(DAMAGED), file.parent().filter(|_| file.exists())?);
        let id = finding.file_name()?.to_string_lossy();
        let (from, name) = match [HITS, MARK].into_iter().find(|name| file.ends_with(name)) {
            Some(name) => (file, format!("{id}.{name}")),
            None => (finding, id.into()),
        };
        let to = parent.join(unused_id(&name, names_in(&parent).iter()));
        fs::create_dir_all(&parent).and_then(|()| fs::rename(from, &to)).ok().map(|()| to)
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// All that it held when it was opened.
    pub fn stored(&self) -> &Stored {
        &self.stored
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn hits_of(&self, finding: &Finding) -> Hits {
        self.stored.hits.get(&finding.id).cloned().unwrap_or_default()
    }

    /// The ids that a new finding must not take, since they have or had another meaning.
    pub(crate) fn reserved_ids(&self) -> Vec<String> {
        [DAMAGED, FINDINGS].iter().flat_map(|name| names_in(&self.path.join(name))).collect()
    }

    pub fn program_path(&self, finding: &Finding) -> PathBuf {
        self.finding_path(finding).join("reduced.roc")
    }

    pub fn report_path(&self, finding: &Finding) -> PathBuf {
        Self::report_in(&self.path, finding)
    }

    /// The same for a folder that is only read.
    pub fn report_in(path: &Path, finding: &Finding) -> PathBuf {
        path.join(FINDINGS).join(&finding.id).join("report.md")
    }

    pub fn page_path(&self) -> PathBuf {
        self.path.join(PAGE)
    }

    fn finding_path(&self, finding: &Finding) -> PathBuf {
        self.path.join(FINDINGS).join(&finding.id)
    }

    /// Writes everything, the findings first.
    pub fn save(&self, contents: &Contents) -> Result<(), Error> {
        contents
            .findings
            .iter()
            .try_for_each(|finding| self.save_finding(finding, &self.hits_of(finding)))?;
        self.save_searches(&contents.searches)?;
        self.save_page(contents)
    }

    /// The same, with the hits and the inconclusive programs.
    pub fn save_stored(&mut self, stored: Stored) -> Result<(), Error> {
        self.stored = stored;
        self.stored.unjudged.iter().try_for_each(|program| self.save_unjudged(program))?;
        self.save(&self.stored.contents)?;
        for finding in &self.stored.contents.findings {
            let mark = self.stored.marks.own(&finding.id);
            mark.map_or(Ok(()), |mark| Self::write_mark(&self.path, finding, mark))?;
        }
        self.save_page(&self.stored.contents)
    }

    pub(crate) fn save_searches(&self, searches: &BTreeMap<String, Progress>) -> Result<(), Error> {
        replace(&self.path, MANIFEST, &json(&Manifest { format: FORMAT, searches }))
    }

    /// Needs no lock, so that a campaign can be looked at while it runs.
    pub fn write_page(path: &Path, contents: &Contents) -> Result<PathBuf, Error> {
        let longest = contents.searches.values().map(|p| p.summary.seconds).fold(0.0, f64::max);
        check_page(path)?;
        let (findings, marks) = (&contents.findings, Self::read_marks(path));
        replace(path, PAGE, &html_with_marks(&contents.summary(), longest, findings, &marks))?;
        Ok(path.join(PAGE))
    }

    pub(crate) fn save_page(&self, contents: &Contents) -> Result<(), Error> {
        Self::write_page(&self.path, contents).map(drop)
    }

    pub(crate) fn save_finding(&self, finding: &Finding, hits: &Hits) -> Result<(), Error> {
        let (path, example) = (self.finding_path(finding), &finding.example);
        let program = path.join(example.file_to_reduce());
        let strays = Vec::from_iter(hits.strays(finding).take(MOST_STRAYS));
        let write_into = |folder: &Path| {
            // The others are made from these two, and are made again if a kill comes between them.
            replace(folder, HITS, &json(&Versioned { format: FORMAT, contents: hits }))?;
            replace(folder, FINDING, &json(finding))?;
            for (number, earlier) in (1..).zip(&hits.earlier) {
                replace(folder, &format!("earlier-{number}.roc"), earlier.stored_text())?;
            }
            for number in 1..=MOST_STRAYS {
                let name = format!("other-{number}.roc");
                match strays.get(number - 1) {
                    Some(hit) => replace(folder, &name, hit.example.stored_text())?,
                    None => _ = fs::remove_file(folder.join(name)),
                }
            }
            replace(folder, "original.roc", &example.original)?;
            replace(folder, "reduced.roc", example.stored_text())?;
            if example.failure.external.is_some() {
                replace(folder, "external.roc", example.failing_text())?;
                match example.is_unfinished() {
                    true => replace(folder, example.file_to_reduce(), &example.reduced)?,
                    false => _ = fs::remove_file(folder.join(example.file_to_reduce())),
                }
            }
            replace(
                folder,
                "report.md",
                &(finding.markdown(&program.to_string_lossy())
                    + &about_others(hits.earlier.len(), strays.len())),
            )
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

/// The end of a report, which names the other programs in its folder.
fn about_others(earlier: usize, strays: usize) -> String {
    let earlier = (earlier > 0).then_some("\n`earlier-N.roc` was this finding's program before. It passes without what this one needs.\n");
    let strays = (strays > 0).then_some(
        "\n`other-N.roc` fails alike, but needs something else, and may show another bug.\n",
    );
    earlier.into_iter().chain(strays).collect()
}

/// A page of that name that we did not write is never overwritten.
fn check_page(folder: &Path) -> Result<(), Error> {
    let path = folder.join(PAGE);
    match fs::read(&path) {
        Ok(page) if !is_page(&String::from_utf8_lossy(&page)) => {
            let advice = "rocsmith did not write it; move it, or choose another folder";
            Err(cannot("overwrite", &path)(io::Error::other(advice)))
        }
        _ => Ok(()),
    }
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect()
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
