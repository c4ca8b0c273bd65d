//! `rocsmith replay`

mod builds;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::anyhow;
use rocsmith_campaign::{
    Campaign, Contents, Folder, Hit, Pool, Replayed, Sandbox, Search, Shard, Stored, Until, probe,
};
use rocsmith_oracles::{InconclusiveReason, Judgement, Subject};
use rocsmith_reports::text::{counted, shell_word};
use rocsmith_reports::{Finding, Setup};

use crate::baseline::{self, BaselineOptions, Builds, Compared};
use crate::commands::findings::find;
use crate::commands::fuzz::stop_on_signals;
use crate::junit::{JunitOptions, Outcome, TestCase};
use crate::setup::{AMPLE_LIMITS, FUZZING_LIMITS, SubjectOptions, WorkerOptions};
use crate::values::duration;
use crate::{Status, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// An output folder of `fuzz` or `report`
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Remove the findings that are fixed from the folder
    #[arg(long, conflicts_with_all = ["only", "builds", "baseline"])]
    prune: bool,
    /// Try only this finding's own program, whatever its state: status 0 if it passes, 1 if not
    #[arg(long, value_name = "ID")]
    only: Option<String>,
    /// For `git bisect run`: status 125 if this build cannot be judged, 128 if the call is wrong
    #[arg(long, requires = "only", conflicts_with_all = ["builds", "baseline"])]
    bisect: bool,
    /// Print a table of the findings on these builds, the oldest first
    #[arg(long, value_name = "PATHS", value_delimiter = ',', conflicts_with_all = ["baseline", "plant"])]
    builds: Vec<String>,
    /// How long the reduction of a hit that outlives its finding may take [default: 60s, for Roc 2m]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    reduce_time: Option<Duration>,
    #[command(flatten)]
    junit: JunitOptions,
    #[command(flatten)]
    subject: SubjectOptions,
    #[command(flatten)]
    baseline: BaselineOptions,
    #[command(flatten)]
    workers: WorkerOptions,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Fixed,
    Fails,
    Known,
    Marked,
    Inconclusive,
    /// The machine cannot run the compiler.
    Untested,
}

impl State {
    fn test_case(self, finding: &Finding, line: &str) -> TestCase {
        let (outcome, text) = match self {
            Self::Fixed => (Outcome::Passed, String::new()),
            Self::Fails => (Outcome::Failed, finding.markdown("Main.roc")),
            Self::Known | Self::Marked | Self::Inconclusive => (Outcome::Skipped, line.into()),
            Self::Untested => (Outcome::Error, line.into()),
        };
        TestCase { name: finding.id.clone(), outcome, text }
    }
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let stored = Stored::read(&self.folder)?;
        let only = self.only.as_deref().map(|id| find(&stored, id)).transpose()?;
        if !self.builds.is_empty() {
            return self.by_build(&stored, only);
        }
        if let Some(finding) = only.filter(|_| !self.baseline.is_given()) {
            return self.one(finding);
        }
        let build = self.subject.open()?;
        let Some((baseline, _)) = self.baseline.open(&self.subject, &build.0)? else {
            return self.all(stored, build);
        };
        output::warn(&stored.warnings());
        let reduce_time = self.reduce_time.unwrap_or(baseline.target().tuning().reduce_time);
        let builds =
            Builds { build: &build, baseline: &baseline, workers: &self.workers, reduce_time };
        let compared =
            builds.compare(&self.folder, &|it| only.is_none_or(|only| only.id == it.id))?;
        output::line(baseline::as_text(&compared))?;
        self.junit.write("replay", &Vec::from_iter(compared.iter().map(Compared::test_case)))?;
        Ok(baseline::status(&compared))
    }

    fn all(&self, stored: Stored, (subject, setup): (Subject, Setup)) -> anyhow::Result<Status> {
        let mut folder = self.prune.then(|| Folder::open(&self.folder)).transpose()?.map(|it| it.0);
        let damaged = stored.warnings();
        output::warn(folder.as_ref().map_or(&damaged[..], Folder::warnings));
        let stored = folder.as_ref().map_or(stored, |folder| folder.stored().clone());
        let findings = &stored.contents.findings;
        let results = self.replay_all(&stored, &subject, &setup)?;

        let survivors = findings.iter().zip(&results).flat_map(|(finding, result)| {
            let hits = result.iter().flat_map(|replayed| &replayed.survivors);
            hits.map(|hit| (finding.id.clone(), hit.clone()))
        });
        let survivors = Vec::from_iter(survivors);
        let adopted = match survivors.is_empty() {
            true => Ok(Vec::new()),
            false => self.adopt(&mut folder, &subject, &setup, survivors),
        };
        let (mut states, mut cases) = (Vec::new(), Vec::new());
        for (finding, result) in findings.iter().zip(&results) {
            let (mut state, mut line) =
                describe(finding, result, adopted.is_ok(), &subject, &setup);
            let mark = stored.mark_of(finding);
            // A mark is for its own failure, and not for another that has taken its place.
            if !mark.is_new() && line.ends_with(&finding.id) && state == State::Fails {
                let link = mark.link.map(|link| format!(": {link}")).unwrap_or_default();
                (state, line) = (State::Marked, format!("{:<14}{}{link}", mark.state, finding.id));
            }
            cases.push(state.test_case(finding, &line));
            output::line(line)?;
            if let Some(folder) = folder.as_ref().filter(|_| self.prune && state == State::Fixed) {
                folder.remove(finding)?;
            }
            states.push(state);
        }
        match adopted {
            Ok(all) => {
                for new in all.iter().filter(|it| findings.iter().all(|old| old.id != it.id)) {
                    let report = folder.iter().map(|it| it.report_path(new).display().to_string());
                    output::line(format!(
                        "still fails   {}, which is new: {}",
                        new.id,
                        String::from_iter(report)
                    ))?;
                    states.push(State::Fails);
                    cases.push(State::Fails.test_case(new, ""));
                }
            }
            Err(error) => output::warn(&[format!("no new finding is saved: {error:#}")]),
        }
        if folder.is_some() {
            Folder::write_page(&self.folder, &Contents::read(&self.folder)?)?;
        }
        output::line(totals(&states, damaged.len()))?;
        self.junit.write("replay", &cases)?;
        Ok(match states.contains(&State::Fails) {
            _ if states.contains(&State::Untested) => Status::Invalid,
            true => Status::Failed,
            false => Status::Held,
        })
    }

    /// An error for a finding says why it was not tried.
    fn replay_all(
        &self,
        stored: &Stored,
        subject: &Subject,
        setup: &Setup,
    ) -> anyhow::Result<Vec<Result<Replayed, String>>> {
        let (limits, jobs) = (self.workers.limits(FUZZING_LIMITS), self.workers.jobs());
        let again = |sandbox: &mut Sandbox, finding: &Finding| match self.mismatch(finding, setup) {
            Some(why) => Err(why),
            None => Ok(stored.replay(sandbox, finding, self.workers.limits(AMPLE_LIMITS))),
        };
        let (pool, mut results) = (Pool { subject: subject.clone(), limits, jobs }, Vec::new());
        pool.each(&stored.contents.findings, again, |_, result| results.push(result.flatten()))?;
        probe(subject).map_err(|why| anyhow!(why))?;
        Ok(results)
    }

    /// A stored command is never run, and one compiler's silence says nothing about another.
    fn mismatch(&self, finding: &Finding, setup: &Setup) -> Option<String> {
        let rule = finding.example.reduced_case().sources.generalization();
        let is_of_other = finding.example.failure.external.is_some();
        match (finding.setup.external.first(), setup.external.first()) {
            (Some(option), None) if is_of_other => {
                Some(format!("it is about another compiler; name that with {option}"))
            }
            (None, Some(_)) => Some("it is about our own compiler".into()),
            // Under the other rule its program may be refused, which would pass for a cure.
            _ if self.subject.language().generalize.is_some_and(|given| given != rule) => {
                Some(format!("it was found with --generalize {}", rule.name()))
            }
            _ => None,
        }
    }

    /// Sorts the hits that have outlived their findings, and gives all findings of this setup.
    fn adopt(
        &self,
        folder: &mut Option<Folder>,
        subject: &Subject,
        setup: &Setup,
        survivors: Vec<(String, Hit)>,
    ) -> anyhow::Result<Vec<Finding>> {
        let folder = match folder {
            Some(folder) => folder,
            None => folder.insert(Folder::open(&self.folder)?.0),
        };
        let search = Search {
            seed: 0,
            shard: Shard::WHOLE,
            profile: String::new(),
            size: None,
            swarm: false,
            dialect: None,
            avoided: Vec::new(),
            engines: Vec::new(),
            setup: setup.clone(),
        };
        let campaign = Campaign {
            search,
            subject: subject.clone(),
            until: Until::default(),
            jobs: self.workers.jobs(),
            limits: self.workers.limits(FUZZING_LIMITS),
            reduce_time: self.reduce_time.unwrap_or(subject.target().tuning().reduce_time),
        };
        output::note(format!(
            "Sorting {} that outlived a fix.",
            counted(survivors.len() as u64, "hit")
        ));
        let contents = folder.stored().contents.clone();
        let conclusion = campaign.adopt(folder, contents, survivors, &*stop_on_signals()?)?;
        match (conclusion.aborted, conclusion.outcome.unsaved) {
            (Some(why), _) => Err(anyhow!(why)),
            (_, Some(error)) => Err(error.into()),
            _ if conclusion.waiting_hits > 0 => Err(anyhow!("some hits are not reduced yet")),
            _ => Ok(conclusion.outcome.findings),
        }
    }
}

/// `are_adopted` says whether the hits that still fail now belong to other findings.
fn describe(
    finding: &Finding,
    result: &Result<Replayed, String>,
    are_adopted: bool,
    subject: &Subject,
    setup: &Setup,
) -> (State, String) {
    let (id, example) = (&finding.id, &finding.example);
    let replayed = match result {
        Ok(replayed) => replayed,
        Err(why) => return (State::Inconclusive, format!("inconclusive  {id}: {why}")),
    };
    let survivors = counted(replayed.survivors.len() as u64, "hit");
    match &replayed.judgement {
        Judgement::Failed(now) | Judgement::Flaky(now) => {
            let is_same = now.is_like(&example.failure);
            let note =
                example.known_note(subject).filter(|_| is_same).or(subject.known_note(now, None));
            match note {
                Some(note) => (State::Known, format!("known         {id}: {note}")),
                None if is_same => (State::Fails, format!("still fails   {id}")),
                None => (
                    State::Fails,
                    format!("still fails   {id}, in another way: {} in {}", now.kind, now.place),
                ),
            }
        }
        _ if !replayed.survivors.is_empty() && !are_adopted => {
            (State::Fails, format!("still fails   {id}, in {survivors} but not in its own program"))
        }
        Judgement::Inconclusive(doubt) => {
            let is_untested = doubt.reason == InconclusiveReason::Unavailable;
            let state = if is_untested { State::Untested } else { State::Inconclusive };
            (state, format!("inconclusive  {id}: {doubt}"))
        }
        Judgement::Held | Judgement::Invalid(_) => {
            let mut line = format!("fixed         {id}");
            if finding.setup != *setup && finding.setup != Setup::default() {
                let options = Vec::from_iter(finding.setup.arguments().into_iter().map(shell_word));
                line += &format!(" (it was found with {})", options.join(" "));
            }
            if !replayed.survivors.is_empty() {
                line += &format!(", but for {survivors} of other bugs");
            }
            (State::Fixed, line)
        }
    }
}

fn totals(states: &[State], damaged: usize) -> String {
    let count = |wanted: &[State]| states.iter().filter(|state| wanted.contains(state)).count();
    let rest = [
        (count(&[State::Known]), "known"),
        (count(&[State::Marked]), "marked"),
        (count(&[State::Inconclusive, State::Untested]), "inconclusive"),
        (damaged, "damaged and not tried"),
    ];
    let rest = rest
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, word)| format!(", {count} {word}"));
    let (all, failing) = (counted(states.len() as u64, "finding"), count(&[State::Fails]));
    format!("{all}, {failing} still failing{}", String::from_iter(rest))
}
