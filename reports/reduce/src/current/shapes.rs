//! Takes away items, branches, parameters, fields and tags.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::Search;
use super::inline::named;
use super::tree::{Tree, distinct, each, inside_out};
use crate::passes::without_one;

pub(super) fn parts(search: &mut Search) {
    search.rewrite(|expr: Expr, _, _| {
        let kinds: Vec<_> = match expr.kind {
            ExprKind::List(items) => without_one(&items).map(ExprKind::List).collect(),
            ExprKind::Tuple(items) if items.len() > 2 => {
                without_one(&items).map(ExprKind::Tuple).collect()
            }
            ExprKind::Match(subject, branches) => {
                let unguarded =
                    Vec::from_iter(branches.iter().map(|it| Branch { guard: None, ..it.clone() }));
                let lists = without_one(&branches).filter(|it| !it.is_empty()).chain([unguarded]);
                lists.map(|it| ExprKind::Match(subject.clone(), it)).collect()
            }
            ExprKind::If(condition, then, Some(_)) => vec![ExprKind::If(condition, then, None)],
            ExprKind::Record(Record { base, fields }) => {
                let lists = without_one(&fields);
                lists
                    .map(|fields| ExprKind::Record(Record { base: base.clone(), fields }))
                    .collect()
            }
            ExprKind::Str { parts, is_multiline, suffix } if parts.len() > 1 => {
                let alone = |part| ExprKind::Str {
                    parts: vec![part],
                    is_multiline,
                    suffix: suffix.clone(),
                };
                parts.into_iter().map(alone).collect()
            }
            _ => Vec::new(),
        };
        kinds.into_iter().map(Expr::from).collect()
    });
}

pub(super) fn patterns(search: &mut Search) {
    search.rewrite(|mut pattern: Pattern, _, _| {
        let mut others = vec![PatternKind::Wildcard.into()];
        if let PatternKind::Record(path, fields, _) = &pattern.kind {
            let lists = without_one(fields);
            others.extend(lists.map(|it| PatternKind::Record(path.clone(), it, Some(None)).into()));
        }
        others.extend(pattern.children_mut().into_iter().map(|child| child.clone()));
        others
    });
}

fn remove<T>(items: &mut Vec<T>, index: usize) {
    if index < items.len() {
        items.remove(index);
    }
}

/// A parameter of all functions and methods of one name, with its arguments and its types.
pub(super) fn parameters(search: &mut Search) {
    let keys = distinct(&mut search.tree, |statement: &mut Statement| match named(statement) {
        Some((name, Expr { kind: ExprKind::Lambda(params, _), .. })) => {
            (0..params.len()).rev().map(|at| (name.clone(), at)).collect()
        }
        _ => Vec::new(),
    });
    search.each(keys, |tree, (name, index)| remove_parameter(tree, name, *index));
}

fn remove_parameter(tree: &mut Tree, name: &Name, index: usize) {
    let from_type = |ty: &mut Type| {
        if let TypeKind::Function { params, .. } = &mut ty.kind {
            remove(params, index);
        }
    };
    tree.walk(&mut |part| match part {
        Part::Statement(statement) if named(statement).is_some_and(|it| it.0 == name) => {
            if let StatementKind::Define { annotation, body, .. } = &mut statement.kind && let ExprKind::Lambda(params, _) = &mut body.kind {
                remove(params, index);
                annotation.iter_mut().for_each(|it| from_type(&mut it.ty));
            }
        }
        Part::Annotation(annotation) => {
            for clause in &mut annotation.clauses {
                if let ClauseKind::Method(method, signature) = &mut clause.kind && method == name { from_type(signature); }
            }
        }
        Part::Expr(expr) => match &mut expr.kind {
            ExprKind::Call(callee, args) if matches!(&callee.kind, ExprKind::Name(_, it) if it == name) => remove(args, index),
            ExprKind::MethodCall(_, method, args) if method.name == *name && index > 0 => remove(args, index - 1),
            _ => {}
        },
        _ => {}
    });
}

fn record_of(expr: &mut Expr) -> Option<&mut Record> {
    match &mut expr.kind {
        ExprKind::Record(record) | ExprKind::ConstructRecord(_, record) => Some(record),
        _ => None,
    }
}

/// A field of every record, pattern and type. Or the only one stands for its record.
pub(super) fn fields(search: &mut Search) {
    let names = distinct(&mut search.tree, |expr: &mut Expr| {
        Vec::from_iter(record_of(expr).iter().flat_map(|it| &it.fields).map(|it| it.0.name.clone()))
    });
    search.each(&names, |tree, &name| {
        tree.walk(&mut |part| match part {
            Part::Expr(expr) => {
                record_of(expr).into_iter().for_each(|it| it.fields.retain(|it| it.0.name != *name))
            }
            Part::Pattern(Pattern { kind: PatternKind::Record(_, fields, _), .. }) => {
                fields.retain(|it| it.0.name != *name)
            }
            Part::Type(Type { kind: TypeKind::Record(fields, _), .. }) => {
                fields.retain(|it| it.name.name != *name)
            }
            _ => {}
        });
    });
    search.each(&names, |tree, &name| unwrap_field(tree, name));
}

fn unwrap_field(tree: &mut Tree, name: &Name) {
    inside_out(tree, &mut |expr| match &mut expr.kind {
        ExprKind::Field(record, field) if field == name => *expr = record.take(),
        ExprKind::Record(record) => {
            if let Some((_, value)) = record.fields.iter_mut().find(|it| it.0.name == *name) {
                *expr = value.take().unwrap_or_else(|| Expr::name(name.clone()));
            }
        }
        _ => {}
    });
    each(tree, |ty: &mut Type| {
        if let TypeKind::Record(fields, _) = &ty.kind
            && let Some(field) = fields.iter().find(|it| it.name.name == *name)
        {
            *ty = field.ty.clone();
        }
    });
}

/// A tag leaves every type and `match`, or one of its payloads does.
pub(super) fn tags(search: &mut Search) {
    let mut keys = distinct(&mut search.tree, |ty: &mut Type| match &ty.kind {
        TypeKind::Union(tags, _) => tags.iter().map(|it| (it.0.name.clone(), it.1.len())).collect(),
        _ => Vec::new(),
    });
    keys.extend(distinct(&mut search.tree, |expr: &mut Expr| match &expr.kind {
        ExprKind::Tag(_, name, Some(args)) => Some((name.clone(), args.len())),
        _ => None,
    }));
    search.each(&keys, |tree, (name, _)| {
        tree.walk(&mut |part| match part {
            Part::Type(Type { kind: TypeKind::Union(tags, _), .. }) => {
                tags.retain(|it| it.0.name != *name)
            }
            Part::Expr(Expr { kind: ExprKind::Match(_, branches), .. }) if branches.len() > 1 => {
                branches.retain(
                    |it| !matches!(&it.pattern.kind, PatternKind::Tag(_, tag, _) if tag == name),
                );
            }
            _ => {}
        });
    });
    let payloads =
        keys.iter().flat_map(|(name, count)| (0..*count).rev().map(move |at| (name, at)));
    search.each(payloads, |tree, &(name, index)| {
        tree.walk(&mut |part| match part {
            Part::Type(Type { kind: TypeKind::Union(tags, _), .. }) => {
                tags.iter_mut()
                    .filter(|it| it.0.name == *name)
                    .for_each(|it| remove(&mut it.1, index));
            }
            Part::Expr(Expr { kind: ExprKind::Tag(_, tag, args), .. }) if tag == name => {
                remove_payload(args, index)
            }
            Part::Pattern(Pattern { kind: PatternKind::Tag(_, tag, args), .. }) if tag == name => {
                remove_payload(args, index)
            }
            _ => {}
        });
    });
}

fn remove_payload<T>(payloads: &mut Option<Vec<T>>, index: usize) {
    payloads.iter_mut().for_each(|all| remove(all, index));
    payloads.take_if(|all| all.is_empty());
}
