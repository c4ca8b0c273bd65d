//! Simpler patterns and literals.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::*;

use super::without_one;
use crate::names::{self, Names};
use crate::search::Search;

pub(super) fn patterns(search: &mut Search) {
    let globals: Names = search.tree.top_level().flat_map(names::defined).collect();
    search.rewrite(|pattern: Pattern, _, _| {
        use PatternKind::*;
        if matches!(&pattern.kind, Var(name) if globals.contains(name)) {
            return Vec::new();
        }
        let mut found = vec![if let Rest(_) = pattern.kind { Rest(None) } else { Wildcard }];
        found.extend(pattern.children().into_iter().map(|child| child.kind.clone()));
        match &pattern.kind {
            As(_, name) => found.push(Var(name.clone())),
            Record(fields) => found.extend(without_one(fields).map(Record)),
            List(items) => found.extend(without_one(items).map(List)),
            Number(number) => found.extend(smaller_numbers(*number).map(Number)),
            Str(text) => found.extend(shorter_texts(text).map(Str)),
            _ => {}
        }
        found.into_iter().map(|kind| Pattern { kind, at: pattern.at }).collect()
    });
}

/// `item2` becomes `item` once there is no other.
pub(super) fn unnumber(search: &mut Search) {
    let mut bound = Vec::from_iter(names::bound(&mut search.tree));
    bound.sort();
    search.each(bound, |tree, old| {
        let new = Name::from(old.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_'));
        if !names::bound(tree).contains(&new) {
            names::rename(tree, &[(old.clone(), new)]);
        }
    });
}

pub(super) fn literals(search: &mut Search) {
    search.rewrite(|expr: Expr, _, _| match &expr.kind {
        ExprKind::Number(number) => {
            smaller_numbers(*number).map(|number| ExprKind::Number(number).into()).collect()
        }
        ExprKind::Char(value) => vec![Expr::integer(u32::from(*value).into())],
        ExprKind::Str(parts) => match &parts[..] {
            [StrPart::Text(text)] => shorter_texts(text).map(Expr::string).collect(),
            _ => Vec::new(),
        },
        _ => Vec::new(),
    });
}

fn smaller_numbers(number: Number) -> impl Iterator<Item = Number> {
    let round = 10u128.pow(number.digits.checked_ilog10().unwrap_or(0));
    let magnitudes = [0, 1, 2, number.digits / 10, round, number.digits / 2]
        .map(|digits| Number { digits, ..number });
    let whole = Number { exponent: 0, ..number };
    [Number { class: NumberClass::Any, ..whole }, whole, Number { negative: false, ..number }]
        .into_iter()
        .chain(magnitudes)
}

fn shorter_texts(text: &str) -> impl Iterator<Item = String> {
    let middle = text.floor_char_boundary(text.len() / 2);
    ["", "a", &text[..middle], &text[middle..]].map(String::from).into_iter()
}
