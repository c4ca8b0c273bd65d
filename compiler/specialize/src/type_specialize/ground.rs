//! The solver's nodes under one instance, with every variable replaced: *ground* types.
//!
//! Nothing is unified here. The solver has already given each mention its own instance, so this is
//! substitution. Ground nodes are interned up to unrolling, and an instance's id is its
//! specialization key.

use std::sync::Arc;

use rocsmith_faults::{Fault, Faults};
use rocsmith_solve::types::{Head, Item, Label, RowKind, SchemeId, Var};
use rocsmith_solve::{Solved, View};
use rocsmith_syntax::resolved::{Builtin, GlobalId, NodeId, NumberType};
use rustc_hash::FxHashMap;

use super::empty;
use crate::graph::{Draft, Edge, Edges, Graph, GraphId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Ground {
    Builtin(Builtin),
    /// Flat and closed. Each label has a number of children; absent fields are gone.
    Row(RowKind, Arc<[(Label, u32)]>),
    /// Its members are its lambda set.
    Function,
    Presence(bool),
    /// The child is the instance that the lambda is written in. With none, it stands for each copy
    /// of the lambda that has the function's type.
    Lambda(NodeId),
    Tag(NodeId),
    Instance(SchemeId),
    /// The only instance of a weak definition, or with `None` the top level.
    Scope(Option<Var>),
    Resolved(GlobalId),
    Diverged(GlobalId),
    Unspecialized(GlobalId),
    Unbound,
    /// The presence of a field that holds `Ok(value)` or `Err(MissingField)`.
    Optional,
}

/// What tells two lambdas of a set apart in a type, and so in a specialization key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum LambdaIdentity {
    /// Its source and the instance around it. That instance has sets of its own, so a key spells
    /// out the chain of calls that led to it, and there can be exponentially many.
    Instance,
    /// Its source alone. The set then holds each copy of it that has the set's type.
    Source,
}

pub(super) struct Grounder<'a> {
    solved: &'a Solved,
    faults: Faults,
    pub(super) identity: LambdaIdentity,
    pub(super) graph: Graph<Ground>,
    pub(super) top: GraphId,
    /// The nodes that belong to no instance.
    known_at_top: FxHashMap<Var, Edge>,
    /// The others, with their instances. These serve only the job under way.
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
    pub(super) fn new(
        solved: &'a Solved,
        faults: Faults,
        identity: LambdaIdentity,
        mut graph: Graph<Ground>,
    ) -> Self {
        let top = graph.intern(&[leaf(Ground::Scope(None))])[0];
        let (known_at_top, known, positions, queue, drafts) = Default::default();
        Self { solved, faults, identity, graph, top, known_at_top, known, positions, queue, drafts }
    }

    pub(super) fn forget_instances(&mut self) {
        empty(&mut self.known);
    }

    /// The index of a variable of the scheme among the children of its instances.
    pub(super) fn position(&mut self, id: SchemeId, view: &View) -> Option<usize> {
        let (Head::Variable(_) | Head::Function | Head::Use(..)) = view.head else { return None };
        let variables = || self.solved.scheme(id).variables.iter().copied().zip(1..).collect();
        self.positions.entry(id).or_insert_with(variables).get(&view.root).copied()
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
            let edge = Edge::Interned(ids[index]);
            match instance == self.top {
                true => self.known_at_top.insert(var, edge),
                false => self.known.insert((var, instance), edge),
            };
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
                    if view.root == self.solved.scheme(id).scope {
                        return Found::Ground(instance);
                    }
                    if let Some(position) = self.position(id, &view) {
                        return Found::Ground(self.graph.children(instance)[position]);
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
            Found::Node(var, instance) => {
                let enqueue = || {
                    self.queue.push((var, instance, self.drafts.len()));
                    self.drafts.push(leaf(Ground::Unbound));
                    Edge::Draft(self.drafts.len() - 1)
                };
                *match instance == self.top {
                    true => self.known_at_top.entry(var).or_insert_with(enqueue),
                    false => self.known.entry((var, instance)).or_insert_with(enqueue),
                }
            }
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
            Head::Required | Head::Defaulted(_) => Ground::Presence(true),
            Head::Optional => Ground::Optional,
            Head::Absent => Ground::Presence(false),
            Head::Instance(scheme) => Ground::Instance(scheme),
            Head::Resolved(global) => Ground::Resolved(global),
            Head::Diverged(member) => Ground::Diverged(member),
            Head::Scope => Ground::Scope(Some(var)),
        };
        let children = view.children.iter().map(|&child| self.edge(child, instance)).collect();
        let members = view.set.iter().map(|&item| match item {
            Item::Lambda { node, owner } => {
                let is_exact = self.identity == LambdaIdentity::Instance;
                let children = Edges::from_iter(is_exact.then(|| self.edge(owner, instance)));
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
                let presence = if is_field {
                    self.presence(parts[0], instance)
                } else {
                    Ground::Presence(true)
                };
                if presence == Ground::Optional {
                    let value = self.edge(parts[1], instance);
                    entries.push((label.clone(), Edges::from_slice(&[self.optional(value)])));
                } else if presence == Ground::Presence(true) {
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
        // What a function of no arguments takes has the layout of `{}`, and so its type.
        let kind =
            if kind == RowKind::Tuple && entries.is_empty() { RowKind::Record } else { kind };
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

    fn presence(&mut self, presence: Var, instance: GraphId) -> Ground {
        match self.find(presence, instance) {
            Found::Ground(id) => self.graph.label(id).clone(),
            Found::Node(var, _) => match self.solved.view(var).head {
                Head::Required | Head::Defaulted(_) => Ground::Presence(true),
                Head::Optional => Ground::Optional,
                _ => Ground::Presence(false),
            },
            Found::Nowhere => Ground::Presence(false),
        }
    }

    /// `[Err([MissingField]), Ok(value)]`
    fn optional(&mut self, value: Edge) -> Edge {
        let union = |tags: &[(&str, u32)]| {
            leaf(Ground::Row(
                RowKind::Union,
                tags.iter().map(|it| (Label::Name(it.0.into()), it.1)).collect(),
            ))
        };
        let missing = self.add(union(&[("MissingField", 0)]));
        self.add(Draft {
            children: Edges::from_slice(&[missing, value]),
            ..union(&[("Err", 1), ("Ok", 1)])
        })
    }

    pub(super) fn number_type(&self, id: GraphId) -> Option<NumberType> {
        number_type(&self.graph, id)
    }

    /// The index of a field, an element or a tag.
    pub(super) fn index_of(&self, row: GraphId, label: &Label) -> Option<u32> {
        let Ground::Row(_, labels) = self.graph.label(row) else { return None };
        labels.binary_search_by(|entry| entry.0.cmp(label)).ok().map(|index| index as u32)
    }
}

pub(super) fn number_type(graph: &Graph<Ground>, mut id: GraphId) -> Option<NumberType> {
    for _ in 0..2 {
        id = *graph.children(id).first()?;
    }
    match *graph.label(id) {
        Ground::Builtin(Builtin::Width(number)) => Some(number),
        _ => None,
    }
}
