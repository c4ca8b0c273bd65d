//! Visits the parts of types, expressions and patterns.

use rocsmith_syntax::limits::with_stack;
use smallvec::SmallVec;

use super::{Expr, ExprKind, Pattern, Procedure, Program, Type, TypeId, VariableId};

impl<Set> Type<Set> {
    /// The types that this one is made of, leaving out a set's captures.
    pub(crate) fn children(&self) -> SmallVec<[TypeId; 4]> {
        match self {
            Self::Bool | Self::Number(_) | Self::Str => SmallVec::new(),
            Self::List(inner) | Self::Box(inner) => [*inner].into_iter().collect(),
            Self::Struct(fields) => fields.iter().map(|field| field.1).collect(),
            Self::Union(tags) => tags.iter().flat_map(|tag| &tag.1).copied().collect(),
            Self::Function { params, result, .. } => {
                params.iter().chain([result]).copied().collect()
            }
        }
    }

    /// Replaces each child, in the order of [`Self::children`], and the set.
    pub(crate) fn map<New>(
        &self,
        mut child: impl FnMut(TypeId) -> TypeId,
        new_set: impl FnOnce(&Set) -> New,
    ) -> Type<New> {
        let mut each = |types: &[TypeId]| types.iter().map(|&ty| child(ty)).collect::<Vec<_>>();
        match self {
            Self::Bool => Type::Bool,
            Self::Number(number) => Type::Number(*number),
            Self::Str => Type::Str,
            Self::List(element) => Type::List(child(*element)),
            Self::Box(content) => Type::Box(child(*content)),
            Self::Struct(fields) => {
                Type::Struct(fields.iter().map(|(label, ty)| (label.clone(), child(*ty))).collect())
            }
            Self::Union(tags) => {
                Type::Union(tags.iter().map(|(tag, types)| (tag.clone(), each(types))).collect())
            }
            Self::Function { params, result, set } => {
                Type::Function { params: each(params), result: child(*result), set: new_set(set) }
            }
        }
    }
}

impl<Op, Set> Program<Op, Set> {
    /// The types of a procedure's captures, its parameters and its result.
    pub(crate) fn signature(&self, procedure: &Procedure<Op>) -> Vec<TypeId> {
        let inputs = procedure.captures.iter().chain(&procedure.params);
        inputs.map(|&input| self.variable(input).ty).chain([procedure.body.ty]).collect()
    }
}

/// Defines a walk over an expression and all that it contains, for shared or unique references.
macro_rules! visitor {
    ($name:ident $(, $mut:tt)?) => {
        /// Visits each expression before its parts.
        pub(crate) fn $name(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Self)) {
            visit(self);
            let mut part = |part: &$($mut)? Self| part.$name(visit);
            with_stack(|| match &$($mut)? self.kind {
                ExprKind::Number(_) | ExprKind::Str(_) | ExprKind::Bool(_) => {}
                ExprKind::Variable(_) => {}
                ExprKind::Op(_, parts)
                | ExprKind::Primitive(_, parts)
                | ExprKind::List(parts)
                | ExprKind::Tag(_, parts) => parts.into_iter().for_each(part),
                ExprKind::Struct(fields) => fields.into_iter().for_each(|(_, field)| part(field)),
                ExprKind::Field(inner, _) | ExprKind::Return(inner) | ExprKind::Crash(inner) => {
                    part(inner);
                }
                ExprKind::Update(record, fields) => {
                    part(record);
                    fields.into_iter().for_each(|(_, field)| part(field));
                }
                ExprKind::If { condition, then, otherwise } => {
                    part(condition);
                    part(then);
                    part(otherwise);
                }
                ExprKind::When { subject, branches } => {
                    part(subject);
                    for branch in branches {
                        if let Some(guard) = &$($mut)? branch.guard {
                            part(guard);
                        }
                        part(&$($mut)? branch.body);
                    }
                }
                ExprKind::Block { lets, result } => {
                    lets.into_iter().for_each(|(_, value)| part(value));
                    part(result);
                }
            })
        }
    };
}

impl<Op> Expr<Op> {
    visitor!(visit);
    visitor!(visit_mut, mut);

    /// Each pattern of this `when` or block, with the type of the value that it meets.
    pub(crate) fn for_each_pattern(&self, mut visit: impl FnMut(&Pattern, TypeId)) {
        match &self.kind {
            ExprKind::When { subject, branches } => {
                let patterns = branches.iter().flat_map(|branch| &branch.patterns);
                patterns.for_each(|pattern| visit(pattern, subject.ty));
            }
            ExprKind::Block { lets, .. } => {
                lets.iter().for_each(|(pattern, value)| visit(pattern, value.ty));
            }
            _ => {}
        }
    }
}

pub(crate) fn for_each_binding(pattern: &Pattern, visit: &mut impl FnMut(VariableId)) {
    let mut pending: SmallVec<[&Pattern; 8]> = [pattern].into_iter().collect();
    while let Some(pattern) = pending.pop() {
        match pattern {
            Pattern::Wildcard | Pattern::Number(_) | Pattern::Str(_) => {}
            Pattern::Bind(variable, inner) => {
                visit(*variable);
                pending.extend(inner.as_deref());
            }
            Pattern::Tag(_, payloads) => pending.extend(payloads),
            Pattern::Struct(fields) => pending.extend(fields.iter().map(|field| &field.1)),
            Pattern::List { before, rest, after } => {
                pending.extend(before.iter().chain(rest.as_deref()).chain(after));
            }
        }
    }
}
