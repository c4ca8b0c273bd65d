//! Putting definitions and arguments where they are used.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::*;

use crate::names::{self, substitute};
use crate::search::Search;
use crate::tree::{Tree, Walk};

pub(super) fn definitions(search: &mut Search) {
    let count = search.tree.gather(|_: &mut Statement| Some(())).len();
    for index in (0..count).rev() {
        let inlined = |tree: &mut Tree, applies| {
            let Some(statement) = tree.nth::<Statement>(index) else { return };
            let Some((name, body)) = names::definition(&statement) else { return };
            if name != "main" && !names::mentioned(&mut body.clone()).contains(name) {
                inline(tree, &statement, name, body, applies);
            }
        };
        let _ = search.attempt(|tree| inlined(tree, true))
            || search.attempt(|tree| inlined(tree, false));
    }
}

/// With `applies`, a function's arguments go into its body as well.
fn inline(tree: &mut Tree, statement: &Statement, name: &Name, body: &Expr, applies: bool) {
    let rewrite = |user: &mut Statement| {
        let mut body = body.clone();
        if !names::mentioned(user).contains(name) {
            return;
        }
        names::freshen(&mut body, &names::bound(user));
        substitute(user, &[(name.clone(), body.clone())]);
        user.each(|expr: &mut Expr| {
            if applies && matches!(&expr.kind, ExprKind::Call(callee, _) if **callee == body) {
                *expr = reduced(expr).pop().unwrap_or_else(|| expr.take());
            }
        });
    };
    if tree.top_level().any(|other| other == statement) {
        for file in &mut tree.files {
            file.module.statements.retain(|other| other != statement);
            file.module.statements.iter_mut().for_each(rewrite);
        }
        return;
    }
    let mut is_done = false;
    tree.each(|expr: &mut Expr| {
        let ExprKind::Block(statements, _) = &mut expr.kind else { return };
        if let Some(position) = statements.iter().position(|other| !is_done && other == statement) {
            statements.remove(position);
            let mut block = Statement::from(StatementKind::Expr(expr.take()));
            rewrite(&mut block);
            block.children_mut().into_iter().for_each(|rewritten| *expr = rewritten.take());
            is_done = true;
        }
    });
}

/// Calls of lambdas, and matches whose outcome is plain to see.
pub(super) fn known_matches(search: &mut Search) {
    search.rewrite(|expr: Expr, _, _| reduced(&expr));
}

pub(super) fn reduced(expr: &Expr) -> Vec<Expr> {
    match &expr.kind {
        ExprKind::Call(callee, args) => match (&callee.kind, &args[..]) {
            (ExprKind::Lambda(params, body), _) => {
                Vec::from_iter(bind(params.iter().zip(args), body))
            }
            (ExprKind::FieldAccessor(name), [record]) => {
                vec![ExprKind::Field(Box::new(record.clone()), name.clone()).into()]
            }
            (ExprKind::Block(statements, result), _) => {
                vec![Expr::block(statements.clone(), Expr::call((**result).clone(), args.clone()))]
            }
            _ => Vec::new(),
        },
        ExprKind::When(subject, branches) => {
            let taken = |branch: &Branch| bind([(&branch.patterns[0], &**subject)], &branch.body);
            branches.iter().filter_map(taken).collect()
        }
        ExprKind::Block(statements, result) => {
            let split = |(index, statement): (usize, &Statement)| {
                let StatementKind::Define { pattern, body, .. } = &statement.kind else {
                    return None;
                };
                let rest = [&statements[..index], &statements[index + 1..]].concat();
                if let ExprKind::Block(inner, value) = &body.kind {
                    let last = StatementKind::Define {
                        annotation: None,
                        pattern: pattern.clone(),
                        body: (**value).clone(),
                    };
                    let flat =
                        [&rest[..index], &inner[..], &[last.into()], &rest[index..]].concat();
                    return Some(Expr::block(flat, (**result).clone()));
                }
                names::definition(statement)
                    .is_none()
                    .then(|| bind([(pattern, body)], &Expr::block(rest, (**result).clone())))?
            };
            statements.iter().enumerate().filter_map(split).collect()
        }
        _ => Vec::new(),
    }
}

/// `body`, where each pattern has matched its value. `None` if one clearly does not.
fn bind<'t>(pairs: impl IntoIterator<Item = (&'t Pattern, &'t Expr)>, body: &Expr) -> Option<Expr> {
    let (mut pending, mut values, mut statements) = (Vec::from_iter(pairs), Vec::new(), Vec::new());
    while let Some((pattern, value)) = pending.pop() {
        let (callee, args) = match &value.kind {
            ExprKind::Call(callee, args) => (&callee.kind, &args[..]),
            other => (other, &[][..]),
        };
        match (&pattern.kind, &value.kind, callee) {
            (PatternKind::Wildcard, ..) => {}
            (PatternKind::Var(name), ..) => values.push((name.clone(), value.clone())),
            (PatternKind::Tag(wanted, _), _, ExprKind::Tag(name)) if wanted != name => return None,
            (PatternKind::Tag(_, payloads), _, ExprKind::Tag(_)) => {
                pending.extend(payloads.iter().zip(args))
            }
            (PatternKind::Opaque(_, inner), _, ExprKind::Opaque(_)) => {
                pending.push((inner, args.first()?))
            }
            (PatternKind::Tuple(patterns), ExprKind::Tuple(items), _) => {
                pending.extend(patterns.iter().zip(items))
            }
            (PatternKind::List(patterns), ExprKind::List(items), _)
                if patterns.len() == items.len() && !patterns.iter().any(is_rest) =>
            {
                pending.extend(patterns.iter().zip(items));
            }
            (PatternKind::Record(patterns), ExprKind::Record(fields), _) => {
                for FieldPattern { name, pattern, default } in patterns {
                    let given =
                        fields.iter().find(|(other, _)| other == name).map(|(_, value)| value);
                    pending.push((pattern, given.or(default.as_ref())?));
                }
            }
            _ => statements.push(
                StatementKind::Define {
                    annotation: None,
                    pattern: pattern.clone(),
                    body: value.clone(),
                }
                .into(),
            ),
        }
    }
    let mut body = body.clone();
    let taken = names::bound(&mut body);
    values.iter_mut().for_each(|(_, value)| names::freshen(value, &taken));
    substitute(&mut body, &values);
    statements.reverse();
    Some(Expr::block(statements, body))
}

fn is_rest(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Rest(_))
}
