//! A well-typed program's way through a target of which only the outcomes can be seen, and making
//! sure that a failure is that target's own.

use std::time::{Duration, Instant};

use rocsmith_driver::{Engine, Stage};
use rocsmith_syntax::{Dialect, Sources};
use rocsmith_targets::{Core, Defect, DefectKind, Input, Target};

use super::{Examination, Step};
use crate::InconclusiveReason::{Slow, StatedDifference, Unavailable};
use crate::failure::{Reproduction, SIGNATURE_MARK};
use crate::question::Question;
use crate::{
    Budget, Case, Failure, Judgement, Kind, Oracle, Place, Promise, Runner, Scope, Subject,
};

/// A hurried run gets one part in this many of the time.
const HURRY: u32 = 8;
/// A second run gets this many times the time.
const PATIENCE: u32 = 5;

/// A translation is not held to our checkers, so we cannot say whose fault its refusal is.
const TRANSLATED: &str = "The program was translated from alpha4's dialect, in which it is well \
                          typed. The fault may be the translation's.";

/// One question to one target.
struct Interview<'a> {
    target: &'a dyn Target,
    question: Question,
    /// In the target's dialect.
    files: Sources,
    wants_trace: bool,
    /// Without a right answer, all that can be wrong is that the compiler breaks down.
    has_answer: bool,
}

impl Examination<'_> {
    /// `time` is the usual limit of one run.
    pub(super) fn outcomes(&self, target: &dyn Target, time: Duration, sources: &Sources) -> Step {
        self.enter(Stage::External);
        match Question::of(sources) {
            Ok(question) => self.interview(target, time, question, Some(sources)),
            Err(doubt) => self.breakdown(target, time, sources).and(Err(doubt.into())),
        }
    }

    /// A compiler must not panic on a file of the current dialect even if we have no answer for it.
    pub(super) fn breakdown(&self, target: &dyn Target, time: Duration, sources: &Sources) -> Step {
        let is_due =
            sources.dialect() == Dialect::Current && Dialect::Current.parses(sources.entry());
        match Question::without_answer(sources) {
            Ok(question) if is_due && target.reads(Dialect::Current) => {
                self.enter(Stage::External);
                self.interview(target, time, question, None)
            }
            _ => Ok(()),
        }
    }

    /// `answered` is the program for which the question holds the reference's answer.
    fn interview(
        &self,
        target: &dyn Target,
        time: Duration,
        question: Question,
        answered: Option<&Sources>,
    ) -> Step {
        let (files, wants_trace) = (question.put_to(target)?, !self.criteria.without_trace);
        let mut interview =
            Interview { target, question, files, wants_trace, has_answer: answered.is_some() };
        let witness = match &self.scope.runner {
            Runner::Batch => return Ok(()),
            Runner::Mode(mode) => Some(mode).filter(|mode| target.modes().contains(mode)),
            Runner::Target | Runner::Core => None,
        };
        let limit = if self.criteria.hurried { time / HURRY } else { time };
        for mode in target.modes().iter().filter(|&mode| witness.is_none_or(|only| only == mode)) {
            let Some(failure) = interview.failure(mode, limit)? else { continue };
            if self.subject.is_known(&failure, None) {
                return Err(failure.into());
            }
            interview.wants_trace = false;
            // A reduction would otherwise end on a program that is just over the limit.
            let is_repeated = witness.is_none() || failure.is_slow() && !self.criteria.hurried;
            let is_flaky = is_repeated && !interview.comes_back(&failure, mode, time)?;
            if let Some(sources) = answered {
                self.second_opinion(&interview.question, sources, witness.is_some())?;
            }
            return Err(if is_flaky {
                Judgement::Flaky(Box::new(failure))
            } else {
                failure.into()
            });
        }
        Ok(())
    }

    /// Our own compiler must agree with the reference, or the failure is ours. While a failure is
    /// reduced, one engine is enough.
    fn second_opinion(&self, question: &Question, sources: &Sources, is_brief: bool) -> Step {
        let (core, main) = (Core::default(), question.main.as_deref());
        let input = Input { files: &question.sources, main, wants_trace: false };
        if is_brief && matches!(core.run(input, &core.modes()[0], Duration::MAX), Ok(None)) {
            return Ok(());
        }
        let subject = Subject { options: self.subject.options, external: None };
        let scope = Scope { rewrites: Vec::new(), ..Scope::full(&Engine::available()) };
        let case = Case { sources: sources.clone(), promise: Promise::Nothing };
        match Examination::new(&subject, &scope, Budget::Ample.into(), self.on_enter).judge(&case) {
            Judgement::Held => Ok(()),
            judgement => Err(judgement),
        }
    }
}

impl Interview<'_> {
    fn run(&self, files: &Sources, mode: &str, time: Duration) -> Step<Option<Defect>> {
        let input =
            Input { files, main: self.question.main.as_deref(), wants_trace: self.wants_trace };
        let outcome = self.target.run(input, mode, time);
        outcome.map_err(|error| Unavailable.because(error.to_string()).into())
    }

    /// A compiler that is merely slow does not hang, so this run has more time.
    fn comes_back(&self, failure: &Failure, mode: &str, time: Duration) -> Step<bool> {
        let started = Instant::now();
        match self.run(&self.files, mode, time.saturating_mul(PATIENCE))? {
            None if failure.is_slow() && started.elapsed() > time / 2 => Err(Slow
                .because(format!("with more time it passes: {}", failure.first_line()))
                .into()),
            second => Ok(second.is_some()),
        }
    }

    fn failure(&self, mode: &str, time: Duration) -> Step<Option<Failure>> {
        let Some(defect) = self.run(&self.files, mode, time)? else { return Ok(None) };
        if !self.has_answer
            && matches!(
                defect.kind,
                DefectKind::WrongValue | DefectKind::Crash | DefectKind::Refusal
            )
        {
            return Ok(None);
        }
        if let Some(rule) = defect.rule {
            let detail = format!("{} refuses it by a rule of its own: {rule}", self.target.name());
            return Err(StatedDifference.because(detail).into());
        }
        // One process compiles and runs, so only a second experiment tells which went wrong.
        let has_stopped =
            matches!(defect.kind, DefectKind::Death | DefectKind::Hang | DefectKind::OutOfMemory);
        let idle = has_stopped.then(|| self.question.without_running()).flatten();
        let needs_running = match idle.and_then(|it| it.put_to(self.target).ok()) {
            Some(idle) => self.run(&idle, mode, time)?.is_none(),
            None => false,
        };
        // For all we know, the program is endless or overflows its stack.
        if !self.has_answer && needs_running {
            return Ok(None);
        }
        Ok(Some(self.described(defect, mode, needs_running)))
    }

    fn described(&self, mut defect: Defect, mode: &str, needs_running: bool) -> Failure {
        if defect.kind == DefectKind::Refusal && self.files != self.question.sources {
            defect.output += &format!("\n\n{TRANSLATED}");
        }
        let kind = match defect.kind {
            DefectKind::WrongValue => Kind::WrongValue,
            DefectKind::Crash => Kind::WrongCrash,
            DefectKind::Refusal => Kind::WronglyRefused,
            DefectKind::Panic => Kind::Panic,
            DefectKind::Death if needs_running => Kind::Trap,
            DefectKind::Death => Kind::Abort,
            DefectKind::Hang | DefectKind::OutOfMemory if needs_running => Kind::Runaway,
            DefectKind::Hang => Kind::Hang,
            DefectKind::OutOfMemory => Kind::OutOfMemory,
        };
        let (invocation, place) = (self.target.invocation(mode), Place::at(Stage::External));
        let when = if needs_running { " while the program runs" } else { "" };
        let summary = format!("`{}` {}{when}", invocation.short, defect.summary);
        // A back end's bugs are its own, but all modes share the front end.
        let back_end = if kind.oracle() == Oracle::Differential { mode } else { "" };
        let (site, words) = (defect.site.unwrap_or_default(), Failure::new(kind, place, &summary));
        let signature =
            defect.signature.map(|it| format!("{SIGNATURE_MARK}{it}")).unwrap_or_default();
        let bucket = format!("{kind} {back_end} {site} {}{signature}", words.fixed_words());

        let message = format!("{summary}{}\n\n{}", defect.detail, defect.output);
        let mut failure = Failure::new(kind, place, message.trim_end());
        let values = self.question.main.clone().zip(defect.value);
        if let Some((right, given)) = values.filter(|(right, given)| right != given) {
            failure = failure.differing(right, given);
        }
        failure.external = Some(Box::new(Reproduction {
            compiler: self.target.description(),
            mode: mode.into(),
            bucket,
            command: invocation.line,
            program: self.files.to_text(),
        }));
        failure
    }
}
