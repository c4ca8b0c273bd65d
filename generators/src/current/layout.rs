//! The same tree in another layout: line breaks, comments and trailing commas where people put them.

use rocsmith_syntax::Sources;
use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::current::parse;

use crate::choices::Choices;

const BREAKS: [&str; 6] =
    ["\n\t\t", "\n", " # note\n\t", "\n\n\t", "\n\t# a line of its own\n\t", "  "];

/// How many of a hundred places get something.
const PERCENT: usize = 7;

pub(super) fn varied(text: &str, choices: &mut Choices) -> String {
    let Ok(mut module) = parse(Sources::new("Main.roc", text).entry()) else { return text.into() };
    let (mut gaps, mut commas, mut strings) = (Vec::new(), Vec::new(), Vec::new());
    module.walk(&mut |part| match part {
        Part::Statement(statement) => gaps.push(statement.at.0.start),
        Part::Expr(expr) => {
            strings.extend(matches!(expr.kind, ExprKind::Str { .. }).then_some(expr.at.0));
            let is_listing = match &expr.kind {
                ExprKind::MethodCall(receiver, _, args) => {
                    gaps.push(receiver.at.0.end);
                    !args.is_empty()
                }
                ExprKind::Pipe(left, ..) | ExprKind::Binary(left, ..) | ExprKind::If(_, left, Some(_)) => {
                    gaps.push(left.at.0.end);
                    false
                }
                ExprKind::Call(_, args) | ExprKind::Tag(_, _, Some(args)) => !args.is_empty(),
                ExprKind::Record(record) => record.fields.last().is_some_and(|it| it.1.is_some()),
                kind => matches!(kind, ExprKind::List(_) | ExprKind::Tuple(_)),
            };
            let is_prefixed = matches!(expr.kind, ExprKind::Negate(_) | ExprKind::Not(_) | ExprKind::Pipe(..));
            let (start, children) = (expr.at.0.start, expr.children_mut());
            commas.extend(children.last().filter(|_| is_listing).map(|last| last.at.0.end));
            gaps.extend(children.iter().map(|it| it.at.0.start).filter(|&at| at > start && !is_prefixed));
        }
        Part::Pattern(pattern) => {
            strings.extend(matches!(pattern.kind, PatternKind::Str(_)).then_some(pattern.at.0));
            let is_listing = matches!(pattern.kind, PatternKind::Tuple(_) | PatternKind::Tag(..));
            let children = pattern.children_mut();
            commas.extend(children.last().filter(|_| is_listing).map(|last| last.at.0.end));
            gaps.extend(children.iter().map(|it| it.at.0.start));
        }
        Part::Type(ty) => {
            let is_listing = matches!(ty.kind, TypeKind::Apply(..) | TypeKind::Tuple(_) | TypeKind::Record(_, Rest::Closed));
            let has_default = matches!(&ty.kind, TypeKind::Record(all, _) if all.iter().any(|it| it.default.is_some()));
            let children = ty.children_mut();
            commas.extend(children.last().filter(|_| is_listing && !has_default).map(|last| last.at.0.end));
            gaps.extend(children.iter().filter(|_| is_listing).map(|it| it.at.0.start));
        }
        _ => {}
    });
    let commas = commas.into_iter().map(|at| (at, true));
    let mut places = Vec::from_iter(commas.chain(gaps.into_iter().map(|at| (at, false))));
    // A string of several lines ends with its line.
    places.retain(|&(at, _)| {
        let is_multiline = |start: u32| text[start as usize..].starts_with('\\');
        !strings
            .iter()
            .any(|it| it.start < at && (at < it.end || at == it.end && is_multiline(it.start)))
    });
    places.sort_unstable();
    places.dedup_by_key(|it| it.0);
    let (mut varied, mut done) = (String::new(), 0);
    for (at, is_comma) in places {
        if choices.chance(if is_comma { 2 * PERCENT } else { PERCENT }) {
            varied += &text[std::mem::replace(&mut done, at as usize)..at as usize];
            varied += if is_comma {
                choices.pick(&[",", ",\n\t", ", # last\n"])
            } else {
                choices.pick(&BREAKS)
            };
        }
    }
    varied + &text[done..]
}
