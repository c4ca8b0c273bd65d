//! The stable hash of a ground node, and so of a specialization key.
//!
//! The graph is minimal, so what a node reaches is the same in every program that has it, but for
//! the numbering. The nodes of a cycle are told apart by hashing ever deeper.

use std::ops::Range;

use rocsmith_faults::{Fault, Faults};
use smallvec::SmallVec;

use super::names::Names;
use super::{Bytes, Digest};
use crate::graph::{Graph, GraphId};
use crate::type_specialize::ground::Ground;

pub(super) struct KeyHashes {
    /// By [`GraphId`].
    known: Vec<Option<Digest>>,
    bytes: Bytes,
    forgets_sets: bool,
}

impl KeyHashes {
    pub(super) fn new(faults: Faults) -> Self {
        let forgets_sets = faults.has(Fault::KeyHashForgetsSets);
        Self { known: Vec::new(), bytes: Bytes::default(), forgets_sets }
    }

    fn get(&self, id: GraphId) -> Option<Digest> {
        *self.known.get(id.0 as usize)?
    }

    pub(super) fn remember(&mut self, id: GraphId, digest: Digest) {
        let index = id.0 as usize;
        self.known.resize(self.known.len().max(index + 1), None);
        self.known[index] = Some(digest);
    }

    /// `None` if the node reaches something with no stable name.
    pub(super) fn digest(
        &mut self,
        graph: &Graph<Ground>,
        names: &Names,
        root: GraphId,
    ) -> Option<Digest> {
        if let Some(digest) = self.get(root) {
            return Some(digest);
        }
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            if self.get(id).is_some() {
                pending.pop();
                continue;
            }
            let (component, count) = (graph.component(id), pending.len());
            for node in component.clone().map(GraphId) {
                let edges = graph.children(node).iter().chain(graph.members(node));
                let is_due = |to: &&GraphId| !component.contains(&to.0) && self.get(**to).is_none();
                pending.extend(edges.filter(is_due));
            }
            if pending.len() == count {
                self.hash_component(graph, names, component)?;
            }
        }
        self.get(root)
    }

    fn hash_component(
        &mut self,
        graph: &Graph<Ground>,
        names: &Names,
        component: Range<u32>,
    ) -> Option<()> {
        let label = |id| Some(self.bytes.digest(names.stable(graph.label(GraphId(id)))?));
        let mut hashes = component.clone().map(label).collect::<Option<SmallVec<[_; 1]>>>()?;
        hashes = self.deeper(graph, &component, &hashes);
        // Once a round tells no more nodes apart, the hashes of the next one spell out the cycle.
        let mut distinct = 0;
        while component.len() > 1 {
            let next = self.deeper(graph, &component, &hashes);
            let mut all = next.to_vec();
            all.sort_unstable();
            all.dedup();
            if all.len() == distinct {
                let whole = self.bytes.digest(all);
                hashes.iter_mut().for_each(|hash| *hash = self.bytes.digest((whole, *hash)));
                break;
            }
            (hashes, distinct) = (next, all.len());
        }
        component.zip(hashes).for_each(|(id, hash)| self.remember(GraphId(id), hash));
        Some(())
    }

    fn deeper(
        &mut self,
        graph: &Graph<Ground>,
        component: &Range<u32>,
        hashes: &[Digest],
    ) -> SmallVec<[Digest; 1]> {
        let Self { known, bytes, forgets_sets } = self;
        let hash_of = |id: &GraphId| match component.contains(&id.0) {
            true => Some(hashes[(id.0 - component.start) as usize]),
            false => known[id.0 as usize],
        };
        let deeper = |(id, own)| {
            let [children, mut members]: [SmallVec<[Digest; 8]>; 2] =
                [graph.children(id), graph.members(id)]
                    .map(|edges| edges.iter().filter_map(hash_of).collect());
            members.retain(|_| !*forgets_sets);
            members.sort_unstable();
            bytes.digest((own, &children[..], &members[..]))
        };
        component.clone().map(GraphId).zip(hashes).map(deeper).collect()
    }
}
