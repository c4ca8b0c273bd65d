//! Dropping a parameter, field, tag, payload or element wherever it is declared, built and used.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::*;

use crate::names;
use crate::search::Search;
use crate::tree::{Part, Tree, Walk};
use crate::typed::Label;

/// Of one named function, of all functions of one type, or of all with that many parameters.
pub(super) fn drop_parameters(search: &mut Search) {
    let implementations = super::abilities::implementations(&mut search.tree);
    let called = search.tree.distinct(|expr: &mut Expr| match &expr.kind {
        ExprKind::Call(callee, args) => {
            names::variable(callee).map(|name| (name.clone(), args.len()))
        }
        _ => None,
    });
    for (name, arity) in called {
        let by = implementations.iter().filter(|(member, _)| *member == name).map(|(_, by)| by);
        let group = Vec::from_iter(by.chain([&name]));
        search.each((0..arity).rev(), |tree, &index| drop_named_parameter(tree, &group, index));
    }
    let types = search.label_types();
    let lambdas = search.tree.distinct(|expr: &mut Expr| match &expr.kind {
        ExprKind::Lambda(params, _) => {
            vec![(params.len(), None), (params.len(), Label::at(expr.at))]
        }
        _ => Vec::new(),
    });
    for (arity, label) in lambdas {
        for index in (0..arity).rev() {
            let has_type = |expr: &Expr| label.is_none() || Label::at(expr.at) == label;
            let is_written = |ty: &Type| label.is_none_or(|label| types.is_written_as(label, ty));
            search.attempt(|tree| {
                tree.walk(&mut |part| match part {
                    Part::Expr(expr) => match &expr.kind {
                        ExprKind::Lambda(params, _) if params.len() == arity && has_type(expr) => drop_from_expr(expr, index),
                        ExprKind::Call(callee, args) if args.len() == arity && has_type(callee) && is_own_function(callee) => drop_from_expr(expr, index),
                        _ => {}
                    },
                    Part::Type(ty) if matches!(&ty.kind, TypeKind::Function(params, _) if params.len() == arity) && is_written(ty) => {
                        drop_from_type(ty, index);
                    }
                    _ => {}
                });
            });
        }
    }
}

fn is_own_function(callee: &Expr) -> bool {
    match &callee.kind {
        ExprKind::Var(_) => names::variable(callee).is_some(),
        kind => !matches!(kind, ExprKind::Tag(_) | ExprKind::Opaque(_)),
    }
}

/// If the body needs the parameter, it gets the last argument that was given for it.
fn drop_named_parameter(tree: &mut Tree, group: &[&Name], index: usize) {
    let mut argument = None;
    tree.each(|expr: &mut Expr| {
        if let ExprKind::Call(callee, args) = &expr.kind
            && names::variable(callee).is_some_and(|name| group.contains(&name))
        {
            argument = args.get(index).cloned();
            drop_from_expr(expr, index);
        }
    });
    tree.each(|statement: &mut Statement| match &mut statement.kind {
        StatementKind::Define {
            annotation,
            pattern: Pattern { kind: PatternKind::Var(name), .. },
            body,
        } if group.contains(&&*name) => {
            annotation.iter_mut().for_each(|annotation| drop_from_type(&mut annotation.ty, index));
            if let ExprKind::Lambda(params, inner) = &mut body.kind {
                if let (Some(PatternKind::Var(param)), Some(argument)) =
                    (params.get(index).map(|param| &param.kind), &argument)
                {
                    names::substitute(&mut **inner, &[(param.clone(), argument.clone())]);
                }
                drop_from_expr(body, index);
            }
        }
        StatementKind::Ability { members, .. } => {
            let chosen = members.iter_mut().filter(|(member, _)| group.contains(&&member.name));
            chosen.for_each(|(_, signature)| drop_from_type(&mut signature.ty, index));
        }
        _ => {}
    });
}

fn remove<T>(items: &mut Vec<T>, index: usize) {
    if index < items.len() {
        items.remove(index);
    }
}

/// A function without parameters is its result, and a tuple of one element is that element.
fn drop_from_expr(expr: &mut Expr, index: usize) {
    match &mut expr.kind {
        ExprKind::Lambda(params, body) if params.len() == 1 => *expr = body.take(),
        ExprKind::Call(callee, args) if args.len() == 1 => *expr = callee.take(),
        ExprKind::Tuple(items) if items.len() == 2 => *expr = items[1 - index].take(),
        ExprKind::Lambda(params, _) => remove(params, index),
        ExprKind::Call(_, items) | ExprKind::Tuple(items) => remove(items, index),
        _ => {}
    }
}

fn drop_from_type(ty: &mut Type, index: usize) {
    match &mut ty.kind {
        TypeKind::Function(params, result) if params.len() == 1 => *ty = (**result).clone(),
        TypeKind::Tuple(items, _) if items.len() == 2 => *ty = items[1 - index].clone(),
        TypeKind::Function(items, _) | TypeKind::Tuple(items, _) => remove(items, index),
        _ => {}
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Piece {
    Field(Name),
    Tag(Name),
    Payload(Name, usize),
    /// Of the tuples of this length.
    Element(usize, usize),
}

pub(super) fn pieces(tree: &mut Tree) -> Vec<Piece> {
    let tag = |name: &Name, count| {
        let payloads = (0..count).map(|index| Piece::Payload(name.clone(), index));
        Vec::from_iter(payloads.chain([Piece::Tag(name.clone())]))
    };
    let tuple = |length| (0..length).map(move |index| Piece::Element(length, index));
    let mut found = Vec::new();
    tree.walk(&mut |part| match part {
        Part::Expr(Expr { kind, .. }) => match kind {
            ExprKind::Record(fields) => {
                found.extend(fields.iter().map(|(name, _)| Piece::Field(name.clone())))
            }
            ExprKind::Tuple(items) => found.extend(tuple(items.len())),
            ExprKind::Call(callee, args) => {
                if let ExprKind::Tag(name) = &callee.kind {
                    found.extend(tag(name, args.len()));
                }
            }
            _ => {}
        },
        Part::Pattern(Pattern { kind: PatternKind::Tag(name, payloads), .. }) => {
            found.extend(tag(name, payloads.len()))
        }
        Part::Type(Type { kind, .. }) => match kind {
            TypeKind::Record(fields, _) => {
                found.extend(fields.iter().map(|field| Piece::Field(field.name.clone())))
            }
            TypeKind::Tuple(items, _) => found.extend(tuple(items.len())),
            TypeKind::Union(tags, _) => {
                found.extend(tags.iter().flat_map(|(name, payloads)| tag(name, payloads.len())))
            }
            _ => {}
        },
        _ => {}
    });
    // From the back, so that dropping one does not move the others.
    found.sort_by(|a, b| b.cmp(a));
    found.dedup();
    found
}

pub(super) fn drop_parts(search: &mut Search) {
    let pieces = pieces(&mut search.tree);
    search.each(pieces, |tree, piece| drop_pieces(tree, std::slice::from_ref(piece)));
}

pub(super) fn drop_pieces(tree: &mut Tree, pieces: &[Piece]) {
    tree.walk(&mut |part| match part {
        Part::Expr(expr) => pieces.iter().for_each(|piece| piece.drop_from_expr(expr)),
        Part::Pattern(pattern) => pieces.iter().for_each(|piece| piece.drop_from_pattern(pattern)),
        Part::Type(ty) => pieces.iter().for_each(|piece| piece.drop_from_type(ty)),
        _ => {}
    });
}

impl Piece {
    fn drop_from_expr(&self, expr: &mut Expr) {
        match (self, &mut expr.kind) {
            (Self::Field(name), ExprKind::Update(record, fields))
                if fields.iter().all(|(other, _)| other == name) =>
            {
                *expr = record.take()
            }
            (Self::Field(name), ExprKind::Record(fields) | ExprKind::Update(_, fields)) => {
                fields.retain(|(other, _)| other != name)
            }
            (Self::Tag(name), ExprKind::When(_, branches)) => {
                let has_tag = |pattern: &mut Pattern| {
                    !pattern
                        .gather(|inner: &mut Pattern| {
                            matches!(&inner.kind, PatternKind::Tag(other, _) if other == name)
                                .then_some(())
                        })
                        .is_empty()
                };
                branches
                    .iter_mut()
                    .for_each(|branch| branch.patterns.retain_mut(|pattern| !has_tag(pattern)));
                branches.retain(|branch| !branch.patterns.is_empty());
            }
            (Self::Payload(name, index), ExprKind::Call(callee, args))
                if callee.kind == ExprKind::Tag(name.clone()) && *index < args.len() =>
            {
                drop_from_expr(expr, *index);
            }
            (Self::Element(length, index), ExprKind::Tuple(items)) if items.len() == *length => {
                drop_from_expr(expr, *index)
            }
            (Self::Element(2, _), ExprKind::Element(tuple, _)) => *expr = tuple.take(),
            (Self::Element(_, index), ExprKind::Element(_, position)) => {
                *position -= u32::from(*position as usize > *index)
            }
            _ => {}
        }
    }

    fn drop_from_pattern(&self, pattern: &mut Pattern) {
        match (self, &mut pattern.kind) {
            (Self::Field(name), PatternKind::Record(fields))
                if fields.iter().all(|field| field.name == *name) =>
            {
                *pattern = Pattern::wildcard()
            }
            (Self::Field(name), PatternKind::Record(fields)) => {
                fields.retain(|field| field.name != *name)
            }
            (Self::Payload(name, index), PatternKind::Tag(other, payloads)) if other == name => {
                remove(payloads, *index)
            }
            (Self::Element(2, index), PatternKind::Tuple(items)) if items.len() == 2 => {
                *pattern = items[1 - index].clone()
            }
            (Self::Element(length, index), PatternKind::Tuple(items)) if items.len() == *length => {
                remove(items, *index)
            }
            _ => {}
        }
    }

    fn drop_from_type(&self, ty: &mut Type) {
        match (self, &mut ty.kind) {
            (Self::Field(name), TypeKind::Record(fields, _)) => {
                fields.retain(|field| field.name != *name)
            }
            (Self::Tag(name), TypeKind::Union(tags, _)) => tags.retain(|(other, _)| other != name),
            (Self::Payload(name, index), TypeKind::Union(tags, _)) => {
                tags.iter_mut()
                    .filter(|(other, _)| other == name)
                    .for_each(|(_, payloads)| remove(payloads, *index));
            }
            (Self::Element(length, index), TypeKind::Tuple(items, _)) if items.len() == *length => {
                drop_from_type(ty, *index)
            }
            _ => {}
        }
    }
}
