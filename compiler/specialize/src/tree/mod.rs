//! What the IRs after `type_specialize` have in common: procedures over data, with no nesting.
//!
//! The IRs differ only in how they treat functions. So the tree has two parameters: `Op`, the
//! operations that make and call functions, and `Set`, what a function type says of its values.

mod rewrite;
mod walk;

use std::sync::Arc;

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{EntryKind, NodeId, NumberType, Primitive};

pub(crate) use rewrite::Rewrite;
pub(crate) use walk::for_each_binding;

pub use crate::specialized::{Pattern, TypeId, Variable, VariableId};

/// An index into [`Program::procedures`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ProcedureId(pub u32);

#[derive(Clone, Debug)]
pub struct Program<Op, Set> {
    /// A cyclic graph. Where two types must agree their ids are equal.
    pub types: Vec<Type<Set>>,
    /// Each is bound in one place, or once in each alternative of one branch.
    pub variables: Vec<Variable>,
    pub procedures: Vec<Procedure<Op>>,
    /// Procedures that take nothing and return `{}`.
    pub entries: Vec<(EntryKind, ProcedureId)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type<Set> {
    Bool,
    Number(NumberType),
    Str,
    List(TypeId),
    Box(TypeId),
    /// A record, sorted by label, or a tuple, labelled `0`, `1`, ...
    Struct(Vec<(Name, TypeId)>),
    /// Sorted by tag. With no tags it has no values, but code that never runs may handle one.
    Union(Vec<(Name, Vec<TypeId>)>),
    Function {
        params: Vec<TypeId>,
        result: TypeId,
        set: Set,
    },
}

/// One function of a set, with the types of what it captures.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub procedure: ProcedureId,
    pub captures: Vec<TypeId>,
}

/// A lambda, or a top-level value, which has no parameters. It returns the type of its body.
#[derive(Clone, Debug)]
pub struct Procedure<Op> {
    /// For people to read; not unique.
    pub name: Name,
    /// The lambda, or the body of the top-level value, in the source.
    pub source: NodeId,
    /// Which lambda or value of the specialized program this is a copy of.
    pub origin: u32,
    /// Passed before the parameters.
    pub captures: Vec<VariableId>,
    pub params: Vec<VariableId>,
    pub body: Expr<Op>,
}

/// Parts are evaluated in the order in which they are stored.
#[derive(Clone, Debug)]
pub struct Expr<Op> {
    pub ty: TypeId,
    pub kind: ExprKind<Op>,
}

#[derive(Clone, Debug)]
pub enum ExprKind<Op> {
    /// The bits of the value, zero-extended from the type's width.
    Number(u128),
    Str(Arc<str>),
    Bool(bool),
    Variable(VariableId),
    /// Makes or calls a function, with these operands.
    Op(Op, Vec<Expr<Op>>),
    /// Never `Primitive::Kind`.
    Primitive(Primitive, Vec<Expr<Op>>),
    List(Vec<Expr<Op>>),
    /// Every field, by its index in the type.
    Struct(Vec<(u32, Expr<Op>)>),
    Field(Box<Expr<Op>>, u32),
    Update(Box<Expr<Op>>, Vec<(u32, Expr<Op>)>),
    /// The tag's index in the type, and its payloads.
    Tag(u32, Vec<Expr<Op>>),
    If {
        condition: Box<Expr<Op>>,
        then: Box<Expr<Op>>,
        otherwise: Box<Expr<Op>>,
    },
    /// Exhaustive, given that the empty union has no values.
    When {
        subject: Box<Expr<Op>>,
        branches: Vec<Branch<Op>>,
    },
    /// Each pattern always matches.
    Block {
        lets: Vec<(Pattern, Expr<Op>)>,
        result: Box<Expr<Op>>,
    },
    /// Leaves the procedure.
    Return(Box<Expr<Op>>),
    Crash(Box<Expr<Op>>),
}

#[derive(Clone, Debug)]
pub struct Branch<Op> {
    /// Alternatives, of which each binds the same variables.
    pub patterns: Vec<Pattern>,
    pub guard: Option<Expr<Op>>,
    pub body: Expr<Op>,
}

impl<Op, Set> Program<Op, Set> {
    pub fn ty(&self, id: TypeId) -> &Type<Set> {
        &self.types[id.0 as usize]
    }

    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id.0 as usize]
    }

    pub fn procedure(&self, id: ProcedureId) -> &Procedure<Op> {
        &self.procedures[id.0 as usize]
    }
}
