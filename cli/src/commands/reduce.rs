//! `rocsmith reduce`

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, anyhow, ensure};
use rocsmith_campaign::{Pool, Sandbox};
use rocsmith_driver::Engine;
use rocsmith_oracles::{
    Budget, Case, Examiner, FuzzTarget, InconclusiveReason, Judgement, Promise, Scope, blame,
};
use rocsmith_reports::{Example, markdown, triage};

use crate::Status;
use crate::output::{self, Complaint};
use crate::setup::{
    AMPLE_LIMITS, EngineOptions, LanguageOptions, SubjectOptions, WorkerOptions, naming_dialect,
};
use crate::values::{duration, one_of};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A failing Roc module, or an artifact of `cargo fuzz`
    file: PathBuf,
    /// Also write the reduced program to this file
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// When to stop, and keep the best result so far
    #[arg(long, value_name = "TIME", default_value = "2m", value_parser = duration)]
    time: Duration,
    /// Read the file as this target's artifact [default: go by its name and folder]
    #[arg(long, value_name = "TARGET", value_parser = one_of(FuzzTarget::ALL, FuzzTarget::name))]
    artifact: Option<FuzzTarget>,
    /// The seeds of the metamorphic oracle's rewrites
    #[arg(long, value_name = "SEEDS", value_delimiter = ',', default_value = "0,1")]
    rewrite: Vec<u64>,
    #[command(flatten)]
    engines: EngineOptions,
    #[command(flatten)]
    subject: SubjectOptions,
    #[command(flatten)]
    workers: WorkerOptions,
}

type Reading = (Case, Scope, Budget);

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let (subject, setup) = self.subject.open()?;
        let readings =
            match self.readings(self.subject.language_for(&subject), &self.engines.engines()?)? {
                Ok(readings) => readings,
                Err(complaint) => return Ok(complaint.report()),
            };
        let pool = Pool { subject, limits: self.workers.limits(AMPLE_LIMITS), jobs: 1 };
        let mut result = Err(String::new());
        pool.each(
            &[readings],
            |sandbox, readings| self.reduce(sandbox, readings),
            |_, got| result = got,
        )?;
        let example = match result.map_err(|death| anyhow!(death))? {
            Ok(example) => example,
            Err(Judgement::Invalid(message)) => return Ok(Complaint::Invalid(message).report()),
            Err(judgement) => {
                if let Judgement::Inconclusive(why) = judgement {
                    ensure!(why.reason != InconclusiveReason::Unavailable, why.detail);
                    output::note(format!("inconclusive: {why}"));
                }
                output::line(format!(
                    "{} fails no oracle, so there is nothing to reduce.",
                    self.file.display()
                ))?;
                return Ok(Status::Held);
            }
        };
        let path = self.out.as_deref().unwrap_or(Path::new("Main.roc"));
        output::line(markdown(&example, &setup, &path.to_string_lossy()).trim_end())?;
        if let Some(out) = &self.out {
            std::fs::write(out, &example.reduced)
                .with_context(|| format!("cannot write {}", out.display()))?;
        }
        Ok(Status::Failed)
    }

    /// The programs that the file may stand for, each with how to examine it.
    fn readings(
        &self,
        language: LanguageOptions,
        engines: &[Engine],
    ) -> anyhow::Result<Result<Vec<Reading>, Complaint>> {
        let targets =
            self.artifact.map_or_else(|| targets_by_name(&self.file), |target| vec![target]);
        if !targets.is_empty() {
            let bytes = std::fs::read(&self.file)
                .with_context(|| format!("cannot read {}", self.file.display()))?;
            let reading = |target: FuzzTarget| {
                let (case, plan) = target.examination(&bytes);
                let (scope, budget) = (plan.parts().0, plan.budget);
                if language.apply(case.sources.clone()) == case.sources {
                    return (case, scope, budget);
                }
                // What the generator promised under one rule need not hold under the other.
                (
                    Case { sources: language.apply(case.sources), promise: Promise::Nothing },
                    scope,
                    budget,
                )
            };
            return Ok(Ok(targets.into_iter().map(reading).collect()));
        }
        let mut scope = Scope::full(engines);
        scope.rewrites.clone_from(&self.rewrite);
        let sources = language.load(&self.file).map_err(Complaint::from);
        Ok(sources.map(|sources| {
            vec![(Case { sources, promise: Promise::ExpectsHold }, scope, Budget::Ample)]
        }))
    }

    /// Reduces the first reading that fails. If none does, gives the judgement on the first.
    fn reduce(&self, sandbox: &mut Sandbox, readings: &[Reading]) -> Result<Example, Judgement> {
        let mut first = None;
        for (case, scope, budget) in readings {
            let mut failure = match sandbox.judge(case, scope, (*budget).into()) {
                Judgement::Failed(failure) | Judgement::Flaky(failure) => *failure,
                Judgement::Invalid(errors) => {
                    first.get_or_insert(Judgement::Invalid(naming_dialect(errors, &case.sources)));
                    continue;
                }
                judgement => {
                    first.get_or_insert(judgement);
                    continue;
                }
            };
            let case = case.clone().showing(&mut failure);
            let blame = blame(sandbox, &case, &failure, *budget);
            let example = Example::new(self.file.display().to_string(), &case, failure, blame);
            return Ok(triage(sandbox, example, self.time, &mut |_| {}));
        }
        Err(first.unwrap_or(Judgement::Held))
    }
}

/// libFuzzer writes `artifacts/TARGET/crash-HASH`. An artifact that has been moved may be any target's.
fn targets_by_name(file: &Path) -> Vec<FuzzTarget> {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let prefixes = ["crash-", "timeout-", "oom-", "leak-", "slow-unit-", "minimized-from-"];
    match file.parent().and_then(|folder| FuzzTarget::from_name(&name(folder))) {
        _ if name(file).ends_with(".roc") => Vec::new(),
        Some(target) => vec![target],
        None if prefixes.iter().any(|prefix| name(file).starts_with(prefix)) => {
            FuzzTarget::ALL.to_vec()
        }
        None => Vec::new(),
    }
}
