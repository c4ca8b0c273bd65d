//! The features of alpha4's syntax.

use rocsmith_syntax::ast::*;

use super::Seen;
use crate::Feature;

pub(super) fn module(module: &Module, seen: &mut Seen) {
    module.all_statements().into_iter().for_each(|it| statement(it, seen));
    let mut pending = Vec::from_iter(module.statements.iter().flat_map(Statement::children));
    while let Some(next) = pending.pop() {
        expr(next, seen);
        pending.extend(next.children());
    }
    let mut local = module.all_statements().into_iter().skip(module.statements.len());
    seen.add_if(local.any(|it| matches!(it.kind, StatementKind::Expect(_))), Feature::Expect);
}

fn statement(statement: &Statement, seen: &mut Seen) {
    match &statement.kind {
        StatementKind::Define { annotation: written, pattern: binder, .. } => {
            seen.add_if(written.is_some(), Feature::Annotated);
            written.iter().for_each(|it| annotation(it, seen));
            irrefutable(binder, seen);
        }
        StatementKind::Declare(_, written) => annotation(written, seen),
        StatementKind::Alias { body, .. } => {
            seen.add(Feature::Alias);
            annotation(body, seen);
        }
        StatementKind::Opaque { params, body, claims, .. } => {
            seen.add(Feature::Opaque);
            seen.add_if(!params.is_empty(), Feature::OpaqueParameter);
            annotation(body, seen);
            for Claim { ability, implementations } in claims {
                let builtin = ["Eq", "Hash", "Inspect", "Encoding", "Decoding"];
                seen.owner(&ability.name);
                seen.add(match implementations {
                    _ if !builtin.contains(&&*ability.name) => Feature::Member,
                    Some(_) => Feature::Custom,
                    None => Feature::DerivedOpaque,
                });
            }
        }
        StatementKind::Ability { members, .. } => {
            seen.add(Feature::Member);
            members.iter().for_each(|it| annotation(&it.1, seen));
        }
        _ => {}
    }
}

fn annotation(annotation: &Annotation, seen: &mut Seen) {
    for ability in annotation.bounds.iter().flat_map(|bound| &bound.abilities) {
        seen.add(Feature::Member);
        seen.owner(&ability.name);
    }
    let mut pending = vec![&annotation.ty];
    while let Some(ty) = pending.pop() {
        match &ty.kind {
            TypeKind::Infer => seen.add(Feature::PartlyAnnotated),
            TypeKind::Apply(path, _) => seen.owner(&path.name),
            TypeKind::Record(fields, _) => {
                seen.add_if(!fields.is_empty(), Feature::Record);
                seen.add_if(fields.iter().any(|it| it.optional), Feature::OptionalField);
            }
            TypeKind::Tuple(..) => seen.add(Feature::Tuple),
            TypeKind::Union(tags, _) => tags.iter().for_each(|it| seen.tag(&it.0)),
            _ => {}
        }
        pending.extend(ty.children());
    }
}

fn number(number: &Number, seen: &mut Seen) {
    if let NumberClass::Suffixed(ty) = number.class {
        seen.owner(ty.name());
    }
}

fn expr(expr: &Expr, seen: &mut Seen) {
    use ExprKind::*;
    let feature = match &expr.kind {
        Number(literal) => return number(literal, seen),
        Var(Path { module: Some(module), name, .. }) => {
            seen.owner(module);
            return seen.function(name);
        }
        Tag(name) => return seen.tag(name),
        Lambda(params, _) => return params.iter().for_each(|it| irrefutable(it, seen)),
        Str(_) => Feature::Str,
        Opaque(_) => Feature::Opaque,
        Pipe { .. } => Feature::Pipe,
        List(_) => Feature::List,
        Record(fields) if !fields.is_empty() => Feature::Record,
        Field(..) => Feature::Record,
        Tuple(_) | Element(..) => Feature::Tuple,
        FieldAccessor(_) | ElementAccessor(_) => Feature::Accessor,
        Updater(_) | Update(..) => Feature::Update,
        Builder(..) => Feature::Builder,
        Binary(BinaryOp::WithDefault | BinaryOp::TryMapErr, ..) | Try(_) => Feature::Try,
        Binary(BinaryOp::And | BinaryOp::Or, ..) | Unary(UnaryOp::Not, _) => Feature::Logic,
        If(..) => Feature::If,
        When(_, branches) => {
            for Branch { patterns, guard, .. } in branches {
                seen.add_if(guard.is_some(), Feature::Guard);
                seen.add_if(patterns.len() > 1, Feature::Alternatives);
                patterns.iter().for_each(|it| pattern(it, seen));
            }
            Feature::When
        }
        Return(_) => Feature::Return,
        Crash(_) => Feature::Crash,
        Dbg(_) => Feature::Dbg,
        _ => return,
    };
    seen.add(feature);
}

fn irrefutable(binder: &Pattern, seen: &mut Seen) {
    let is_compound = matches!(binder.kind, PatternKind::Record(_) | PatternKind::Tuple(_));
    seen.add_if(is_compound && !binder.children().is_empty(), Feature::Destructure);
    pattern(binder, seen);
}

fn pattern(whole: &Pattern, seen: &mut Seen) {
    match &whole.kind {
        PatternKind::Number(literal) => number(literal, seen),
        PatternKind::Str(_) => seen.add(Feature::Str),
        PatternKind::Tag(name, _) => seen.tag(name),
        PatternKind::Opaque(..) => seen.add(Feature::Opaque),
        PatternKind::Record(fields) => {
            seen.add_if(!fields.is_empty(), Feature::Record);
            seen.add_if(fields.iter().any(|it| it.default.is_some()), Feature::OptionalField);
        }
        PatternKind::Tuple(_) => seen.add(Feature::Tuple),
        PatternKind::List(_) => seen.add(Feature::ListPattern),
        _ => {}
    }
    whole.children().into_iter().for_each(|part| pattern(part, seen));
}
