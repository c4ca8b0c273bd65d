//! A second way to infer top-level functions that call each other and are fully annotated.
//!
//! A recursive group is monomorphic inside itself. Roc also lets such functions use each other at
//! any instance of their annotations, as a parser does when one rule has fewer error tags than the
//! next. So a program that is refused is tried again with each of them inferred alone. A mention of
//! one that comes later is then kept like a use of a member, and resolved once it is generalized.

use std::sync::Arc;

use rocsmith_syntax::resolved::{
    Definition, ExprKind, GlobalId, GlobalKind, Group, Module, NodeId, Origin, Program, Type,
};

use crate::solver::Solver;
use crate::types::Var;

pub(crate) fn could_help(program: &Program) -> bool {
    program.modules.iter().any(|module| module.order.iter().any(|group| applies(module, group)))
}

pub(crate) fn applies(module: &Module, group: &Group) -> bool {
    let is_annotated_function = |id: &GlobalId| match &module.globals[id.index as usize].kind {
        GlobalKind::Definition {
            definition: Definition { annotation: Some(annotation), body },
            ..
        } => matches!(body.kind, ExprKind::Lambda(_)) && is_complete(&annotation.ty),
        _ => false,
    };
    module.origin != Origin::Library
        && group.globals.len() > 1
        && group.globals.iter().all(is_annotated_function)
}

fn is_complete(ty: &Type) -> bool {
    let mut stack = vec![ty];
    while let Some(ty) = stack.pop() {
        match ty {
            Type::Infer => return false,
            Type::Variable(_) => {}
            Type::Builtin(_, parts) | Type::Declared(_, parts) => stack.extend(parts),
            Type::Function { params, result } => stack.extend(params.iter().chain([&**result])),
            Type::Record { fields, rest } => {
                stack.extend(fields.iter().map(|it| &it.ty).chain(rest.as_deref()))
            }
            Type::Tuple { elements, rest } => stack.extend(elements.iter().chain(rest.as_deref())),
            Type::Union { tags, rest } => {
                stack.extend(tags.iter().flat_map(|it| &it.1).chain(rest.as_deref()))
            }
        }
    }
    true
}

impl Solver {
    pub(crate) fn infer_by_annotation(&mut self, module: &Arc<Module>, group: &Group) {
        for &global in &group.globals {
            self.infer_global_group(module, &[global]);
            // The others rely on its unions being open, each in its own way.
            let mut ends: Vec<Var> =
                self.context.open_ends.iter().map(|&end| self.store.row_end(end)).collect();
            ends.retain(|&end| {
                self.store.details(end).is_none_or(|it| it.bounds.is_empty())
                    && self.store.is_variable(end)
                    && self.store[end].rank.scheme().is_some()
            });
            ends.sort_unstable();
            ends.dedup();
            if ends.len() < self.context.open_ends.len() {
                let (title, span) =
                    ("This function closes a union".into(), self.program.global(global).span);
                self.errors.push(self.error(
                    "type-mismatch",
                    title,
                    span,
                    "its annotation leaves it open",
                ));
            }
        }
    }

    pub(crate) fn use_ahead(
        &mut self,
        global: GlobalId,
        definition: &Definition,
        site: NodeId,
    ) -> (Var, Var) {
        let Some(annotation) = &definition.annotation else {
            return (self.store.fresh(), Var::TOP);
        };
        let signature = self.promised(annotation);
        self.add_use(global, site, Var::TOP, signature)
    }
}
