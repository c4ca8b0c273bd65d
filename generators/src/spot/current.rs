//! The features of today's syntax.

use rocsmith_syntax::current::ast::*;

use super::Seen;
use crate::Feature;

pub(super) fn module(mut module: Module, seen: &mut Seen) {
    for statement in &module.statements {
        if let StatementKind::Define { pattern, .. } = &statement.kind {
            seen.add_if(!matches!(pattern.kind, PatternKind::Name(_)), Feature::TopLevelPattern);
        }
    }
    module.walk(&mut |part| match part {
        Part::Statements(_) => {}
        Part::Statement(it) => statement(it, seen),
        Part::Expr(it) => expr(it, seen),
        Part::Pattern(it) => pattern(it, seen),
        Part::Annotation(it) => seen.add_if(!it.clauses.is_empty(), Feature::Member),
        Part::Type(it) => ty(it, seen),
    });
}

fn statement(statement: &Statement, seen: &mut Seen) {
    match &statement.kind {
        StatementKind::Type(it) if it.sort == DeclarationSort::Alias => seen.add(Feature::Alias),
        StatementKind::Type(it) => {
            seen.add(Feature::Opaque);
            seen.add_if(!it.params.is_empty(), Feature::OpaqueParameter);
            for item in it.associated.iter().flatten() {
                match &item.kind {
                    StatementKind::Type(_) => seen.add(Feature::NestedType),
                    StatementKind::Declare { .. } => seen.add(Feature::DerivedOpaque),
                    StatementKind::Define { body, .. } => {
                        seen.add_if(body.is_lambda(), Feature::Member);
                    }
                    _ => {}
                }
            }
        }
        StatementKind::WhereAlias { .. } => seen.add(Feature::WhereAlias),
        StatementKind::Declare { is_var, .. } => seen.add_if(*is_var, Feature::Var),
        StatementKind::Define { annotation, .. } => {
            seen.add_if(annotation.is_some(), Feature::Annotated);
        }
        _ => {}
    }
}

fn path(path: &TypePath, seen: &mut Seen) {
    path.iter().for_each(|name| seen.owner(name));
}

fn tag(name: &str, seen: &mut Seen) {
    if !matches!(name, "True" | "False") {
        seen.tag(name);
    }
}

fn expr(expr: &mut Expr, seen: &mut Seen) {
    use ExprKind::*;
    expr.type_path_mut().into_iter().for_each(|it| path(it, seen));
    let feature = match &expr.kind {
        Name(owner, name) if !owner.is_empty() => return seen.function(name),
        MethodCall(_, method, _) => return seen.function(&method.name),
        Tag(_, name, _) => return tag(name, seen),
        Block(statements) => {
            for statement in statements {
                seen.add_if(matches!(statement.kind, StatementKind::Expect(_)), Feature::Expect);
                seen.add_if(matches!(statement.kind, StatementKind::Type(_)), Feature::LocalType);
            }
            return;
        }
        Str { .. } => Feature::Str,
        List(_) => Feature::List,
        Tuple(_) | Element(..) => Feature::Tuple,
        Record(record) if record.base.is_some() => Feature::Update,
        Record(record) if !record.fields.is_empty() => Feature::Record,
        ConstructRecord(..) | Field(..) => Feature::Record,
        Builder(..) => Feature::Builder,
        Lambda(params, _) if params.is_empty() => Feature::NoArguments,
        OptionalField(..) => Feature::OptionalField,
        Pipe(..) => Feature::Pipe,
        Binary(_, BinaryOp::Default, _) | Try(_) => Feature::Try,
        Binary(_, BinaryOp::MapErr, _) => Feature::ErrorMapper,
        Binary(_, BinaryOp::RangeExclusive | BinaryOp::RangeInclusive, _) => Feature::Range,
        Binary(_, BinaryOp::And | BinaryOp::Or, _) | Not(_) => Feature::Logic,
        If(..) => Feature::If,
        Match(_, branches) => {
            seen.add_if(branches.iter().any(|it| it.guard.is_some()), Feature::Guard);
            Feature::When
        }
        For(..) => Feature::For,
        While(..) => Feature::While,
        Break => Feature::Break,
        Return(_) => Feature::Return,
        Crash(_) => Feature::Crash,
        Dbg(_) => Feature::Dbg,
        _ => return,
    };
    seen.add(feature);
}

fn pattern(pattern: &Pattern, seen: &mut Seen) {
    match &pattern.kind {
        PatternKind::Var(_) => seen.add(Feature::Var),
        PatternKind::Number(number) => path(&number.suffix, seen),
        PatternKind::Str(parts) => {
            seen.add(Feature::Str);
            let captures = parts.iter().any(|it| matches!(it, StrPart::Interpolated(_)));
            seen.add_if(captures, Feature::StringPattern);
        }
        PatternKind::Tag(_, name, _) => tag(name, seen),
        PatternKind::Record(_, fields, rest) => {
            seen.add_if(!fields.is_empty(), Feature::Record);
            seen.add_if(rest.is_some(), Feature::RecordRest);
        }
        PatternKind::Tuple(_) => seen.add(Feature::Tuple),
        PatternKind::Parenthesized(_) => seen.add(Feature::GroupedPattern),
        PatternKind::List(..) => seen.add(Feature::ListPattern),
        PatternKind::Alternatives(_) => seen.add(Feature::Alternatives),
        _ => {}
    }
}

fn ty(ty: &Type, seen: &mut Seen) {
    match &ty.kind {
        TypeKind::Hole => seen.add(Feature::PartlyAnnotated),
        TypeKind::Apply(owner, _) => path(owner, seen),
        TypeKind::Record(fields, _) => {
            seen.add_if(!fields.is_empty(), Feature::Record);
            let may_be_left_out = |it: &FieldType| it.is_optional || it.default.is_some();
            seen.add_if(fields.iter().any(may_be_left_out), Feature::OptionalField);
        }
        TypeKind::Tuple(_) => seen.add(Feature::Tuple),
        TypeKind::Union(tags, _) => tags.iter().for_each(|it| tag(&it.0.name, seen)),
        _ => {}
    }
}
