//! Translates expressions, either for their value or in tail position.

use rocsmith_specialize::first_order::{self, Expr, ExprKind, Pattern};
use rocsmith_syntax::limits::with_stack;

use super::call::Callee;
use super::{Builder, Exit, Flow};
use crate::ir::PointerWidth;
use crate::layout::LayoutId;
use crate::mid::{End, Op, Var, Vars};

/// A literal list of more numbers than this is static data. A shorter one starts out unique.
const MAX_BUILT_CONSTANTS: usize = 8;

impl<'a> Builder<'a> {
    /// Sends the expression's value to `exit`.
    pub(super) fn tail(&mut self, mut expr: &'a Expr, exit: Exit) -> Flow<End> {
        with_stack(|| {
            loop {
                match &expr.kind {
                    ExprKind::If { condition, then, otherwise } => {
                        let condition = self.value(condition)?;
                        self.leave_if(condition, |this| this.tail(then, exit))?;
                        expr = otherwise;
                    }
                    ExprKind::Block { lets, result } => {
                        self.lets(lets)?;
                        expr = result;
                    }
                    ExprKind::When { subject, branches } => {
                        let value = self.value(subject)?;
                        return self.when(value, subject.ty, branches, exit);
                    }
                    ExprKind::Op(op, operands) if let Some(callee) = Callee::of(*op, operands) => {
                        let args = self.values(operands)?;
                        return self.call(callee, &args, exit);
                    }
                    _ => {
                        let value = self.value(expr)?;
                        return Ok(self.leave(exit, value));
                    }
                }
            }
        })
    }

    pub(super) fn value(&mut self, expr: &'a Expr) -> Flow<Var> {
        match expr.kind {
            ExprKind::Variable(variable) => Ok(self.bound[variable.0 as usize]),
            _ => with_stack(|| self.compound(expr)),
        }
    }

    pub(super) fn number(&mut self, layout: LayoutId, bits: u128) -> Var {
        if layout != LayoutId::HALVES {
            return self.constant(layout, bits as u64);
        }
        let halves = [bits, bits >> 64].map(|half| self.constant(LayoutId::I64, half as u64));
        self.compute(layout, Op::Make { variant: 0 }, &halves)
    }

    pub(super) fn text(&mut self, text: &std::sync::Arc<str>) -> Var {
        self.compute(LayoutId::REFERENCE, Op::Static { stride: 1, bytes: text.clone().into() }, &[])
    }

    fn values(&mut self, exprs: &'a [Expr]) -> Flow<Vars> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn lets(&mut self, lets: &'a [(Pattern, Expr)]) -> Flow<()> {
        for (pattern, expr) in lets {
            let value = self.value(expr)?;
            self.destructure(value, expr.ty, pattern)?;
        }
        Ok(())
    }

    fn compound(&mut self, expr: &'a Expr) -> Flow<Var> {
        let layout = self.types.layout(expr.ty);
        match &expr.kind {
            &ExprKind::Number(bits) => Ok(self.number(layout, bits)),
            &ExprKind::Bool(value) => Ok(self.constant(layout, value.into())),
            ExprKind::Str(text) => Ok(self.text(text)),
            ExprKind::Primitive(primitive, operands) => {
                let values = self.values(operands)?;
                self.primitive(*primitive, operands[0].ty, &values, expr.ty)
            }
            ExprKind::List(elements) => self.list(elements),
            ExprKind::Struct(fields) => self.structure(expr, None, fields),
            ExprKind::Update(record, fields) => {
                let record = self.value(record)?;
                self.structure(expr, Some(record), fields)
            }
            ExprKind::Field(record, index) => {
                let value = self.value(record)?;
                self.field(value, record.ty, 0, *index)
            }
            ExprKind::Tag(variant, fields)
            | ExprKind::Op(first_order::Op::Pack(variant), fields) => {
                let fields = self.values(fields)?;
                self.make(expr.ty, *variant, &fields)
            }
            ExprKind::Op(first_order::Op::PackErased(procedure), captures) => {
                let captures = self.values(captures)?;
                Ok(self.pack_erased(*procedure, &captures))
            }
            ExprKind::Op(first_order::Op::CallErased { .. }, operands) => {
                let operands = self.values(operands)?;
                Ok(self.call_erased(&operands, layout))
            }
            ExprKind::Block { lets, result } => {
                self.lets(lets)?;
                self.value(result)
            }
            ExprKind::Return(value) => self.tail(value, self.frame.returns_to.0).and_then(Err),
            ExprKind::Crash(message) => Err(End::Crash(self.value(message)?)),
            ExprKind::Variable(_) => self.value(expr),
            ExprKind::If { .. } | ExprKind::When { .. } | ExprKind::Op(..) => {
                Ok(self.join(&[layout], |this, label| this.tail(expr, Exit::Jump(label)))?[0])
            }
        }
    }

    /// A record from the given fields, and the other fields of `base`.
    fn structure(&mut self, expr: &Expr, base: Option<Var>, given: &'a [(u32, Expr)]) -> Flow<Var> {
        let mut fields = vec![None; self.types.field_types(expr.ty, 0).len()];
        for (index, field) in given {
            fields[*index as usize] = Some(self.value(field)?);
        }
        let fields = (0..).zip(fields).map(|(index, field)| match field {
            Some(field) => Ok(field),
            None => self.field(base.expect("a literal has every field"), expr.ty, 0, index),
        });
        let fields = fields.collect::<Flow<Vars>>()?;
        self.make(expr.ty, 0, &fields)
    }

    fn list(&mut self, elements: &'a [Expr]) -> Flow<Var> {
        if let Some(table) = self.table(elements) {
            return Ok(self.compute(LayoutId::REFERENCE, table, &[]));
        }
        let elements = self.values(elements)?;
        Ok(self.compute(LayoutId::REFERENCE, Op::MakeList, &elements))
    }

    fn table(&mut self, elements: &[Expr]) -> Option<Op> {
        let element = self.types.layout(elements.get(MAX_BUILT_CONSTANTS)?.ty);
        // Numbers are the same size at either pointer width.
        let stride = self.types.layouts[element].parts.in_memory(PointerWidth::Bits64).size;
        let mut bytes = Vec::new();
        for element in elements {
            let ExprKind::Number(bits) = element.kind else { return None };
            bytes.extend_from_slice(&bits.to_le_bytes()[..stride as usize]);
        }
        Some(Op::Static { stride, bytes: bytes.into() })
    }
}
