//! A record, a tag, a list or a box becomes the one thing in it, throughout the program.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::*;

use crate::search::Search;
use crate::tree::{Part, Walk};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Wrapper {
    Field(Name),
    Tag(Name),
    List,
    Box,
}

pub(super) fn unwrap(search: &mut Search) {
    let wrappers =
        search.tree.distinct(|expr: &mut Expr| around_expr(expr).map(|(wrapper, _)| wrapper));
    search.each(wrappers, |tree, wrapper| {
        tree.walk(&mut |part| match part {
            Part::Expr(expr) => strip(expr, wrapper, around_expr),
            Part::Pattern(pattern) => strip(pattern, wrapper, around_pattern),
            Part::Type(ty) => strip(ty, wrapper, around_type),
            _ => {}
        });
    });
}

fn strip<N: Clone>(node: &mut N, wrapper: &Wrapper, around: fn(&N) -> Option<(Wrapper, &N)>) {
    while let Some((_, inner)) = around(node).filter(|(found, _)| found == wrapper) {
        *node = inner.clone();
    }
}

fn only<T>(items: &[T]) -> Option<&T> {
    items.first().filter(|_| items.len() == 1)
}

/// The wrapper that an expression puts on or takes off, and what it does that to.
fn around_expr(expr: &Expr) -> Option<(Wrapper, &Expr)> {
    match &expr.kind {
        ExprKind::Record(fields) | ExprKind::Update(_, fields) => {
            only(fields).map(|(name, value)| (Wrapper::Field(name.clone()), value))
        }
        ExprKind::Field(record, name) => Some((Wrapper::Field(name.clone()), record)),
        ExprKind::List(items) => Some((Wrapper::List, only(items)?)),
        ExprKind::Call(callee, args) => match &callee.kind {
            ExprKind::Tag(name) => Some((Wrapper::Tag(name.clone()), only(args)?)),
            ExprKind::Var(path) if path.module.as_deref() == Some("Box") => {
                Some((Wrapper::Box, only(args)?))
            }
            _ => None,
        },
        _ => None,
    }
}

fn around_pattern(pattern: &Pattern) -> Option<(Wrapper, &Pattern)> {
    match &pattern.kind {
        PatternKind::Record(fields) => {
            only(fields).map(|field| (Wrapper::Field(field.name.clone()), &field.pattern))
        }
        PatternKind::Tag(name, payloads) => Some((Wrapper::Tag(name.clone()), only(payloads)?)),
        PatternKind::List(items) => Some((Wrapper::List, only(items)?)),
        _ => None,
    }
}

fn around_type(ty: &Type) -> Option<(Wrapper, &Type)> {
    match &ty.kind {
        TypeKind::Record(fields, _) => {
            only(fields).map(|field| (Wrapper::Field(field.name.clone()), &field.ty))
        }
        TypeKind::Union(tags, _) => only(tags)
            .and_then(|(name, payloads)| Some((Wrapper::Tag(name.clone()), only(payloads)?))),
        TypeKind::Apply(path, args) if path.name == "List" => Some((Wrapper::List, only(args)?)),
        TypeKind::Apply(path, args) if path.name == "Box" => Some((Wrapper::Box, only(args)?)),
        _ => None,
    }
}
