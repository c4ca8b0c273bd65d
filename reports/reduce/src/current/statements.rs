//! Takes away statements, methods, types and modules.

use rocsmith_syntax::current::ast::*;

use super::Search;
use super::names::{self, defined};
use super::tree::{Statements, Tree, distinct, each, last_part};
use crate::in_runs;

pub(super) fn unused(search: &mut Search) {
    search.attempt(names::remove_unused);
}

fn is_expect(statement: &Statement) -> bool {
    matches!(statement.kind, StatementKind::Expect(_))
}

/// Drops `expect`s in runs, with all that only they need.
pub(super) fn one_root(search: &mut Search) {
    let mut count = 0;
    names::retain_global(&mut search.tree, &mut |statement| {
        count += usize::from(is_expect(statement));
        true
    });
    in_runs(count, |run| {
        run.len() < count
            && search.attempt(|tree| {
                let mut indices = 0..;
                names::retain_global(tree, &mut |it| {
                    !(is_expect(it) && indices.next().is_some_and(|at| run.contains(&at)))
                });
                names::remove_unused(tree);
            })
    });
}

/// A generated program is run twice: in `main`, and in `expect call == main`. One is enough as a rule.
pub(super) fn one_way(search: &mut Search) {
    let is_second_run = |it: &Statement| match &it.kind {
        StatementKind::Expect(Expr { kind: ExprKind::Binary(_, BinaryOp::Eq, right), .. }) => {
            **right == Expr::name("main")
        }
        _ => false,
    };
    _ = search.attempt(|tree| tree.modules[0].1.statements.retain(|it| !is_second_run(it)))
        || search.attempt(|tree| {
            if tree.modules[0].1.statements.iter().any(is_second_run)
                && super::answers::spell_out(tree)
            {
                tree.modules[0]
                    .1
                    .statements
                    .retain(|it| !defined(it).iter().any(|name| name == "main"));
            }
        });
}

/// Drops runs of top-level statements with their users. This keeps a failure in unused code.
pub(super) fn top_level(search: &mut Search) {
    let count = |tree: &Tree| tree.modules.iter().map(|it| it.1.statements.len()).sum::<usize>();
    let mut length = count(&search.tree) / 2;
    while length > 0 {
        let mut end = count(&search.tree);
        while end > 0 {
            let run = end.saturating_sub(length)..end;
            search.attempt(|tree| {
                let (mut indices, mut gone) = (0.., Vec::new());
                for (_, module) in &mut tree.modules {
                    let removed = module
                        .statements
                        .extract_if(.., |_| indices.next().is_some_and(|at| run.contains(&at)));
                    gone.extend(removed.flat_map(|it| defined(&it)));
                }
                names::remove_users(tree, gone);
            });
            end = run.start.min(count(&search.tree));
        }
        length = (length / 2).min(count(&search.tree));
    }
}

/// Drops runs of each list of statements: of a module, a type or a block.
pub(super) fn anywhere(search: &mut Search) {
    let mut index = 0;
    while let Some(list) = crate::search::nth::<Statements>(&mut search.tree, index) {
        in_runs(list.len(), |run| {
            search.attempt(|tree| {
                crate::search::with_nth(tree, index, |list: &mut Statements| {
                    if run.end <= list.len() {
                        list.drain(run.clone());
                    }
                });
            })
        });
        index += 1;
    }
    search.rewrite(|list: Statements, _, _| {
        (0..list.len()).filter_map(|at| without_users(&list, at)).collect()
    });
}

/// Without one statement and the later ones that need it. The last is a block's value, and stays.
fn without_users(list: &Statements, index: usize) -> Option<Statements> {
    let mut gone = names::Names::from_iter(defined(&list[index]));
    let (last, between) = list[index + 1..].split_last()?;
    let mut kept = list[..index].to_vec();
    for mut statement in between.iter().cloned() {
        let reassigns = defined(&statement).iter().any(|name| gone.contains(name));
        if reassigns || !names::mentioned(&mut statement).is_disjoint(&gone) {
            gone.extend(defined(&statement).into_iter().filter(|name| !name.starts_with('$')));
        } else {
            kept.push(statement);
        }
    }
    kept.push(last.clone());
    Some(kept).filter(|kept| kept.len() + 1 < list.len())
}

/// Moves all modules into the entry, or else one at a time.
pub(super) fn merge_modules(search: &mut Search) {
    let names = Vec::from_iter(search.tree.modules[1..].iter().map(|it| it.0.clone()));
    if !search.attempt(|tree| names.iter().for_each(|name| merge(tree, name))) {
        search.each(names, |tree, name| merge(tree, name));
    }
}

fn merge(tree: &mut Tree, file: &str) {
    let Some(index) = tree.modules.iter().position(|it| it.0 == file) else { return };
    let (_, module) = tree.modules.remove(index);
    let (name, mut module) = (last_part(file).trim_end_matches(".roc"), module);
    let is_its_import = |import: &Import| last_part(&import.module) == name;
    let aliases = distinct(tree, |it: &mut Statement| match &it.kind {
        StatementKind::Import(import) if is_its_import(import) => Some(import.short_name()),
        _ => None,
    });
    // A type with no values is only there to hold the module's items.
    let is_namespace = |it: &mut Statement| matches!(&it.kind, StatementKind::Type(it) if it.name.name == name && it.body.ty.kind == TypeKind::Union(Vec::new(), Rest::Closed));
    let namespace = module.statements.extract_if(.., is_namespace).next();
    let own = Vec::from_iter(namespace.is_none().then(|| name.into()));
    module.statements.extend(
        namespace
            .into_iter()
            .filter_map(|mut it| names::associated(&mut it).map(std::mem::take))
            .flatten(),
    );
    let entry = &mut tree.modules[0].1.statements;
    let moved = Vec::from_iter(module.statements.into_iter().filter(|it| !entry.contains(it)));
    entry.splice(..0, moved);
    entry.sort_by_key(|it| !matches!(it.kind, StatementKind::Import(_)));
    each_path(tree, |path| {
        if path.first().is_some_and(|it| it == name || aliases.contains(it)) {
            path.splice(..1, own.clone());
        }
    });
    each(tree, |list: &mut Statements| {
        list.retain(
            |it| !matches!(&it.kind, StatementKind::Import(import) if is_its_import(import)),
        );
    });
}

pub(super) fn headers(search: &mut Search) {
    search.attempt(|tree| tree.modules.iter_mut().for_each(|(_, module)| module.header = None));
}

/// Drops the names in `exposing [...]` one at a time, so that their definitions can go.
pub(super) fn exposed_names(search: &mut Search) {
    fn lists(tree: &mut Tree) -> impl Iterator<Item = &mut Import> {
        let statements = tree.modules.iter_mut().flat_map(|it| &mut it.1.statements);
        statements.filter_map(|it| match &mut it.kind {
            StatementKind::Import(import) => Some(import),
            _ => None,
        })
    }
    let counts = Vec::from_iter(lists(&mut search.tree).map(|import| import.exposing.len()));
    for (index, count) in counts.into_iter().enumerate() {
        for at in (0..count).rev() {
            search.attempt(|tree| {
                if let Some(import) = lists(tree).nth(index).filter(|it| at < it.exposing.len()) {
                    import.exposing.remove(at);
                }
            });
        }
    }
}
