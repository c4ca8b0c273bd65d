//! The run-time support, written as LIR. Each helper serves every type, and is in a program only
//! if something calls it.

mod counts;
mod lists;

use super::{Module, header};
use crate::ir::{BinaryOp, Callee, Function, FunctionBuilder, Operand, Scalar};

/// The comments show parameters and results. A helper takes over the first list that it is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
#[strum(serialize_all = "snake_case")]
pub(super) enum Helper {
    /// `(block)`, which may be null or static.
    Retain,
    Release,
    /// `(address, rows, shape)`
    RetainRows,
    ReleaseRows,
    /// `(size, shape) -> cell`
    NewCell,
    /// `(length, capacity, shape) -> list`
    NewList,
    /// `(list, from, length, capacity, shape) -> list`
    Copy,
    /// `(list, extra, shape) -> list`: the list as a unique one, with room for so many more.
    Unique,
    /// `(list, extra, shape) -> list`
    Reserve,
    /// `(list, shape) -> (list, address)`: adds an element, which is yet to be stored.
    Push,
    /// `(list, list) -> list`
    Concat,
    /// `(list, from, length) -> list`
    Sublist,
    /// `(string, string) -> truth`, and takes over neither.
    StrEqual,
}

impl Helper {
    fn signature(self) -> (&'static [Scalar], &'static [Scalar]) {
        use Scalar::{I8, I64, Ptr};
        match self {
            Self::Retain => (&[Ptr], &[]),
            Self::Release => (&[Ptr], &[]),
            Self::RetainRows => (&[Ptr, I64, I64], &[]),
            Self::ReleaseRows => (&[Ptr, I64, I64], &[]),
            Self::NewCell => (&[I64, I64], &[Ptr]),
            Self::NewList => (&[I64, I64, I64], &[Ptr]),
            Self::Copy => (&[Ptr, I64, I64, I64, I64], &[Ptr]),
            Self::Unique => (&[Ptr, I64, I64], &[Ptr]),
            Self::Reserve => (&[Ptr, I64, I64], &[Ptr]),
            Self::Push => (&[Ptr, I64], &[Ptr, Ptr]),
            Self::Concat => (&[Ptr, Ptr], &[Ptr]),
            Self::Sublist => (&[Ptr, I64, I64], &[Ptr]),
            Self::StrEqual => (&[Ptr, Ptr], &[I8]),
        }
    }

    fn generate(self, module: &mut Module) -> Function {
        let (params, results) = self.signature();
        let code = FunctionBuilder::new(format!("heap.{self}"), params, results);
        let mut writer = Writer { code, module };
        match self {
            Self::Retain => writer.retain(),
            Self::Release => writer.release(),
            Self::RetainRows => writer.count_rows(Self::Retain),
            Self::ReleaseRows => writer.count_rows(Self::Release),
            Self::NewCell => writer.new_cell(),
            Self::NewList => writer.new_list(),
            Self::Copy => writer.copy(),
            Self::Unique => writer.unique(),
            Self::Reserve => writer.reserve(),
            Self::Push => writer.push(),
            Self::Concat => writer.concat(),
            Self::Sublist => writer.sublist(),
            Self::StrEqual => writer.str_equal(),
        }
        writer.code.finish()
    }
}

/// A function that is being written, with shorthands for what all of them do.
pub(super) struct Writer<'m> {
    pub(super) code: FunctionBuilder,
    pub(super) module: &'m mut Module,
}

const ZERO: Operand = Operand::Constant(Scalar::I64, 0);
const ONE: Operand = Operand::Constant(Scalar::I64, 1);

impl Writer<'_> {
    pub(super) fn helper(&mut self, helper: Helper, args: &[Operand]) -> Vec<Operand> {
        let id = self.module.helpers.get(&helper).copied().unwrap_or_else(|| {
            let id = self.module.program.declare();
            self.module.helpers.insert(helper, id);
            let function = helper.generate(self.module);
            self.module.program.define(id, function);
            id
        });
        self.code.call(Callee::Direct(id), args, helper.signature().1)
    }

    /// An `I64` of a block's header.
    pub(super) fn word(&mut self, block: Operand, offset: i32) -> Operand {
        self.code.load(Scalar::I64, block.at(offset))
    }

    /// The address of a list's element.
    pub(super) fn row(&mut self, list: Operand, index: Operand, stride: Operand) -> Operand {
        let start = self.word(list, header::START);
        let skipped = self.multiply(index, stride);
        let offset = self.add(start, skipped);
        self.offset(list, offset)
    }

    pub(super) fn first_row(&mut self, block: Operand) -> Operand {
        self.row(block, ZERO, ZERO)
    }

    /// Runs `then` if the two are equal.
    fn if_equal(&mut self, left: Operand, right: Operand, then: impl FnOnce(&mut Self)) {
        self.if_holds(BinaryOp::Equal, left, right, then);
    }

    fn if_holds(
        &mut self,
        op: BinaryOp,
        left: Operand,
        right: Operand,
        then: impl FnOnce(&mut Self),
    ) {
        let condition = self.code.binary(op, left, right);
        self.code.begin_if(condition);
        then(self);
        self.code.end();
    }

    fn params<const N: usize>(&self) -> [Operand; N] {
        std::array::from_fn(|index| self.code.param(index).into())
    }

    fn add(&mut self, left: Operand, right: Operand) -> Operand {
        match (left, right) {
            (ZERO, other) | (other, ZERO) => other,
            _ => self.code.binary(BinaryOp::Add, left, right),
        }
    }

    fn multiply(&mut self, left: Operand, right: Operand) -> Operand {
        match (left, right) {
            (Operand::Constant(_, a), Operand::Constant(_, b)) => Operand::i64(a.wrapping_mul(b)),
            (ZERO, _) | (_, ZERO) => ZERO,
            (ONE, other) | (other, ONE) => other,
            _ => self.code.binary(BinaryOp::Mul, left, right),
        }
    }

    fn offset(&mut self, pointer: Operand, bytes: Operand) -> Operand {
        self.code.binary(BinaryOp::Offset, pointer, bytes)
    }

    fn stride_of(&mut self, shape: Operand) -> Operand {
        self.code.binary(BinaryOp::And, shape, Operand::i64(u32::MAX.into()))
    }
}
