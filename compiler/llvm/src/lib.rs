//! Native code from LIR, through LLVM.
//!
//! Every function here takes a program that has passed LIR's checker, with 64-bit pointers. Running
//! and building both go through an object file, which LLVM's JIT or the system links.

mod arithmetic;
mod executable;
mod function;
mod jit;
mod library;
mod machine;
mod module;

use std::path::Path;

use inkwell::context::Context;
use rocsmith_faults::Faults;
use rocsmith_lir::ir::Program;
use rocsmith_runtime::{CallGraph, EngineError, Limits, Outcome, main_entry};

pub use crate::library::{load, version};
use crate::module::Options;

/// Verifies and compiles the program, at -O2 or -O0, and runs each entry afresh.
pub fn run(
    program: &Program,
    optimize: bool,
    limits: Limits,
    faults: Faults,
) -> Result<Vec<Outcome>, EngineError> {
    let (context, graph) = (context()?, CallGraph::of_entries(program));
    let options = Options { optimize, hosted: true, faults };
    let module = module::translate(&context, program, &graph, options)?;
    machine::prepare(&module, options)?;
    jit::run(machine::object_file(&module, options)?, program.entries.len(), &graph, limits)
}

/// The module that [`run`] would compile, as text. Unless it is to be optimized it is not
/// verified, so that a wrong one can be read.
pub fn emit(program: &Program, optimize: bool, faults: Faults) -> Result<String, EngineError> {
    let (context, graph) = (context()?, CallGraph::of_entries(program));
    let options = Options { optimize, hosted: true, faults };
    let module = module::translate(&context, program, &graph, options)?;
    if optimize {
        machine::prepare(&module, options)?;
    }
    Ok(module.print_to_string().to_string())
}

/// Writes an executable that prints `main`. It is linked by `$CC`, or else by `cc`.
pub fn build_executable(program: &Program, optimize: bool, out: &Path) -> Result<(), EngineError> {
    let main = main_entry(program)?;
    let (context, graph) = (context()?, CallGraph::new(program, [main]));
    let options = Options { optimize, hosted: false, faults: Faults::default() };
    let module = module::translate(&context, program, &graph, options)?;
    executable::add_host(&context, &module, &graph)?;
    machine::prepare(&module, options)?;
    executable::link(&machine::object_file(&module, options)?, out)
}

/// Every use of LLVM starts here, after the library is loaded.
fn context() -> Result<Context, EngineError> {
    load().map(|()| Context::create())
}

fn invalid(error: impl std::fmt::Display) -> EngineError {
    EngineError::Invalid(format!("LLVM refuses the code: {}", error.to_string().trim_end()))
}
