//! `--exec`: any command that takes the path of a program and runs its `expect`s, or prints `main`.

use std::io;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use rocsmith_generators::Dialect;
use rocsmith_process::{Finished, Termination};

use crate::defect::{clipped, lines};
use crate::last_words::innermost_frame;
use crate::launcher::Launcher;
use crate::panic::panic_in;
use crate::{Access, Defect, DefectKind, ENTRY, Input, Invocation, Target, probe};

const PLACEHOLDER: &str = "{}";

#[derive(Debug)]
struct Exec {
    words: Vec<String>,
    /// Whether it prints `main`, and leaves it to us to compare.
    prints_main: bool,
    /// What it printed in place of `main` when it passed the bad program.
    stray_output: String,
    dialect: Dialect,
    /// Whether it passes the probes in the current dialect as well, once that has been asked.
    reads_current: OnceLock<bool>,
    modes: [String; 1],
    launcher: Launcher,
}

pub(crate) fn open(
    line: &str,
    modes: &[String],
    dialect: Dialect,
    launcher: Launcher,
) -> Result<Arc<dyn Target>, String> {
    if !modes.is_empty() {
        return Err("only `--roc` has modes".into());
    }
    let (words, modes) = (split(line)?, ["exec".into()]);
    let mut exec = Exec {
        words,
        prints_main: false,
        stray_output: String::new(),
        dialect,
        reads_current: OnceLock::new(),
        modes,
        launcher,
    };
    // A command that passes a wrong `expect` may be one that prints `main` instead.
    let bad = probe::program(dialect, probe::WRONG);
    let run = exec.launcher.run(&exec.command(), &bad, exec.launcher.limits.time);
    let run = run.map_err(|error| error.to_string())?;
    let has_passed = run.termination == Termination::Exit(0);
    exec.prints_main = has_passed && run.stdout.trim_end() == probe::RIGHT.to_string();
    if has_passed && !exec.prints_main {
        exec.stray_output = Vec::from_iter(run.stdout.lines().take(10).map(clipped)).join("\n");
    }
    Ok(Arc::new(exec))
}

impl Target for Exec {
    fn name(&self) -> &'static str {
        "exec"
    }

    fn description(&self) -> String {
        let shown = |word: &String| if word == PLACEHOLDER { word.clone() } else { quoted(word) };
        Vec::from_iter(self.words.iter().map(shown)).join(" ")
    }

    fn arguments(&self) -> Vec<String> {
        vec!["--exec".into(), self.description()]
    }

    fn dialect(&self) -> Dialect {
        self.dialect
    }

    fn reads(&self, dialect: Dialect) -> bool {
        let passes_probes = || {
            let other = open(&self.description(), &[], dialect, self.launcher.clone());
            other.is_ok_and(|other| other.probe(&self.modes[0]).is_ok())
        };
        dialect == self.dialect
            || dialect == Dialect::Current && *self.reads_current.get_or_init(passes_probes)
    }

    fn modes(&self) -> &[String] {
        &self.modes
    }

    fn access(&self) -> Access {
        Access::Outcomes(self.launcher.limits)
    }

    fn invocation(&self, _: &str) -> Invocation {
        Invocation {
            short: self.words[0].rsplit('/').next().unwrap_or_default().into(),
            line: Vec::from_iter(self.command().iter().map(|word| quoted(word))).join(" "),
        }
    }

    fn run(&self, input: Input, _: &str, time: Duration) -> io::Result<Option<Defect>> {
        Ok(self.read(&self.launcher.run(&self.command(), input.files, time)?, input))
    }

    fn probe(&self, mode: &str) -> Result<(), String> {
        let who = format!("`{}`", self.description());
        probe::both(self, mode, &who, self.launcher.limits.time).map_err(|complaint| {
            match self.stray_output.as_str() {
                "" => complaint,
                text => format!(
                    "{complaint}\nIts `main` is {}, and it printed:\n\n{text}",
                    probe::RIGHT
                ),
            }
        })
    }
}

impl Exec {
    fn command(&self) -> Vec<String> {
        let fill =
            |word: &String| before_file(word).map_or(word.clone(), |it| format!("{it}{ENTRY}"));
        self.words.iter().map(fill).collect()
    }

    fn read(&self, run: &Finished, input: Input) -> Option<Defect> {
        Some(match run.termination {
            Termination::Exit(0) => {
                let right = input.main.filter(|_| self.prints_main)?;
                let plain = |text: &str| text.trim_end().replace("\r\n", "\n");
                let value = Some(plain(&run.stdout)).filter(|printed| *printed != plain(right))?;
                let wrong = Defect::new(DefectKind::WrongValue, "prints the wrong value");
                Defect { value: Some(value), ..wrong.seen_in(run) }
            }
            _ if let Some(panic) = panic_in(run) => panic,
            // An exception that nothing catches has this status too.
            Termination::Exit(1) if innermost_frame(&run.stderr).is_some() => {
                Defect::of_ending(run, input.files)
            }
            Termination::Exit(1) if self.prints_main => {
                Defect::new(DefectKind::Crash, "makes the program crash")
                    .with_last_words(run, input.files)
            }
            Termination::Exit(1) => Defect::failed_expect(run),
            Termination::Exit(2) => Defect::refusal(&crate::roc::first_error(lines(run)), run),
            _ => Defect::of_ending(run, input.files),
        })
    }
}

/// Splits `line` as a shell would, but expands nothing.
fn split(line: &str) -> Result<Vec<String>, String> {
    let words = shlex::split(line).ok_or("the command of `--exec` has an unclosed quote")?;
    if words.iter().any(|word| word.contains(PLACEHOLDER) && before_file(word).is_none()) {
        return Err("in `--exec`, `{}` must be a whole argument, or end one like `--file={}`. \
                        Give a shell the file as an argument: sh -c 'compile \"$0\"' {}"
            .into());
    }
    if !words.iter().skip(1).any(|word| before_file(word).is_some()) {
        return Err("`--exec` needs a command, and `{}` where the program's file goes, as in \
                        --exec 'roc test {}'"
            .into());
    }
    let words = words.into_iter().enumerate().map(|(index, word)| anchored(word, index == 0));
    Ok(words.collect())
}

/// The compiler is the first word, or the script that an interpreter such as `sh` is given.
pub(crate) fn with_build(line: &str, build: &str) -> String {
    let Some(mut words) = shlex::split(line).filter(|_| !build.contains(PLACEHOLDER)) else {
        return build.into();
    };
    let is_interpreter = |word: &str| {
        let name = word.rsplit('/').next().unwrap_or_default();
        ["sh", "bash", "env", "node", "java", "ruby", "perl"].contains(&name)
            || name.starts_with("python")
    };
    let at = words.iter().position(|word| Path::new(word).is_file() && !is_interpreter(word));
    let at = at.filter(|_| is_interpreter(&words[0])).unwrap_or(0);
    let is_here = !build.contains('/') && Path::new(build).is_file();
    if let Some(word) = words.get_mut(at) {
        *word = if is_here { format!("./{build}") } else { build.into() };
    }
    Vec::from_iter(words.iter().map(|word| quoted(word))).join(" ")
}

fn quoted(word: &str) -> String {
    shlex::try_quote(word).map_or_else(|_| word.to_owned(), Into::into)
}

/// What comes before the file's name in this word, if the name goes there.
fn before_file(word: &str) -> Option<&str> {
    let start = word.strip_suffix(PLACEHOLDER)?;
    let is_option = start.starts_with('-') && start.ends_with('=') && !start.contains(' ');
    (start.is_empty() || is_option).then_some(start)
}

/// The command runs in another folder, so a word that names a file here becomes its whole path.
fn anchored(word: String, is_program: bool) -> String {
    let path = Path::new(&word);
    let names_file = if word.contains('/') { path.exists() } else { !is_program && path.is_file() };
    let whole = std::path::absolute(path).ok().filter(|_| names_file);
    whole.and_then(|whole| whole.into_os_string().into_string().ok()).unwrap_or(word)
}
