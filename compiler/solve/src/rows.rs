//! Unifying a short row with a long one, in time that depends on the short one alone.
//!
//! A tag or a field access makes a row whose end nothing else refers to. Plain unification would
//! bind that end to a copy of all the other labels, which nothing ever reads. Here the labels are
//! looked up, and the short row is linked to the long one.

use rustc_hash::FxHashMap;

use crate::store::{Store, row_node};
use crate::types::{Head, Label, Labels, RowKind, Var, Vars};

/// A row in no more links than this is left as it is.
const FEW_LINKS: usize = 8;

/// Up to this many tags, their payloads are counted at each look-up.
const FEW_TAGS: usize = 32;

/// Where the payloads of each tag start among a long union's children, by its labels' address.
#[derive(Default)]
pub(crate) struct Offsets(FxHashMap<usize, (Labels, Vec<usize>)>);

impl Offsets {
    fn get(&mut self, kind: RowKind, labels: &Labels, index: usize) -> usize {
        if kind != RowKind::Union {
            return index * labels[index].1 as usize;
        }
        let counts = labels.iter().map(|label| label.1 as usize);
        if index <= FEW_TAGS {
            return counts.take(index).sum();
        }
        let offset = |next: &mut usize, count| Some(std::mem::replace(next, *next + count));
        let known = self.0.entry(labels.as_ptr().addr());
        known.or_insert_with(|| (labels.clone(), counts.scan(0, offset).collect())).1[index]
    }
}

impl Store {
    /// The links of a row, and their labels.
    fn links(&self, row: Var) -> impl Iterator<Item = (Var, &Labels)> {
        let link = |var| match &self.get(var).head {
            Head::Row(_, labels) => Some((self.find(var), labels)),
            _ => None,
        };
        std::iter::successors(link(row), move |&(var, _)| link(*self[var].children.last()?))
    }

    /// The end of the root `row`, if it is a plain variable that only this node refers to.
    pub(crate) fn private_end(&self, row: Var) -> Option<Var> {
        let end = &self[*self[row].children.last()?];
        let is_plain = matches!(end.head, Head::Variable(None));
        (end.private && is_plain && Some(&end.link) == self[row].children.last())
            .then_some(end.link)
    }

    /// For a row whose end something else is about to refer to.
    pub(crate) fn share_end(&mut self, row: Var) {
        let end = self.row_end(row);
        if self[end].private {
            self[end].private = false;
        }
    }

    pub(crate) fn look_up(&self, row: Var, label: &Label, offsets: &mut Offsets) -> Option<Vars> {
        self.links(row).find_map(|(link, labels)| {
            let Head::Row(kind, _) = self[link].head else { return None };
            let index = labels.binary_search_by(|entry| entry.0.cmp(label)).ok()?;
            let parts = &self[link].children[offsets.get(kind, labels, index)..];
            Some(Vars::from_slice(&parts[..labels[index].1 as usize]))
        })
    }

    /// Joins the last links of a row, so that each is over twice as long as the next. A row that
    /// grows by one label at a time thus has logarithmically many, and copies a label as often.
    pub(crate) fn shorten(&mut self, row: Var) {
        if self.links(row).nth(FEW_LINKS).is_none() {
            return;
        }
        let mut links: Vec<_> = self.links(row).map(|(var, labels)| (var, labels.len())).collect();
        let Some((last, mut length)) = links.pop() else { return };
        let mut first = last;
        while let Some((link, own)) = links.pop_if(|link| link.1 <= 2 * length.max(1)) {
            (first, length) = (link, length + own);
        }
        if first != last
            && let Some(flat) = self.flatten(first)
        {
            self.share_end(first);
            (self[first].head, self[first].children) = row_node(flat.kind, flat.entries, flat.rest);
        }
    }
}
