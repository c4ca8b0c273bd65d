//! Types and `where` clauses.

use super::{applied, braced, expr, joined};
use crate::current::ast::*;
use crate::limits::with_stack;

pub(super) fn annotation(written: &Annotation) -> String {
    match &written.clauses[..] {
        [] => ty(&written.ty),
        all => format!("{} {}", ty(&written.ty), clauses(all)),
    }
}

pub(super) fn clauses(all: &[Clause]) -> String {
    let clause = |Clause { variable, kind }: &Clause| match kind {
        ClauseKind::Method(name, signature) => {
            format!("{}.{name} : {}", variable.name, ty(signature))
        }
        ClauseKind::Alias(path, args) => {
            format!("{}.{}", variable.name, applied(&path.join("."), args, argument))
        }
    };
    format!("where [{}]", joined(all, clause))
}

pub(super) fn ty(written: &Type) -> String {
    with_stack(|| match &written.kind {
        TypeKind::Variable(name) => name.to_string(),
        TypeKind::Hole => "_".into(),
        TypeKind::Apply(path, args) => applied(&path.join("."), args, argument),
        TypeKind::Function { params, result, is_effectful } => {
            let params = if params.is_empty() { "()".into() } else { joined(params, operand) };
            format!("{params} {} {}", if *is_effectful { "=>" } else { "->" }, operand(result))
        }
        TypeKind::Record(fields, rest) => braced(&row(joined(fields, field), rest)),
        TypeKind::Tuple(elements) => format!("({})", joined(elements, operand)),
        TypeKind::Union(tags, rest) => {
            format!("[{}]", row(joined(tags, |tag| applied(&tag.0.name, &tag.1, argument)), rest))
        }
        TypeKind::Parenthesized(inner) => format!("({})", ty(inner)),
    })
}

fn operand(written: &Type) -> String {
    match written.kind {
        TypeKind::Function { .. } => format!("({})", ty(written)),
        _ => ty(written),
    }
}

/// Where a comma would end it.
fn argument(written: &Type) -> String {
    match &written.kind {
        TypeKind::Function { params, .. } if params.len() > 1 => operand(written),
        _ => ty(written),
    }
}

fn field(FieldType { name, is_optional, ty: written, default }: &FieldType) -> String {
    let default = default.as_ref().map(|it| format!(" ?? {}", expr(it))).unwrap_or_default();
    format!("{} {} {}{default}", name.name, if *is_optional { "?:" } else { ":" }, ty(written))
}

fn row(items: String, rest: &Rest) -> String {
    let comma = if items.is_empty() { "" } else { ", " };
    match rest {
        Rest::Closed => items,
        Rest::Open => format!("{items}{comma}.."),
        Rest::Named(rest) => format!("{items}{comma}..{}", operand(rest)),
    }
}
