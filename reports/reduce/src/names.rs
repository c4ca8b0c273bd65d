//! What defines and mentions each name. Roc has no shadowing, so scopes can mostly be ignored.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::*;
use rustc_hash::FxHashSet;

use crate::tree::{Part, Walk};

pub(crate) type Names = FxHashSet<Name>;

/// The values, types, abilities and members that a statement defines.
pub(crate) fn defined(statement: &Statement) -> Vec<Name> {
    use StatementKind::*;
    match &statement.kind {
        Define { pattern, .. } => pattern.bound_names().into_iter().cloned().collect(),
        Declare(name, _) | Alias { name, .. } | Opaque { name, .. } | Ingest { name, .. } => {
            vec![name.name.clone()]
        }
        Ability { name, members } => members
            .iter()
            .map(|(member, _)| member)
            .chain([name])
            .map(|ident| ident.name.clone())
            .collect(),
        Import(_) | Expect(_) | Expr(_) => Vec::new(),
    }
}

/// The name and body of `name = body`.
pub(crate) fn definition(statement: &Statement) -> Option<(&Name, &Expr)> {
    match &statement.kind {
        StatementKind::Define {
            pattern: Pattern { kind: PatternKind::Var(name), .. },
            body,
            ..
        } => Some((name, body)),
        _ => None,
    }
}

/// The name of a variable that is not the library's.
pub(crate) fn variable(expr: &Expr) -> Option<&Name> {
    match &expr.kind {
        ExprKind::Var(path) if !is_builtin(path.module.as_ref()) => Some(&path.name),
        _ => None,
    }
}

pub(crate) fn is_builtin(module: Option<&Name>) -> bool {
    module.is_some_and(|module| rocsmith_syntax::BUILTIN_MODULES.contains(&module.as_str()))
}

/// Visits each mention of a value, a type or an ability, with its module if one can be written.
pub(crate) fn each_mention(
    root: &mut impl Walk,
    mut visit: impl FnMut(&mut Option<Name>, &mut Name),
) {
    root.walk(&mut |part| match part {
        Part::Expr(Expr { kind: ExprKind::Var(path), .. })
        | Part::Type(Type { kind: TypeKind::Apply(path, _), .. }) => {
            visit(&mut path.module, &mut path.name);
        }
        Part::Expr(Expr { kind: ExprKind::Opaque(name), .. })
        | Part::Pattern(Pattern { kind: PatternKind::Opaque(name, _), .. }) => {
            visit(&mut None, name)
        }
        Part::Annotation(annotation) => {
            for path in annotation.bounds.iter_mut().flat_map(|bound| &mut bound.abilities) {
                visit(&mut path.module, &mut path.name);
            }
        }
        Part::Statement(Statement { kind: StatementKind::Opaque { claims, .. }, .. }) => {
            for Claim { ability, implementations } in claims {
                visit(&mut ability.module, &mut ability.name);
                implementations
                    .iter_mut()
                    .flatten()
                    .for_each(|(_, by)| visit(&mut None, &mut by.name));
            }
        }
        _ => {}
    });
}

/// The names and modules that are mentioned, the library's qualified ones aside.
pub(crate) fn mentioned(root: &mut impl Walk) -> Names {
    let mut found = Names::default();
    each_mention(root, |module, name| {
        if !is_builtin(module.as_ref()) {
            found.extend(module.iter().chain([&*name]).cloned());
        }
    });
    found
}

fn each_binder(root: &mut impl Walk, mut visit: impl FnMut(&mut Name)) {
    root.each(|pattern: &mut Pattern| {
        if let PatternKind::Var(name) | PatternKind::As(_, name) | PatternKind::Rest(Some(name)) =
            &mut pattern.kind
        {
            visit(name);
        }
    });
}

/// The variables that patterns bind.
pub(crate) fn bound(root: &mut impl Walk) -> Names {
    let mut found = Names::default();
    each_binder(root, |name| found.extend([name.clone()]));
    found
}

/// The variables that an expression needs from around it.
pub(crate) fn free(expr: &mut Expr) -> Names {
    let bound = bound(expr);
    let used = expr.gather(|expr: &mut Expr| variable(expr).cloned());
    used.into_iter().filter(|name| !bound.contains(name)).collect()
}

/// Renames the variables that `root` binds and that are `taken`, as from `item` to `item2`.
pub(crate) fn freshen(root: &mut impl Walk, taken: &Names) {
    let mut own = bound(root);
    let mut clashes = Vec::from_iter(own.intersection(taken).cloned());
    clashes.sort();
    let mut renamed = Vec::new();
    for old in clashes {
        let stem = old.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut numbered = (2..).map(|number| Name::from(format!("{stem}{number}")));
        let new = numbered.find(|new| !taken.contains(new) && own.insert(new.clone()));
        renamed.extend(new.map(|new| (old, new)));
    }
    rename(root, &renamed);
}

/// Gives each first name of a pair the second, where it is bound and where it is mentioned.
pub(crate) fn rename(root: &mut impl Walk, pairs: &[(Name, Name)]) {
    let rename = |name: &mut Name| {
        if let Some((_, new)) = pairs.iter().find(|(old, _)| old == name) {
            name.clone_from(new);
        }
    };
    each_binder(root, rename);
    each_mention(root, |module, name| {
        if module.is_none() {
            rename(name);
        }
    });
}

/// Replaces the uses of variables, all at once. What goes in is not searched for more.
pub(crate) fn substitute(root: &mut impl Walk, values: &[(Name, Expr)]) {
    let mut skipped = 0;
    root.each(|expr: &mut Expr| {
        if skipped > 0 {
            skipped -= 1;
        } else if let Some((_, value)) =
            values.iter().find(|(name, _)| variable(expr) == Some(name))
        {
            *expr = value.clone();
            skipped = size(expr) - 1;
        }
    });
}

/// The number of expressions in one, itself included.
pub(crate) fn size(expr: &Expr) -> usize {
    let (mut count, mut pending) = (0, vec![expr]);
    while let Some(expr) = pending.pop() {
        count += 1;
        pending.extend(expr.children());
    }
    count
}

/// What an imported module is called before a dot.
pub(crate) fn qualifier(import: &Import) -> Name {
    let last = import.module.name.rsplit('.').next().unwrap_or_default();
    import.alias.as_ref().map_or(last.into(), |alias| alias.name.clone())
}
