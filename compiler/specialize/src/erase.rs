//! The `erased` route: every closure is a pointer to code and a counted box of captures.
//!
//! All functions of one type look alike, so no set is needed and nothing is copied.

use rocsmith_faults::{Fault, Faults};

use crate::first_order::{Closure, ExprKind, Op, Program, TypeId};
use crate::function_lift::swap_two_of_one_type;
use crate::lifted;
use crate::tree::Rewrite;

/// Erases the closures of a program that was solved without lambda sets.
pub fn erase(lifted: &lifted::Program, faults: Faults) -> Program {
    let mut pass = Erase { faults };
    Program {
        types: lifted.types.iter().map(|ty| ty.map(|child| child, |_| Closure::Erased)).collect(),
        variables: lifted.variables.clone(),
        procedures: lifted.procedures.iter().map(|procedure| pass.procedure(procedure)).collect(),
        entries: lifted.entries.clone(),
    }
}

struct Erase {
    faults: Faults,
}

impl Rewrite for Erase {
    type From = lifted::Op;
    type To = Op;

    fn op(&mut self, op: &lifted::Op, operands: &[lifted::Expr], _: TypeId) -> ExprKind {
        let mut operands = self.exprs(operands);
        let op = match *op {
            lifted::Op::Call { site, procedure } => Op::Call { site, procedure },
            lifted::Op::Pack(procedure) => {
                if self.faults.has(Fault::ErasedCaptureOrder) {
                    swap_two_of_one_type(&mut operands);
                }
                Op::PackErased(procedure)
            }
            lifted::Op::CallClosure { site } => Op::CallErased { site },
        };
        ExprKind::Op(op, operands)
    }
}
