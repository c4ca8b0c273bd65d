//! Who uses which name. No two things in a generated program that could be confused share one.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;
use rustc_hash::FxHashSet;

use crate::choices::Choices;

/// The values that it names with no type, and the outermost type of each path.
pub(super) fn mentioned(root: &mut impl Walk) -> FxHashSet<Name> {
    let mut names = FxHashSet::default();
    root.walk(&mut |part| match part {
        Part::Expr(Expr { kind: ExprKind::Name(path, _), .. }) if !path.is_empty() => {}
        Part::Expr(expr) => names.extend(expr.mentioned_names()),
        _ => {}
    });
    each_path(root, |path| names.extend(path.first().cloned()));
    names
}

/// A name in a pattern that nothing uses may stay, begin with `_`, or be just that.
pub(super) fn respell_unused(statement: &mut Statement, choices: &mut Choices) {
    let used = mentioned(statement);
    let mut respell = |pattern: &mut Pattern| {
        // Alternatives have to bind the same names.
        if matches!(pattern.kind, PatternKind::Alternatives(_)) {
            return;
        }
        pattern.walk(&mut |part| {
            if let Part::Pattern(Pattern { kind, .. }) = part
                && let PatternKind::Name(name) = kind
                && !used.contains(name)
            {
                match choices.weighted(&[6, 3, 1]) {
                    0 => *kind = PatternKind::Wildcard,
                    1 => *name = format!("_{name}").into(),
                    _ => {}
                }
            }
        });
    };
    statement.walk(&mut |part| match part {
        Part::Expr(Expr { kind: ExprKind::Lambda(params, _), .. }) => {
            params.iter_mut().for_each(&mut respell)
        }
        Part::Expr(Expr { kind: ExprKind::For(pattern, ..), .. }) => respell(pattern),
        Part::Expr(Expr { kind: ExprKind::Match(_, all), .. }) => {
            all.iter_mut().for_each(|it| respell(&mut it.pattern))
        }
        _ => {}
    });
}
