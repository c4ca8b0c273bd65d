//! Written types.

use super::{Expr, Ident, Place, TypePath};
use crate::Name;

#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    pub ty: Type,
    /// What stands in `where [...]`.
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Clause {
    pub variable: Ident,
    pub kind: ClauseKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ClauseKind {
    /// `a.name : signature`
    Method(Name, Type),
    /// `a.Alias(args)`
    Alias(TypePath, Vec<Type>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub at: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Variable(Name),
    /// `_`
    Hole,
    Apply(TypePath, Vec<Type>),
    Function {
        params: Vec<Type>,
        result: Box<Type>,
        is_effectful: bool,
    },
    Record(Vec<FieldType>, Rest),
    Tuple(Vec<Type>),
    Union(Vec<(Ident, Vec<Type>)>, Rest),
    Parenthesized(Box<Type>),
}

/// What follows the last field or tag.
#[derive(Clone, Debug, PartialEq)]
pub enum Rest {
    Closed,
    /// `..`
    Open,
    /// `..others`
    Named(Box<Type>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct FieldType {
    pub name: Ident,
    /// `name ?: Type`
    pub is_optional: bool,
    pub ty: Type,
    /// `name : Type ?? default`
    pub default: Option<Expr>,
}
