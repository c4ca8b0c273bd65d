//! Hash-consing for cyclic graphs: two nodes get one id exactly when they unfold to the same tree.
//!
//! Types and lambda sets can contain themselves, and one recursive type can be written unrolled any
//! number of times. New nodes are taken one strongly connected component at a time. A cycle is
//! minimized by partition refinement, which also numbers its nodes canonically.
//!
//! Threads may share one graph. Each reads it without a lock, and remembers what it has interned.

mod minimize;
mod unrolled;

use std::hash::Hash;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use self::minimize::minimize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct GraphId(pub(crate) u32);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Edge {
    /// An index into the drafts that are interned together.
    Draft(usize),
    Interned(GraphId),
}

/// A node that is not interned yet.
pub(crate) struct Draft<L> {
    pub(crate) label: L,
    pub(crate) children: Edges,
    /// Edges whose order and repeats mean nothing, such as the lambdas of a set.
    pub(crate) members: Edges,
}

pub(crate) type Edges = SmallVec<[Edge; 3]>;

type Ids = SmallVec<[GraphId; 4]>;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Node {
    label: u32,
    children: Ids,
    members: Ids,
}

/// Marks an id as a position in the component that is being interned.
const INSIDE: u32 = 1 << 31;

impl Node {
    fn edges(&self) -> impl Iterator<Item = GraphId> {
        self.children.iter().chain(&self.members).copied()
    }

    fn map(&self, rename: impl Fn(GraphId) -> GraphId) -> Self {
        let mut members: Ids = self.members.iter().map(|&id| rename(id)).collect();
        members.sort_unstable();
        members.dedup();
        let children = self.children.iter().map(|&id| rename(id)).collect();
        Self { label: self.label, children, members }
    }
}

fn inside(id: GraphId) -> Option<usize> {
    (id.0 & INSIDE != 0).then_some((id.0 & !INSIDE) as usize)
}

/// One thread's access to a graph.
pub(crate) struct Graph<L> {
    shared: Arc<Shared<L>>,
    label_ids: FxHashMap<L, u32>,
    /// Kept only when another thread may hold the lock.
    node_ids: Option<FxHashMap<Node, GraphId>>,
    /// Cycles as they were drafted. Each mention of one function drafts the same one.
    met: FxHashMap<Vec<Node>, Vec<GraphId>>,
}

/// Labels and nodes are added only under the lock, and never change.
struct Shared<L> {
    labels: boxcar::Vec<L>,
    /// Each with the cycle that it lies on. The range is empty if there is none.
    nodes: boxcar::Vec<(Node, Range<u32>)>,
    index: Mutex<Index<L>>,
}

struct Index<L> {
    label_ids: FxHashMap<L, u32>,
    node_ids: FxHashMap<Node, GraphId>,
    /// The first id of each cycle, by its canonical form.
    cycles: FxHashMap<Vec<Node>, u32>,
    /// For the cycles that newer ones have pointed into, by their first ids.
    levels: FxHashMap<u32, Vec<unrolled::Level>>,
}

impl<L> Shared<L> {
    fn node(&self, id: GraphId) -> &Node {
        &self.nodes[id.0 as usize].0
    }

    fn lock(&self) -> MutexGuard<'_, Index<L>> {
        self.index.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn push(&self, index: &mut Index<L>, node: Node, cycle: Range<u32>) -> GraphId {
        let id = GraphId(self.nodes.push((node.clone(), cycle)) as u32);
        index.node_ids.insert(node, id);
        id
    }
}

impl<L> Default for Graph<L> {
    fn default() -> Self {
        let (label_ids, node_ids, cycles, levels) = Default::default();
        let index = Mutex::new(Index { label_ids, node_ids, cycles, levels });
        let shared = Arc::new(Shared { labels: boxcar::vec![], nodes: boxcar::vec![], index });
        Self { shared, label_ids: FxHashMap::default(), node_ids: None, met: FxHashMap::default() }
    }
}

impl<L: Clone + Eq + Hash> Graph<L> {
    /// Access to the same graph. `is_contended` says whether other threads use it at the same time.
    pub(crate) fn share(&self, is_contended: bool) -> Self {
        Self {
            shared: self.shared.clone(),
            label_ids: FxHashMap::default(),
            node_ids: is_contended.then(FxHashMap::default),
            met: FxHashMap::default(),
        }
    }

    /// Ids count up from zero.
    pub(crate) fn len(&self) -> usize {
        self.shared.nodes.count()
    }

    pub(crate) fn label(&self, id: GraphId) -> &L {
        &self.shared.labels[self.shared.node(id).label as usize]
    }

    pub(crate) fn children(&self, id: GraphId) -> &[GraphId] {
        &self.shared.node(id).children
    }

    /// Sorted, without repeats.
    pub(crate) fn members(&self, id: GraphId) -> &[GraphId] {
        &self.shared.node(id).members
    }

    /// The ids of the node and of those that it lies on a cycle with.
    pub(crate) fn component(&self, id: GraphId) -> Range<u32> {
        let cycle = &self.shared.nodes[id.0 as usize].1;
        if cycle.is_empty() { id.0..id.0 + 1 } else { cycle.clone() }
    }

    /// Gives each draft its id.
    pub(crate) fn intern(&mut self, drafts: &[Draft<L>]) -> Vec<GraphId> {
        let mut ids = vec![GraphId(0); drafts.len()];
        // Gabow's path-based search, which reads the drafts in place: most calls have only a few.
        const NEW: usize = usize::MAX;
        const DONE: usize = usize::MAX - 1;
        let mut places: SmallVec<[usize; 32]> = smallvec![NEW; drafts.len()];
        let (mut open, mut starts) =
            (SmallVec::<[usize; 32]>::new(), SmallVec::<[usize; 32]>::new());
        let mut path = SmallVec::<[(usize, usize); 32]>::new();
        for root in 0..drafts.len() {
            path.extend((places[root] == NEW).then_some((root, 0)));
            while let Some((at, next)) = path.pop() {
                if next == 0 {
                    places[at] = open.len();
                    starts.push(open.len());
                    open.push(at);
                }
                let Draft { children, members, .. } = &drafts[at];
                let Some(&edge) = children.get(next).or_else(|| members.get(next - children.len()))
                else {
                    if starts.last() == Some(&places[at]) {
                        let start = places[at];
                        starts.pop();
                        self.intern_component(drafts, &open[start..], &mut ids);
                        open.drain(start..).for_each(|done| places[done] = DONE);
                    }
                    continue;
                };
                path.push((at, next + 1));
                match edge {
                    Edge::Draft(to) if places[to] == NEW => path.push((to, 0)),
                    Edge::Draft(to) => {
                        starts.truncate(starts.partition_point(|&it| it <= places[to]))
                    }
                    Edge::Interned(_) => {}
                }
            }
        }
        ids
    }

    fn intern_component(&mut self, drafts: &[Draft<L>], part: &[usize], ids: &mut [GraphId]) {
        for (position, &index) in part.iter().enumerate() {
            ids[index] = GraphId(INSIDE | position as u32);
        }
        let id_of = |edge: &Edge| match *edge {
            Edge::Draft(index) => ids[index],
            Edge::Interned(id) => id,
        };
        let mut nodes = SmallVec::<[Node; 4]>::new();
        for &index in part {
            let draft = &drafts[index];
            let mut members: Ids = draft.members.iter().map(id_of).collect();
            members.sort_unstable();
            members.dedup();
            let children = draft.children.iter().map(id_of).collect();
            nodes.push(Node { label: self.label_id(&draft.label), children, members });
        }
        if nodes[0].edges().all(|id| inside(id).is_none()) {
            ids[part[0]] = self.intern_node(&nodes[0]);
            return;
        }
        if !self.met.contains_key(&nodes[..]) {
            let found =
                self.shared.find_unrolled(&nodes).unwrap_or_else(|| self.intern_cycle(&nodes));
            self.met.insert(nodes.to_vec(), found);
        }
        for (&index, &id) in part.iter().zip(&self.met[&nodes[..]]) {
            ids[index] = id;
        }
    }

    fn label_id(&mut self, label: &L) -> u32 {
        if let Some(&id) = self.label_ids.get(label) {
            return id;
        }
        let add = || self.shared.labels.push(label.clone()) as u32;
        let id = *self.shared.lock().label_ids.entry(label.clone()).or_insert_with(add);
        self.label_ids.insert(label.clone(), id);
        id
    }

    fn intern_node(&mut self, node: &Node) -> GraphId {
        if let Some(&id) = self.node_ids.as_ref().and_then(|own| own.get(node)) {
            return id;
        }
        let mut index = self.shared.lock();
        let id = match index.node_ids.get(node) {
            Some(&id) => id,
            None => self.shared.push(&mut index, node.clone(), 0..0),
        };
        drop(index);
        if let Some(own) = &mut self.node_ids {
            own.insert(node.clone(), id);
        }
        id
    }

    fn intern_cycle(&self, nodes: &[Node]) -> Vec<GraphId> {
        let (classes, form) = minimize(nodes);
        let mut index = self.shared.lock();
        let first = index.cycles.get(&form).copied().unwrap_or_else(|| {
            let first = self.len() as u32;
            for node in &form {
                let node = node.map(|id| inside(id).map_or(id, |at| GraphId(first + at as u32)));
                self.shared.push(&mut index, node, first..first + form.len() as u32);
            }
            index.cycles.insert(form, first);
            first
        });
        classes.iter().map(|class| GraphId(first + class)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Edge::{Draft as To, Interned};
    use super::*;

    fn node(label: char, children: &[Edge]) -> Draft<char> {
        Draft { label, children: children.into(), members: Edges::new() }
    }

    #[test]
    fn unrolled_cycles_are_one_node() {
        let mut graph = Graph::default();
        let twice = graph.intern(&[node('a', &[To(1)]), node('a', &[To(0)])]);
        let once = graph.intern(&[node('a', &[To(0)])]);
        let prefix = graph.intern(&[node('a', &[Interned(once[0])])]);
        assert_eq!([twice[0], twice[1], prefix[0]], [once[0]; 3]);
    }

    #[test]
    fn a_cycle_that_points_into_its_equal_is_found() {
        let mut graph = Graph::default();
        let tree = graph.intern(&[node('t', &[To(0), To(0)])])[0];
        assert_eq!(graph.intern(&[node('t', &[To(0), Interned(tree)])])[0], tree);
        assert_ne!(graph.intern(&[node('u', &[To(0), Interned(tree)])])[0], tree);
    }

    /// Random graphs, interned whole and again with some edges led into the first copy.
    #[test]
    fn ids_are_equal_exactly_when_unfoldings_are() {
        let mut state = 1u64;
        let mut below = |limit: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % limit
        };
        for _ in 0..2000 {
            let size = 1 + below(7);
            let shape: Vec<(Vec<usize>, Vec<usize>)> = (0..size)
                .map(|_| {
                    let children = (0..below(3)).map(|_| below(size)).collect();
                    (children, (0..below(3)).map(|_| below(size)).collect())
                })
                .collect();
            let drafts = |edge: &mut dyn FnMut(&usize) -> Edge| -> Vec<Draft<char>> {
                let draft = |(children, members): &(Vec<usize>, Vec<usize>)| Draft {
                    label: 'n',
                    children: children.iter().map(&mut *edge).collect(),
                    members: members.iter().map(&mut *edge).collect(),
                };
                shape.iter().map(draft).collect()
            };
            let mut graph = Graph::default();
            let ids = graph.intern(&drafts(&mut |&to| To(to)));
            let mixed = drafts(&mut |&to| if below(3) == 0 { Interned(ids[to]) } else { To(to) });
            assert_eq!(graph.intern(&mixed), ids, "{shape:?}");

            let mut same = vec![vec![true; size]; size];
            for _ in 0..size * size {
                for (a, b) in (0..size).flat_map(|a| (0..size).map(move |b| (a, b))) {
                    let (left, right) = (&shape[a], &shape[b]);
                    same[a][b] &= left.0.len() == right.0.len()
                        && left.0.iter().zip(&right.0).all(|(&x, &y)| same[x][y])
                        && left.1.iter().all(|&x| right.1.iter().any(|&y| same[x][y]))
                        && right.1.iter().all(|&y| left.1.iter().any(|&x| same[x][y]));
                }
            }
            let equal: Vec<Vec<_>> =
                ids.iter().map(|a| ids.iter().map(|b| a == b).collect()).collect();
            assert_eq!(equal, same, "{shape:?}");
        }
    }

    #[test]
    fn members_have_no_order_and_no_repeats() {
        let set = |members: &[Edge]| Draft { members: members.into(), ..node('s', &[]) };
        let mut graph = Graph::default();
        let one = graph.intern(&[set(&[To(1), To(2)]), node('f', &[To(0)]), node('g', &[])]);
        let other = graph.intern(&[
            node('g', &[]),
            node('f', &[To(3)]),
            node('f', &[To(3)]),
            set(&[To(0), To(2), To(1)]),
        ]);
        assert_eq!(one[0], other[3]);
        assert_eq!(graph.members(one[0]).len(), 2);
    }
}
