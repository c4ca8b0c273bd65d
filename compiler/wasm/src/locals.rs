//! Lets LIR's locals share Wasm's. LIR has one for each intermediate value, while Wasm allows
//! 50,000 in a function, and Winch keeps every one in the frame and clears it at each call.
//!
//! A local lives from its first assignment to its last mention, or to the end of a loop that it
//! is mentioned in and was first assigned before.

use rocsmith_lir::ir::{Function, Instruction, Local, Operand};
use wasm_encoder::ValType;

use crate::module::value_type;

pub(crate) struct Locals {
    /// The Wasm index of each LIR local.
    pub(crate) indices: Vec<u32>,
    /// The types of the Wasm locals after the parameters.
    pub(crate) declared: Vec<ValType>,
}

impl Locals {
    pub(crate) fn assign(function: &Function) -> Self {
        let params = function.signature.params.len();
        let mut by_last_use: Vec<(usize, usize)> =
            last_uses(function).into_iter().zip(0..).collect();
        by_last_use.drain(..params);
        by_last_use.sort_unstable();
        let mut ending = by_last_use.into_iter().peekable();

        let mut indices: Vec<Option<u32>> = (0..params as u32).map(Some).collect();
        indices.resize(function.locals.len(), None);
        let mut declared = Vec::new();
        let mut spare: [Vec<u32>; 4] = Default::default();
        let class = |local: usize| match value_type(function.locals[local]) {
            ValType::I32 => 0,
            ValType::I64 => 1,
            ValType::F32 => 2,
            _ => 3,
        };
        for (position, instruction) in function.body.iter().enumerate() {
            for local in instruction.assigned().iter().map(|local| local.index()) {
                indices[local].get_or_insert_with(|| {
                    spare[class(local)].pop().unwrap_or_else(|| {
                        declared.push(value_type(function.locals[local]));
                        (params + declared.len() - 1) as u32
                    })
                });
            }
            while let Some((_, local)) = ending.next_if(|&(last_use, _)| last_use <= position) {
                spare[class(local)].extend(indices[local]);
            }
        }
        Self { indices: indices.into_iter().map(Option::unwrap_or_default).collect(), declared }
    }
}

/// For each local, the position of the last instruction that needs it.
fn last_uses(function: &Function) -> Vec<usize> {
    let mut ends = vec![0; function.body.len()];
    let mut open = Vec::new();
    for (position, instruction) in function.body.iter().enumerate() {
        match instruction {
            Instruction::Block(_) | Instruction::Loop(_) | Instruction::If(_) => {
                open.push(position)
            }
            Instruction::End => ends[open.pop().unwrap_or_default()] = position,
            _ => {}
        }
    }

    let mut first_uses = vec![None; function.locals.len()];
    let mut last_uses = vec![0; function.locals.len()];
    let mut open_loops: Vec<usize> = Vec::new();
    for (position, instruction) in function.body.iter().enumerate() {
        open_loops.pop_if(|start| ends[*start] == position);
        if let Instruction::Loop(_) = instruction {
            open_loops.push(position);
        }
        let mut mention = |local: Local| {
            let first_use = *first_uses[local.index()].get_or_insert(position);
            let outermost = open_loops.get(open_loops.partition_point(|&start| start < first_use));
            let last_use = &mut last_uses[local.index()];
            *last_use = outermost.map_or(position, |&start| ends[start]).max(*last_use);
        };
        instruction.for_each_operand(|operand| {
            if let Operand::Local(local) = operand {
                mention(local);
            }
        });
        instruction.assigned().iter().copied().for_each(mention);
    }
    last_uses
}
