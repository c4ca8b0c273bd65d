//! Type annotations as they are written.

use super::{Ident, Path, Place};
use crate::Name;

/// `type where a implements Eq & Hash`. One with no bounds is `ty.into()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    pub ty: Type,
    pub bounds: Vec<Bound>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bound {
    pub variable: Ident,
    pub abilities: Vec<Path>,
}

/// Build one with `TypeKind::...into()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub at: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Variable(Name),
    /// `*`
    Wildcard,
    /// `_`
    Infer,
    /// `U8`, `List a`, `Module.Name a b`
    Apply(Path, Vec<Type>),
    Function(Vec<Type>, Box<Type>),
    /// `a => b`, which only the parts of an `app` that do not run may use.
    Effectful(Vec<Type>, Box<Type>),
    /// The fields, and the rest of the row if it is open.
    Record(Vec<FieldType>, Option<Box<Type>>),
    Tuple(Vec<Type>, Option<Box<Type>>),
    Union(Vec<(Name, Vec<Type>)>, Option<Box<Type>>),
    /// `[Nil, Cons a (Chain a)] as Chain a`
    As(Box<Type>, Ident, Vec<Ident>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct FieldType {
    pub name: Name,
    /// `name ? type`
    pub optional: bool,
    pub ty: Type,
}
