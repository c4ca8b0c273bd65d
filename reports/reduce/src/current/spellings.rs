//! Tries the plainer spelling of each construct.

use rocsmith_syntax::current::ast::*;

use super::Search;
use super::inline::named;
use super::names::associated;
use super::tree::{Statements, block, definition, distinct, each, inside_out};

pub(super) fn plainer(search: &mut Search) {
    let is_wrapped = |expr: &Expr| unwrapped(expr).is_some();
    search.sweep(is_wrapped, |expr| {
        while let Some(inner) = unwrapped(expr) {
            *expr = inner.clone();
        }
    });
    search.sweep(
        |it: &Expr| matches!(&it.kind, ExprKind::Number(numeral) if !numeral.suffix.is_empty()),
        |expr| {
            if let ExprKind::Number(numeral) = &mut expr.kind {
                numeral.suffix.clear();
            }
        },
    );
    search.rewrite(|expr: Expr, _, _| Vec::from_iter(plain(expr.kind).map(Expr::from)));
    search.rewrite(|list: Statements, _, _| {
        (0..list.len()).filter_map(|at| flattened(&list, at)).collect()
    });
}

/// What stands alone in parentheses or braces.
fn unwrapped(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Parenthesized(inner) => Some(inner),
        ExprKind::Block(statements) => match &statements[..] {
            [Statement { kind: StatementKind::Expr(only), .. }] => Some(only),
            _ => None,
        },
        _ => None,
    }
}

fn plain(kind: ExprKind) -> Option<ExprKind> {
    use ExprKind::*;
    Some(match kind {
        Pipe(value, _, target) => {
            let callee = if let Parenthesized(inner) = &target.kind { inner } else { &target };
            match callee.kind.clone() {
                Call(callee, args) => Call(callee, [vec![*value], args].concat()),
                _ => Call(target, vec![*value]),
            }
        }
        Call(callee, mut args) if !args.is_empty() => match callee.kind {
            Name(path, name) if !path.is_empty() => {
                MethodCall(Box::new(args.remove(0)), Ident::from(name), args)
            }
            _ => return None,
        },
        Str { parts, suffix, is_multiline } if is_multiline || !suffix.is_empty() => {
            Str { parts, is_multiline: false, suffix: Vec::new() }
        }
        Tag(path, name, args) if !path.is_empty() => Tag(Vec::new(), name, args),
        ConstructRecord(_, record) | Builder(record, _) => Record(record),
        // One round of the loop.
        For(item, items, body) => match items.kind {
            List(mut items) if !items.is_empty() => {
                block([definition(*item, items.remove(0)), StatementKind::Expr(*body)]).kind
            }
            _ => return None,
        },
        _ => return None,
    })
}

/// With the statements of an inner block in its place. Its value takes the name, if it had one.
fn flattened(list: &Statements, index: usize) -> Option<Statements> {
    let mut outer = list[index].clone();
    let (StatementKind::Define { body, .. } | StatementKind::Expr(body)) = &mut outer.kind else {
        return None;
    };
    let ExprKind::Block(mut inner) = body.take().kind else { return None };
    if let Some(Statement { kind: StatementKind::Expr(value), .. }) =
        inner.pop_if(|it| matches!(it.kind, StatementKind::Expr(_)))
    {
        *body = value;
        inner.push(outer);
    }
    Some([&list[..index], &inner, &list[index + 1..]].concat())
}

/// A `var` that is never reassigned becomes a plain name.
pub(super) fn variables(search: &mut Search) {
    let names = distinct(&mut search.tree, |pattern: &mut Pattern| match &pattern.kind {
        PatternKind::Var(name) => Some(name.clone()),
        _ => None,
    });
    search.each(names, |tree, name| {
        let plain = name.trim_start_matches('$');
        tree.walk(&mut |part| match part {
            Part::Pattern(pattern) if matches!(&pattern.kind, PatternKind::Var(it) if it == name) => pattern.kind = PatternKind::Name(plain.into()),
            Part::Expr(Expr { kind: ExprKind::Name(_, it), .. }) if it == name => *it = plain.into(),
            _ => {}
        });
    });
}

/// A method becomes a function beside its type.
pub(super) fn methods(search: &mut Search) {
    let names = distinct(&mut search.tree, |statement: &mut Statement| {
        let items = associated(statement).into_iter().flatten();
        Vec::from_iter(items.filter_map(|it| Some(named(it)?.0.clone())))
    });
    search.each(names, |tree, name| {
        each(tree, |list: &mut Statements| {
            let is_it = |it: &mut Statement| named(it).is_some_and(|it| it.0 == name);
            let lifted = Vec::from_iter(
                list.iter_mut().filter_map(associated).flat_map(|it| it.extract_if(.., is_it)),
            );
            list.splice(..0, lifted.into_iter().take(1));
        });
        each(tree, |statement: &mut Statement| {
            if let StatementKind::Type(declaration) = &mut statement.kind {
                declaration.associated.take_if(|it| it.is_empty());
            }
        });
        inside_out(tree, &mut |expr| match &mut expr.kind {
            ExprKind::Name(path, it) if it == name => path.clear(),
            ExprKind::MethodCall(receiver, method, args) if method.name == *name => {
                let args = [vec![receiver.take()], std::mem::take(args)].concat();
                *expr = ExprKind::Call(Box::new(Expr::name(name.clone())), args).into();
            }
            _ => {}
        });
    });
}
