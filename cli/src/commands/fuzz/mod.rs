//! `rocsmith fuzz`

mod progress;
mod summary;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::{bail, ensure};
use rocsmith_campaign::{Campaign, Folder, Search, Shard, Until};
use rocsmith_generators::{Dialect, Feature};
use rocsmith_reports::text::counted;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::setup::{
    EngineOptions, FUZZING_LIMITS, GeneratorOptions, SeedOptions, SubjectOptions, WorkerOptions,
};
use crate::values::{duration, percentage};
use crate::{Status, output};
use progress::Progress;

const DEFAULT_TIME: Duration = Duration::from_secs(60);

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
    /// Exit with status 2 if a larger share of the programs is inconclusive or a known bug
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    max_inconclusive: Option<f64>,
    /// Also print every finding, and the tables of features and stages
    #[arg(long, short)]
    verbose: bool,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    engines: EngineOptions,
    #[command(flatten)]
    generator: GeneratorOptions,
    #[command(flatten)]
    seeds: SeedOptions,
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
        output::warn(folder.warnings());
        if let Some(earlier) =
            contents.searches.values().find(|progress| progress.search == campaign.search)
        {
            let programs = counted(earlier.summary.programs, "program");
            output::note(format!("Resuming {} after {programs}.", self.out.display()));
        }
        let mut progress = Progress::new(&folder, campaign.until);
        let conclusion =
            campaign.conclude(&folder, contents, &stop, &mut |event| progress.show(event));
        drop(progress);
        let conclusion = conclusion?;

        if self.json {
            output::exactly(&format!("{:#}\n", summary::as_json(&conclusion, &folder)?))?;
        } else {
            output::line(summary::as_text(&conclusion, &folder, self.verbose))?;
        }
        let (percent, outcome) = (summary::unjudged_percent(&conclusion), conclusion.outcome);
        if let Some(error) = outcome.unsaved {
            for finding in
                outcome.findings.iter().filter(|finding| !folder.report_path(finding).exists())
            {
                output::note(finding.markdown("Main.roc"));
            }
            return Err(anyhow::Error::new(error).context("the output folder is not up to date"));
        }
        if let Some(why) = conclusion.aborted {
            bail!(
                "{why}\n\nThe programs that this may have touched are not done. Resume to test them."
            );
        }
        if let Some(most) = self.max_inconclusive.filter(|&most| percent > most) {
            bail!(
                "{percent:.1}% of the programs were inconclusive or known bugs, and --max-inconclusive is {most}"
            );
        }
        let has_held = outcome.findings.is_empty() && conclusion.waiting_hits == 0;
        Ok(if has_held { Status::Held } else { Status::Failed })
    }

    fn campaign(&self) -> anyhow::Result<Campaign> {
        let ((subject, setup), config) = (self.subject.open()?, self.generator.config());
        let (language, seeds) = (self.subject.language(), self.seeds.open()?);
        let asked = language.dialect.or(seeds.as_ref().map(|_| Dialect::Current));
        let dialect = asked.unwrap_or(subject.target().dialect());
        ensure!(
            subject.external.is_none() || subject.target().reads(dialect),
            "programs for this compiler are generated in the dialect `{}`",
            subject.target().dialect().name()
        );
        language.can_generate(dialect, seeds.is_some())?;
        let is_bounded = self.forever || self.programs.is_some();
        let mut limits = FUZZING_LIMITS;
        // The limits are made for programs of a few hundred lines.
        let scale = 1 + config.size.unwrap_or(0) / 1000;
        limits.time *= scale as u32;
        limits.memory_bytes *= scale as u64;
        let (target, avoided) = (subject.target(), [config.avoided, subject.avoided()]);

        let is_avoided = |feature: &&Feature| avoided.iter().any(|set| set.contains(**feature));
        let search = Search {
            seed: self.seed,
            shard: self.shard,
            profile: config.profile.name().into(),
            size: config.size.or(target.tuning().size),
            swarm: config.swarm,
            dialect: None,
            avoided: Feature::EVERY.iter().filter(is_avoided).map(|it| it.name().into()).collect(),
            engines: self.engines.engines()?,
            setup,
        };
        let search = search
            .with_dialect(dialect)
            .with_generalization(language.generalize.unwrap_or_default());
        Ok(Campaign {
            search: seeds.iter().fold(search, |search, (folder, _)| search.with_seeds(folder)),
            subject,
            until: Until {
                time: self.time.or((!is_bounded).then_some(DEFAULT_TIME)),
                programs: self.programs,
                first_failure: self.fail_fast,
                cumulative: self.cumulative,
            },
            jobs: self.workers.jobs(),
            limits: self.workers.limits(limits),
            reduce_time: self.reduce_time.unwrap_or(target.tuning().reduce_time),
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
