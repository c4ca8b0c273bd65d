//! The output of `function_lift`: every lambda is a top-level procedure with explicit captures.
//! Functions are still values, whose representation each route chooses in its own way.

use rocsmith_syntax::resolved::NodeId;

use crate::check;
use crate::stage::{Action, SetView, Stage, stage_tools};
use crate::tree::{self, ProcedureId, TypeId};

pub type Program = tree::Program<Op, Set>;
pub type Type = tree::Type<Set>;
pub type Expr = tree::Expr<Op>;

/// The solver's lambda set, sorted, if sets were on.
pub type Set = Option<Vec<ProcedureId>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Calls a known procedure. The operands are its captures and then its arguments. The use of a
    /// top-level value is such a call, with no site.
    Call { site: Option<NodeId>, procedure: ProcedureId },
    /// The compiling note's `@fn_pack`: makes a closure. The operands are the procedure's captures.
    Pack(ProcedureId),
    /// The operands are a closure and then its arguments.
    CallClosure { site: NodeId },
}

impl Op {
    pub(crate) fn action(self) -> Action {
        match self {
            Self::Call { procedure, .. } => Action::Call(procedure),
            Self::Pack(procedure) => Action::Pack(procedure),
            Self::CallClosure { .. } => Action::CallClosure,
        }
    }
}

impl Stage for Program {
    type Op = Op;
    type Set = Set;

    fn tree(&self) -> &Self {
        self
    }

    fn action(&self, op: &Op, _: &[Expr], _: TypeId) -> Option<Action> {
        Some(op.action())
    }

    fn view(set: &Set) -> SetView<'_> {
        set.as_deref().map_or(SetView::Unknown, SetView::Lambdas)
    }
}

stage_tools!(Program, |program| program);

impl Program {
    /// Checks that the program is well typed, that its symbols are unique, and that each procedure
    /// is there once and uses no variable of another.
    pub fn check(&self) -> Result<(), String> {
        check::procedures(self, 0)?;
        check::distinct_copies(self)
    }
}
