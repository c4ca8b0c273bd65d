//! Expressions and patterns.

use strum::VariantArray;

use super::{Ident, Place, Statement, TypePath};
use crate::Name;

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub at: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Number(Numeral),
    /// `"text ${part}"`, or lines that start with `\\`. The suffix names its type.
    Str {
        parts: Vec<StrPart<Expr>>,
        is_multiline: bool,
        suffix: TypePath,
    },
    /// `name` or `Type.name`
    Name(TypePath, Name),
    /// `Tag`, `Tag(args)` or `Type.Tag(args)`
    Tag(TypePath, Name, Option<Vec<Expr>>),
    /// `Type.(value)` or `Type.(first, second)`
    Construct(TypePath, Vec<Expr>),
    /// `Type.{ fields }`
    ConstructRecord(TypePath, Record),
    List(Vec<Expr>),
    Tuple(Vec<Expr>),
    Parenthesized(Box<Expr>),
    Record(Record),
    /// `{ fields }.Type`, which combines the fields with `Type.map2`.
    Builder(Record, TypePath),
    Lambda(Vec<Pattern>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    MethodCall(Box<Expr>, Ident, Vec<Expr>),
    Field(Box<Expr>, Name),
    /// `record.?name`
    OptionalField(Box<Expr>, Name),
    Element(Box<Expr>, u32),
    /// `value |> target` or `value->target`. The value is the first argument.
    Pipe(Box<Expr>, PipeSign, Box<Expr>),
    Binary(Box<Expr>, BinaryOp, Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// `value?`
    Try(Box<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<Branch>),
    Block(Vec<Statement>),
    For(Box<Pattern>, Box<Expr>, Box<Expr>),
    While(Box<Expr>, Box<Expr>),
    Break,
    Return(Box<Expr>),
    Crash(Box<Expr>),
    Dbg(Box<Expr>),
    /// `...`, which crashes.
    Ellipsis,
}

/// A number or a character as it is spelled, and the type that its suffix names.
#[derive(Clone, Debug, PartialEq)]
pub struct Numeral {
    pub spelling: Name,
    pub suffix: TypePath,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StrPart<T> {
    /// Not empty, and never beside another.
    Text(String),
    Interpolated(T),
}

/// `{ ..base, name: value, name }`
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    pub base: Option<Box<Expr>>,
    pub fields: Vec<(Ident, Option<Expr>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PipeSign {
    /// `|>`
    Bar,
    /// `->`
    Arrow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum BinaryOp {
    Times,
    Div,
    DivTrunc,
    Rem,
    Plus,
    Minus,
    /// `??`
    Default,
    /// `? mapper`
    MapErr,
    Eq,
    NotEq,
    Less,
    LessOrEq,
    Greater,
    GreaterOrEq,
    And,
    Or,
    RangeExclusive,
    RangeInclusive,
}

impl BinaryOp {
    pub fn sign(self) -> &'static str {
        [
            "*", "/", "//", "%", "+", "-", "??", "?", "==", "!=", "<", "<=", ">", ">=", "and",
            "or", "..<", "..=",
        ][self as usize]
    }

    /// How tightly it holds its left operand, and its right one.
    pub(crate) fn binding_powers(self) -> (u8, u8) {
        use BinaryOp::*;
        match self {
            Times | Div | DivTrunc | Rem => (20, 21),
            Plus | Minus => (18, 19),
            Default => (16, 17),
            MapErr => (14, 15),
            Eq => (13, 13),
            NotEq => (12, 12),
            Less => (11, 11),
            Greater => (10, 10),
            LessOrEq => (9, 9),
            GreaterOrEq => (8, 8),
            And => (7, 6),
            Or => (5, 4),
            RangeExclusive | RangeInclusive => (2, 3),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub at: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    Wildcard,
    Name(Name),
    /// `var $name`
    Var(Name),
    Number(Numeral),
    /// What is interpolated is a name or `_`.
    Str(Vec<StrPart<Pattern>>),
    Tag(TypePath, Name, Option<Vec<Pattern>>),
    Construct(TypePath, Vec<Pattern>),
    /// With a type it is `Type.{ ... }`. A field with no pattern binds its own name.
    Record(TypePath, Vec<(Ident, Option<Pattern>)>, Option<RestPattern>),
    Tuple(Vec<Pattern>),
    Parenthesized(Box<Pattern>),
    /// The rest comes with the number of items before it.
    List(Vec<Pattern>, Option<(usize, RestPattern)>),
    As(Box<Pattern>, Ident),
    Alternatives(Vec<Pattern>),
}

/// `..`, and the name that it binds.
pub type RestPattern = Option<Ident>;

impl Expr {
    pub fn string(text: &str) -> Self {
        let parts = Vec::from_iter((!text.is_empty()).then(|| StrPart::Text(text.into())));
        ExprKind::Str { parts, is_multiline: false, suffix: Vec::new() }.into()
    }

    pub fn name(name: impl Into<Name>) -> Self {
        ExprKind::Name(Vec::new(), name.into()).into()
    }

    /// Leaves `{}` in its place.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, ExprKind::Record(Record::default()).into())
    }

    pub fn without_parentheses(&self) -> &Self {
        let mut expr = self;
        while let ExprKind::Parenthesized(inner) = &expr.kind {
            expr = inner;
        }
        expr
    }

    /// The values that this node itself names, without their types.
    pub fn mentioned_names(&self) -> Vec<Name> {
        match &self.kind {
            ExprKind::Name(_, name) => vec![name.clone()],
            ExprKind::Record(record)
            | ExprKind::ConstructRecord(_, record)
            | ExprKind::Builder(record, _) => record
                .fields
                .iter()
                .filter(|it| it.1.is_none())
                .map(|it| it.0.name.clone())
                .collect(),
            _ => Vec::new(),
        }
    }

    /// The type that qualifies a name, a tag, a literal or a construction.
    pub fn type_path_mut(&mut self) -> Option<&mut TypePath> {
        use ExprKind::*;
        match &mut self.kind {
            Number(Numeral { suffix: path, .. })
            | Str { suffix: path, .. }
            | Name(path, _)
            | Tag(path, ..)
            | Construct(path, _)
            | ConstructRecord(path, _)
            | Builder(_, path) => Some(path),
            _ => None,
        }
    }

    pub fn is_lambda(&self) -> bool {
        matches!(self.without_parentheses().kind, ExprKind::Lambda(..))
    }
}

impl Pattern {
    /// From left to right. Of alternatives, those of the first.
    pub fn bound_names(&self) -> Vec<Ident> {
        let all = |parts: &[Self]| parts.iter().flat_map(Self::bound_names).collect::<Vec<_>>();
        match &self.kind {
            PatternKind::Wildcard | PatternKind::Number(_) => Vec::new(),
            PatternKind::Name(name) | PatternKind::Var(name) => {
                vec![Ident { name: name.clone(), at: self.at }]
            }
            PatternKind::Str(parts) => {
                let names = |part: &StrPart<Self>| match part {
                    StrPart::Text(_) => Vec::new(),
                    StrPart::Interpolated(pattern) => pattern.bound_names(),
                };
                parts.iter().flat_map(names).collect()
            }
            PatternKind::Tag(_, _, args) => all(args.as_deref().unwrap_or_default()),
            PatternKind::Construct(_, parts) | PatternKind::Tuple(parts) => all(parts),
            PatternKind::Record(_, fields, rest) => {
                let names = |(name, pattern): &(Ident, Option<Self>)| {
                    pattern.as_ref().map_or_else(|| vec![name.clone()], Self::bound_names)
                };
                fields.iter().flat_map(names).chain(rest.clone().flatten()).collect()
            }
            PatternKind::Parenthesized(inner) => inner.bound_names(),
            PatternKind::List(items, rest) => {
                all(items).into_iter().chain(rest.clone().and_then(|rest| rest.1)).collect()
            }
            PatternKind::As(inner, name) => [inner.bound_names(), vec![name.clone()]].concat(),
            PatternKind::Alternatives(patterns) => all(&patterns[..1]),
        }
    }
}
