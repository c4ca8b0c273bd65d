//! Fewer modules, and shorter lists in headers and imports.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::*;

use crate::names::{self, Names};
use crate::search::Search;
use crate::tree::{Tree, Walk};

/// Moves all modules into the entry, or else one at a time.
pub(super) fn merge(search: &mut Search) {
    let others = Vec::from_iter(search.tree.files[1..].iter().map(|file| file.name.clone()));
    search.attempt(|tree| others.iter().for_each(|name| merge_file(tree, name)));
    search.each(others, |tree, name| merge_file(tree, name));
}

fn merge_file(tree: &mut Tree, file_name: &str) {
    let Some(position) = tree.files.iter().position(|file| file.name == file_name) else { return };
    let file = tree.files.remove(position);
    let (module_name, mut module) = (file.module_name(), file.module);
    let entry_names: Names =
        tree.files[0].module.statements.iter().flat_map(names::defined).collect();
    let own_names: Names = module.statements.iter().flat_map(names::defined).collect();
    let prefix = module_name.to_lowercase().replace('.', "_");
    let renamed = |name: &Name| match own_names.contains(name) && entry_names.contains(name) {
        true if name.starts_with(char::is_uppercase) => {
            format!("{}{name}", module_name.replace('.', "")).into()
        }
        true => format!("{prefix}_{name}").into(),
        false => name.clone(),
    };
    names::each_mention(&mut module, |qualifier, name| {
        if qualifier.is_none() {
            *name = renamed(name);
        }
    });
    module.statements.iter_mut().for_each(|statement| rename_definition(statement, &renamed));

    let mut qualifiers = Names::default();
    let mut arguments = None;
    tree.each(|statement: &mut Statement| {
        if let StatementKind::Import(import) = &mut statement.kind
            && import.module.name == module_name
        {
            qualifiers.insert(names::qualifier(import));
            arguments = arguments.take().or(import.params.take());
        }
    });
    tree.retain(|statement| !matches!(&statement.kind, StatementKind::Import(import) if import.module.name == module_name));
    names::each_mention(tree, |qualifier, name| {
        if qualifier.take_if(|qualifier| qualifiers.contains(qualifier)).is_some() {
            *name = renamed(name);
        }
    });
    if let (Header::Module { params: Some(pattern), .. }, Some(body)) = (module.header, arguments) {
        module.statements.push(StatementKind::Define { annotation: None, pattern, body }.into());
    }

    let entry = &mut tree.files[0].module.statements;
    entry.splice(..0, module.statements);
    entry.sort_by_key(|statement| !matches!(statement.kind, StatementKind::Import(_)));
    // A local of one module may have the name of a global of the other.
    let globals = &entry_names | &own_names;
    entry
        .iter_mut()
        .flat_map(Statement::children_mut)
        .for_each(|body| names::freshen(body, &globals));
}

fn rename_definition(statement: &mut Statement, renamed: &impl Fn(&Name) -> Name) {
    use StatementKind::*;
    match &mut statement.kind {
        Define { pattern: Pattern { kind: PatternKind::Var(name), .. }, .. } => {
            *name = renamed(name)
        }
        Declare(ident, _)
        | Alias { name: ident, .. }
        | Opaque { name: ident, .. }
        | Ability { name: ident, .. } => {
            ident.name = renamed(&ident.name);
        }
        _ => {}
    }
}

/// Names in `module [...]` and `exposing [...]`, and an `app`'s header.
pub(super) fn drop_listed(search: &mut Search) {
    search.attempt(|tree| {
        if let Header::App { provides, .. } = &tree.files[0].module.header {
            tree.files[0].module.header = Header::module(provides.clone());
        }
    });
    let listed: Vec<_> =
        search.tree.top_level().flat_map(names::defined).filter(|name| name != "main").collect();
    search.each(listed, |tree, name| {
        for file in &mut tree.files {
            if let Header::Module { exposes, .. } = &mut file.module.header {
                exposes.retain(|exposed| exposed.name != *name);
            }
        }
    });
    search.rewrite(|statement: Statement, _, _| {
        let StatementKind::Import(import) = statement.kind else { return Vec::new() };
        let shorter =
            |exposing| StatementKind::Import(Import { exposing, ..import.clone() }).into();
        super::without_one(&import.exposing).map(shorter).collect()
    });
}
