//! `--roc`: the two generations of the Roc compiler, their modes, and what their output means.

use std::path::PathBuf;

use super::process::{Ending, Finished};
use super::question::ENTRY;
use super::symptom::{Symptom, panic_in};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Roc {
    pub(super) path: PathBuf,
    pub(super) generation: Generation,
    pub(super) version: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Generation {
    Alpha4,
    Current,
}

/// A back end, or a level of optimization.
pub(super) struct Mode {
    pub(super) name: &'static str,
    options: &'static [&'static str],
    /// An experimental mode fails so often that it would hide the others.
    by_default: bool,
}

const fn mode(name: &'static str, options: &'static [&'static str], by_default: bool) -> Mode {
    Mode { name, options, by_default }
}

const ALPHA4_MODES: &[Mode] = &[
    mode("llvm", &[], true),
    mode("optimize", &["--optimize"], true),
    mode("size", &["--opt-size"], false),
];

const CURRENT_MODES: &[Mode] = &[
    mode("interpreter", &["--no-cache", "--opt=interpreter"], true),
    mode("dev", &["--no-cache", "--opt=dev"], true),
    mode("speed", &["--no-cache", "--opt=speed"], true),
    mode("size", &["--no-cache", "--opt=size"], true),
    mode("unspecialized", &["--no-cache", "--specialize=no"], false),
];

impl Generation {
    pub(super) fn name(self) -> &'static str {
        ["alpha4", "current"][self as usize]
    }

    /// The quickest comes first.
    pub(super) fn modes(self) -> &'static [Mode] {
        [ALPHA4_MODES, CURRENT_MODES][self as usize]
    }

    pub(super) fn default_modes(self) -> Vec<String> {
        self.modes().iter().filter(|mode| mode.by_default).map(|mode| mode.name.into()).collect()
    }

    /// A program whose `expect` holds if `answer` is 3.
    pub(super) fn probe(self, answer: u8) -> String {
        match self {
            Self::Alpha4 => format!(
                "module [main]\n\nmain : U64\nmain = List.len([1u8, 2, 3])\n\nexpect main == {answer}\n"
            ),
            Self::Current => {
                format!("main : U64\nmain = List.len([1.U8, 2, 3])\n\nexpect main == {answer}\n")
            }
        }
    }

    /// What `roc check` wants of an entry module besides.
    pub(super) fn for_check(self) -> &'static str {
        ["", "\nmain! = |_| Ok({})\n"][self as usize]
    }
}

impl Roc {
    /// The arguments of `roc`.
    pub(super) fn test_arguments(&self, mode: &str) -> Vec<&'static str> {
        let mode = self.generation.modes().iter().find(|known| known.name == mode);
        ["test"].iter().chain(mode.map_or(&[][..], |mode| mode.options)).copied().collect()
    }

    pub(super) fn words(&self, arguments: &[&str]) -> Vec<String> {
        let rest = arguments.iter().chain([&ENTRY]).map(|&word| word.to_owned());
        [self.path.display().to_string()].into_iter().chain(rest).collect()
    }

    /// A refused program has the status of a failed `expect`, and may even be said to pass, so only
    /// `check` can tell.
    pub(super) fn read<E>(
        &self,
        run: &Finished,
        check: impl FnOnce() -> Result<Finished, E>,
    ) -> Result<Option<Symptom>, E> {
        let says = |text: &str| run.stdout.contains(text) || run.stderr.contains(text);
        let all_passed = match self.generation {
            Generation::Alpha4 => passed_in_alpha4(run).is_some(),
            Generation::Current => true,
        };
        Ok(Some(match run.ending {
            _ if let Some(panic) = panic_in(run) => panic,
            // Status 2 stands for warnings.
            Ending::Exit(0 | 2) if all_passed => return Ok(None),
            Ending::Exit(1) if self.generation == Generation::Alpha4 && !says("EXPECT ") => {
                if says("crashed") { Symptom::crash(run) } else { Symptom::refusal(run) }
            }
            Ending::Exit(1) => match check()? {
                checked if checked.ending == Ending::Exit(1) => Symptom::refusal(&checked),
                _ if says("EXPECT PANICKED") || says("crashed") => Symptom::crash(run),
                _ if says("EXPECT FAILED") || self.generation == Generation::Current => {
                    Symptom::failed_expect(run)
                }
                _ => Symptom::refusal(run),
            },
            _ => Symptom::of_ending(run),
        }))
    }
}

/// How many `expect`s passed, if all did.
pub(super) fn passed_in_alpha4(run: &Finished) -> Option<usize> {
    let count = run.stdout.lines().find_map(|line| line.strip_prefix("0 failed and "))?;
    count.split(' ').next()?.parse().ok().filter(|_| matches!(run.ending, Ending::Exit(0 | 2)))
}
