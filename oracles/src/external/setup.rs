//! Meeting another compiler. Nothing that it says counts until it has passed a good program and
//! failed a bad one: a command that always succeeds, or always fails, would make a campaign a lie.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rocsmith_syntax::Sources;

use super::exec::Exec;
use super::question::ENTRY;
use super::roc::{Generation, Roc};
use super::symptom::Symptom;
use super::{Compiler, External, Known, Limits};
use crate::Kind;

/// The value of `main` in both probes.
const RIGHT: u8 = 3;

#[derive(Clone, Debug)]
pub enum Target {
    /// Either generation of `roc`. A bare name is looked for on the `PATH`.
    Roc(PathBuf),
    /// A command line, with `{}` for the program's file.
    Exec(String),
}

#[derive(Clone, Debug)]
pub struct Request {
    pub target: Target,
    /// Of Roc. If there is none, its usual ones.
    pub modes: Vec<String>,
    pub limits: Limits,
    pub known: Known,
}

impl From<Target> for Request {
    fn from(target: Target) -> Self {
        Self { target, modes: Vec::new(), limits: Limits::default(), known: Known::default() }
    }
}

impl External {
    /// The error says what is wrong with the set-up.
    pub fn open(request: Request) -> Result<Self, String> {
        let Request { target, modes, limits, known } = request;
        let scratch = tempfile::Builder::new().prefix("rocsmith-").tempdir();
        let scratch =
            Arc::new(scratch.map_err(|error| format!("cannot make a temporary folder: {error}"))?);
        let unproven = |compiler| Self {
            compiler,
            modes: vec!["exec".into()],
            limits,
            known: Known::default(),
            scratch: scratch.clone(),
        };
        let mut external = match target {
            Target::Exec(_) if !modes.is_empty() => return Err("only `--roc` has modes".into()),
            Target::Exec(line) => unproven(Compiler::Exec(Exec::parse(&line)?)).with_its_style()?,
            Target::Roc(path) => {
                let roc =
                    |generation| Roc { path: anchored(&path), generation, version: String::new() };
                recognized(
                    [Generation::Alpha4, Generation::Current]
                        .map(|each| unproven(Compiler::Roc(roc(each)))),
                )?
                .in_modes(modes)?
            }
        };
        external.modes.iter().try_for_each(|mode| external.prove(mode))?;
        external.known = known.of(external.name());
        Ok(external)
    }

    /// A command that passes a wrong `expect` may be one that prints `main` instead.
    fn with_its_style(mut self) -> Result<Self, String> {
        let Compiler::Exec(exec) = &self.compiler else { return Ok(self) };
        let run = self
            .run(exec.words(ENTRY), &self.probe(RIGHT + 1), self.limits)
            .map_err(|e| e.to_string())?;
        if let Compiler::Exec(exec) = &mut self.compiler {
            exec.prints_main =
                exec.read(&run, None).is_none() && run.stdout.trim_end() == RIGHT.to_string();
        }
        Ok(self)
    }

    fn in_modes(mut self, modes: Vec<String>) -> Result<Self, String> {
        let Compiler::Roc(roc) = &self.compiler else { return Ok(self) };
        let names: Vec<_> = roc.generation.modes().iter().map(|mode| mode.name).collect();
        if let Some(unknown) = modes.iter().find(|mode| !names.contains(&mode.as_str())) {
            return Err(format!(
                "Roc {} has no mode `{unknown}`; it has {}",
                self.name(),
                names.join(", ")
            ));
        }
        self.modes = if modes.is_empty() { roc.generation.default_modes() } else { modes };
        let words = vec![roc.path.display().to_string(), "version".into()];
        let run =
            self.run(words, &self.probe(RIGHT), self.limits).map_err(|error| error.to_string())?;
        if let Compiler::Roc(roc) = &mut self.compiler {
            roc.version = run.stdout.lines().next().unwrap_or("no version").trim().into();
        }
        Ok(self)
    }

    fn prove(&self, mode: &str) -> Result<(), String> {
        let who = match self.compiler {
            Compiler::Roc(_) => format!("{}, in the mode `{mode}`,", self.description()),
            Compiler::Exec(_) => format!("`{}`", self.description()),
        };
        if let Some(symptom) = self.try_probe(RIGHT, mode)? {
            let Symptom { summary, output, .. } = symptom;
            let program = self.probe(RIGHT).to_text();
            return Err(format!(
                "{who} must pass this good program, but it {summary}\n\n{program}\n{output}"
            )
            .trim_end()
            .into());
        }
        let program = self.probe(RIGHT + 1).to_text();
        match self.try_probe(RIGHT + 1, mode)? {
            Some(Symptom { kind: Kind::Hang | Kind::OutOfMemory, summary, .. }) => Err(format!(
                "{who} must fail this program's `expect`, but it {summary}\n\n{program}"
            )),
            Some(_) => Ok(()),
            None => Err(format!(
                "{who} passes this program, whose `expect` is false. It must exit with status 1, or \
                 print `main` and nothing else\n\n{program}"
            )),
        }
    }

    fn try_probe(&self, answer: u8, mode: &str) -> Result<Option<Symptom>, String> {
        let symptom =
            self.symptom(&self.probe(answer), Some(&answer.to_string()), mode, self.limits);
        symptom.map_err(|error| error.to_string())
    }

    fn probe(&self, answer: u8) -> Sources {
        let generation = if let Compiler::Roc(roc) = &self.compiler {
            roc.generation
        } else {
            Generation::Alpha4
        };
        Sources::new(ENTRY, generation.probe(answer))
    }
}

/// Version strings change from build to build, so a generation is known by what it accepts.
fn recognized(candidates: [External; 2]) -> Result<External, String> {
    let mut complaints = String::new();
    for candidate in candidates {
        let Compiler::Roc(roc) = &candidate.compiler else { continue };
        match candidate.try_probe(RIGHT, roc.generation.modes()[0].name)? {
            None => return Ok(candidate),
            Some(symptom) => {
                complaints += &format!("\n  as {}, it {}", candidate.name(), symptom.summary)
            }
        }
    }
    Err(format!("this `roc` passes a good program in neither generation's dialect:{complaints}"))
}

/// `roc` runs in another folder.
fn anchored(path: &Path) -> PathBuf {
    let is_bare_name = path.components().count() == 1 && !path.is_file();
    std::path::absolute(path).ok().filter(|_| !is_bare_name).unwrap_or_else(|| path.to_owned())
}
