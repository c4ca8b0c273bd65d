//! The output of `type_specialize`: a program with no type variables, abilities, opaque types or
//! optional fields. Lambdas are still nested, and capture implicitly.

pub(crate) mod stored;

use std::sync::Arc;

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{EntryKind, NodeId, NumberType, Primitive};
use serde::{Deserialize, Serialize};

/// An index into [`Program::types`]. Types are cyclic graphs. Where two types must agree their ids
/// are equal, so later stages never compare structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct TypeId(pub u32);

/// An index into [`Program::definitions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct DefinitionId(pub u32);

/// One lambda at one instantiation. Ids count up from zero, and each is in the program once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct LambdaId(pub u32);

/// An index into [`Program::variables`]. Each is bound in one place, or once in each alternative
/// of one branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct VariableId(pub u32);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    pub types: Vec<Type>,
    pub variables: Vec<Variable>,
    pub definitions: Vec<Definition>,
    pub lambda_count: u32,
    /// Definitions of type `{}`, in the order of the entry module's entries.
    pub entries: Vec<(EntryKind, DefinitionId)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    Number(NumberType),
    Str,
    List(TypeId),
    Box(TypeId),
    /// A record, sorted by label, or a tuple, labelled `0`, `1`, ...
    Struct(Vec<(Name, TypeId)>),
    /// Sorted by tag. With no tags it has no values, but code that never runs may handle one.
    Union(Vec<(Name, Vec<TypeId>)>),
    /// `set` is the solver's lambda set, sorted, if sets were on. Each lambda in it has this very
    /// type. It is empty where no function can arrive.
    Function {
        params: Vec<TypeId>,
        result: TypeId,
        set: Option<Vec<LambdaId>>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: Name,
    pub ty: TypeId,
}

/// One specialization of a top-level definition. Its body is evaluated at each use.
#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    /// As in the source, with its module if that is not the entry module: `List.map`.
    pub name: Name,
    /// The whole body of the definition in the source.
    pub source: NodeId,
    /// Stands for the types that the definition is specialized to: equal keys, equivalent types.
    pub key: u32,
    pub body: Expr,
}

/// Parts are evaluated in the order in which they are stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Expr {
    pub ty: TypeId,
    #[serde(with = "stored::deep")]
    pub kind: ExprKind,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ExprKind {
    /// The bits of the value, zero-extended from the type's width.
    Number(u128),
    Str(#[serde(with = "stored::text")] Arc<str>),
    Bool(bool),
    Variable(VariableId),
    Definition(DefinitionId),
    Lambda(Box<Lambda>),
    Call {
        #[serde(with = "stored::node")]
        site: NodeId,
        callee: Box<Expr>,
        args: Vec<Expr>,
    },
    /// Never `Primitive::Kind`.
    Primitive(#[serde(with = "stored::primitive")] Primitive, Vec<Expr>),
    List(Vec<Expr>),
    /// Every field, by its index in the type.
    Struct(Vec<(u32, Expr)>),
    Field(Box<Expr>, u32),
    Update(Box<Expr>, Vec<(u32, Expr)>),
    /// The tag's index in the type, and its payloads.
    Tag(u32, Vec<Expr>),
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// Exhaustive, given that the empty union has no values.
    When {
        subject: Box<Expr>,
        branches: Vec<Branch>,
    },
    Block {
        statements: Vec<Statement>,
        result: Box<Expr>,
    },
    /// Leaves the nearest lambda.
    Return(Box<Expr>),
    Crash(Box<Expr>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lambda {
    pub id: LambdaId,
    #[serde(with = "stored::text")]
    pub name: Name,
    /// The lambda in the source, or the tag that is used as a function.
    #[serde(with = "stored::node")]
    pub source: NodeId,
    pub params: Vec<VariableId>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Statement {
    /// The pattern always matches.
    Let(Pattern, Expr),
    /// The instances of local functions. They may mention each other and themselves.
    Functions(Vec<(VariableId, Lambda)>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Branch {
    pub patterns: Vec<Pattern>,
    pub guard: Option<Expr>,
    pub body: Expr,
}

/// A pattern has the type of the value that it meets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Pattern {
    Wildcard,
    /// Binds the value, which must also match the inner pattern.
    Bind(VariableId, Option<Box<Pattern>>),
    Number(u128),
    Str(#[serde(with = "stored::text")] Arc<str>),
    Tag(u32, Vec<Pattern>),
    /// Some of the fields, by their indices in the type.
    Struct(Vec<(u32, Pattern)>),
    List {
        before: Vec<Pattern>,
        rest: Option<Box<Pattern>>,
        after: Vec<Pattern>,
    },
}
