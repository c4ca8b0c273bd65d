//! Takes away annotations and named types, and makes the rest simpler.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::Search;
use super::names;
use super::tree::{Statements, Tree, distinct, each, inside_out};
use crate::passes::without_one;

pub(super) fn drop_annotations(search: &mut Search) {
    search.sweep(
        |it: &Statement| matches!(it.kind, StatementKind::Define { annotation: Some(_), .. }),
        |statement| {
            if let StatementKind::Define { annotation, .. } = &mut statement.kind {
                *annotation = None;
            }
        },
    );
}

pub(super) fn simplify(search: &mut Search) {
    search.rewrite(|Annotation { ty, clauses }: Annotation, _, _| {
        without_one(&clauses).map(|clauses| Annotation { ty: ty.clone(), clauses }).collect()
    });
    search.rewrite(|mut ty: Type, tree, _| {
        let children = Vec::from_iter(ty.children_mut().into_iter().map(|it| it.clone()));
        if children.is_empty() {
            return children;
        }
        // Roc has other rules for a method that is no function, which would be another failure.
        if is_required(tree, &ty) {
            let is_grouped = matches!(ty.kind, TypeKind::Parenthesized(_));
            return if is_grouped { children } else { Vec::new() };
        }
        let simplest = [TypeKind::Hole, TypeKind::Record(Vec::new(), Rest::Closed)];
        simplest.into_iter().map(Type::from).chain(children).collect()
    });
    search.sweep(
        |it: &Statement| matches!(&it.kind, StatementKind::Type(it) if it.associated.as_ref().is_some_and(Vec::is_empty)),
        |statement| {
            if let StatementKind::Type(declaration) = &mut statement.kind { declaration.associated = None; }
        },
    );
}

/// Whether a `where` clause asks for a method of this type.
fn is_required(tree: &Tree, ty: &Type) -> bool {
    let asks = |it: &Clause| matches!(&it.kind, ClauseKind::Method(_, asked) if asked == ty);
    let mut is_found = false;
    tree.clone().walk(&mut |part| match part {
        Part::Annotation(Annotation { clauses, .. })
        | Part::Statement(Statement { kind: StatementKind::WhereAlias { clauses, .. }, .. }) => {
            is_found |= clauses.iter().any(asks)
        }
        _ => {}
    });
    is_found
}

/// A named type gives way to what it stands for, and its methods become functions.
pub(super) fn dissolve(search: &mut Search) {
    let declared = distinct(&mut search.tree, |statement: &mut Statement| match &statement.kind {
        StatementKind::Type(declaration) => Some(declaration.name.name.clone()),
        _ => None,
    });
    search.each(declared, dissolve_type);
}

fn dissolve_type(tree: &mut Tree, name: &Name) {
    let mut removed = None;
    each(tree, |list: &mut Statements| {
        let is_it =
            |it: &Statement| matches!(&it.kind, StatementKind::Type(it) if it.name.name == *name);
        if let Some(index) = list.iter().position(is_it)
            && let StatementKind::Type(declaration) = list.remove(index).kind
        {
            list.splice(index..index, declaration.associated.clone().unwrap_or_default());
            removed = Some(declaration);
        }
    });
    let Some(mut declaration) = removed else { return };
    let methods = Vec::from_iter(declaration.associated.iter().flatten().flat_map(names::defined));
    inside_out(tree, &mut |expr| unwrap_expr(expr, name, &methods));
    each(tree, |pattern: &mut Pattern| unwrap_pattern(pattern, name));
    let is_recursive = names::mentioned(&mut declaration.body).contains(name);
    each(tree, |ty: &mut Type| expand(ty, &declaration, is_recursive));
}

fn unwrap_expr(expr: &mut Expr, name: &Name, methods: &[Name]) {
    if let ExprKind::MethodCall(receiver, method, args) = &mut expr.kind
        && methods.contains(&method.name)
    {
        let args = [vec![receiver.take()], std::mem::take(args)].concat();
        *expr = ExprKind::Call(Box::new(Expr::name(method.name.clone())), args).into();
    }
    expr.type_path_mut().into_iter().for_each(|path| path.retain(|part| part != name));
    match &mut expr.kind {
        ExprKind::Construct(path, parts) if path.is_empty() && parts.len() == 1 => {
            *expr = parts[0].take()
        }
        ExprKind::Construct(path, parts) if path.is_empty() => {
            expr.kind = ExprKind::Tuple(std::mem::take(parts))
        }
        _ => {}
    }
}

fn unwrap_pattern(pattern: &mut Pattern, name: &Name) {
    while let PatternKind::Construct(path, parts) = &mut pattern.kind
        && path.last() == Some(name)
    {
        *pattern = if parts.len() == 1 {
            parts.remove(0)
        } else {
            PatternKind::Tuple(std::mem::take(parts)).into()
        };
    }
    if let PatternKind::Tag(path, ..) | PatternKind::Record(path, ..) = &mut pattern.kind {
        path.retain(|part| part != name);
    }
}

fn expand(ty: &mut Type, declaration: &TypeDeclaration, is_recursive: bool) {
    let TypeKind::Apply(path, args) = &mut ty.kind else { return };
    if path.last() != Some(&declaration.name.name) {
        return path.retain(|part| *part != declaration.name.name);
    }
    let mut body = if is_recursive { TypeKind::Hole.into() } else { declaration.body.ty.clone() };
    substitute(&mut body, &declaration.params, args);
    *ty = body;
}

fn substitute(ty: &mut Type, params: &[Ident], args: &[Type]) {
    let is_it = |param: &Ident| matches!(&ty.kind, TypeKind::Variable(name) if *name == param.name);
    match params.iter().zip(args).find(|it| is_it(it.0)) {
        Some((_, arg)) => *ty = arg.clone(),
        None => ty.children_mut().into_iter().for_each(|child| substitute(child, params, args)),
    }
}
