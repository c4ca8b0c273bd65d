//! Leaves out the items that need an effect, a package or a builtin that rocsmith lacks.
//!
//! This goes by names alone, before anything is resolved. A function whose name ends in `!` is kept
//! if the program defines it from pure parts.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::current::ast::*;
use crate::{Diagnostic, Name, Source, Span};

/// What the modules so far have under each name.
#[derive(Default)]
pub(super) struct Effects {
    defined: FxHashSet<Name>,
    /// With what each needs.
    left_out: FxHashMap<Name, String>,
}

/// A statement of the module or of a type, without the items of its own.
struct Item {
    at: Span,
    defines: Vec<Name>,
    mentions: Vec<Name>,
    /// An `expect`, or `main`.
    runs: bool,
    cause: Option<String>,
}

impl Effects {
    /// It is an error if an entry module needs one to run, or has nothing else to run.
    pub(super) fn remove(
        &mut self,
        module: &mut Module,
        source: &Arc<Source>,
        is_entry: bool,
    ) -> Vec<Diagnostic> {
        let mut items = Vec::new();
        self.collect(&mut module.statements, &mut items);
        let own: FxHashSet<Name> = items.iter().flat_map(|item| item.defines.clone()).collect();
        let (mut users, mut pending) = (FxHashMap::<Name, Vec<usize>>::default(), Vec::new());
        for (index, item) in items.iter_mut().enumerate() {
            item.mentions
                .iter()
                .for_each(|name| users.entry(name.clone()).or_default().push(index));
            item.cause = item
                .cause
                .take()
                .or_else(|| item.mentions.iter().find_map(|name| self.cause(name, &own)));
            pending.extend(item.cause.is_some().then_some(index));
        }
        while let Some(impure) = pending.pop() {
            let cause = items[impure].cause.clone();
            for name in items[impure].defines.clone() {
                for user in users.remove(&name).into_iter().flatten() {
                    if items[user].cause.is_none() {
                        items[user].cause = cause.clone();
                        pending.push(user);
                    }
                }
                self.left_out.extend(cause.clone().map(|cause| (name, cause)));
            }
        }
        let impure = || items.iter().filter(|item| item.cause.is_some());
        retain(&mut module.statements, &impure().map(|item| item.at).collect());
        let error = |item: &Item| {
            let title = format!("This needs {}", item.cause.as_deref().unwrap_or_default());
            let error = Diagnostic::new("unsupported", title).label(source, item.at, "");
            error.note("rocsmith runs pure Roc: it has no effects, platforms or packages.")
        };
        match items.iter().any(|item| item.runs) {
            _ if !is_entry => Vec::new(),
            true => impure()
                .filter(|item| item.runs)
                .take(crate::limits::MAX_ERRORS)
                .map(error)
                .collect(),
            false => {
                let note =
                    "The file has no pure `main` and no `expect`, so there is nothing to run.";
                Vec::from_iter(impure().next().map(|item| error(item).note(note)))
            }
        }
    }

    fn cause(&self, name: &Name, own: &FxHashSet<Name>) -> Option<String> {
        let is_effect = name.ends_with('!');
        match &**name {
            _ if own.contains(name) && (!is_effect || self.defined.contains(name)) => None,
            _ if is_effect && !self.defined.contains(name) => {
                Some(format!("the effectful function `{name}`"))
            }
            _ if is_missing_builtin(name) => {
                Some(format!("the builtin `{name}`, which rocsmith lacks"))
            }
            _ => self.left_out.get(name).filter(|_| is_effect).cloned(),
        }
    }

    fn collect(&mut self, statements: &mut [Statement], items: &mut Vec<Item>) {
        for statement in statements {
            let mut defines =
                Vec::from_iter(statement.defined_names().into_iter().map(|it| it.name));
            let (mut cause, mut associated) = (None, None);
            match &mut statement.kind {
                StatementKind::Import(import) => {
                    let exposed = import
                        .exposing
                        .iter()
                        .map(|(name, alias)| alias.clone().unwrap_or(name.name.clone()));
                    defines.push(import.short_name());
                    match &import.package {
                        Some(package) => {
                            defines.extend(exposed);
                            cause = Some(format!("the package or platform `{package}`"));
                        }
                        // A program's own type may have the name of a builtin that we lack.
                        None => defines.extend(exposed.filter(|name| is_missing_builtin(name))),
                    }
                }
                StatementKind::Type(declaration) => {
                    defines.push(declaration.name.name.clone());
                    associated = declaration.associated.take();
                }
                StatementKind::Define { .. } => self.defined.extend(defines.iter().cloned()),
                _ => {}
            }
            let runs = matches!(statement.kind, StatementKind::Expect(_)) || defines == ["main"];
            let mentions = mentions(statement, &self.left_out, &mut cause);
            items.push(Item { at: statement.at.0, defines, mentions, runs, cause });
            if let (Some(mut inner), StatementKind::Type(declaration)) =
                (associated, &mut statement.kind)
            {
                crate::limits::with_stack(|| self.collect(&mut inner, items));
                declaration.associated = Some(inner);
            }
        }
    }
}

fn is_missing_builtin(name: &str) -> bool {
    let is_vector = name.split_once('x').is_some_and(|(lane, count)| {
        super::names::builtin_owner(lane).is_some() && ["2", "4", "8", "16"].contains(&count)
    });
    is_vector || ["Stream", "Crypto", "HttpHeader"].contains(&name)
}

/// Inside a type of the program's, a builtin's name means something else.
fn path_names(path: &[Name]) -> impl Iterator<Item = Name> {
    let is_builtin =
        path.first().is_some_and(|first| ["Builtin", "Num", "Encoding"].contains(&&**first));
    let counts =
        move |&(at, name): &(usize, &Name)| at == 0 || is_builtin || !is_missing_builtin(name);
    path.iter().enumerate().filter(counts).map(|(_, name)| name.clone())
}

/// The names of values and types in a statement. A local function's `!` name is not among them.
fn mentions(
    statement: &mut Statement,
    left_out: &FxHashMap<Name, String>,
    cause: &mut Option<String>,
) -> Vec<Name> {
    let (mut names, mut bound) = (Vec::new(), Vec::new());
    statement.walk(&mut |part| match part {
        Part::Expr(expr) => {
            names.extend(expr.mentioned_names());
            match &expr.kind {
                ExprKind::Name(path, name) if !path.is_empty() => {
                    *cause = cause.take().or_else(|| left_out.get(name).cloned());
                    names.extend(path_names(path));
                }
                ExprKind::Tag(path, ..)
                | ExprKind::Construct(path, _)
                | ExprKind::ConstructRecord(path, _) => {
                    names.extend(path_names(path));
                }
                ExprKind::MethodCall(_, name, _) if name.name.ends_with('!') => {
                    names.push(name.name.clone())
                }
                _ => {}
            }
        }
        Part::Type(Type { kind: TypeKind::Apply(path, _), .. }) => names.extend(path_names(path)),
        Part::Pattern(pattern) => bound.extend(pattern.bound_names().into_iter().map(|it| it.name)),
        _ => {}
    });
    let bound = FxHashSet::from_iter(bound);
    names.retain(|name| !bound.contains(name));
    names
}

fn retain(statements: &mut Vec<Statement>, left_out: &FxHashSet<Span>) {
    statements.retain(|statement| !left_out.contains(&statement.at.0));
    for statement in statements {
        if let StatementKind::Type(TypeDeclaration { associated: Some(inner), .. }) =
            &mut statement.kind
        {
            crate::limits::with_stack(|| retain(inner, left_out));
        }
    }
}
