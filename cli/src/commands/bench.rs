//! `rocsmith bench`

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use anyhow::bail;
use rocsmith_campaign::{Campaign, Folder, Sandbox, Search, Shard, Until};
use rocsmith_driver::Engine;
use rocsmith_faults::Fault;
use rocsmith_oracles::{Budget, Examiner, Scope, Subject};
use rocsmith_reports::Finding;
use rocsmith_syntax::Dialect;

use crate::commands::fuzz::stop_on_signals;
use crate::setup::{FUZZING_LIMITS, GeneratorOptions, SubjectOptions};
use crate::values::{duration, fault, one_of, positive};
use crate::{Status, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The faults to hunt, each on one core [default: all]
    #[arg(value_name = "FAULT", value_parser = fault)]
    faults: Vec<Fault>,
    /// How many searches each fault gets [default: 10, for a deep fault 3]
    #[arg(long, value_name = "N", value_parser = positive)]
    seeds: Option<usize>,
    /// When a search counts as a miss [default: 60s, for a deep fault 10m]
    #[arg(long, value_parser = duration)]
    time: Option<Duration>,
    /// Also reduce each first finding, and give its lines
    #[arg(long)]
    reduce: bool,
    /// The generation of Roc that programs are written in
    #[arg(long, value_name = "DIALECT", default_value = "alpha4", value_parser = one_of(&Dialect::ALL, Dialect::name))]
    dialect: Dialect,
    #[command(flatten)]
    generator: GeneratorOptions,
}

/// A deep fault needs size or a coincidence, so its searches take a hundred times as long.
fn is_deep(fault: Fault) -> bool {
    (Fault::LateCapturesSwapped as u32..=Fault::DevStackArgument as u32).contains(&(fault as u32))
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let stop = stop_on_signals()?;
        let faults =
            if self.faults.is_empty() { Fault::all().collect() } else { self.faults.clone() };
        output::line("Each figure is the median, with the worst in parentheses.\n")?;
        output::line("| Fault | Stage | Found | Programs | Seconds | Lines | Right stage |")?;
        output::line("|---|---|---|---|---|---|---|")?;
        let mut all = Vec::new();
        for &fault in &faults {
            let seeds = self.seeds.unwrap_or(if is_deep(fault) { 3 } else { 10 });
            let hunts = (1..=seeds as u64).map(|seed| Ok((fault, self.hunt(fault, seed, &stop)?)));
            let hunts = hunts.collect::<anyhow::Result<Vec<_>>>()?;
            output::line(format!(
                "| `{}` | {} | {} |",
                fault.name(),
                fault.stage(),
                self.figures(&hunts)
            ))?;
            all.extend(hunts);
        }
        output::line(format!("| All | | {} |", self.figures(&all)))?;
        Ok(if all.iter().all(|(_, found)| found.is_some()) { Status::Held } else { Status::Failed })
    }

    /// An ordinary campaign, up to its first finding.
    fn hunt(&self, fault: Fault, seed: u64, stop: &AtomicBool) -> anyhow::Result<Option<Finding>> {
        let mut options = SubjectOptions::default();
        options.compiler.plant.push(fault);
        let ((subject, setup), config) = (options.open()?, self.generator.config());
        let (profile, size, swarm) = (config.profile.name().into(), config.size, config.swarm);
        let minutes = |count: u64| self.time.unwrap_or(Duration::from_secs(60 * count));
        let time = minutes(if is_deep(fault) { 10 } else { 1 });
        let campaign = Campaign {
            search: Search {
                dialect: None,
                avoided: Vec::new(),
                seed,
                shard: Shard::WHOLE,
                profile,
                size,
                swarm,
                engines: Engine::available(),
                setup,
            }
            .with_dialect(self.dialect),
            subject,
            until: Until { time: Some(time), first_failure: true, ..Until::default() },
            jobs: 1,
            limits: FUZZING_LIMITS,
            reduce_time: if self.reduce { minutes(1) } else { Duration::ZERO },
        };
        let scratch = tempfile::tempdir()?;
        let (folder, contents) = Folder::open(scratch.path())?;
        let outcome = campaign.run(&folder, contents, stop, &mut |_| {})?;
        if stop.load(Relaxed) {
            bail!("interrupted");
        }
        // A real bug that came first says nothing about the planted one.
        let mut unplanted = Sandbox::new(Subject::default(), FUZZING_LIMITS)?;
        Ok(outcome.findings.into_iter().find(|finding| {
            let example = &finding.example;
            let witness = Scope::witness(&example.failure);
            let is_real = [example.reduced_case(), example.original_case()].iter().any(|case| {
                unplanted.judge(case, &witness, Budget::Fuzzing.into()).into_failure().is_some()
            });
            if is_real {
                output::note(format!(
                    "counted as a miss, since it fails with no fault planted: {}",
                    finding.example.origin
                ));
            }
            !is_real
        }))
    }

    fn figures(&self, hunts: &[(Fault, Option<Finding>)]) -> String {
        let found: Vec<_> =
            hunts.iter().filter_map(|(fault, found)| Some((*fault, found.as_ref()?))).collect();
        // A miss is worse than any find, so it is not left out of the figures.
        let spread = |decimals: usize, count: usize, figure: fn(&Finding) -> f64| {
            let mut figures: Vec<_> = found.iter().map(|(_, finding)| figure(finding)).collect();
            figures.sort_by(f64::total_cmp);
            let at = |rank: usize| {
                figures.get(rank).map_or("miss".into(), |figure| format!("{figure:.decimals$}"))
            };
            format!("{} ({})", at(count / 2), at(count.saturating_sub(1)))
        };
        let programs = spread(0, hunts.len(), |finding| finding.first_found.programs as f64);
        let seconds = spread(2, hunts.len(), |finding| finding.first_found.seconds);
        let lines = if self.reduce {
            spread(0, found.len(), |f| f.example.lines() as f64)
        } else {
            "-".into()
        };
        let blamed = found
            .iter()
            .map(|(fault, finding)| (fault.stage(), finding.example.blame.stage.name()));
        let wrong: Vec<_> =
            blamed.filter(|(guilty, blamed)| guilty != blamed).map(|(_, blamed)| blamed).collect();
        let instead = Vec::from_iter(BTreeSet::from_iter(wrong.iter().copied())).join(", ");
        let instead = if wrong.is_empty() { instead } else { format!(" (else {instead})") };
        let (found, all) = (found.len(), hunts.len());
        format!(
            "{found}/{all} | {programs} | {seconds} | {lines} | {}/{found}{instead}",
            found - wrong.len()
        )
    }
}
