//! What a report shows beside the failure: the whole matrix, and a piece of the guilty IR.

use rocsmith_driver::{Engine, Route};
use serde::{Deserialize, Serialize};

use crate::{Blame, Budget, Case, Cell, Examiner, Excerpt, Failure, Kind, Scope, Verdict};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Evidence {
    /// There is none if the failure comes before the routes part.
    pub matrix: Option<Matrix>,
    pub excerpt: Option<Excerpt>,
}

/// For each route and engine, the kind of failure there.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Matrix(Vec<(Cell, Result<(), Option<Kind>>)>);

impl Matrix {
    /// A row of headings, and then a row for each route.
    pub fn cells(&self) -> Vec<Vec<&'static str>> {
        let of_route = |route: Route| self.0.iter().filter(move |(cell, _)| cell.route == route);
        let word = |(_, result): &(Cell, Result<(), Option<Kind>>)| match result {
            Ok(()) => "ok",
            Err(Some(kind)) => kind.name(),
            Err(None) => "inconclusive",
        };
        let engines = of_route(Route::Ambient).map(|(cell, _)| cell.engine.name());
        let row =
            |&route: &Route| [route.name()].into_iter().chain(of_route(route).map(word)).collect();
        [["route"].into_iter().chain(engines).collect()]
            .into_iter()
            .chain(Route::ALL.iter().map(row))
            .collect()
    }
}

pub fn evidence(
    examiner: &mut dyn Examiner,
    case: &Case,
    failure: &Failure,
    blame: &Blame,
    budget: Budget,
) -> Evidence {
    let mut result = |cell| match examiner.judge(case, &Scope::cell(cell), budget.into()).into() {
        Verdict::Held => Ok(()),
        Verdict::Failed(failure) if failure.kind == Kind::FailedExpect => Ok(()),
        Verdict::Failed(failure) => Err(Some(failure.kind)),
        Verdict::Invalid(_) | Verdict::Inconclusive(_) => Err(None),
    };
    let has_matrix = failure.place.route.is_some() && failure.kind != Kind::AlgorithmsDiffer;
    let cells = Scope::full(&Engine::available()).cells.into_iter();
    let matrix = has_matrix.then(|| Matrix(cells.map(|cell| (cell, result(cell))).collect()));
    Evidence { matrix, excerpt: examiner.excerpt(case, failure, blame) }
}
