//! `rocsmith check`

mod file;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow, ensure};
use rocsmith_campaign::{Pool, probe};
use rocsmith_driver::CacheStatistics;
use rocsmith_oracles::{InconclusiveReason, Scope};
use rocsmith_reports::text::counted;

use crate::setup::{AMPLE_LIMITS, EngineOptions, SubjectOptions, WorkerOptions};
use crate::specialization::CacheOptions;
use crate::{Status, output};
use file::{Checked, Checker};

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
    subject: SubjectOptions,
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
        let mut scope = Scope::full(&self.engines.engines()?);
        scope.rewrites = self.rewrite;
        let (language, cache) =
            (self.subject.language_for(&subject), self.cache.open()?.map(Arc::new));
        let checker = Checker { subject: subject.clone(), setup, scope, language, cache };
        let pool =
            Pool { subject, limits: self.workers.limits(AMPLE_LIMITS), jobs: self.workers.jobs() };

        let (mut counts, mut status, mut written) = ([0; 5], Status::Held, Ok(()));
        let mut statistics = CacheStatistics::default();
        let take = |path: &PathBuf, result: Result<(Checked, CacheStatistics), String>| {
            let (checked, of_file) =
                result.unwrap_or_else(|death| (Checked::Failed(death), Default::default()));
            statistics.add(of_file);
            let path = path.display();
            let (column, of_file, text) = match checked {
                Checked::Passed => (0, Status::Held, format!("ok            {path}")),
                Checked::Inconclusive(doubt) => {
                    let status = match doubt.reason {
                        InconclusiveReason::Unavailable => Status::Invalid,
                        _ if self.strict => Status::Failed,
                        _ => Status::Held,
                    };
                    (1, status, format!("inconclusive  {path}: {doubt}"))
                }
                Checked::Known(note) => (2, Status::Held, format!("known         {path}: {note}")),
                Checked::Failed(report) => {
                    (3, Status::Failed, format!("FAILED        {path}\n\n{report}\n"))
                }
                Checked::Invalid(message) => {
                    output::note(message);
                    (4, Status::Invalid, format!("INVALID       {path}"))
                }
            };
            counts[column] += 1;
            status = status.max(of_file);
            if written.is_ok() && !(self.quiet && column == 0) {
                written = output::line(text);
            }
        };
        pool.each(&files, |sandbox, path| checker.file(sandbox, path), take)?;
        written?;
        self.cache.report(&statistics, self.stats);
        probe(&pool.subject).map_err(|why| anyhow!("{why}\n\nSo the lines above may be wrong."))?;

        let totals = counts.iter().zip(["passed", "inconclusive", "known", "failed", "invalid"]);
        let totals: Vec<_> = totals
            .filter(|(count, _)| **count > 0)
            .map(|(n, word)| format!("{n} {word}"))
            .collect();
        output::line(format!("{}: {}", counted(files.len() as u64, "file"), totals.join(", ")))?;
        Ok(status)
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
