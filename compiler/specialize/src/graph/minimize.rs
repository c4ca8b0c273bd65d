//! Partition refinement: which nodes of a cycle unfold to the same tree.

use std::ops::Range;

use super::{GraphId, INSIDE, Node, inside};

/// The class of each node, and one node for each class. Classes are ordered by what tells them
/// apart, so their numbers do not depend on how the nodes were ordered or unrolled.
pub(super) fn minimize(nodes: &[Node]) -> (Vec<u32>, Vec<Node>) {
    // A class is a range of `order`, and is named by its start. A split renames no other class.
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    let mut classes = vec![0; nodes.len()];
    let mut splittable: Vec<Range<usize>> = std::iter::once(0..nodes.len()).collect();
    let mut keyed = Vec::new();
    let mut has_split = true;
    while std::mem::take(&mut has_split) {
        for class in std::mem::take(&mut splittable) {
            keyed.clear();
            keyed.extend(
                order[class.clone()].iter().map(|&at| (by_class(&nodes[at], &classes), at)),
            );
            if keyed.iter().all(|entry| entry.0 == keyed[0].0) {
                splittable.push(class);
                continue;
            }
            has_split = true;
            keyed.sort_unstable();
            let mut start = class.start;
            for part in keyed.chunk_by(|a, b| a.0 == b.0) {
                for (place, &(_, at)) in (start..).zip(part) {
                    (order[place], classes[at]) = (at, start as u32);
                }
                splittable.extend((part.len() > 1).then_some(start..start + part.len()));
                start += part.len();
            }
        }
    }
    let mut firsts = Vec::new();
    for (place, &at) in order.iter().enumerate() {
        firsts.extend((classes[at] as usize == place).then_some(at));
        classes[at] = firsts.len() as u32 - 1;
    }
    let form = firsts.iter().map(|&at| by_class(&nodes[at], &classes)).collect();
    (classes, form)
}

fn by_class(node: &Node, classes: &[u32]) -> Node {
    node.map(|id| inside(id).map_or(id, |at| GraphId(INSIDE | classes[at])))
}
