//! LIR's operations in Cranelift's IR.

use std::cmp::Ordering;

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value, types};
use rocsmith_faults::Fault;
use rocsmith_lir::ir::{BinaryOp, Operand, Scalar, UnaryOp};

use crate::function::{Writer, value_type};

impl Writer<'_> {
    pub(crate) fn unary(&mut self, op: UnaryOp, operand: Operand, result: Scalar) -> Value {
        let (from, value, ty) = (self.scalar(operand), self.value(operand), value_type(result));
        match op {
            UnaryOp::Convert { signed } => self.convert(value, from, result, signed),
            UnaryOp::FloatToBits => {
                let bits = self.builder.ins().bitcast(ty, MemFlagsData::new(), value);
                let nan = self.value(Operand::Constant(result, from.quiet_nan()));
                let is_nan = self.builder.ins().fcmp(FloatCC::Unordered, value, value);
                self.builder.ins().select(is_nan, nan, bits)
            }
            UnaryOp::FloatFromBits => self.builder.ins().bitcast(ty, MemFlagsData::new(), value),
            UnaryOp::Sqrt => self.builder.ins().sqrt(value),
            UnaryOp::Floor => self.builder.ins().floor(value),
        }
    }

    fn convert(&mut self, value: Value, from: Scalar, to: Scalar, signed: bool) -> Value {
        let ty = value_type(to);
        match (from.is_float(), to.is_float()) {
            _ if from == to => value,
            (true, true) if to == Scalar::F64 => self.builder.ins().fpromote(ty, value),
            (true, true) => self.builder.ins().fdemote(ty, value),
            (true, false) => self.saturate(value, to, signed),
            (false, true) => {
                let wide = self.resize(value, types::I64, signed);
                let ins = self.builder.ins();
                if signed { ins.fcvt_from_sint(ty, wide) } else { ins.fcvt_from_uint(ty, wide) }
            }
            (false, false) => {
                self.resize(value, ty, signed && !self.translation.faults.has(Fault::DevZeroExtend))
            }
        }
    }

    /// Cranelift saturates only to 32 bits and more.
    fn saturate(&mut self, float: Value, to: Scalar, signed: bool) -> Value {
        let greatest = to.mask() >> u32::from(signed);
        let (least, greatest) =
            (self.value(Operand::i64(!greatest)), self.value(Operand::i64(greatest)));
        let clamped = if signed {
            let wide = self.builder.ins().fcvt_to_sint_sat(types::I64, float);
            let wide = self.builder.ins().smax(wide, least);
            self.builder.ins().smin(wide, greatest)
        } else {
            let wide = self.builder.ins().fcvt_to_uint_sat(types::I64, float);
            self.builder.ins().umin(wide, greatest)
        };
        self.resize(clamped, value_type(to), signed)
    }

    pub(crate) fn resize(&mut self, value: Value, to: Type, signed: bool) -> Value {
        match self.builder.func.dfg.value_type(value).bits().cmp(&to.bits()) {
            Ordering::Equal => value,
            Ordering::Greater => self.builder.ins().ireduce(to, value),
            Ordering::Less if signed => self.builder.ins().sextend(to, value),
            Ordering::Less => self.builder.ins().uextend(to, value),
        }
    }

    pub(crate) fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Value {
        use BinaryOp::*;
        let (is_float, a, b) = (self.scalar(left).is_float(), self.value(left), self.value(right));
        let ins = self.builder.ins();
        match op {
            Add if is_float => ins.fadd(a, b),
            Sub if is_float => ins.fsub(a, b),
            Mul if is_float => ins.fmul(a, b),
            Div { .. } if is_float => ins.fdiv(a, b),
            Equal if is_float => ins.fcmp(FloatCC::Equal, a, b),
            NotEqual if is_float => ins.fcmp(FloatCC::NotEqual, a, b),
            Less { .. } if is_float => ins.fcmp(FloatCC::LessThan, a, b),
            LessOrEqual { .. } if is_float => ins.fcmp(FloatCC::LessThanOrEqual, a, b),
            Add | Offset => ins.iadd(a, b),
            Sub => ins.isub(a, b),
            Mul => ins.imul(a, b),
            Div { signed: true } => ins.sdiv(a, b),
            Div { signed: false } => ins.udiv(a, b),
            Rem { signed: true } => ins.srem(a, b),
            Rem { signed: false } => ins.urem(a, b),
            And => ins.band(a, b),
            Or => ins.bor(a, b),
            Xor => ins.bxor(a, b),
            ShiftLeft => ins.ishl(a, b),
            ShiftRight { signed: true } => ins.sshr(a, b),
            ShiftRight { signed: false } => ins.ushr(a, b),
            Equal => ins.icmp(IntCC::Equal, a, b),
            NotEqual => ins.icmp(IntCC::NotEqual, a, b),
            Less { signed: true } => ins.icmp(IntCC::SignedLessThan, a, b),
            Less { signed: false } => ins.icmp(IntCC::UnsignedLessThan, a, b),
            LessOrEqual { signed: true } => ins.icmp(IntCC::SignedLessThanOrEqual, a, b),
            LessOrEqual { signed: false } => ins.icmp(IntCC::UnsignedLessThanOrEqual, a, b),
            AddOverflows { signed: true } => ins.sadd_overflow(a, b).1,
            AddOverflows { signed: false } => ins.uadd_overflow(a, b).1,
            SubOverflows { signed: true } => ins.ssub_overflow(a, b).1,
            SubOverflows { signed: false } => ins.usub_overflow(a, b).1,
            MulOverflows { signed: true } => ins.smul_overflow(a, b).1,
            MulOverflows { signed: false } => ins.umul_overflow(a, b).1,
        }
    }
}
