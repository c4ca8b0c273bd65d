//! WebAssembly from LIR, run by wasmtime.
//!
//! Every function here takes a program that has passed LIR's checker, with 32-bit pointers.

mod arithmetic;
mod calls;
mod engine;
mod function;
mod locals;
mod module;
mod wasi;

use rocsmith_faults::Faults;
use rocsmith_lir::ir::Program;
use rocsmith_runtime::{CallGraph, EngineError, Limits, Outcome, main_entry};

use crate::calls::Convention;
pub use crate::engine::Compiler;
use crate::module::{Linkage, Translation};

/// Validates the module, and runs each entry in an instance of its own.
pub fn run(
    program: &Program,
    compiler: Compiler,
    limits: Limits,
    faults: Faults,
) -> Result<Vec<Outcome>, EngineError> {
    let (graph, limits) = (CallGraph::of_entries(program), limits.clamped());
    let convention =
        if compiler == Compiler::Winch { Convention::Globals } else { Convention::Stack };
    let translation =
        Translation::new(program, &graph, Linkage::Hosted(convention), limits, faults)?;
    engine::run(&translation.encode(false), &translation, compiler)
}

/// The module that [`run`] would give to Cranelift, as text.
pub fn emit(program: &Program, faults: Faults) -> Result<String, EngineError> {
    let graph = CallGraph::of_entries(program);
    let translation = Translation::new(
        program,
        &graph,
        Linkage::Hosted(Convention::Stack),
        Limits::default(),
        faults,
    )?;
    wasmprinter::print_bytes(translation.encode(true))
        .map_err(|error| EngineError::Invalid(error.to_string()))
}

/// A validated WASI command that prints `main`.
pub fn build_module(program: &Program) -> Result<Vec<u8>, EngineError> {
    let main = main_entry(program)?;
    let graph = CallGraph::new(program, [main]);
    let linkage = Linkage::Wasi { main };
    let bytes = Translation::new(program, &graph, linkage, Limits::default(), Faults::default())?
        .encode(true);
    engine::validate(&bytes)?;
    Ok(bytes)
}

/// The version of wasmtime.
pub fn version() -> String {
    wasmtime_environ::VERSION.to_owned()
}
