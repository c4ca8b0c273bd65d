//! `rocsmith replay`

use std::path::PathBuf;

use rocsmith_campaign::{Contents, Folder, Pool, Sandbox, replay};
use rocsmith_oracles::Verdict;
use rocsmith_reports::text::{counted, shell_word};
use rocsmith_reports::{Finding, Setup};

use crate::setup::{AMPLE_LIMITS, FUZZING_LIMITS, SubjectOptions, WorkerOptions};
use crate::{Status, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// An output folder of `fuzz` or `report`
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Remove the findings that are fixed from the folder
    #[arg(long)]
    prune: bool,
    #[command(flatten)]
    subject: SubjectOptions,
    #[command(flatten)]
    workers: WorkerOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let contents = Contents::read(&self.folder)?;
        let (folder, contents) = match self.prune {
            true => {
                Folder::open(&self.folder).map(|(folder, contents)| (Some(folder), contents))?
            }
            false => (None, contents),
        };
        let (subject, setup) = self.subject.open()?;
        let pool = Pool {
            subject,
            limits: self.workers.limits(FUZZING_LIMITS),
            jobs: self.workers.jobs(),
        };
        let mut verdicts = Vec::new();
        let take = |_: &_, verdict: Result<_, _>| {
            verdicts.push(verdict.unwrap_or_else(Verdict::Inconclusive))
        };
        // A stored command is never run, and one compiler's silence says nothing about another.
        let again = |sandbox: &mut Sandbox, finding: &Finding| match finding.setup.external.first()
        {
            Some(option) if setup.external.is_empty() => Verdict::Inconclusive(format!(
                "it is about another compiler; name that with {option}"
            )),
            None if !setup.external.is_empty() => {
                Verdict::Inconclusive("it is about our own compiler".into())
            }
            // Under the other rule its program may be refused, which would pass for a cure.
            _ => match finding.example.reduced_case().sources.generalization() {
                own if self.subject.language().generalize.is_some_and(|rule| rule != own) => {
                    Verdict::Inconclusive(format!("it was found with --generalize {}", own.name()))
                }
                _ => replay(sandbox, finding, self.workers.limits(AMPLE_LIMITS)),
            },
        };
        pool.each(&contents.findings, again, take)?;

        for (finding, verdict) in contents.findings.iter().zip(&verdicts) {
            output::line(describe(finding, verdict, &setup))?;
            if let Some(folder) = folder.as_ref().filter(|_| *verdict == Verdict::Held) {
                folder.remove(finding)?;
            }
        }
        if folder.is_some() {
            Folder::write_page(&self.folder, &Contents::read(&self.folder)?)?;
        }
        let failing =
            verdicts.iter().filter(|verdict| matches!(verdict, Verdict::Failed(_))).count();
        output::line(format!(
            "{}, {failing} still failing",
            counted(verdicts.len() as u64, "finding")
        ))?;
        Ok(if failing > 0 { Status::Failed } else { Status::Held })
    }
}

fn describe(finding: &Finding, verdict: &Verdict, setup: &Setup) -> String {
    let id = &finding.id;
    match verdict {
        Verdict::Failed(now) if now.is_like(&finding.example.failure) => {
            format!("still fails   {id}")
        }
        Verdict::Failed(now) => {
            format!("still fails   {id}, in another way: {} in {}", now.kind, now.place)
        }
        Verdict::Inconclusive(why) | Verdict::Invalid(why) => format!("inconclusive  {id}: {why}"),
        Verdict::Held if finding.setup == *setup || finding.setup == Setup::default() => {
            format!("fixed         {id}")
        }
        Verdict::Held => {
            let options: Vec<_> = finding.setup.arguments().into_iter().map(shell_word).collect();
            format!("fixed         {id} (it was found with {})", options.join(" "))
        }
    }
}
