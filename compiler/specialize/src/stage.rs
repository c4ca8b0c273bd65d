//! What the printer, the checker and the evaluator need to know of an IR. Each is written once,
//! against [`Stage`].

use crate::tree::{Expr, ExprKind, Member, ProcedureId, Program, TypeId, VariableId};

pub(crate) trait Stage {
    type Op;
    type Set;

    /// Whether it is settled how each closure is stored and called.
    const CLOSURES_ARE_DATA: bool = false;

    fn tree(&self) -> &Program<Self::Op, Self::Set>;

    /// What an operation of type `ty` does, or `None` if it has no meaning at these types.
    fn action(&self, op: &Self::Op, operands: &[Expr<Self::Op>], ty: TypeId) -> Option<Action>;

    fn view(set: &Self::Set) -> SetView<'_>;

    /// The local functions that a nested lambda is defined together with, itself included.
    fn siblings(&self, _lambda: ProcedureId) -> &[(VariableId, ProcedureId)] {
        &[]
    }

    /// Whether a procedure with the signature `declared` may be used at the signature `used`.
    fn admits(&self, declared: &[TypeId], used: &[TypeId]) -> bool {
        declared == used
    }

    /// Whether a type stands for many, so that two of the same structure still differ.
    fn is_generic(&self, _ty: TypeId) -> bool {
        false
    }

    /// Whether a generic type leaves open every set in it, at any depth.
    fn is_open(&self, _ty: TypeId) -> bool {
        false
    }

    /// Whether a procedure is a top-level definition whose whole body is a nested lambda.
    fn only_wraps_lambda(&self, id: ProcedureId) -> bool {
        let procedure = self.tree().procedure(id);
        let ExprKind::Op(op, operands) = &procedure.body.kind else { return false };
        let action = self.action(op, operands, procedure.body.ty);
        procedure.params.is_empty() && matches!(action, Some(Action::Lambda(_)))
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Action {
    /// The operands are the procedure's captures and arguments.
    Call(ProcedureId),
    /// The operands are a closure and its arguments.
    CallClosure,
    /// The operands are the procedure's captures.
    Pack(ProcedureId),
    /// A lambda that is still nested, and sees the variables around it.
    Lambda(ProcedureId),
}

#[derive(Clone, Copy)]
pub(crate) enum SetView<'a> {
    /// Any function of the type.
    Unknown,
    Erased,
    Lambdas(&'a [ProcedureId]),
    Members(&'a [Member]),
}

impl<'a> SetView<'a> {
    /// Each function of the set, with its captures if the set knows them.
    pub(crate) fn members(self) -> impl Iterator<Item = (ProcedureId, Option<&'a [TypeId]>)> {
        let (lambdas, members): (&[ProcedureId], &[Member]) = match self {
            Self::Unknown | Self::Erased => (&[], &[]),
            Self::Lambdas(lambdas) => (lambdas, &[]),
            Self::Members(members) => (&[], members),
        };
        let members = members.iter().map(|member| (member.procedure, Some(&member.captures[..])));
        lambdas.iter().map(|&lambda| (lambda, None)).chain(members)
    }
}

/// Gives an IR its `Display`, `print`, `evaluate` and `excerpt`. `$stage` turns `$this` into a [`Stage`].
macro_rules! stage_tools {
    ($program:ty, |$this:ident| $stage:expr) => {
        impl std::fmt::Display for $program {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let $this = self;
                formatter.write_str(&$crate::print::program($stage, None))
            }
        }

        impl $program {
            /// Like `Display`, with what `listing` knows of the source.
            pub fn print(&self, listing: $crate::Listing) -> String {
                let $this = self;
                $crate::print::program($stage, Some(listing))
            }

            /// Runs each entry for at most `fuel` steps.
            pub fn evaluate(&self, fuel: u64) -> Vec<$crate::evaluate::Outcome> {
                let $this = self;
                $crate::evaluate::run($stage, fuel)
            }

            /// Prints the procedures where `found`, a run of this program, first departs from
            /// `expected`, a run of the same entry at an earlier stage.
            pub fn excerpt(
                &self,
                expected: &$crate::evaluate::Outcome,
                found: &$crate::evaluate::Outcome,
            ) -> String {
                let $this = self;
                $crate::evaluate::excerpt($stage, expected, found)
            }
        }
    };
}
pub(crate) use stage_tools;
