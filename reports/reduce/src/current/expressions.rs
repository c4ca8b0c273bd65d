//! Replaces an expression by a constant, or by a part of itself.

use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::parse_expr;

use super::tree::{distinct, size};
use super::{Search, answers};

/// In a typed program most are refused at no cost. Otherwise each costs a run, so few are tried.
const CONSTANTS: [&str; 5] = ["0", "{}", "\"\"", "[]", "Bool.True"];
const UNTYPED_CONSTANTS: usize = 2;

/// How many of the expressions inside one are tried in its place.
const MAX_DESCENDANTS: usize = 12;

fn constants(is_typed: bool) -> Vec<Expr> {
    let count = if is_typed { CONSTANTS.len() } else { UNTYPED_CONSTANTS };
    CONSTANTS[..count].iter().filter_map(|text| parse_expr(text)).collect()
}

pub(super) fn cut(search: &mut Search) {
    let constants = constants(search.is_typed());
    search.rewrite(|mut expr: Expr, _, _| {
        let mut children = Vec::from_iter(expr.children_mut().into_iter().map(Expr::take));
        if children.is_empty() {
            return Vec::new();
        }
        children.sort_by_cached_key(|child| size(&mut child.clone()));
        [constants.clone(), children].concat()
    });
}

/// Names give way to constants, and expressions to those deep inside them.
pub(super) fn deep_cut(search: &mut Search) {
    let constants = constants(search.is_typed());
    search.rewrite(|mut expr: Expr, _, _| {
        if matches!(expr.kind, ExprKind::Name(..)) {
            return constants.clone();
        }
        let mut inside = distinct(&mut expr, |part: &mut Expr| Some(part.clone()));
        inside.sort_by_cached_key(|part| size(&mut part.clone()));
        inside.truncate(MAX_DESCENDANTS);
        inside
    });
}

/// An expression gives way to its value, and a literal to a shorter one.
pub(super) fn values(search: &mut Search) {
    let is_typed = search.is_typed();
    search.rewrite(|expr: Expr, tree, index| match expr.kind {
        ExprKind::Number(Numeral { suffix, .. }) => {
            let spelled = |digit: &str| {
                ExprKind::Number(Numeral { spelling: digit.into(), suffix: suffix.clone() })
            };
            vec![spelled("0").into(), spelled("1").into()]
        }
        ExprKind::Str { .. } => vec![Expr::string(""), Expr::string("a")],
        _ if is_typed && !expr.is_lambda() => Vec::from_iter(answers::value(tree, index)),
        _ => Vec::new(),
    });
}
