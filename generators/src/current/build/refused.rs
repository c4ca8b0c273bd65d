//! Spellings that Roc always refuses, by a listed bug. Only a program with the feature
//! `refused-spelling` keeps them, since one such error hides all else that it could show.

use rocsmith_syntax::current::ast::*;

use super::Builder;
use crate::current::quote::perform;
use crate::feature::Feature;

impl Builder<'_, '_> {
    /// Whether the program may have one more, which it is then known to have.
    pub(super) fn keeps_refused(&mut self) -> bool {
        let keeps = self.settings.allows(Feature::RefusedSpelling);
        if keeps {
            self.declare_feature(Feature::RefusedSpelling);
        }
        keeps
    }

    /// For those that come about only as the parts of a program meet.
    pub(super) fn respell_refused(&mut self, statements: &mut Vec<Statement>) {
        let mut respelled = statements.clone();
        let is_import = |it: &Statement| matches!(it.kind, StatementKind::Import(_));
        respelled.sort_by_key(|it| (!is_import(it), !is_needed_first(it)));
        respelled.walk(&mut |part| match part {
            Part::Expr(Expr { kind: ExprKind::Match(_, branches), .. }) => {
                branches.iter_mut().flat_map(|it| &mut it.guard).for_each(without_arrows);
            }
            Part::Expr(Expr { kind: ExprKind::If(_, then, _), .. })
                if matches!(then.kind, ExprKind::Ellipsis) =>
            {
                **then = ExprKind::Block(vec![perform(then.take())]).into();
            }
            _ => {}
        });
        if respelled != *statements && !self.keeps_refused() {
            *statements = respelled;
        }
    }
}

/// Roc finds the names of these only further down.
fn is_needed_first(statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Define { pattern, .. } => !matches!(pattern.kind, PatternKind::Name(_)),
        kind => matches!(kind, StatementKind::WhereAlias { .. }),
    }
}

fn without_arrows(guard: &mut Expr) {
    guard.walk(&mut |part| {
        if let Part::Expr(Expr { kind: ExprKind::Pipe(_, sign, _), .. }) = part {
            *sign = PipeSign::Bar;
        }
    });
}
