//! `rocsmith run`

use std::path::PathBuf;
use std::time::Duration;

use rocsmith_campaign::Limits;
use rocsmith_driver::Engine;
use rocsmith_oracles::{Behaviour, Budget, Cell, Ending, Line, run_entries, run_main_with};
use rocsmith_syntax::resolved::EntryKind;

use crate::Status;
use crate::output::{self, Complaint};
use crate::setup::{AMPLE_LIMITS, CompilerOptions, PassOptions, RouteOptions, compile_file};
use crate::specialization::SpecializationOptions;

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineName {
    Reference,
    Lir,
    Llvm,
    Wasm,
    Dev,
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A Roc module with a `main`
    file: PathBuf,
    /// Run the top-level `expect`s instead, and print what they log
    #[arg(long)]
    expects: bool,
    /// What runs it [default: llvm, or dev where there is no LLVM]
    #[arg(long)]
    engine: Option<EngineName>,
    #[command(flatten)]
    route: RouteOptions,
    #[command(flatten)]
    passes: PassOptions,
    /// Let the program run for as long as it takes
    #[arg(long)]
    no_fuel_limit: bool,
    /// Also print the run's fuel and allocations, and the cache's hits and misses
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    specialization: SpecializationOptions,
    #[command(flatten)]
    compiler: CompilerOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        let usual = || if Engine::Llvm.load().is_ok() { EngineName::Llvm } else { EngineName::Dev };
        let engine = match (self.engine.unwrap_or_else(usual), self.route.optimize) {
            (EngineName::Reference, _) => None,
            (EngineName::Lir, _) => Some(Engine::Lir),
            (EngineName::Llvm, false) => Some(Engine::Llvm),
            (EngineName::Llvm, true) => Some(Engine::LlvmOptimized),
            (EngineName::Wasm, false) => Some(Engine::WasmWinch),
            (EngineName::Wasm, true) => Some(Engine::WasmCranelift),
            (EngineName::Dev, _) => Some(Engine::Dev),
        };
        let cell = engine.map(|engine| Cell { route: self.route.closures, engine });
        let (budget, limits) = match self.no_fuel_limit {
            true => (Budget::Unlimited, Limits { time: Duration::MAX, ..AMPLE_LIMITS }),
            false => (Budget::Ample, AMPLE_LIMITS),
        };
        let result = compile_file(&self.file, self.compiler.language, limits, |sources| {
            self.specialization.compile(self.compiler.options(), |compiler| {
                let without = &self.passes.without;
                match self.expects {
                    true => {
                        run_entries(compiler, sources, EntryKind::Expect, cell, without, budget)
                    }
                    false => {
                        run_main_with(compiler, sources, cell, without, budget).map(|it| vec![it])
                    }
                }
            })
        })?;
        let (runs, figures) = match result {
            Ok(result) => result,
            Err(complaint) => return Ok(complaint.report()),
        };
        let mut status = Status::Held;
        for (behaviour, cost) in &runs {
            for line in &behaviour.log {
                match line {
                    Line::Output(value) => output::exactly(&format!("{value}\n"))?,
                    _ => output::note(line.to_string()),
                }
            }
            if self.stats {
                output::note(cost.to_string());
            }
            status = status.max(report_ending(behaviour));
        }
        self.specialization.cache.report(&figures.cache, self.stats);
        Ok(status)
    }
}

fn report_ending(behaviour: &Behaviour) -> Status {
    match &behaviour.ending {
        Ending::Done if behaviour.failed_expect().is_none() => return Status::Held,
        Ending::Done => {}
        Ending::Trap(reason) => return Complaint::CompilerFault(reason.clone()).report(),
        Ending::Crash(_) => output::note(behaviour.ending.to_string()),
        Ending::OutOfFuel => {
            output::note("inconclusive: out of fuel; --no-fuel-limit lets it run on")
        }
        ending => output::note(format!("inconclusive: {ending}")),
    }
    Status::Failed
}
