//! The operations of the middle IR, and its reference counts.

use super::helpers::Helper;
use super::value::{Place, Value};
use super::{Emitter, header};
use crate::ir::{Callee, Operand, Scalar};
use crate::layout::{Class, LayoutId, Parts};
use crate::mid::{Op, Var};

/// More references than this in a value in memory are counted by one call, not one each.
const MAX_SINGLE_COUNTS: u32 = 2;

impl Emitter<'_> {
    pub(super) fn operation(&mut self, op: &Op, vars: &[Var], result: LayoutId) -> Value {
        let layouts = self.layouts;
        let scalar = || result.class().expect("the result is a scalar").scalar();
        Value::scalar(match *op {
            Op::Constant(bits) => Operand::constant(scalar(), bits),
            Op::Static { stride, ref bytes } => {
                let length = bytes.len() as u64 / u64::from(stride);
                self.out.module.data(header::static_block(length, stride, bytes))
            }
            Op::Code(function) => Operand::Function(function),
            Op::Unary(op) => {
                let [value] = self.scalars(vars);
                self.out.code.unary(op, value, scalar())
            }
            Op::Binary(op) => {
                let [left, right] = self.scalars(vars);
                self.out.code.binary(op, left, right)
            }
            Op::Make { variant } => return self.make(result, variant, vars),
            Op::Tag => self.part(vars[0], result.class().expect("a tag is a scalar"), 0),
            Op::Field { variant, index } => {
                let fields = layouts.fields(self.function.layout(vars[0]), variant);
                return self.field(vars[0], fields[index as usize]);
            }
            Op::MakeCell { variant, contents } => self.make_cell(variant, contents, vars),
            Op::CellTag => {
                let [cell] = self.scalars(vars);
                self.out.code.load(Scalar::I32, cell.at(header::TAG))
            }
            Op::CellField { contents, index } => {
                let [cell] = self.scalars(vars);
                let place = self.place(cell.at(header::CONTENTS), self.parts(contents));
                let start = layouts.fields(contents, 0)[index as usize].start;
                return self.load(place.inside(start), self.parts(result));
            }
            Op::Element => {
                let ([list, index], parts) = (self.scalars(vars), self.parts(result));
                let place = self.element(list, index, parts);
                return self.load(place, parts);
            }
            Op::Log(kind) => {
                let (text, length) = self.text(vars[0]);
                self.out.code.log(kind, text, length);
                return Value::nothing();
            }
            Op::Call(function) => {
                return self.call(Callee::Direct(function), vars, self.parts(result));
            }
            Op::CallErased => {
                let [code] = self.scalars(vars);
                return self.call(Callee::Indirect(code), &vars[1..], self.parts(result));
            }
            Op::MakeList => self.make_list(vars),
            Op::Length => {
                let [list] = self.scalars(vars);
                self.out.word(list, header::LENGTH)
            }
            Op::Set => self.set(vars),
            Op::Swap { element } => self.swap(vars, self.parts(element)),
            Op::Append => self.append(vars),
            Op::Concat => self.delegate::<2>(Helper::Concat, vars),
            Op::Sublist => self.delegate::<3>(Helper::Sublist, vars),
            Op::StrEqual => self.delegate::<2>(Helper::StrEqual, vars),
            Op::Reserve { element } => {
                let ([list, extra], shape) = (self.scalars(vars), self.shape(self.parts(element)));
                self.out.helper(Helper::Reserve, &[list, extra, shape])[0]
            }
        })
    }

    /// The address and the length of a string's bytes.
    pub(super) fn text(&mut self, string: Var) -> (Operand, Operand) {
        match self.operand(string) {
            block @ Operand::Data(id) => {
                let length =
                    self.out.module.program.data[id.index()].len() as u64 - header::CONTENTS as u64;
                (self.out.code.pointer(block.at(header::CONTENTS)), Operand::i64(length))
            }
            block => (self.out.first_row(block), self.out.word(block, header::LENGTH)),
        }
    }

    pub(super) fn retain(&mut self, value: &Value, parts: Parts) {
        self.count(value, parts.references(), Helper::Retain, Helper::RetainRows);
    }

    pub(super) fn release(&mut self, value: &Value, parts: Parts) {
        self.count(value, parts.references(), Helper::Release, Helper::ReleaseRows);
    }

    /// No tag need be looked at: references come first, and those of other variants are null.
    fn count(&mut self, value: &Value, references: u32, one: Helper, many: Helper) {
        match value {
            Value::Operands(operands) => {
                for &reference in &operands[..references as usize] {
                    if matches!(reference, Operand::Local(_)) {
                        self.out.helper(one, &[reference]);
                    }
                }
            }
            Value::Memory(place) if references <= MAX_SINGLE_COUNTS => {
                for index in 0..references {
                    let reference =
                        self.out.code.load(Scalar::Ptr, place.part(Class::Reference, index));
                    self.out.helper(one, &[reference]);
                }
            }
            Value::Memory(place) => {
                let first = self.out.code.pointer(place.part(Class::Reference, 0));
                self.out.helper(many, &[first, Operand::i64(1), header::shape(0, references)]);
            }
        }
    }

    /// The first so many operands, which are scalars.
    fn scalars<const N: usize>(&mut self, vars: &[Var]) -> [Operand; N] {
        std::array::from_fn(|index| self.operand(vars[index]))
    }

    fn delegate<const N: usize>(&mut self, helper: Helper, vars: &[Var]) -> Operand {
        let args = self.scalars::<N>(vars);
        self.out.helper(helper, &args)[0]
    }

    fn shape(&self, element: Parts) -> Operand {
        header::shape(self.size(element), element.references())
    }

    fn make_cell(&mut self, variant: u32, contents: LayoutId, vars: &[Var]) -> Operand {
        if vars.is_empty() {
            return self.out.module.data(header::static_block(1, variant, &[]));
        }
        let parts = self.parts(contents);
        let size = Operand::i64(header::CONTENTS as u64 + u64::from(self.size(parts)));
        let cell = self
            .out
            .helper(Helper::NewCell, &[size, header::shape(variant, parts.references())])[0];
        let place = self.place(cell.at(header::CONTENTS), parts);
        self.store_fields(place, self.layouts.fields(contents, 0), vars);
        cell
    }

    fn make_list(&mut self, elements: &[Var]) -> Operand {
        let Some(&first) = elements.first() else {
            return self.out.module.data(header::static_block(0, 1, &[]));
        };
        let (parts, length) = (self.parts_of(first), Operand::i64(elements.len() as u64));
        let list = self.out.helper(Helper::NewList, &[length, length, self.shape(parts)])[0];
        let stride = self.size(parts) as i32;
        for (index, &element) in (0..).zip(elements) {
            self.store(self.place(list.at(header::ELEMENTS + index * stride), parts), element);
        }
        list
    }

    fn element(&mut self, list: Operand, index: Operand, parts: Parts) -> Place {
        let address = match self.size(parts) {
            0 => list,
            stride => self.out.row(list, index, Operand::i64(stride.into())),
        };
        self.place(address.at(0), parts)
    }

    fn unique(&mut self, list: Operand, element: Parts) -> Operand {
        self.out.helper(Helper::Unique, &[list, Operand::i64(0), self.shape(element)])[0]
    }

    fn set(&mut self, vars: &[Var]) -> Operand {
        let ([list, index], parts) = (self.scalars(vars), self.parts_of(vars[2]));
        let list = self.unique(list, parts);
        let place = self.element(list, index, parts);
        self.release(&Value::Memory(place), parts);
        self.store(place, vars[2]);
        list
    }

    fn swap(&mut self, vars: &[Var], parts: Parts) -> Operand {
        let [list, first, second] = self.scalars(vars);
        let list = self.unique(list, parts);
        let [first, second] = [first, second].map(|index| self.element(list, index, parts));
        let saved = self.load(first, parts);
        self.store_value(first, &Value::Memory(second), parts);
        self.store_value(second, &saved, parts);
        list
    }

    fn append(&mut self, vars: &[Var]) -> Operand {
        let ([list], parts) = (self.scalars(vars), self.parts_of(vars[1]));
        let pushed = self.out.helper(Helper::Push, &[list, self.shape(parts)]);
        self.store(self.place(pushed[1].at(0), parts), vars[1]);
        pushed[0]
    }
}
