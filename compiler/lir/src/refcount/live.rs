//! Sets of live variables, and who owns what among them.

use crate::mid::{Var, Variable};

/// The counted variables that are still to be used, in order.
#[derive(Clone, Debug, Default)]
pub(super) struct Live(Vec<Var>);

impl Live {
    pub(super) fn contains(&self, var: Var) -> bool {
        self.0.binary_search(&var).is_ok()
    }

    /// Gives whether it is new.
    pub(super) fn insert(&mut self, var: Var) -> bool {
        let missing = self.0.binary_search(&var).err();
        missing.map(|position| self.0.insert(position, var)).is_some()
    }

    pub(super) fn remove(&mut self, var: Var) {
        if let Ok(position) = self.0.binary_search(&var) {
            self.0.remove(position);
        }
    }

    pub(super) fn add_all(&mut self, other: &Self) {
        for var in other.iter() {
            self.insert(var);
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Var> {
        self.0.iter().copied()
    }

    /// Whether a live value around `var` keeps it alive.
    pub(super) fn keeps_alive(&self, variables: &[Variable], var: Var) -> bool {
        ancestors(variables, var).any(|ancestor| self.contains(ancestor))
    }

    /// The live views of a dead value that nothing else keeps alive.
    pub(super) fn views_of(&self, variables: &[Variable], dead: Var) -> Vec<Var> {
        // A view comes after what it is a view of.
        let later = &self.0[self.0.partition_point(|&var| var <= dead)..];
        let is_view = |&var: &Var| {
            ancestors(variables, var).find(|&it| it == dead || self.contains(it)) == Some(dead)
        };
        later.iter().copied().filter(is_view).collect()
    }
}

/// What `var` is a view of, what that is a view of, and so on.
pub(super) fn ancestors(variables: &[Variable], var: Var) -> impl Iterator<Item = Var> {
    let parent = |var: &Var| variables[var.index()].view.map(|view| view.of);
    std::iter::successors(parent(&var), parent)
}
