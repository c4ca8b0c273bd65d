//! Small edits, such as a person makes between two builds. Most keep a program well typed.
//!
//! Each goes to the place whose name hashes lowest. So it stays there while a reduction takes the
//! rest of the program away.

mod current;

use rocsmith_syntax::ast::{Expr, ExprKind, Module, Statement, StatementKind, StrPart, TypeKind};
use rocsmith_syntax::{Dialect, Name, Sources, print};

use crate::modules::Modules;
use crate::tree::{annotations, change_exprs, definition, subtypes};

/// An edited program, and what was changed in it, as in "a constant".
pub type Edit = (&'static str, Sources);

/// One edit of each kind for which the program has a place. Each starts from `sources`.
pub fn edits(sources: &Sources, seed: u64) -> Vec<Edit> {
    type Change = fn(&Statement, &mut Module) -> Option<Statement>;
    const KINDS: [(&str, Change); 4] = [
        ("a constant", change_constant),
        ("the literals of a definition", change_literals),
        ("a lambda set", add_lambdas),
        ("an implementation", replace_implementation),
    ];
    if sources.dialect() == Dialect::Current {
        return current::edits(sources, seed);
    }
    let Ok(modules) = Modules::parse(sources) else { return Vec::new() };
    let mut places = Vec::new();
    for (file, (_, module)) in modules.files.iter().enumerate() {
        let named = module.statements.iter().enumerate();
        places.extend(named.filter_map(|(at, it)| Some((rank(seed, name_of(it)?), file, at))));
    }
    places.sort_unstable();
    let apply = |(what, change): (&'static str, Change)| {
        let mut files = modules.files.clone();
        let file = places.iter().find_map(|&(_, file, at)| {
            let module = &mut files[file].1;
            module.statements[at] = change(&modules.files[file].1.statements[at], module)?;
            Some(file)
        })?;
        let mut edited = sources.clone();
        edited.insert(&files[file].0, print(&files[file].1));
        Some((what, edited))
    };
    let renamed = rename_tag(sources, &modules, seed).map(|sources| ("a tag of a type", sources));
    KINDS.into_iter().filter_map(apply).chain(renamed).collect()
}

/// FNV-1a, which is the same on every machine.
fn rank(seed: u64, name: &str) -> u64 {
    let bytes = name.bytes().chain(seed.to_le_bytes());
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, it| {
        (hash ^ u64::from(it)).wrapping_mul(0x100_0000_01b3)
    })
}

fn name_of(statement: &Statement) -> Option<&Name> {
    match &statement.kind {
        StatementKind::Opaque { name, .. } => Some(&name.name),
        _ => definition(statement).map(|(name, ..)| name),
    }
}

fn change_constant(statement: &Statement, module: &mut Module) -> Option<Statement> {
    let is_constant = matches!(definition(statement)?.2.kind, ExprKind::Number(_));
    is_constant.then(|| change_literals(statement, module))?
}

fn change_literals(statement: &Statement, _: &mut Module) -> Option<Statement> {
    let mut changed = statement.clone();
    change_exprs(changed.children_mut(), |expr| match &mut expr.kind {
        // A number nearer to zero fits its type too.
        ExprKind::Number(number) if number.digits > 1 => number.digits -= 1,
        ExprKind::Str(parts) => {
            if let Some(StrPart::Text(text)) = parts.last_mut() {
                text.push('!');
            }
        }
        _ => {}
    });
    (changed != *statement).then_some(changed)
}

/// Gives each outermost anonymous lambda a twin, in a branch that is never taken.
fn add_lambdas(statement: &Statement, _: &mut Module) -> Option<Statement> {
    let mut changed = statement.clone();
    let mut pending: Vec<_> = changed.children_mut().into_iter().map(|it| (it, true)).collect();
    while let Some((expr, is_named)) = pending.pop() {
        if !is_named && matches!(expr.kind, ExprKind::Lambda(..)) {
            *expr = Expr::if_else(Expr::bool(true), expr.clone(), expr.take());
            continue;
        }
        // What a definition names may be generalized, which a branch is not.
        let (is_block, is_wrapper) = match &expr.kind {
            ExprKind::Call(callee, _) => (false, matches!(callee.kind, ExprKind::Opaque(_))),
            other => (matches!(other, ExprKind::Block(..)), false),
        };
        let parts = expr.children_mut();
        let last = parts.len().saturating_sub(1);
        let is_named = |at| is_block && at < last || is_wrapper && is_named;
        pending.extend(parts.into_iter().enumerate().map(|(at, part)| (part, is_named(at))));
    }
    (changed != *statement).then_some(changed)
}

/// Lets a type claim a copy of its first implementation, with other literals.
fn replace_implementation(statement: &Statement, module: &mut Module) -> Option<Statement> {
    let mut changed = statement.clone();
    let StatementKind::Opaque { claims, .. } = &mut changed.kind else { return None };
    let mut implementations = claims.iter_mut().filter_map(|it| it.implementations.as_mut());
    let name = &mut implementations.next()?.first_mut()?.1.name;
    let mut definitions = module.statements.iter().filter_map(definition);
    let (_, annotation, body) = definitions.find(|it| it.0 == name)?;
    *name = format!("{name}_edited").into();
    let copy = Statement::define(name.clone(), annotation.cloned(), body.clone());
    let copy = change_literals(&copy, module).unwrap_or(copy);
    module.statements.push(copy);
    Some(changed)
}

/// Renames a tag of an alias or an opaque type, so that it moves to the front of its union and of
/// what is derived for that.
fn rename_tag(sources: &Sources, modules: &Modules, seed: u64) -> Option<Sources> {
    let statements = modules.iter().flat_map(|(_, module)| &module.statements);
    let declarations = statements.filter(|statement| definition(statement).is_none());
    let types = declarations.flat_map(annotations).flat_map(|it| subtypes(&it.ty));
    let tags = types.filter_map(|ty| match &ty.kind {
        TypeKind::Union(tags, _) => Some(&tags.last()?.0),
        _ => None,
    });
    rename_one_of(tags, sources, seed)
}

fn rename_one_of<'t>(
    tags: impl Iterator<Item = &'t Name>,
    sources: &Sources,
    seed: u64,
) -> Option<Sources> {
    let tag = tags.filter(|tag| !["Ok", "Err"].contains(&tag.as_str()));
    let tag = tag.min_by_key(|tag| rank(seed, tag))?;
    let ends_word = |c: char| !c.is_alphanumeric() && c != '_';
    let rename = |piece: &str| match piece.trim_end_matches(ends_word) == tag {
        true => format!("AA{piece}"),
        false => piece.to_owned(),
    };
    let mut edited = sources.clone();
    for (name, file) in sources.files() {
        edited.insert(name, file.text.split_inclusive(ends_word).map(rename).collect::<String>());
    }
    Some(edited)
}
