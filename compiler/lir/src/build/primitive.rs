//! Translates the primitives.

use rocsmith_specialize::first_order::{Type, TypeId};
use rocsmith_syntax::resolved::{NumberType, Primitive};

use super::{Builder, Flow};
use crate::ir::{BinaryOp, LogKind, UnaryOp};
use crate::layout::{Class, LayoutId};
use crate::mid::{End, Op, Var};

impl Builder<'_> {
    /// `first` is the type of the first operand.
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        first: TypeId,
        operands: &[Var],
        result: TypeId,
    ) -> Flow<Var> {
        let op = match primitive {
            Primitive::ListLen => Op::Length,
            Primitive::ListGet => Op::Element,
            Primitive::ListSet => Op::Set,
            Primitive::ListSwap => Op::Swap { element: self.element_layout(first) },
            Primitive::ListAppend => Op::Append,
            Primitive::ListConcat => Op::Concat,
            Primitive::ListSublist => Op::Sublist,
            Primitive::ListReserve => Op::Reserve { element: self.element_layout(first) },
            Primitive::StrToBytes | Primitive::StrFromBytes => return Ok(operands[0]),
            Primitive::StrEqual => Op::StrEqual,
            Primitive::Box => return Ok(self.make_cell(0, operands)),
            Primitive::Unbox => {
                let contents = self.types.structure(&[result]);
                return Ok(self.cell_field(operands[0], contents, 0));
            }
            Primitive::Output => Op::Log(LogKind::Output),
            Primitive::Dbg => Op::Log(LogKind::Dbg),
            Primitive::ExpectFailed => Op::Log(LogKind::ExpectFailed),
            // The library applies a primitive to a type that it is not for only where that cannot run.
            _ => {
                return self.arithmetic(primitive, first, operands, result).ok_or(End::Unreachable);
            }
        };
        Ok(self.compute_as(result, op, operands))
    }

    pub(super) fn element_layout(&mut self, list: TypeId) -> LayoutId {
        self.types.layout(self.element_type(list))
    }

    pub(super) fn element_type(&self, list: TypeId) -> TypeId {
        match *self.program.ty(list) {
            Type::List(element) => element,
            _ => unreachable!("the type of a list"),
        }
    }

    pub(super) fn number_type(&self, ty: TypeId) -> Option<NumberType> {
        match *self.program.ty(ty) {
            Type::Number(number) => Some(number),
            _ => None,
        }
    }

    pub(super) fn binary(&mut self, result: LayoutId, op: BinaryOp, left: Var, right: Var) -> Var {
        self.compute(result, Op::Binary(op), &[left, right])
    }

    pub(super) fn numbers_equal(&mut self, left: Var, right: Var) -> Var {
        if self.layout_of(left) != LayoutId::HALVES {
            return self.binary(LayoutId::BOOL, BinaryOp::Equal, left, right);
        }
        let [low, high] = [0, 1].map(|half| {
            let (left, right) = (self.struct_field(left, half), self.struct_field(right, half));
            self.binary(LayoutId::BOOL, BinaryOp::Equal, left, right)
        });
        self.binary(LayoutId::BOOL, BinaryOp::And, low, high)
    }

    fn arithmetic(
        &mut self,
        primitive: Primitive,
        first: TypeId,
        operands: &[Var],
        result: TypeId,
    ) -> Option<Var> {
        let number = self.number_type(first)?;
        let (value, layout) = (operands[0], self.types.layout(result));
        let is_wide = number.bits() == 128;
        Some(match primitive {
            Primitive::Equal => self.numbers_equal(value, operands[1]),
            Primitive::LowHalf if is_wide => self.struct_field(value, 0),
            Primitive::HighHalf if is_wide => self.struct_field(value, 1),
            Primitive::FromHalves if layout == LayoutId::HALVES => {
                self.compute(layout, Op::Make { variant: 0 }, &[operands[1], value])
            }
            Primitive::Convert => {
                let signed = if number.is_float() { self.number_type(result)? } else { number };
                self.convert(value, layout, signed.is_signed())?
            }
            Primitive::Sqrt if number.is_float() => self.unary(layout, UnaryOp::Sqrt, value),
            Primitive::Floor if number.is_float() => self.unary(layout, UnaryOp::Floor, value),
            Primitive::FloatToBits if number.is_float() => {
                let bits = self.unary(bits_layout(number), UnaryOp::FloatToBits, value);
                self.convert(bits, layout, false)?
            }
            Primitive::FloatFromBits => {
                let float = self.number_type(result).filter(|it| it.is_float())?;
                let bits = self.convert(value, bits_layout(float), false)?;
                self.unary(layout, UnaryOp::FloatFromBits, bits)
            }
            _ => self.binary(layout, binary_op(primitive, number)?, value, operands[1]),
        })
    }

    fn unary(&mut self, result: LayoutId, op: UnaryOp, value: Var) -> Var {
        self.compute(result, Op::Unary(op), &[value])
    }

    fn convert(&mut self, value: Var, to: LayoutId, signed: bool) -> Option<Var> {
        let from = self.layout_of(value);
        if from == to {
            return Some(value);
        }
        from.class().and(to.class())?;
        Some(self.unary(to, UnaryOp::Convert { signed }, value))
    }
}

fn bits_layout(float: NumberType) -> LayoutId {
    LayoutId::scalar(if float == NumberType::F32 { Class::I32 } else { Class::I64 })
}

fn binary_op(primitive: Primitive, number: NumberType) -> Option<BinaryOp> {
    let signed = number.is_signed();
    Some(match primitive {
        _ if number.bits() == 128 => return None,
        Primitive::Add => BinaryOp::Add,
        Primitive::Sub => BinaryOp::Sub,
        Primitive::Mul => BinaryOp::Mul,
        Primitive::Div => BinaryOp::Div { signed },
        Primitive::Less => BinaryOp::Less { signed },
        Primitive::LessOrEqual => BinaryOp::LessOrEqual { signed },
        _ if number.is_float() => return None,
        Primitive::AddOverflows => BinaryOp::AddOverflows { signed },
        Primitive::SubOverflows => BinaryOp::SubOverflows { signed },
        Primitive::MulOverflows => BinaryOp::MulOverflows { signed },
        Primitive::Rem => BinaryOp::Rem { signed },
        Primitive::BitAnd => BinaryOp::And,
        Primitive::BitOr => BinaryOp::Or,
        Primitive::BitXor => BinaryOp::Xor,
        Primitive::ShiftLeft => BinaryOp::ShiftLeft,
        Primitive::ShiftRight => BinaryOp::ShiftRight { signed },
        _ => return None,
    })
}
