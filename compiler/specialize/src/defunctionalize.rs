//! The `ambient` route: each lambda set that the solver found becomes a union of captures.
//!
//! Nothing is inferred or copied here. `type_specialize` has already made one copy of a function
//! for each choice of sets, so a wrong set stays wrong, and shows.

use rocsmith_faults::{Fault, Faults};

use crate::first_order::{Closure, ExprKind, Member, Op, ProcedureId, Program, TypeId};
use crate::lifted;
use crate::tree::{Rewrite, Type};

/// Defunctionalizes a program whose lambda sets are resolved.
pub fn defunctionalize(lifted: &lifted::Program, faults: Faults) -> Program {
    let member = |&procedure: &ProcedureId| {
        let captures = lifted.procedure(procedure).captures.iter();
        Member { procedure, captures: captures.map(|&name| lifted.variable(name).ty).collect() }
    };
    let closure = |set: &lifted::Set| Closure::Set(set.iter().flatten().map(member).collect());
    let mut pass = Defunctionalize { lifted, faults };
    Program {
        types: lifted.types.iter().map(|ty| ty.map(|child| child, closure)).collect(),
        variables: lifted.variables.clone(),
        procedures: lifted.procedures.iter().map(|procedure| pass.procedure(procedure)).collect(),
        entries: lifted.entries.clone(),
    }
}

struct Defunctionalize<'a> {
    lifted: &'a lifted::Program,
    faults: Faults,
}

impl Defunctionalize<'_> {
    /// The place of a lambda in the set of `ty`. If it has none, the checker refuses the tag.
    fn tag(&self, lambda: ProcedureId, ty: TypeId) -> u32 {
        let Type::Function { set: Some(set), .. } = self.lifted.ty(ty) else { return u32::MAX };
        let source = |lambda| self.lifted.procedure(lambda).source;
        let by_name = self.faults.has(Fault::DispatchByName);
        let is_it =
            |&other: &ProcedureId| other == lambda || by_name && source(other) == source(lambda);
        let mask = if self.faults.has(Fault::LambdaTagWraps) { 0xff } else { u32::MAX };
        set.iter().position(is_it).map_or(u32::MAX, |tag| tag as u32 & mask)
    }
}

impl Rewrite for Defunctionalize<'_> {
    type From = lifted::Op;
    type To = Op;

    fn op(&mut self, op: &lifted::Op, operands: &[lifted::Expr], ty: TypeId) -> ExprKind {
        let op = match *op {
            lifted::Op::Call { site, procedure } => Op::Call { site, procedure },
            lifted::Op::Pack(lambda) => Op::Pack(self.tag(lambda, ty)),
            lifted::Op::CallClosure { site } => Op::CallSet { site },
        };
        ExprKind::Op(op, self.exprs(operands))
    }
}
