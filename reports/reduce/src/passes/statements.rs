//! Dropping whole definitions, statements and annotations.

use rocsmith_syntax::ast::*;

use crate::names::{self, Names};
use crate::search::Search;
use crate::tree::{Tree, Walk};
use crate::{in_runs, prune};

pub(super) fn drop_unused(search: &mut Search) {
    let is_expect = |statement: &Statement| matches!(statement.kind, StatementKind::Expect(_));
    search.attempt(|tree| {
        tree.retain(|statement| !is_expect(statement));
        prune::unused(tree);
    });
    if !search.attempt(prune::unused) {
        search.attempt(prune::unused_globals);
    }
}

/// Top-level statements, each with all that mention it.
pub(super) fn drop_with_users(search: &mut Search) {
    search.attempt(prune::unused_globals);
    in_runs(search.tree.top_level().count(), |run| {
        search.attempt(|tree| {
            let doomed = with_users(tree, run);
            tree.retain_top_level(|index| !doomed[index]);
        })
    });
}

fn with_users(tree: &mut Tree, run: std::ops::Range<usize>) -> Vec<bool> {
    let statements = tree.files.iter_mut().flat_map(|file| &mut file.module.statements);
    let links: Vec<_> = statements
        .map(|statement| (names::defined(statement), names::mentioned(statement)))
        .collect();
    let mut doomed = Vec::from_iter((0..links.len()).map(|index| run.contains(&index)));
    loop {
        // A name with two definitions, such as a member and its specialization, is still there.
        let names_of = |is_doomed| -> Names {
            let chosen = links.iter().zip(&doomed).filter(|(_, flag)| **flag == is_doomed);
            chosen.flat_map(|((defined, _), _)| defined).cloned().collect()
        };
        let gone = &names_of(true) - &names_of(false);
        let next: Vec<_> = links
            .iter()
            .zip(&doomed)
            .map(|((_, uses), flag)| *flag || !uses.is_disjoint(&gone))
            .collect();
        if next == doomed {
            return doomed;
        }
        doomed = next;
    }
}

/// The statements of blocks that nothing mentions.
pub(super) fn drop_local(search: &mut Search) {
    search.rewrite(|expr: Expr, _, _| {
        let ExprKind::Block(statements, result) = &expr.kind else { return Vec::new() };
        let used = names::mentioned(&mut expr.clone());
        let is_unused = |statement: &Statement| {
            !names::defined(statement).iter().any(|name| used.contains(name))
        };
        let keeping = |is_kept: &dyn Fn(usize, &Statement) -> bool| {
            let kept = statements
                .iter()
                .enumerate()
                .filter(|(index, statement)| is_kept(*index, statement));
            Expr {
                at: expr.at,
                ..Expr::block(
                    kept.map(|(_, statement)| statement.clone()).collect(),
                    (**result).clone(),
                )
            }
        };
        let unused = (0..statements.len()).rev().filter(|&index| is_unused(&statements[index]));
        let singles = unused.map(|dropped| keeping(&|index, _| index != dropped));
        [keeping(&|_, statement| !is_unused(statement))].into_iter().chain(singles).collect()
    });
}

pub(super) fn unannotate(statement: &mut Statement) {
    if let StatementKind::Define { annotation, .. } = &mut statement.kind {
        *annotation = None;
    }
}

pub(super) fn drop_annotations(search: &mut Search) {
    search.sweep(
        |statement: &Statement| {
            matches!(statement.kind, StatementKind::Define { annotation: Some(_), .. })
        },
        unannotate,
    );
    // An annotation may be there only to give its literals a type, which suffixes can do as well.
    let types = search.label_types();
    search.rewrite(|mut statement: Statement, _, _| {
        let StatementKind::Define { annotation: annotation @ Some(_), body, .. } =
            &mut statement.kind
        else {
            return Vec::new();
        };
        *annotation = None;
        body.each(|expr: &mut Expr| super::expressions::add_suffix(expr, expr.at, &types));
        vec![statement]
    });
}
