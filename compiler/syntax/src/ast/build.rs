//! Shorthands for building trees by hand.

use super::*;

macro_rules! from_kinds {
    ($($kind:ident => $node:ident),*) => {$(
        impl From<$kind> for $node {
            fn from(kind: $kind) -> Self {
                Self { kind, at: Place::default() }
            }
        }
    )*};
}

from_kinds!(ExprKind => Expr, PatternKind => Pattern, TypeKind => Type, StatementKind => Statement);

macro_rules! from_texts {
    ($($text:ty),*) => {$(
        impl From<$text> for Ident {
            fn from(name: $text) -> Self {
                Self { name: Name::new(name), at: Place::default() }
            }
        }

        impl From<$text> for Path {
            fn from(text: $text) -> Self {
                let (module, name) = match text.rsplit_once('.') {
                    Some((module, name)) => (Some(module.into()), name.into()),
                    None => (None, Name::new(text)),
                };
                Self { module, name, at: Place::default() }
            }
        }
    )*};
}

from_texts!(&str, String, Name, &Name);

impl From<Type> for Annotation {
    fn from(ty: Type) -> Self {
        Self { ty, bounds: Vec::new() }
    }
}

impl Header {
    /// `module [exposes]`
    pub fn module(exposes: impl IntoIterator<Item = impl Into<Ident>>) -> Self {
        Self::Module { params: None, exposes: exposes.into_iter().map(Into::into).collect() }
    }
}

impl Import {
    pub fn new(module: impl Into<Ident>, exposing: Vec<Ident>) -> Self {
        Self { package: None, module: module.into(), params: None, alias: None, exposing }
    }
}

impl Statement {
    /// `name = body`
    pub fn define(name: impl Into<Name>, annotation: Option<Annotation>, body: Expr) -> Self {
        StatementKind::Define { annotation, pattern: Pattern::var(name), body }.into()
    }
}

impl Expr {
    /// `name` or `Module.name`
    pub fn var(path: impl Into<Path>) -> Self {
        ExprKind::Var(path.into()).into()
    }

    /// An integer with no suffix.
    pub fn integer(value: i128) -> Self {
        ExprKind::Number(Number::integer(value, NumberClass::Any)).into()
    }

    pub fn bool(value: bool) -> Self {
        Self::var(if value { "Bool.true" } else { "Bool.false" })
    }

    pub fn string(text: impl Into<String>) -> Self {
        Self::interpolate([StrPart::Text(text.into())])
    }

    /// A string of these parts, with neighbouring texts joined.
    pub fn interpolate(parts: impl IntoIterator<Item = StrPart>) -> Self {
        let mut joined = Vec::new();
        for part in parts {
            match (joined.last_mut(), part) {
                (_, StrPart::Text(text)) if text.is_empty() => {}
                (Some(StrPart::Text(last)), StrPart::Text(text)) => last.push_str(&text),
                (_, part) => joined.push(part),
            }
        }
        ExprKind::Str(joined).into()
    }

    /// `{}`
    pub fn unit() -> Self {
        ExprKind::Record(Vec::new()).into()
    }

    pub fn call(callee: Self, args: Vec<Self>) -> Self {
        ExprKind::Call(Box::new(callee), args).into()
    }

    pub fn lambda(params: Vec<Pattern>, body: Self) -> Self {
        ExprKind::Lambda(params, Box::new(body)).into()
    }

    /// `Name`, or `Name(payloads)`.
    pub fn tag(name: impl Into<Name>, payloads: Vec<Self>) -> Self {
        let tag = ExprKind::Tag(name.into()).into();
        if payloads.is_empty() { tag } else { Self::call(tag, payloads) }
    }

    /// `@Name(inner)`
    pub fn wrap(name: impl Into<Name>, inner: Self) -> Self {
        Self::call(ExprKind::Opaque(name.into()).into(), vec![inner])
    }

    pub fn binary(op: BinaryOp, left: Self, right: Self) -> Self {
        ExprKind::Binary(op, Box::new(left), Box::new(right)).into()
    }

    pub fn if_else(condition: Self, then: Self, otherwise: Self) -> Self {
        ExprKind::If(Box::new(condition), Box::new(then), Box::new(otherwise)).into()
    }

    /// `result` alone if there is no statement. A `result` that is a block joins this one.
    pub fn block(mut statements: Vec<Statement>, result: Self) -> Self {
        match result.kind {
            _ if statements.is_empty() => result,
            ExprKind::Block(more, result) => {
                statements.extend(more);
                ExprKind::Block(statements, result).into()
            }
            _ => ExprKind::Block(statements, Box::new(result)).into(),
        }
    }

    /// Moves the expression out and leaves `{}`.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::unit())
    }
}

impl Pattern {
    pub fn var(name: impl Into<Name>) -> Self {
        PatternKind::Var(name.into()).into()
    }

    pub fn wildcard() -> Self {
        PatternKind::Wildcard.into()
    }
}

impl Type {
    /// `U8`, `List a`, `Module.Name a`
    pub fn apply(path: impl Into<Path>, args: Vec<Self>) -> Self {
        TypeKind::Apply(path.into(), args).into()
    }

    pub fn variable(name: impl Into<Name>) -> Self {
        TypeKind::Variable(name.into()).into()
    }

    pub fn function(params: Vec<Self>, result: Self) -> Self {
        TypeKind::Function(params, Box::new(result)).into()
    }

    /// `{}`
    pub fn unit() -> Self {
        TypeKind::Record(Vec::new(), None).into()
    }
}
