//! Clearing up after an edit.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::*;

use crate::names::{self, Names};
use crate::tree::{Tree, Walk};

/// Removes what an edit has left meaningless: empty blocks, listed names that are gone, and files
/// that nothing imports.
pub(crate) fn dangling(tree: &mut Tree) {
    tree.each(|expr: &mut Expr| {
        while let ExprKind::Block(statements, result) = &mut expr.kind
            && (statements.is_empty() || matches!(result.kind, ExprKind::Block(..)))
        {
            *expr = Expr::block(std::mem::take(statements), result.take());
        }
    });
    tree.each(|annotation: &mut Annotation| {
        let variables = annotation.ty.gather(|ty: &mut Type| match &ty.kind {
            TypeKind::Variable(name) => Some(name.clone()),
            _ => None,
        });
        annotation.bounds.retain(|bound| {
            !bound.abilities.is_empty() && variables.contains(&bound.variable.name)
        });
    });
    for file in &mut tree.files {
        let module = &mut file.module;
        let defined: Names = module.statements.iter().flat_map(names::defined).collect();
        if let Header::Module { exposes, .. } | Header::App { provides: exposes, .. } =
            &mut module.header
        {
            exposes.retain(|exposed| defined.contains(&exposed.name));
        }
    }
    if tree.files.len() + tree.ingested.len() > 1 {
        dangling_imports(tree);
    }
}

fn dangling_imports(tree: &mut Tree) {
    let defined: Names = tree.top_level().flat_map(names::defined).collect();
    let (mut modules, mut paths) = (Names::default(), Vec::new());
    tree.each(|statement: &mut Statement| match &mut statement.kind {
        StatementKind::Import(import)
            if !names::is_builtin(Some(&import.module.name)) && import.package.is_none() =>
        {
            import.exposing.retain(|exposed| defined.contains(&exposed.name));
            modules.insert(import.module.name.clone());
        }
        StatementKind::Ingest { path, .. } => paths.push(path.trim_start_matches("./").to_owned()),
        _ => {}
    });
    let mut indices = 0..;
    tree.files
        .retain(|file| indices.next() == Some(0) || modules.contains(file.module_name().as_str()));
    tree.ingested.retain(|(name, _)| paths.iter().any(|path| name.ends_with(path)));
}

/// Removes the definitions that nothing needs.
pub(crate) fn unused(tree: &mut Tree) {
    unused_locals(tree);
    unused_globals(tree);
}

pub(crate) fn unused_locals(root: &mut impl Walk) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        root.each(|expr: &mut Expr| {
            let ExprKind::Block(statements, result) = &mut expr.kind else { return };
            let live = reachable(statements.iter_mut(), names::mentioned(&mut **result));
            changed |= live.contains(&false);
            let mut live = live.into_iter();
            statements.retain(|_| live.next() == Some(true));
        });
    }
}

/// Keeps what `main` and the `expect`s need.
pub(crate) fn unused_globals(tree: &mut Tree) {
    let statements = tree.files.iter_mut().flat_map(|file| &mut file.module.statements);
    let live = reachable(statements, Names::from_iter([Name::from("main")]));
    tree.retain_top_level(|index| live[index]);
}

/// Whether `roots`, or a statement that defines nothing, leads to each statement.
fn reachable<'t>(
    statements: impl Iterator<Item = &'t mut Statement>,
    mut roots: Names,
) -> Vec<bool> {
    let mut links: Vec<_> = statements
        .map(|statement| Some((names::defined(statement), names::mentioned(statement))))
        .collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for link in links.iter_mut().rev() {
            let is_needed = |(defined, _): &mut (Vec<Name>, _)| {
                defined.is_empty() || defined.iter().any(|name| roots.contains(name))
            };
            if let Some((_, mentioned)) = link.take_if(is_needed) {
                roots.extend(mentioned);
                changed = true;
            }
        }
    }
    links.iter().map(Option::is_none).collect()
}
