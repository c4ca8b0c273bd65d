//! Moving a definition out of the entry module, with all that has to go with it.
//!
//! Imports cannot form a cycle, so it takes along what it mentions. An opaque type takes along its
//! implementations and whatever wraps or unwraps it.

use std::collections::BTreeSet;

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{Header, Ident, Import, Module, Statement, StatementKind, TypeKind};
use rustc_hash::FxHashMap;

use crate::choices::Choices;
use crate::modules::Modules;
use crate::names::MODULES;
use crate::tree::{Mentions, defined_names, definition, generalizes, subtypes};

/// How many definitions are tried. The one that takes most along is moved.
const ATTEMPTS: usize = 6;

pub(crate) fn move_to_module(modules: &mut Modules, choices: &mut Choices) -> bool {
    let numbered = (1..).flat_map(|round| {
        MODULES
            .iter()
            .map(move |word| if round == 1 { word.to_string() } else { format!("{word}{round}") })
    });
    let is_taken = |name: &str| {
        let imports = modules.files[0].1.all_statements().into_iter().filter_map(as_import);
        modules.iter().any(|file| file.0.strip_suffix(".roc") == Some(name)) || { imports }
            .any(|import| qualifier(import) == name)
    };
    let name = { numbered }.find(|name| !is_taken(name)).expect("there is no last number");
    let entry = modules.entry_mut();
    let (Header::Module { params: None, exposes: staying } | Header::App { provides: staying, .. }) =
        &entry.header
    else {
        return false;
    };
    let mentions: Vec<Mentions> = entry.statements.iter().map(Mentions::of).collect();
    let can_go = |group: &BTreeSet<usize>| {
        group.iter().all(|&index| can_move(&entry.statements[index], staying))
    };
    let companions = companions(&entry.statements, &mentions);
    let groups = (0..ATTEMPTS).map(|_| group_of(choices.below(mentions.len()), &companions));
    // A module that nothing imports is no part of the program.
    let is_used = |group: &BTreeSet<usize>| {
        let names = group.iter().flat_map(|&index| defined_names(&entry.statements[index]));
        let names: BTreeSet<&Name> = names.collect();
        let others = (0..mentions.len()).filter(|other| !group.contains(other));
        others.flat_map(|other| &mentions[other].names).any(|name| names.contains(name))
    };
    let Some(group) =
        groups.filter(|group| can_go(group) && is_used(group)).max_by_key(BTreeSet::len)
    else {
        return false;
    };

    let (mut imports, mut moved, mut kept) = (Vec::new(), Vec::new(), Vec::new());
    for (index, statement) in std::mem::take(&mut entry.statements).into_iter().enumerate() {
        match statement.kind {
            StatementKind::Import(import) if import.params.is_none() => imports.push(import),
            _ if group.contains(&index) => moved.push(statement),
            _ => kept.push(statement),
        }
    }
    // Types and abilities are all exposed, since the types of exposed values may mention them.
    let wanted: BTreeSet<Name> =
        kept.iter().flat_map(|statement| Mentions::of(statement).names).collect();
    let is_exposed = |statement: &Statement, name: &Name| {
        definition(statement).is_none() || wanted.contains(name)
    };
    let exposed = moved.iter().flat_map(|statement| {
        defined_names(statement).into_iter().filter(|name| is_exposed(statement, name))
    });
    let exposed: Vec<Ident> = exposed.map(Ident::from).collect();

    let statements = with_imports(&imports, moved, &[]);
    imports.push(Import::new(name.as_str(), exposed.clone()));
    entry.statements = with_imports(&imports, kept, staying);
    modules
        .files
        .push((format!("{name}.roc"), Module { header: Header::module(exposed), statements }));
    true
}

fn as_import(statement: &Statement) -> Option<&Import> {
    if let StatementKind::Import(import) = &statement.kind { Some(import) } else { None }
}

fn qualifier(import: &Import) -> &Name {
    &import.alias.as_ref().unwrap_or(&import.module).name
}

/// For each statement, those that must be in its module or in one that it imports.
fn companions(statements: &[Statement], mentions: &[Mentions]) -> Vec<Vec<usize>> {
    let [mut definers, mut openers, mut importers] = <[FxHashMap<&Name, Vec<usize>>; 3]>::default();
    for (index, statement) in statements.iter().enumerate() {
        let import = as_import(statement);
        // A plain import is copied instead.
        if import.is_some_and(|import| import.params.is_none()) {
            continue;
        }
        for (table, names) in [
            (&mut definers, defined_names(statement)),
            (&mut openers, mentions[index].opened.iter().collect()),
            (&mut importers, import.map(qualifier).into_iter().collect()),
        ] {
            names.into_iter().for_each(|name| table.entry(name).or_default().push(index));
        }
    }
    let of = |(statement, mentions): (&Statement, &Mentions)| {
        let own = defined_names(statement);
        let defining = mentions.names.iter().chain(own.clone()).map(|name| definers.get(name));
        let opening = own.into_iter().map(|name| openers.get(name));
        let importing = mentions.modules.iter().map(|name| importers.get(name));
        defining.chain(opening).chain(importing).flatten().flatten().copied().collect()
    };
    statements.iter().zip(mentions).map(of).collect()
}

fn group_of(first: usize, companions: &[Vec<usize>]) -> BTreeSet<usize> {
    let (mut group, mut pending) = (BTreeSet::new(), vec![first]);
    while let Some(index) = pending.pop() {
        if index < companions.len() && group.insert(index) {
            pending.extend(&companions[index]);
        }
    }
    group
}

/// A weak value can move only if its annotation says all about its type, as its uses then cannot.
fn can_move(statement: &Statement, staying: &[Ident]) -> bool {
    use StatementKind::*;
    let is_closed = |ty| {
        !subtypes(ty).iter().any(|part| matches!(part.kind, TypeKind::Infer | TypeKind::Wildcard))
    };
    let is_free =
        |name: &&Name| *name != "main" && staying.iter().all(|other| other.name != **name);
    defined_names(statement).iter().all(is_free)
        && match definition(statement) {
            Some((_, annotation, body)) => {
                generalizes(body) || annotation.is_some_and(|annotation| is_closed(&annotation.ty))
            }
            None => matches!(statement.kind, Alias { .. } | Opaque { .. } | Ability { .. }),
        }
}

/// `statements` under as much of `imports` as they and the header use.
fn with_imports(
    imports: &[Import],
    statements: Vec<Statement>,
    exposed: &[Ident],
) -> Vec<Statement> {
    let mentions: Vec<Mentions> = statements.iter().map(Mentions::of).collect();
    let names: BTreeSet<&Name> = mentions.iter().flat_map(|found| &found.names).collect();
    let is_used = |name: &Ident| exposed.contains(name) || names.contains(&name.name);
    let pruned = imports.iter().cloned().filter_map(|mut import| {
        import.exposing.retain(is_used);
        let last = qualifier(&import).rsplit('.').next().unwrap_or_default();
        let is_qualified = mentions.iter().any(|found| {
            found.modules.contains(qualifier(&import)) || found.modules.contains(last)
        });
        (is_qualified || !import.exposing.is_empty()).then(|| StatementKind::Import(import).into())
    });
    let mut all: Vec<Statement> = pruned.collect();
    all.extend(statements);
    all
}
