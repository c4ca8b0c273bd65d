//! `--baseline`: what has changed between two builds of another compiler.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, anyhow, ensure};
use clap::Args;
use rocsmith_campaign::{Change, Comparison, Folder, Pool, Stored, probe};
use rocsmith_oracles::Subject;
use rocsmith_reports::{Finding, Setup};

use crate::Status;
use crate::junit::{Outcome, TestCase};
use crate::setup::{AMPLE_LIMITS, FUZZING_LIMITS, SubjectOptions, WorkerOptions};

/// The part of an output folder that has the search on the baseline.
pub(crate) const BASELINE_FOLDER: &str = "baseline";

#[derive(Args)]
#[command(next_help_heading = "The compiler under test")]
pub(crate) struct BaselineOptions {
    /// An earlier build of the same compiler; only what is new since then sets the exit status
    #[arg(long, value_name = "PATH", requires = "other")]
    baseline: Option<String>,
}

impl BaselineOptions {
    pub(crate) fn is_given(&self) -> bool {
        self.baseline.is_some()
    }

    pub(crate) fn open(
        &self,
        options: &SubjectOptions,
        subject: &Subject,
    ) -> anyhow::Result<Option<(Subject, Setup)>> {
        let Some((build, choice)) = self.baseline.as_ref().zip(options.other.choice()) else {
            return Ok(None);
        };
        let external = options
            .other
            .open_as(choice.with_build(build))
            .context("the baseline cannot be tested")?;
        let (theirs, ours) = (external.name(), subject.target().name());
        ensure!(theirs == ours, "the baseline is Roc {theirs}, and the other build is Roc {ours}");
        let setup = Setup { external: external.arguments(), ..Setup::default() };
        Ok(Some((Subject { external: Some(external), ..Subject::default() }, setup)))
    }
}

pub(crate) struct Compared {
    pub(crate) finding: Finding,
    pub(crate) change: Change,
    /// Why it does not count though it is new: its state, or the note on a known bug.
    excuse: Option<String>,
    pub(crate) report: PathBuf,
}

pub(crate) struct Builds<'a> {
    pub(crate) build: &'a (Subject, Setup),
    pub(crate) baseline: &'a Subject,
    pub(crate) workers: &'a WorkerOptions,
    pub(crate) reduce_time: Duration,
}

impl Builds<'_> {
    /// Each bug of the folder once, the new ones first. `only` picks the findings.
    pub(crate) fn compare(
        &self,
        path: &Path,
        only: &dyn Fn(&Finding) -> bool,
    ) -> anyhow::Result<Vec<Compared>> {
        // Each with whether the search on the baseline found it.
        let mut all =
            Vec::from_iter(self.compare_in(path, only, true)?.into_iter().map(|it| (false, it)));
        let of_baseline = path.join(BASELINE_FOLDER);
        if of_baseline.is_dir() {
            let more = self.compare_in(&of_baseline, only, false)?.into_iter();
            all.extend(more.filter(|it| it.change != Change::InNeither).map(|it| (true, it)));
        }
        for subject in [&self.build.0, self.baseline] {
            probe(subject).map_err(|why| anyhow!(why))?;
        }
        all.sort_by_key(|(search, it)| {
            (it.change.clone(), *search, it.finding.setup != self.build.1)
        });
        let mut distinct: Vec<(bool, Compared)> = Vec::new();
        for (search, next) in all {
            // One search of one build has already told its findings apart.
            let is_same = |(its_search, it): &(bool, Compared)| {
                (*its_search, &it.finding.setup) != (search, &next.finding.setup)
                    && it.change == next.change
                    && it.finding.has_bug_of(&next.finding)
            };
            if !distinct.iter().any(is_same) {
                distinct.push((search, next));
            }
        }
        Ok(distinct.into_iter().map(|it| it.1).collect())
    }

    fn compare_in(
        &self,
        path: &Path,
        only: &dyn Fn(&Finding) -> bool,
        parts: bool,
    ) -> anyhow::Result<Vec<Compared>> {
        let (mut stored, (subject, setup)) = (Stored::read(path)?, self.build);
        let is_of_it = |it: &&Finding| it.example.failure.external.is_some() && only(it);
        let findings = Vec::from_iter(stored.contents.findings.iter().filter(is_of_it).cloned());
        let pool = Pool {
            subject: subject.clone(),
            limits: self.workers.limits(FUZZING_LIMITS),
            jobs: self.workers.jobs(),
        };
        let comparison = Comparison::new(
            pool,
            self.baseline.clone(),
            self.workers.limits(AMPLE_LIMITS),
            self.reduce_time,
        );
        let (changes, hidden): (Vec<_>, Vec<_>) =
            comparison.of(parts.then_some(&stored), &findings)?.into_iter().unzip();
        let mut changed = Vec::from_iter(findings.iter().cloned().zip(changes));
        for (from, example) in findings.iter().zip(hidden).filter_map(|it| Some((it.0, it.1?))) {
            let is_listed = |(it, change): &(Finding, Change)| {
                *change == Change::New && it.holds(&it.setup, &example.symptom(), &example)
            };
            if !changed.iter().any(is_listed) {
                changed.push((Folder::open(path)?.0.part(from, example, setup)?, Change::New));
                stored = Stored::read(path)?;
                Folder::write_page(path, &stored.contents)?;
            }
        }
        let compared = |(finding, change): (Finding, Change)| {
            // What a likeness excuses is old. A new failure needs a mark of its own.
            let mark = Folder::read_marks(path).own(&finding.id).cloned();
            let mark = mark.or_else(|| (change != Change::New).then(|| stored.mark_of(&finding)));
            let known = finding.example.known_note(subject).map(|note| format!("known: {note}"));
            let excuse = mark.filter(|it| !it.is_new()).map(|it| it.state.to_string()).or(known);
            let report = Folder::report_in(path, &finding);
            Compared { finding, change, excuse, report }
        };
        Ok(changed.into_iter().map(compared).collect())
    }
}

impl Compared {
    pub(crate) fn word(&self) -> &'static str {
        match self.change {
            Change::New => "new",
            Change::Fixed => "fixed",
            Change::InBoth => "in both",
            Change::InNeither => "in neither",
            Change::Inconclusive(_) => "inconclusive",
        }
    }

    fn counts(&self) -> bool {
        self.change == Change::New && self.excuse.is_none()
    }

    fn line(&self) -> String {
        let excuse = self.excuse.as_ref().map(|it| format!(" ({it})")).unwrap_or_default();
        let line =
            format!("{:<14}{}{excuse}: {}", self.word(), self.finding.id, self.finding.headline());
        match &self.change {
            Change::Inconclusive(why) => format!("{line}\n{:14}{why}", ""),
            _ if self.counts() => format!("{line}\n{:14}{}", "", self.report.display()),
            _ => line,
        }
    }

    pub(crate) fn test_case(&self) -> TestCase {
        let (outcome, text) = match self.change {
            _ if self.counts() => (Outcome::Failed, self.finding.markdown("Main.roc")),
            Change::Fixed | Change::InNeither => (Outcome::Passed, String::new()),
            _ => (Outcome::Skipped, self.line()),
        };
        TestCase { name: self.finding.id.clone(), outcome, text }
    }
}

pub(crate) fn as_text(all: &[Compared]) -> String {
    let count = |word| all.iter().filter(|it| it.word() == word).count();
    let words = ["new", "fixed", "in both", "in neither", "inconclusive"].into_iter().enumerate();
    let totals = words
        .filter(|&(at, word)| at < 3 || count(word) > 0)
        .map(|(_, word)| format!("{} {word}", count(word)));
    let lines = String::from_iter(all.iter().map(|it| it.line() + "\n"));
    format!("{lines}Against the baseline: {}", Vec::from_iter(totals).join(", "))
}

pub(crate) fn status(all: &[Compared]) -> Status {
    if all.iter().any(Compared::counts) { Status::Failed } else { Status::Held }
}
