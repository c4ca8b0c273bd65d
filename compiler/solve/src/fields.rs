//! Optional and defaulted fields of the current dialect.
//!
//! A field's presence is its kind. A record literal leaves the kinds of its fields open, and its end
//! too, which can take only fields that may be left out.

use std::sync::Arc;

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::NodeId;
use smallvec::smallvec;

use crate::solver::Solver;
use crate::state::Unifier;
use crate::store::row_node;
use crate::types::{Head, Kind, Label, RowKind, Var, Variable, Vars};

impl Solver {
    /// The kind of a field that is given a value.
    pub(crate) fn given_presence(&mut self) -> Var {
        match self.module().has_field_kinds() {
            true => {
                self.store.variable(Variable { kind: Some(Kind::Presence), ..Variable::default() })
            }
            false => Var::REQUIRED,
        }
    }

    /// A node of its own even with no fields, so that it can become nominal.
    pub(crate) fn record_row(&mut self, fields: Vec<(Label, Vars)>, rest: Var) -> Var {
        let (head, children) = row_node(RowKind::Record, fields, rest);
        self.store.add(head, children)
    }

    pub(crate) fn record_literal(&mut self, node: NodeId, fields: Vec<(Label, Vars)>) -> Var {
        let (kind, omissions) = (Some(Kind::Row(RowKind::Record)), vec![(Name::default(), node)]);
        match self.module().has_field_kinds() {
            true => {
                let end = self.store.variable(Variable { kind, omissions, ..Variable::default() });
                self.record_row(fields, end)
            }
            false if self.is_current() => self.record_row(fields, Var::closed(RowKind::Record)),
            false => self.store.row(RowKind::Record, fields, Var::closed(RowKind::Record)),
        }
    }

    /// `Try(value, [MissingField])`
    pub(crate) fn optional_value(&mut self, value: Var) -> Var {
        let (wrapper, _) =
            self.fresh_opaque(self.program.builtin_type("Try").expect("it is built in"));
        let missing = vec![(Label::Name("MissingField".into()), smallvec![])];
        let missing = self.store.row(RowKind::Union, missing, Var::closed(RowKind::Union));
        for (param, argument) in
            self.store.visible_children(wrapper).to_vec().into_iter().zip([value, missing])
        {
            self.expect(self.context.span, "this field", param, argument);
        }
        wrapper
    }

    /// The presence of a field, if `record` is known to have it as an optional one.
    pub(crate) fn optional_presence(&self, record: Var, name: &Name) -> Option<Var> {
        let record = self.module().has_field_kinds().then(|| self.store.backing(record))?;
        let presence =
            self.store.look_up(record, &Label::Name(name.clone()), &mut Default::default())?[0];
        matches!(self.store.get(presence).head, Head::Optional).then_some(presence)
    }

    /// Hands on to `ty` that these record literals lack the field, or the fields, that it is for.
    pub(crate) fn omit(
        &mut self,
        state: &mut Unifier,
        omissions: &[(Name, NodeId)],
        ty: Var,
    ) -> bool {
        match self.store[ty].head {
            Head::Optional | Head::Closed(_) => true,
            Head::Defaulted(default) => omissions.iter().all(|(name, node)| {
                *self.omitted.entry((*node, name.clone())).or_insert(default) == default
            }),
            Head::Row(..) => {
                let Some(row) = self.store.flatten(ty) else { return false };
                for (label, parts) in row.entries {
                    let omissions =
                        omissions.iter().map(|it| (label.to_string().into(), it.1)).collect();
                    let omitted =
                        Variable { kind: Some(Kind::Presence), omissions, ..Variable::default() };
                    state.pairs.push((self.store.variable(omitted), parts[0]));
                }
                self.store.give_kind(row.rest, Kind::Row(RowKind::Record));
                self.omit(state, omissions, row.rest)
            }
            Head::Variable(_) if self.store.is_flexible(ty) => {
                if let Head::Variable(details) = &mut self.store[ty].head {
                    Arc::make_mut(details.get_or_insert_default())
                        .omissions
                        .extend_from_slice(omissions);
                }
                true
            }
            _ => false,
        }
    }
}
