//! Nothing depends on the type of a definition that nothing mentions, such as `main`. So any part
//! of it can stand for the whole.

use rocsmith_syntax::ast::*;

use super::expressions::{close, fewer_parts};
use crate::names::{self, Names, size};
use crate::prune;
use crate::search::Search;
use crate::tree::{Tree, Walk};
use crate::typed::{Label, Types};

/// How many parts from deep inside are tried.
const PARTS: usize = 24;

pub(super) fn shrink(search: &mut Search) {
    let (types, mentioned) = (search.label_types(), names::mentioned(&mut search.tree));
    let defined = search.tree.top_level().flat_map(names::defined);
    let roots: Names = defined.filter(|name| name == "main" || !mentioned.contains(name)).collect();
    search.rewrite(|statement: Statement, _, _| {
        let Some((name, body)) =
            names::definition(&statement).filter(|(name, _)| roots.contains(*name))
        else {
            return Vec::new();
        };
        let mut bodies = other_results(body);
        bodies.extend(inner_parts(body.clone(), &types));
        bodies.sort_by_cached_key(size);
        bodies.into_iter().map(|body| Statement::define(name.clone(), None, body)).collect()
    });
}

/// `main` goes straight to another definition, or to a part of one, and what led there is dropped.
pub(super) fn shortcut(search: &mut Search) {
    let types = search.label_types();
    let constant = |param: &Pattern| {
        Label::at(param.at)
            .and_then(|label| types.exact_constants(label).pop())
            .unwrap_or_else(Expr::unit)
    };
    let mut bodies = Vec::new();
    for (name, body) in
        search.tree.top_level().filter_map(names::definition).filter(|(name, _)| *name != "main")
    {
        if let ExprKind::Lambda(params, _) = &body.kind {
            bodies.push(Expr::call(Expr::var(name), params.iter().map(constant).collect()));
        }
        bodies.push(Expr::var(name));
        bodies.extend(inner_parts(body.clone(), &types));
    }
    search.each(bodies, replace_main);
}

pub(super) fn replace_main(tree: &mut Tree, body: &Expr) {
    let is_main = |statement: &&mut Statement| {
        names::definition(statement).is_some_and(|(name, _)| name == "main")
    };
    if let Some(main) = tree.files[0].module.statements.iter_mut().find(is_main) {
        *main = Statement::define("main", None, body.clone());
        prune::unused_globals(tree);
    }
}

/// The same statements with a part of the result, or with one of the names that they define.
fn other_results(body: &Expr) -> Vec<Expr> {
    let (statements, result) = match &body.kind {
        ExprKind::Block(statements, result) => (&statements[..], &**result),
        _ => (&[][..], body),
    };
    let defined = statements.iter().flat_map(names::defined).map(Expr::var);
    let results = fewer_parts(result)
        .into_iter()
        .chain(result.children().into_iter().cloned())
        .chain(defined);
    let with_and_without_unused = |result| {
        let mut both = [(); 2].map(|()| Expr::block(statements.to_vec(), Expr::clone(&result)));
        prune::unused_locals(&mut both[0]);
        both
    };
    results.flat_map(with_and_without_unused).collect()
}

/// The variables that a part needs become constants, or its parameters.
fn inner_parts(mut body: Expr, types: &Types) -> Vec<Expr> {
    let locals = names::bound(&mut body);
    let mut parts = body.gather(|part: &mut Expr| (size(part) > 2).then(|| part.clone()));
    parts.sort_by_cached_key(size);
    let step = parts.len().div_ceil(PARTS).max(1);
    let mut found = Vec::new();
    for mut part in parts.into_iter().step_by(step) {
        let mut needed = Vec::from_iter(&names::free(&mut part) & &locals);
        needed.sort();
        found.extend(close(part.clone(), &locals, types));
        if !needed.is_empty() {
            found.push(Expr::lambda(needed.into_iter().map(Pattern::var).collect(), part));
        }
    }
    found
}
