//! LIR's operations in LLVM's IR. A comparison gives an `i1`.

use inkwell::intrinsics::Intrinsic;
use inkwell::values::{FloatValue, IntValue, PointerValue};
use inkwell::{FloatPredicate, IntPredicate};
use rocsmith_faults::Fault;
use rocsmith_lir::ir::{BinaryOp, Operand, Scalar, UnaryOp};

use crate::function::{Built, Value, Writer};

impl<'a> Writer<'_, 'a> {
    pub(crate) fn constant(&self, scalar: Scalar, bits: u64) -> Built<Value<'a>> {
        let (ty, context) = (self.translation.value_type(scalar), self.translation.context);
        let word = context.i64_type().const_int(bits, false);
        match scalar {
            Scalar::Ptr => Ok(word.const_to_pointer(ty.into_pointer_type()).into()),
            Scalar::F64 => self.builder.build_bit_cast(word, ty, ""),
            Scalar::F32 => {
                self.builder.build_bit_cast(context.i32_type().const_int(bits, false), ty, "")
            }
            _ => Ok(ty.into_int_type().const_int(bits, false).into()),
        }
    }

    /// Leaves all but integers as they are.
    pub(crate) fn resize(&self, value: Value<'a>, to: Scalar, signed: bool) -> Built<Value<'a>> {
        let Value::IntValue(integer) = value else { return Ok(value) };
        let ty = self.translation.value_type(to).into_int_type();
        Ok(self.builder.build_int_cast_sign_flag(integer, ty, signed, "")?.into())
    }

    #[expect(unsafe_code, reason = "inkwell cannot check the indices of a `getelementptr`")]
    pub(crate) fn advance(
        &self,
        base: PointerValue<'a>,
        bytes: IntValue<'a>,
    ) -> Built<PointerValue<'a>> {
        // SAFETY: one index is right for any element type.
        unsafe { self.builder.build_gep(self.translation.context.i8_type(), base, &[bytes], "") }
    }

    pub(crate) fn intrinsic(
        &self,
        name: &str,
        overloads: &[Scalar],
        args: &[Value<'a>],
    ) -> Built<Value<'a>> {
        let types: Vec<_> =
            overloads.iter().map(|&each| self.translation.value_type(each)).collect();
        let function = Intrinsic::find(name)
            .and_then(|intrinsic| intrinsic.get_declaration(&self.translation.module, &types))
            .expect("LLVM has this intrinsic");
        let args: Vec<_> = args.iter().map(|&arg| arg.into()).collect();
        Ok(self.builder.build_call(function, &args, "")?.try_as_basic_value().unwrap_basic())
    }

    pub(crate) fn unary(&self, op: UnaryOp, operand: Operand, result: Scalar) -> Built<Value<'a>> {
        let (from, value) = (self.scalar(operand), self.value(operand)?);
        let reinterpreted =
            || self.builder.build_bit_cast(value, self.translation.value_type(result), "");
        match op {
            UnaryOp::Convert { signed } => self.convert(value, from, result, signed),
            UnaryOp::FloatToBits => {
                let float = value.into_float_value();
                let is_nan =
                    self.builder.build_float_compare(FloatPredicate::UNO, float, float, "")?;
                let nan = self.constant(result, from.quiet_nan())?;
                self.builder.build_select(is_nan, nan, reinterpreted()?, "")
            }
            UnaryOp::FloatFromBits => reinterpreted(),
            UnaryOp::Sqrt => self.intrinsic("llvm.sqrt", &[from], &[value]),
            UnaryOp::Floor => self.intrinsic("llvm.floor", &[from], &[value]),
        }
    }

    fn convert(
        &self,
        value: Value<'a>,
        from: Scalar,
        to: Scalar,
        signed: bool,
    ) -> Built<Value<'a>> {
        let (builder, ty) = (self.builder, self.translation.value_type(to));
        Ok(match value {
            Value::PointerValue(pointer) => {
                builder.build_ptr_to_int(pointer, ty.into_int_type(), "")?.into()
            }
            Value::FloatValue(float) if to.is_float() => {
                builder.build_float_cast(float, ty.into_float_type(), "")?.into()
            }
            Value::FloatValue(_) => {
                let name = if signed { "llvm.fptosi.sat" } else { "llvm.fptoui.sat" };
                self.intrinsic(name, &[to, from], &[value])?
            }
            Value::IntValue(integer) if to == Scalar::Ptr => {
                builder.build_int_to_ptr(integer, ty.into_pointer_type(), "")?.into()
            }
            Value::IntValue(integer) if to.is_float() && signed => {
                builder.build_signed_int_to_float(integer, ty.into_float_type(), "")?.into()
            }
            Value::IntValue(integer) if to.is_float() => {
                builder.build_unsigned_int_to_float(integer, ty.into_float_type(), "")?.into()
            }
            _ => self.resize(value, to, signed)?,
        })
    }

    pub(crate) fn binary(&self, op: BinaryOp, left: Operand, right: Operand) -> Built<Value<'a>> {
        match (self.value(left)?, self.value(right)?) {
            (Value::FloatValue(a), Value::FloatValue(b)) => self.float_binary(op, a, b),
            (Value::PointerValue(base), Value::IntValue(bytes)) => {
                Ok(self.advance(base, bytes)?.into())
            }
            (Value::PointerValue(a), Value::PointerValue(b)) => {
                let test = if op == BinaryOp::Equal { IntPredicate::EQ } else { IntPredicate::NE };
                Ok(self.builder.build_int_compare(test, a, b, "")?.into())
            }
            (a, b) => {
                let (a, b) = (a.into_int_value(), b.into_int_value());
                Ok(self.integer_binary(op, self.scalar(left), a, b)?.into())
            }
        }
    }

    fn integer_binary(
        &self,
        op: BinaryOp,
        scalar: Scalar,
        a: IntValue<'a>,
        b: IntValue<'a>,
    ) -> Built<IntValue<'a>> {
        use BinaryOp::*;
        let builder = self.builder;
        let amount = || {
            let amount = self.resize(b.into(), scalar, false)?.into_int_value();
            builder.build_and(
                amount,
                a.get_type().const_int(u64::from(scalar.bits()) - 1, false),
                "",
            )
        };
        let compare = |predicate| builder.build_int_compare(predicate, a, b, "");
        let overflows = |signed, name| {
            let name = format!("llvm.{}{name}.with.overflow", if signed { 's' } else { 'u' });
            let pair = self.intrinsic(&name, &[scalar], &[a.into(), b.into()])?.into_struct_value();
            Ok(builder.build_extract_value(pair, 1, "")?.into_int_value())
        };
        match op {
            Add | Offset => builder.build_int_add(a, b, ""),
            Sub => builder.build_int_sub(a, b, ""),
            Mul => builder.build_int_mul(a, b, ""),
            Div { signed: true } => builder.build_int_signed_div(a, b, ""),
            Div { signed: false } => builder.build_int_unsigned_div(a, b, ""),
            Rem { signed: true } => builder.build_int_signed_rem(a, b, ""),
            Rem { signed: false } => builder.build_int_unsigned_rem(a, b, ""),
            And => builder.build_and(a, b, ""),
            Or => builder.build_or(a, b, ""),
            Xor => builder.build_xor(a, b, ""),
            ShiftLeft => builder.build_left_shift(a, amount()?, ""),
            ShiftRight { signed } => builder.build_right_shift(a, amount()?, signed, ""),
            Equal => compare(IntPredicate::EQ),
            NotEqual => compare(IntPredicate::NE),
            Less { .. } if self.translation.options.faults.has(Fault::LlvmSignedCompare) => {
                compare(IntPredicate::SLT)
            }
            Less { signed: true } => compare(IntPredicate::SLT),
            Less { signed: false } => compare(IntPredicate::ULT),
            LessOrEqual { signed: true } => compare(IntPredicate::SLE),
            LessOrEqual { signed: false } => compare(IntPredicate::ULE),
            AddOverflows { signed } => overflows(signed, "add"),
            SubOverflows { signed } => overflows(signed, "sub"),
            MulOverflows { signed } => overflows(signed, "mul"),
        }
    }

    fn float_binary(&self, op: BinaryOp, a: FloatValue<'a>, b: FloatValue<'a>) -> Built<Value<'a>> {
        let compare = |predicate| self.builder.build_float_compare(predicate, a, b, "");
        Ok(match op {
            BinaryOp::Add => self.builder.build_float_add(a, b, "")?.into(),
            BinaryOp::Sub => self.builder.build_float_sub(a, b, "")?.into(),
            BinaryOp::Mul => self.builder.build_float_mul(a, b, "")?.into(),
            BinaryOp::Div { .. } => self.builder.build_float_div(a, b, "")?.into(),
            BinaryOp::Equal => compare(FloatPredicate::OEQ)?.into(),
            BinaryOp::NotEqual => compare(FloatPredicate::UNE)?.into(),
            BinaryOp::Less { .. } => compare(FloatPredicate::OLT)?.into(),
            BinaryOp::LessOrEqual { .. } => compare(FloatPredicate::OLE)?.into(),
            _ => unreachable!("LIR's checker refuses `{op}` on floats"),
        })
    }
}
