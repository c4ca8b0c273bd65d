//! `--roc`: what the two generations of the Roc compiler share, and telling them apart.

mod alpha4;
mod batch;
mod boxed;
mod current;
mod output;
mod stricter;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use rocsmith_generators::Dialect;
use rocsmith_process::Finished;
use rocsmith_syntax::Sources;

use crate::launcher::Launcher;
use crate::panic::shows_panic;
use crate::{ENTRY, Invocation, Target, Tuning, probe};
pub(crate) use output::first_error;

/// Roc takes about a third of a second over each candidate.
const REDUCE_TIME: Duration = Duration::from_secs(120);

/// A back end, or a level of optimization.
#[derive(Debug)]
struct Mode {
    name: &'static str,
    options: &'static [&'static str],
    /// An experimental mode fails so often that it would hide the others.
    by_default: bool,
    /// It needs more than `roc test`. A build that cannot do it goes without, unless it is asked for.
    is_extra: bool,
}

const fn mode(name: &'static str, options: &'static [&'static str], by_default: bool) -> Mode {
    Mode { name, options, by_default, is_extra: false }
}

const fn extra(name: &'static str) -> Mode {
    Mode { name, options: &[], by_default: true, is_extra: true }
}

/// The command line of one generation.
#[derive(Debug)]
struct Usage {
    name: &'static str,
    /// The quickest comes first.
    modes: &'static [Mode],
    check: &'static [&'static str],
    /// What `roc check` wants of an entry module besides.
    check_suffix: &'static str,
    /// A campaign has a worker on each core already.
    one_thread: &'static str,
    into_target: fn(Binary) -> Arc<dyn Target>,
}

/// A `roc` on this machine.
#[derive(Clone, Debug)]
struct Binary {
    path: PathBuf,
    usage: &'static Usage,
    version: String,
    modes: Vec<String>,
    /// Whether the user has named other modes than the usual ones.
    has_own_modes: bool,
    /// The commands, of `test` and `check`, that take the option for one thread in this build.
    on_one_thread: Vec<&'static str>,
    /// What it prints when an `expect` fails, which is therefore no sign of anything else.
    on_failed_expect: String,
    /// Earlier builds of the current Roc want of `roc test` what they want of `roc check`.
    always_wants_suffix: bool,
    launcher: Launcher,
    /// A failing program is run several times, but need be checked only once.
    last_check: Arc<Mutex<Option<(Sources, Finished)>>>,
}

/// Version strings change from build to build, so a generation is known by what it accepts.
pub(crate) fn open(
    path: &Path,
    modes: &[String],
    mut launcher: Launcher,
) -> Result<Arc<dyn Target>, String> {
    // After some panics it never exits.
    launcher.has_failed = |stderr| shows_panic(stderr) || output::shows_segfault(stderr);
    let (time, mut complaints) = (launcher.limits.time, String::new());
    for (usage, always_wants_suffix) in
        [(&alpha4::USAGE, false), (&current::USAGE, false), (&current::USAGE, true)]
    {
        let binary = Binary {
            path: anchored(path),
            usage,
            version: String::new(),
            modes: usage.default_modes(),
            has_own_modes: false,
            on_one_thread: Vec::new(),
            on_failed_expect: String::new(),
            always_wants_suffix,
            launcher: launcher.clone(),
            last_check: Arc::default(),
        };
        let target = (usage.into_target)(binary.clone());
        match probe::one(&*target, probe::RIGHT, usage.modes[0].name, time)? {
            None => {
                return Ok((usage.into_target)(binary.set_up(modes, target.dialect())?));
            }
            Some(_) if always_wants_suffix => {}
            Some(defect) => {
                complaints += &format!("\n  as {}, it {}", usage.name, defect.sentence())
            }
        }
    }
    Err(format!("this `roc` passes a good program in neither generation's dialect:{complaints}"))
}

impl Usage {
    fn default_modes(&self) -> Vec<String> {
        self.modes
            .iter()
            .filter(|mode| mode.by_default && !mode.is_extra)
            .map(|mode| mode.name.into())
            .collect()
    }
}

impl Binary {
    fn set_up(mut self, modes: &[String], dialect: Dialect) -> Result<Self, String> {
        let [good, bad] = &[probe::RIGHT, probe::WRONG].map(|it| probe::program(dialect, it));
        let names: Vec<_> = self.usage.modes.iter().map(|mode| mode.name).collect();
        if let Some(unknown) = modes.iter().find(|mode| !names.contains(&mode.as_str())) {
            let name = self.usage.name;
            return Err(format!("Roc {name} has no mode `{unknown}`; it has {}", names.join(", ")));
        }
        if !modes.is_empty() {
            self.has_own_modes = modes != self.modes;
            self.modes = modes.to_vec();
        }
        let time = self.launcher.limits.time;
        let words = [self.path.display().to_string(), "version".into()];
        let run = self.launcher.run(&words, good, time).map_err(|error| error.to_string())?;
        self.version = run.stdout.lines().next().unwrap_or("no version").trim().into();

        self.on_one_thread = vec!["test", "check"];
        let runs = [self.test(good, names[0], time), self.check(good, time)];
        let mut passes = runs.iter().map(|run| run.as_ref().is_ok_and(has_passed));
        self.on_one_thread.retain(|_| passes.next() == Some(true));
        self.last_check = Arc::default();
        let failed = self.test(bad, names[0], time).map_err(|error| error.to_string())?;
        self.on_failed_expect = failed.stderr + &failed.stdout;
        let target = (self.usage.into_target)(self.clone());
        let mut extras =
            Vec::from_iter(self.usage.modes.iter().filter(|it| it.is_extra && modes.is_empty()));
        // A script around `roc test` has no other command.
        if !extras.is_empty() {
            let help = self.launcher.run(&[words[0].clone(), "help".into()], good, time);
            extras.retain(|_| help.as_ref().is_ok_and(|run| output::says(run, "  fmt ")));
        }
        let extras = extras.into_iter();
        self.modes
            .extend(extras.filter(|it| target.probe(it.name).is_ok()).map(|it| it.name.into()));
        Ok(self)
    }

    fn description(&self) -> String {
        format!("Roc {} ({})", self.usage.name, self.version)
    }

    fn arguments(&self) -> Vec<String> {
        let mut words = vec!["--roc".into(), self.path.display().to_string()];
        if self.has_own_modes {
            words.extend(["--modes".into(), self.modes.join(",")]);
        }
        words
    }

    fn tuning(size: usize) -> Tuning {
        Tuning { size: Some(size), reduce_time: REDUCE_TIME, ..Tuning::default() }
    }

    fn invocation(&self, mode: &str) -> Invocation {
        let arguments = self.test_arguments(mode);
        let line = format!("roc {}", self.whole(&arguments).join(" "));
        Invocation { short: format!("roc {}", arguments.join(" ")), line }
    }

    fn probe(&self, target: &dyn Target, mode: &str) -> Result<(), String> {
        let who = format!("{}, in the mode `{mode}`,", self.description());
        probe::both(target, mode, &who, self.launcher.limits.time)
    }

    fn test(&self, files: &Sources, mode: &str, time: Duration) -> io::Result<Finished> {
        self.run(&self.test_arguments(mode), &self.as_wanted(files), time)
    }

    fn as_wanted(&self, files: &Sources) -> Sources {
        if self.always_wants_suffix { self.with_suffix(files) } else { files.clone() }
    }

    fn with_suffix(&self, files: &Sources) -> Sources {
        let (mut whole, text) = (files.clone(), &files.entry().text);
        if !text.lines().any(|line| line.starts_with("main! =") || line.starts_with("app [")) {
            whole.insert(ENTRY, format!("{text}{}", self.usage.check_suffix));
        }
        whole
    }

    /// A refused program has the status of a failed `expect`, and may even be said to pass, so only
    /// this can tell.
    fn check(&self, files: &Sources, time: Duration) -> io::Result<Finished> {
        let mut last = self.last_check.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, run)) = last.as_ref().filter(|(checked, _)| checked == files) {
            return Ok(run.clone());
        }
        let run = self.run(self.usage.check, &self.with_suffix(files), time)?;
        Ok(last.insert((files.clone(), run)).1.clone())
    }

    fn test_arguments(&self, mode: &str) -> Vec<&'static str> {
        let mode = self.usage.modes.iter().find(|known| known.name == mode);
        ["test"].iter().chain(mode.map_or(&[][..], |mode| mode.options)).copied().collect()
    }

    fn whole(&self, arguments: &[&'static str]) -> Vec<&'static str> {
        let threads = self.on_one_thread.contains(&arguments[0]).then_some(self.usage.one_thread);
        arguments.iter().copied().chain(threads).chain([ENTRY]).collect()
    }

    fn run(
        &self,
        arguments: &[&'static str],
        files: &Sources,
        time: Duration,
    ) -> io::Result<Finished> {
        let rest = self.whole(arguments).into_iter().map(String::from);
        let words = Vec::from_iter([self.path.display().to_string()].into_iter().chain(rest));
        self.launcher.run(&words, files, time).map(output::tidied)
    }
}

/// Status 2 stands for warnings, and also for an option that it does not know.
fn has_passed(run: &Finished) -> bool {
    use rocsmith_process::Termination::Exit;
    let is_usage = ["Usage:", "unexpected argument"].iter().any(|it| output::says(run, it));
    matches!(run.termination, Exit(0 | 2)) && !is_usage
}

/// `roc` runs in another folder.
fn anchored(path: &Path) -> PathBuf {
    let is_bare_name = path.components().count() == 1 && !path.is_file();
    std::path::absolute(path).ok().filter(|_| !is_bare_name).unwrap_or_else(|| path.to_owned())
}
