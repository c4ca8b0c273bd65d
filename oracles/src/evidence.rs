//! What a report shows beside the failure: the whole matrix, and a piece of the guilty IR.

use rocsmith_driver::{Engine, Route};
use serde::{Deserialize, Serialize};

use crate::{
    Blame, Budget, Case, Cell, Criteria, Examiner, Excerpt, Failure, Kind, Runner, Scope, Verdict,
};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Evidence {
    /// There is none if the failure comes before the routes part.
    pub matrix: Option<Matrix>,
    pub excerpt: Option<Excerpt>,
}

/// What passes and what fails around a failure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Matrix(Trials);

/// The kind of failure, if a run has one and is not inconclusive.
type Ran = Result<(), Option<Kind>>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
enum Trials {
    Cells(Vec<(Cell, Ran)>),
    /// Of another compiler. A cure is the lines of a diff that makes the program pass.
    Modes {
        modes: Vec<(String, Ran)>,
        cures: Vec<String>,
    },
}

fn word<T>((_, result): &(T, Ran)) -> &'static str {
    match result {
        Ok(()) => "ok",
        Err(Some(kind)) => kind.name(),
        Err(None) => "inconclusive",
    }
}

impl Evidence {
    /// For another compiler's failure.
    pub fn set_cures(&mut self, cures: Vec<String>) {
        let modes = match self.matrix.take() {
            Some(Matrix(Trials::Modes { modes, .. })) => modes,
            _ => Vec::new(),
        };
        self.matrix = Some(Matrix(Trials::Modes { modes, cures }));
    }

    pub fn cures(&self) -> &[String] {
        match &self.matrix {
            Some(Matrix(Trials::Modes { cures, .. })) => cures,
            _ => &[],
        }
    }

    /// Each mode of another compiler that has several, with `ok` or what goes wrong there.
    pub fn modes(&self) -> Vec<(&str, &'static str)> {
        match &self.matrix {
            Some(Matrix(Trials::Modes { modes, .. })) => {
                modes.iter().map(|it| (it.0.as_str(), word(it))).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Matrix {
    /// A row of headings, and then a row for each route. Another compiler has no routes.
    pub fn cells(&self) -> Vec<Vec<&'static str>> {
        let Trials::Cells(cells) = &self.0 else { return Vec::new() };
        let of_route = |route: Route| cells.iter().filter(move |(cell, _)| cell.route == route);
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
    let (modes, criteria) = (examiner.modes(), Criteria { without_trace: true, ..budget.into() });
    let mut ran = |scope: &Scope| match examiner.judge(case, scope, criteria).into() {
        Verdict::Held => Ok(()),
        Verdict::Failed(failure) if failure.kind == Kind::FailedExpect => Ok(()),
        Verdict::Failed(failure) => Err(Some(failure.kind)),
        Verdict::Invalid(_) | Verdict::Inconclusive(_) => Err(None),
    };
    let trials = match &failure.external {
        Some(seen) if modes.len() > 1 && !failure.is_slow() => {
            let in_mode = |mode: String| match mode == seen.mode {
                true => (mode, Err(Some(failure.kind))),
                false => {
                    (mode.clone(), ran(&Scope { runner: Runner::Mode(mode), ..Scope::default() }))
                }
            };
            Some(Trials::Modes {
                modes: modes.into_iter().map(in_mode).collect(),
                cures: Vec::new(),
            })
        }
        _ if failure.place.route.is_some() && failure.kind != Kind::AlgorithmsDiffer => {
            let cells = Scope::full(&Engine::available()).cells.into_iter();
            Some(Trials::Cells(cells.map(|cell| (cell, ran(&Scope::cell(cell)))).collect()))
        }
        _ => None,
    };
    Evidence { matrix: trials.map(Matrix), excerpt: examiner.excerpt(case, failure, blame) }
}
