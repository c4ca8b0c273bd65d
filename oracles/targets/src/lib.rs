//! The compilers under test. All that is known of one stands in its own file, behind [`Target`].
//!
//! To add one, implement the trait, and give it a variant of [`Choice`] and its arm in
//! [`Choice::open`]. `docs/other-compilers.md` has what users see.

mod core;
mod defect;
mod exec;
mod last_words;
mod launcher;
mod panic;
mod probe;
mod roc;

use std::fmt::Debug;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use rocsmith_driver::Options;
use rocsmith_generators::Dialect;
use rocsmith_process::CommandLimits;
use rocsmith_syntax::Sources;

pub use crate::core::Core;
pub use crate::defect::{Defect, DefectKind};
use crate::launcher::Launcher;

/// Whatever a user's file is called, a target sees this.
pub const ENTRY: &str = "Main.roc";

/// The [names](Target::name) that a file of known findings may use.
pub const OTHER_COMPILERS: [&str; 3] = ["alpha4", "current", "exec"];

/// A valid program in the target's dialect, of which every `expect` holds.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub files: &'a Sources,
    /// The right value of `main`, as `Inspect.to_str` prints it.
    pub main: Option<&'a str>,
    /// Whether to wait for the trace of a panic, which can take a debug build seconds to print.
    pub wants_trace: bool,
}

/// How much of a target the oracles can see.
#[derive(Clone, Copy, Debug)]
pub enum Access {
    /// It runs in our process, with these options, and each of its stages can be checked.
    Stages(Options),
    /// Only how each run ends. A run has these limits.
    Outcomes(CommandLimits),
}

/// What suits a campaign against a target.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The size of its programs, if the generator's own is too large.
    pub size: Option<usize>,
    pub reduce_time: Duration,
    /// How many programs [`Target::passes_all`] should get at most.
    pub largest_batch: usize,
    /// Whether it must refuse all that our checkers refuse.
    pub takes_mutants: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        let reduce_time = Duration::from_secs(60);
        Self { size: None, reduce_time, largest_batch: 1, takes_mutants: false }
    }
}

/// A run in one mode, as a report shows it.
pub struct Invocation {
    /// The subject of a sentence.
    pub short: String,
    /// For a shell, in the folder of the program.
    pub line: String,
}

pub trait Target: Debug + Send + Sync {
    fn name(&self) -> &'static str;

    /// With its version.
    fn description(&self) -> String;

    /// The options of rocsmith that choose it.
    fn arguments(&self) -> Vec<String>;

    /// The one in which programs are written for it.
    fn dialect(&self) -> Dialect;

    /// Whether it takes files of this dialect as they are.
    fn reads(&self, dialect: Dialect) -> bool {
        dialect == self.dialect()
    }

    /// Its back ends and levels of optimization. There is at least one, and the quickest is first.
    fn modes(&self) -> &[String];

    fn access(&self) -> Access;

    fn tuning(&self) -> Tuning {
        Tuning::default()
    }

    /// What its user should hear before a campaign.
    fn advice(&self) -> Option<&'static str> {
        None
    }

    /// The one mode that falls to the `turn`th program of a campaign, unless each gets them all.
    fn mode_on_turn(&self, _turn: u64) -> Option<&str> {
        None
    }

    fn invocation(&self, mode: &str) -> Invocation;

    /// The files on which that invocation runs, if a mode needs others than those of the program.
    fn files_for(&self, program: &Sources, _mode: &str) -> Sources {
        program.clone()
    }

    /// What it does wrong on the input, if anything. An error means that it could not be run.
    fn run(&self, input: Input, mode: &str, time: Duration) -> io::Result<Option<Defect>>;

    /// Whether one run in each mode passes all of these. If not, nothing is known of any one.
    fn passes_all(&self, _programs: &[Sources]) -> bool {
        false
    }

    /// The same in one mode.
    fn passes_all_in(&self, _programs: &[Sources], _mode: &str) -> bool {
        false
    }

    /// Whether, in this mode, it passes a good program and fails a bad one. The error says how not.
    fn probe(&self, mode: &str) -> Result<(), String>;
}

/// Another compiler, as its user names it.
#[derive(Clone, Debug)]
pub enum Choice {
    /// Either generation of `roc`. A bare name is looked for on the `PATH`.
    Roc(PathBuf),
    /// A command line, with `{}` for the program's file.
    Exec(String),
}

impl Choice {
    /// With no `modes`, it has its usual ones. The error says what is wrong with the set-up.
    pub fn open(&self, modes: &[String], limits: CommandLimits) -> Result<Arc<dyn Target>, String> {
        let launcher = Launcher::new(limits)?;
        let probed = |target: Arc<dyn Target>| {
            target.modes().iter().try_for_each(|mode| target.probe(mode))?;
            Ok(target)
        };
        match self {
            Self::Roc(path) => probed(roc::open(path, modes, launcher)?),
            Self::Exec(line) => {
                let open = |dialect| probed(exec::open(line, modes, dialect, launcher.clone())?);
                open(Dialect::Alpha4)
                    .or_else(|complaint| open(Dialect::Current).map_err(|_| complaint))
            }
        }
    }

    /// Another build of the same compiler: a path, or for a command also a whole one with `{}`.
    pub fn with_build(&self, build: &str) -> Self {
        match self {
            Self::Roc(_) => Self::Roc(build.into()),
            Self::Exec(line) => Self::Exec(exec::with_build(line, build)),
        }
    }

    pub fn is_roc(&self) -> bool {
        matches!(self, Self::Roc(_))
    }
}
