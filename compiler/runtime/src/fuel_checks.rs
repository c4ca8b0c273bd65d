//! Where a long stretch of code takes fuel, so that a unit stands for little time.
//!
//! The count follows roughly the shortest way through a function: a branch that is not taken must
//! cost a program nothing.

use rocsmith_lir::ir::{Callee, Function, FunctionId, Instruction};

/// The instructions that run for one unit of fuel, where no loop or call takes one sooner.
const STRETCH: usize = 32;

#[derive(Clone, Default)]
pub(crate) struct FuelChecks {
    /// The instructions before which a unit is taken, in order.
    pub(crate) before: Vec<usize>,
    /// The instructions that a call leaves for its caller to pay for.
    pub(crate) unpaid: usize,
}

impl FuelChecks {
    pub(crate) fn of(function: &Function, unpaid_by: impl Fn(FunctionId) -> usize) -> Self {
        let (mut before, mut at_return) = (Vec::new(), None::<usize>);
        let (mut unpaid, mut at_openings) = (0, Vec::new());
        for (index, instruction) in function.body.iter().enumerate() {
            match instruction {
                Instruction::Block(_) | Instruction::If(_) => at_openings.push(unpaid),
                Instruction::Loop(_) => {
                    unpaid = 0;
                    at_openings.push(0);
                }
                Instruction::Else => unpaid = at_openings.last().copied().unwrap_or(0),
                Instruction::End => unpaid = unpaid.min(at_openings.pop().unwrap_or(0)),
                Instruction::Return(_) => {
                    at_return = Some(at_return.map_or(unpaid, |least| least.min(unpaid)));
                }
                _ => {
                    unpaid += 1;
                    if let Instruction::Call { callee: Callee::Direct(id), .. } = instruction {
                        unpaid += unpaid_by(*id);
                    }
                    if unpaid > STRETCH {
                        before.push(index);
                        unpaid = 0;
                    }
                }
            }
        }
        Self { before, unpaid: at_return.unwrap_or(0) }
    }
}
