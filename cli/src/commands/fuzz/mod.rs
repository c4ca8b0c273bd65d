//! `rocsmith fuzz`

mod progress;
mod summary;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{bail, ensure};
use rocsmith_campaign::{
    Campaign, Conclusion, Contents, Folder, Sandbox, Search, Shard, Until, probe,
};
use rocsmith_generators::{Aim, Dialect, Feature, FeatureSet};
use rocsmith_oracles::Subject;
use rocsmith_oracles::programs::{Recipe, lacking_features};
use rocsmith_reports::text::counted;
use rocsmith_reports::{Finding, Setup};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::aim::AimOptions;
use crate::baseline::{self, BaselineOptions, Builds, Compared};
use crate::setup::{
    EngineOptions, FUZZING_LIMITS, GeneratorOptions, SeedOptions, SubjectOptions, WorkerOptions,
};
use crate::values::{duration, percentage};
use crate::{Status, output};
use progress::Progress;

const DEFAULT_TIME: Duration = Duration::from_secs(60);
/// The baseline gets one part in this many of the time.
const BASELINE_SHARE: u32 = 3;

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
    #[arg(long, conflicts_with = "baseline")]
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
    /// First try each feature on the other compiler, and go on without those that it lacks
    #[arg(long, requires = "other", conflicts_with = "seeds")]
    discover: bool,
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
    aim: AimOptions,
    #[command(flatten)]
    seeds: SeedOptions,
    #[command(flatten)]
    subject: SubjectOptions,
    #[command(flatten)]
    baseline: BaselineOptions,
    #[command(flatten)]
    workers: WorkerOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let stop = stop_on_signals()?;
        let build = self.subject.open()?;
        let baseline = self.baseline.open(&self.subject, &build.0)?;
        let mut campaign = self.campaign(build.clone())?;
        let time = campaign.until.time;
        if baseline.is_some() {
            campaign.until.time = time.map(|time| time - time / BASELINE_SHARE);
        }
        let (folder, contents) = Folder::open(&self.out)?;
        if let Some(earlier) =
            contents.searches.values().find(|progress| progress.search == campaign.search)
        {
            let programs = counted(earlier.summary.programs, "program");
            output::note(format!("Resuming {} after {programs}.", self.out.display()));
        }
        let mut conclusion = conclude(&campaign, &folder, contents, &stop)?;
        let marked = summary::take_marked(&mut conclusion, &self.out);
        let findings = summary::findings(&conclusion, &marked, &folder, self.verbose);
        let figures = summary::figures(&conclusion, &marked, &folder, self.verbose);
        let mut json = summary::as_json(&conclusion, &marked, &folder)?;
        let is_unsaved = |finding: &&Finding| !folder.report_path(finding).exists();
        let unsaved =
            Vec::from_iter(conclusion.outcome.findings.iter().filter(is_unsaved).cloned());
        drop(folder);

        let is_whole = conclusion.aborted.is_none() && conclusion.outcome.unsaved.is_none();
        let compared = baseline.filter(|_| is_whole).map(|(subject, setup)| {
            let programs = Some(conclusion.outcome.summary.programs);
            let time = time.map(|time| time / BASELINE_SHARE);
            let until = Until { time, programs, ..Until::default() };
            let search = Search { setup, ..campaign.search.clone() };
            self.compare(&build, &Campaign { search, subject, until, ..campaign }, &stop)
        });
        let compared = compared.transpose()?;
        if self.json {
            compared.iter().for_each(|it| summary::add_changes(&mut json, it));
            output::exactly(&format!("{json:#}\n"))?;
        } else if let Some(compared) = &compared {
            output::line(format!("{}\n\n{figures}", baseline::as_text(compared)))?;
        } else {
            output::line(format!("{findings}\n{figures}"))?;
        }
        let (percent, outcome) = (summary::unjudged_percent(&conclusion), conclusion.outcome);
        if let Some(error) = outcome.unsaved {
            unsaved.iter().for_each(|finding| output::note(finding.markdown("Main.roc")));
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
        if let Some(compared) = compared {
            let is_ours = outcome.findings.iter().find(|it| it.example.failure.external.is_none());
            is_ours
                .iter()
                .for_each(|it| output::note(format!("{} is a bug of rocsmith's own.", it.id)));
            return Ok(baseline::status(&compared));
        }
        let has_held = outcome.findings.is_empty() && conclusion.waiting_hits == 0;
        Ok(if has_held { Status::Held } else { Status::Failed })
    }

    /// The baseline is searched too, since only there can a bug that is fixed be found.
    fn compare(
        &self,
        build: &(Subject, Setup),
        baseline: &Campaign,
        stop: &AtomicBool,
    ) -> anyhow::Result<Vec<Compared>> {
        if !stop.load(Ordering::Relaxed) {
            output::note("Searching on the baseline.");
            let (folder, contents) = Folder::open(&self.out.join(baseline::BASELINE_FOLDER))?;
            if let Some(why) = conclude(baseline, &folder, contents, stop)?.aborted {
                bail!("the baseline cannot be tested: {why}");
            }
        }
        output::note("Trying each finding on both builds.");
        let (workers, reduce_time) = (&self.workers, baseline.reduce_time);
        Builds { build, baseline: &baseline.subject, workers, reduce_time }
            .compare(&self.out, &|_| true)
    }

    /// The aim, less what the compiler turns out to lack.
    fn discovered(&self, subject: &Subject, dialect: Dialect, aim: Aim) -> anyhow::Result<Aim> {
        if !self.discover {
            return Ok(aim);
        }
        output::note("Trying each feature on the compiler.");
        let mut sandbox = Sandbox::new(subject.clone(), self.workers.limits(FUZZING_LIMITS))?;
        let lacking = lacking_features(&mut sandbox, dialect, aim.without());
        probe(subject).map_err(anyhow::Error::msg)?;
        lacking
            .iter()
            .for_each(|(feature, how)| output::note(format!("lacks {:<24}{how}", feature.name())));
        let lacking = FeatureSet::from_iter(lacking.into_iter().map(|it| it.0));
        output::note(match lacking.is_empty() {
            true => "It lacks none.".into(),
            false => format!("Going on as with --without {}", lacking.names().join(",")),
        });
        Ok(Aim::new(aim.with(), aim.without().union(lacking)))
    }

    fn campaign(&self, (subject, setup): (Subject, Setup)) -> anyhow::Result<Campaign> {
        let (config, seeds) = (self.generator.config(), self.seeds.open()?);
        let language = self.subject.language_for(&subject);
        let (aim, of_model) = self.aim.open(language)?;
        let of_model = of_model.filter(|_| subject.external.is_none());
        let asked = language.dialect.or(seeds.as_ref().map(|_| Dialect::Current)).or(of_model);
        let dialect = asked.unwrap_or(subject.target().dialect());
        ensure!(
            subject.external.is_none() || subject.target().reads(dialect),
            "programs for this compiler are generated in the dialect `{}`",
            subject.target().dialect().name()
        );
        language.can_generate(dialect, seeds.is_some())?;
        let (aim, rule) =
            (self.discovered(&subject, dialect, aim)?, language.generalize.unwrap_or_default());
        self.aim.check(&Recipe::new(config, dialect, rule, aim))?;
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
        let search = search.with_dialect(dialect).with_generalization(rule).with_aim(aim);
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

fn conclude(
    campaign: &Campaign,
    folder: &Folder,
    contents: Contents,
    stop: &AtomicBool,
) -> anyhow::Result<Conclusion> {
    output::warn(folder.warnings());
    let mut progress = Progress::new(folder, campaign.until);
    Ok(campaign.conclude(folder, contents, stop, &mut |event| progress.show(event))?)
}

/// Ctrl-C, or a batch system's notice, sets the flag.
pub(crate) fn stop_on_signals() -> std::io::Result<Arc<AtomicBool>> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.clone())?;
    }
    Ok(stop)
}
