//! Running another compiler on a program, and making sure that a failure is its own.

use std::io;

use rocsmith_driver::{Engine, Stage};
use rocsmith_syntax::Sources;

use super::exec::quoted;
use super::process::{Ending, Finished, Limits, Run};
use super::question::{self, ENTRY, Question};
use super::roc::{self, Generation, Roc};
use super::symptom::{Symptom, shows_panic};
use super::{Compiler, External, Reproduction, stricter};
use crate::{
    Budget, Case, Examiner, Failure, InProcess, Kind, Oracle, Place, Plan, Promise, Subject,
    Verdict, in_dialect,
};

/// A hurried run gets one part in this many of the time.
const HURRY: u32 = 8;
/// A second run gets this many times the time.
const PATIENCE: u32 = 5;

impl External {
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
        let time = if plan.hurried { self.limits.time / HURRY } else { self.limits.time };
        let limits = Limits { time, ..self.limits };
        let found = modes.find_map(|mode| self.failure(&question, mode, limits).transpose());
        let verdict = found.transpose().and_then(|found| match found {
            None => Ok(Verdict::Held),
            Some(failure) if self.known.note(&failure, None).is_some() => Ok(failure.into()),
            Some(failure) => self.confirmed(failure, &question, sources, plan),
        });
        verdict.unwrap_or_else(|error| Verdict::Inconclusive(error.to_string()))
    }

    fn confirmed(
        &self,
        failure: Failure,
        question: &Question,
        sources: &Sources,
        plan: &Plan,
    ) -> io::Result<Verdict> {
        // A reduction would otherwise end on a program that is just over the limit.
        let is_slow = failure.is_slow() && !plan.hurried;
        if (plan.mode.is_none() || is_slow) && !self.comes_back(&failure, question)? {
            return Ok(Verdict::Inconclusive(format!("only once: {}", failure.first_line())));
        }
        if let Some(refusal) = self.refusal_of_translation(&failure, question)? {
            return Ok(Verdict::Inconclusive(format!("the current Roc {}", refusal.summary)));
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

    /// A compiler that is merely slow does not hang, so this run has more time.
    fn comes_back(&self, failure: &Failure, question: &Question) -> io::Result<bool> {
        let mode = failure.external.as_ref().map_or("", |reproduction| &reproduction.mode);
        let patient = Limits { time: self.limits.time.saturating_mul(PATIENCE), ..self.limits };
        if failure.is_slow() {
            let files = self.translated(&question.sources)?;
            let second = self.symptom(&files, question.main.as_deref(), mode, patient)?;
            return Ok(second.is_some_and(|it| matches!(it.kind, Kind::Hang | Kind::OutOfMemory)));
        }
        let second = self.failure(question, mode, patient)?;
        Ok(second.is_some_and(|second| second.kind == failure.kind || second.is_like(failure)))
    }

    /// The current Roc compiles a program even after a type error, and may then fail on it.
    fn refusal_of_translation(
        &self,
        failure: &Failure,
        question: &Question,
    ) -> io::Result<Option<Symptom>> {
        let Compiler::Roc(roc @ Roc { generation: Generation::Current, .. }) = &self.compiler
        else {
            return Ok(None);
        };
        // `Roc::read` gives these only after a check.
        if matches!(failure.kind, Kind::WrongValue | Kind::WrongCrash) {
            return Ok(None);
        }
        let checked = self.check(roc, &self.translated(&question.sources)?, self.limits)?;
        Ok((checked.ending == Ending::Exit(1)).then(|| Symptom::refusal(&checked)))
    }

    fn failure(
        &self,
        question: &Question,
        mode: &str,
        limits: Limits,
    ) -> io::Result<Option<Failure>> {
        let (files, main) = (self.translated(&question.sources)?, question.main.as_deref());
        let Some(mut symptom) = self.symptom(&files, main, mode, limits)? else { return Ok(None) };
        if let Some(reason) = self.right_to_refuse(&symptom, &files) {
            return Err(io::Error::other(reason));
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

    /// Why a refusal may be no bug.
    fn right_to_refuse(&self, symptom: &Symptom, files: &Sources) -> Option<String> {
        let (Compiler::Roc(roc), Kind::WronglyRefused) = (&self.compiler, symptom.kind) else {
            return None;
        };
        match roc.generation {
            // We have no checker for that language.
            Generation::Current => Some(format!("the current Roc {}", symptom.summary)),
            Generation::Alpha4 => stricter::rule_behind(&symptom.output, files)
                .map(|rule| format!("alpha4 refuses it by a rule of its own: {rule}")),
        }
    }

    pub(super) fn symptom(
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
                roc.read(&run, || self.check(roc, files, limits))
            }
        }
    }

    fn check(&self, roc: &Roc, files: &Sources, limits: Limits) -> io::Result<Finished> {
        let mut checked = files.clone();
        checked.insert(ENTRY, format!("{}{}", files.entry().text, roc.generation.for_check()));
        self.run(roc.words(&["check"]), &checked, limits)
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

    pub(super) fn run(
        &self,
        words: Vec<String>,
        files: &Sources,
        limits: Limits,
    ) -> io::Result<Finished> {
        // Only Roc is known to linger. Another command may print a panic and then recover.
        let has_failed =
            if let Compiler::Roc(_) = self.compiler { shows_panic } else { |_: &str| false };
        let cannot = |error| io::Error::other(format!("cannot run `{}`: {error}", words[0]));
        Run { words: &words, files, scratch: self.scratch.path(), limits, has_failed }
            .finish()
            .map_err(cannot)
    }
}
