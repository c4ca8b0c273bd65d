//! Where all three routes end: a program with no type variables and no nested lambdas, in which
//! every closure is data.
//!
//! Types are canonical: equal ids if and only if equivalent, however a cycle is unrolled. A value
//! can contain a value of its own type only through a union's payload or a set's captures.

use std::collections::{BTreeMap, BTreeSet};

use rocsmith_syntax::resolved::NodeId;

use crate::stage::{Action, SetView, Stage, stage_tools};
pub use crate::tree::{Member, Pattern, ProcedureId, TypeId, Variable, VariableId};
use crate::{check, tree};

pub type Program = tree::Program<Op, Closure>;
pub type Type = tree::Type<Closure>;
pub type Procedure = tree::Procedure<Op>;
pub type Expr = tree::Expr<Op>;
pub type ExprKind = tree::ExprKind<Op>;
pub type Branch = tree::Branch<Op>;

/// How the values of a function type are stored. Parameters and result are no part of that.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Closure {
    /// A union with a tag for each member, whose payloads are its captures. An empty set, like an
    /// empty union, has no values.
    Set(Vec<Member>),
    /// A pointer to code, and the captures in a counted box.
    Erased,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Calls a known procedure. The operands are its captures and then its arguments. The use of a
    /// top-level value is such a call, with no site.
    Call { site: Option<NodeId>, procedure: ProcedureId },
    /// Makes the member at this index of the expression's set. The operands are its captures.
    Pack(u32),
    /// The operands are a value of a set and then the arguments. Calls the procedure of the member
    /// that the value holds, with its captures and the arguments.
    CallSet { site: NodeId },
    /// Makes an erased closure. The operands are the procedure's captures.
    PackErased(ProcedureId),
    /// Like `CallSet`, for an erased closure.
    CallErased { site: NodeId },
}

impl Program {
    /// Checks that the program is well typed, that its symbols are unique, and that no two of its
    /// types or procedures are equivalent.
    pub fn check(&self) -> Result<(), String> {
        check::procedures(self, 0)?;
        check::canonical_types(self)?;
        check::distinct_copies(self)
    }

    /// The source lambdas that each call in the source can reach, over all its copies. Calls of
    /// erased closures are left out.
    pub fn call_targets(&self) -> BTreeMap<NodeId, BTreeSet<NodeId>> {
        let mut targets: BTreeMap<NodeId, BTreeSet<NodeId>> = BTreeMap::new();
        let source = |procedure| self.procedure(procedure).source;
        for procedure in &self.procedures {
            procedure.body.visit(&mut |expr| match &expr.kind {
                ExprKind::Op(Op::Call { site: Some(site), procedure }, _) => {
                    targets.entry(*site).or_default().insert(source(*procedure));
                }
                ExprKind::Op(Op::CallSet { site }, operands) => {
                    let lambdas = targets.entry(*site).or_default();
                    if let Some(Closure::Set(members)) = self.closure(operands[0].ty) {
                        lambdas.extend(members.iter().map(|member| source(member.procedure)));
                    }
                }
                _ => {}
            });
        }
        targets
    }

    fn closure(&self, ty: TypeId) -> Option<&Closure> {
        match self.types.get(ty.0 as usize)? {
            Type::Function { set, .. } => Some(set),
            _ => None,
        }
    }
}

impl Stage for Program {
    type Op = Op;
    type Set = Closure;

    const CLOSURES_ARE_DATA: bool = true;

    fn tree(&self) -> &Self {
        self
    }

    fn action(&self, op: &Op, operands: &[Expr], ty: TypeId) -> Option<Action> {
        let closure = match op {
            Op::Call { procedure, .. } => return Some(Action::Call(*procedure)),
            Op::Pack(_) | Op::PackErased(_) => self.closure(ty)?,
            Op::CallSet { .. } | Op::CallErased { .. } => self.closure(operands.first()?.ty)?,
        };
        match (*op, closure) {
            (Op::Pack(tag), Closure::Set(members)) => {
                Some(Action::Pack(members.get(tag as usize)?.procedure))
            }
            (Op::PackErased(procedure), Closure::Erased) => Some(Action::Pack(procedure)),
            (Op::CallSet { .. }, Closure::Set(_)) | (Op::CallErased { .. }, Closure::Erased) => {
                Some(Action::CallClosure)
            }
            _ => None,
        }
    }

    fn view(set: &Closure) -> SetView<'_> {
        match set {
            Closure::Set(members) => SetView::Members(members),
            Closure::Erased => SetView::Erased,
        }
    }
}

stage_tools!(Program, |program| program);
