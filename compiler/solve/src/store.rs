//! The union-find graph of types, with Rémy's ranks.
//!
//! A node's rank is the depth of the outermost definition that can reach it, and is never below
//! that of its children. Ranks do not flow through the items of a set: lambda sets must not decide
//! what is generalized.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rocsmith_syntax::resolved::{Builtin, NumberType};
use rustc_hash::{FxHashSet, FxHasher};
use smallvec::smallvec;

use crate::layered::Layered;
use crate::types::{Head, Item, Label, Row, RowKind, SchemeId, Var, Variable, Vars};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank(pub(crate) u32);

impl Rank {
    pub(crate) const MODULE: Self = Self(0);
    const GENERIC: u32 = 1 << 31;

    pub(crate) fn generic(scheme: SchemeId) -> Self {
        Self(Self::GENERIC | scheme.0)
    }

    pub(crate) fn scheme(self) -> Option<SchemeId> {
        (self.0 & Self::GENERIC != 0).then_some(SchemeId(self.0 & !Self::GENERIC))
    }
}

#[derive(Clone)]
pub(crate) struct Node {
    /// The node itself, if it is a root.
    pub(crate) link: Var,
    pub(crate) rank: Rank,
    /// A variable that was linked to its default, since nothing fixed it.
    pub(crate) defaulted: bool,
    /// A row's end that no other node refers to.
    pub(crate) private: bool,
    pub(crate) head: Head,
    pub(crate) children: Vars,
    /// The lambda set of a function.
    pub(crate) set: Vec<Item>,
}

/// Enough to tell apart types that grow a little at each level of specialization.
const HASHED_NODES: usize = 2048;

/// Nodes that every program shares.
impl Var {
    pub(crate) const BOOL: Self = Self(0);
    pub(crate) const STR: Self = Self(1);
    pub(crate) const REQUIRED: Self = Self(2);
    pub(crate) const ABSENT: Self = Self(3);
    /// The scope of top-level definitions.
    pub(crate) const TOP: Self = Self(4);
    const CONSTANTS: u32 = 8 + 3 * NumberType::ALL.len() as u32;

    pub(crate) fn closed(kind: RowKind) -> Self {
        Self(5 + kind as u32)
    }

    pub(crate) fn width(number: NumberType) -> Self {
        Self(8 + 3 * number as u32)
    }

    /// `Integer U8` or `Fraction Dec`.
    pub(crate) fn number_range(number: NumberType) -> Self {
        Self(Self::width(number).0 + 1)
    }

    pub(crate) fn number(number: NumberType) -> Self {
        Self(Self::width(number).0 + 2)
    }

    pub(crate) fn is_constant(self) -> bool {
        self.0 < Self::CONSTANTS
    }
}

#[derive(Clone)]
pub(crate) struct Store {
    pub(crate) nodes: Layered<Node>,
    /// The rank of new nodes.
    pub(crate) rank: Rank,
}

impl std::ops::Index<Var> for Store {
    type Output = Node;

    #[inline]
    fn index(&self, var: Var) -> &Node {
        &self.nodes[var.0 as usize]
    }
}

impl std::ops::IndexMut<Var> for Store {
    fn index_mut(&mut self, var: Var) -> &mut Node {
        &mut self.nodes[var.0 as usize]
    }
}

impl Store {
    pub(crate) fn new() -> Self {
        let mut store = Self { nodes: Layered::default(), rank: Rank::MODULE };
        let atoms = [Builtin::Bool, Builtin::Str].map(Head::Builtin);
        let closed = [RowKind::Record, RowKind::Tuple, RowKind::Union].map(Head::Closed);
        for head in
            atoms.into_iter().chain([Head::Required, Head::Absent, Head::Scope]).chain(closed)
        {
            store.add(head, Vars::new());
        }
        for number in NumberType::ALL {
            let range = if number.is_integer() { Builtin::Integer } else { Builtin::Fraction };
            let width = store.add(Head::Builtin(Builtin::Width(number)), Vars::new());
            let range = store.apply(range, width);
            store.apply(Builtin::Num, range);
        }
        store
    }

    pub(crate) fn next_var(&self) -> Var {
        Var(self.nodes.len() as u32)
    }

    /// The roots among the nodes made since `start`.
    pub(crate) fn roots_since(&self, start: Var) -> impl Iterator<Item = Var> {
        (start.0..self.next_var().0).map(Var).filter(|&var| self[var].link == var)
    }

    pub(crate) fn add(&mut self, head: Head, children: Vars) -> Var {
        let link = self.next_var();
        self.nodes.push(Node {
            link,
            rank: self.rank,
            defaulted: false,
            private: false,
            head,
            children,
            set: Vec::new(),
        });
        link
    }

    pub(crate) fn fresh(&mut self) -> Var {
        self.add(Head::Variable(None), Vars::new())
    }

    pub(crate) fn variable(&mut self, variable: Variable) -> Var {
        self.add(Head::Variable(Some(Arc::new(variable))), Vars::new())
    }

    pub(crate) fn apply(&mut self, builtin: Builtin, argument: Var) -> Var {
        self.add(Head::Builtin(builtin), smallvec![argument])
    }

    pub(crate) fn function(&mut self, mut params: Vars, result: Var) -> Var {
        params.push(result);
        self.add(Head::Function, params)
    }

    pub(crate) fn row(&mut self, kind: RowKind, entries: Vec<(Label, Vars)>, rest: Var) -> Var {
        if entries.is_empty() && rest == Var::closed(kind) {
            return rest;
        }
        let (head, children) = row_node(kind, entries, rest);
        self.add(head, children)
    }

    pub(crate) fn open_row(&mut self, kind: RowKind, entries: Vec<(Label, Vars)>) -> Var {
        let rest = self.fresh();
        self[rest].private = true;
        self.row(kind, entries, rest)
    }

    #[inline]
    pub(crate) fn find(&self, mut var: Var) -> Var {
        while self[var].link != var {
            var = self[var].link;
        }
        var
    }

    #[inline]
    pub(crate) fn get(&self, var: Var) -> &Node {
        &self[self.find(var)]
    }

    pub(crate) fn is_variable(&self, var: Var) -> bool {
        matches!(self.get(var).head, Head::Variable(_))
    }

    pub(crate) fn is_flexible(&self, var: Var) -> bool {
        matches!(&self.get(var).head, Head::Variable(v) if v.as_ref().is_none_or(|v| v.rigid.is_none()))
    }

    pub(crate) fn details(&self, var: Var) -> Option<&Arc<Variable>> {
        match &self.get(var).head {
            Head::Variable(details) => details.as_ref(),
            _ => None,
        }
    }

    /// The children that the user can see: all but the payload of an opaque type.
    pub(crate) fn visible_children(&self, var: Var) -> &[Var] {
        let node = self.get(var);
        &node.children[..node.children.len() - usize::from(matches!(node.head, Head::Opaque(_)))]
    }

    pub(crate) fn flatten(&self, var: Var) -> Option<Row> {
        let mut rest = self.find(var);
        let (Head::Row(kind, _) | Head::Closed(kind)) = self[rest].head else { return None };
        let (mut entries, mut links) = (Vec::new(), 0);
        while let Head::Row(next_kind, labels) = &self[rest].head
            && *next_kind == kind
        {
            let mut children = &self[rest].children[..];
            for (label, count) in labels.iter() {
                let (parts, later) = children.split_at(*count as usize);
                entries.push((label.clone(), Vars::from_slice(parts)));
                children = later;
            }
            rest = self.find(children[0]);
            links += 1;
        }
        if links > 1 {
            entries.sort_by(|a, b| a.0.cmp(&b.0));
            entries.dedup_by(|a, b| a.0 == b.0);
        }
        Some(Row { kind, entries, rest })
    }

    /// The end of a row, or the root of any other node.
    pub(crate) fn row_end(&self, var: Var) -> Var {
        let mut end = self.find(var);
        while let (Head::Row(..), Some(&rest)) = (&self[end].head, self[end].children.last()) {
            end = self.find(rest);
        }
        end
    }

    /// The variable that a type ends in, if it is near. Types that are the same have the same.
    pub(crate) fn last_variable(&self, var: Var) -> Option<Var> {
        let last = |&var: &Var| Some(self.row_end(*self.visible_children(var).last()?));
        let path = std::iter::successors(Some(self.row_end(var)), last);
        path.take(4).find(|&var| self.is_variable(var))
    }

    pub(crate) fn number_type(&self, var: Var) -> Option<NumberType> {
        let argument = |var| self.get(var).children.first().copied();
        let Head::Builtin(Builtin::Num) = self.get(var).head else { return None };
        match self.get(argument(argument(var)?)?).head {
            Head::Builtin(Builtin::Width(number)) => Some(number),
            _ => None,
        }
    }

    pub(crate) fn numerals(&self, var: Var) -> Option<u16> {
        self.details(var)?.numerals
    }

    pub(crate) fn may_be_number(&self, var: Var, number: NumberType) -> bool {
        let fits = self.numerals(var).is_none_or(|types| types & 1 << number as u16 != 0);
        self.is_flexible(var) && fits || self.number_type(var) == Some(number)
    }

    /// The type under any nominal or opaque ones.
    pub(crate) fn backing(&self, mut var: Var) -> Var {
        while let (Head::Opaque(_), Some(&payload)) =
            (&self.get(var).head, self.get(var).children.last())
        {
            var = payload;
        }
        var
    }

    /// The nodes that `roots` reach through children, in pre-order, of at least the given rank.
    pub(crate) fn reachable(&self, roots: impl IntoIterator<Item = Var>, rank: Rank) -> Vec<Var> {
        let mut stack: Vec<Var> = roots.into_iter().collect();
        stack.reverse();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(var) = stack.pop() {
            let var = self.find(var);
            if !var.is_constant() && self[var].rank >= rank && seen.insert(var) {
                found.push(var);
                stack.extend(self[var].children.iter().rev());
            }
        }
        found
    }

    /// A hash of the top of a type, which types that are the same share.
    pub(crate) fn shallow_hash(&self, ty: Var) -> u64 {
        let (mut hasher, mut queue) = (FxHasher::default(), vec![ty]);
        for next in 0..HASHED_NODES {
            let Some(&var) = queue.get(next) else { break };
            if let Some(row) = self.flatten(var) {
                for (label, parts) in row.entries {
                    label.hash(&mut hasher);
                    queue.extend(parts);
                }
            } else {
                match self.get(var).head {
                    Head::Builtin(builtin) => builtin.hash(&mut hasher),
                    Head::Opaque(id) => id.hash(&mut hasher),
                    ref head => std::mem::discriminant(head).hash(&mut hasher),
                }
                queue.extend(self.visible_children(var));
            }
        }
        hasher.finish()
    }

    /// Whether two types are the same, lambda sets aside.
    pub(crate) fn same_type(&self, a: Var, b: Var) -> bool {
        self.compare(a, b, false)
    }

    /// The same, but a flexible variable of `general` stands for anything.
    pub(crate) fn is_instance(&self, ty: Var, general: Var) -> bool {
        self.compare(ty, general, true)
    }

    fn compare(&self, a: Var, b: Var, is_loose: bool) -> bool {
        let stands_for = |a, b| {
            is_loose
                && self.is_flexible(b)
                && (self.numerals(b).is_none()
                    || self.is_flexible(a)
                    || self.number_type(a).is_some_and(|it| self.may_be_number(b, it)))
        };
        let (mut stack, mut assumed) = (vec![(a, b)], FxHashSet::default());
        // Most types are small, and walking them costs less than remembering their pairs.
        let mut unremembered = 0..64;
        while let Some((a, b)) = stack.pop() {
            let (a, b) = (self.find(a), self.find(b));
            if a == b
                || stands_for(a, b)
                || unremembered.next().is_none() && !assumed.insert((a, b))
            {
                continue;
            }
            if let (Some(a), Some(b)) = (self.flatten(a), self.flatten(b)) {
                let shape = |entry: &(Label, Vars)| (entry.0.clone(), entry.1.len());
                if a.rest != b.rest && !stands_for(a.rest, b.rest)
                    || !a.entries.iter().map(shape).eq(b.entries.iter().map(shape))
                {
                    return false;
                }
                for (a, b) in a.entries.into_iter().zip(b.entries) {
                    stack.extend(a.1.into_iter().zip(b.1));
                }
            } else if self.same_head(a, b) {
                let others = self.visible_children(b).iter().copied();
                stack.extend(self.visible_children(a).iter().copied().zip(others));
            } else {
                return false;
            }
        }
        true
    }

    /// For two roots that are neither rows nor variables.
    pub(crate) fn same_head(&self, a: Var, b: Var) -> bool {
        match (&self[a].head, &self[b].head) {
            (Head::Builtin(a), Head::Builtin(b)) => a == b,
            (Head::Opaque(a), Head::Opaque(b)) => a == b,
            (Head::Optional, Head::Optional) => true,
            (Head::Defaulted(a), Head::Defaulted(b)) => a == b,
            (Head::Function, Head::Function) => self[a].children.len() == self[b].children.len(),
            _ => false,
        }
    }
}

pub(crate) fn row_node(kind: RowKind, mut entries: Vec<(Label, Vars)>, rest: Var) -> (Head, Vars) {
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    let mut children: Vars = entries.iter().flat_map(|entry| entry.1.iter().copied()).collect();
    children.push(rest);
    let labels = entries.into_iter().map(|(label, parts)| (label, parts.len() as u32));
    (Head::Row(kind, labels.collect()), children)
}
