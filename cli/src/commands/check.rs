//! `rocsmith check`

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, ensure};
use rocsmith_campaign::{Pool, Sandbox};
use rocsmith_driver::CacheStatistics;
use rocsmith_oracles::{Budget, Case, Examiner, Kind, Plan, Promise, Verdict, blame, evidence};
use rocsmith_reports::text::counted;
use rocsmith_reports::{Example, Setup, diagnosis};
use serde::{Deserialize, Serialize};

use crate::Status;
use crate::output::{self, Complaint};
use crate::setup::{AMPLE_LIMITS, EngineOptions, LanguageOptions, SubjectOptions, WorkerOptions};
use crate::specialization::CacheOptions;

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

#[derive(Serialize, Deserialize)]
enum Checked {
    Passed,
    Inconclusive(String),
    Failed(String),
    Invalid(String),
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
        let plan =
            Plan { rewrites: self.rewrite, ..Plan::full(&self.engines.engines()?, Budget::Ample) };
        let pool =
            Pool { subject, limits: self.workers.limits(AMPLE_LIMITS), jobs: self.workers.jobs() };

        let (mut counts, mut status, mut written) = ([0; 4], Status::Held, Ok(()));
        let mut statistics = CacheStatistics::default();
        let take = |path: &PathBuf, result: Result<(Checked, CacheStatistics), String>| {
            let checked = result.map(|(checked, of_file)| {
                statistics.add(of_file);
                checked
            });
            let path = path.display();
            let (column, of_file, text) = match checked.unwrap_or_else(Checked::Invalid) {
                Checked::Passed => (0, Status::Held, format!("ok            {path}")),
                Checked::Inconclusive(why) => {
                    (1, Status::Held, format!("inconclusive  {path}: {why}"))
                }
                Checked::Failed(report) => {
                    (2, Status::Failed, format!("FAILED        {path}\n\n{report}\n"))
                }
                Checked::Invalid(message) => {
                    output::note(message);
                    (3, Status::Invalid, format!("INVALID       {path}"))
                }
            };
            counts[column] += 1;
            status = status.max(of_file);
            if written.is_ok() && !(self.quiet && column == 0) {
                written = output::line(text);
            }
        };
        let language = self.subject.language();
        let cache = self.cache.open()?.map(Arc::new);
        let check = |sandbox: &mut Sandbox, path: &PathBuf| {
            let case = match load(path, language) {
                Ok(case) => case,
                Err(message) => return (Checked::Invalid(message), CacheStatistics::default()),
            };
            let (verdict, statistics) = match &cache {
                Some(cache) => sandbox.examine_with_cache(&case, &plan, cache),
                None => (sandbox.examine(&case, &plan), CacheStatistics::default()),
            };
            (explain(sandbox, path, case, verdict, &plan, &setup), statistics)
        };
        pool.each(&files, check, take)?;
        written?;
        self.cache.report(&statistics, self.stats);

        let totals = counts.iter().zip(["passed", "inconclusive", "failed", "invalid"]);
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

fn load(path: &Path, language: LanguageOptions) -> Result<Case, String> {
    match language.load(path).map_err(Complaint::from) {
        Ok(sources) => Ok(Case { sources, promise: Promise::ExpectsHold }),
        Err(Complaint::Invalid(message) | Complaint::CompilerFault(message)) => Err(message),
    }
}

fn explain(
    examiner: &mut dyn Examiner,
    path: &Path,
    case: Case,
    verdict: Verdict,
    plan: &Plan,
    setup: &Setup,
) -> Checked {
    let mut failure = match verdict {
        Verdict::Held => return Checked::Passed,
        Verdict::Invalid(message) => return Checked::Invalid(message),
        Verdict::Inconclusive(why) => return Checked::Inconclusive(why),
        Verdict::Failed(failure) if failure.kind == Kind::FailedExpect => {
            return Checked::Failed(failure.message);
        }
        Verdict::Failed(failure) => *failure,
    };
    let rewrite =
        failure.after_rewrite().map(|seed| format!("It fails only after rewrite {seed}.\n"));
    let case = case.showing(&mut failure);
    let blame = blame(examiner, &case, &failure, plan.budget);
    let evidence = evidence(examiner, &case, &failure, &blame, plan.budget);
    let example =
        Example { evidence, ..Example::new(path.display().to_string(), &case, failure, blame) };
    let (diagnosis, rewrite) = (diagnosis(&example, setup), rewrite.unwrap_or_default());
    Checked::Failed(format!("{diagnosis}\n{rewrite}`rocsmith reduce` shrinks it to a report."))
}
