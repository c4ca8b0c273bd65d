//! Makes records, tags and closures, and takes them apart, boxed or not.

use rocsmith_specialize::first_order::TypeId;

use super::{Builder, Flow, Known};
use crate::layout::{Class, LayoutId};
use crate::mid::{End, Op, Statement, Var, Vars};

impl Builder<'_> {
    pub(super) fn make(&mut self, ty: TypeId, variant: u32, fields: &[Var]) -> Flow<Var> {
        let data = self.types.of(ty);
        if !data.is_inhabited(variant) {
            return Err(End::Unreachable);
        }
        Ok(if data.boxed {
            self.make_cell(variant, fields)
        } else {
            self.compute(data.layout, Op::Make { variant }, fields)
        })
    }

    pub(super) fn make_cell(&mut self, variant: u32, fields: &[Var]) -> Var {
        let layouts = fields.iter().map(|&field| self.layout_of(field)).collect();
        let contents = self.types.layouts.structure(layouts);
        self.compute(LayoutId::REFERENCE, Op::MakeCell { variant, contents }, fields)
    }

    /// The variant of a value, if that needs no test.
    pub(super) fn sure_variant(&mut self, value: Var, ty: TypeId) -> Option<u32> {
        match (&self.frame.known[value.index()], &self.types.of(ty).inhabited[..]) {
            (&Known::Data { variant, .. }, _) | (_, &[variant]) => Some(variant),
            _ => None,
        }
    }

    pub(super) fn tag(&mut self, value: Var, ty: TypeId) -> Var {
        let data = self.types.of(ty);
        match self.types.layouts[data.layout].tag {
            Some(class) => self.compute(LayoutId::scalar(class), Op::Tag, &[value]),
            None => self.compute(LayoutId::scalar(Class::I32), Op::CellTag, &[value]),
        }
    }

    /// A field of a value that is known to be that variant.
    pub(super) fn field(&mut self, value: Var, ty: TypeId, variant: u32, index: u32) -> Flow<Var> {
        let data = self.types.of(ty);
        if !data.is_inhabited(variant) {
            return Err(End::Unreachable);
        }
        let layout = self.types.layout(self.types.field_types(ty, variant)[index as usize]);
        let op = if data.boxed {
            Op::CellField { contents: self.types.contents(ty, variant), index }
        } else {
            Op::Field { variant, index }
        };
        Ok(match self.known_field(value, variant, index) {
            Some(field) => field,
            None if data.inhabited.len() == 1 => self.hoist(value, index, layout, op),
            None => self.compute(layout, op, &[value]),
        })
    }

    pub(super) fn fields(&mut self, value: Var, ty: TypeId, variant: u32) -> Flow<Vars> {
        let count = self.types.field_types(ty, variant).len() as u32;
        (0..count).map(|index| self.field(value, ty, variant, index)).collect()
    }

    /// A field of one of the structs that the source has no type for.
    pub(super) fn struct_field(&mut self, value: Var, index: u32) -> Var {
        let layout = self.types.layouts.fields(self.layout_of(value), 0)[index as usize].layout;
        self.known_field(value, 0, index)
            .unwrap_or_else(|| self.hoist(value, index, layout, Op::Field { variant: 0, index }))
    }

    pub(super) fn cell_field(&mut self, cell: Var, contents: LayoutId, index: u32) -> Var {
        let layout = self.types.layouts.fields(contents, 0)[index as usize].layout;
        self.known_field(cell, 0, index)
            .unwrap_or_else(|| self.hoist(cell, index, layout, Op::CellField { contents, index }))
    }

    /// Runs `case` for the key that equals `on`. If `complete`, some key does, and the last one
    /// needs no test; if not, control may go on.
    pub(super) fn switch<T>(
        &mut self,
        on: Var,
        mut cases: Vec<(u64, T)>,
        complete: bool,
        mut case: impl FnMut(&mut Self, u64, T) -> Flow<End>,
    ) -> Flow<()> {
        let last = if complete { cases.pop() } else { None };
        if !cases.is_empty() {
            let blocks =
                cases.into_iter().map(|(key, item)| (key, self.block(|b| case(b, key, item))));
            let blocks = blocks.collect();
            self.frame.statements.push(Statement::Switch(on, blocks));
        }
        match last {
            Some((key, item)) => Err(case(self, key, item)?),
            None => Ok(()),
        }
    }

    fn known_field(&self, value: Var, variant: u32, index: u32) -> Option<Var> {
        match &self.frame.known[value.index()] {
            Known::Data { variant: made, fields } if *made == variant => {
                Some(fields[index as usize])
            }
            _ => None,
        }
    }

    /// Reads a field where its struct is defined, not where it is used. The struct then dies as
    /// early as it can, and leaves each field to its last user: `List.append(state.items, x)` finds
    /// the list unique although `state.count` is read afterwards.
    fn hoist(&mut self, whole: Var, index: u32, layout: LayoutId, op: Op) -> Var {
        let fields = self.frame.hoisted.get(&whole).map_or(&[][..], Vec::as_slice);
        match fields.binary_search_by_key(&index, |field| field.0) {
            Ok(position) => fields[position].1,
            Err(position) => {
                let field = self.declare(layout, &op, &[whole]);
                self.frame.hoisted.entry(whole).or_default().insert(position, (index, field, op));
                field
            }
        }
    }
}
