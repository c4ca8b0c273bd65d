//! An interpreter for LIR, which checks every access to memory.
//!
//! It is the one engine that survives any program that passes LIR's checker, and the quickest to
//! start: a function is decoded when it is first called.

mod arithmetic;
mod decode;
mod machine;
mod memory;

use rocsmith_faults::Faults;
use rocsmith_lir::ir::Program;
use rocsmith_runtime::{End, Limits, Outcome};

use crate::decode::Decoder;
use crate::memory::Memory;

/// Runs each entry afresh. The program may have either pointer width.
pub fn run(program: &Program, limits: Limits, faults: Faults) -> Vec<Outcome> {
    let limits = limits.clamped();
    let decoder = Decoder::new(program, faults);
    let entries = program.entries.iter();
    entries
        .map(|&(_, entry)| match Memory::new(program, &decoder.data, limits) {
            Ok(memory) => machine::run(&decoder, entry, memory, limits),
            Err(_) => Outcome {
                log: Vec::new(),
                end: End::OutOfMemory,
                heap_error: None,
                allocations: 0,
                fuel_used: 0,
            },
        })
        .collect()
}
