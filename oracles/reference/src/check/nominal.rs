//! The current dialect's records and unions: each may become a nominal type, and a record literal
//! may leave fields out.
//!
//! A row that becomes nominal is substituted as a whole. So rows that are equal are made one, and
//! each instance of a scheme, and each look at a backing, gets rows of its own.

use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{NodeId, Origin, Type as Written, TypeDeclId};

use super::Checker;
use super::unify::{Assumed, Clash};
use crate::types::{
    Constructor, Entry, Label, Node, Row, RowKind, Sort, State, Type, Types, Variable,
};

impl Checker<'_> {
    /// The same row, which can be substituted without changing the original.
    pub(super) fn own_copy(&mut self, ty: Type) -> Type {
        match self.store.node(ty) {
            Node::Row(row) if self.is_current() => {
                let row = row.clone();
                self.store.share(row.rest);
                self.store.add(Node::Row(row))
            }
            _ => ty,
        }
    }

    pub(super) fn lift(
        &mut self,
        row: Type,
        nominal: Type,
        (id, args): (TypeDeclId, Types),
        assumed: &mut Assumed,
    ) -> Result<(), Clash> {
        let may_look = !self.program.hides_backing(id)
            || id.module == self.module.id
            || self.guest == Some(id.module)
            || self.module.origin == Origin::Library;
        let backing = self.payload(id, &args)?;
        let is_structure =
            matches!(self.store.node(backing), Node::Row(it) if it.kind != RowKind::Tuple);
        if !may_look
            || !is_structure
            || matches!(self.program.type_decl(id).body, Written::Variable(_))
        {
            return Err(Clash::Mismatch);
        }
        let (copy, backing) = (self.own_copy(row), self.own_copy(backing));
        // The library's types are shared by all programs, and stay as they are.
        let original = self.store.is_own(row).then(|| self.store.substitute(row, nominal));
        self.deeper(|this| this.equate(copy, backing, assumed))
            .inspect_err(|_| original.into_iter().for_each(|it| self.store.restore(row, it)))
    }

    /// Two rows that were found equal become one.
    pub(super) fn identify(
        &mut self,
        a: Type,
        b: Type,
        assumed: &mut Assumed,
    ) -> Result<(), Clash> {
        let (a, b) = (self.store.resolve(a), self.store.resolve(b));
        if !matches!((self.store.node(a), self.store.node(b)), (Node::Row(_), Node::Row(_))) {
            return self.equate(a, b, assumed);
        }
        let rest = |ty: &Type| {
            if let Node::Row(row) = self.store.node(*ty) {
                row.rest.map(|it| self.store.resolve(it))
            } else {
                None
            }
        };
        let leads_to = |from, to| std::iter::successors(Some(from), rest).any(|it| it == to);
        if !leads_to(a, b) && !leads_to(b, a) && self.store.is_own(a.min(b)) {
            self.store.substitute(a.max(b), a.min(b));
        }
        Ok(())
    }

    /// The presence of a field that is given a value.
    pub(super) fn given_presence(&mut self) -> Type {
        match self.module.has_field_kinds() {
            true => self.fresh_like(Variable { sort: Sort::FieldKind, ..Variable::default() }),
            false => Type::REQUIRED,
        }
    }

    /// The end of a record literal, which can take the fields that may be left out.
    pub(super) fn literal_end(&mut self, literal: NodeId) -> Option<Type> {
        let left_out = vec![(literal, Name::default())];
        self.module
            .has_field_kinds()
            .then(|| self.fresh_like(Variable { left_out, ..Variable::default() }))
    }

    /// `Try(value, [MissingField])`
    pub(super) fn optional(&mut self, value: Type) -> Type {
        let missing = self.store.row(
            RowKind::Union,
            vec![Entry::tag(&"MissingField".into(), Types::new())],
            None,
        );
        self.library_type("Try", &[value, missing])
    }

    /// The type of a field, if `record` is known to have it as an optional one.
    pub(super) fn optional_field(
        &mut self,
        record: Type,
        name: &Name,
    ) -> Result<Option<Entry>, Clash> {
        let Some(Row { entries, .. }) =
            self.module.has_field_kinds().then(|| self.row_behind(record)).transpose()?.flatten()
        else {
            return Ok(None);
        };
        let is_it = |it: &&Entry| {
            it.label == Label::Name(name.clone())
                && it.parts.len() == 2
                && matches!(self.store.node(it.parts[0]), Node::Apply(Constructor::Optional, _))
        };
        Ok(entries.iter().find(is_it).cloned())
    }

    /// The row that a type is, or that it is a nominal type for.
    pub(super) fn row_behind(&mut self, mut ty: Type) -> Result<Option<Row>, Clash> {
        while let Node::Apply(Constructor::Opaque(id), args) = self.store.node(ty)
            && self.is_current()
        {
            let (id, args) = (*id, args.clone());
            ty = self.deeper(|this| this.payload(id, &args))?;
        }
        Ok(if let Node::Row(row) = self.store.node(ty) {
            Some(self.store.flatten(row))
        } else {
            None
        })
    }

    /// `ty` is the presence of a field that these literals lack, or the rest of their fields.
    pub(super) fn leave_out(
        &mut self,
        left_out: Vec<(NodeId, Name)>,
        ty: Type,
    ) -> Result<(), Clash> {
        match self.store.node(ty).clone() {
            Node::Apply(Constructor::Optional, _) => Ok(()),
            Node::Apply(Constructor::Defaulted(default), _) => {
                let agrees = left_out
                    .into_iter()
                    .all(|field| *self.typing.defaults.entry(field).or_insert(default) == default);
                if agrees { Ok(()) } else { Err(Clash::Mismatch) }
            }
            Node::Row(row) => {
                let row = self.store.flatten(&row);
                for Entry { label, parts } in row.entries.iter() {
                    self.leave_out(
                        left_out.iter().map(|it| (it.0, label.name())).collect(),
                        parts[0],
                    )?;
                }
                row.rest.map_or(Ok(()), |rest| self.leave_out(left_out, rest))
            }
            _ => {
                let variable = self.store.variable_mut(ty).filter(|it| it.state == State::Flexible);
                variable.map(|it| it.left_out.extend(left_out)).ok_or(Clash::Mismatch)
            }
        }
    }
}
