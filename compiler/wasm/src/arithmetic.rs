//! LIR's operations in Wasm, which has no narrow integers and no overflow flags.

use rocsmith_faults::Fault;
use rocsmith_lir::ir::{BinaryOp, Operand, Scalar, UnaryOp};
use wasm_encoder::Instruction::{self as Op, *};
use wasm_encoder::{BlockType, ValType};

use crate::function::Writer;

impl Writer<'_> {
    pub(crate) fn unary(&mut self, op: UnaryOp, value: Operand, result: Scalar) {
        let [float_op, double_op] = match op {
            UnaryOp::Convert { signed } => return self.convert(value, result, signed),
            UnaryOp::FloatToBits => {
                let reinterpret = pick(result, [I32ReinterpretF32, I64ReinterpretF64]);
                self.push(value);
                self.emit(reinterpret);
                self.push(Operand::Constant(result, self.scalar(value).quiet_nan()));
                self.binary(BinaryOp::Equal, value, value);
                return self.emit(Select);
            }
            UnaryOp::FloatFromBits => [F32ReinterpretI32, F64ReinterpretI64],
            UnaryOp::Sqrt => [F32Sqrt, F64Sqrt],
            UnaryOp::Floor => [F32Floor, F64Floor],
        };
        self.push(value);
        self.emit(pick(result, [float_op, double_op]));
    }

    fn convert(&mut self, value: Operand, to: Scalar, signed: bool) {
        use Scalar::{F32, F64, I8, I16, I64, Ptr};
        let from = self.scalar(value);
        let signed = signed && from != Ptr;
        let by_sign = |ops: [[Op<'static>; 2]; 2]| {
            let [unsigned_ops, signed_ops] = ops;
            pick(from, if signed { signed_ops } else { unsigned_ops })
        };
        self.push_extended(value, signed);
        let op = match (from, to) {
            _ if from == to => Nop,
            (F64, F32) => F32DemoteF64,
            (F32, F64) => F64PromoteF32,
            (_, F32) => {
                by_sign([[F32ConvertI32U, F32ConvertI64U], [F32ConvertI32S, F32ConvertI64S]])
            }
            (_, F64) => {
                by_sign([[F64ConvertI32U, F64ConvertI64U], [F64ConvertI32S, F64ConvertI64S]])
            }
            (F32 | F64, I64) => {
                by_sign([[I64TruncSatF32U, I64TruncSatF64U], [I64TruncSatF32S, I64TruncSatF64S]])
            }
            (F32 | F64, _) => {
                if let I8 | I16 = to {
                    // `min` and `max` keep a NaN, which then becomes zero.
                    let greatest = (to.mask() >> u32::from(signed)) as f32;
                    self.clamp(from, -greatest - 1.0, greatest);
                }
                by_sign([[I32TruncSatF32U, I32TruncSatF64U], [I32TruncSatF32S, I32TruncSatF64S]])
            }
            (I64, _) => I32WrapI64,
            (_, I64) if signed => I64ExtendI32S,
            (_, I64) => I64ExtendI32U,
            _ => Nop,
        };
        self.emit(op);
        self.wrap(to);
    }

    fn clamp(&mut self, scalar: Scalar, least: f32, greatest: f32) {
        let mut code = self.code();
        if scalar == Scalar::F32 {
            code.f32_const(least.into()).f32_max().f32_const(greatest.into()).f32_min();
        } else {
            let (least, greatest) = (f64::from(least), f64::from(greatest));
            code.f64_const(least.into()).f64_max().f64_const(greatest.into()).f64_min();
        }
    }

    pub(crate) fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) {
        use BinaryOp::*;
        let scalar = self.scalar(left);
        let (signed, ops) = match op {
            _ if scalar.is_float() => (false, float_ops(op)),
            Add => (false, [I32Add, I64Add]),
            Sub => (false, [I32Sub, I64Sub]),
            Mul => (false, [I32Mul, I64Mul]),
            Div { signed: true } if self.translation.faults.has(Fault::WasmUnsignedDivide) => {
                (true, [I32DivU, I64DivU])
            }
            Div { signed: true } => (true, [I32DivS, I64DivS]),
            Div { signed: false } => (false, [I32DivU, I64DivU]),
            Rem { signed: true } => (true, [I32RemS, I64RemS]),
            Rem { signed: false } => (false, [I32RemU, I64RemU]),
            And => (false, [I32And, I64And]),
            Or => (false, [I32Or, I64Or]),
            Xor => (false, [I32Xor, I64Xor]),
            ShiftLeft => return self.shift(false, [I32Shl, I64Shl], left, right),
            ShiftRight { signed: true } => {
                return self.shift(true, [I32ShrS, I64ShrS], left, right);
            }
            ShiftRight { .. } => return self.shift(false, [I32ShrU, I64ShrU], left, right),
            Offset => {
                self.push(left);
                self.push(right).i32_wrap_i64().i32_add();
                return;
            }
            Equal => (false, [I32Eq, I64Eq]),
            NotEqual => (false, [I32Ne, I64Ne]),
            Less { signed: true } => (true, [I32LtS, I64LtS]),
            Less { signed: false } => (false, [I32LtU, I64LtU]),
            LessOrEqual { signed: true } => (true, [I32LeS, I64LeS]),
            LessOrEqual { signed: false } => (false, [I32LeU, I64LeU]),
            AddOverflows { signed } => return self.overflows(I64Add, signed, left, right),
            SubOverflows { signed } => return self.overflows(I64Sub, signed, left, right),
            MulOverflows { signed } => return self.overflows(I64Mul, signed, left, right),
        };
        self.push_extended(left, signed);
        self.push_extended(right, signed);
        self.emit(pick(scalar, ops));
        if matches!(op, Add | Sub | Mul | Div { .. } | Rem { .. }) {
            self.wrap(scalar);
        }
    }

    fn shift(&mut self, signed: bool, ops: [Op<'static>; 2], value: Operand, amount: Operand) {
        let scalar = self.scalar(value);
        self.push_extended(value, signed);
        self.convert(amount, if scalar == Scalar::I64 { scalar } else { Scalar::I32 }, false);
        if scalar.bits() < 32 {
            self.code().i32_const(scalar.bits() as i32 - 1).i32_and();
        }
        self.emit(pick(scalar, ops));
        self.wrap(scalar);
    }

    /// Below 64 bits the exact result fits in 64. The rest follow Warren, "Hacker's Delight".
    fn overflows(&mut self, op: Op<'static>, signed: bool, a: Operand, b: Operand) {
        let scalar = self.scalar(a);
        let result = |writer: &mut Self| {
            writer.convert(a, Scalar::I64, signed);
            writer.convert(b, Scalar::I64, signed);
            writer.emit(op.clone());
        };
        let truth = BlockType::Result(ValType::I32);
        match op {
            _ if scalar != Scalar::I64 => {
                result(self);
                if signed {
                    self.code().i64_const(1 << (scalar.bits() - 1)).i64_add();
                }
                self.code().i64_const(scalar.mask() as i64).i64_gt_u();
            }
            I64Add | I64Sub if signed => {
                result(self);
                self.push(a).i64_lt_s();
                self.push(b).i64_const(0);
                self.emit(if let I64Add = op { I64LtS } else { I64GtS });
                self.code().i32_ne();
            }
            I64Add | I64Sub => {
                result(self);
                self.push(a);
                self.emit(if let I64Add = op { I64LtU } else { I64GtU });
            }
            _ => {
                if signed {
                    self.push(a).i64_const(-1).i64_eq().if_(truth);
                    self.push(b).i64_const(i64::MIN).i64_eq().else_();
                }
                self.push(a).i64_eqz().if_(truth).i32_const(0).else_();
                result(self);
                self.push(a);
                self.emit(if signed { I64DivS } else { I64DivU });
                self.push(b).i64_ne().end();
                if signed {
                    self.code().end();
                }
            }
        }
    }

    fn push_extended(&mut self, value: Operand, signed: bool) {
        self.push(value);
        match self.scalar(value) {
            Scalar::I8 if signed => self.emit(I32Extend8S),
            Scalar::I16 if signed => self.emit(I32Extend16S),
            _ => {}
        }
    }

    /// Clears the bits above a narrow integer.
    fn wrap(&mut self, scalar: Scalar) {
        if scalar.bits() < 32 {
            self.code().i32_const(scalar.mask() as i32).i32_and();
        }
    }

    fn emit(&mut self, op: Op) {
        if !matches!(op, Nop) {
            self.output.instruction(&op);
        }
    }
}

/// Chooses between an instruction for 32 bits and one for 64.
fn pick(scalar: Scalar, [narrow, wide]: [Op<'static>; 2]) -> Op<'static> {
    if matches!(scalar, Scalar::I64 | Scalar::F64) { wide } else { narrow }
}

fn float_ops(op: BinaryOp) -> [Op<'static>; 2] {
    match op {
        BinaryOp::Add => [F32Add, F64Add],
        BinaryOp::Sub => [F32Sub, F64Sub],
        BinaryOp::Mul => [F32Mul, F64Mul],
        BinaryOp::Div { .. } => [F32Div, F64Div],
        BinaryOp::Equal => [F32Eq, F64Eq],
        BinaryOp::NotEqual => [F32Ne, F64Ne],
        BinaryOp::Less { .. } => [F32Lt, F64Lt],
        BinaryOp::LessOrEqual { .. } => [F32Le, F64Le],
        _ => unreachable!("LIR's checker refuses `{op}` on floats"),
    }
}
