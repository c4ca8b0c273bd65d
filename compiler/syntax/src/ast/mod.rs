//! The surface tree: what the parser reads, the printer writes, and generators build by hand.
//!
//! Two trees are equal when they differ only in places and spelling. So parentheses, comments, the
//! style of a call and backpassing leave no trace here. The printer adds the parentheses it needs.

mod build;
mod expr;
mod types;
mod walk;

pub use expr::*;
pub use types::*;

pub use crate::resolved::{Number, NumberClass, NumberType};
use crate::{Name, Span};

/// Where a node was written. All places are equal, and a tree built by hand uses the default.
#[derive(Clone, Copy, Default)]
pub struct Place(pub Span);

impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for Place {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}..{}", self.0.start, self.0.end)
    }
}

/// A name where it is declared or listed. Build one with `"name".into()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Ident {
    pub name: Name,
    pub at: Place,
}

/// `name` or `Module.name`. Build one with `"List.map".into()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub module: Option<Name>,
    pub name: Name,
    pub at: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Module {
    pub header: Header,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Header {
    /// As in the design notes. Such a module exposes nothing that can be refused as weak.
    None,
    /// `module [exposes]`, or `module { params } -> [exposes]`.
    Module { params: Option<Pattern>, exposes: Vec<Ident> },
    /// `app [provides] { packages }`
    App { provides: Vec<Ident>, packages: Vec<Package> },
}

/// `shorthand: platform "location"`
#[derive(Clone, Debug, PartialEq)]
pub struct Package {
    pub shorthand: Ident,
    pub platform: bool,
    pub location: String,
}

/// A line of a module or of a block. Build one with `StatementKind::...into()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    pub at: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    /// `pattern = body`, with the annotation on the line above.
    Define {
        annotation: Option<Annotation>,
        pattern: Pattern,
        body: Expr,
    },
    /// `name : type` with no body below it.
    Declare(Ident, Annotation),
    /// `Name params : body`
    Alias {
        name: Ident,
        params: Vec<Ident>,
        body: Annotation,
    },
    /// `Name params := body implements [claims]`
    Opaque {
        name: Ident,
        params: Vec<Ident>,
        body: Annotation,
        claims: Vec<Claim>,
    },
    /// `Name implements` and the members' signatures.
    Ability {
        name: Ident,
        members: Vec<(Ident, Annotation)>,
    },
    Import(Import),
    /// `import "path" as name : type`
    Ingest {
        path: String,
        name: Ident,
        ty: Option<Type>,
    },
    Expect(Expr),
    /// An expression of type `{}`, or a `dbg` of any type. Only in a block.
    Expr(Expr),
}

/// `Ability`, or `Ability { member: implementation }`.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub ability: Path,
    /// Each member with the definition that implements it.
    pub implementations: Option<Vec<(Ident, Ident)>>,
}

/// `import package.Module { params } as Alias exposing [names]`
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub package: Option<Name>,
    /// `Folder.File` names `Folder/File.roc`.
    pub module: Ident,
    pub params: Option<Expr>,
    pub alias: Option<Ident>,
    pub exposing: Vec<Ident>,
}
