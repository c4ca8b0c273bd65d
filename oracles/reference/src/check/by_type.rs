//! The typed rule: a value that is no lambda is generalized if its type turns out to be a function.

use rocsmith_syntax::Generalization;
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{Expr, ExprKind};

use super::generalize::{Binder, Definee};
use super::{Checker, Checking};
use crate::types::{Constructor, Node, Type};

impl Checker<'_> {
    /// Whether only its type can tell if the definition is generalized.
    pub(super) fn is_undetermined(&self, definee: &Definee) -> bool {
        self.module.generalization() == Generalization::Typed
            && !definee.generalized
            && match definee.binder {
                Binder::Global(index) => !self.module.globals[index as usize].synthetic,
                Binder::Local(_) => !returns_early(&definee.definition.body),
                Binder::Nameless => false,
            }
    }

    /// Whether an inferred definition is generalized. Γ must be that of the place where it stands.
    pub(super) fn is_generalized(&mut self, definee: &Definee, ty: Type) -> Checking<bool> {
        if !self.is_undetermined(definee) {
            return Ok(definee.generalized);
        }
        let written = definee.definition.annotation.as_ref();
        if !self.is_function(ty)? {
            return written.map_or(Ok(()), |it| self.check_weak_annotation(it)).map(|()| false);
        }
        let fixed = self.environment_variables();
        Ok(written.is_some_and(|written| !written.variables.is_empty())
            || self.store.free_variables(&[ty]).iter().any(|it| !self.is_fixed(*it, &fixed)))
    }

    /// An opaque type counts as its payload.
    fn is_function(&mut self, mut ty: Type) -> Checking<bool> {
        while let Node::Apply(Constructor::Opaque(id), args) = self.store.node(ty) {
            let (id, args) = (*id, args.clone());
            ty = self.attempt(|this| this.payload(id, &args))?;
        }
        Ok(matches!(self.store.node(ty), Node::Apply(Constructor::Function, _)))
    }
}

/// Whether it has a `return` that belongs to the function around it.
fn returns_early(expr: &Expr) -> bool {
    let mut parts = Vec::new();
    if !matches!(expr.kind, ExprKind::Lambda(_)) {
        expr.add_parts(&mut parts);
    }
    matches!(expr.kind, ExprKind::Return(_)) || with_stack(|| parts.into_iter().any(returns_early))
}
