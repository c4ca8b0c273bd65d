//! Walks over the surface tree, and the names that its parts define and mention.

use std::collections::BTreeSet;

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{
    Annotation, Expr, ExprKind, Path, Pattern, PatternKind, Statement, StatementKind, Type,
    TypeKind,
};

/// `roots` and all expressions inside them, each before its parts.
pub(crate) fn exprs<'a>(roots: impl IntoIterator<Item = &'a Expr>) -> Vec<&'a Expr> {
    let mut found = Vec::from_iter(roots);
    let mut next = 0;
    while let Some(&expr) = found.get(next) {
        found.extend(expr.children());
        next += 1;
    }
    found
}

/// Calls `change` on `roots` and on all expressions inside them, each before its parts.
pub(crate) fn change_exprs(mut roots: Vec<&mut Expr>, mut change: impl FnMut(&mut Expr)) {
    while let Some(expr) = roots.pop() {
        change(expr);
        roots.extend(expr.children_mut());
    }
}

/// The patterns that `expr` itself has: its parameters, its branches' or its definitions'.
pub(crate) fn patterns(expr: &Expr) -> Vec<&Pattern> {
    match &expr.kind {
        ExprKind::Lambda(params, _) => params.iter().collect(),
        ExprKind::When(_, branches) => {
            branches.iter().flat_map(|branch| &branch.patterns).collect()
        }
        ExprKind::Block(statements, _) => (statements.iter())
            .filter_map(|statement| match &statement.kind {
                StatementKind::Define { pattern, .. } => Some(pattern),
                _ => None,
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// Calls `change` on those patterns and all inside them, and tells it which define a name directly.
pub(crate) fn change_patterns(expr: &mut Expr, mut change: impl FnMut(&mut Pattern, bool)) {
    let is_block = matches!(expr.kind, ExprKind::Block(..));
    let roots: Vec<&mut Pattern> = match &mut expr.kind {
        ExprKind::Lambda(params, _) => params.iter_mut().collect(),
        ExprKind::When(_, branches) => branches.iter_mut().flat_map(|b| &mut b.patterns).collect(),
        ExprKind::Block(statements, _) => (statements.iter_mut())
            .filter_map(|statement| match &mut statement.kind {
                StatementKind::Define { pattern, .. } => Some(pattern),
                _ => None,
            })
            .collect(),
        _ => Vec::new(),
    };
    let mut pending: Vec<_> = roots.into_iter().map(|root| (root, is_block)).collect();
    while let Some((pattern, is_definition)) = pending.pop() {
        change(pattern, is_definition);
        pending.extend(pattern.children_mut().into_iter().map(|part| (part, false)));
    }
}

/// `root` and all patterns inside it.
pub(crate) fn subpatterns(root: &Pattern) -> Vec<&Pattern> {
    std::iter::once(root).chain(root.children().into_iter().flat_map(subpatterns)).collect()
}

/// `root` and all types inside it.
pub(crate) fn subtypes(root: &Type) -> Vec<&Type> {
    std::iter::once(root).chain(root.children().into_iter().flat_map(subtypes)).collect()
}

/// The name that `expr` is, if it is one with no module.
pub(crate) fn plain_name(expr: &Expr) -> Option<&Name> {
    match &expr.kind {
        ExprKind::Var(Path { module: None, name, .. }) => Some(name),
        _ => None,
    }
}

/// The parts of `name = body`.
pub(crate) fn definition(statement: &Statement) -> Option<(&Name, Option<&Annotation>, &Expr)> {
    match &statement.kind {
        StatementKind::Define {
            annotation,
            pattern: Pattern { kind: PatternKind::Var(name), .. },
            body,
        } => Some((name, annotation.as_ref(), body)),
        _ => None,
    }
}

/// The statements of the blocks in `roots`.
pub(crate) fn inner_statements<'a>(
    roots: impl IntoIterator<Item = &'a Expr>,
) -> Vec<&'a Statement> {
    let statements = |expr: &'a Expr| match &expr.kind {
        ExprKind::Block(statements, _) => &statements[..],
        _ => &[],
    };
    exprs(roots).into_iter().flat_map(statements).collect()
}

pub(crate) fn annotations(statement: &Statement) -> Vec<&Annotation> {
    match &statement.kind {
        StatementKind::Define { annotation, .. } => annotation.iter().collect(),
        StatementKind::Declare(_, body)
        | StatementKind::Alias { body, .. }
        | StatementKind::Opaque { body, .. } => vec![body],
        StatementKind::Ability { members, .. } => members.iter().map(|member| &member.1).collect(),
        _ => Vec::new(),
    }
}

/// Whether a definition with this body is generalized.
pub(crate) fn generalizes(body: &Expr) -> bool {
    use ExprKind::*;
    match &body.kind {
        Number(_) | Char(_) | Lambda(..) | FieldAccessor(_) | ElementAccessor(_) | Updater(_)
        | Opaque(_) => true,
        Call(callee, args) => {
            matches!(callee.kind, Opaque(_))
                && generalizes(&args[0])
                && !matches!(args[0].kind, Number(_) | Char(_) | Call(..))
        }
        _ => false,
    }
}

/// The values, types and abilities that a statement brings into scope.
pub(crate) fn defined_names(statement: &Statement) -> Vec<&Name> {
    match &statement.kind {
        StatementKind::Define { pattern, .. } => pattern.bound_names(),
        StatementKind::Declare(name, _)
        | StatementKind::Alias { name, .. }
        | StatementKind::Opaque { name, .. }
        | StatementKind::Ingest { name, .. } => vec![&name.name],
        StatementKind::Ability { name, members } => std::iter::once(name)
            .chain(members.iter().map(|member| &member.0))
            .map(|name| &name.name)
            .collect(),
        StatementKind::Import(import) => import.exposing.iter().map(|name| &name.name).collect(),
        StatementKind::Expect(_) | StatementKind::Expr(_) => Vec::new(),
    }
}

/// What a statement mentions, at any depth. Roc has no shadowing, so names are enough.
#[derive(Default)]
pub(crate) struct Mentions {
    /// Values, types and abilities that are named with no module.
    pub(crate) names: BTreeSet<Name>,
    /// The modules of the others.
    pub(crate) modules: BTreeSet<Name>,
    /// The opaque types that it wraps or unwraps.
    pub(crate) opened: BTreeSet<Name>,
}

impl Mentions {
    pub(crate) fn of(statement: &Statement) -> Self {
        let mut found = Self::default();
        let mut all_patterns = Vec::new();
        for expr in exprs(statement.children()) {
            match &expr.kind {
                ExprKind::Var(path) => found.add(path),
                ExprKind::Opaque(name) => found.open(name),
                _ => all_patterns.extend(patterns(expr)),
            }
        }
        for statement in inner_statements(statement.children()).into_iter().chain([statement]) {
            annotations(statement)
                .into_iter()
                .for_each(|annotation| found.add_annotation(annotation));
            match &statement.kind {
                StatementKind::Define { pattern, .. } => all_patterns.push(pattern),
                StatementKind::Opaque { claims, .. } => claims.iter().for_each(|claim| {
                    found.add(&claim.ability);
                    found.names.extend(
                        claim.implementations.iter().flatten().map(|pair| pair.1.name.clone()),
                    );
                }),
                _ => {}
            }
        }
        for pattern in all_patterns.into_iter().flat_map(subpatterns) {
            if let PatternKind::Opaque(name, _) = &pattern.kind {
                found.open(name);
            }
        }
        found
    }

    fn add(&mut self, path: &Path) {
        match &path.module {
            Some(module) => self.modules.insert(module.clone()),
            None => self.names.insert(path.name.clone()),
        };
    }

    fn open(&mut self, name: &Name) {
        self.names.insert(name.clone());
        self.opened.insert(name.clone());
    }

    fn add_annotation(&mut self, annotation: &Annotation) {
        annotation.bounds.iter().flat_map(|bound| &bound.abilities).for_each(|path| self.add(path));
        for ty in subtypes(&annotation.ty) {
            if let TypeKind::Apply(path, _) = &ty.kind {
                self.add(path);
            }
        }
    }
}
