//! What a search has tested. A fuzzer can silently test nothing, and these figures would show it.

use std::collections::BTreeMap;
use std::fmt;

use rocsmith_driver::Stage;
use rocsmith_oracles::InconclusiveReason;
use serde::{Deserialize, Serialize};

use crate::text::counted;

/// Counts that add up, from one program to a merged campaign. Part of the stored format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Summary {
    pub programs: u64,
    pub lines: u64,
    /// The time spent searching.
    pub seconds: f64,
    pub inconclusive: u64,
    /// By the name of each [`InconclusiveReason`]. A search of an older version has counts without one.
    pub inconclusive_reasons: BTreeMap<String, u64>,
    /// The seeds of the first few inconclusive programs.
    pub inconclusive_seeds: Vec<u64>,
    /// Programs and mutants that failed an oracle.
    pub failures: u64,
    /// Programs that showed a known bug of another compiler. They are not among the failures.
    #[serde(default)]
    pub known: u64,
    /// Programs whose right answer is a crash.
    pub crashes: u64,
    pub mutants: u64,
    pub rewrites: u64,
    /// Programs that resolve an unspecialized lambda set.
    pub resolving_unspecialized: u64,
    /// Programs that resolve one to a specialization that is itself polymorphic.
    pub resolving_polymorphic: u64,
    pub lines_histogram: Histogram,
    pub lambdas_run_percent_histogram: Histogram,
    /// By name, and for the current dialect also by pair, as in `match in guard`.
    pub features: BTreeMap<String, FeatureCount>,
    /// By `route/engine`.
    pub runs: BTreeMap<String, u64>,
    pub stage_microseconds: BTreeMap<Stage, u64>,
    pub peak_worker_bytes: u64,
}

/// In how many programs a feature was there, and in how many it ran.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FeatureCount {
    pub generated: u64,
    pub ran: u64,
}

/// How many programs had each value.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Histogram(BTreeMap<u64, u64>);

impl Histogram {
    pub fn record(&mut self, value: u64) {
        *self.0.entry(value).or_default() += 1;
    }

    pub fn median(&self) -> u64 {
        let half = self.0.values().sum::<u64>().div_ceil(2);
        let mut seen = 0;
        let reaches_half = |(_, count): &(_, &u64)| {
            seen += *count;
            seen >= half
        };
        self.0.iter().find(reaches_half).map_or(0, |(&value, _)| value)
    }
}

fn add_counts<K: Ord + Clone>(sums: &mut BTreeMap<K, u64>, counts: &BTreeMap<K, u64>) {
    counts.iter().for_each(|(key, count)| *sums.entry(key.clone()).or_default() += count);
}

fn is_pair(name: &str) -> bool {
    name.contains(" in ")
}

pub(crate) fn percent(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64)
}

impl Summary {
    pub fn add(&mut self, other: &Self) {
        self.programs += other.programs;
        self.lines += other.lines;
        self.seconds += other.seconds;
        self.inconclusive += other.inconclusive;
        add_counts(&mut self.inconclusive_reasons, &other.inconclusive_reasons);
        self.inconclusive_seeds.extend(&other.inconclusive_seeds);
        self.inconclusive_seeds.truncate(5);
        self.failures += other.failures;
        self.known += other.known;
        self.crashes += other.crashes;
        self.mutants += other.mutants;
        self.rewrites += other.rewrites;
        self.resolving_unspecialized += other.resolving_unspecialized;
        self.resolving_polymorphic += other.resolving_polymorphic;
        add_counts(&mut self.lines_histogram.0, &other.lines_histogram.0);
        add_counts(
            &mut self.lambdas_run_percent_histogram.0,
            &other.lambdas_run_percent_histogram.0,
        );
        add_counts(&mut self.runs, &other.runs);
        add_counts(&mut self.stage_microseconds, &other.stage_microseconds);
        for (name, count) in &other.features {
            let sum = self.features.entry(name.clone()).or_default();
            sum.generated += count.generated;
            sum.ran += count.ran;
        }
        self.peak_worker_bytes = self.peak_worker_bytes.max(other.peak_worker_bytes);
    }

    pub fn add_inconclusive(&mut self, reason: InconclusiveReason, seed: u64) {
        self.inconclusive += 1;
        *self.inconclusive_reasons.entry(reason.name().into()).or_default() += 1;
        self.inconclusive_seeds.push(seed);
    }

    /// As in `12 no-answer, 1 slow`, the most frequent first.
    pub fn reasons(&self) -> String {
        let mut counts =
            Vec::from_iter(self.inconclusive_reasons.iter().map(|(name, &n)| (name.as_str(), n)));
        let rest = self.inconclusive.saturating_sub(self.inconclusive_reasons.values().sum());
        counts.extend((rest > 0).then_some((InconclusiveReason::Unrecorded.name(), rest)));
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        Vec::from_iter(counts.iter().map(|(name, count)| format!("{count} {name}"))).join(", ")
    }

    /// As in `1,200 programs in 60.0 s (20 a second)`.
    pub fn pace(&self) -> String {
        let tested = format!("{} in {:.1} s", counted(self.programs, "program"), self.seconds);
        let in_a_second = self.programs as f64 / self.seconds.max(0.001);
        let rates = [("a second", 1.0), ("a minute", 60.0), ("an hour", 3600.0)];
        let rates = rates.map(|(unit, seconds)| (unit, in_a_second * seconds));
        match rates.into_iter().find(|&(_, rate)| rate >= 2.0) {
            Some((unit, rate)) => format!("{tested} ({rate:.0} {unit})"),
            None => tested,
        }
    }

    /// As in `13 (1.1%): 12 no-answer, 1 slow`.
    pub fn about_inconclusive(&self) -> String {
        match self.inconclusive {
            0 => "none".into(),
            count => format!("{count} ({}): {}", percent(count, self.programs), self.reasons()),
        }
    }

    /// The headline figures, each with its label.
    pub(crate) fn figures(&self) -> Vec<(&'static str, String)> {
        let share = |count| percent(count, self.programs);
        let others = [counted(self.mutants, "mutant"), counted(self.rewrites, "rewrite")];
        let mut figures = vec![
            ("Tested", self.pace()),
            ("Besides", others.join(" and ")),
            (
                "Size",
                format!(
                    "{}, median {}",
                    counted(self.lines, "line"),
                    self.lines_histogram.median()
                ),
            ),
            ("Inconclusive", self.about_inconclusive()),
            ("Resolve an unspecialized lambda set", share(self.resolving_unspecialized)),
            ("Resolve one to a polymorphic specialization", share(self.resolving_polymorphic)),
            (
                "Lambdas that run, in the median program",
                format!("{}%", self.lambdas_run_percent_histogram.median()),
            ),
            ("End in a crash", share(self.crashes)),
            ("Largest worker", format!("{} MB", self.peak_worker_bytes >> 20)),
        ];
        figures.extend(self.about_pairs().map(|it| ("Pairs of construct and place", it)));
        figures
    }

    /// Each stage with its share of the time and its milliseconds a program, the slowest first.
    pub(crate) fn stage_times(&self) -> Vec<[String; 3]> {
        let total = self.stage_microseconds.values().sum();
        let mut stages: Vec<_> = self.stage_microseconds.iter().collect();
        stages.sort_by_key(|&(_, &time)| std::cmp::Reverse(time));
        let row = |(stage, &time): (&Stage, &u64)| {
            let each = time as f64 / 1000.0 / self.programs.max(1) as f64;
            [stage.to_string(), percent(time, total), format!("{each:.2}")]
        };
        stages.into_iter().map(row).collect()
    }

    /// Each feature with the shares of programs that had it and that ran it.
    pub(crate) fn feature_shares(&self) -> Vec<[String; 3]> {
        let row = |(name, count): (&String, &FeatureCount)| {
            [
                name.clone(),
                percent(count.generated, self.programs),
                percent(count.ran, self.programs),
            ]
        };
        self.features.iter().filter(|it| !is_pair(it.0)).map(row).collect()
    }

    /// The entries of `features` that count a construct in a place.
    pub fn pairs(&self) -> impl Iterator<Item = (&String, &FeatureCount)> {
        self.features.iter().filter(|it| is_pair(it.0))
    }

    /// As in `812 ran, of 840 that turned up`, if the generator counts them.
    pub fn about_pairs(&self) -> Option<String> {
        let (all, ran) = (self.pairs().count(), self.pairs().filter(|it| it.1.ran > 0).count());
        (all > 0).then(|| format!("{ran} ran, of {all} that turned up"))
    }
}

/// All of it, with the long tables.
impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        two_columns(f, ["Feature", "in", "ran in"], &self.feature_shares())?;
        two_columns(f, ["Stage", "time", "ms each"], &self.stage_times())?;
        self.figures().iter().try_for_each(|(label, value)| writeln!(f, "{label:<45}{value}"))
    }
}

fn two_columns(f: &mut fmt::Formatter<'_>, head: [&str; 3], rows: &[[String; 3]]) -> fmt::Result {
    if rows.is_empty() {
        return Ok(());
    }
    let cell = |[name, a, b]: [&str; 3]| format!("{name:<30}{a:>7}{b:>9}");
    let row = |row: &[String; 3]| cell(row.each_ref().map(String::as_str));
    let (left, right) = rows.split_at(rows.len().div_ceil(2));
    writeln!(f, "{0}    {0}", cell(head))?;
    for (index, first) in left.iter().enumerate() {
        let second = right.get(index).map(|second| format!("    {}", row(second)));
        writeln!(f, "{}{}", row(first), second.unwrap_or_default())?;
    }
    writeln!(f)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_pace_is_rounded_to_nothing() {
        let pace = |programs, seconds| Summary { programs, seconds, ..Summary::default() }.pace();
        assert_eq!(pace(0, 0.0), "0 programs in 0.0 s");
        assert_eq!(pace(1, 600.0), "1 program in 600.0 s (6 an hour)");
        assert_eq!(pace(50, 2.0), "50 programs in 2.0 s (25 a second)");
    }

    #[test]
    fn the_median_is_of_all_that_was_added() {
        let mut total = Summary::default();
        for lines in [10, 900, 80, 10, 85] {
            let mut one = Summary { programs: 1, lines, ..Summary::default() };
            one.lines_histogram.record(lines);
            total.add(&one);
        }
        assert_eq!((total.programs, total.lines, total.lines_histogram.median()), (5, 1085, 80));
    }
}
