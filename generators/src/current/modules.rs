//! Moves a part of a program into a module of its own, with all that the part needs.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;
use rustc_hash::FxHashSet;

use super::names::mentioned;
use super::quote::quote_statements;
use crate::choices::Choices;
use crate::config::Settings;
use crate::feature::{Feature, FeatureSet};
use crate::names::MODULES;

/// The types and values that a top-level statement brings in.
pub(super) fn defined(statement: &Statement) -> Vec<Name> {
    match &statement.kind {
        StatementKind::Type(TypeDeclaration { name, .. })
        | StatementKind::WhereAlias { name, .. } => vec![name.name.clone()],
        StatementKind::Import(import) => {
            let exposed = import.exposing.iter().map(|it| it.0.name.clone());
            exposed.chain([import.short_name()]).collect()
        }
        _ => statement.defined_names().into_iter().map(|it| it.name).collect(),
    }
}

/// The features of the import, if the entry had something to move.
pub(super) fn split_off(
    files: &mut Vec<(String, Module)>,
    settings: &Settings,
    choices: &mut Choices,
) -> Option<FeatureSet> {
    let (namespace, entry) = (MODULES[files.len() - 1], &mut files[0].1.statements);
    let is_import = |it: &Statement| matches!(it.kind, StatementKind::Import(_));
    let uses = Vec::from_iter(entry.iter_mut().map(mentioned));
    // The last three are `compute` and its two runs.
    let movable = Vec::from_iter((0..entry.len() - 3).filter(|&at| !is_import(&entry[at])));
    let mut taken = choices.sample(&movable, 2);
    while let Some(next) = (0..entry.len()).find(|at| {
        !taken.contains(at)
            && defined(&entry[*at])
                .iter()
                .any(|name| taken.iter().any(|&it| uses[it].contains(name)))
    }) {
        taken.push(next);
    }
    taken.sort_unstable();
    let (imports, moved): (Vec<_>, Vec<_>) =
        taken.iter().map(|&at| entry[at].clone()).partition(is_import);
    let stays = |at: &usize| !taken.contains(at) || is_import(&entry[*at]);
    let staying = Vec::from_iter((0..entry.len()).filter(stays));
    let wanted: FxHashSet<Name> = staying.iter().flat_map(|&at| uses[at].iter().cloned()).collect();
    let is_wanted = |it: &Statement| defined(it).iter().any(|name| wanted.contains(name));
    // Only what has one name can be an item of a type.
    let is_item = |it: &Statement| match &it.kind {
        StatementKind::Define { pattern, .. } => matches!(pattern.kind, PatternKind::Name(_)),
        kind => matches!(kind, StatementKind::Type(_)),
    };
    if !moved.iter().any(is_wanted) || !moved.iter().all(|it| is_item(it) || !is_wanted(it)) {
        return None;
    }

    let (mut public, mut private): (Vec<_>, Vec<_>) = moved.into_iter().partition(is_wanted);
    let names = Vec::from_iter(public.iter().flat_map(defined));
    let mut rest = Vec::from_iter(staying.iter().map(|&at| entry[at].clone()));
    let features = FeatureSet::from(Feature::Modules)
        .with_if(public.iter().any(has_nested_type), Feature::ExposedNesting)
        .with_if(has_pattern(&mut rest, &names), Feature::QualifiedPattern);
    let is_barred = |&it: &Feature| features.contains(it) && !settings.allows(it);
    if has_suffix(&mut private, &names)
        || [Feature::ExposedNesting, Feature::QualifiedPattern].iter().any(is_barred)
    {
        return None;
    }
    *entry = rest;
    // The entry may build any of its types.
    for statements in [&mut public, &mut private] {
        statements.walk(&mut |part| {
            if let Part::Statement(Statement { kind: StatementKind::Type(declared), .. }) = part
                && declared.sort == DeclarationSort::Opaque
            {
                declared.sort = DeclarationSort::Nominal;
            }
        });
    }
    let is_type = |it: &Statement| matches!(&it.kind, StatementKind::Type(it) if it.sort != DeclarationSort::Alias);
    let (name, import, own) = match &public[..] {
        [only] if is_type(only) => {
            (names[0].to_string(), format!("import {}", names[0]), [public, private].concat())
        }
        _ => {
            let mut own = quote_statements(&format!("{namespace} :: []"), []);
            if let StatementKind::Type(declared) = &mut own[0].kind {
                declared.associated = Some(public);
            }
            qualify(&mut private, &names, namespace);
            let must_expose = has_suffix(entry, &names);
            let import = match if must_expose { 0 } else { choices.below(3) } {
                0 => format!("import {namespace} exposing [{}]", names.join(", ")),
                style => {
                    let alias =
                        if style == 1 { namespace.to_owned() } else { format!("My{namespace}") };
                    qualify(entry, &names, &alias);
                    format!(
                        "import {namespace}{}",
                        if style == 1 { String::new() } else { format!(" as {alias}") }
                    )
                }
            };
            (namespace.to_owned(), import, [own, private].concat())
        }
    };
    entry.splice(..0, quote_statements(&import, []));
    files.push((
        format!("{name}.roc"),
        Module { header: None, statements: [imports, own].concat() },
    ));
    Some(features)
}

fn has_nested_type(statement: &Statement) -> bool {
    let StatementKind::Type(declared) = &statement.kind else { return false };
    declared.associated.iter().flatten().any(|it| matches!(it.kind, StatementKind::Type(_)))
}

fn has_pattern(statements: &mut Vec<Statement>, names: &[Name]) -> bool {
    use PatternKind::{Construct, Record, Tag};
    let mut is_found = false;
    statements.walk(&mut |part| {
        if let Part::Pattern(Pattern {
            kind: Construct(owner, _) | Record(owner, ..) | Tag(owner, ..),
            ..
        }) = part
        {
            is_found |= owner.first().is_some_and(|it| names.contains(it));
        }
    });
    is_found
}

fn qualify(statements: &mut Vec<Statement>, names: &[Name], owner: &str) {
    each_path(statements, |path| {
        if path.first().is_some_and(|it| names.contains(it)) {
            path.insert(0, owner.into());
        }
    });
    statements.walk(&mut |part| {
        if let Part::Expr(Expr { kind: ExprKind::Name(path, name), .. }) = part
            && path.is_empty()
            && names.contains(name)
        {
            path.push(owner.into());
        }
    });
}

/// Whether a literal has one of these types as its suffix, which cannot be qualified.
fn has_suffix(statements: &mut Vec<Statement>, names: &[Name]) -> bool {
    let mut is_found = false;
    statements.walk(&mut |part| {
        if let Part::Expr(Expr {
            kind:
                ExprKind::Number(Numeral { suffix, .. })
                | ExprKind::Str { suffix, .. }
                | ExprKind::Builder(_, suffix),
            ..
        }) = part
        {
            is_found |= suffix.iter().any(|it| names.contains(it));
        }
    });
    is_found
}
