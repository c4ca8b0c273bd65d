//! Types in the form that the typing oracle compares.

use std::collections::BTreeSet;

use rocsmith_syntax::inferred::{self, InferredNode, InferredType};
use rustc_hash::FxHashMap;

use crate::store::Store;
use crate::types::{Head, Label, RowKind, Var};

pub(crate) fn export(store: &Store, root: Var) -> InferredType {
    let mut order = vec![skip_empty_rows(store, root)];
    let mut indices = FxHashMap::from_iter([(order[0], 0)]);
    let mut nodes = Vec::new();
    while let Some(&var) = order.get(nodes.len()) {
        let (head, children) = describe(store, var);
        let index_of = |child| {
            *indices.entry(skip_empty_rows(store, child)).or_insert_with_key(|&child| {
                order.push(child);
                order.len() - 1
            })
        };
        nodes.push(InferredNode { head, children: children.into_iter().map(index_of).collect() });
    }
    InferredType { nodes }
}

/// An open row with no labels is no more than its variable.
fn skip_empty_rows(store: &Store, var: Var) -> Var {
    store.flatten(var).filter(|row| row.entries.is_empty()).map_or(store.find(var), |row| row.rest)
}

fn describe(store: &Store, var: Var) -> (inferred::Head, Vec<Var>) {
    let Some(row) = store.flatten(var) else {
        let head = match store[var].head {
            Head::Builtin(builtin) => inferred::Head::Builtin(builtin),
            Head::Opaque(id) => inferred::Head::Opaque(id),
            Head::Function => inferred::Head::Function,
            _ => {
                let details = store.details(var).into_iter();
                let bounds = details.clone().flat_map(|it| it.bounds.iter().copied()).collect();
                let tags: BTreeSet<_> = details.flat_map(|it| &it.tags).map(|it| &it.0).collect();
                inferred::Head::Variable { bounds, tags: tags.into_iter().cloned().collect() }
            }
        };
        return (head, store.visible_children(var).to_vec());
    };
    let (mut fields, mut positions, mut tags, mut children) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (label, mut parts) in row.entries {
        match (row.kind, label) {
            (_, Label::Position(at)) => positions.push(at),
            (RowKind::Union, Label::Name(name)) => tags.push((name, parts.len())),
            (_, Label::Name(name)) => match store.find(parts.remove(0)) {
                Var::ABSENT => continue,
                presence => fields.push((
                    name,
                    !matches!(store[presence].head, Head::Required | Head::Defaulted(_)),
                )),
            },
        }
        children.extend(parts);
    }
    let open = store.is_variable(row.rest);
    children.extend(open.then_some(row.rest));
    let head = match row.kind {
        RowKind::Record => inferred::Head::Record { fields, open },
        RowKind::Tuple => inferred::Head::Tuple { positions, open },
        RowKind::Union => inferred::Head::Union { tags, open },
    };
    (head, children)
}
