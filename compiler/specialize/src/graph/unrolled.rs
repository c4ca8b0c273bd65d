//! Recognizes a new cycle that is an unrolling of part of an old one.
//!
//! The old cycle may be far larger than the new one, so the two are walked in step, and only the
//! pairs of nodes that this walk meets are ever compared.

use rustc_hash::FxHashMap;

use super::{Graph, GraphId, Node, inside};

/// A new node by its position, and an old node that it may equal.
type Pair = (usize, GraphId);

struct Comparison<'a> {
    new: &'a [Node],
    old: &'a [Node],
    /// A pair is taken to be equal until it is shown not to be. With it, the pairs that rest on it.
    pairs: FxHashMap<Pair, (bool, Vec<Pair>)>,
    unchecked: Vec<Pair>,
}

impl<L> Graph<L> {
    /// A new cycle can equal part of an old one that it points into. That can only be the newest
    /// one that it points to, since no node points to a later cycle.
    pub(super) fn find_unrolled(&self, new: &[Node]) -> Option<Vec<GraphId>> {
        let edges =
            new.iter().enumerate().flat_map(|(at, node)| node.edges().map(move |id| (id, at)));
        let (newest, pointer) = edges.filter(|(id, _)| inside(*id).is_none()).max()?;
        let mut comparison = Comparison {
            new,
            old: &self.nodes,
            pairs: FxHashMap::default(),
            unchecked: Vec::new(),
        };
        let mut candidates = self.cycle_of[newest.0 as usize].clone().map(GraphId).filter(|id| {
            let old = &self.nodes[id.0 as usize];
            old.label == new[pointer].label && old.edges().any(|id| id == newest)
        });
        candidates.find(|&old| comparison.decide((pointer, old)))?;
        let mut ids = vec![newest; new.len()];
        for ((at, id), _) in comparison.pairs.into_iter().filter(|(_, (is_equal, _))| *is_equal) {
            ids[at] = id;
        }
        Some(ids)
    }
}

impl Comparison<'_> {
    fn decide(&mut self, root: Pair) -> bool {
        self.assume(root);
        while let Some(pair) = self.unchecked.pop() {
            if self.pairs[&pair].0 && !self.parts_agree(pair) {
                let refuted = self.pairs.insert(pair, (false, Vec::new()));
                self.unchecked.extend(refuted.into_iter().flat_map(|(_, resting)| resting));
            }
        }
        self.pairs[&root].0
    }

    fn assume(&mut self, pair: Pair) -> &mut (bool, Vec<Pair>) {
        self.pairs.entry(pair).or_insert_with(|| {
            self.unchecked.push(pair);
            (true, Vec::new())
        })
    }

    fn parts_agree(&mut self, pair: Pair) -> bool {
        let (new, old) = (&self.new[pair.0], &self.old[pair.1.0 as usize]);
        let mut agree = |new: GraphId, old: GraphId| self.may_be_equal(new, old, pair);
        new.children.len() == old.children.len()
            && new.children.iter().zip(&old.children).all(|(&new, &old)| agree(new, old))
            && new.members.iter().all(|&new| old.members.iter().any(|&old| agree(new, old)))
            && old.members.iter().all(|&old| new.members.iter().any(|&new| agree(new, old)))
    }

    fn may_be_equal(&mut self, new: GraphId, old: GraphId, asker: Pair) -> bool {
        let Some(at) = inside(new) else { return new == old };
        if self.new[at].label != self.old[old.0 as usize].label {
            return false;
        }
        let (is_equal, resting) = self.assume((at, old));
        resting.extend(is_equal.then_some(asker));
        *is_equal
    }
}
