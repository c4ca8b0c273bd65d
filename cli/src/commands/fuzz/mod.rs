//! `rocsmith fuzz`

mod progress;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use rocsmith_campaign::{Campaign, Folder, Outcome, Search, Shard, Until};
use rocsmith_generators::Feature;
use rocsmith_oracles::external::External;
use rocsmith_reports::text::counted;
use rocsmith_reports::{Finding, Reduction, gist, title};
use serde_json::json;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::setup::{
    EngineOptions, FUZZING_LIMITS, GeneratorOptions, SubjectOptions, WorkerOptions,
};
use crate::values::duration;
use crate::{Status, output};
use progress::Progress;

const DEFAULT_TIME: Duration = Duration::from_secs(60);
const REDUCE_TIME: Duration = Duration::from_secs(60);
/// Roc takes about a third of a second over each candidate.
const REDUCE_TIME_FOR_ROC: Duration = Duration::from_secs(120);

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// How long to search [default: 60s]
    #[arg(long, value_parser = duration)]
    time: Option<Duration>,
    /// How many programs to test
    #[arg(long, value_name = "N")]
    programs: Option<u64>,
    /// Search until Ctrl-C
    #[arg(long, conflicts_with_all = ["time", "programs"])]
    forever: bool,
    /// Stop searching at the first failure
    #[arg(long)]
    fail_fast: bool,
    /// Count earlier runs on this folder towards --time and --programs
    #[arg(long)]
    cumulative: bool,
    /// Searches with different seeds test different programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Test only the Ith of every N programs
    #[arg(long, value_name = "I/N", default_value = "0/1")]
    shard: Shard,
    /// Where findings go; a campaign that is already there is resumed
    #[arg(long, short, value_name = "DIR", default_value = "rocsmith-out")]
    out: PathBuf,
    /// How long one reduction may take; 0 leaves findings unreduced [default: 60s, for Roc 2m]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    reduce_time: Option<Duration>,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    engines: EngineOptions,
    #[command(flatten)]
    generator: GeneratorOptions,
    #[command(flatten)]
    subject: SubjectOptions,
    #[command(flatten)]
    workers: WorkerOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let stop = stop_on_signals()?;
        let campaign = self.campaign()?;
        let (folder, contents) = Folder::open(&self.out)?;
        if let Some(earlier) =
            contents.searches.values().find(|progress| progress.search == campaign.search)
        {
            let programs = counted(earlier.summary.programs, "program");
            output::note(format!("Resuming {} after {programs}.", self.out.display()));
        }
        let mut progress = Progress::new(&folder, campaign.until);
        let outcome = campaign.run(&folder, contents, &stop, &mut |event| progress.show(event));
        drop(progress);
        let outcome = outcome?;

        if self.json {
            output::exactly(&format!("{:#}\n", as_json(&outcome, &folder)?))?;
        } else {
            output::line(as_text(&outcome, &folder))?;
        }
        if let Some(error) = outcome.unsaved {
            for finding in
                outcome.findings.iter().filter(|finding| !folder.report_path(finding).exists())
            {
                output::note(finding.markdown("Main.roc"));
            }
            return Err(anyhow::Error::new(error).context("the output folder is not up to date"));
        }
        Ok(if outcome.findings.is_empty() { Status::Held } else { Status::Failed })
    }

    fn campaign(&self) -> anyhow::Result<Campaign> {
        let ((subject, setup), config) = (self.subject.open()?, self.generator.config());
        let is_bounded = self.forever || self.programs.is_some();
        let mut limits = FUZZING_LIMITS;
        // The limits are made for programs of a few hundred lines.
        let scale = 1 + config.size.unwrap_or(0) / 1000;
        limits.time *= scale as u32;
        limits.memory_bytes *= scale as u64;
        let external = subject.external.as_ref();
        let dialect = external.map(External::dialect).filter(|&dialect| dialect != config.dialect);
        let avoided = [config.avoided, external.map(External::avoided).unwrap_or_default()];
        let is_avoided = |feature: &&Feature| avoided.iter().any(|set| set.contains(**feature));
        let is_roc = external.is_some_and(External::is_roc);
        let reduce_time =
            self.reduce_time.unwrap_or(if is_roc { REDUCE_TIME_FOR_ROC } else { REDUCE_TIME });
        Ok(Campaign {
            search: Search {
                seed: self.seed,
                shard: self.shard,
                profile: config.profile.name().into(),
                size: config.size.or(external.and_then(External::usual_size)),
                swarm: config.swarm,
                dialect: dialect.map(|dialect| dialect.name().into()),
                avoided: Feature::ALL
                    .iter()
                    .filter(is_avoided)
                    .map(|feature| feature.name().into())
                    .collect(),
                engines: self.engines.engines()?,
                setup,
            }
            .with_generalization(self.subject.language().generalize.unwrap_or_default()),
            subject,
            until: Until {
                time: self.time.or((!is_bounded).then_some(DEFAULT_TIME)),
                programs: self.programs,
                first_failure: self.fail_fast,
                cumulative: self.cumulative,
            },
            jobs: self.workers.jobs(),
            limits: self.workers.limits(limits),
            reduce_time,
        })
    }
}

/// Ctrl-C, or a batch system's notice, sets the flag.
pub(crate) fn stop_on_signals() -> std::io::Result<Arc<AtomicBool>> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.clone())?;
    }
    Ok(stop)
}

fn as_json(outcome: &Outcome, folder: &Folder) -> serde_json::Result<serde_json::Value> {
    let finding = |finding: &Finding| {
        let example = &finding.example;
        json!({
            "id": finding.id,
            "kind": example.failure.kind,
            "program": folder.program_path(finding).to_string_lossy(),
            "report": folder.report_path(finding).to_string_lossy(),
            "title": title(example, &finding.setup),
            "oracle": example.failure.kind.oracle(),
            "stage": example.blame.stage,
            "hits": finding.total_hits(),
            "lines": example.lines(),
            "reduction": example.reduction,
            "first_found": finding.first_found,
        })
    };
    let Outcome { summary, total, findings, .. } = outcome;
    let mut object = serde_json::to_value(summary)?;
    object["format"] = rocsmith_reports::FORMAT.into();
    object["median_lines"] = summary.lines_histogram.median().into();
    object["median_lambdas_run_percent"] = summary.lambdas_run_percent_histogram.median().into();
    object["total"] =
        json!({ "programs": total.programs, "lines": total.lines, "seconds": total.seconds });
    object["findings"] = findings.iter().map(finding).collect();
    Ok(object)
}

fn as_text(outcome: &Outcome, folder: &Folder) -> String {
    let Outcome { summary, total, findings, .. } = outcome;
    let mut lines = vec![summary.to_string()];
    if total.programs > summary.programs {
        lines.push(format!(
            "With earlier runs: {} in {:.0} s.",
            counted(total.programs, "program"),
            total.seconds
        ));
    }
    let known = total.known + outcome.known.iter().map(Finding::total_hits).sum::<u64>();
    if known > 0 {
        lines.push(format!("Not listed: {} of known bugs.", counted(known, "hit")));
    }
    if findings.is_empty() {
        let is_blind = summary.programs > 0 && summary.inconclusive == summary.programs;
        let reason = if is_blind { " No program could be judged; `check` says why." } else { "" };
        lines.push(format!("No findings.{reason}"));
        return lines.join("\n");
    }
    let earlier = if summary.failures == 0 {
        ", all from earlier runs (`rocsmith replay` tries them again)"
    } else {
        ""
    };
    lines.push(format!("{}{earlier}:\n", counted(findings.len() as u64, "finding")));
    for finding in findings {
        let example = &finding.example;
        let (hits, size) =
            (counted(finding.total_hits(), "hit"), counted(example.lines() as u64, "line"));
        let pending =
            if example.reduction == Reduction::Pending { ", not yet reduced" } else { "" };
        lines.push(format!("  {}", title(example, &finding.setup)));
        lines.extend(gist(example).map(|gist| format!("    {gist}")));
        lines.push(format!(
            "    {hits}, {size}{pending}: {}",
            folder.report_path(finding).display()
        ));
    }
    lines.push(format!("\nAll on one page: {}", folder.page_path().display()));
    lines.join("\n")
}
