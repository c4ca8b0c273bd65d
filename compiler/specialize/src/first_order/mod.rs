//! Where all three routes end: a program with no type variables and no nested lambdas, in which
//! every closure is data.
//!
//! Types are canonical: equal ids if and only if equivalent, however a cycle is unrolled. A value
//! can contain a value of its own type only through a union's payload or a set's captures.

use crate::tree;
pub use crate::tree::{Member, Pattern, ProcedureId, TypeId, Variable, VariableId};
use rocsmith_syntax::resolved::NodeId;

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
