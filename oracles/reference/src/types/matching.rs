//! Comparing two types without changing either.

use rustc_hash::FxHashSet;

use super::{Node, Store, Type};
use crate::literal;

impl Store {
    /// Whether they are equal. If `is_loose`, a flexible variable of `pattern` is equal to anything.
    pub(crate) fn matches(&self, ty: Type, pattern: Type, is_loose: bool) -> bool {
        let (mut pending, mut seen) = (vec![(ty, pattern)], FxHashSet::default());
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.resolve(a), self.resolve(b));
            if a == b || is_loose && self.could_be(b, a) || !seen.insert((a, b)) {
                continue;
            }
            match (self.node(a), self.node(b)) {
                (Node::Apply(f, xs), Node::Apply(g, ys)) if f == g && xs.len() == ys.len() => {
                    pending.extend(xs.iter().copied().zip(ys.iter().copied()));
                }
                (Node::Row(x), Node::Row(y)) if x.kind == y.kind => {
                    let (x, y) = (self.flatten(x), self.flatten(y));
                    let outline = |it: &super::Entry| (it.label.clone(), it.parts.len());
                    let ends_agree = x.rest == y.rest
                        || is_loose && y.rest.is_some_and(|end| self.is_flexible(end));
                    if !ends_agree
                        || !x.entries.iter().map(outline).eq(y.entries.iter().map(outline))
                    {
                        return false;
                    }
                    let parts = x
                        .entries
                        .iter()
                        .zip(y.entries.iter())
                        .flat_map(|(x, y)| x.parts.iter().zip(&y.parts));
                    pending.extend(parts.map(|(x, y)| (*x, *y)));
                }
                _ => return false,
            }
        }
        true
    }

    fn could_be(&self, variable: Type, ty: Type) -> bool {
        let takes = |number| {
            self.is_flexible(ty)
                || self.as_number(ty).is_some_and(|it| literal::fits_exactly(number, it))
        };
        self.is_flexible(variable)
            && self.variable(variable).is_some_and(|it| it.literals.iter().all(takes))
    }
}
