//! What happens to a definition's nodes before it is generalized: infinite types are refused, the
//! variables that nothing can fix any more get their defaults, and uses are resolved.

use std::sync::Arc;

use rocsmith_faults::Fault;
use rocsmith_syntax::resolved::{Builtin, EntryKind, NumberType, Origin};
use rustc_hash::FxHashSet;

use crate::solver::Solver;
use crate::types::{Head, Kind, RowKind, Var};

impl Solver {
    /// Settles the innermost pool. What `roots` reach is left open.
    pub(crate) fn settle(&mut self, roots: &[Var]) {
        if self.is_current() {
            return self.settle_methods(roots);
        }
        let (mut start, span) = (self.pool().start, self.context.span);
        if !self.has(Fault::SkipOccursCheck)
            && let Some(cycle) = self.find_cycle(start)
        {
            self.report_infinite(cycle, span);
        }
        loop {
            self.default_unreached(start, roots);
            start = self.store.next_var();
            if self.types_only || !self.errors.is_empty() || !self.resolve_uses() {
                break;
            }
        }
    }

    /// Decides this pool's variables from `start` on that `roots` do not reach.
    pub(crate) fn default_unreached(&mut self, start: Var, roots: &[Var]) {
        self.settle_bare_tags(start, roots);
        self.default_hidden(start, roots);
    }

    pub(crate) fn is_own_variable(&self, var: Var) -> bool {
        self.store.is_flexible(var) && self.store.get(var).rank == self.store.rank
    }

    /// Those of `variables` that only this pool knows and `roots` do not reach.
    pub(crate) fn hidden_among(
        &self,
        variables: impl Iterator<Item = Var>,
        roots: &[Var],
    ) -> Vec<Var> {
        let mut hidden: Vec<Var> = variables.filter(|&var| self.is_own_variable(var)).collect();
        if !hidden.is_empty() && !roots.is_empty() {
            let shown = self.store.reachable(roots.iter().copied(), self.store.rank);
            let shown = FxHashSet::from_iter(shown);
            hidden.retain(|var| !shown.contains(var));
        }
        hidden
    }

    /// A tag that nothing can call any more is a value.
    fn settle_bare_tags(&mut self, start: Var, roots: &[Var]) {
        let is_tag = |&var: &Var| self.store.details(var).is_some_and(|it| !it.tags.is_empty());
        for var in self.hidden_among(self.store.roots_since(start).filter(is_tag), roots) {
            let union = self.store.open_row(RowKind::Union, Vec::new());
            self.expect(self.context.span, "this tag", var, union);
        }
    }

    pub(crate) fn default_hidden(&mut self, start: Var, roots: &[Var]) {
        let hidden = self.hidden_among(self.store.roots_since(start), roots);
        let is_hidden = |solver: &Self, var| {
            solver.store.is_flexible(var) && hidden.binary_search(&solver.store.find(var)).is_ok()
        };
        if hidden.is_empty() {
            return;
        }
        for &var in &hidden {
            if let Some(kind) = self.store.kind(var) {
                self.force_to_kind(var, kind);
            }
        }
        // The place where any other variable stands says what kind it is.
        for parent in (start.0..self.store.next_var().0).map(Var) {
            let node = &self.store[parent];
            let Some(kind) = Kind::under(&node.head) else { continue };
            let children = node.children.clone();
            if kind == Kind::Row(RowKind::Record) {
                for field in children.chunks_exact(2) {
                    if is_hidden(self, field[0]) {
                        self.force(field[0], Var::ABSENT);
                    }
                }
            }
            if let Some(&last) = children.last().filter(|&&last| is_hidden(self, last)) {
                self.force_to_kind(last, kind);
            }
        }
        // What specialization brings in cannot make a program shy: sets never decide acceptance.
        let is_written = start == self.pool().start;
        for &var in &hidden {
            if !is_hidden(self, var) {
                continue;
            }
            let details = self.store.details(var).map(Arc::clone);
            let mut bounds = details.iter().flat_map(|details| &details.bounds);
            if let Some(&shy) = bounds.find(|&&ability| !self.library.defaults(ability))
                && !self.has(Fault::AcceptShy)
                && is_written
            {
                if self.pool().weak && self.is_only_for_types() {
                    self.types_only = true;
                } else {
                    self.report_shy(var, shy);
                }
            }
            self.force(var, Var::closed(RowKind::Union));
        }
    }

    /// Makes a number's range or width default to a type that also holds a literal of `width`.
    pub(crate) fn widen_default(&mut self, range: Var, width: NumberType) {
        let mut var = self.store.find(range);
        if let Head::Builtin(Builtin::Integer) = self.store[var].head {
            var = self.store.find(self.store[var].children[0]);
        }
        if self.store.is_flexible(var)
            && let Head::Variable(details) = &mut self.store[var].head
        {
            let default = &mut Arc::make_mut(details.get_or_insert_default()).wide_default;
            *default = Some(match (default.unwrap_or(width), width) {
                (old, new) if old == new => new,
                (NumberType::U128, _) | (_, NumberType::U128) => NumberType::U128,
                _ => NumberType::I128,
            });
        }
    }

    /// An entry module that exposes and expects nothing has no user to choose its types.
    fn is_only_for_types(&self) -> bool {
        let module = self.module();
        module.origin == Origin::Entry
            && module.globals.iter().all(|global| !global.exposed)
            && module.entries.iter().all(|entry| entry.kind == EntryKind::Main)
    }

    fn force_to_kind(&mut self, var: Var, kind: Kind) {
        let integer = self.store.details(var).and_then(|it| it.wide_default);
        self.force(var, kind.default_type(integer));
    }

    fn force(&mut self, var: Var, constant: Var) {
        let var = self.store.find(var);
        self.store[var].link = constant;
        self.store[var].defaulted = true;
    }

    /// A node of this pool that contains itself, in alpha4 other than through a tag's payload.
    pub(crate) fn find_cycle(&self, start: Var) -> Option<Var> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            New,
            Open,
            Done,
        }
        let mut marks = vec![Mark::New; (self.store.next_var().0 - start.0) as usize];
        let mut stack = Vec::new();
        for root in self.store.roots_since(start) {
            stack.push((root, Mark::Open));
            while let Some((var, mark)) = stack.pop() {
                let node = self.store.get(var);
                if node.link < start || node.rank != self.store.rank || node.children.is_empty() {
                    continue;
                }
                let index = (node.link.0 - start.0) as usize;
                match (mark, marks[index]) {
                    (Mark::Open, Mark::Open) => return Some(node.link),
                    (Mark::Open, Mark::New)
                        if is_type(&node.head)
                            || matches!(node.head, Head::Row(..)) && self.is_current() =>
                    {
                        marks[index] = Mark::Open;
                        stack.push((var, Mark::Done));
                        stack.extend(
                            self.store.visible_children(var).iter().map(|&it| (it, Mark::Open)),
                        );
                    }
                    _ => marks[index] = Mark::Done,
                }
            }
        }
        None
    }
}

/// Whether a cycle through such a node is an infinite type.
fn is_type(head: &Head) -> bool {
    matches!(
        head,
        Head::Builtin(_)
            | Head::Opaque(_)
            | Head::Function
            | Head::Row(RowKind::Record | RowKind::Tuple, _)
    )
}
