//! Puts definitions in an order in which each comes after those that it mentions.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;

pub(crate) struct Component {
    /// In ascending order.
    pub members: Vec<u32>,
    pub recursive: bool,
}

/// The strongly connected components that `roots` reach. Each root comes as early as it can, after
/// the roots before it. `edges[a]` lists what `a` mentions.
pub(crate) fn components(edges: &[Vec<u32>], roots: impl Iterator<Item = u32>) -> Vec<Component> {
    let mut graph = DiGraph::<(), ()>::with_capacity(edges.len(), edges.len());
    let nodes: Vec<_> = edges.iter().map(|_| graph.add_node(())).collect();
    for (from, targets) in edges.iter().enumerate() {
        let mut targets = targets.clone();
        targets.sort_unstable();
        targets.dedup();
        graph.extend_with_edges(targets.iter().map(|&to| (nodes[from], nodes[to as usize])));
    }
    let groups = kosaraju_scc(&graph);
    let mut group_of = vec![0; edges.len()];
    for (group, members) in groups.iter().enumerate() {
        members.iter().for_each(|member| group_of[member.index()] = group);
    }
    let mut unfinished: Vec<_> = groups.iter().map(Vec::len).collect();
    let (mut search, mut ordered) = (DfsPostOrder::empty(&graph), Vec::new());
    for root in roots {
        search.move_to(NodeIndex::new(root as usize));
        while let Some(node) = search.next(&graph) {
            let group = group_of[node.index()];
            unfinished[group] -= 1;
            if unfinished[group] == 0 {
                let mut members: Vec<_> = groups[group].iter().map(|m| m.index() as u32).collect();
                members.sort_unstable();
                let recursive = members.len() > 1 || graph.contains_edge(node, node);
                ordered.push(Component { members, recursive });
            }
        }
    }
    ordered
}

/// The members of each cycle.
pub(crate) fn cycles(edges: &[Vec<u32>]) -> Vec<Vec<u32>> {
    let all = components(edges, 0..edges.len() as u32).into_iter();
    all.filter(|component| component.recursive).map(|component| component.members).collect()
}
