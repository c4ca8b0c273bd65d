//! Holding a running child to its limits on time and memory.

use std::fmt;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::{Duration, Instant};

use procfs::WithCurrentSystemInfo;
use procfs::process::{Process, Stat, all_processes};

/// How often a busy child's time and memory are read.
pub const TICK: Duration = Duration::from_millis(50);
/// However little it is charged, a child is stopped after this many times its limit.
const WALL_CLOCK_FACTOR: u32 = 20;

/// What one step of a child's work may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Processor time, so that a loaded machine does not make false hangs.
    pub time: Duration,
    pub memory_bytes: u64,
}

/// How a child ended, or why it was ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Termination {
    Exit(i32),
    Signal(i32),
    OutOfTime,
    OutOfMemory,
    TooMuchOutput,
    /// Its output showed that it had failed, but it did not exit.
    Lingered,
}

impl Termination {
    /// Whether it got a signal that no program sends itself, but a person or the system may.
    pub fn is_from_outside(self) -> bool {
        matches!(self, Self::Signal(libc::SIGKILL | libc::SIGHUP))
    }

    /// Whether it got a signal that it did not raise by `abort`.
    pub fn is_trap(self) -> bool {
        matches!(self, Self::Signal(signal) if signal != libc::SIGABRT) && !self.is_from_outside()
    }

    pub fn signal_name(signal: i32) -> String {
        let name = signal_hook::low_level::signal_name(signal);
        name.map_or_else(|| format!("signal {signal}"), str::to_owned)
    }
}

impl From<ExitStatus> for Termination {
    fn from(status: ExitStatus) -> Self {
        status.code().map_or(Self::Signal(status.signal().unwrap_or(0)), Self::Exit)
    }
}

impl fmt::Display for Termination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Exit(status) => write!(f, "exited with status {status}"),
            Self::Signal(signal) => write!(f, "ended by {}", Self::signal_name(signal)),
            Self::OutOfTime => f.write_str("passed the time limit"),
            Self::OutOfMemory => f.write_str("passed the memory limit"),
            Self::TooMuchOutput => f.write_str("passed the output limit"),
            Self::Lingered => f.write_str("failed, but did not exit"),
        }
    }
}

/// The processes whose time and memory count.
#[derive(Clone, Copy)]
pub(crate) enum Members {
    /// It may wait for children of its own, so its idle time is free.
    Process(i32),
    /// Time in which none of them wants a processor counts too.
    Group(i32),
}

impl Members {
    pub(crate) fn stats(self) -> Vec<Stat> {
        match self {
            Self::Process(id) => Vec::from_iter(Process::new(id).and_then(|it| it.stat())),
            Self::Group(id) => {
                let all = all_processes().into_iter().flatten().flatten();
                all.flat_map(|process| process.stat()).filter(|stat| stat.pgrp == id).collect()
            }
        }
    }
}

pub(crate) fn resident_bytes(stats: &[Stat]) -> u64 {
    stats.iter().map(|stat| stat.rss_bytes().get()).sum()
}

/// The clock of one step.
pub(crate) struct Supervisor {
    members: Members,
    started: Instant,
    last_look: Instant,
    charged: Duration,
    /// The members' processor time at the last look. A process has had some before its step.
    processor_time: Option<Duration>,
}

impl Supervisor {
    pub(crate) fn start(members: Members) -> Self {
        let now = Instant::now();
        let processor_time = matches!(members, Members::Group(_)).then_some(Duration::ZERO);
        Self { members, started: now, last_look: now, charged: Duration::ZERO, processor_time }
    }

    /// Memory is still looked at as often, however short the steps are.
    pub(crate) fn next_step(&mut self) {
        *self = Self { last_look: self.last_look, ..Self::start(self.members) };
    }

    pub(crate) fn is_due(&self) -> bool {
        self.last_look.elapsed() >= TICK
    }

    /// The limit that has been passed, if one has.
    pub(crate) fn look(&mut self, limits: Limits) -> Option<Termination> {
        let (stats, waited) = (self.members.stats(), self.last_look.elapsed());
        self.last_look = Instant::now();
        let total = stats.iter().map(|stat| self.processor_time_of(stat)).sum();
        let worked = total - self.processor_time.replace(total).unwrap_or(total).min(total);
        let is_idle = worked.is_zero() && stats.iter().all(|stat| stat.state != 'R');
        self.charged += match self.members {
            Members::Group(_) if is_idle => waited,
            _ => worked,
        };
        let is_overdue = self.started.elapsed() > limits.time.saturating_mul(WALL_CLOCK_FACTOR);
        if resident_bytes(&stats) > limits.memory_bytes {
            return Some(Termination::OutOfMemory);
        }
        (self.charged > limits.time || is_overdue).then_some(Termination::OutOfTime)
    }

    fn processor_time_of(&self, stat: &Stat) -> Duration {
        let of_reaped = match self.members {
            Members::Process(_) => 0,
            Members::Group(_) => (stat.cutime + stat.cstime).unsigned_abs(),
        };
        let ticks = stat.utime + stat.stime + of_reaped;
        Duration::from_millis(ticks * 1000 / procfs::ticks_per_second())
    }
}
