//! A well-typed program's way through a target of which only the outcomes can be seen, and making
//! sure that a failure is that target's own.

use std::time::{Duration, Instant};

use rocsmith_driver::{Engine, Stage};
use rocsmith_syntax::Sources;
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

/// One question to one target.
struct Interview<'a> {
    target: &'a dyn Target,
    question: Question,
    /// In the target's dialect.
    files: Sources,
    wants_trace: bool,
}

impl Examination<'_> {
    /// `time` is the usual limit of one run.
    pub(super) fn outcomes(&self, target: &dyn Target, time: Duration, sources: &Sources) -> Step {
        self.enter(Stage::External);
        let question = Question::of(sources)?;
        let (files, wants_trace) =
            (question.in_dialect(target.dialect())?, !self.criteria.without_trace);
        let mut interview = Interview { target, question, files, wants_trace };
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
            self.second_opinion(&interview.question, sources, witness.is_some())?;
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
        if let Some(rule) = defect.rule {
            let detail = format!("{} refuses it by a rule of its own: {rule}", self.target.name());
            return Err(StatedDifference.because(detail).into());
        }
        // One process compiles and runs, so only a second experiment tells which went wrong.
        let has_stopped =
            matches!(defect.kind, DefectKind::Death | DefectKind::Hang | DefectKind::OutOfMemory);
        let idle = has_stopped.then(|| self.question.without_running()).flatten();
        let needs_running = match idle.and_then(|it| it.in_dialect(self.target.dialect()).ok()) {
            Some(idle) => self.run(&idle, mode, time)?.is_none(),
            None => false,
        };
        Ok(Some(self.described(defect, mode, needs_running)))
    }

    fn described(&self, defect: Defect, mode: &str, needs_running: bool) -> Failure {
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
