//! Other compilers as engines.
//!
//! They share no interface with us but source text, so each program is given an `expect` that holds
//! the reference's answer, and the other compiler is asked to run it. `docs/other-compilers.md` has
//! the contract.

mod exec;
mod known;
mod process;
mod question;
mod roc;
mod setup;
mod symptom;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::Arc;

use rocsmith_driver::{Engine, Stage};
use rocsmith_generators::{Dialect, FeatureSet};
use rocsmith_syntax::Sources;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

pub use self::known::Known;
pub use self::process::Limits;
pub use self::setup::{Request, Target};

use self::exec::{Exec, quoted};
use self::process::{Finished, Run};
use self::question::{ENTRY, Question};
use self::roc::{Generation, Roc};
use self::symptom::{Symptom, shows_panic};
use crate::{
    Budget, Case, Examiner, Failure, InProcess, Kind, Oracle, Place, Plan, Promise, Subject,
    Verdict, in_dialect,
};

/// Beyond this, one program's failure wastes more than a batch saves.
const LARGEST_BATCH: usize = 8;

/// Another compiler that has passed a good program and failed a bad one.
#[derive(Clone, Debug)]
pub struct External {
    compiler: Compiler,
    /// There is at least one.
    modes: Vec<String>,
    limits: Limits,
    known: Known,
    /// Holds the folder of each run, so that even a worker that is killed leaves none behind.
    scratch: Arc<TempDir>,
}

#[derive(Clone, Debug)]
enum Compiler {
    Roc(Roc),
    Exec(Exec),
}

/// How to see a failure with the other compiler alone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reproduction {
    /// With its version.
    pub compiler: String,
    pub mode: String,
    /// What failures with one cause are likely to share.
    pub bucket: String,
    pub command: String,
    /// The files that it was given, in its dialect, as one text.
    pub program: String,
}

impl External {
    /// `alpha4`, `current` or `exec`.
    pub fn name(&self) -> &'static str {
        match &self.compiler {
            Compiler::Roc(roc) => roc.generation.name(),
            Compiler::Exec(_) => "exec",
        }
    }

    pub fn description(&self) -> String {
        match &self.compiler {
            Compiler::Roc(roc) => format!("Roc {} ({})", self.name(), roc.version),
            Compiler::Exec(exec) => exec.line(),
        }
    }

    pub fn modes(&self) -> &[String] {
        &self.modes
    }

    /// The options of rocsmith that name this compiler.
    pub fn arguments(&self) -> Vec<String> {
        match &self.compiler {
            Compiler::Exec(exec) => vec!["--exec".into(), exec.line()],
            Compiler::Roc(roc) => {
                let mut words = vec!["--roc".into(), roc.path.display().to_string()];
                if self.modes != roc.generation.default_modes() {
                    words.extend(["--modes".into(), self.modes.join(",")]);
                }
                words
            }
        }
    }

    pub fn dialect(&self) -> Dialect {
        match &self.compiler {
            Compiler::Roc(Roc { generation: Generation::Current, .. }) => Dialect::Current,
            _ => Dialect::Alpha4,
        }
    }

    /// The features that lead to its known bugs.
    pub fn avoided(&self) -> FeatureSet {
        self.known.avoided()
    }

    /// The note on a failure, if it is a known one. `reduced` is its program, once it is reduced.
    pub fn known_note(&self, failure: &Failure, reduced: Option<&str>) -> Option<&str> {
        self.known.note(failure, reduced)
    }

    /// No examination keeps it running for longer.
    pub fn longest_examination(&self) -> std::time::Duration {
        self.limits.time.saturating_mul(self.modes.len() as u32 + 8)
    }

    /// How many programs to test in one call, if so many of those tested so far have failed. This
    /// is Dorfman's group testing: the best size is near one over the root of the failure rate.
    pub fn batch_size(&self, failures: u64, programs: u64) -> usize {
        let size = ((programs + 1) / (failures + 1)).isqrt() as usize;
        if self.name() == Generation::Alpha4.name() && size > 2 {
            size.min(LARGEST_BATCH)
        } else {
            1
        }
    }

    /// Whether one call in each mode passes all of these. If not, nothing is known of any one.
    pub fn passes_all(&self, programs: &[Sources]) -> bool {
        let Compiler::Roc(roc @ Roc { generation: Generation::Alpha4, .. }) = &self.compiler else {
            return false;
        };
        let questions: Vec<_> =
            programs.iter().filter_map(|each| Question::of(each).ok()).collect();
        let Some((batch, expects)) = question::batch(&questions) else { return false };
        self.modes.iter().all(|mode| {
            let run = self.run(roc.words(&roc.test_arguments(mode)), &batch, self.limits);
            run.is_ok_and(|run| roc::passed_in_alpha4(&run).is_some_and(|passed| passed >= expects))
        })
    }

    /// The program is valid. Unless the plan names a mode, every mode is tried, and a failure must
    /// come back on a second run.
    pub(crate) fn examine(&self, sources: &Sources, plan: &Plan) -> Verdict {
        let question = match Question::of(sources) {
            Ok(_) if plan.passed_in_batch => return Verdict::Held,
            Ok(question) => question,
            Err(reason) => return Verdict::Inconclusive(reason.into()),
        };
        let witness = plan.mode.as_ref().filter(|mode| self.modes.contains(mode));
        let mut modes = self.modes.iter().filter(|&mode| witness.is_none_or(|only| only == mode));
        let found = modes.find_map(|mode| self.failure(&question, mode, self.limits).transpose());
        let verdict = found.transpose().and_then(|found| match found {
            None => Ok(Verdict::Held),
            Some(failure) if self.known.note(&failure, None).is_some() => Ok(failure.into()),
            Some(failure) => self.confirmed(failure, &question, sources, witness.is_none()),
        });
        verdict.unwrap_or_else(|error| Verdict::Inconclusive(error.to_string()))
    }

    fn confirmed(
        &self,
        failure: Failure,
        question: &Question,
        sources: &Sources,
        again: bool,
    ) -> io::Result<Verdict> {
        if let Some(reproduction) = failure.external.as_ref().filter(|_| again) {
            // A compiler that is merely slow does not hang.
            let patient = Limits { time: self.limits.time.saturating_mul(2), ..self.limits };
            let second = self.failure(question, &reproduction.mode, patient)?;
            if !second.is_some_and(|second| second.kind == failure.kind || second.is_like(&failure))
            {
                return Ok(Verdict::Inconclusive(format!("only once: {}", failure.first_line())));
            }
        }
        let case = Case { sources: sources.clone(), promise: Promise::Nothing };
        let plan = Plan { rewrites: Vec::new(), ..Plan::full(&Engine::available(), Budget::Ample) };
        Ok(match InProcess::new(&Subject::default()).examine(&case, &plan) {
            Verdict::Held => failure.into(),
            Verdict::Failed(ours) => {
                Verdict::Inconclusive(format!("our own engines disagree: {}", ours.first_line()))
            }
            undecided => undecided,
        })
    }

    fn failure(
        &self,
        question: &Question,
        mode: &str,
        limits: Limits,
    ) -> io::Result<Option<Failure>> {
        let (files, main) = (self.translated(&question.sources)?, question.main.as_deref());
        let Some(mut symptom) = self.symptom(&files, main, mode, limits)? else { return Ok(None) };
        // We have no checker for that language, so the refusal may be right.
        if symptom.kind == Kind::WronglyRefused && self.dialect() == Dialect::Current {
            return Err(io::Error::other(format!("the current Roc {}", symptom.summary)));
        }
        // One process compiles and runs, so only a second experiment tells which went wrong.
        let has_stopped = matches!(symptom.kind, Kind::Abort | Kind::Hang | Kind::OutOfMemory);
        if has_stopped
            && let Some(Ok(idle)) = question.without_running().map(|idle| self.translated(&idle))
            && self.symptom(&idle, main, mode, limits)?.is_none()
        {
            symptom = symptom.at_run_time();
        }
        if symptom.kind == Kind::WrongValue && symptom.value.is_none() {
            symptom.value = self.value_of_main(question, mode)?;
        }

        let command = match &self.compiler {
            Compiler::Roc(roc) => format!("roc {} {ENTRY}", roc.test_arguments(mode).join(" ")),
            Compiler::Exec(exec) => {
                exec.words(ENTRY).iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")
            }
        };
        let who = match &self.compiler {
            Compiler::Roc(_) => command.trim_end_matches(ENTRY).trim_end(),
            Compiler::Exec(exec) => exec.program_name(),
        };
        let message = format!("`{who}` {}\n\n{}", symptom.summary, symptom.output);
        let mut failure =
            Failure::new(symptom.kind, Place::at(Stage::External), message.trim_end());
        if let Some((right, given)) =
            main.zip(symptom.value).filter(|(right, given)| right != given)
        {
            failure = failure.differing(right, given);
        }
        // A back end's bugs are its own, but all modes share the front end.
        let back_end = if failure.kind.oracle() == Oracle::Differential { mode } else { "" };
        let site = symptom.site.unwrap_or_default();
        let bucket = format!("{} {back_end} {site} {}", failure.kind, failure.fixed_words());
        let (compiler, program) = (self.description(), files.to_text());
        failure.external =
            Some(Box::new(Reproduction { compiler, mode: mode.into(), bucket, command, program }));
        Ok(Some(failure))
    }

    fn symptom(
        &self,
        files: &Sources,
        main: Option<&str>,
        mode: &str,
        limits: Limits,
    ) -> io::Result<Option<Symptom>> {
        match &self.compiler {
            Compiler::Exec(exec) => {
                Ok(exec.read(&self.run(exec.words(ENTRY), files, limits)?, main))
            }
            Compiler::Roc(roc) => {
                let run = self.run(roc.words(&roc.test_arguments(mode)), files, limits)?;
                roc.read(&run, || {
                    let mut checked = files.clone();
                    checked.insert(
                        ENTRY,
                        format!("{}{}", files.entry().text, roc.generation.for_check()),
                    );
                    self.run(roc.words(&["check"]), &checked, limits)
                })
            }
        }
    }

    /// alpha4 shows the names that are bound in a failing `expect`.
    fn value_of_main(&self, question: &Question, mode: &str) -> io::Result<Option<String>> {
        let (Compiler::Roc(roc), Some(showing)) = (&self.compiler, question.showing_main()) else {
            return Ok(None);
        };
        if roc.generation != Generation::Alpha4 {
            return Ok(None);
        }
        let run = self.run(roc.words(&roc.test_arguments(mode)), &showing, self.limits)?;
        Ok(question::shown_main(&run.stdout))
    }

    fn translated(&self, sources: &Sources) -> io::Result<Sources> {
        let cannot = |what| io::Error::other(format!("the current Roc cannot express it: {what}"));
        in_dialect(sources, self.dialect()).map_err(cannot)
    }

    fn run(&self, words: Vec<String>, files: &Sources, limits: Limits) -> io::Result<Finished> {
        // Only Roc is known to linger. Another command may print a panic and then recover.
        let has_failed =
            if let Compiler::Roc(_) = self.compiler { shows_panic } else { |_: &str| false };
        let cannot = |error| io::Error::other(format!("cannot run `{}`: {error}", words[0]));
        Run { words: &words, files, scratch: self.scratch.path(), limits, has_failed }
            .finish()
            .map_err(cannot)
    }
}
