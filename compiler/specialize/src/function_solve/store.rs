//! Types with function sets, under unification.
//!
//! The program is monomorphic and well typed, so unification never fails: it only finds out which
//! sets are the same. A type that holds no function is its own id, and costs nothing. Any other
//! starts as a variable, and gets parts only when something looks inside it. So a large or
//! recursive type is never unfolded further than the program takes it apart.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::function_solved::Set;
use crate::lifted;
use crate::tree::{Member, Type, TypeId};

#[derive(Clone)]
struct Node {
    /// The lifted type that this adds sets to.
    base: TypeId,
    /// In the order of [`Type::children`]; `None` for a variable.
    children: Option<SmallVec<[TypeId; 4]>>,
    /// Of a function's set, sorted.
    members: Vec<Member>,
}

/// A type, its base, and whether it is a variable.
type Solved = (Type<Set>, TypeId, bool);

pub(super) struct Store<'a> {
    bases: &'a [lifted::Type],
    holds_function: Vec<bool>,
    /// One for each base, and then those that unify.
    nodes: Vec<Node>,
    parents: Vec<TypeId>,
}

impl<'a> Store<'a> {
    pub(super) fn new(bases: &'a [lifted::Type]) -> Self {
        let parents: Vec<_> = (0..bases.len() as u32).map(TypeId).collect();
        let node = |&base| Node { base, children: None, members: Vec::new() };
        let nodes = parents.iter().map(node).collect();
        Self { bases, holds_function: holds_function(bases), nodes, parents }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether a type has no sets.
    pub(super) fn is_plain(&self, ty: TypeId) -> bool {
        (ty.0 as usize) < self.bases.len()
    }

    fn push(&mut self, node: Node) -> TypeId {
        let id = TypeId(self.nodes.len() as u32);
        self.nodes.push(node);
        self.parents.push(id);
        id
    }

    /// A new variable over the base of `like`.
    pub(super) fn fresh(&mut self, like: TypeId) -> TypeId {
        let base = self.nodes[like.0 as usize].base;
        if !self.holds_function[base.0 as usize] {
            return base;
        }
        self.push(Node { base, children: None, members: Vec::new() })
    }

    fn find(&mut self, mut ty: TypeId) -> TypeId {
        while self.parents[ty.0 as usize] != ty {
            let grandparent = self.parents[self.parents[ty.0 as usize].0 as usize];
            self.parents[ty.0 as usize] = grandparent;
            ty = grandparent;
        }
        ty
    }

    /// One of the parts of a type, by its place in [`Type::children`].
    pub(super) fn child(&mut self, ty: TypeId, index: usize) -> TypeId {
        let root = self.find(ty).0 as usize;
        if self.nodes[root].children.is_none() {
            let bases = self.bases[self.nodes[root].base.0 as usize].children();
            self.nodes[root].children = Some(bases.into_iter().map(|it| self.fresh(it)).collect());
        }
        self.nodes[root].children.as_ref().map_or(ty, |children| children[index])
    }

    /// Where the payloads of a tag start among the parts of its union.
    pub(super) fn first_payload(&self, union: TypeId, tag: u32) -> usize {
        match &self.bases[self.nodes[union.0 as usize].base.0 as usize] {
            Type::Union(tags) => tags[..tag as usize].iter().map(|tag| tag.1.len()).sum(),
            _ => 0,
        }
    }

    pub(super) fn add_member(&mut self, function: TypeId, member: Member) {
        let (root, mut pending) = (self.find(function), Vec::new());
        self.merge_member(root, member, &mut pending);
        self.unify_all(pending);
    }

    /// Two entries for one procedure become one, by unifying their captures. That is sound here,
    /// unlike in the solver: the procedure is monomorphic, so its captures differ only in sets.
    fn merge_member(&mut self, root: TypeId, new: Member, pending: &mut Vec<(TypeId, TypeId)>) {
        let members = &mut self.nodes[root.0 as usize].members;
        match members.binary_search_by_key(&new.procedure, |member| member.procedure) {
            Ok(at) => pending.extend(members[at].captures.iter().copied().zip(new.captures)),
            Err(at) => members.insert(at, new),
        }
    }

    pub(super) fn unify(&mut self, a: TypeId, b: TypeId) {
        if a != b {
            self.unify_all(vec![(a, b)]);
        }
    }

    /// Roots are joined before their parts, so this ends on cycles.
    fn unify_all(&mut self, mut pending: Vec<(TypeId, TypeId)>) {
        while let Some((a, b)) = pending.pop() {
            let (mut kept, mut gone) = (self.find(a), self.find(b));
            if kept == gone || self.is_plain(kept) || self.is_plain(gone) {
                continue;
            }
            let size = |ty: TypeId| self.nodes[ty.0 as usize].members.len();
            if size(kept) < size(gone) {
                std::mem::swap(&mut kept, &mut gone);
            }
            self.parents[gone.0 as usize] = kept;
            let gone = &mut self.nodes[gone.0 as usize];
            let (children, members) = (gone.children.take(), std::mem::take(&mut gone.members));
            match &mut self.nodes[kept.0 as usize].children {
                Some(own) => pending.extend(own.iter().copied().zip(children.unwrap_or_default())),
                unknown => *unknown = children,
            }
            members.into_iter().for_each(|member| self.merge_member(kept, member, &mut pending));
        }
    }

    /// Copies all that a generalized signature reaches. Procedures are closed, so all of it is generic.
    pub(super) fn instantiate(&mut self, signature: &mut [TypeId]) {
        let mut copies = FxHashMap::default();
        let mut copy = |store: &mut Self, ty: &mut TypeId| {
            if !store.is_plain(*ty) {
                let root = store.find(*ty);
                let original = root.0 as usize;
                *ty = *copies
                    .entry(root)
                    .or_insert_with(|| store.push(store.nodes[original].clone()));
            }
        };
        let mut next = self.nodes.len();
        signature.iter_mut().for_each(|ty| copy(self, ty));
        while let Some(node) = self.nodes.get_mut(next) {
            let (mut children, mut members) =
                (node.children.take(), std::mem::take(&mut node.members));
            let captures = members.iter_mut().flat_map(|member| &mut member.captures);
            children.iter_mut().flatten().chain(captures).for_each(|ty| copy(self, ty));
            (self.nodes[next].children, self.nodes[next].members) = (children, members);
            next += 1;
        }
    }

    /// Numbers the roots. Gives the new id of each node, and the types that they name.
    pub(super) fn finish(mut self) -> (Vec<TypeId>, Vec<Solved>) {
        let all = (0..self.nodes.len() as u32).map(TypeId);
        let roots: Vec<TypeId> = all.clone().filter(|&ty| self.find(ty) == ty).collect();
        let mut ids = vec![TypeId(0); self.nodes.len()];
        roots.iter().zip(0..).for_each(|(root, id)| ids[root.0 as usize] = TypeId(id));
        all.for_each(|ty| ids[ty.0 as usize] = ids[self.find(ty).0 as usize]);
        let renamed =
            |types: &[TypeId]| types.iter().map(|ty| ids[ty.0 as usize]).collect::<Vec<_>>();
        let solved = |&root: &TypeId| {
            let Node { base, children, members } = &self.nodes[root.0 as usize];
            let shape = &self.bases[base.0 as usize];
            let Some(children) = children.as_deref().filter(|_| !self.is_plain(root)) else {
                return (shape.map(|child| child, |_| None), *base, !self.is_plain(root));
            };
            let member = |it: &Member| Member { captures: renamed(&it.captures), ..*it };
            let mut children = renamed(children).into_iter();
            let set = |_: &_| Some(members.iter().map(member).collect());
            (shape.map(|child| children.next().unwrap_or(child), set), *base, false)
        };
        let types = roots.iter().map(solved).collect();
        (ids, types)
    }
}

fn holds_function(types: &[lifted::Type]) -> Vec<bool> {
    let mut users = vec![Vec::new(); types.len()];
    for (index, ty) in types.iter().enumerate() {
        ty.children().iter().for_each(|child| users[child.0 as usize].push(index));
    }
    let mut holds = vec![false; types.len()];
    let is_function = |&index: &usize| matches!(types[index], Type::Function { .. });
    let mut pending: Vec<usize> = (0..types.len()).filter(is_function).collect();
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut holds[index], true) {
            pending.extend(&users[index]);
        }
    }
    holds
}
