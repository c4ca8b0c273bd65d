//! What `check` makes of one file.

use std::path::Path;
use std::sync::Arc;

use rocsmith_campaign::Sandbox;
use rocsmith_driver::{Cache, CacheStatistics, Compiler, Error, Options};
use rocsmith_oracles::{
    Budget, Case, Doubt, Failure, InconclusiveReason, Judgement, Kind, Promise, Runner, Scope,
    Subject, blame, evidence,
};
use rocsmith_reports::{Example, Reduction, Setup, diagnosis, triage};
use serde::{Deserialize, Serialize};

use crate::output::Complaint;
use crate::setup::{LanguageOptions, naming_dialect};

#[derive(Serialize, Deserialize)]
pub(super) enum Checked {
    Passed,
    Inconclusive(Doubt),
    /// With the note on the bug.
    Known(String),
    Failed(String),
    Invalid(String),
}

pub(super) struct Checker {
    pub(super) subject: Subject,
    pub(super) setup: Setup,
    pub(super) scope: Scope,
    pub(super) language: LanguageOptions,
    pub(super) cache: Option<Arc<Cache>>,
}

impl Checker {
    /// The file is checked as a program, and then so is each other module of it that has `expect`s,
    /// or that nothing imports. Those go to our own compiler: another one has seen the whole.
    pub(super) fn file(&self, sandbox: &mut Sandbox, path: &Path) -> (Checked, CacheStatistics) {
        let (mut result, mut statistics) = (Checked::Passed, CacheStatistics::default());
        let program = match self.language.load(path).map_err(Complaint::from) {
            Ok(program) => program,
            Err(Complaint::Invalid(message) | Complaint::CompilerFault(message)) => {
                return (Checked::Invalid(message), statistics);
            }
        };
        let (mut scope, others) = (self.scope.clone(), program.other_entries());
        for sources in [program].into_iter().chain(others) {
            let case = Case { sources, promise: Promise::ExpectsHold };
            let (judgement, of_entry) =
                sandbox.judge_with_cache(&case, &scope, Budget::Ample.into(), self.cache.as_ref());
            statistics.add(of_entry);
            let judgement = match judgement {
                Judgement::Invalid(_) if scope.runner == Runner::Core && lacks_arguments(&case) => {
                    let detail = "an `expect` of an imported module needs that module's parameters";
                    InconclusiveReason::NoAnswer.because(detail).into()
                }
                judgement => judgement,
            };
            match self.explain(sandbox, path, case, judgement) {
                Checked::Passed => {}
                worst @ (Checked::Failed(_) | Checked::Invalid(_)) => return (worst, statistics),
                checked => result = checked,
            }
            scope.runner = Runner::Core;
        }
        (result, statistics)
    }

    fn explain(
        &self,
        sandbox: &mut Sandbox,
        path: &Path,
        case: Case,
        judgement: Judgement,
    ) -> Checked {
        let (mut failure, reduction): (Failure, _) = match judgement {
            Judgement::Held => return Checked::Passed,
            Judgement::Invalid(message) => {
                return Checked::Invalid(naming_dialect(message, &case.sources));
            }
            Judgement::Inconclusive(doubt) => return Checked::Inconclusive(doubt),
            Judgement::Failed(failure) if failure.kind == Kind::FailedExpect => {
                return Checked::Failed(failure.message);
            }
            Judgement::Failed(failure) => (*failure, Reduction::Pending),
            Judgement::Flaky(failure) => (*failure, Reduction::Flaky),
        };
        let rewrite =
            failure.after_rewrite().map(|seed| format!("It fails only after rewrite {seed}.\n"));
        let case = case.showing(&mut failure);
        let blame = blame(sandbox, &case, &failure, Budget::Ample);
        let evidence = evidence(sandbox, &case, &failure, &blame, Budget::Ample);
        let example = Example::new(path.display().to_string(), &case, failure, blame);
        let example = Example { evidence, reduction, ..example };
        if let Some(note) = self.known_note(sandbox, &example) {
            return Checked::Known(note);
        }
        let (diagnosis, rewrite) = (diagnosis(&example, &self.setup), rewrite.unwrap_or_default());
        Checked::Failed(format!("{diagnosis}\n{rewrite}`rocsmith reduce` shrinks it to a report."))
    }

    /// An entry that names pieces of the program applies only once that is reduced.
    fn known_note(&self, sandbox: &mut Sandbox, example: &Example) -> Option<String> {
        let note = |example: &Example| example.known_note(&self.subject).map(String::from);
        let time = self.subject.target().tuning().reduce_time;
        note(example).or_else(|| {
            let may_be_known = self.subject.may_be_known(&example.failure);
            note(&may_be_known.then(|| triage(sandbox, example.clone(), time, &mut |_| {}))?)
        })
    }
}

/// Such a module can be imported, but is no program by itself.
fn lacks_arguments(case: &Case) -> bool {
    let resolved = Compiler::new(Options::default()).resolve(&case.sources);
    matches!(resolved, Err(Error::Refused(errors)) if errors.iter().all(|it| it.code == "module-parameters"))
}
