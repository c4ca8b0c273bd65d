//! Resolved expressions and patterns.

use std::sync::Arc;

use super::{
    Annotation, GlobalId, LocalId, Method, NodeId, NumberType, Primitive, Type, TypeDeclId,
};
use crate::{Name, Span};

/// Parts are evaluated in the order in which they are stored: a callee before its arguments.
#[derive(Debug)]
pub struct Expr {
    pub id: NodeId,
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Debug)]
pub enum ExprKind {
    Number(Number),
    Str(Arc<str>),
    Bool(bool),
    Local(LocalId),
    /// A definition or an ability member.
    Global(GlobalId),
    Lambda(Box<Lambda>),
    Call {
        callee: Box<Expr>,
        args: Vec<Expr>,
    },
    /// `declaration` holds the primitive's type.
    Primitive {
        op: Primitive,
        declaration: GlobalId,
        args: Vec<Expr>,
    },
    List(Vec<Expr>),
    Record(Vec<(Name, Expr)>),
    Tuple(Vec<Expr>),
    Field {
        record: Box<Expr>,
        name: Name,
    },
    Element {
        tuple: Box<Expr>,
        index: u32,
    },
    /// `{ record & name: value }`, which keeps the record's type.
    Update {
        record: Box<Expr>,
        fields: Vec<(Name, Expr)>,
    },
    /// With no arguments this is a tag or the function that builds one, as its type decides.
    Tag {
        name: Name,
        args: Vec<Expr>,
    },
    Wrap {
        opaque: TypeDeclId,
        inner: Box<Expr>,
    },
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    When {
        subject: Box<Expr>,
        branches: Vec<Branch>,
    },
    Block {
        statements: Vec<Statement>,
        result: Box<Expr>,
    },
    /// Leaves the nearest lambda. Outside any lambda it is refused.
    Return(Box<Expr>),
    Crash(Box<Expr>),
    /// The method of a type, as a value.
    Method(Box<Method>),
    /// `inner`, which must have this type. `role` names it in a message.
    Ascribed {
        inner: Box<Expr>,
        ty: Type,
        role: &'static str,
    },
    /// `record.?name`, which is `Ok(value)` or `Err(MissingField)`.
    OptionalField {
        record: Box<Expr>,
        name: Name,
    },
    /// A record of the other fields.
    Without {
        record: Box<Expr>,
        names: Vec<Name>,
    },
    /// Gives a new value to a local of the nearest lambda, and is `{}`. A closure keeps the value
    /// that it captured.
    Assign(LocalId, Box<Expr>),
    /// Evaluates its body again and again, and is `{}` once that breaks.
    Loop(Box<Expr>),
    /// Leaves the nearest loop.
    Break,
}

#[derive(Debug)]
pub struct Lambda {
    /// The definition's name if this is its whole body, else `lam1`, `lam2`, ... by module.
    pub name: Name,
    pub params: Vec<Pattern>,
    pub body: Expr,
}

/// The right side of `name = ...`, with the annotation above it.
#[derive(Debug)]
pub struct Definition {
    pub annotation: Option<Annotation>,
    pub body: Expr,
}

impl Definition {
    /// Whether it is a lambda whose annotation has no `_`, and so says all of its type.
    pub fn is_declared_function(&self) -> bool {
        fn has_hole(ty: &Type) -> bool {
            matches!(ty, Type::Infer) || ty.parts().into_iter().any(has_hole)
        }
        matches!(self.body.kind, ExprKind::Lambda(_))
            && self.annotation.as_ref().is_some_and(|it| !has_hole(&it.ty))
    }
}

#[derive(Debug)]
pub enum Statement {
    /// `name = ...` that does not mention itself.
    Define(LocalId, Definition),
    /// Functions that mention themselves or each other. Each body is a lambda, or one under `Wrap`.
    Recursive(Vec<(LocalId, Definition)>),
    /// `pattern = ...` for any pattern but a name. A bare statement has the pattern `{}`.
    Destructure(Pattern, Definition),
}

#[derive(Debug)]
pub struct Branch {
    /// Alternatives, of which each binds the same locals.
    pub patterns: Vec<Pattern>,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Debug)]
pub struct Pattern {
    pub id: NodeId,
    pub span: Span,
    pub kind: PatternKind,
}

#[derive(Debug)]
pub enum PatternKind {
    Wildcard,
    Bind(LocalId),
    As(Box<Pattern>, LocalId),
    Number(Number),
    Str(Arc<str>),
    Tag {
        name: Name,
        args: Vec<Pattern>,
    },
    Unwrap {
        opaque: TypeDeclId,
        inner: Box<Pattern>,
    },
    /// Matches any record that has these fields, except that `{}` matches only the empty one.
    Record(Vec<FieldPattern>),
    /// Matches any tuple that starts with these elements.
    Tuple(Vec<Pattern>),
    /// `rest` is the `..`, as a wildcard or a binding. Without it `after` is empty.
    List {
        before: Vec<Pattern>,
        rest: Option<Box<Pattern>>,
        after: Vec<Pattern>,
    },
}

#[derive(Debug)]
pub struct FieldPattern {
    pub name: Name,
    pub pattern: Pattern,
    /// Makes the field optional; `pattern` is then a binding. A default that is needed runs after
    /// the whole pattern has matched, and may use what the pattern binds to its left.
    pub default: Option<Expr>,
}

/// A number or character literal: `digits` times ten to the power `exponent`.
///
/// `1.5` and `1.50` are equal.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub negative: bool,
    pub digits: u128,
    /// Zero unless the literal is written as a fraction.
    pub exponent: i32,
    pub class: NumberClass,
}

impl Number {
    pub fn integer(value: i128, class: NumberClass) -> Self {
        Self { negative: value < 0, digits: value.unsigned_abs(), exponent: 0, class }
    }

    fn normal_form(self) -> (bool, u128, i64, NumberClass) {
        let mut digits = self.digits;
        let mut exponent = if digits == 0 { 0 } else { i64::from(self.exponent) };
        while digits != 0 && digits.is_multiple_of(10) {
            digits /= 10;
            exponent += 1;
        }
        (self.negative, digits, exponent, self.class)
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.normal_form() == other.normal_form()
    }
}

impl Eq for Number {}

impl std::hash::Hash for Number {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.normal_form().hash(state);
    }
}

/// What a literal's spelling says about its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NumberClass {
    /// `Num *`
    Any,
    /// `Int *`: hexadecimal, octal, binary or a character.
    Int,
    /// `Frac *`
    Frac,
    Suffixed(NumberType),
}
