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

/// Fuel counts the turns of a loop, and here a long turn is slow. So steps have a limit too: this
/// many for each unit of fuel, or of the default fuel if that is more.
const STEPS_PER_FUEL: u64 = 12;

/// Runs each entry afresh. The program may have either pointer width.
pub fn run(program: &Program, limits: Limits, faults: Faults) -> Vec<Outcome> {
    let steps = limits.fuel.max(Limits::default().fuel).saturating_mul(STEPS_PER_FUEL);
    run_within(program, limits.clamped(), steps, faults)
}

fn run_within(program: &Program, limits: Limits, steps: u64, faults: Faults) -> Vec<Outcome> {
    let decoder = Decoder::new(program, faults);
    let entries = program.entries.iter();
    entries
        .map(|&(_, entry)| match Memory::new(program, &decoder.data, limits) {
            Ok(memory) => machine::run(&decoder, entry, memory, limits, steps),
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

#[cfg(test)]
mod tests {
    use rocsmith_lir::ir::{EntryKind, FunctionBuilder};

    use super::*;

    #[test]
    fn steps_can_run_out_before_fuel_does() {
        let mut program = Program::default();
        let mut code = FunctionBuilder::new("main", &[], &[]);
        let again = code.begin_loop();
        code.jump(again);
        code.end();
        let main = program.add_function(code.finish());
        program.entries.push((EntryKind::Main, main));
        let outcome = &run_within(&program, Limits::FUZZING, 1000, Faults::default())[0];
        assert_eq!((&outcome.end, outcome.fuel_used), (&End::OutOfFuel, 501));
    }
}
