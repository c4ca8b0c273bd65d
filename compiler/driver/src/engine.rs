//! The engines that run LIR.

use std::io::Write;
use std::sync::Once;

use rocsmith_faults::Faults;
use rocsmith_lir::ir::{PointerWidth, Program};
use rocsmith_runtime::{End, EngineError, Limits, Outcome, reserve};
use rocsmith_wasm::Compiler::{Cranelift, Winch};

use crate::{Error, Stage, llvm, named_enum};

named_enum! {
    pub enum Engine {
        Lir = "lir",
        Llvm = "llvm-O0",
        LlvmOptimized = "llvm-O2",
        WasmWinch = "wasm-winch",
        WasmCranelift = "wasm-cranelift",
        Dev = "dev",
    }
}

impl Engine {
    /// The engines that can run here. Warns once if this build has LLVM, but cannot load it.
    pub fn available() -> Vec<Self> {
        static WARNING: Once = Once::new();
        if cfg!(feature = "llvm")
            && let Err(error) = llvm::load()
        {
            WARNING.call_once(|| {
                _ = writeln!(std::io::stderr(), "warning: the LLVM engines are left out: {error}");
            });
        }
        Self::ALL.iter().copied().filter(|engine| engine.load().is_ok()).collect()
    }

    /// Loads what the engine needs, or says why it cannot run here.
    pub fn load(self) -> Result<(), Error> {
        match self.stage() {
            Stage::Llvm => llvm::load().map_err(|error| Error::of_engine(Stage::Llvm, error)),
            _ => Ok(()),
        }
    }

    /// The code generator, or the interpreter.
    pub fn stage(self) -> Stage {
        match self {
            Self::Lir => Stage::Lir,
            Self::Llvm | Self::LlvmOptimized => Stage::Llvm,
            Self::WasmWinch | Self::WasmCranelift => Stage::Wasm,
            Self::Dev => Stage::Dev,
        }
    }

    /// The interpreter also takes the other width.
    pub fn pointer_width(self) -> PointerWidth {
        if self.stage() == Stage::Wasm { PointerWidth::Bits32 } else { PointerWidth::Bits64 }
    }

    pub(crate) fn run(
        self,
        program: &Program,
        limits: Limits,
        faults: Faults,
    ) -> Result<Vec<Outcome>, Error> {
        let outcomes = match self {
            Self::Lir => interpret(program, limits, faults),
            Self::Llvm | Self::LlvmOptimized => {
                llvm::run(program, self == Self::LlvmOptimized, limits, faults)
            }
            Self::WasmWinch => rocsmith_wasm::run(program, Winch, limits, faults),
            Self::WasmCranelift => rocsmith_wasm::run(program, Cranelift, limits, faults),
            Self::Dev => rocsmith_dev::run(program, limits, faults),
        };
        outcomes.map_err(|error| Error::of_engine(self.stage(), error))
    }
}

/// The interpreter gives a refused reservation as an entry that is out of memory before it starts.
fn interpret(
    program: &Program,
    limits: Limits,
    faults: Faults,
) -> Result<Vec<Outcome>, EngineError> {
    let outcomes = rocsmith_interp::run(program, limits, faults);
    if outcomes.iter().any(|it| it.end == End::OutOfMemory && it.allocations + it.fuel_used == 0) {
        let (limits, data) = (limits.clamped(), program.data.iter().map(|bytes| bytes.len() + 32));
        // Each byte has a shadow. The last term is more than all that is not counted.
        reserve(2 * (limits.stack + limits.memory + data.sum::<usize>() + (1 << 20)))?;
    }
    Ok(outcomes)
}

#[cfg(test)]
mod tests {
    use rocsmith_lir::ir::{EntryKind, FunctionBuilder, Scalar};

    use super::*;

    #[test]
    fn a_limit_of_an_engine_refuses_the_program() {
        let mut program = Program { pointer_width: PointerWidth::Bits32, ..Program::default() };
        let wide =
            program.add_function(FunctionBuilder::new("wide", &[Scalar::I64; 1001], &[]).finish());
        program.entries.push((EntryKind::Main, wide));
        let error =
            Engine::WasmCranelift.run(&program, Limits::FUZZING, Faults::default()).unwrap_err();
        assert!(matches!(&error, Error::Refused(errors) if errors[0].code == "limit"), "{error}");
    }
}
