//! The values that the reference gives to expressions.

use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::parse_expr;

use super::tree::{Tree, block, definition};
use crate::search::{Editable, with_nth};
use crate::typed;

/// The same value, shown once on its way.
fn probe(expr: &mut Expr) {
    let value = || Expr::name("probed_value");
    let pair = ExprKind::Tuple(vec![
        ExprKind::Tag(Vec::new(), "ReducerProbe".into(), None).into(),
        value(),
    ]);
    *expr = block([
        definition(PatternKind::Name("probed_value".into()).into(), expr.take()),
        StatementKind::Expr(ExprKind::Dbg(Box::new(pair.into())).into()),
        StatementKind::Expr(value()),
    ]);
}

fn first_probed(tree: &Tree) -> Option<Expr> {
    parse_expr(typed::probed(&tree.print()).first()?)
}

/// The first value of the expression with this number, if it can be written down.
pub(super) fn value(tree: &Tree, index: usize) -> Option<Expr> {
    let mut tree = tree.clone();
    with_nth(&mut tree, index, probe);
    first_probed(&tree)
}

/// The two sides of `expect left == right`.
fn sides(statement: &mut Statement) -> Option<(&mut Expr, &mut Expr)> {
    match &mut statement.kind {
        StatementKind::Expect(Expr {
            kind: ExprKind::Binary(left, BinaryOp::Eq, right), ..
        }) => Some((left, right)),
        _ => None,
    }
}

/// Whether any `expect` of the entry module got a new right side.
pub(super) fn renew(tree: &mut Tree) -> bool {
    answer(tree, false)
}

/// The same, but also those that hold get a literal.
pub(super) fn spell_out(tree: &mut Tree) -> bool {
    answer(tree, true)
}

fn answer(tree: &mut Tree, is_for_all: bool) -> bool {
    let before = tree.clone();
    for index in 0..before.modules[0].1.statements.len() {
        let value_of = |is_left: bool| {
            let mut asked = before.clone();
            let (left, right) = sides(&mut asked.modules[0].1.statements[index])?;
            probe(if is_left { left } else { right });
            first_probed(&asked)
        };
        if let Some((_, right)) = sides(&mut tree.modules[0].1.statements[index])
            && let Some(value) = value_of(true)
            && (is_for_all || value_of(false).as_ref() != Some(&value))
        {
            *right = value;
        }
    }
    *tree != before
}
