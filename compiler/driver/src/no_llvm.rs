//! What a build without the `llvm` feature answers when it is asked for LLVM.

use std::path::Path;

use rocsmith_faults::Faults;
use rocsmith_lir::ir::Program;
use rocsmith_runtime::{EngineError, Limits, Outcome};

pub(crate) fn load() -> Result<(), EngineError> {
    Err(missing())
}

pub(crate) fn run(_: &Program, _: bool, _: Limits, _: Faults) -> Result<Vec<Outcome>, EngineError> {
    Err(missing())
}

pub(crate) fn emit(_: &Program, _: bool, _: Faults) -> Result<String, EngineError> {
    Err(missing())
}

pub(crate) fn build_executable(_: &Program, _: bool, _: &Path) -> Result<(), EngineError> {
    Err(missing())
}

fn missing() -> EngineError {
    EngineError::Unavailable("this rocsmith was built without its `llvm` feature".into())
}
