//! Who uses whom, going by names alone.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;
use rustc_hash::FxHashSet;

use super::tree::{Statements, Tree, each};

pub(super) type Names = FxHashSet<Name>;

/// The starts of a program, and of the methods that are called without being named.
const IMPLICIT: [&str; 20] = [
    "main",
    "is_eq",
    "is_lt",
    "is_gt",
    "plus",
    "minus",
    "times",
    "div_",
    "rem_by",
    "negate",
    "not",
    "to_inspect",
    "to_hash",
    "iter",
    "next",
    "from_",
    "range_",
    "map2",
    "parser_for",
    "encoder_for",
];

/// The values and types that a statement gives names to.
pub(super) fn defined(statement: &Statement) -> Vec<Name> {
    match &statement.kind {
        StatementKind::Type(TypeDeclaration { name, .. })
        | StatementKind::WhereAlias { name, .. } => vec![name.name.clone()],
        StatementKind::Import(import) => {
            let exposed =
                import.exposing.iter().map(|(name, alias)| alias.as_ref().unwrap_or(&name.name));
            exposed.cloned().chain([import.short_name()]).collect()
        }
        _ => statement.defined_names().into_iter().map(|it| it.name).collect(),
    }
}

pub(super) fn mentioned(root: &mut impl Walk) -> Names {
    let mut names = Names::default();
    root.walk(&mut |part| match part {
        Part::Expr(expr) => {
            names.extend(expr.mentioned_names());
            if let ExprKind::MethodCall(_, method, _) = &expr.kind {
                names.insert(method.name.clone());
            }
            names.extend(expr.type_path_mut().into_iter().flat_map(|path| path.clone()));
        }
        Part::Pattern(Pattern {
            kind:
                PatternKind::Tag(path, ..)
                | PatternKind::Construct(path, _)
                | PatternKind::Record(path, ..),
            ..
        })
        | Part::Type(Type { kind: TypeKind::Apply(path, _), .. }) => names.extend(path.clone()),
        Part::Annotation(Annotation { clauses, .. })
        | Part::Statement(Statement { kind: StatementKind::WhereAlias { clauses, .. }, .. }) => {
            for clause in clauses {
                match &clause.kind {
                    ClauseKind::Method(name, _) => names.extend([name.clone()]),
                    ClauseKind::Alias(path, _) => names.extend(path.clone()),
                }
            }
        }
        _ => {}
    });
    names
}

/// The statements in a type's `.{ }`.
pub(super) fn associated(statement: &mut Statement) -> Option<&mut Statements> {
    match &mut statement.kind {
        StatementKind::Type(declaration) => declaration.associated.as_mut(),
        _ => None,
    }
}

/// What it uses apart from its associated statements, which can go one by one.
fn mentioned_in_head(statement: &Statement) -> Names {
    let mut head = statement.clone();
    associated(&mut head).into_iter().for_each(Vec::clear);
    mentioned(&mut head)
}

/// Keeps the top-level and associated statements that are wanted.
pub(super) fn retain_global(tree: &mut Tree, is_wanted: &mut impl FnMut(&Statement) -> bool) {
    fn retain(statements: &mut Statements, is_wanted: &mut impl FnMut(&Statement) -> bool) {
        statements.retain(&mut *is_wanted);
        statements.iter_mut().filter_map(associated).for_each(|inner| retain(inner, is_wanted));
    }
    tree.modules.iter_mut().for_each(|(_, module)| retain(&mut module.statements, is_wanted));
}

pub(super) fn remove_unused(tree: &mut Tree) {
    each(tree, |expr: &mut Expr| {
        if let ExprKind::Block(statements) = &mut expr.kind {
            while let Some(index) =
                (0..statements.len()).rfind(|&it| is_unused_local(statements, it))
            {
                statements.remove(index);
            }
        }
    });
    keep_reachable(tree, &[]);
}

fn is_unused_local(statements: &mut [Statement], index: usize) -> bool {
    let names = defined(&statements[index]);
    let uses_it = |(at, other): (usize, &mut Statement)| {
        at != index && mentioned(other).iter().any(|it| names.contains(it))
    };
    // A reassignment may be of a variable that an outer block reads.
    let reassigns = matches!(&statements[index].kind, StatementKind::Define { pattern, .. } if !matches!(pattern.kind, PatternKind::Var(_)))
        && names.iter().any(|it| it.starts_with('$'));
    !names.is_empty() && !reassigns && !statements.iter_mut().enumerate().any(uses_it)
}

/// Keeps what `roots` and the statements that define nothing lead to.
pub(super) fn keep_reachable(tree: &mut Tree, roots: &[Name]) {
    let mut live = Names::from_iter(roots.iter().cloned());
    let is_needed = |statement: &Statement, live: &Names| {
        let names = defined(statement);
        let is_implicit = |name: &Name| IMPLICIT.iter().any(|start| name.starts_with(start));
        names.is_empty() || names.iter().any(|name| live.contains(name) || is_implicit(name))
    };
    loop {
        let (mut reached, known) = (tree.clone(), live.len());
        retain_global(&mut reached, &mut |statement| {
            let is_kept = is_needed(statement, &live);
            live.extend(is_kept.then(|| mentioned_in_head(statement)).into_iter().flatten());
            is_kept
        });
        if live.len() == known {
            *tree = reached;
            return;
        }
    }
}

/// Removes whatever at the top level uses one of these names that are gone, and then its users.
pub(super) fn remove_users(tree: &mut Tree, gone: Vec<Name>) {
    let mut gone = Names::from_iter(gone);
    // Another type may have a method of the same name.
    retain_global(tree, &mut |statement| {
        gone.retain(|name| !defined(statement).contains(name));
        true
    });
    let mut known = 0;
    while std::mem::replace(&mut known, gone.len()) != known {
        retain_global(tree, &mut |statement| {
            let is_kept = mentioned_in_head(statement).is_disjoint(&gone);
            gone.extend(defined(statement).into_iter().filter(|_| !is_kept));
            is_kept
        });
    }
}
