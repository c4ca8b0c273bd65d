//! Writes `_` for the parameters and pattern variables that nothing uses, as Roc warns of each.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{PatternKind, Statement};
use rustc_hash::FxHashSet;

use crate::tree::{change_exprs, change_patterns, exprs, plain_name};

/// No two variables of a generated top-level statement have the same name.
pub(crate) fn blank_unused_patterns(statement: &mut Statement) {
    let mut used: FxHashSet<Name> =
        exprs(statement.children()).into_iter().filter_map(plain_name).cloned().collect();
    change_exprs(statement.children_mut(), |expr| {
        change_patterns(expr, |pattern, is_definition| match &mut pattern.kind {
            PatternKind::Record(fields) => {
                used.extend(
                    fields
                        .iter()
                        .filter(|field| field.default.is_some())
                        .map(|field| field.name.clone()),
                );
            }
            PatternKind::Var(name) if !is_definition && !used.contains(name) => {
                pattern.kind = PatternKind::Wildcard
            }
            PatternKind::As(inner, name) if !used.contains(name) => *pattern = (**inner).clone(),
            PatternKind::Rest(rest) => drop(rest.take_if(|name| !used.contains(name))),
            _ => {}
        });
    });
}
