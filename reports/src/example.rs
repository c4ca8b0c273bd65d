//! A failing program, with all that is known of its failure. It is part of the stored format.

use std::collections::BTreeMap;

use rocsmith_oracles::external::Known;
use rocsmith_oracles::{Blame, Case, Evidence, Failure, Kind, Promise, Subject};
use rocsmith_reduce::Needs;
use rocsmith_syntax::Sources;
use serde::{Deserialize, Serialize};

use crate::fingerprint::Symptom;
use crate::lexeme::{Class, lexemes};

/// A reduction that ran out of time with a longer program has not shown what its bug needs.
const FEW_LINES: usize = 15;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Example {
    /// Where the program came from, in words.
    pub origin: String,
    pub promise: Promise,
    /// Roc source, with each further module under a line such as `# --- Shapes.roc ---`.
    pub original: String,
    /// The smallest program so far. What follows describes this one.
    pub reduced: String,
    pub reduction: Reduction,
    pub failure: Failure,
    pub blame: Blame,
    pub evidence: Evidence,
    pub versions: BTreeMap<String, String>,
}

/// From worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reduction {
    /// The failure did not come back when the program was run again.
    Flaky,
    /// Not begun, or interrupted. A resumed campaign takes it up.
    Pending,
    /// The failure is a broken promise of the generator, which says nothing of a smaller program.
    Impossible,
    OutOfTime,
    Complete,
}

impl Example {
    pub fn new(origin: String, case: &Case, failure: Failure, blame: Blame) -> Self {
        let (text, mut evidence) = (case.sources.to_text(), Evidence::default());
        if failure.external.is_some() {
            evidence.set_cures(Vec::new());
        }
        Self {
            origin,
            promise: case.promise.clone(),
            original: text.clone(),
            reduced: text,
            reduction: Reduction::Pending,
            failure,
            blame,
            evidence,
            versions: rocsmith_driver::versions(),
        }
    }

    pub fn original_case(&self) -> Case {
        Case {
            sources: Sources::from_text("Main.roc", &self.original),
            promise: self.promise.clone(),
        }
    }

    pub fn reduced_case(&self) -> Case {
        if self.reduced == self.original {
            return self.original_case();
        }
        self.candidate(Sources::from_text("Main.roc", &self.reduced))
    }

    /// What was promised of the original's types is not promised of a smaller program's.
    pub(crate) fn candidate(&self, sources: Sources) -> Case {
        let promise = match self.failure.kind {
            Kind::FailedExpect => Promise::ExpectsHold,
            // It has to keep the error that the other compiler misses.
            Kind::WronglyAccepted if self.failure.external.is_some() => self.promise.clone(),
            _ => Promise::Nothing,
        };
        Case { sources, promise }
    }

    pub fn symptom(&self) -> Symptom {
        Symptom::of(&self.failure, self.blame.stage)
    }

    /// The lines of the reduced program, blank ones aside.
    pub fn lines(&self) -> usize {
        line_count(&self.reduced)
    }

    /// Whether the generator died, so that there is only a seed to show.
    pub fn has_no_program(&self) -> bool {
        self.blame.stage == rocsmith_driver::Stage::Generate
            && self.failure.kind.oracle() == rocsmith_oracles::Oracle::Robustness
    }

    pub fn is_reduced(&self) -> bool {
        self.reduction >= Reduction::OutOfTime
    }

    /// Whether more time might make it smaller.
    pub fn is_unfinished(&self) -> bool {
        matches!(self.reduction, Reduction::OutOfTime | Reduction::Pending)
    }

    /// The note on it, if it is a known bug. Pieces of text count only in a program that is reduced
    /// well, since a generated one has a little of everything.
    pub fn known_note<'a>(&self, subject: &'a Subject) -> Option<&'a str> {
        self.note_in(subject.known()?)
    }

    pub(crate) fn note_in<'a>(&self, known: &'a Known) -> Option<&'a str> {
        let is_small =
            self.reduction == Reduction::Complete || self.is_reduced() && self.lines() <= FEW_LINES;
        let has_shape = |names: &[String]| self.is_reduced() && self.needs().fit(names);
        known.note_if_shaped(&self.failure, is_small.then_some(&self.reduced), &has_shape)
    }

    /// The file of a finding's folder that has [`Self::reduced`], for as long as that is needed.
    pub fn file_to_reduce(&self) -> &'static str {
        if self.failure.external.is_some() { "unfinished.roc" } else { "reduced.roc" }
    }

    /// What `reduced.roc` holds. An example that was stored without evidence keeps the file that it had.
    pub fn stored_text(&self) -> &str {
        if self.evidence.matrix.is_some() { self.failing_text() } else { &self.reduced }
    }

    /// The text that fails: another compiler's has the answer in it, and is in its dialect.
    pub fn failing_text(&self) -> &str {
        self.failure.external.as_ref().map_or(&self.reduced, |given| &given.program)
    }

    pub fn needs(&self) -> Needs {
        Needs::of(&Sources::from_text("Main.roc", &self.reduced))
    }

    /// Whether both are wrong results of another compiler, as far as is known in one mode. One bug in the code that it
    /// makes can give a wrong value here, and a crash or an endless loop there.
    pub fn may_share_bug_with(&self, other: &Self) -> bool {
        let mode = |example: &Self| {
            let Failure { kind, external, .. } = &example.failure;
            let is_result = matches!(kind, Kind::WrongValue | Kind::WrongCrash | Kind::Runaway);
            external.as_ref().filter(|_| is_result).map(|it| it.mode.clone())
        };
        // Only a program that was translated has run in every mode.
        let is_native =
            |it: &Self| it.original_case().sources.dialect() == rocsmith_syntax::Dialect::Current;
        mode(self)
            .zip(mode(other))
            .is_some_and(|it| it.0 == it.1 || is_native(self) && is_native(other))
    }

    /// Whether the symptoms differ in just one word, which in each is a name from its program.
    pub fn differs_by_a_name(&self, other: &Self) -> bool {
        let [ours, theirs] = [self, other].map(|example| example.failure.normalized_message());
        let pairs = ours.split(' ').zip(theirs.split(' '));
        let mut differences = Vec::from_iter(pairs.filter(|(ours, theirs)| ours != theirs));
        differences.dedup();
        let names = |example: &Self, word: &str| {
            let word = word.trim_matches(|c: char| !c.is_alphanumeric());
            lexemes(&example.original)
                .any(|it| matches!(it, (Class::Lower | Class::Upper, name) if name == word))
        };
        self.failure.external.is_some()
            && ours.split(' ').count() == theirs.split(' ').count()
            && matches!(differences[..], [(ours, theirs)] if names(self, ours) && names(other, theirs))
    }

    pub fn is_better_than(&self, other: &Self) -> bool {
        let rank = |e: &Self| {
            (e.reduction == Reduction::Flaky, !e.is_reduced(), e.lines(), e.reduced.len())
        };
        rank(self) < rank(other)
    }
}

pub(crate) fn line_count(text: &str) -> usize {
    text.lines().filter(|line| !line.trim().is_empty()).count()
}
