//! The surface tree of today's Roc.
//!
//! It keeps every spelling that a compiler could treat differently: parentheses, braces, the style
//! of a call or a pipe, and the digits of a number. Only comments and layout are dropped.

mod expr;
mod types;
mod walk;

pub use expr::*;
pub use types::*;
pub use walk::{Part, Walk, each_path};

use crate::Name;
pub use crate::ast::{Ident, Place};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    /// `app [...] {...}` or the like, as it is written.
    pub header: Option<String>,
    pub statements: Vec<Statement>,
}

/// The names of a type, outermost first, as in `Geometry.Point`.
pub type TypePath = Vec<Name>;

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    pub at: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    Import(Import),
    /// `import "path" as name : Type`
    Ingest {
        path: String,
        name: Ident,
        ty: Type,
    },
    Type(TypeDeclaration),
    /// `a.Name(params) : where [...]`
    WhereAlias {
        receiver: Name,
        name: Ident,
        params: Vec<Ident>,
        clauses: Vec<Clause>,
    },
    /// An annotation with no definition under it.
    Declare {
        is_var: bool,
        name: Ident,
        annotation: Annotation,
    },
    /// `pattern = body`, which also declares or reassigns a `var`.
    Define {
        annotation: Option<Annotation>,
        pattern: Pattern,
        body: Expr,
    },
    Expect(Expr),
    /// The last statement of a block is its value, if it is one of these.
    Expr(Expr),
}

/// `import package.Folder/Module.Nested as Alias exposing [name as other]`
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub package: Option<Name>,
    /// With its folders, as in `./Folder/Module`.
    pub module: Name,
    pub nested: TypePath,
    pub alias: Option<Name>,
    pub exposing: Vec<(Ident, Option<Name>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeDeclaration {
    pub name: Ident,
    pub params: Vec<Ident>,
    pub sort: DeclarationSort,
    pub body: Annotation,
    /// The statements in `.{ ... }`.
    pub associated: Option<Vec<Statement>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclarationSort {
    /// `:`
    Alias,
    /// `:=`
    Nominal,
    /// `::`
    Opaque,
}

impl DeclarationSort {
    pub fn sign(self) -> &'static str {
        [":", ":=", "::"][self as usize]
    }
}

impl Import {
    /// The name by which the importer knows it.
    pub fn short_name(&self) -> Name {
        let last = || self.module.rsplit('/').next().unwrap_or_default().into();
        self.alias.clone().or(self.nested.last().cloned()).unwrap_or_else(last)
    }
}

impl Statement {
    /// The values that it gives names to.
    pub fn defined_names(&self) -> Vec<Ident> {
        match &self.kind {
            StatementKind::Define { pattern, .. } => pattern.bound_names(),
            StatementKind::Declare { name, .. } | StatementKind::Ingest { name, .. } => {
                vec![name.clone()]
            }
            _ => Vec::new(),
        }
    }
}

macro_rules! unplaced {
    ($($node:ident from $kind:ident),*) => {$(
        impl From<$kind> for $node {
            fn from(kind: $kind) -> Self {
                Self { kind, at: Place::default() }
            }
        }
    )*};
}

unplaced!(
    Statement from StatementKind, Expr from ExprKind, Pattern from PatternKind, Type from TypeKind
);
