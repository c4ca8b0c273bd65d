//! What to examine, and how much of the matrix of routes and engines to spend on it.

use rocsmith_driver::{Engine, Pass, Route};
use rocsmith_runtime::Limits;
use rocsmith_syntax::Sources;
use serde::{Deserialize, Serialize};

use crate::{Failure, Oracle};

/// What is known about a program before any checker has seen it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Promise {
    /// Nothing: it may be invalid, and it may crash.
    Nothing,
    /// If it is valid, its `expect`s hold. So it is with a user's file.
    ExpectsHold,
    WellTyped,
    /// With the reason.
    IllTyped(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Case {
    #[serde(with = "as_files")]
    pub sources: Sources,
    pub promise: Promise,
}

/// One engine on one route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    pub route: Route,
    pub engine: Engine,
}

/// How long a program may run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Budget {
    /// For generated programs, and the candidates of their reduction.
    #[default]
    Fuzzing,
    /// For programs that people write.
    Ample,
    /// Like `Ample`, but fuel never runs out.
    Unlimited,
}

impl Budget {
    pub fn limits(self) -> Limits {
        match self {
            Self::Fuzzing => Limits::FUZZING,
            Self::Ample => Limits::default(),
            Self::Unlimited => Limits { fuel: u64::MAX, ..Limits::default() },
        }
    }

    pub(crate) fn reference_options(self) -> rocsmith_reference::Options {
        let (fuel, depth, memory) = match self {
            Self::Fuzzing => (2_000_000, 20_000, 64 << 20),
            Self::Ample => (300_000_000, 4_000_000, 768 << 20),
            Self::Unlimited => (u64::MAX, 4_000_000, 768 << 20),
        };
        rocsmith_reference::Options { fuel, depth, memory, native: true }
    }
}

/// The typing oracle always runs. By default nothing else does.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Plan {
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
    /// Whether a wrong specialized program is laid to the solver if it has derived implementations.
    pub suspect_derived: bool,
    /// The seeds of the metamorphic oracle's rewrites. A multiple of 8 also seeds the threads and
    /// incremental oracles.
    pub rewrites: Vec<u64>,
    pub budget: Budget,
    /// The one mode in which to run another compiler, instead of all.
    pub mode: Option<String>,
    /// Whether another compiler has already passed the program, together with others.
    pub passed_in_batch: bool,
    /// Whether another compiler gets only a part of its time, as while its hang is reduced.
    pub hurried: bool,
}

impl Plan {
    /// Every oracle, and each of `engines` on every route.
    pub fn full(engines: &[Engine], budget: Budget) -> Self {
        let row = |&engine: &Engine| Route::ALL.iter().map(move |&route| Cell { route, engine });
        Self {
            round_trip: true,
            both_ambient_algorithms: true,
            routes: Route::ALL.to_vec(),
            cells: engines.iter().flat_map(row).collect(),
            rewrites: vec![0, 1],
            budget,
            ..Self::default()
        }
    }

    /// The share of the matrix that falls to the `turn`th program of a campaign.
    ///
    /// Code generation costs the most. So the static oracles and the LIR interpreter take every
    /// route, each back end takes one, and the optimizing back ends take a sample of the turns.
    pub fn rotation(engines: &[Engine], turn: u64) -> Self {
        let mut plan = Self::full(&[], Budget::Fuzzing);
        plan.rewrites = if turn.is_multiple_of(5) { vec![turn] } else { Vec::new() };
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
                plan.cells.extend(Route::ALL.iter().map(|&route| Cell { route, engine }));
            } else if its_turn {
                let route = Route::ALL[(turn.wrapping_add(offset) % 3) as usize];
                plan.cells.push(Cell { route, engine });
            }
        }
        plan
    }

    pub fn cell(cell: Cell, budget: Budget) -> Self {
        Self { routes: vec![cell.route], cells: vec![cell], budget, ..Self::default() }
    }

    /// The least that shows `failure` again.
    pub fn witness(failure: &Failure, budget: Budget) -> Self {
        let (oracle, place) = (failure.kind.oracle(), failure.place);
        let cell = place.route.zip(place.engine).map(|(route, engine)| Cell { route, engine });
        let stopped = oracle == Oracle::Robustness;
        Self {
            round_trip: oracle == Oracle::RoundTrip || stopped && place.route.is_none(),
            both_ambient_algorithms: oracle == Oracle::Ambient || stopped && cell.is_none(),
            routes: place.route.into_iter().collect(),
            cells: cell.into_iter().collect(),
            rewrites: failure.rewrite.into_iter().collect(),
            mode: failure.external.as_ref().map(|reproduction| reproduction.mode.clone()),
            budget,
            ..Self::default()
        }
    }
}

mod as_files {
    use rocsmith_syntax::{Generalization, Sources};
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    /// The entry's path and text, the other files, and the rule unless it is the default.
    #[derive(Deserialize)]
    struct Files(String, String, Vec<(String, String)>, #[serde(default)] String);

    pub(super) fn serialize<S: Serializer>(sources: &Sources, out: S) -> Result<S::Ok, S::Error> {
        let others: Vec<_> = sources.files().skip(1).map(|(name, f)| (name, &f.text)).collect();
        let (path, text) = (&sources.entry().path, &sources.entry().text);
        match sources.generalization() {
            Generalization::Syntactic => (path, text, others).serialize(out),
            rule => (path, text, others, rule.name()).serialize(out),
        }
    }

    pub(super) fn deserialize<'a, D: Deserializer<'a>>(input: D) -> Result<Sources, D::Error> {
        let Files(path, text, others, rule) = Files::deserialize(input)?;
        let rule = Generalization::from_name(&rule).unwrap_or_default();
        let mut sources = Sources::new(path, text).with_generalization(rule);
        others.into_iter().for_each(|(name, text)| sources.insert(&name, text));
        Ok(sources)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rotation_covers_the_matrix_and_gives_every_program_each_back_end() {
        let engines = Engine::available();
        let plans: Vec<_> = (0..96).map(|turn| Plan::rotation(&engines, turn)).collect();
        for cell in Plan::full(&engines, Budget::Fuzzing).cells {
            assert!(plans.iter().any(|plan| plan.cells.contains(&cell)), "{cell:?}");
            let stage = cell.engine.stage();
            assert!(plans.iter().all(|plan| plan.cells.iter().any(|c| c.engine.stage() == stage)));
        }
    }

    #[test]
    fn an_engine_that_is_named_alone_runs_every_program() {
        for turn in 0..10 {
            assert_eq!(Plan::rotation(&[Engine::LlvmOptimized], turn).cells.len(), 1);
        }
    }
}
