//! Simpler types, with the values that have them.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::*;

use super::without_one;
use crate::search::Search;
use crate::tree::{Part, Tree, Walk};
use crate::typed::Label;
use crate::{names, prune};

/// An opaque type becomes an alias or holds nothing; an alias is expanded; a parameter goes.
pub(super) fn dissolve(search: &mut Search) {
    let declared = search.tree.gather(|statement: &mut Statement| match &statement.kind {
        StatementKind::Alias { name, params, .. } | StatementKind::Opaque { name, params, .. } => {
            Some((name.name.clone(), params.len()))
        }
        _ => None,
    });
    for (name, params) in declared {
        search.attempt(|tree| make_transparent(tree, &name));
        search.attempt(|tree| expand_alias(tree, &name));
        search.attempt(|tree| empty_opaque(tree, &name));
        search.each((0..params).rev(), |tree, &index| drop_type_parameter(tree, &name, index));
    }
}

/// One opaque type takes the place of another.
pub(super) fn merge_opaques(search: &mut Search) {
    let opaques = search.tree.gather(|statement: &mut Statement| match &statement.kind {
        StatementKind::Opaque { name, .. } => Some(name.name.clone()),
        _ => None,
    });
    let pairs = opaques.iter().flat_map(|old| opaques.iter().map(move |new| (old, new)));
    search.each(pairs.filter(|(old, new)| old != new), |tree, &(old, new)| {
        let renaming = [(old.clone(), new.clone())];
        let values = tree.gather(|expr: &mut Expr| wrapped(expr, new).cloned());
        tree.each(|expr: &mut Expr| {
            if let (Some(inner), Some(value)) =
                (wrapped(expr, old), values.iter().min_by_key(|value| names::size(value)))
            {
                inner.clone_from(value);
                // The value may hold the old type itself.
                names::rename(inner, &renaming);
            }
        });
        names::rename(tree, &renaming);
        prune::unused_globals(tree);
    });
}

/// The argument of `@name(argument)`.
fn wrapped<'e>(expr: &'e mut Expr, name: &Name) -> Option<&'e mut Expr> {
    match &mut expr.kind {
        ExprKind::Call(callee, args) if callee.kind == ExprKind::Opaque(name.clone()) => {
            args.first_mut()
        }
        _ => None,
    }
}

fn make_transparent(tree: &mut Tree, opaque: &Name) {
    tree.walk(&mut |part| match part {
        Part::Statement(statement) => {
            if let StatementKind::Opaque { name, params, body, .. } = statement.kind.clone()
                && name.name == *opaque
            {
                statement.kind = StatementKind::Alias { name, params, body };
            }
        }
        Part::Expr(expr) => {
            while let Some(inner) = wrapped(expr, opaque) {
                *expr = inner.take();
            }
        }
        Part::Pattern(pattern) => {
            while let PatternKind::Opaque(name, inner) = &pattern.kind
                && name == opaque
            {
                *pattern = (**inner).clone();
            }
        }
        _ => {}
    });
}

fn empty_opaque(tree: &mut Tree, opaque: &Name) {
    tree.walk(&mut |part| match part {
        Part::Statement(Statement { kind: StatementKind::Opaque { name, body, .. }, .. }) if name.name == *opaque => {
            *body = Type::unit().into();
        }
        Part::Expr(expr) => wrapped(expr, opaque).into_iter().for_each(|inner| *inner = Expr::unit()),
        Part::Pattern(pattern) if matches!(&pattern.kind, PatternKind::Opaque(name, _) if name == opaque) => {
            pattern.children_mut().into_iter().for_each(|inner| *inner = Pattern::wildcard());
        }
        _ => {}
    });
}

fn expand_alias(tree: &mut Tree, alias: &Name) {
    let found = tree.gather(|statement: &mut Statement| match &statement.kind {
        StatementKind::Alias { name, params, body } if name.name == *alias => {
            Some((params.clone(), body.ty.clone()))
        }
        _ => None,
    });
    let Some((params, body)) = found.first() else { return };
    tree.retain(|statement| !matches!(&statement.kind, StatementKind::Alias { name, .. } if name.name == *alias));
    tree.each(|annotation: &mut Annotation| {
        replace(&mut annotation.ty, &|ty| {
            let TypeKind::Apply(path, args) = &ty.kind else { return None };
            let mut expansion = (path.name == *alias).then(|| body.clone())?;
            replace(&mut expansion, &|ty| {
                let is_param = |param: &Ident| ty.kind == TypeKind::Variable(param.name.clone());
                args.get(params.iter().position(is_param)?).cloned()
            });
            Some(expansion)
        });
    });
}

/// From the leaves up, so that it ends whatever `other` puts in.
fn replace(ty: &mut Type, other: &dyn Fn(&Type) -> Option<Type>) {
    ty.children_mut().into_iter().for_each(|child| replace(child, other));
    if let Some(other) = other(ty) {
        *ty = other;
    }
}

/// In the declaration, the first argument that is given for it takes the parameter's place.
fn drop_type_parameter(tree: &mut Tree, declared: &Name, index: usize) {
    let given = tree.gather(|ty: &mut Type| match &mut ty.kind {
        TypeKind::Apply(path, args) if path.name == *declared && index < args.len() => {
            Some(args.remove(index))
        }
        _ => None,
    });
    let given = given
        .into_iter()
        .find(|ty| !matches!(ty.kind, TypeKind::Variable(_)))
        .unwrap_or_else(Type::unit);
    tree.each(|statement: &mut Statement| {
        if let StatementKind::Alias { name, params, body }
        | StatementKind::Opaque { name, params, body, .. } = &mut statement.kind
            && name.name == *declared
            && index < params.len()
        {
            let param = TypeKind::Variable(params.remove(index).name);
            replace(&mut body.ty, &|ty| (ty.kind == param).then(|| given.clone()));
        }
    });
}

/// One type becomes `{}` throughout the program.
pub(super) fn to_unit(search: &mut Search) {
    let types = search.label_types();
    let labels = search.tree.distinct(|expr: &mut Expr| Label::at(expr.at));
    search.each(labels, |tree, &label| {
        let has_type = |at| Label::at(at) == Some(label);
        tree.walk(&mut |part| match part {
            Part::Expr(expr) if has_type(expr.at) && !matches!(expr.kind, ExprKind::Var(_)) => {
                *expr = Expr::unit()
            }
            Part::Pattern(pattern)
                if has_type(pattern.at) && !matches!(pattern.kind, PatternKind::Var(_)) =>
            {
                *pattern = Pattern::wildcard()
            }
            Part::Type(ty) if types.is_written_as(label, ty) => *ty = Type::unit(),
            _ => {}
        });
    });
}

/// Changes to written types alone.
pub(super) fn simplify_written(search: &mut Search) {
    search.rewrite(|ty: Type, _, _| {
        use TypeKind::*;
        let mut found = vec![Infer, Type::unit().kind, Type::apply("U8", Vec::new()).kind];
        found.extend(ty.children().into_iter().map(|child| child.kind.clone()));
        match &ty.kind {
            Record(fields, rest) => {
                found.push(Record(fields.clone(), None));
                found.extend(without_one(fields).map(|fields| Record(fields, rest.clone())));
            }
            Union(tags, rest) => {
                found.push(Union(tags.clone(), None));
                found.extend(without_one(tags).map(|tags| Union(tags, rest.clone())));
            }
            // These say as much as anything shorter would.
            Variable(_) | Wildcard => found.clear(),
            Apply(_, args) if args.is_empty() => found.clear(),
            _ => {}
        }
        found.into_iter().map(Type::from).collect()
    });
}
