//! Nominal types of the current dialect: a record or a union becomes one by unification.
//!
//! The structure is linked to the nominal type, whose backing has the same representation. So the
//! backing itself must never be a value's type: whoever needs it gets a copy of its top node.

use rocsmith_syntax::resolved::{Origin, Type, TypeDeclId};

use crate::solver::Solver;
use crate::state::Unifier;
use crate::store::row_node;
use crate::types::{Head, RowKind, Var};

impl Solver {
    fn copy_of_top(&mut self, row: Var) -> Var {
        let node = self.store.get(row);
        let (head, children) = match node.head {
            Head::Row(..) => (node.head.clone(), node.children.clone()),
            Head::Closed(kind) => row_node(kind, Vec::new(), node.link),
            _ => return row,
        };
        self.store.add(head, children)
    }

    /// A nominal or opaque type applied to fresh variables, and the type of what it wraps.
    pub(crate) fn fresh_wrapper(&mut self, id: TypeDeclId) -> (Var, Var) {
        let (wrapper, backing) = self.fresh_opaque(id);
        (wrapper, if self.is_current() { self.copy_of_top(backing) } else { backing })
    }

    pub(crate) fn lift(
        &mut self,
        state: &mut Unifier,
        row: Var,
        nominal: Var,
        id: TypeDeclId,
    ) -> bool {
        let is_insider = [Some(self.context.module), self.context.guest].contains(&Some(id.module))
            || matches!(self.module().origin, Origin::Library | Origin::Generated);
        let backing = self.store[nominal].children[self.store[nominal].children.len() - 1];
        let is_structure = !matches!(self.program.type_decl(id).body, Type::Variable(_))
            && matches!(self.store.get(backing).head, Head::Row(kind, _) | Head::Closed(kind) if kind != RowKind::Tuple);
        if !self.is_current() || !is_structure || self.program.hides_backing(id) && !is_insider {
            return false;
        }
        self.store.share_end(backing);
        state.pairs.push((self.copy_of_top(row), self.copy_of_top(backing)));
        row.is_constant() || self.link(state, row, nominal)
    }
}
