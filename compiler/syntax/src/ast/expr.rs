//! Expressions and patterns as they are written.

use super::{Number, Path, Place, Statement};
use crate::Name;
use crate::limits::with_stack;

/// Build one with `ExprKind::...into()`, or with a shorthand such as [`Expr::call`].
#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub at: Place,
}

impl Clone for Expr {
    fn clone(&self) -> Self {
        with_stack(|| Self { kind: self.kind.clone(), at: self.at })
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        with_stack(|| self.kind == other.kind)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Number(Number),
    Char(char),
    /// No text part is empty, and no two are neighbours: [`Expr::interpolate`] sees to that.
    Str(Vec<StrPart>),
    /// A variable, a definition or a member. `Bool.true` is one too.
    Var(Path),
    /// A tag with payloads is a [`ExprKind::Call`] of this.
    Tag(Name),
    /// `@Name`. Wrapping a value is a [`ExprKind::Call`] of this.
    Opaque(Name),
    Lambda(Vec<Pattern>, Box<Expr>),
    /// There is at least one argument.
    Call(Box<Expr>, Vec<Expr>),
    /// `value |> callee(args)`, or `value |> callee` with no `args`.
    Pipe {
        value: Box<Expr>,
        callee: Box<Expr>,
        args: Vec<Expr>,
    },
    List(Vec<Expr>),
    Record(Vec<(Name, Expr)>),
    /// Two elements or more.
    Tuple(Vec<Expr>),
    /// `record.name`
    Field(Box<Expr>, Name),
    /// `tuple.0`
    Element(Box<Expr>, u32),
    /// `.name`
    FieldAccessor(Name),
    /// `.0`
    ElementAccessor(u32),
    /// `&name`
    Updater(Name),
    /// `{ record & name: value }`. Roc takes only a variable as the record.
    Update(Box<Expr>, Vec<(Name, Expr)>),
    /// `{ map2 <- name: value }`. A field whose name starts with `_` is left out of the result.
    Builder(Box<Expr>, Vec<(Name, Expr)>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    When(Box<Expr>, Vec<Branch>),
    /// At least one statement, and the result.
    Block(Vec<Statement>, Box<Expr>),
    /// `result?` and `try result`
    Try(Box<Expr>),
    Return(Box<Expr>),
    Crash(Box<Expr>),
    Dbg(Box<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum StrPart {
    Text(String),
    /// `${expr}`, which must fit on one line: it has no `when` and no block.
    Expr(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    /// Alternatives.
    pub patterns: Vec<Pattern>,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Negate,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    /// `/`
    Div,
    /// `//`
    DivTrunc,
    Rem,
    Pow,
    Eq,
    NotEq,
    Less,
    LessOrEq,
    Greater,
    GreaterOrEq,
    And,
    Or,
    /// `result ?? default`
    WithDefault,
    /// `result ? map_error`
    TryMapErr,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Associativity {
    Left,
    Right,
    None,
}

pub(crate) const PIPE_PRECEDENCE: u8 = 4;

impl BinaryOp {
    /// A higher one binds more tightly.
    pub(crate) fn precedence(self) -> u8 {
        use BinaryOp::*;
        match self {
            Pow => 8,
            Mul | Div => 7,
            DivTrunc | Rem => 6,
            Add | Sub | WithDefault | TryMapErr => 5,
            Eq | NotEq | Less | LessOrEq | Greater | GreaterOrEq => 3,
            And => 2,
            Or => 1,
        }
    }

    pub(crate) fn associativity(self) -> Associativity {
        use BinaryOp::*;
        match self {
            Pow | And | Or => Associativity::Right,
            Eq | NotEq | Less | LessOrEq | Greater | GreaterOrEq => Associativity::None,
            _ => Associativity::Left,
        }
    }

    pub fn symbol(self) -> &'static str {
        const SYMBOLS: [&str; 17] = [
            "+", "-", "*", "/", "//", "%", "^", "==", "!=", "<", "<=", ">", ">=", "and", "or",
            "??", "?",
        ];
        SYMBOLS[self as usize]
    }
}

/// Build one with `PatternKind::...into()`.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub at: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    /// `_` or `_name`
    Wildcard,
    Var(Name),
    As(Box<Pattern>, Name),
    Number(Number),
    Char(char),
    Str(String),
    Tag(Name, Vec<Pattern>),
    /// `@Name(inner)`
    Opaque(Name, Box<Pattern>),
    Record(Vec<FieldPattern>),
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    /// `..` or `.. as name`, at most once among the elements of a list pattern.
    Rest(Option<Name>),
}

/// `name: pattern`. In `{ name }` and `{ name ?? default }` the pattern is the variable `name`.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldPattern {
    pub name: Name,
    pub pattern: Pattern,
    pub default: Option<Expr>,
}
