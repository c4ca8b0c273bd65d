//! Which functions an engine must compile, and which of them check the limits.
//!
//! A check of fuel and stack in every function would be much of the code. It is enough to check in
//! one function of each cycle of calls, in those called through pointers, and wherever the work
//! since the last check could grow large, as in a chain of functions that each call the next twice.

use rocsmith_lir::ir::{Callee, EntryKind, Function, FunctionId, Instruction, Operand, Program};

use crate::EngineError;
use crate::fuel_checks::FuelChecks;

/// The most that a function and its unchecked callees may weigh without a check.
const MAX_UNCHECKED_WEIGHT: usize = 1024;
/// An instruction weighs one, and so do this many bytes of slots.
const BYTES_PER_WEIGHT: usize = 64;

pub struct CallGraph {
    /// The functions that the entries can reach, in the program's order.
    pub functions: Vec<FunctionId>,
    /// No frame is larger than this, whichever engine makes it.
    pub largest_frame: usize,
    checked: Vec<bool>,
    fuel_checks: Vec<FuelChecks>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    Open,
    Done { weight: usize },
}

impl CallGraph {
    pub fn new(program: &Program, entries: impl IntoIterator<Item = FunctionId>) -> Self {
        let count = program.functions.len();
        let (checked, fuel_checks) = (vec![false; count], vec![FuelChecks::default(); count]);
        let mut graph = Self { functions: vec![], largest_frame: 0, checked, fuel_checks };
        let mut visits = vec![Visit::NotYet; count];
        let mut roots: Vec<FunctionId> = entries.into_iter().collect();
        while let Some(root) = roots.pop() {
            let mut pending = vec![(root, false)];
            while let Some((id, leaving)) = pending.pop() {
                let function = &program.functions[id.index()];
                match visits[id.index()] {
                    Visit::Open if leaving => {
                        visits[id.index()] = graph.leave(id, function, &visits);
                    }
                    Visit::Open => graph.checked[id.index()] = true,
                    Visit::Done { .. } => {}
                    Visit::NotYet => {
                        visits[id.index()] = Visit::Open;
                        pending.push((id, true));
                        pending.extend(direct_callees(function).map(|callee| (callee, false)));
                        for instruction in &function.body {
                            instruction.for_each_operand(|operand| {
                                if let Operand::Function(pointee) = operand {
                                    graph.checked[pointee.index()] = true;
                                    roots.push(pointee);
                                }
                            });
                        }
                    }
                }
            }
        }
        graph.functions.sort_unstable();
        graph
    }

    /// For running all of a program's entries.
    pub fn of_entries(program: &Program) -> Self {
        Self::new(program, program.entries.iter().map(|entry| entry.1))
    }

    /// Whether the function takes a unit of fuel and checks the stack when it starts. Apart from
    /// that, a loop takes a unit each time that it starts.
    pub fn checks_limits(&self, id: FunctionId) -> bool {
        self.checked[id.index()]
    }

    /// Whether a unit of fuel is taken before the function's instruction at `index`. Nothing is
    /// tested there: the next check sees what is missing.
    pub fn takes_fuel(&self, id: FunctionId, index: usize) -> bool {
        self.fuel_checks[id.index()].before.binary_search(&index).is_ok()
    }

    /// The function's index in [`Self::functions`].
    pub fn position(&self, id: FunctionId) -> usize {
        self.functions.partition_point(|&other| other < id)
    }

    fn leave(&mut self, id: FunctionId, function: &Function, visits: &[Visit]) -> Visit {
        let slot_bytes: usize = function.slots.iter().map(|slot| slot.size as usize + 16).sum();
        let callees = direct_callees(function).map(|callee| match visits[callee.index()] {
            Visit::Done { weight } if !self.checked[callee.index()] => weight,
            _ => 0,
        });
        let weight = function.body.len() + slot_bytes / BYTES_PER_WEIGHT + callees.sum::<usize>();
        self.checked[id.index()] |= weight > MAX_UNCHECKED_WEIGHT;
        self.largest_frame = self.largest_frame.max(slot_bytes + 32 * function.locals.len());
        self.fuel_checks[id.index()] = FuelChecks::of(function, |callee| {
            if self.checked[callee.index()] { 0 } else { self.fuel_checks[callee.index()].unpaid }
        });
        self.functions.push(id);
        Visit::Done { weight }
    }
}

/// The one entry that a stand-alone program runs.
pub fn main_entry(program: &Program) -> Result<FunctionId, EngineError> {
    let main = program.entries.iter().find(|entry| entry.0 == EntryKind::Main);
    main.map(|entry| entry.1).ok_or_else(EngineError::no_main)
}

fn direct_callees(function: &Function) -> impl Iterator<Item = FunctionId> {
    function.body.iter().filter_map(|instruction| match instruction {
        Instruction::Call { callee: Callee::Direct(id), .. } => Some(*id),
        _ => None,
    })
}
