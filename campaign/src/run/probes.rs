//! Another compiler can be removed, replaced or broken in the middle of a campaign. So nothing that
//! it says counts until it has passed its probes again afterwards.

use std::time::{Duration, Instant};

use rocsmith_oracles::Subject;

/// The wait between probes is this many times their own time, so they cost little.
const WAIT_FACTOR: u32 = 20;
/// The same while a failure waits to be announced.
const SHORT_WAIT_FACTOR: u32 = 4;
const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// A flaky compiler is a finding, not the end of a campaign.
const ATTEMPTS: usize = 4;

/// Whether the compiler under test still passes a good program and fails a bad one, in each mode.
pub fn probe(subject: &Subject) -> Result<(), String> {
    probe_on_turn(subject, None)
}

/// A compiler whose modes take turns is probed in one.
fn probe_on_turn(subject: &Subject, turn: Option<u64>) -> Result<(), String> {
    let target = subject.target();
    let only = turn.and_then(|turn| target.mode_on_turn(turn));
    target.modes().iter().filter(|&mode| only.is_none_or(|it| it == mode)).try_for_each(|mode| {
        let complaint =
            (0..ATTEMPTS).map(|_| target.probe(mode).err()).try_fold(String::new(), |_, it| it);
        complaint
            .map_or(Ok(()), |it| Err(format!("the compiler no longer passes its probes: {it}")))
    })
}

pub(super) struct Probes {
    ended: Instant,
    took: Duration,
    turn: u64,
}

impl Probes {
    pub(super) fn new() -> Self {
        Self { ended: Instant::now(), took: Duration::ZERO, turn: 0 }
    }

    pub(super) fn are_due(&self, has_failure: bool) -> bool {
        let factor = if has_failure { SHORT_WAIT_FACTOR } else { WAIT_FACTOR };
        self.ended.elapsed() >= (self.took * factor).min(LONGEST_WAIT)
    }

    pub(super) fn run(&mut self, subject: &Subject) -> Result<(), String> {
        let started = Instant::now();
        let result = probe_on_turn(subject, Some(self.turn));
        *self = Self { ended: Instant::now(), took: started.elapsed(), turn: self.turn + 1 };
        result
    }
}
