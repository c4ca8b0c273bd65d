//! What an examination runs: which oracles, and how much of the matrix of routes and engines.

use rocsmith_driver::{Engine, Pass, Route};
use serde::{Deserialize, Serialize};

use crate::{Failure, Oracle};

/// One engine on one route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    pub route: Route,
    pub engine: Engine,
}

/// Who runs a program that is well typed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Runner {
    /// Our own compiler, whichever is under test.
    #[default]
    Core,
    /// The compiler under test, in each of its modes. A failure is run a second time.
    Target,
    /// The compiler under test, in this mode if it has it.
    Mode(String),
    /// Nobody: the compiler under test has passed it together with others.
    Batch,
}

/// The typing oracle always runs. By default nothing else does.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scope {
    pub round_trip: bool,
    pub both_ambient_algorithms: bool,
    /// The routes that the resolution, stage and soundness oracles follow.
    pub routes: Vec<Route>,
    /// In order. Their routes are among `routes`.
    pub cells: Vec<Cell>,
    pub without: Vec<Pass>,
    /// Whether the LIR interpreter takes the code for 32-bit pointers, as Wasm does.
    pub narrow_pointers: bool,
    /// Whether the IRs above LIR are run too, each by its evaluator.
    pub evaluate: bool,
    /// The seeds of the metamorphic oracle's rewrites. A multiple of 8 also seeds the threads and
    /// incremental oracles.
    pub rewrites: Vec<u64>,
    pub runner: Runner,
    /// The program's number in a campaign, by which another compiler may leave out modes.
    pub turn: Option<u64>,
}

impl Scope {
    /// Every oracle, and each of `engines` on every route.
    pub fn full(engines: &[Engine]) -> Self {
        let row = |&engine: &Engine| Route::ALL.iter().map(move |&route| Cell { route, engine });
        Self {
            round_trip: true,
            both_ambient_algorithms: true,
            routes: Route::ALL.to_vec(),
            cells: engines.iter().flat_map(row).collect(),
            rewrites: vec![0, 1],
            runner: Runner::Target,
            ..Self::default()
        }
    }

    /// The share of the matrix that falls to the `turn`th program of a campaign.
    ///
    /// Code generation costs the most. So the static oracles and the LIR interpreter take every
    /// route, each back end takes one, and the optimizing back ends take a sample of the turns.
    pub fn rotation(engines: &[Engine], turn: u64) -> Self {
        let mut scope = Self { turn: Some(turn), ..Self::full(&[]) };
        scope.rewrites = if turn.is_multiple_of(5) { vec![turn] } else { Vec::new() };
        for (offset, &engine) in (0..).zip(engines) {
            let shares_stage = |other: &&Engine| other.stage() == engine.stage();
            let has_stand_in = engines.iter().filter(shares_stage).count() > 1;
            // The periods are prime to the number of routes, so that every cell comes up.
            let its_turn = match engine {
                _ if !has_stand_in => true,
                Engine::LlvmOptimized => turn % 32 == 1,
                Engine::Llvm => turn % 32 != 1,
                Engine::WasmCranelift => turn % 8 == 2,
                Engine::WasmWinch => turn % 8 != 2,
                _ => true,
            };
            if engine == Engine::Lir {
                scope.cells.extend(Route::ALL.iter().map(|&route| Cell { route, engine }));
            } else if its_turn {
                let route = Route::ALL[(turn.wrapping_add(offset) % 3) as usize];
                scope.cells.push(Cell { route, engine });
            }
        }
        scope
    }

    pub fn cell(cell: Cell) -> Self {
        Self { routes: vec![cell.route], cells: vec![cell], ..Self::default() }
    }

    /// The least that shows `failure` again.
    pub fn witness(failure: &Failure) -> Self {
        let (oracle, place) = (failure.kind.oracle(), failure.place);
        let cell = place.route.zip(place.engine).map(|(route, engine)| Cell { route, engine });
        let stopped = oracle == Oracle::Robustness;
        Self {
            round_trip: oracle == Oracle::RoundTrip || stopped && place.route.is_none(),
            both_ambient_algorithms: oracle == Oracle::Ambient || stopped && cell.is_none(),
            routes: place.route.into_iter().collect(),
            cells: cell.into_iter().collect(),
            rewrites: failure.rewrite.into_iter().collect(),
            runner: failure
                .external
                .as_ref()
                .map_or(Runner::Core, |it| Runner::Mode(it.mode.clone())),
            ..Self::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rotation_covers_the_matrix_and_gives_every_program_each_back_end() {
        let engines = Engine::available();
        let scopes: Vec<_> = (0..96).map(|turn| Scope::rotation(&engines, turn)).collect();
        for cell in Scope::full(&engines).cells {
            assert!(scopes.iter().any(|scope| scope.cells.contains(&cell)), "{cell:?}");
            let stage = cell.engine.stage();
            assert!(
                scopes.iter().all(|scope| scope.cells.iter().any(|c| c.engine.stage() == stage))
            );
        }
    }

    #[test]
    fn an_engine_that_is_named_alone_runs_every_program() {
        for turn in 0..10 {
            assert_eq!(Scope::rotation(&[Engine::LlvmOptimized], turn).cells.len(), 1);
        }
    }
}
