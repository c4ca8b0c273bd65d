//! From the place where a failure was seen to the first stage that went wrong.
//!
//! Blame is a series of experiments, from the front of the pipeline to the back: run each IR above
//! LIR by its evaluator; run the same LIR on another engine; switch LIR's passes on one at a time.

use rocsmith_driver::{Engine, Pass, Route, Stage};
use serde::{Deserialize, Serialize};

use crate::{Budget, Case, Cell, Examiner, Failure, Kind, Oracle, Plan, Verdict};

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
        if kind == Kind::UnsoundSet {
            let stage = if route.uses_solver_sets() { Stage::Solve } else { Stage::FunctionSolve };
            return (stage, Reason::UnsoundSet);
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

    /// Type specialization is the first to read the solver's sets, so it is where they show.
    fn in_route(&mut self, route: Route, stage: Stage, reason: Reason) -> (Stage, Reason) {
        if stage == Stage::TypeSpecialize
            && route.uses_solver_sets()
            && self.first_wrong_stage(Route::Erased).is_none_or(|other| other > stage)
        {
            return (Stage::Solve, Reason::OnlyWithSets);
        }
        (stage, reason)
    }

    fn first_wrong_stage(&mut self, route: Route) -> Option<Stage> {
        let plan =
            Plan { routes: vec![route], evaluate: true, budget: self.budget, ..Plan::default() };
        let stage = self.fails(&plan)?.place.stage;
        (stage != Stage::Evaluate).then_some(stage)
    }

    fn other_engine_is_right(&mut self, cell: Cell) -> bool {
        let other = match cell.engine {
            // Only the interpreter checks every access, so the others' silence proves nothing.
            Engine::Lir if self.failure.kind == Kind::HeapMisuse => return false,
            Engine::Lir => Engine::Dev,
            _ => Engine::Lir,
        };
        let mut plan = Plan::cell(Cell { engine: other, ..cell }, self.budget);
        plan.narrow_pointers = cell.engine.stage() == Stage::Wasm;
        self.fails(&plan).is_none()
    }

    /// The pass that is enough for the failure, or else the first that completes a set that is.
    fn guilty_pass(&mut self, cell: Cell) -> Option<(Stage, Reason)> {
        let mut fails_with = |on: &[Pass]| {
            let without = Pass::ALL.iter().copied().filter(|pass| !on.contains(pass)).collect();
            self.fails(&Plan { without, ..Plan::cell(cell, self.budget) }).is_some()
        };
        if fails_with(&[]) {
            return None;
        }
        let mut indices = 0..Pass::ALL.len();
        let alone = indices.clone().find(|&index| fails_with(&Pass::ALL[index..=index]));
        let index = alone.or_else(|| indices.find(|&index| fails_with(&Pass::ALL[..=index])))?;
        Some((Pass::ALL[index].stage(), Reason::OnlyWithPass))
    }

    fn fails(&mut self, plan: &Plan) -> Option<Failure> {
        match self.examiner.examine(self.case, plan) {
            Verdict::Failed(failure) if failure.kind != Kind::FailedExpect => Some(*failure),
            _ => None,
        }
    }
}
