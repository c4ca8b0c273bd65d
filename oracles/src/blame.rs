//! From the place where a failure was seen to the first stage that went wrong.
//!
//! Blame is a series of experiments, from the front of the pipeline to the back: run each IR above
//! LIR by its evaluator; run the same LIR on another engine; switch LIR's passes on one at a time.

use rocsmith_driver::{Engine, Pass, Route, Stage};
use serde::{Deserialize, Serialize};

use crate::{Budget, Case, Cell, Criteria, Examiner, Failure, Judgement, Kind, Oracle, Scope};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Blame {
    pub stage: Stage,
    pub reason: Reason,
}

/// The experiment that decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    SeenThere,
    Checker,
    OnlyWithSets,
    LeftOpen,
    DerivedCode,
    UnsoundSet,
    FirstWrongResult,
    OtherEngineIsRight,
    OnlyWithPass,
    WithNoPass,
}

impl Reason {
    pub fn sentence(self) -> &'static str {
        match self {
            Self::SeenThere => {
                "The failure is seen in this stage, and nothing before it goes wrong."
            }
            Self::Checker => "This is the first stage whose output fails its checker.",
            Self::OnlyWithSets => {
                "Type specialization goes wrong with the solver's lambda sets, and not without them."
            }
            Self::LeftOpen => {
                "Type specialization finds open what this stage should have resolved."
            }
            Self::DerivedCode => {
                "The specialized program already gives the wrong result, and the failure cannot do \
                 without an implementation that this stage derives."
            }
            Self::UnsoundSet => {
                "This stage infers the sets of the route on which one is too small."
            }
            Self::FirstWrongResult => {
                "This is the first stage whose output, run by an evaluator, differs from the reference."
            }
            Self::OtherEngineIsRight => "Another engine gives the right result on the same LIR.",
            Self::OnlyWithPass => {
                "The failure needs this pass: with the optional passes off it is gone, and it comes \
                 back with this one."
            }
            Self::WithNoPass => {
                "The first-order program gives the right result, and its LIR fails with every \
                 optional pass off."
            }
        }
    }
}

pub fn blame(examiner: &mut dyn Examiner, case: &Case, failure: &Failure, budget: Budget) -> Blame {
    let mut inquiry = Inquiry { examiner, case, failure, budget };
    let (stage, reason) = inquiry.verdict();
    Blame { stage, reason }
}

/// What only a reduced program can tell, since all that it still has is needed for the failure.
///
/// Derived implementations are the solver's code, but nothing can run them before they are specialized.
pub fn reconsider(
    examiner: &mut dyn Examiner,
    reduced: &Case,
    failure: &Failure,
    blame: Blame,
    budget: Budget,
) -> Blame {
    if blame != (Blame { stage: Stage::TypeSpecialize, reason: Reason::FirstWrongResult }) {
        return blame;
    }
    let routes = failure.place.route.into_iter().collect();
    let scope = Scope { routes, evaluate: true, ..Scope::default() };
    let criteria = Criteria { suspect_derived: true, ..budget.into() };
    match examiner.judge(reduced, &scope, criteria).into_failure() {
        Some(failure) if failure.place.stage == Stage::Solve => {
            Blame { stage: Stage::Solve, reason: Reason::DerivedCode }
        }
        _ => blame,
    }
}

struct Inquiry<'a> {
    examiner: &'a mut dyn Examiner,
    case: &'a Case,
    failure: &'a Failure,
    budget: Budget,
}

impl Inquiry<'_> {
    fn verdict(&mut self) -> (Stage, Reason) {
        let (kind, place) = (self.failure.kind, self.failure.place);
        let seen = if kind == Kind::InvalidIr { Reason::Checker } else { Reason::SeenThere };
        let Some(route) = place.route else { return (place.stage, seen) };
        match kind {
            Kind::Unresolved => return (Stage::Solve, Reason::LeftOpen),
            Kind::UnsoundSet => return self.unsound_set(route),
            _ => {}
        }
        let Some(engine) = place.engine else { return self.in_route(route, place.stage, seen) };
        let cell = Cell { route, engine };
        if !matches!(kind.oracle(), Oracle::Differential | Oracle::Heap) {
            // The steps of lowering are not announced one by one, and `lower` checks some of them.
            return match place.stage {
                Stage::Lower => self.guilty_pass(cell).unwrap_or((Stage::Lower, seen)),
                stage => (stage, seen),
            };
        }
        if let Some(stage) = self.first_wrong_stage(route) {
            return self.in_route(route, stage, Reason::FirstWrongResult);
        }
        if self.other_engine_is_right(cell) {
            return (engine.stage(), Reason::OtherEngineIsRight);
        }
        let unoptimized = if kind == Kind::Leak { Stage::Refcount } else { Stage::Lower };
        self.guilty_pass(cell).unwrap_or((unoptimized, Reason::WithNoPass))
    }

    /// A set also lacks a lambda when an earlier stage has sent the run another way.
    fn unsound_set(&mut self, route: Route) -> (Stage, Reason) {
        match self.first_wrong_stage(route) {
            Some(stage @ (Stage::TypeSpecialize | Stage::FunctionLift)) => {
                self.in_route(route, stage, Reason::FirstWrongResult)
            }
            _ if route.uses_solver_sets() => (Stage::Solve, Reason::UnsoundSet),
            _ => (Stage::FunctionSolve, Reason::UnsoundSet),
        }
    }

    /// Type specialization is the first to read the solver's sets, so it is where they show.
    fn in_route(&mut self, route: Route, stage: Stage, reason: Reason) -> (Stage, Reason) {
        if stage == Stage::TypeSpecialize
            && route.uses_solver_sets()
            // No set, however wrong, excuses that.
            && !self.has_twin_types(route)
            && self.first_wrong_stage(Route::Erased).is_none_or(|other| other > stage)
        {
            return (Stage::Solve, Reason::OnlyWithSets);
        }
        (stage, reason)
    }

    fn has_twin_types(&mut self, route: Route) -> bool {
        let scope = Scope { routes: vec![route], ..Scope::default() };
        let criteria = Criteria { overlook_twin_types: true, ..self.budget.into() };
        self.failure.kind == Kind::InvalidIr
            && self.examiner.judge(self.case, &scope, criteria) == Judgement::Held
    }

    fn first_wrong_stage(&mut self, route: Route) -> Option<Stage> {
        let scope = Scope { routes: vec![route], evaluate: true, ..Scope::default() };
        let stage = self.fails(&scope)?.place.stage;
        (stage != Stage::Evaluate).then_some(stage)
    }

    fn other_engine_is_right(&mut self, cell: Cell) -> bool {
        let other = match cell.engine {
            // Only the interpreter checks every access, so the others' silence proves nothing.
            Engine::Lir if self.failure.kind == Kind::HeapMisuse => return false,
            Engine::Lir => Engine::Dev,
            _ => Engine::Lir,
        };
        let mut scope = Scope::cell(Cell { engine: other, ..cell });
        scope.narrow_pointers = cell.engine.stage() == Stage::Wasm;
        self.fails(&scope).is_none()
    }

    /// The pass that is enough for the failure, or else the first that completes a set that is.
    fn guilty_pass(&mut self, cell: Cell) -> Option<(Stage, Reason)> {
        let mut fails_with = |on: &[Pass]| {
            let without = Pass::ALL.iter().copied().filter(|pass| !on.contains(pass)).collect();
            self.fails(&Scope { without, ..Scope::cell(cell) }).is_some()
        };
        if fails_with(&[]) {
            return None;
        }
        let mut indices = 0..Pass::ALL.len();
        let alone = indices.clone().find(|&index| fails_with(&Pass::ALL[index..=index]));
        let index = alone.or_else(|| indices.find(|&index| fails_with(&Pass::ALL[..=index])))?;
        Some((Pass::ALL[index].stage(), Reason::OnlyWithPass))
    }

    fn fails(&mut self, scope: &Scope) -> Option<Failure> {
        let failure = self.examiner.judge(self.case, scope, self.budget.into()).into_failure();
        failure.filter(|failure| failure.kind != Kind::FailedExpect)
    }
}
