//! `--exec`: any command that takes the path of a program and runs its `expect`s, or prints `main`.

use std::path::Path;

use super::process::{Ending, Finished};
use super::symptom::{Symptom, panic_in};
use crate::Kind;

const PLACEHOLDER: &str = "{}";

#[derive(Clone, Debug)]
pub(super) struct Exec {
    words: Vec<String>,
    /// Whether it prints `main`, and leaves it to us to compare.
    pub(super) prints_main: bool,
}

impl Exec {
    /// Splits `line` as a shell would, but expands nothing.
    pub(super) fn parse(line: &str) -> Result<Self, String> {
        let words = shlex::split(line).ok_or("the command of `--exec` has an unclosed quote")?;
        if words.iter().any(|word| word.contains(PLACEHOLDER) && before_file(word).is_none()) {
            return Err(
                "in `--exec`, `{}` must be a whole argument, or end one like `--file={}`. \
                        Give a shell the file as an argument: sh -c 'compile \"$0\"' {}"
                    .into(),
            );
        }
        if !words.iter().skip(1).any(|word| before_file(word).is_some()) {
            return Err("`--exec` needs a command, and `{}` where the program's file goes, as in \
                        --exec 'roc test {}'"
                .into());
        }
        let words = words.into_iter().enumerate().map(|(index, word)| anchored(word, index == 0));
        Ok(Self { words: words.collect(), prints_main: false })
    }

    pub(super) fn line(&self) -> String {
        let words = self
            .words
            .iter()
            .map(|word| if word == PLACEHOLDER { word.clone() } else { quoted(word) });
        words.collect::<Vec<_>>().join(" ")
    }

    pub(super) fn program_name(&self) -> &str {
        self.words[0].rsplit('/').next().unwrap_or_default()
    }

    pub(super) fn words(&self, file: &str) -> Vec<String> {
        let fill = |word: &String| {
            before_file(word).map_or(word.clone(), |start| format!("{start}{file}"))
        };
        self.words.iter().map(fill).collect()
    }

    /// `main` is the right value, if the program has one.
    pub(super) fn read(&self, run: &Finished, main: Option<&str>) -> Option<Symptom> {
        match run.ending {
            Ending::Exit(0) => {
                let (right, printed) = (main.filter(|_| self.prints_main)?, run.stdout.trim_end());
                let wrong = Symptom::new(Kind::WrongValue, "prints the wrong value", run);
                (printed != right.trim_end()).then(|| wrong.giving(printed))
            }
            _ if let Some(panic) = panic_in(run) => Some(panic),
            Ending::Exit(1) if self.prints_main => Some(Symptom::crash(run)),
            Ending::Exit(1) => Some(Symptom::failed_expect(run)),
            Ending::Exit(2) => Some(Symptom::refusal(run)),
            _ => Some(Symptom::of_ending(run)),
        }
    }
}

pub(super) fn quoted(word: &str) -> String {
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
