//! The solver's nodes under one instance, with every variable replaced: *ground* types.
//!
//! Nothing is unified here. The solver has already given each mention its own instance, so this is
//! substitution. Ground nodes are interned up to unrolling, and an instance's id is its
//! specialization key.

use std::sync::Arc;

use rocsmith_faults::{Fault, Faults};
use rocsmith_solve::Solved;
use rocsmith_solve::types::{Head, Item, Label, RowKind, SchemeId, Var};
use rocsmith_syntax::resolved::{Builtin, GlobalId, NodeId, NumberType};
use rustc_hash::FxHashMap;

use crate::graph::{Draft, Edge, Edges, Graph, GraphId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Ground {
    Builtin(Builtin),
    /// Flat and closed. Each label has a number of children; absent fields are gone.
    Row(RowKind, Arc<[(Label, u32)]>),
    /// Its members are its lambda set.
    Function,
    Presence(bool),
    /// The child is the instance that the lambda is written in.
    Lambda(NodeId),
    Tag(NodeId),
    Instance(SchemeId),
    /// The only instance of a weak definition, or with `None` the top level.
    Scope(Option<Var>),
    Resolved(GlobalId),
    Diverged(GlobalId),
    Unspecialized(GlobalId),
    Unbound,
}

pub(super) struct Grounder<'a> {
    solved: &'a Solved,
    faults: Faults,
    pub(super) graph: Graph<Ground>,
    pub(super) top: GraphId,
    /// By node and the instance that it belongs to.
    known: FxHashMap<(Var, GraphId), Edge>,
    /// The index of each of a scheme's variables among an instance's children.
    positions: FxHashMap<SchemeId, FxHashMap<Var, usize>>,
    queue: Vec<(Var, GraphId, usize)>,
    drafts: Vec<Draft<Ground>>,
}

/// Where a node is found.
enum Found {
    Ground(GraphId),
    /// It must be taken apart, under this instance.
    Node(Var, GraphId),
    /// It belongs to a definition that does not enclose the place.
    Nowhere,
}

fn leaf(label: Ground) -> Draft<Ground> {
    Draft { label, children: Edges::new(), members: Edges::new() }
}

impl<'a> Grounder<'a> {
    pub(super) fn new(solved: &'a Solved, faults: Faults) -> Self {
        let mut graph = Graph::default();
        let top = graph.intern(&[leaf(Ground::Scope(None))])[0];
        let (known, positions) = Default::default();
        Self { solved, faults, graph, top, known, positions, queue: Vec::new(), drafts: Vec::new() }
    }

    pub(super) fn ground(&mut self, var: Var, instance: GraphId) -> GraphId {
        let root = match self.edge(var, instance) {
            Edge::Interned(id) => return id,
            Edge::Draft(root) => root,
        };
        let mut next = 0;
        while let Some(&(var, instance, index)) = self.queue.get(next) {
            self.drafts[index] = self.draft(var, instance);
            next += 1;
        }
        let ids = self.graph.intern(&self.drafts);
        self.drafts.clear();
        for (var, instance, index) in self.queue.drain(..) {
            self.known.insert((var, instance), Edge::Interned(ids[index]));
        }
        ids[root]
    }

    fn find(&mut self, mut var: Var, mut instance: GraphId) -> Found {
        loop {
            let view = self.solved.view(var);
            match view.generic_in {
                None => instance = self.top,
                Some(id) => {
                    while *self.graph.label(instance) != Ground::Instance(id) {
                        let Some(&parent) = self.graph.children(instance).first() else {
                            return Found::Nowhere;
                        };
                        instance = parent;
                    }
                    let scheme = self.solved.scheme(id);
                    if view.root == scheme.scope {
                        return Found::Ground(instance);
                    }
                    if let Head::Variable(_) | Head::Function | Head::Use(..) = view.head {
                        let positions = self.positions.entry(id);
                        let positions = positions
                            .or_insert_with(|| scheme.variables.iter().copied().zip(1..).collect());
                        if let Some(&position) = positions.get(&view.root) {
                            return Found::Ground(self.graph.children(instance)[position]);
                        }
                    }
                }
            }
            match (view.head, view.children) {
                (Head::Opaque(_), [.., payload]) => var = *payload,
                _ => return Found::Node(view.root, instance),
            }
        }
    }

    fn edge(&mut self, var: Var, instance: GraphId) -> Edge {
        match self.find(var, instance) {
            Found::Ground(id) => Edge::Interned(id),
            Found::Nowhere => self.add(leaf(Ground::Unbound)),
            Found::Node(var, instance) => *self.known.entry((var, instance)).or_insert_with(|| {
                self.queue.push((var, instance, self.drafts.len()));
                self.drafts.push(leaf(Ground::Unbound));
                Edge::Draft(self.drafts.len() - 1)
            }),
        }
    }

    fn add(&mut self, draft: Draft<Ground>) -> Edge {
        self.drafts.push(draft);
        Edge::Draft(self.drafts.len() - 1)
    }

    fn draft(&mut self, var: Var, instance: GraphId) -> Draft<Ground> {
        let view = self.solved.view(var);
        let label = match *view.head {
            Head::Row(kind, _) | Head::Closed(kind) => return self.row(kind, var, instance),
            Head::Use(member, _) => return leaf(Ground::Unspecialized(member)),
            Head::Variable(_) | Head::Opaque(_) => Ground::Unbound,
            Head::Builtin(builtin) => Ground::Builtin(builtin),
            Head::Function => Ground::Function,
            Head::Required => Ground::Presence(true),
            Head::Absent => Ground::Presence(false),
            Head::Instance(scheme) => Ground::Instance(scheme),
            Head::Resolved(global) => Ground::Resolved(global),
            Head::Diverged(member) => Ground::Diverged(member),
            Head::Scope => Ground::Scope(Some(var)),
        };
        let children = view.children.iter().map(|&child| self.edge(child, instance)).collect();
        let members = view.set.iter().map(|&item| match item {
            Item::Lambda { node, owner } => {
                let children = Edges::from_slice(&[self.edge(owner, instance)]);
                self.add(Draft { children, ..leaf(Ground::Lambda(node)) })
            }
            Item::Tag(node) => self.add(leaf(Ground::Tag(node))),
            Item::Unspecialized { member_use, .. } => self.edge(member_use, instance),
        });
        Draft { label, children, members: members.collect() }
    }

    fn row(&mut self, kind: RowKind, var: Var, instance: GraphId) -> Draft<Ground> {
        let mut entries: Vec<(Label, Edges)> = Vec::new();
        let mut rest = Found::Node(var, instance);
        while let Found::Node(var, instance) = rest {
            let view = self.solved.view(var);
            let labels = match view.head {
                Head::Row(_, labels) => labels,
                Head::Closed(_) => break,
                _ => return leaf(Ground::Unbound),
            };
            let mut children = view.children;
            for (label, count) in labels.iter() {
                let (parts, later) = children.split_at(*count as usize);
                children = later;
                let is_field = kind == RowKind::Record;
                if !is_field || self.is_present(parts[0], instance) {
                    let parts = parts[usize::from(is_field)..]
                        .iter()
                        .map(|&part| self.edge(part, instance));
                    entries.push((label.clone(), parts.collect()));
                }
            }
            rest = self.find(children[0], instance);
        }
        if let Found::Ground(id) = rest {
            let Ground::Row(_, labels) = self.graph.label(id) else { return leaf(Ground::Unbound) };
            let mut children = self.graph.children(id).iter().map(|&child| Edge::Interned(child));
            let entry = |(label, count): &(Label, u32)| {
                (label.clone(), children.by_ref().take(*count as usize).collect())
            };
            entries.extend(labels.iter().map(entry));
        }
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        entries.dedup_by(|a, b| a.0 == b.0);
        let label =
            Ground::Row(kind, entries.iter().map(|it| (it.0.clone(), it.1.len() as u32)).collect());
        let children: Edges = entries.into_iter().flat_map(|entry| entry.1).collect();
        let is_twin =
            |edge: &Edge| matches!(*edge, Edge::Interned(id) if *self.graph.label(id) == label);
        let unrolled = self.faults.has(Fault::UnrolledTypesDiffer) && children.iter().any(is_twin);
        Draft {
            label,
            children,
            members: Edges::from_iter(unrolled.then_some(Edge::Interned(self.top))),
        }
    }

    fn is_present(&mut self, presence: Var, instance: GraphId) -> bool {
        match self.find(presence, instance) {
            Found::Ground(id) => *self.graph.label(id) == Ground::Presence(true),
            Found::Node(var, _) => matches!(self.solved.view(var).head, Head::Required),
            Found::Nowhere => false,
        }
    }

    pub(super) fn number_type(&self, mut id: GraphId) -> Option<NumberType> {
        for _ in 0..2 {
            id = *self.graph.children(id).first()?;
        }
        match *self.graph.label(id) {
            Ground::Builtin(Builtin::Width(number)) => Some(number),
            _ => None,
        }
    }

    /// The index of a field, an element or a tag.
    pub(super) fn index_of(&self, row: GraphId, label: &Label) -> Option<u32> {
        let Ground::Row(_, labels) = self.graph.label(row) else { return None };
        labels.binary_search_by(|entry| entry.0.cmp(label)).ok().map(|index| index as u32)
    }
}
