//! Which top-level statements need effects, packages or the module's parameters.
//!
//! This goes by names alone, before anything is resolved: the impure parts of an `app` cannot be.

use rustc_hash::FxHashMap;

use super::block::defined_names;
use super::context::Resolver;
use crate::ast::*;
use crate::{Diagnostic, Name, Span};

/// What one top-level statement mentions.
#[derive(Default)]
struct Mentions<'t> {
    /// Values, types and abilities, each with its module if it is qualified.
    names: Vec<(Option<&'t Name>, &'t Name)>,
    imports: Vec<&'t Import>,
    has_effectful_type: bool,
}

impl<'t> Mentions<'t> {
    fn of(statement: &'t Statement) -> Self {
        let mut found = Self::default();
        found.statement(statement);
        let mut pending = statement.children();
        while let Some(expr) = pending.pop() {
            pending.extend(expr.children());
            match &expr.kind {
                ExprKind::Var(path) => found.path(path),
                ExprKind::Opaque(name) | ExprKind::Field(_, name) if is_type_or_effect(name) => {
                    found.names.push((None, name));
                }
                ExprKind::Lambda(params, _) => params.iter().for_each(|param| found.pattern(param)),
                ExprKind::When(_, branches) => {
                    branches
                        .iter()
                        .flat_map(|branch| &branch.patterns)
                        .for_each(|p| found.pattern(p));
                }
                ExprKind::Block(statements, _) => {
                    statements.iter().for_each(|s| found.statement(s))
                }
                _ => {}
            }
        }
        found
    }

    fn path(&mut self, path: &'t Path) {
        self.names.push((path.module.as_ref(), &path.name));
    }

    fn pattern(&mut self, pattern: &'t Pattern) {
        if let PatternKind::Opaque(name, _) = &pattern.kind {
            self.names.push((None, name));
        }
        pattern.children().into_iter().for_each(|child| self.pattern(child));
    }

    fn annotation(&mut self, annotation: &'t Annotation) {
        annotation
            .bounds
            .iter()
            .flat_map(|bound| &bound.abilities)
            .for_each(|path| self.path(path));
        let mut pending = vec![&annotation.ty];
        while let Some(ty) = pending.pop() {
            pending.extend(ty.children());
            self.has_effectful_type |= matches!(ty.kind, TypeKind::Effectful(..));
            if let TypeKind::Apply(path, _) = &ty.kind {
                self.path(path);
            }
        }
    }

    fn statement(&mut self, statement: &'t Statement) {
        match &statement.kind {
            StatementKind::Define { annotation, pattern, .. } => {
                annotation.iter().for_each(|annotation| self.annotation(annotation));
                self.pattern(pattern);
            }
            StatementKind::Declare(_, body) | StatementKind::Alias { body, .. } => {
                self.annotation(body)
            }
            StatementKind::Opaque { body, claims, .. } => {
                self.annotation(body);
                for Claim { ability, implementations } in claims {
                    self.path(ability);
                    self.names.extend(
                        implementations.iter().flatten().map(|(_, name)| (None, &name.name)),
                    );
                }
            }
            StatementKind::Ability { members, .. } => {
                members.iter().for_each(|(_, ty)| self.annotation(ty))
            }
            StatementKind::Import(import) => self.imports.push(import),
            _ => {}
        }
    }
}

fn is_type_or_effect(name: &str) -> bool {
    name.starts_with(char::is_uppercase) || name.ends_with('!')
}

/// A name of a value or a type, or with a dot after it, of a module.
type Key = Name;

fn module_key(name: &str) -> Key {
    format!("{name}.").into()
}

fn short_name(import: &Import) -> &str {
    let last = import.module.name.rsplit('.').next().unwrap_or_default();
    import.alias.as_ref().map_or(last, |alias| &alias.name)
}

fn introduced(statement: &Statement) -> Vec<Key> {
    match &statement.kind {
        StatementKind::Alias { name, .. } | StatementKind::Opaque { name, .. } => {
            vec![name.name.clone()]
        }
        StatementKind::Ability { name, members } => members
            .iter()
            .map(|(member, _)| member)
            .chain([name])
            .map(|ident| ident.name.clone())
            .collect(),
        StatementKind::Import(import) => import
            .exposing
            .iter()
            .map(|ident| ident.name.clone())
            .chain([module_key(short_name(import))])
            .collect(),
        _ => defined_names(statement).into_iter().map(|(name, _)| name.clone()).collect(),
    }
}

/// Passes each mark on to the statements that mention a marked one, and so on.
fn spread<T: Clone>(statements: &[&Statement], mentions: &[Mentions], marks: &mut [Option<T>]) {
    let mut users = FxHashMap::<Key, Vec<usize>>::default();
    for (user, found) in mentions.iter().enumerate() {
        for (module, name) in &found.names {
            users
                .entry(module.map_or((*name).clone(), |module| module_key(module)))
                .or_default()
                .push(user);
        }
    }
    let mut pending: Vec<_> = (0..marks.len()).filter(|&index| marks[index].is_some()).collect();
    while let Some(marked) = pending.pop() {
        for user in
            introduced(statements[marked]).iter().filter_map(|key| users.remove(key)).flatten()
        {
            if marks[user].is_none() {
                marks[user] = marks[marked].clone();
                pending.push(user);
            }
        }
    }
}

/// Whether each statement needs the names that `parameters` binds.
pub(super) fn needs_parameters(statements: &[&Statement], parameters: &Pattern) -> Vec<bool> {
    let names = parameters.bound_names();
    let mentions: Vec<_> = statements.iter().map(|statement| Mentions::of(statement)).collect();
    let uses = |found: &Mentions| {
        found.names.iter().any(|(module, name)| module.is_none() && names.contains(name))
    };
    let mut marks: Vec<_> = mentions.iter().map(|found| uses(found).then_some(())).collect();
    spread(statements, &mentions, &mut marks);
    marks.iter().map(Option::is_some).collect()
}

impl Resolver<'_> {
    /// The statements that are pure Roc. It is an error if an `expect` is not, or if an entry module
    /// that has impure parts has nothing else to run.
    pub(super) fn pure_statements<'t>(&mut self, tree: &'t Module) -> Vec<&'t Statement> {
        let all = Vec::from_iter(&tree.statements);
        if self.is_trusted() || !self.may_be_impure() {
            return all;
        }
        let mentions: Vec<_> = all.iter().map(|statement| Mentions::of(statement)).collect();
        let imports: Vec<_> =
            mentions.iter().flat_map(|found| found.imports.iter().copied()).collect();
        let causes = all.iter().zip(&mentions).map(|(statement, found)| {
            let effect = introduced(statement).into_iter().find(|name| name.ends_with('!'));
            let is_import = matches!(statement.kind, StatementKind::Import(_));
            self.cause(found, &imports, &tree.header)
                .or(effect.filter(|_| !is_import).map(|name| describe_effect(&name)))
        });
        let mut causes: Vec<_> = causes.collect();
        spread(&all, &mentions, &mut causes);
        let (mut pure, mut first_impure) = (Vec::new(), None);
        let is_entry = self.module.origin == crate::resolved::Origin::Entry;
        for (statement, cause) in all.into_iter().zip(causes) {
            let Some(cause) = cause else {
                pure.push(statement);
                continue;
            };
            if is_entry && matches!(statement.kind, StatementKind::Expect(_)) {
                self.report(self.unsupported(statement.at.0, "This `expect`", &cause));
            }
            self.module
                .index
                .impure
                .extend(introduced(statement).into_iter().map(|key| (key, cause.clone())));
            first_impure.get_or_insert((statement.at.0, cause));
        }
        let runs = |statement: &&Statement| {
            matches!(statement.kind, StatementKind::Expect(_))
                || introduced(statement).contains(&"main".into())
        };
        if let Some((span, cause)) =
            first_impure.filter(|_| is_entry && self.errors.is_empty() && !pure.iter().any(runs))
        {
            let error = self.unsupported(span, "This program", &cause);
            self.report(
                error.note("It has no pure `main` and no `expect`, so there is nothing to run."),
            );
        }
        pure
    }

    /// A quick test, which spares most modules the search.
    fn may_be_impure(&self) -> bool {
        let text = &self.module.source.text;
        let ends_a_name = |(at, _)| text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
        text.contains("import") || text.contains("=>") || text.match_indices('!').any(ends_a_name)
    }

    fn unsupported(&self, span: Span, subject: &str, cause: &str) -> Diagnostic {
        self.diagnostic("unsupported", span, format!("{subject} needs {cause}"), "")
            .note("rocsmith runs pure Roc: it has no effects, platforms or packages.")
    }

    /// Why a statement is impure in itself, or through another module.
    fn cause(&self, found: &Mentions, imports: &[&Import], header: &Header) -> Option<String> {
        let package = found.imports.iter().find_map(|import| import.package.as_ref());
        let of_name = |&(module, name): &(Option<&Name>, &Name)| {
            let provides = |import: &&&Import| match module {
                Some(module) => short_name(import) == module,
                None => import.exposing.iter().any(|exposed| exposed.name == *name),
            };
            let inherited =
                imports.iter().find(provides).and_then(|import| match &import.package {
                    Some(package) => Some(describe_package(package, header)),
                    None => self
                        .program
                        .module(*self.imported.get(&import.module.name)?)
                        .index
                        .impure
                        .get(name)
                        .cloned(),
                });
            inherited.or_else(|| name.ends_with('!').then(|| describe_effect(name)))
        };
        (package.map(|package| describe_package(package, header)))
            .or_else(|| found.names.iter().find_map(of_name))
            .or_else(|| found.has_effectful_type.then(|| "effects, as `=>` says".into()))
    }
}

fn describe_effect(name: &str) -> String {
    format!("the effectful function `{name}`")
}

fn describe_package(shorthand: &Name, header: &Header) -> String {
    let packages = if let Header::App { packages, .. } = header { &packages[..] } else { &[] };
    match packages.iter().find(|package| package.shorthand.name == *shorthand) {
        Some(Package { platform: true, location, .. }) => {
            format!("the effects of the platform `{shorthand}` ({location})")
        }
        Some(Package { location, .. }) => format!("the package `{shorthand}` ({location})"),
        None => format!("the package or platform `{shorthand}`"),
    }
}
