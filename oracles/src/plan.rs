//! A [`Scope`] and its [`Criteria`] as one flat record, which [`Examiner::examine`] takes.
//!
//! [`Examiner::examine`]: crate::Examiner::examine

use rocsmith_driver::{Engine, Pass, Route};
use serde::{Deserialize, Serialize};

use crate::{Budget, Cell, Criteria, Failure, Runner, Scope};

/// The fields mean what they mean in [`Scope`] and [`Criteria`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Plan {
    pub round_trip: bool,
    pub both_ambient_algorithms: bool,
    pub routes: Vec<Route>,
    pub cells: Vec<Cell>,
    pub without: Vec<Pass>,
    pub narrow_pointers: bool,
    pub evaluate: bool,
    pub suspect_derived: bool,
    pub rewrites: Vec<u64>,
    pub budget: Budget,
    /// As [`Runner::Mode`].
    pub mode: Option<String>,
    /// As [`Runner::Batch`].
    pub passed_in_batch: bool,
    pub hurried: bool,
}

impl Plan {
    pub fn full(engines: &[Engine], budget: Budget) -> Self {
        Self::of(Scope::full(engines), budget.into())
    }

    pub fn rotation(engines: &[Engine], turn: u64) -> Self {
        Self::of(Scope::rotation(engines, turn), Criteria::default())
    }

    pub fn cell(cell: Cell, budget: Budget) -> Self {
        Self::of(Scope::cell(cell), budget.into())
    }

    pub fn witness(failure: &Failure, budget: Budget) -> Self {
        Self::of(Scope::witness(failure), budget.into())
    }

    pub(crate) fn of(scope: Scope, criteria: Criteria) -> Self {
        Self {
            round_trip: scope.round_trip,
            both_ambient_algorithms: scope.both_ambient_algorithms,
            routes: scope.routes,
            cells: scope.cells,
            without: scope.without,
            narrow_pointers: scope.narrow_pointers,
            evaluate: scope.evaluate,
            suspect_derived: criteria.suspect_derived,
            rewrites: scope.rewrites,
            budget: criteria.budget,
            passed_in_batch: scope.runner == Runner::Batch,
            mode: if let Runner::Mode(mode) = scope.runner { Some(mode) } else { None },
            hurried: criteria.hurried,
        }
    }

    pub fn parts(&self) -> (Scope, Criteria) {
        let plan = self.clone();
        let scope = Scope {
            turn: None,
            round_trip: plan.round_trip,
            both_ambient_algorithms: plan.both_ambient_algorithms,
            routes: plan.routes,
            cells: plan.cells,
            without: plan.without,
            narrow_pointers: plan.narrow_pointers,
            evaluate: plan.evaluate,
            rewrites: plan.rewrites,
            runner: match plan.passed_in_batch {
                true => Runner::Batch,
                false => plan.mode.map_or(Runner::Target, Runner::Mode),
            },
        };
        let Self { budget, suspect_derived, hurried, .. } = *self;
        (scope, Criteria { budget, suspect_derived, hurried, ..Criteria::default() })
    }
}
