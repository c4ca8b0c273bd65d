//! The bytes of a pack: a table of ground nodes, and then the entries that point into it.

use std::collections::hash_map::Entry as Slot;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Release};

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{ExprKind, NodeId};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Digest;
use super::names::{Names, Place, StableLabel};
use crate::graph::{Draft, Edge, Graph, GraphId};
use crate::specialized::{Expr, TypeId, Variable, stored};
use crate::type_specialize::ground::Ground;
use crate::type_specialize::job::{LambdaCopy, Specialization, Tables};
use crate::type_specialize::{Key, Source};

#[derive(Default, Serialize, Deserialize)]
struct Header {
    labels: Vec<StableLabel>,
    nodes: Vec<StoredNode>,
    edges: Vec<u32>,
    /// The address and the length of each entry.
    entries: Vec<(Digest, usize)>,
}

/// Its children and then its members are the edges that end here, after those of the node before.
#[derive(Serialize, Deserialize)]
struct StoredNode {
    label: u32,
    children: u32,
    end: u32,
}

/// A specialization's tables, with places in [`Header::nodes`] for ground ids. Its body follows.
#[derive(Serialize, Deserialize)]
struct Entry {
    /// Where the definition stood in its module.
    node_index: u32,
    expressions: usize,
    types: Vec<u32>,
    variables: Vec<StoredVariable>,
    lambdas: Vec<(Place, u32)>,
    /// Each with its key, and the key's hash.
    needs: Vec<(StoredSource, u32, Digest)>,
}

#[derive(Serialize, Deserialize)]
struct StoredVariable(#[serde(with = "stored::text")] Name, TypeId);

#[derive(Serialize, Deserialize)]
enum StoredSource {
    Global(Digest),
    Tag(Place),
}

pub(super) fn body_bytes(body: &Expr) -> Option<Vec<u8>> {
    postcard::to_stdvec(body).ok()
}

pub(super) struct PackWriter<'w, 'a> {
    graph: &'w Graph<Ground>,
    names: &'w Names<'a>,
    /// The ground nodes that the entries mention, by their places in the pack.
    nodes: Vec<GraphId>,
    places: FxHashMap<GraphId, u32>,
    entries: Vec<(Digest, usize)>,
    bytes: Vec<u8>,
}

impl<'w, 'a> PackWriter<'w, 'a> {
    pub(super) fn new(graph: &'w Graph<Ground>, names: &'w Names<'a>) -> Self {
        let (nodes, places, entries, bytes) = Default::default();
        Self { graph, names, nodes, places, entries, bytes }
    }

    fn place(&mut self, id: GraphId) -> u32 {
        *self.places.entry(id).or_insert_with(|| {
            self.nodes.push(id);
            self.nodes.len() as u32 - 1
        })
    }

    pub(super) fn add(
        &mut self,
        address: Digest,
        specialization: &Specialization,
        needs: &[(Key, Digest)],
        body: &[u8],
    ) {
        if let Some(tables) = self.tables(specialization, needs) {
            self.entries.push((address, tables.len() + body.len()));
            self.bytes.extend(tables);
            self.bytes.extend(body);
        }
    }

    fn tables(&mut self, of: &Specialization, needs: &[(Key, Digest)]) -> Option<Vec<u8>> {
        let (names, tables) = (self.names, &of.tables);
        let lambda =
            |it: &LambdaCopy| Some((names.lambda_place(it.source)?, self.place(it.identity)));
        let lambdas = tables.lambdas.iter().map(lambda).collect::<Option<_>>()?;
        let need = |&((source, key), digest): &(Key, Digest)| {
            let source = match source {
                Source::Global(global) => StoredSource::Global(names.global_name(global)),
                Source::Tag(node, _) => StoredSource::Tag(names.lambda_place(node)?),
            };
            Some((source, self.place(key), digest))
        };
        let needs = needs.iter().map(need).collect::<Option<_>>()?;
        let variable = |it: &Variable| StoredVariable(it.name.clone(), it.ty);
        let entry = Entry {
            node_index: of.source.index,
            expressions: tables.expressions,
            types: tables.types.iter().map(|&ty| self.place(ty)).collect(),
            variables: tables.variables.iter().map(variable).collect(),
            lambdas,
            needs,
        };
        postcard::to_stdvec(&entry).ok()
    }

    /// The addresses and the bytes, if there is anything to store.
    pub(super) fn finish(mut self) -> Option<(Vec<Digest>, Vec<u8>)> {
        let (graph, mut header, mut labels) = (self.graph, Header::default(), FxHashMap::default());
        while let Some(&id) = self.nodes.get(header.nodes.len()) {
            let label = match labels.entry(graph.label(id)) {
                Slot::Occupied(known) => *known.get(),
                Slot::Vacant(new) => {
                    header.labels.push(self.names.stable(new.key())?);
                    *new.insert(header.labels.len() as u32 - 1)
                }
            };
            let edges = graph.children(id).iter().chain(graph.members(id));
            header.edges.extend(edges.map(|&to| self.place(to)));
            let (children, end) = (graph.children(id).len() as u32, header.edges.len() as u32);
            header.nodes.push(StoredNode { label, children, end });
        }
        let addresses: Vec<_> = self.entries.iter().map(|entry| entry.0).collect();
        header.entries = self.entries;
        let mut bytes = postcard::to_stdvec(&header).ok().filter(|_| !addresses.is_empty())?;
        bytes.extend(self.bytes);
        Some((addresses, bytes))
    }
}

/// A pack as one program reads it.
pub(super) struct Pack {
    bytes: Arc<[u8]>,
    /// `None` for what this program does not have.
    labels: Vec<Option<Ground>>,
    nodes: Vec<StoredNode>,
    edges: Vec<u32>,
    entries: FxHashMap<Digest, Range<usize>>,
    /// The ground id of each node, once an entry has needed it.
    imported: Vec<AtomicU32>,
}

const NOT_IMPORTED: u32 = u32::MAX;

impl Pack {
    pub(super) fn open(bytes: Arc<[u8]>, names: &Names) -> Option<Self> {
        let (Header { labels, nodes, edges, entries }, rest) =
            postcard::take_from_bytes(&bytes).ok()?;
        let mut end = bytes.len() - rest.len();
        let entry = |(address, length)| {
            end = end.saturating_add(length);
            (address, end - length..end)
        };
        Some(Self {
            labels: labels.into_iter().map(|label| names.ground(label)).collect(),
            imported: nodes.iter().map(|_| AtomicU32::new(NOT_IMPORTED)).collect(),
            entries: entries.into_iter().map(entry).collect(),
            nodes,
            edges,
            bytes,
        })
    }

    /// The entry as a specialization of the definition at `source`, and the keys that it needs.
    pub(super) fn entry<'a>(
        &self,
        address: Digest,
        source: NodeId,
        graph: &mut Graph<Ground>,
        names: &Names<'a>,
    ) -> Option<(Specialization, Vec<(Key<'a>, Digest)>)> {
        let bytes = self.bytes.get(self.entries.get(&address)?.clone())?;
        let (entry, body): (Entry, _) = postcard::take_from_bytes(bytes).ok()?;
        let (identities, keys) =
            (entry.lambdas.iter().map(|it| it.1), entry.needs.iter().map(|it| it.1));
        self.import(graph, entry.types.iter().copied().chain(identities).chain(keys))?;
        let lambda = |(place, identity)| {
            let source = names.lambda(place)?;
            let new_name = match &source.kind {
                ExprKind::Lambda(lambda) => Some(lambda.name.clone()),
                _ => None,
            };
            Some(LambdaCopy { source: source.id, new_name, identity: self.id(identity)? })
        };
        let need = |(source, key, digest)| {
            let source = match source {
                StoredSource::Global(name) => Source::Global(names.global(name)?),
                StoredSource::Tag(place) => {
                    let tag = names.lambda(place)?;
                    let ExprKind::Tag { name, .. } = &tag.kind else { return None };
                    Source::Tag(tag.id, name)
                }
            };
            Some(((source, self.id(key)?), digest))
        };
        let variable = |StoredVariable(name, ty)| Variable { name, ty };
        let tables = Tables {
            types: entry.types.into_iter().map(|ty| self.id(ty)).collect::<Option<_>>()?,
            variables: entry.variables.into_iter().map(variable).collect(),
            lambdas: entry.lambdas.into_iter().map(lambda).collect::<Option<_>>()?,
            needs: Vec::new(),
            expressions: entry.expressions,
        };
        let needs = entry.needs.into_iter().map(need).collect::<Option<_>>()?;
        let (body, node_shift) =
            (postcard::from_bytes(body).ok()?, source.index.wrapping_sub(entry.node_index));
        Some((Specialization { source, body, tables, node_shift }, needs))
    }

    fn id(&self, place: u32) -> Option<GraphId> {
        let id = self.imported.get(place as usize)?.load(Acquire);
        (id != NOT_IMPORTED).then_some(GraphId(id))
    }

    /// Interns the nodes that `roots` reach.
    fn import(&self, graph: &mut Graph<Ground>, roots: impl Iterator<Item = u32>) -> Option<()> {
        let (mut places, mut indices) = (Vec::new(), FxHashMap::default());
        let mut edge = |place: u32, places: &mut Vec<u32>| match self.id(place) {
            Some(id) => Edge::Interned(id),
            None => Edge::Draft(*indices.entry(place).or_insert_with(|| {
                places.push(place);
                places.len() - 1
            })),
        };
        roots.for_each(|root| _ = edge(root, &mut places));
        let mut drafts = Vec::new();
        while let Some(&place) = places.get(drafts.len()) {
            let node = self.nodes.get(place as usize)?;
            let start = place.checked_sub(1).map_or(0, |before| self.nodes[before as usize].end);
            let edges = self.edges.get(start as usize..node.end as usize)?;
            let (children, members) = edges.split_at_checked(node.children as usize)?;
            drafts.push(Draft {
                label: self.labels.get(node.label as usize)?.clone()?,
                children: children.iter().map(|&to| edge(to, &mut places)).collect(),
                members: members.iter().map(|&to| edge(to, &mut places)).collect(),
            });
        }
        for (place, id) in places.into_iter().zip(graph.intern(&drafts)) {
            self.imported[place as usize].store(id.0, Release);
        }
        Some(())
    }
}
