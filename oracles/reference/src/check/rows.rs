//! Asking a long row for a few entries, without reading or copying the others.
//!
//! A row that gains its entries one by one is a long chain, which gets a directory.

use rustc_hash::FxHashMap;

use super::Checker;
use super::unify::{Assumed, Clash};
use crate::types::{Entry, Label, Node, Row, RowKind, State, Type, Types};

/// A chain with no more links than this is searched link by link.
const SHORT_CHAIN: usize = 8;

pub(super) struct Directory {
    entries: FxHashMap<Label, Types>,
    /// Where the chain ended when it was last read.
    pub end: Option<Type>,
}

impl Checker<'_> {
    fn links(&self, first: Option<Type>) -> impl Iterator<Item = &Row> {
        let link = |ty: Option<Type>| match self.store.node(ty?) {
            Node::Row(row) => Some(row),
            _ => None,
        };
        std::iter::successors(link(first), move |row| link(row.rest))
    }

    /// The variable in which a row ends. Brings the row's directory up to date.
    pub(super) fn end_of(&mut self, row: Type) -> Option<Type> {
        let row = self.store.resolve(row);
        let mut directory = match self.directories.remove(&row) {
            Some(directory) => directory,
            None if self.links(Some(row)).nth(SHORT_CHAIN).is_some() => {
                Directory { entries: FxHashMap::default(), end: Some(row) }
            }
            None => return self.links(Some(row)).last()?.rest.map(|end| self.store.resolve(end)),
        };
        for link in self.links(directory.end) {
            self.store.spend(link.entries.len());
            for Entry { label, parts } in link.entries.iter() {
                directory.entries.entry(label.clone()).or_insert_with(|| parts.clone());
            }
            directory.end = link.rest;
        }
        let end = directory.end.map(|end| self.store.resolve(end));
        self.store.share(end);
        self.directories.insert(row, directory);
        end
    }

    fn parts_at(&self, row: Type, label: &Label) -> Option<&Types> {
        match self.directories.get(&row) {
            Some(directory) => directory.entries.get(label),
            None => self.links(Some(row)).find_map(|Row { entries, .. }| {
                Some(&entries[entries.binary_search_by(|it| it.label.cmp(label)).ok()?].parts)
            }),
        }
    }

    /// Makes a row of this kind have these tags, elements or required fields.
    pub(super) fn include(
        &mut self,
        row: Type,
        kind: RowKind,
        entries: &[Entry],
        assumed: &mut Assumed,
    ) -> Result<(), Clash> {
        let (row, end) = (self.store.resolve(row), self.end_of(row));
        let (mut found, mut missing) = (Vec::new(), Vec::new());
        for entry in entries {
            match self.parts_at(row, &entry.label) {
                Some(parts) => found.push((&entry.parts, parts.clone())),
                None => missing.push(entry.clone()),
            }
        }
        if !missing.is_empty() {
            let more = self.open_row(kind, missing);
            self.equate(end.ok_or(Clash::Mismatch)?, more, assumed)?;
        }
        found.iter().try_for_each(|(own, theirs)| self.equate_all(own, theirs, assumed))
    }

    /// If `union` alone holds its end, nothing can ask what that end becomes. So it is enough to
    /// give its tags to the union `other`, and to let that take its place.
    pub(super) fn replace_union(
        &mut self,
        union: Type,
        other: Type,
        assumed: &mut Assumed,
    ) -> Option<Result<(), Clash>> {
        let Node::Row(Row { entries, rest: Some(end), .. }) = self.store.node(union) else {
            return None;
        };
        let (entries, end) = (entries.clone(), *end);
        let variable = self.store.variable(end).filter(|_| self.store.resolve(end) == end)?;
        let is_unknown = variable.state == State::Flexible && variable.bounds.is_empty();
        if !(variable.is_unshared && is_unknown) || self.end_of(other) == Some(end) {
            return None;
        }
        if self.weak.contains(&end) {
            self.weak_types.push(other);
        }
        let replaced = self.store.substitute(union, other);
        let result = self.include(other, RowKind::Union, &entries, assumed);
        if result.is_err() {
            // The message shows both types.
            self.store.restore(union, replaced);
        }
        Some(result)
    }
}
