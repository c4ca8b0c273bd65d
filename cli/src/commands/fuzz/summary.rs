//! What a campaign prints at its end: first the verdict, and then the findings, on one screen.

use std::path::Path;

use rocsmith_campaign::{Conclusion, Folder, Outcome, Stored};
use rocsmith_reports::text::counted;
use rocsmith_reports::{Finding, Reduction};
use serde_json::json;

use crate::baseline::Compared;

/// Beyond this share of programs that were not judged, the first line says so.
const NOTABLE_PERCENT: f64 = 10.0;
/// The lines that the findings may take, unless all is asked for.
const LINES_OF_FINDINGS: usize = 15;

/// Takes the findings that a maintainer has dealt with out of those that count.
pub(super) fn take_marked(conclusion: &mut Conclusion, path: &Path) -> Vec<Finding> {
    let Ok(stored) = Stored::read(path) else { return Vec::new() };
    conclusion.outcome.findings.extract_if(.., |it| !stored.mark_of(it).is_new()).collect()
}

pub(super) fn add_changes(object: &mut serde_json::Value, compared: &[Compared]) {
    let entry = |it: &Compared| json!({ "id": it.finding.id, "change": it.word(), "title": it.finding.headline(), "report": it.report.to_string_lossy() });
    object["comparison"] = compared.iter().map(entry).collect();
}

pub(super) fn as_json(
    conclusion: &Conclusion,
    marked: &[Finding],
    folder: &Folder,
) -> serde_json::Result<serde_json::Value> {
    let finding = |finding: &Finding| {
        let example = &finding.example;
        json!({
            "id": finding.id,
            "kind": example.failure.kind,
            "program": folder.program_path(finding).to_string_lossy(),
            "report": folder.report_path(finding).to_string_lossy(),
            "title": rocsmith_reports::title(example, &finding.setup),
            "oracle": example.failure.kind.oracle(),
            "stage": example.blame.stage,
            "hits": finding.total_hits(),
            "lines": example.lines(),
            "reduction": example.reduction,
            "first_found": finding.first_found,
        })
    };
    let Outcome { summary, total, findings, .. } = &conclusion.outcome;
    let mut object = serde_json::to_value(summary)?;
    let mut pairs = serde_json::Map::new();
    if let Some(features) = object["features"].as_object_mut() {
        pairs.extend(summary.pairs().filter_map(|(name, _)| features.remove_entry(name)));
    }
    object["pairs"] = pairs.into();
    object["format"] = rocsmith_reports::FORMAT.into();
    object["median_lines"] = summary.lines_histogram.median().into();
    object["median_lambdas_run_percent"] = summary.lambdas_run_percent_histogram.median().into();
    object["total"] =
        json!({ "programs": total.programs, "lines": total.lines, "seconds": total.seconds });
    object["findings"] = findings.iter().map(finding).collect();
    object["marked"] = marked.iter().map(finding).collect();
    object["known_hits"] = conclusion.known_hits.into();
    object["waiting_hits"] = conclusion.waiting_hits.into();
    object["aborted"] = conclusion.aborted.clone().into();
    Ok(object)
}

/// The share of this run's programs that are inconclusive or known bugs.
pub(super) fn unjudged_percent(conclusion: &Conclusion) -> f64 {
    let summary = &conclusion.outcome.summary;
    (100.0 * (summary.inconclusive + conclusion.known_hits) as f64 / summary.programs.max(1) as f64)
        .min(100.0)
}

pub(super) fn findings(
    conclusion: &Conclusion,
    marked: &[Finding],
    folder: &Folder,
    verbose: bool,
) -> String {
    let findings = &conclusion.outcome.findings;
    let (mut lines, mut room) =
        (vec![verdict(conclusion, marked), String::new()], LINES_OF_FINDINGS);
    for (index, finding) in findings.iter().enumerate() {
        let entry = entry(finding, conclusion, folder);
        if !verbose && entry.len() > room {
            lines.push(format!("  And {} more, which --verbose lists.", findings.len() - index));
            break;
        }
        room = room.saturating_sub(entry.len());
        lines.extend(entry);
    }
    if !findings.is_empty() {
        lines.push(String::new());
    }
    lines.join("\n")
}

pub(super) fn figures(
    conclusion: &Conclusion,
    marked: &[Finding],
    folder: &Folder,
    verbose: bool,
) -> String {
    let (Outcome { summary, total, .. }, mut lines) = (&conclusion.outcome, Vec::new());
    if verbose {
        lines.push(summary.to_string());
    } else {
        lines.push(format!("Tested {}, {}.", summary.pace(), counted(summary.lines, "line")));
        lines.push(format!("Inconclusive: {}.", summary.about_inconclusive()));
        lines
            .extend(summary.about_pairs().map(|it| format!("Pairs of construct and place: {it}.")));
    }
    if total.programs > summary.programs {
        let programs = counted(total.programs, "program");
        lines.push(format!("With earlier runs: {programs} in {:.0} s.", total.seconds));
    }
    let hits = |count| counted(count, "hit");
    match (conclusion.all_known_hits, conclusion.unverified_hits) {
        (0, _) => {}
        (known, 0) => lines.push(format!("Not listed: {} of known bugs.", hits(known))),
        (known, more) => lines.push(format!(
            "Not listed: {} of known bugs, and {more} filed with them that were never reduced.",
            hits(known)
        )),
    }
    if !marked.is_empty() {
        let (count, all) = (
            counted(marked.len() as u64, "marked finding"),
            marked.iter().map(Finding::total_hits),
        );
        lines.push(format!("Not listed: {count}, with {}.", hits(all.sum())));
    }
    lines.push(format!("All on one page: {}", folder.page_path().display()));
    lines.join("\n")
}

fn verdict(conclusion: &Conclusion, marked: &[Finding]) -> String {
    let Outcome { summary, findings, .. } = &conclusion.outcome;
    let count = counted(findings.len() as u64, "finding");
    let mut verdict = match (findings.len(), conclusion.waiting_hits) {
        _ if conclusion.aborted.is_some() => {
            format!("Stopped early, since the compiler cannot be tested. {count} until then.")
        }
        (0, 0) if marked.is_empty() => "No findings.".into(),
        (0, 0) => "No new findings.".into(),
        (0, waiting) => format!(
            "{} may be new bugs or known ones. Resume to reduce them.",
            counted(waiting, "hit")
        ),
        _ if summary.failures == 0 => {
            format!("{count}, all from earlier runs (`rocsmith replay` tries them again).")
        }
        _ => format!("{count}."),
    };
    let percent = unjudged_percent(conclusion);
    if percent > NOTABLE_PERCENT {
        let inconclusive =
            (summary.inconclusive > 0).then(|| format!("inconclusive ({})", summary.reasons()));
        let known =
            (conclusion.known_hits > 0).then(|| format!("known bugs ({})", conclusion.known_hits));
        let why = Vec::from_iter(inconclusive.into_iter().chain(known)).join(" or ");
        verdict += &format!(" But {percent:.0}% of the programs were {why}.");
    }
    verdict
}

fn entry(finding: &Finding, conclusion: &Conclusion, folder: &Folder) -> Vec<String> {
    let example = &finding.example;
    let (hits, size) =
        (counted(finding.total_hits(), "hit"), counted(example.lines() as u64, "line"));
    let state = match example.reduction {
        _ if conclusion.not_failing.contains(&finding.id) => ", passes on this build",
        Reduction::Pending => ", not yet reduced",
        _ => "",
    };
    vec![
        format!("  {}", finding.headline()),
        format!("    {hits}, {size}{state}: {}", folder.report_path(finding).display()),
    ]
}
