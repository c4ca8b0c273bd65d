//! Unification of graphs. Two nodes are linked before their children are compared, which ends
//! cycles, and a failure takes its links back so that the message can show both types.

use std::sync::Arc;

use rocsmith_faults::Fault;
use rocsmith_syntax::resolved::{AbilityId, Builtin};
use smallvec::SmallVec;

use crate::solver::Solver;
use crate::state::Unifier;
use crate::store::Rank;
use crate::types::{Head, Item, Kind, Label, Row, RowKind, Var, Variable, Vars};

pub(crate) enum Failure {
    /// The innermost parts that differ, as they were reached.
    Clash(Var, Var),
    Lacks(Var, AbilityId),
}

impl Solver {
    pub(crate) fn unify(&mut self, a: Var, b: Var) -> Result<(), Failure> {
        let mut state = std::mem::take(&mut self.unifier);
        state.pairs.push((a, b));
        self.note_unification();
        let mut result = Ok(());
        while let (Ok(()), Some((a, b))) = (&result, state.pairs.pop()) {
            self.note_pair(a, b);
            if !self.unify_nodes(&mut state, a, b) {
                result = Err(Failure::Clash(a, b));
            }
        }
        for (var, ability) in state.bounds.drain(..) {
            result = result.and_then(|()| self.require(var, ability));
        }
        if let Err(Failure::Clash(..)) = result {
            for &var in &state.linked {
                self.store[var].link = var;
            }
        }
        state.pairs.clear();
        state.linked.clear();
        state.unlinked.clear();
        self.unifier = state;
        result
    }

    fn unify_nodes(&mut self, state: &mut Unifier, a: Var, b: Var) -> bool {
        let (a, b) = (self.store.find(a), self.store.find(b));
        if a == b {
            return true;
        }
        let (old, new) = (a.min(b), a.max(b));
        if self.store.is_flexible(new) {
            return self.bind(state, new, old);
        }
        if self.store.is_flexible(old) {
            return self.bind(state, old, new);
        }
        match (&self.store[a].head, &self.store[b].head) {
            (Head::Row(..) | Head::Closed(_), &Head::Opaque(id)) => {
                return self.lift(state, a, b, id);
            }
            (&Head::Opaque(id), Head::Row(..) | Head::Closed(_)) => {
                return self.lift(state, b, a, id);
            }
            // A default matters only where the field is left out.
            (Head::Required | Head::Defaulted(_), Head::Required | Head::Defaulted(_)) => {
                return true;
            }
            _ => {}
        }
        if let (Head::Row(x, _), Head::Row(y, _)) = (&self.store[a].head, &self.store[b].head)
            && x == y
        {
            let longer =
                |a: Var, b: Var| self.store[a].children.len() > self.store[b].children.len();
            let order =
                if longer(new, old) { [(old, new), (new, old)] } else { [(new, old), (old, new)] };
            if let Some(result) =
                order.into_iter().find_map(|(row, into)| self.absorb(state, row, into))
            {
                return result;
            }
        }
        self.store.share_end(a);
        self.store.share_end(b);
        match (&self.store[a].head, &self.store[b].head) {
            (Head::Variable(Some(first)), Head::Variable(Some(second))) => {
                // Only alpha4 lets a recursive group's annotations give one variable two names.
                let one_group = !self.is_current() && self.store[a].rank == self.store[b].rank;
                if !one_group || first.rigid == second.rigid || first.kind != second.kind {
                    return false;
                }
                // A rigid row end takes the bounds that it lacks.
                if let Some(Kind::Row(_)) = first.kind {
                    let bounds = first.bounds.iter().chain(&second.bounds);
                    state.bounds.extend(bounds.map(|&ability| (old, ability)));
                } else if first.bounds != second.bounds {
                    return false;
                }
                self.link(state, new, old)
            }
            // A later link may repeat a label, which then does not count.
            (Head::Row(x, first), Head::Row(y, second))
                if x == y && self.is_one_link(a) && self.is_one_link(b) && first == second =>
            {
                self.unify_children(state, a, b)
            }
            (Head::Row(..), _) | (_, Head::Row(..)) => {
                state.unlinked.contains(&(old, new)) || self.unify_rows(state, a, b)
            }
            _ => self.store.same_head(a, b) && self.unify_children(state, a, b),
        }
    }

    pub(crate) fn takes_nothing(&self, function: Var) -> bool {
        let node = self.store.get(function);
        matches!(node.head, Head::Function)
            && self.store.find(node.children[0]) == Var::closed(RowKind::Tuple)
    }

    fn unify_children(&mut self, state: &mut Unifier, a: Var, b: Var) -> bool {
        if self.takes_nothing(a) != self.takes_nothing(b) {
            return false;
        }
        let hide = self.has(Fault::OpaqueHidesSets);
        let own = if hide { self.store.visible_children(a) } else { &self.store[a].children };
        state.pairs.extend(own.iter().copied().zip(self.store[b].children.iter().copied()).rev());
        let (old, new) = (a.min(b), a.max(b));
        if new.is_constant() {
            return true;
        }
        if let Head::Function = self.store[a].head {
            self.merge_sets(new, old);
        }
        self.link(state, new, old)
    }

    pub(crate) fn link(&mut self, state: &mut Unifier, from: Var, to: Var) -> bool {
        self.store[from].link = to;
        state.linked.push(from);
        self.note_link(from);
        if self.store[from].rank < self.store[to].rank {
            self.lower(to, self.store[from].rank);
        }
        true
    }

    /// Hands a type to an outer definition.
    pub(crate) fn lower(&mut self, var: Var, rank: Rank) {
        let mut stack: Vars = [var].into_iter().collect();
        while let Some(var) = stack.pop() {
            let var = self.store.find(var);
            if self.store[var].rank <= rank {
                continue;
            }
            self.store[var].rank = rank;
            if !self.has(Fault::SkipRankAdjustment) {
                stack.extend_from_slice(&self.store[var].children);
            }
            if !self.store[var].set.is_empty() {
                self.pool().outer_functions.push(var);
            }
        }
    }

    fn merge_sets(&mut self, from: Var, to: Var) {
        let mut items = std::mem::take(&mut self.store[from].set);
        if items.len() > self.store[to].set.len() {
            std::mem::swap(&mut items, &mut self.store[to].set);
        }
        if items.is_empty() && self.store[to].set.is_empty() {
            return;
        }
        for item in items {
            self.add_item(to, item);
        }
        if self.store[to].rank < self.store.rank {
            self.pool().outer_functions.push(to);
        }
    }

    /// Two entries are one only if their witnesses are, never because their names match.
    pub(crate) fn add_item(&mut self, function: Var, item: Item) {
        let function = self.store.find(function);
        let member = |var| match self.store.get(var).head {
            Head::Use(member, _) => Some(member),
            _ => None,
        };
        let twin = self.store[function].set.iter().copied().find(|&old| match (old, item) {
            (Item::Lambda { node: a, .. }, Item::Lambda { node: b, .. })
                if self.has(Fault::MergeLambdasByName) =>
            {
                a == b
            }
            (
                Item::Unspecialized { member_use: a, region: r },
                Item::Unspecialized { member_use: b, region: s },
            ) if self.has(Fault::MergeUnspecializedByName) => r == s && member(a) == member(b),
            _ => old == item,
        });
        match twin {
            None => self.store[function].set.push(item),
            Some(Item::Unspecialized { member_use, .. }) if twin != Some(item) => {
                if let Some(other) = item.witness().filter(|&var| self.store.find(var) == var)
                    && self.store.find(member_use) != other
                {
                    self.store[other].link = member_use;
                }
            }
            Some(_) => {}
        }
    }

    fn bind(&mut self, state: &mut Unifier, var: Var, ty: Var) -> bool {
        // A row cannot be its own rest.
        if let Head::Row(..) = self.store[ty].head
            && self.store.row_end(ty) == var
        {
            return self.store.flatten(ty).is_some_and(|row| row.entries.is_empty());
        }
        let Some(details) = self.store.details(var).cloned() else {
            return self.link(state, var, ty);
        };
        if !self.store.kinds_agree(var, ty) {
            return false;
        }
        if !self.takes_numerals(&details, ty)
            || !details.omissions.is_empty() && !self.omit(state, &details.omissions, ty)
        {
            return false;
        }
        if let Some(width) = details.wide_default {
            self.widen_default(ty, width);
        }
        if self.store.is_flexible(ty) {
            self.merge_variables(&details, ty);
            self.link(state, var, ty);
            return self.fit_to_kind(state, ty);
        }
        state.bounds.extend(details.bounds.iter().map(|&ability| (ty, ability)));
        self.link(state, var, ty);
        for (name, node) in &details.tags {
            let (mut payloads, mut union) = (Vars::new(), ty);
            if let Head::Function = self.store[ty].head {
                payloads = self.store[ty].children.clone();
                union = payloads.pop().expect("a function has a result");
                self.add_lambda(ty, Item::Tag(*node));
            }
            let tag =
                self.store.open_row(RowKind::Union, vec![(Label::Name(name.clone()), payloads)]);
            state.pairs.push((tag, union));
        }
        true
    }

    /// The library's generic numbers take any literal.
    fn takes_numerals(&self, details: &Variable, ty: Var) -> bool {
        details.numerals.is_none_or(|types| match self.store[ty].head {
            Head::Builtin(Builtin::Num) => {
                self.store.number_type(ty).is_none_or(|number| types & 1 << number as u16 != 0)
            }
            _ => self.store.is_flexible(ty) && self.store.kind(ty).is_none(),
        })
    }

    /// Holds the bounds and the bare tags of two merged variables to the kind of either.
    fn fit_to_kind(&mut self, state: &mut Unifier, var: Var) -> bool {
        let Some(details) = self.store.details(var).filter(|it| it.kind.is_some()) else {
            return true;
        };
        state.bounds.extend(details.bounds.iter().map(|&ability| (var, ability)));
        details.tags.is_empty() || {
            let union = self.store.open_row(RowKind::Union, Vec::new());
            self.bind(state, var, union)
        }
    }

    fn merge_variables(&mut self, details: &Arc<Variable>, into: Var) {
        let drop_bounds = self.has(Fault::DropBound);
        match &mut self.store[into].head {
            Head::Variable(Some(other)) => {
                let other = Arc::make_mut(other);
                if !drop_bounds {
                    other.bounds.extend_from_slice(&details.bounds);
                    other.bounds.sort_unstable();
                    other.bounds.dedup();
                }
                other.tags.extend_from_slice(&details.tags);
                other.kind = other.kind.or(details.kind);
                other.numerals =
                    other.numerals.into_iter().chain(details.numerals).reduce(|a, b| a & b);
                other.literal = other.literal.or(details.literal);
                other.name = other.name.take().or_else(|| details.name.clone());
            }
            head => *head = Head::Variable(Some(details.clone())),
        }
    }

    /// Unifies `row` with another of its kind and leaves its end unbound, if that is private.
    fn absorb(&mut self, state: &mut Unifier, row: Var, into: Var) -> Option<bool> {
        let private = self.store.private_end(row)?;
        let Row { kind, entries, .. } = self.store.flatten(row)?;
        self.store.shorten(into);
        let end = self.store.row_end(into);
        let (mut pairs, mut missing) = (SmallVec::<[_; 4]>::new(), Vec::new());
        for entry in entries {
            match self.store.look_up(into, &entry.0, &mut state.offsets) {
                Some(parts) if parts.len() != entry.1.len() => return Some(false),
                Some(parts) => pairs.extend(entry.1.into_iter().zip(parts)),
                None => missing.push(entry),
            }
        }
        if end == private || !missing.is_empty() && !self.store.is_flexible(end) {
            return None;
        }
        state.pairs.extend(pairs.into_iter().rev());
        self.link(state, row, into);
        Some(
            missing.is_empty() || {
                let extension = self.store.open_row(kind, missing);
                self.unify_nodes(state, end, extension)
            },
        )
    }

    /// Each side's rest takes the labels that only the other side has.
    fn unify_rows(&mut self, state: &mut Unifier, a: Var, b: Var) -> bool {
        let (first, second) = match (self.store.flatten(a), self.store.flatten(b)) {
            (Some(first), Some(second)) => (first, second),
            (Some(row), None) | (None, Some(row)) => {
                let Some(other) = [a, b].into_iter().find(|&it| self.store.is_variable(it)) else {
                    return false;
                };
                state.pairs.push((row.rest, other));
                return row.entries.is_empty()
                    && self.store.kind(other) == Some(Kind::Row(row.kind));
            }
            (None, None) => return false,
        };
        let Row { kind, rest: rest_a, .. } = first;
        let rest_b = second.rest;
        if kind != second.kind {
            return false;
        }
        let (mut only_a, mut only_b) = (Vec::new(), Vec::new());
        let mut others = second.entries.into_iter().peekable();
        for entry in first.entries {
            while let Some(other) = others.next_if(|other| other.0 < entry.0) {
                only_b.push(other);
            }
            match others.next_if(|other| other.0 == entry.0) {
                Some(other) if other.1.len() != entry.1.len() => return false,
                Some(other) => state.pairs.extend(entry.1.into_iter().zip(other.1)),
                None => only_a.push(entry),
            }
        }
        only_b.extend(others);

        // A closed record lacks a field if that field can be absent.
        let mut dropped = false;
        for (extra, rest) in [(&mut only_a, rest_b), (&mut only_b, rest_a)] {
            if kind == RowKind::Record && rest == Var::closed(kind) {
                if extra.iter().any(|field| self.store.kind(field.1[0]) == Some(Kind::Presence)) {
                    return false;
                }
                dropped |= !extra.is_empty();
                state.pairs.extend(extra.drain(..).map(|field| (field.1[0], Var::ABSENT)));
            }
            if !extra.is_empty() && (rest_a == rest_b || !self.store.is_flexible(rest)) {
                return false;
            }
        }
        // The rests are bound at once, so that a pair that is met again sees whole rows.
        let shared = match (only_a.is_empty(), only_b.is_empty()) {
            (_, true) => rest_a,
            (true, false) => rest_b,
            (false, false) => self.store.fresh(),
        };
        for (extra, rest) in [(only_a, rest_b), (only_b, rest_a)] {
            let extension =
                if extra.is_empty() { shared } else { self.store.row(kind, extra, shared) };
            if !self.unify_nodes(state, rest, extension) {
                return false;
            }
        }
        // The root must keep the types of absent fields, and neither row may be the other's rest.
        let (a, b) = (self.store.find(a), self.store.find(b));
        let (old, new) = (a.min(b), a.max(b));
        let plain = !dropped && !old.is_constant() && a != b;
        if plain && !self.extends(old, new) {
            self.link(state, new, old);
        } else {
            state.unlinked.push((old, new));
        }
        true
    }

    fn is_one_link(&self, row: Var) -> bool {
        let rest = self.store[row].children.last();
        rest.is_some_and(|&rest| !matches!(self.store.get(rest).head, Head::Row(..)))
    }

    fn extends(&self, mut row: Var, rest: Var) -> bool {
        while let (Head::Row(..), Some(&next)) =
            (&self.store[row].head, self.store[row].children.last())
        {
            row = self.store.find(next);
            if row == rest {
                return true;
            }
        }
        false
    }
}
