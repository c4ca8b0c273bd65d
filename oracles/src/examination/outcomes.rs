//! A well-typed program's way through a target of which only the outcomes can be seen, and making
//! sure that a failure is that target's own.

use std::time::{Duration, Instant};

use rocsmith_driver::{Engine, Stage};
use rocsmith_generators::FeatureSet;
use rocsmith_generators::current::Flaw;
use rocsmith_syntax::{Dialect, Sources};
use rocsmith_targets::{Core, Defect, DefectKind, Input, Target};

use super::{Examination, Step};
use crate::InconclusiveReason::{Slow, StatedDifference, Unavailable};
use crate::answer::has_crashing_constant;
use crate::failure::{FEW_WORDS, Reproduction, SIGNATURE_MARK};
use crate::programs::lacked_in;
use crate::question::Question;
use crate::{
    Budget, Case, Failure, Judgement, Kind, Oracle, Place, Promise, Runner, Scope, Subject,
};

/// A hurried run gets one part in this many of the time.
const HURRY: u32 = 8;
/// A program of so many bytes is in no hurry. A sound compiler's time grows with the size, so a
/// candidate that is far slower than its size explains is taken to hang.
const UNHURRIED_BYTES: u32 = 6000;
/// A panic's message with fewer words, such as "reached unreachable code", needs its trace.
const TELLING_WORDS: usize = 8;
/// The current Roc begins each message with the same few words.
const MANY_WORDS: usize = 13;
/// A failure is looked for in so many of the first modes.
const PLAIN_MODES: usize = 3;
/// A second run gets this many times the time.
const PATIENCE: u32 = 5;

/// A translation is not held to our checkers, so we cannot say whose fault its refusal is.
const TRANSLATED: &str = "The program was translated from alpha4's dialect, in which it is well \
                          typed. The fault may be the translation's.";

/// One question to one target.
struct Interview<'a> {
    target: &'a dyn Target,
    /// As a report names it.
    compiler: String,
    question: Question,
    /// In the target's dialect.
    files: Sources,
    wants_trace: bool,
    expected: Expected,
    without: FeatureSet,
}

/// What a sound compiler does with a program.
#[derive(Clone, Copy, PartialEq)]
enum Expected {
    /// It gives the question's answer.
    Answer,
    /// It reports an error, by this page of the language reference.
    Refusal(&'static str),
    /// Anything but to break down.
    Survival,
}

impl Examination<'_> {
    /// `time` is the usual limit of one run.
    pub(super) fn outcomes(
        &self,
        target: &dyn Target,
        time: Duration,
        sources: &Sources,
        promise: &Promise,
    ) -> Step {
        self.enter(Stage::External);
        let doubt = match Question::of(sources) {
            Ok(_) if self.scope.runner == Runner::Batch => return Ok(()),
            Ok(question) => {
                return self.interview(target, time, question, Expected::Answer, sources);
            }
            Err(doubt) => doubt,
        };
        // A person's `expect`s are meant to hold.
        let may_crash = *promise != Promise::ExpectsHold && target.reads(sources.dialect());
        let crashes = if may_crash { Question::of_crashes(sources) } else { Vec::new() };
        if crashes.is_empty() {
            return self.breakdown(target, time, sources, promise).and(Err(doubt.into()));
        }
        crashes
            .into_iter()
            .try_for_each(|it| self.interview(target, time, it, Expected::Answer, sources))
    }

    /// A compiler must not panic on a file of the current dialect even if we have no answer for it.
    pub(super) fn breakdown(
        &self,
        target: &dyn Target,
        time: Duration,
        sources: &Sources,
        promise: &Promise,
    ) -> Step {
        let is_due =
            sources.dialect() == Dialect::Current && Dialect::Current.parses(sources.entry());
        let rule = match promise {
            Promise::IllTyped(flaw) => Flaw::from_name(flaw).and_then(Flaw::stated_in),
            _ => None,
        };
        match Question::without_answer(sources) {
            Ok(question) if is_due && target.reads(Dialect::Current) => {
                self.enter(Stage::External);
                self.interview(
                    target,
                    time,
                    question,
                    rule.map_or(Expected::Survival, Expected::Refusal),
                    sources,
                )
            }
            _ => Ok(()),
        }
    }

    fn modes<'t>(&self, target: &'t dyn Target) -> Vec<&'t str> {
        let only = match &self.scope.runner {
            Runner::Mode(mode) => Some(mode.as_str()),
            _ => self.scope.turn.and_then(|turn| target.mode_on_turn(turn)),
        };
        let all = || target.modes().iter().map(String::as_str);
        all().find(|&mode| Some(mode) == only).map_or_else(|| all().collect(), |mode| vec![mode])
    }

    /// `sources` is the program that the question is about.
    fn interview(
        &self,
        target: &dyn Target,
        time: Duration,
        question: Question,
        expected: Expected,
        sources: &Sources,
    ) -> Step {
        let (files, is_witness) =
            (question.put_to(target)?, matches!(self.scope.runner, Runner::Mode(_)));
        self.admit(&files)?;
        let (modes, is_native) = (self.modes(target), sources.dialect() == Dialect::Current);
        // A search waits for a trace only if it has to.
        let wants_trace = !self.criteria.without_trace && (self.scope.turn.is_none() || !is_native);
        let hurried = time
            .mul_f64((files.to_text().len() as f64 / f64::from(UNHURRIED_BYTES)).min(0.5))
            + time / (4 * HURRY);
        let limit = match self.criteria.hurried {
            true if is_native => hurried,
            true => time / HURRY,
            false => time,
        };
        let mut interview = Interview {
            target,
            compiler: self.subject.description(),
            question,
            files,
            wants_trace,
            expected,
            without: self.without,
        };
        for &mode in &modes {
            let Some(mut failure) = interview.failure(mode, limit)? else { continue };
            let is_vague = failure.has_trace()
                && failure.fixed_words(TELLING_WORDS).split(' ').count() < TELLING_WORDS;
            if is_vague
                && !wants_trace
                && !self.criteria.without_trace
                && !self.subject.is_known(&failure, None)
            {
                interview.wants_trace = true;
                failure =
                    interview.failure(mode, limit.saturating_mul(PATIENCE))?.unwrap_or(failure);
            }
            if self.subject.is_known(&failure, None) {
                return Err(failure.into());
            }
            interview.wants_trace = false;
            let is_placed =
                !is_witness && modes.len() == 1 && interview.place(&mut failure, mode, time)?;
            // A reduction would otherwise end on a program that is just over the limit.
            let is_repeated =
                !is_witness && !is_placed || failure.is_slow() && !self.criteria.hurried;
            let is_flaky = is_repeated && !interview.comes_back(&mut failure, mode, time)?;
            if expected == Expected::Answer && !interview.question.crashes {
                let is_brief =
                    is_witness || is_native && failure.kind.oracle() != Oracle::Differential;
                self.second_opinion(&interview.question, sources, is_brief)?;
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

    /// Moves a failure to the first mode that has it too, and says whether there was one.
    fn place(&self, failure: &mut Failure, mode: &str, time: Duration) -> Step<bool> {
        // One that has its trace would cost as much again.
        if failure.is_slow() || failure.message.contains(".zig:") {
            return Ok(false);
        }
        for earlier in self.target.modes().iter().take_while(|&it| it != mode).take(PLAIN_MODES) {
            if let Some(same) = self.failure(earlier, time)?.filter(|it| it.is_like(failure)) {
                *failure = same;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A compiler that is merely slow does not hang, so this run has more time. If it ends then, it
    /// is judged by how it ends.
    fn comes_back(&self, failure: &mut Failure, mode: &str, time: Duration) -> Step<bool> {
        let (started, time_given) = (Instant::now(), time.saturating_mul(PATIENCE));
        let second = self.run(&self.files, mode, time_given)?;
        let was_slow = started.elapsed() > time / 2;
        let is_cut_short =
            |it: &Defect| matches!(it.kind, DefectKind::Hang | DefectKind::OutOfMemory);
        if !failure.is_slow() || second.as_ref().is_some_and(is_cut_short) {
            return Ok(second.is_some() || self.passing_is_wrong());
        }
        match self.failure_in(second, mode, time_given)? {
            Some(other) => {
                *failure = other;
                Ok(true)
            }
            None if was_slow => Err(Slow
                .because(format!("with more time it passes: {}", failure.first_line()))
                .into()),
            None => Ok(false),
        }
    }

    fn failure(&self, mode: &str, time: Duration) -> Step<Option<Failure>> {
        self.failure_in(self.run(&self.files, mode, time)?, mode, time)
    }

    fn failure_in(
        &self,
        outcome: Option<Defect>,
        mode: &str,
        time: Duration,
    ) -> Step<Option<Failure>> {
        let has_answer = self.expected == Expected::Answer;
        let Some(defect) = outcome else { return Ok(self.wrongly_passed(mode)) };
        let is_right = match defect.kind {
            DefectKind::Crash => {
                !has_answer
                    || self.question.crashes
                    || has_crashing_constant(&self.question.sources)
            }
            DefectKind::WrongValue | DefectKind::Refusal => !has_answer,
            _ => false,
        };
        if is_right {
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
        let idle = idle.filter(|it| lacked_in(&it.sources, self.without).is_empty());
        let needs_running = match idle.and_then(|it| it.put_to(self.target).ok()) {
            Some(idle) => self.run(&idle, mode, time)?.is_none(),
            None => false,
        };
        // For all we know, the program is endless or overflows its stack.
        if !has_answer && needs_running {
            return Ok(None);
        }
        Ok(Some(self.described(defect, mode, needs_running)))
    }

    fn passing_is_wrong(&self) -> bool {
        self.question.crashes || matches!(self.expected, Expected::Refusal(_))
    }

    fn wrongly_passed(&self, mode: &str) -> Option<Failure> {
        let (kind, what) = match self.expected {
            Expected::Refusal(page) => (
                Kind::WronglyAccepted,
                format!("accepts a program that `langref/{page}.md` rules out"),
            ),
            _ if self.question.crashes => {
                (Kind::WrongCrash, "does not make the program crash".into())
            }
            _ => return None,
        };
        let message = format!("`{}` {what}", self.target.invocation(mode).short);
        let failure = Failure::new(kind, Place::at(Stage::External), message);
        let bucket = format!("{kind} {}", failure.fixed_words(FEW_WORDS));
        Some(self.reproducible(failure, mode, bucket))
    }

    fn reproducible(&self, failure: Failure, mode: &str, bucket: String) -> Failure {
        let reproduction = Reproduction {
            compiler: self.compiler.clone(),
            mode: mode.into(),
            bucket,
            command: self.target.invocation(mode).line,
            program: self.target.files_for(&self.files, mode).to_text(),
        };
        Failure { external: Some(Box::new(reproduction)), ..failure }
    }

    fn described(&self, mut defect: Defect, mode: &str, needs_running: bool) -> Failure {
        if defect.kind == DefectKind::Refusal && self.files != self.question.sources {
            defect.output += &format!("\n\n{TRANSLATED}");
        }
        let kind = match defect.kind {
            _ if defect.is_unstable_format() => Kind::RoundTrip,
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
        // All modes share the front end. A program of the current dialect has not run in each.
        let is_native = self.question.sources.dialect() == Dialect::Current;
        let back_end = if kind.oracle() == Oracle::Differential && !is_native { mode } else { "" };
        let count = if is_native && kind == Kind::Panic { MANY_WORDS } else { FEW_WORDS };
        let (site, words) = (defect.site.unwrap_or_default(), Failure::new(kind, place, &summary));
        let signature =
            defect.signature.map(|it| format!("{SIGNATURE_MARK}{it}")).unwrap_or_default();
        let bucket = format!("{kind} {back_end} {site} {}{signature}", words.fixed_words(count));

        let message = format!("{summary}{}\n\n{}", defect.detail, defect.output);
        let mut failure = Failure::new(kind, place, message.trim_end());
        let values = self.question.main.clone().zip(defect.value);
        if let Some((right, given)) = values.filter(|(right, given)| right != given) {
            failure = failure.differing(right, given);
        }
        self.reproducible(failure, mode, bucket)
    }
}
