//! The typed rule of generalization: the "Baseline Proposal" of "Let-generalization: Let's not?".
//!
//! Whether a value is a function shows only once it is inferred. So it is inferred in a scheme of
//! its own, which is dissolved into the enclosing one if the value turns out to be weak.

use rocsmith_syntax::Generalization;
use rocsmith_syntax::resolved::{Expr, ExprKind};
use rustc_hash::FxHashSet;

use crate::annotation::Annotated;
use crate::solver::Solver;
use crate::types::{Head, RowKind, Var};

/// Whether computing `body` may leave the enclosing function, so that it cannot be put off.
fn may_return(body: &Expr) -> bool {
    let mut pending = vec![body];
    while let Some(expr) = pending.pop() {
        match expr.kind {
            ExprKind::Return(_) => return true,
            ExprKind::Lambda(_) => {}
            _ => expr.add_parts(&mut pending),
        }
    }
    false
}

impl Solver {
    /// Whether a definition that is not written as a function may still be generalized.
    pub(super) fn goes_by_type(&self, body: &Expr) -> bool {
        self.module().generalization() == Generalization::Typed && !may_return(body)
    }

    /// Whether it is a function, perhaps under opaque types, with something to generalize.
    pub(super) fn is_polymorphic_function(&self, annotated: &Annotated) -> bool {
        let mut node = self.store.get(annotated.ty);
        while let (Head::Opaque(_), Some(&payload)) = (&node.head, node.children.last()) {
            node = self.store.get(payload);
        }
        matches!(node.head, Head::Function)
            && (!annotated.rigid.is_empty() || self.has_own_variable(annotated.ty))
    }

    /// The type of an absent field does not count, since no value has it.
    fn has_own_variable(&self, ty: Var) -> bool {
        let (mut stack, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(var) = stack.pop() {
            let var = self.store.find(var);
            if self.store[var].rank != self.store.rank || !seen.insert(var) {
                continue;
            }
            match (&self.store[var].head, &self.store[var].children[..]) {
                (Head::Variable(_), _) => return true,
                (Head::Row(RowKind::Record, _), [fields @ .., rest]) => {
                    let is_absent = |field: &[Var]| self.store.find(field[0]) == Var::ABSENT;
                    stack.extend(fields.chunks(2).filter(|field| !is_absent(field)).flatten());
                    stack.push(*rest);
                }
                _ => stack.extend(self.store.visible_children(var)),
            }
        }
        false
    }
}
