//! Puts a definition where it is used, and arguments where their parameters are.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::Search;
use super::tree::{Statements, block, definition, distinct, each, inside_out};

fn substitute(root: &mut impl Walk, name: &Name, value: &Expr) {
    inside_out(root, &mut |expr| match &mut expr.kind {
        ExprKind::Name(_, used) if used == name => *expr = value.clone(),
        ExprKind::Record(record) | ExprKind::ConstructRecord(_, record) => {
            for (_, field) in record.fields.iter_mut().filter(|it| it.0.name == *name) {
                field.get_or_insert_with(|| value.clone());
            }
        }
        _ => {}
    });
}

/// The name and value of `name = value`.
pub(super) fn named(statement: &Statement) -> Option<(&Name, &Expr)> {
    match &statement.kind {
        StatementKind::Define {
            pattern: Pattern { kind: PatternKind::Name(name), .. },
            body,
            ..
        } => Some((name, body)),
        _ => None,
    }
}

pub(super) fn definitions(search: &mut Search) {
    let globals = search.tree.modules.iter().flat_map(|it| &it.1.statements).filter_map(named);
    let globals =
        Vec::from_iter(globals.map(|it| it.0.clone()).filter(|name| !name.starts_with("main")));
    search.each(globals, |tree, name| {
        let mut found = distinct(tree, |it: &mut Statement| {
            Some(named(it).filter(|it| it.0 == name)?.1.clone())
        });
        if let Some(value) = found.pop() {
            each(tree, |list: &mut Statements| {
                list.retain(|it| named(it).is_none_or(|it| it.0 != name))
            });
            substitute(tree, name, &value);
            inside_out(tree, &mut |expr| {
                if matches!(&expr.kind, ExprKind::Call(callee, _) if **callee == value)
                    && let Some(body) = applied(expr)
                {
                    *expr = body;
                }
            });
        }
    });
    search.rewrite(|expr: Expr, _, _| {
        let ExprKind::Block(statements) = expr.kind else { return Vec::new() };
        let inlined = |index: usize| {
            let (name, value) = named(&statements[index])?;
            let mut rest = statements.clone();
            rest.remove(index);
            substitute(&mut rest, name, value);
            Some(ExprKind::Block(rest).into())
        };
        (0..statements.len()).filter_map(inlined).collect()
    });
}

/// The body of a lambda that is called at once, or of a `match` with one branch.
fn applied(call: &Expr) -> Option<Expr> {
    let (pairs, mut body) = match &call.kind {
        ExprKind::Call(callee, args) => match &callee.without_parentheses().kind {
            ExprKind::Lambda(params, body) => {
                (Vec::from_iter(params.iter().zip(args)), (**body).clone())
            }
            _ => return None,
        },
        ExprKind::Match(subject, branches) if branches.len() == 1 => {
            (vec![(&branches[0].pattern, &**subject)], branches[0].body.clone())
        }
        _ => return None,
    };
    let mut bindings = Vec::new();
    for (param, arg) in pairs {
        match &param.kind {
            PatternKind::Wildcard => {}
            PatternKind::Name(name) => substitute(&mut body, name, arg),
            _ => bindings.push(definition(param.clone(), arg.clone())),
        }
    }
    Some(if bindings.is_empty() {
        body
    } else {
        block(bindings.into_iter().chain([StatementKind::Expr(body)]))
    })
}

pub(super) fn calls(search: &mut Search) {
    search.rewrite(|expr: Expr, _, _| Vec::from_iter(applied(&expr)));
}
