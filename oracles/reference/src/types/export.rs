//! Types in the form in which the two checkers are compared.

use rocsmith_syntax::inferred::{Head, InferredNode, InferredType};
use rustc_hash::FxHashMap;

use super::{Constructor, Label, Node, Row, RowKind, Store, Type};

impl Store {
    pub(crate) fn export(&self, root: Type) -> InferredType {
        let mut order = vec![self.representative(root)];
        let mut indices = FxHashMap::from_iter([(order[0], 0)]);
        let mut nodes = Vec::new();
        while let Some(&ty) = order.get(nodes.len()) {
            let (head, parts) = self.export_node(ty);
            let index_of = |part| {
                let part = self.representative(part);
                *indices.entry(part).or_insert_with(|| {
                    order.push(part);
                    order.len() - 1
                })
            };
            let children = parts.into_iter().map(index_of).collect();
            nodes.push(InferredNode { head, children });
        }
        InferredType { nodes }
    }

    /// An open row with no labels is no more than its variable.
    fn representative(&self, ty: Type) -> Type {
        match self.node(ty) {
            Node::Row(Row { entries, rest: Some(rest), .. }) if entries.is_empty() => {
                self.representative(*rest)
            }
            _ => self.resolve(ty),
        }
    }

    fn export_node(&self, ty: Type) -> (Head, Vec<Type>) {
        match self.node(ty) {
            Node::Apply(Constructor::Builtin(builtin), args) => {
                (Head::Builtin(*builtin), args.to_vec())
            }
            Node::Apply(Constructor::Opaque(decl), args) => (Head::Opaque(*decl), args.to_vec()),
            Node::Apply(Constructor::Function, args) => (Head::Function, args.to_vec()),
            Node::Row(row) => self.export_row(&self.flatten(row)),
            _ => {
                let mut bounds = self.variable(ty).map(|v| v.bounds.to_vec()).unwrap_or_default();
                bounds.sort();
                let tags = self.variable(ty).into_iter().flat_map(|v| &v.tags).cloned().collect();
                (Head::Variable { bounds, tags }, Vec::new())
            }
        }
    }

    fn export_row(&self, row: &Row) -> (Head, Vec<Type>) {
        let open = row.rest.is_some();
        let entries = || row.entries.iter().filter(|entry| !self.is_absent(row.kind, entry));
        let head = match row.kind {
            RowKind::Record => {
                let optional = |presence| {
                    !matches!(
                        self.node(presence),
                        Node::Apply(Constructor::Required | Constructor::Defaulted(_), _)
                    )
                };
                let fields = entries().map(|field| (field.label.name(), optional(field.parts[0])));
                Head::Record { fields: fields.collect(), open }
            }
            RowKind::Tuple => {
                let positions = entries().filter_map(|element| match element.label {
                    Label::Position(position) => Some(position),
                    Label::Name(_) => None,
                });
                Head::Tuple { positions: positions.collect(), open }
            }
            RowKind::Union => {
                let tags = entries().map(|tag| (tag.label.name(), tag.parts.len()));
                Head::Union { tags: tags.collect(), open }
            }
        };
        let presences = usize::from(row.kind == RowKind::Record);
        let parts = entries().flat_map(|entry| &entry.parts[presences..]).copied();
        (head, parts.chain(row.rest).collect())
    }
}
