//! Recognizes a new cycle that is an unrolling of part of an old one.
//!
//! Nodes that unfold to the same tree have the same hash of their first levels, however many are
//! taken. So deeper and deeper hashes narrow each new node down to one candidate. The old cycle may
//! be far larger than the new one, and is hashed only once.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{GraphId, Node, Shared, inside};

/// The nodes of an old cycle, hashed down to one depth.
pub(super) struct Level {
    hashes: Vec<u64>,
    /// The node that has a hash, or `None` if several have.
    owners: FxHashMap<u64, Option<GraphId>>,
}

impl Level {
    fn new(hashes: Vec<u64>, first: u32) -> Self {
        let mut owners = FxHashMap::default();
        for (&hash, id) in hashes.iter().zip((first..).map(GraphId)) {
            owners.entry(hash).and_modify(|owner| *owner = None).or_insert(Some(id));
        }
        Self { hashes, owners }
    }
}

impl<L> Shared<L> {
    /// A new cycle can equal part of an old one that it points into. That can only be the newest
    /// one that it points to, since no node points to a later cycle.
    pub(super) fn find_unrolled(&self, new: &[Node]) -> Option<Vec<GraphId>> {
        let newest = new.iter().flat_map(Node::edges).filter(|&id| inside(id).is_none()).max()?;
        let cycle = Some(self.nodes[newest.0 as usize].1.clone()).filter(|it| !it.is_empty())?;
        let mut index = self.lock();
        let levels = index.levels.entry(cycle.start).or_default();
        let mut hashes = vec![0; new.len()];
        // The old cycle is minimal, so each level tells at least two more of its nodes apart.
        for depth in 0..cycle.len() {
            let hash_of = |levels: &[Level], id: GraphId| match inside(id) {
                Some(at) => hashes[at],
                None if id.0 < cycle.start => 1 + u64::from(id.0),
                None if depth == 0 => 0,
                None => levels[depth - 1].hashes[(id.0 - cycle.start) as usize],
            };
            let deeper = |node: &Node, levels: &[Level]| hash(node, |id| hash_of(levels, id));
            if levels.len() == depth {
                let old = cycle.clone().map(|id| deeper(self.node(GraphId(id)), levels));
                levels.push(Level::new(old.collect(), cycle.start));
            }
            hashes = new.iter().map(|node| deeper(node, levels)).collect();
            let owners = hashes.iter().map(|hash| levels[depth].owners.get(hash).copied());
            if let Some(ids) = owners.collect::<Option<Vec<_>>>()?.into_iter().collect() {
                return Some(ids).filter(|ids: &Vec<_>| self.agree(new, ids));
            }
        }
        None
    }

    /// Whether each new node is its candidate, if all the others are theirs.
    fn agree(&self, new: &[Node], ids: &[GraphId]) -> bool {
        let renamed = new.iter().map(|node| node.map(|id| inside(id).map_or(id, |at| ids[at])));
        renamed.zip(ids).all(|(node, &id)| node == *self.node(id))
    }
}

fn hash(node: &Node, hash_of: impl Fn(GraphId) -> u64) -> u64 {
    let [children, mut members]: [SmallVec<[u64; 4]>; 2] =
        [&node.children, &node.members].map(|ids| ids.iter().map(|&id| hash_of(id)).collect());
    members.sort_unstable();
    members.dedup();
    BuildHasherDefault::<DefaultHasher>::new().hash_one((node.label, children, members))
}
