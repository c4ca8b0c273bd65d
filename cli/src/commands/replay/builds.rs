//! Which builds have a finding: `--only` for a bisection, and `--builds` for a table.

use anyhow::{anyhow, bail, ensure};
use rocsmith_campaign::{Pool, Standing, Stored, probe};
use rocsmith_oracles::Subject;
use rocsmith_oracles::external::{Choice, External};
use rocsmith_reports::Finding;
use rocsmith_reports::text::shell_word;

use super::{Arguments, State};
use crate::setup::{AMPLE_LIMITS, FUZZING_LIMITS};
use crate::{Status, output};

impl Arguments {
    pub(super) fn one(&self, finding: &Finding) -> anyhow::Result<Status> {
        // A wrong option is an error on every build, so it must not make each a skipped one.
        if let Some(choice) = self.subject.other.choice() {
            self.subject.other.request(choice)?;
        }
        let is_of_other = finding.example.failure.external.is_some();
        ensure!(
            is_of_other || !self.subject.other.is_given(),
            "{} is about our own compiler",
            finding.id
        );
        let tried =
            self.subject.open().and_then(|(subject, setup)| match self.mismatch(finding, &setup) {
                Some(why) => Ok(Err(why)),
                None => self.standings(subject, &[finding]).map(Ok),
            });
        let standing = match tried {
            Ok(Ok(mut standings)) => standings.remove(0),
            Ok(Err(why)) => bail!("{}: {why}", finding.id),
            Err(error) if self.bisect => Standing::Inconclusive(format!("{error:#}")),
            Err(error) => return Err(error),
        };
        let (line, state) = describe(finding, &standing);
        self.junit.write("replay", &[state.test_case(finding, &line)])?;
        output::line(line)?;
        Ok(match standing {
            Standing::Passes => Status::Held,
            Standing::Fails => Status::Failed,
            _ if self.bisect => Status::Skip,
            Standing::FailsOtherwise(_) => Status::Failed,
            Standing::Inconclusive(_) => Status::Invalid,
        })
    }

    fn standings(&self, subject: Subject, findings: &[&Finding]) -> anyhow::Result<Vec<Standing>> {
        let (limits, ample) =
            (self.workers.limits(FUZZING_LIMITS), self.workers.limits(AMPLE_LIMITS));
        let (pool, mut standings) =
            (Pool { subject, limits, jobs: self.workers.jobs() }, Vec::new());
        pool.each(
            findings,
            |sandbox, finding| Standing::of(sandbox, &finding.example, ample),
            |_, result| standings.push(result.unwrap_or_else(Standing::Inconclusive)),
        )?;
        probe(&pool.subject).map_err(|why| anyhow!(why))?;
        Ok(standings)
    }

    /// The last build sets the status.
    pub(super) fn by_build(
        &self,
        stored: &Stored,
        only: Option<&Finding>,
    ) -> anyhow::Result<Status> {
        output::warn(&stored.warnings());
        let is_wanted = |it: &&Finding| {
            it.example.failure.external.is_some() && only.is_none_or(|only| only.id == it.id)
        };
        let findings = Vec::from_iter(stored.contents.findings.iter().filter(is_wanted));
        ensure!(
            !findings.is_empty(),
            "{} has no finding about another compiler",
            self.folder.display()
        );
        let mut columns = Vec::new();
        for build in &self.builds {
            let request = self.subject.other.request(self.choice(build, findings[0]))?;
            let opened = External::open(request).map_err(anyhow::Error::msg);
            let standings = opened.and_then(|it| {
                self.standings(Subject { external: Some(it), ..Subject::default() }, &findings)
            });
            columns.push(standings.unwrap_or_else(|error| {
                output::warn(&[format!("{build} cannot be tested: {error:#}")]);
                vec![Standing::Inconclusive(format!("{error:#}")); findings.len()]
            }));
        }
        let rows = findings
            .iter()
            .enumerate()
            .map(|(at, &it)| (it, Vec::from_iter(columns.iter().map(|column| &column[at]))));
        let rows = Vec::from_iter(rows);
        output::line(table(&self.builds, &rows) + &groups(&self.builds, &rows))?;

        let last = columns.last().into_iter().flatten();
        let mut cases = Vec::new();
        let mut status = Status::Held;
        for (&finding, standing) in findings.iter().zip(last) {
            let (line, mut state) = describe(finding, standing);
            if *standing == Standing::Fails && !stored.mark_of(finding).is_new() {
                state = State::Marked;
            }
            status = status.max(match state {
                State::Fails => Status::Failed,
                State::Untested => Status::Invalid,
                _ => Status::Held,
            });
            cases.push(state.test_case(finding, &line));
        }
        self.junit.write("replay", &cases).map(|()| status)
    }

    /// A stored command is never run. It only tells which kind of compiler this is.
    fn choice(&self, build: &str, finding: &Finding) -> Choice {
        match self.subject.other.choice() {
            Some(choice) => choice.with_build(build),
            None if build.contains("{}") => Choice::Exec(build.into()),
            None if finding.setup.external.first().is_some_and(|it| it == "--roc") => {
                Choice::Roc(build.into())
            }
            None => Choice::Exec(format!("{} {{}}", shell_word(build))).with_build(build),
        }
    }
}

fn describe(Finding { id, .. }: &Finding, standing: &Standing) -> (String, State) {
    match standing {
        Standing::Passes => (format!("fixed         {id}"), State::Fixed),
        Standing::Fails => (format!("still fails   {id}"), State::Fails),
        Standing::FailsOtherwise(how) => {
            (format!("still fails   {id}, in another way: {how}"), State::Fails)
        }
        Standing::Inconclusive(why) => (format!("inconclusive  {id}: {why}"), State::Untested),
    }
}

type Row<'a> = (&'a Finding, Vec<&'a Standing>);

fn table(builds: &[String], rows: &[Row]) -> String {
    let first = rows.iter().map(|row| row.0.id.len()).max().unwrap_or(0);
    let line = |name: &str, cells: Vec<&str>| {
        let cells = cells
            .iter()
            .zip(builds)
            .map(|(cell, build)| format!("  {cell:<0$}", build.chars().count().max(5)));
        format!("{name:<first$}{}", String::from_iter(cells)).trim_end().to_owned()
    };
    let word = |standing: &&Standing| match standing {
        Standing::Passes => "ok",
        Standing::Fails => "fails",
        Standing::FailsOtherwise(_) => "other",
        Standing::Inconclusive(_) => "?",
    };
    let head = line("Finding", builds.iter().map(String::as_str).collect());
    rows.iter()
        .fold(head, |text, row| text + "\n" + &line(&row.0.id, row.1.iter().map(word).collect()))
}

/// The findings that each build fixes, and those that it brings in. A build that cannot tell is passed over.
fn groups(builds: &[String], rows: &[Row]) -> String {
    let mut text = String::new();
    for (at, build) in builds.iter().enumerate() {
        for (verb, from, to) in [
            ("Fixed", Standing::Fails, Standing::Passes),
            ("Broken", Standing::Passes, Standing::Fails),
        ] {
            let changes = |row: &&Row| {
                let mut before = row.1[..at]
                    .iter()
                    .filter(|it| matches!(it, Standing::Passes | Standing::Fails));
                *row.1[at] == to && before.next_back() == Some(&&from)
            };
            let group = Vec::from_iter(rows.iter().filter(changes));
            let remark = if group.len() > 1 { " together, so perhaps one bug," } else { "" };
            text.extend((!group.is_empty()).then(|| format!("\n\n{verb}{remark} by {build}:")));
            text.extend(group.iter().map(|(it, _)| format!("\n  {}: {}", it.id, it.headline())));
        }
    }
    text
}
