//! Specializes what builds records. An optional field holds `Ok(value)` or `Err(MissingField)`.

use rocsmith_solve::types::Label;
use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::{self, NodeId};

use super::ground::Ground;
use super::job::Specializer;
use super::queue::Stop;
use super::{Result, Source, SpecializeError};
use crate::graph::GraphId;
use crate::specialized::{Expr, ExprKind, Pattern, Statement};

const ERR: u32 = 0;
const OK: u32 = 1;

impl<'a> Specializer<'a, '_> {
    pub(super) fn fields(
        &mut self,
        ty: GraphId,
        fields: &'a [(Name, resolved::Expr)],
    ) -> Result<Vec<(u32, Expr)>> {
        let may_be_optional = self.solved.program().module(self.module).has_field_kinds();
        let field = |(name, value): &'a (Name, resolved::Expr)| {
            let (index, mut value) = (self.index_by_name(ty, name)?, self.expr(value)?);
            let slot = self.grounder.graph.children(ty)[index as usize];
            if may_be_optional && self.ground_type(value.ty) != slot {
                value = Expr { ty: self.type_id(slot), kind: ExprKind::Tag(OK, vec![value]) };
            }
            Ok((index, value))
        };
        fields.iter().map(field).collect()
    }

    /// Each with its type.
    fn labels_of(&self, record: GraphId) -> Vec<(Label, GraphId)> {
        let Ground::Row(_, labels) = self.grounder.graph.label(record) else { return Vec::new() };
        labels
            .iter()
            .map(|it| it.0.clone())
            .zip(self.grounder.graph.children(record).iter().copied())
            .collect()
    }

    pub(super) fn record(
        &mut self,
        node: NodeId,
        ty: GraphId,
        written: &'a [(Name, resolved::Expr)],
    ) -> Result<ExprKind> {
        let mut fields = self.fields(ty, written)?;
        if fields.len() < self.grounder.graph.children(ty).len() {
            for (index, (label, slot)) in (0..).zip(self.labels_of(ty)) {
                if fields[..written.len()].iter().all(|given| given.0 != index) {
                    let kind = self.omitted(node, &label.to_string().into(), slot)?;
                    fields.push((index, Expr { ty: self.type_id(slot), kind }));
                }
            }
        }
        Ok(ExprKind::Struct(fields))
    }

    fn omitted(&mut self, record: NodeId, name: &Name, slot: GraphId) -> Result<ExprKind> {
        let Some(default) = self.solved.omitted_default(record, name) else {
            let error = self.grounder.graph.children(slot).first().copied();
            let error = error.ok_or_else(|| self.unresolved("a field with no value"))?;
            let missing = Expr { ty: self.type_id(error), kind: ExprKind::Tag(0, Vec::new()) };
            return Ok(ExprKind::Tag(ERR, vec![missing]));
        };
        let binding = self.solved.global(default).filter(|it| self.ground(it.ty) == slot);
        let Some(scheme) = binding.and_then(|it| it.scheme) else {
            let message = format!(
                "The default of the field `{name}` has a type with functions, which rocsmith cannot compile"
            );
            return Err(Stop::Error(SpecializeError::Limit(message)));
        };
        let key = self.ground(self.solved.scheme(scheme).scope);
        Ok(ExprKind::Definition(self.need(Source::Global(default), key)))
    }

    /// The fields of `record` that the type `ty` has.
    pub(super) fn some_fields(
        &mut self,
        record: &'a resolved::Expr,
        ty: GraphId,
    ) -> Result<ExprKind> {
        let (value, whole) = (self.expr(record)?, self.type_of(record.id));
        let (variable, mut fields) = (self.variable(Name::new_static("record"), whole), Vec::new());
        for (index, (label, slot)) in (0..).zip(self.labels_of(ty)) {
            let kind = ExprKind::Field(Box::new(self.read(variable)), self.index(whole, &label)?);
            fields.push((index, Expr { ty: self.type_id(slot), kind }));
        }
        let result = Box::new(Expr { ty: self.type_id(ty), kind: ExprKind::Struct(fields) });
        Ok(ExprKind::Block {
            statements: vec![Statement::Let(Pattern::Bind(variable, None), value)],
            result,
        })
    }
}
