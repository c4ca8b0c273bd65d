//! `rocsmith findings`

use std::path::{Path, PathBuf};

use anyhow::{Context, Error, bail, ensure};
use rocsmith_campaign::{Folder, Stored};
use rocsmith_oracles::external::{Known, KnownBug};
use rocsmith_reports::text::counted;
use rocsmith_reports::{FORMAT, Finding, Mark, State};
use serde_json::json;

use crate::values::nearest;
use crate::{Status, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// An output folder of `fuzz` or `report`
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Set a finding's state to `reported`, `ignored` or `new`; a part of its id is enough
    #[arg(long, num_args = 2, value_names = ["ID", "STATE"], action = clap::ArgAction::Set)]
    mark: Option<Vec<String>>,
    /// Where the marked finding is reported
    #[arg(long, value_name = "URL", requires = "mark")]
    link: Option<String>,
    /// Add the marked findings to this file for --known
    #[arg(long, value_name = "FILE")]
    export_known: Option<PathBuf>,
    /// Write each finding to this folder, as a test that fails until it is fixed
    #[arg(long, value_name = "OUT")]
    export_tests: Option<PathBuf>,
    /// Print the list as one JSON object
    #[arg(long, conflicts_with_all = ["mark", "export_known", "export_tests"])]
    json: bool,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let mut stored = Stored::read(&self.folder)?;
        output::warn(&stored.warnings());
        if let Some([id, state]) = self.mark.as_deref() {
            self.set_mark(&stored, id, state)?;
            stored = Stored::read(&self.folder)?;
        }
        self.export_known.iter().try_for_each(|path| export_known(&stored, path))?;
        self.export_tests.iter().try_for_each(|path| export_tests(&stored, path))?;
        if self.json {
            output::exactly(&format!("{:#}\n", self.as_json(&stored)))?;
        } else if self.mark.is_none() && self.export_known.is_none() && self.export_tests.is_none()
        {
            output::line(as_text(&stored))?;
        }
        Ok(Status::Held)
    }

    fn set_mark(&self, stored: &Stored, id: &str, state: &str) -> anyhow::Result<()> {
        let finding = find(stored, id)?;
        let state = State::from_name(state).with_context(|| {
            format!("there is no state `{state}`; use reported, ignored or new")
        })?;
        let link = self.link.clone().or(stored.mark_of(finding).link).filter(|it| !it.is_empty());
        Folder::write_mark(&self.folder, finding, &Mark::new(state, link))?;
        if let Err(error) = Folder::write_page(&self.folder, &stored.contents) {
            output::warn(&[error.to_string()]);
        }
        Ok(output::line(format!("{} is now {state}", finding.id))?)
    }

    fn as_json(&self, stored: &Stored) -> serde_json::Value {
        let entry = |finding: &Finding| {
            let (mark, failure) = (stored.mark_of(finding), &finding.example.failure);
            json!({
                "id": finding.id,
                "state": mark.state,
                "link": mark.link,
                "title": finding.headline(),
                "kind": failure.kind,
                "mode": failure.external.as_ref().map(|it| &it.mode),
                "hits": finding.total_hits(),
                "lines": finding.example.lines(),
                "report": Folder::report_in(&self.folder, finding).to_string_lossy(),
            })
        };
        json!({ "format": FORMAT, "findings": Vec::from_iter(stored.contents.findings.iter().map(entry)) })
    }
}

/// The finding that has this id, or else the only one that has it as a part of its id.
pub(crate) fn find<'s>(stored: &'s Stored, id: &str) -> anyhow::Result<&'s Finding> {
    let all = &stored.contents.findings;
    let near = Vec::from_iter(all.iter().filter(|it| it.id.contains(id)));
    let ids = || all.iter().map(|it| it.id.as_str());
    match (all.iter().find(|it| it.id == id), &near[..], nearest(id, ids())) {
        (Some(finding), ..) | (_, &[finding], _) => Ok(finding),
        (_, [], Some(other)) => bail!("there is no finding `{id}`; the nearest is `{other}`"),
        (_, [], None) => bail!("there is no finding `{id}`, nor any other"),
        _ => bail!(
            "`{id}` may be any of: {}",
            Vec::from_iter(ids().filter(|it| it.contains(id))).join(", ")
        ),
    }
}

fn as_text(stored: &Stored) -> String {
    let (all, mut text) = (&stored.contents.findings, String::new());
    let marks = Vec::from_iter(all.iter().map(|it| stored.mark_of(it)));
    for (finding, mark) in all.iter().zip(&marks) {
        let (hits, lines) =
            (counted(finding.total_hits(), "hit"), counted(finding.example.lines() as u64, "line"));
        let link = mark.link.as_ref().map(|link| format!(", {link}")).unwrap_or_default();
        text += &format!(
            "{:<10}{}: {hits}, {lines}{link}\n{:10}{}\n",
            mark.state,
            finding.id,
            "",
            finding.headline()
        );
    }
    let count = |state: &State| (marks.iter().filter(|it| it.state == *state).count(), *state);
    let totals = State::ALL
        .iter()
        .map(count)
        .filter(|it| it.0 > 0)
        .map(|(count, state)| format!(", {count} {state}"));
    format!("{text}{}{}", counted(all.len() as u64, "finding"), String::from_iter(totals))
}

/// The entries that the file has stay.
fn export_known(stored: &Stored, path: &Path) -> anyhow::Result<()> {
    let has_entries = path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0);
    let mut known =
        if has_entries { Known::load(path).map_err(Error::msg)? } else { Known::default() };
    let mut count = 0;
    for finding in &stored.contents.findings {
        let (mark, example) = (stored.mark_of(finding), &finding.example);
        if mark.is_new() {
            continue;
        } else if example.failure.external.is_none() || !example.is_reduced() {
            let why =
                if example.is_reduced() { "is about our own compiler" } else { "is not reduced" };
            output::warn(&[format!("{} {why}, and gets no entry", finding.id)]);
            continue;
        }
        let note =
            format!("{}: {}", mark.link.unwrap_or(mark.state.to_string()), finding.headline());
        let entries = stored
            .reduced_examples(finding)
            .filter_map(|it| KnownBug::of(&it.failure, it.needs().names(), note.clone()));
        entries.for_each(|entry| known.add(entry));
        count += 1;
    }
    output::file(path, &known.to_json())?;
    if count == 0 {
        output::note("note: only findings that are marked as reported or ignored are exported");
    }
    Ok(output::line(format!("{} in {}", counted(count, "marked finding"), path.display()))?)
}

fn export_tests(stored: &Stored, folder: &Path) -> anyhow::Result<()> {
    let findings = stored.contents.findings.iter().filter(|it| !it.example.has_no_program());
    let tests = Vec::from_iter(findings.map(|it| it.regression_test(&stored.mark_of(it))));
    ensure!(!folder.is_file(), "{} is a file, and the tests need a folder", folder.display());
    for files in &tests {
        files.iter().try_for_each(|(name, text)| output::file(&folder.join(name), text))?;
        files
            .last()
            .map_or(Ok(()), |(name, _)| output::line(folder.join(name).display().to_string()))?;
    }
    Ok(output::line(format!("{} in {}", counted(tests.len() as u64, "test"), folder.display()))?)
}
