//! Visiting every expression and pattern under one.

use rocsmith_syntax::resolved::{
    Expr, ExprKind, GlobalKind, Module, Pattern, PatternKind, Statement,
};

#[derive(Clone, Copy)]
pub(crate) enum Tree<'a> {
    Expr(&'a Expr),
    Pattern(&'a Pattern),
}

/// The nodes of all the definitions of a module.
pub(crate) fn module(module: &Module) -> impl Iterator<Item = Tree<'_>> {
    module
        .globals
        .iter()
        .flat_map(|global| {
            let GlobalKind::Definition { definition, .. } = &global.kind else { return None };
            Some(expr(&definition.body))
        })
        .flatten()
}

/// In pre-order.
pub(crate) fn expr(root: &Expr) -> impl Iterator<Item = Tree<'_>> {
    let mut stack = vec![Tree::Expr(root)];
    std::iter::from_fn(move || {
        let tree = stack.pop()?;
        let first = stack.len();
        match tree {
            Tree::Expr(expr) => push_parts(expr, &mut stack),
            Tree::Pattern(pattern) => push_pattern_parts(pattern, &mut stack),
        }
        stack[first..].reverse();
        Some(tree)
    })
}

fn push_parts<'a>(expr: &'a Expr, out: &mut Vec<Tree<'a>>) {
    use ExprKind::*;
    match &expr.kind {
        Number(_) | Str(_) | Bool(_) | Local(_) | Global(_) | Method(_) | Break => {}
        Lambda(lambda) => {
            out.extend(lambda.params.iter().map(Tree::Pattern).chain([Tree::Expr(&lambda.body)]))
        }
        Call { callee, args } => out.extend([&**callee].into_iter().chain(args).map(Tree::Expr)),
        Primitive { args, .. } | List(args) | Tuple(args) | Tag { args, .. } => {
            out.extend(args.iter().map(Tree::Expr))
        }
        Record(fields) => out.extend(fields.iter().map(|field| Tree::Expr(&field.1))),
        Update { record, fields } => {
            out.extend(
                [&**record].into_iter().chain(fields.iter().map(|field| &field.1)).map(Tree::Expr),
            );
        }
        Field { record: inner, .. }
        | Element { tuple: inner, .. }
        | Wrap { inner, .. }
        | Return(inner)
        | Crash(inner)
        | Ascribed { inner, .. }
        | Assign(_, inner)
        | Loop(inner)
        | OptionalField { record: inner, .. }
        | Without { record: inner, .. } => {
            out.push(Tree::Expr(inner));
        }
        If { condition, then, otherwise } => {
            out.extend([condition, then, otherwise].map(|it| Tree::Expr(it)))
        }
        When { subject, branches } => {
            out.push(Tree::Expr(subject));
            for branch in branches {
                out.extend(branch.patterns.iter().map(Tree::Pattern));
                out.extend(branch.guard.iter().chain([&branch.body]).map(Tree::Expr));
            }
        }
        Block { statements, result } => {
            for statement in statements {
                match statement {
                    Statement::Define(_, definition) => out.push(Tree::Expr(&definition.body)),
                    Statement::Recursive(group) => {
                        out.extend(group.iter().map(|it| Tree::Expr(&it.1.body)))
                    }
                    Statement::Destructure(pattern, definition) => {
                        out.extend([Tree::Pattern(pattern), Tree::Expr(&definition.body)]);
                    }
                }
            }
            out.push(Tree::Expr(result));
        }
    }
}

fn push_pattern_parts<'a>(pattern: &'a Pattern, out: &mut Vec<Tree<'a>>) {
    use PatternKind::*;
    match &pattern.kind {
        Wildcard | Bind(_) | Number(_) | Str(_) => {}
        As(inner, _) | Unwrap { inner, .. } => out.push(Tree::Pattern(inner)),
        Tag { args, .. } | Tuple(args) => out.extend(args.iter().map(Tree::Pattern)),
        Record(fields) => {
            for field in fields {
                out.push(Tree::Pattern(&field.pattern));
                out.extend(field.default.iter().map(Tree::Expr));
            }
        }
        List { before, rest, after } => {
            out.extend(before.iter().chain(rest.as_deref()).chain(after).map(Tree::Pattern))
        }
    }
}
