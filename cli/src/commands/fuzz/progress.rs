//! A live line on a terminal, and plain lines in a log.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use rocsmith_campaign::{Event, Folder, Until};
use rocsmith_reports::Summary;
use rocsmith_reports::text::counted;

use crate::output;

const BAR_STEPS: u64 = 1000;
/// A log gets a line this often at first, and then more and more seldom.
const FIRST_LOG_PERIOD: Duration = Duration::from_secs(5);
const LONGEST_LOG_PERIOD: Duration = Duration::from_secs(600);

pub(super) struct Progress<'a> {
    folder: &'a Folder,
    until: Until,
    /// Hidden unless standard error is a terminal. It has no thread, since this process forks.
    bar: ProgressBar,
    started: Instant,
    next_log_line: Duration,
}

impl<'a> Progress<'a> {
    pub(super) fn new(folder: &'a Folder, until: Until) -> Self {
        let has_end = (until.time.is_some() || until.programs.is_some()) && !until.cumulative;
        let template = if has_end {
            "{elapsed_precise} {bar:20} {wide_msg}"
        } else {
            "{elapsed_precise} {wide_msg}"
        };
        let style = ProgressStyle::with_template(template).expect("the templates are fixed");
        let bar = ProgressBar::new(BAR_STEPS).with_style(style);
        Self { folder, until, bar, started: Instant::now(), next_log_line: FIRST_LOG_PERIOD }
    }

    pub(super) fn show(&mut self, event: Event) {
        let line = match event {
            Event::Tick { summary, findings, reducing, searching } => {
                return self.tick(summary, findings, reducing, searching);
            }
            Event::Found(finding) => format!("found {}: {}", finding.id, finding.headline()),
            Event::Reduced(finding) => {
                let lines = counted(finding.example.lines() as u64, "line");
                format!("report ready, {lines}: {}", self.folder.report_path(finding).display())
            }
            Event::CannotWrite(error) => {
                format!("warning: {error}; findings are kept in memory until they can be written")
            }
        };
        self.bar.suspend(|| output::note(line));
    }

    fn tick(&mut self, summary: &Summary, findings: usize, reducing: usize, searching: bool) {
        let elapsed = self.started.elapsed();
        if self.bar.is_hidden() && elapsed < self.next_log_line {
            return;
        }
        let rate = summary.programs as f64 / summary.seconds.max(0.1);
        let digits = usize::from(rate < 10.0);
        let pace = if searching { format!("{rate:.digits$}/s") } else { "search over".into() };
        let (programs, findings) =
            (counted(summary.programs, "program"), counted(findings as u64, "finding"));
        let reducing = if reducing > 0 { format!(", {reducing} to reduce") } else { String::new() };
        let message = format!(
            "{programs} ({pace}), {} inconclusive, {findings}{reducing}",
            summary.inconclusive
        );
        if self.bar.is_hidden() {
            self.next_log_line =
                elapsed + (elapsed / 4).clamp(FIRST_LOG_PERIOD, LONGEST_LOG_PERIOD);
            return output::note(format!("[{:>4} s] {message}", elapsed.as_secs()));
        }
        let of_time = self.until.time.map_or(0.0, |time| summary.seconds / time.as_secs_f64());
        let of_programs =
            self.until.programs.map_or(0.0, |all| summary.programs as f64 / all as f64);
        self.bar.set_position((of_time.max(of_programs) * BAR_STEPS as f64) as u64);
        self.bar.set_message(message);
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
