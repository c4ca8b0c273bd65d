//! Rewrites of definitions: their annotations, their order, and their uses.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{
    Expr, ExprKind, Module, PatternKind, Statement, StatementKind, Type, TypeKind,
};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Fresh;
use super::detours::change_one_site;
use crate::choices::Choices;
use crate::tree::{
    Mentions, annotations, change_exprs, change_patterns, defined_names, definition, exprs,
    inner_statements, patterns, plain_name, subpatterns, subtypes,
};

/// Draws a statement that passes `test`, at any depth, and gives `change` its list and its index.
fn change_one_statement(
    module: &mut Module,
    choices: &mut Choices,
    test: impl Fn(&Statement) -> bool,
    mut change: impl FnMut(&mut Vec<Statement>, usize),
) -> bool {
    let count = module.all_statements().into_iter().filter(|statement| test(statement)).count();
    let mut left = Some(choices.below(count));
    let mut offer = |list: &mut Vec<Statement>| {
        let Some(wanted) = left else { return };
        let fitting: Vec<usize> = (0..list.len()).filter(|&index| test(&list[index])).collect();
        left = wanted.checked_sub(fitting.len());
        fitting.get(wanted).into_iter().for_each(|&index| change(list, index));
    };
    offer(&mut module.statements);
    change_exprs(
        module.statements.iter_mut().flat_map(Statement::children_mut).collect(),
        |expr| {
            if let ExprKind::Block(statements, _) = &mut expr.kind {
                offer(statements);
            }
        },
    );
    count > 0
}

pub(super) fn add_annotation(module: &mut Module, choices: &mut Choices) -> bool {
    let is_bare = |statement: &Statement| {
        definition(statement).is_some_and(|(_, annotation, body)| {
            annotation.is_none() && !matches!(body.kind, ExprKind::Tag(_))
        })
    };
    change_one_statement(module, choices, is_bare, |list, index| {
        if let StatementKind::Define { annotation, body, .. } = &mut list[index].kind {
            *annotation = Some(holes(body).into());
        }
    })
}

/// The type that the shape of `body` shows.
fn holes(body: &Expr) -> Type {
    match &body.kind {
        ExprKind::Lambda(params, result) => {
            Type::function(vec![TypeKind::Infer.into(); params.len()], holes(result))
        }
        ExprKind::List(_) => Type::apply("List", vec![TypeKind::Infer.into()]),
        ExprKind::Str(_) => Type::apply("Str", Vec::new()),
        _ => TypeKind::Infer.into(),
    }
}

/// Whether `body` means the same wherever it stands: it declares nothing and names no type variable.
fn is_portable(body: &Expr) -> bool {
    inner_statements([body]).into_iter().all(|statement| {
        let types =
            annotations(statement).into_iter().flat_map(|annotation| subtypes(&annotation.ty));
        matches!(
            statement.kind,
            StatementKind::Define { .. } | StatementKind::Expect(_) | StatementKind::Expr(_)
        ) && !{ types }.any(|ty| matches!(ty.kind, TypeKind::Variable(_)))
    })
}

pub(super) fn drop_annotation(
    module: &mut Module,
    choices: &mut Choices,
    fresh: &mut Fresh,
) -> bool {
    let is_annotated_function = |statement: &Statement| {
        definition(statement).is_some_and(|(_, annotation, body)| {
            annotation.is_some() && matches!(body.kind, ExprKind::Lambda(..)) && is_portable(body)
        })
    };
    change_one_statement(module, choices, is_annotated_function, |list, index| {
        if let StatementKind::Define { body, .. } = &mut list[index].kind
            && let ExprKind::Lambda(params, _) = &body.kind
        {
            let name = fresh.name("bare");
            let wrapper = fresh.forwarder(Expr::var(&name), params.len());
            let function = std::mem::replace(body, wrapper);
            list.insert(index, Statement::define(name, None, function));
        }
    })
}

pub(super) fn reorder(module: &mut Module, choices: &mut Choices) -> bool {
    let is_movable = |statement: &Statement| {
        use StatementKind::*;
        matches!(statement.kind, Define { .. } | Alias { .. } | Opaque { .. })
    };
    let statements = &mut module.statements;
    let places: Vec<usize> =
        (0..statements.len()).filter(|&index| is_movable(&statements[index])).collect();
    for (done, &place) in places.iter().enumerate() {
        statements.swap(place, choices.pick(&places[done..]));
    }
    places.len() > 1
}

/// Replaces one use of a function that has no annotation and is not recursive.
pub(super) fn inline(module: &mut Module, choices: &mut Choices, fresh: &mut Fresh) -> bool {
    let global = inlinable(module.statements.iter().collect());
    let local: Vec<_> = (module.statements.iter())
        .map(|statement| {
            let mut functions = inlinable(inner_statements(statement.children()));
            let bound = bound_names(statement.children());
            functions.retain(|name, _| bound.iter().filter(|other| *other == name).count() == 1);
            functions
        })
        .collect();
    let function = |expr: &Expr, statement: usize| {
        let name = plain_name(expr)?;
        local[statement].get(name).or(global.get(name))
    };
    change_one_site(
        module,
        choices,
        |expr, site| usize::from(!site.is_body && function(expr, site.statement).is_some()),
        |expr, site| {
            if let Some(lambda) = function(expr, site.statement) {
                *expr = with_new_names(lambda.clone(), fresh);
            }
        },
    )
}

fn inlinable(statements: Vec<&Statement>) -> FxHashMap<Name, Expr> {
    let mentions: Vec<_> = statements.iter().map(|it| Mentions::of(it).names).collect();
    let (mut needs, mut definitions) =
        (DiGraphMap::<&Name, (), FxBuildHasher>::default(), FxHashMap::default());
    for (statement, mentions) in statements.iter().zip(&mentions) {
        for name in defined_names(statement) {
            *definitions.entry(name).or_insert(0) += 1;
            needs.extend(mentions.iter().map(|other| (name, other)));
        }
    }
    let is_cycle = |names: &Vec<&Name>| names.len() > 1 || needs.contains_edge(names[0], names[0]);
    let recursive: FxHashSet<_> =
        kosaraju_scc(&needs).into_iter().filter(is_cycle).flatten().collect();
    // An optional field's variable cannot be renamed.
    let has_default = |body: &Expr| {
        exprs([body]).into_iter().flat_map(patterns).flat_map(subpatterns).any(|pattern| {
            matches!(&pattern.kind, PatternKind::Record(fields) if fields.iter().any(|field| field.default.is_some()))
        })
    };
    // In the older spelling, a definition with the name of a member is its implementation.
    let is_unique = |name| definitions[name] == 1;
    (statements.iter().copied().filter_map(definition))
        .filter(|&(name, annotation, body)| {
            annotation.is_none()
                && matches!(body.kind, ExprKind::Lambda(..))
                && is_portable(body)
                && !has_default(body)
                && is_unique(name)
                && !recursive.contains(name)
        })
        .map(|(name, _, body)| (name.clone(), body.clone()))
        .collect()
}

fn bound_names<'a>(roots: impl IntoIterator<Item = &'a Expr>) -> Vec<Name> {
    exprs(roots)
        .into_iter()
        .flat_map(patterns)
        .flat_map(|pattern| pattern.bound_names())
        .cloned()
        .collect()
}

/// Renames all that `lambda` binds, so that it shadows nothing at its new place.
fn with_new_names(mut lambda: Expr, fresh: &mut Fresh) -> Expr {
    let renamed: FxHashMap<Name, Name> =
        bound_names([&lambda]).into_iter().map(|name| (name.clone(), fresh.name(&name))).collect();
    let rename = |name: &mut Name| *name = renamed.get(name).unwrap_or(name).clone();
    change_exprs(vec![&mut lambda], |expr| match &mut expr.kind {
        ExprKind::Var(path) if path.module.is_none() => rename(&mut path.name),
        _ => change_patterns(expr, |pattern, _| {
            if let PatternKind::Var(name)
            | PatternKind::As(_, name)
            | PatternKind::Rest(Some(name)) = &mut pattern.kind
            {
                rename(name);
            }
        }),
    });
    lambda
}
