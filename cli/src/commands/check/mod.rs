//! `rocsmith check`

mod file;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow, ensure};
use rocsmith_campaign::{Pool, probe};
use rocsmith_driver::CacheStatistics;
use rocsmith_oracles::{InconclusiveReason, Scope, Subject};
use rocsmith_reports::Setup;
use rocsmith_reports::text::counted;

use crate::baseline::BaselineOptions;
use crate::junit::{JunitOptions, Outcome, TestCase};
use crate::setup::{AMPLE_LIMITS, EngineOptions, SubjectOptions, WorkerOptions};
use crate::specialization::CacheOptions;
use crate::{Status, output};
use file::{Checked, Checker};

/// What can come of a file: the word in the totals, and the one before its name.
const LABELS: [(&str, &str); 8] = [
    ("passed", "ok"),
    ("inconclusive", "inconclusive"),
    ("known", "known"),
    ("failed", "FAILED"),
    ("new", "new"),
    ("fixed", "fixed"),
    ("in both", "in both"),
    ("invalid", "INVALID"),
];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Roc modules, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    engines: EngineOptions,
    /// The seeds of the rewrites; a multiple of 8 also seeds the threads and incremental oracles
    #[arg(long, value_name = "SEEDS", value_delimiter = ',', default_value = "0,1")]
    rewrite: Vec<u64>,
    /// Exit with status 1 if a file is inconclusive
    #[arg(long)]
    strict: bool,
    /// Print only what does not pass, and the totals
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    cache: CacheOptions,
    /// Also print the cache's hits and misses
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    junit: JunitOptions,
    #[command(flatten)]
    subject: SubjectOptions,
    #[command(flatten)]
    baseline: BaselineOptions,
    #[command(flatten)]
    workers: WorkerOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let mut files = Vec::new();
        for path in &self.paths {
            let before = files.len();
            if path.is_dir() {
                gather(path, &mut files)?
            } else {
                files.push(path.clone())
            }
            ensure!(files.len() > before, "there is no .roc file in {}", path.display());
        }
        let (subject, setup) = self.subject.open()?;
        let before = match self.baseline.open(&self.subject, &subject)? {
            Some(baseline) => {
                let mut fails = Vec::new();
                self.each(&files, baseline, &mut |_, checked| {
                    fails.push(matches!(checked, Checked::Failed(_) | Checked::Known(_)))
                })?;
                Some(fails)
            }
            None => None,
        };
        let (mut words, mut cases, mut status, mut written) =
            (Vec::new(), Vec::new(), Status::Held, Ok(()));
        let statistics = self.each(&files, (subject, setup), &mut |path, checked| {
            let failed_before = before.as_ref().map(|fails| fails[cases.len()]);
            let (word, of_file, outcome, text) = self.weigh(checked, failed_before);
            let (name, label) = (
                path.display().to_string(),
                LABELS.iter().find(|it| it.0 == word).map_or(word, |it| it.1),
            );
            let line = match outcome {
                Outcome::Failed if word != "inconclusive" => {
                    format!("{label:<14}{name}\n\n{text}\n")
                }
                _ if word == "invalid" => {
                    output::note(&text);
                    format!("{label:<14}{name}")
                }
                _ if text.is_empty() => format!("{label:<14}{name}"),
                _ => format!("{label:<14}{name}: {text}"),
            };
            if written.is_ok() && !(self.quiet && word == "passed") {
                written = output::line(line);
            }
            status = status.max(of_file);
            words.push(word);
            cases.push(TestCase { name, outcome, text });
        })?;
        written?;
        self.cache.report(&statistics, self.stats);
        self.junit.write("check", &cases)?;

        let count = |&(word, _): &(&str, &str)| {
            let count = words.iter().filter(|&&it| it == word).count();
            (count > 0).then(|| format!("{count} {word}"))
        };
        let totals = Vec::from_iter(LABELS.iter().filter_map(count)).join(", ");
        output::line(format!("{}: {totals}", counted(files.len() as u64, "file")))?;
        Ok(status)
    }

    /// Gives `take` the files in their order.
    fn each(
        &self,
        files: &[PathBuf],
        (subject, setup): (Subject, Setup),
        take: &mut dyn FnMut(&Path, Checked),
    ) -> anyhow::Result<CacheStatistics> {
        let mut scope = Scope::full(&self.engines.engines()?);
        scope.rewrites.clone_from(&self.rewrite);
        let (language, cache) =
            (self.subject.language_for(&subject), self.cache.open()?.map(Arc::new));
        let checker = Checker { subject: subject.clone(), setup, scope, language, cache };
        let pool =
            Pool { subject, limits: self.workers.limits(AMPLE_LIMITS), jobs: self.workers.jobs() };
        let mut statistics = CacheStatistics::default();
        pool.each(
            files,
            |sandbox, path| checker.file(sandbox, path),
            |path, result| {
                let (checked, of_file) =
                    result.unwrap_or_else(|death| (Checked::Failed(death), Default::default()));
                statistics.add(of_file);
                take(path, checked);
            },
        )?;
        probe(&pool.subject).map_err(|why| anyhow!("{why}\n\nSo the lines above may be wrong."))?;
        Ok(statistics)
    }

    /// `failed_before` is known if there is a baseline.
    fn weigh(
        &self,
        checked: Checked,
        failed_before: Option<bool>,
    ) -> (&'static str, Status, Outcome, String) {
        match (checked, failed_before) {
            (Checked::Passed, Some(true)) => {
                ("fixed", Status::Held, Outcome::Passed, String::new())
            }
            (Checked::Passed, _) => ("passed", Status::Held, Outcome::Passed, String::new()),
            (Checked::Inconclusive(doubt), _) => {
                let (status, outcome) = match doubt.reason {
                    InconclusiveReason::Unavailable => (Status::Invalid, Outcome::Error),
                    _ if self.strict => (Status::Failed, Outcome::Failed),
                    _ => (Status::Held, Outcome::Skipped),
                };
                ("inconclusive", status, outcome, doubt.to_string())
            }
            (Checked::Known(note), _) => ("known", Status::Held, Outcome::Skipped, note),
            (Checked::Failed(report), Some(true)) => {
                let title = report.lines().next().unwrap_or_default().trim_start_matches("# ");
                ("in both", Status::Held, Outcome::Skipped, title.into())
            }
            (Checked::Failed(report), Some(false)) => {
                ("new", Status::Failed, Outcome::Failed, report)
            }
            (Checked::Failed(report), None) => ("failed", Status::Failed, Outcome::Failed, report),
            (Checked::Invalid(message), _) => ("invalid", Status::Invalid, Outcome::Error, message),
        }
    }
}

/// Hidden folders are left out, and links to folders are not followed.
fn gather(folder: &Path, files: &mut Vec<PathBuf>) -> anyhow::Result<()> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.with_context(|| format!("cannot read {}", folder.display()))?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in
        entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
    {
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            gather(&path, files)?;
        } else if path.extension().is_some_and(|extension| extension == "roc") && path.is_file() {
            files.push(path);
        }
    }
    Ok(())
}
