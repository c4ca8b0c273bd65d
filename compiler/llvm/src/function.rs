//! One function in LLVM's IR: control, calls and memory.
//!
//! A local that is assigned in one place is an SSA value. Any other lives in an `alloca`.

use std::mem::offset_of;

use inkwell::IntPredicate;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::basic_block::BasicBlock;
use inkwell::builder::{Builder, BuilderError};
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue, IntValue, PointerValue};
use rocsmith_faults::Fault;
use rocsmith_lir::ir::{
    Address, Callee, Function, FunctionId, Instruction, Label, Local, Operand, Rvalue, Scalar,
};
use rocsmith_runtime::native::Budget;
use rocsmith_runtime::{Halt, HostFunction, copy_pieces};
use rustc_hash::FxHashMap;

use crate::module::Translation;

pub(crate) type Built<T = ()> = Result<T, BuilderError>;
pub(crate) type Value<'a> = BasicValueEnum<'a>;

/// At -O0 a switch of up to this many cases is a chain of tests, which the fast selector takes.
const LONGEST_CHAIN: usize = 16;
/// LLVM's analysis of loops takes far more than linear time in those of one function, so only this
/// many calls of functions with a loop may be inlined into it.
const MOST_INLINED_LOOPS: usize = 24;

pub(crate) fn translate<'a>(
    translation: &Translation<'a>,
    builder: &Builder<'a>,
    id: FunctionId,
) -> Built {
    let function = &translation.program.functions[id.index()];
    let mut writer = Writer {
        translation,
        builder,
        function,
        output: translation.function(id),
        slots: Vec::new(),
        homes: Vec::new(),
        labels: FxHashMap::default(),
        scopes: Vec::new(),
        reachable: true,
        called_loops: 0,
    };
    writer.prologue(translation.graph.checks_limits(id))?;
    for (index, instruction) in function.body.iter().enumerate() {
        if translation.graph.takes_fuel(id, index) && translation.options.hosted {
            writer.spend_fuel()?;
        }
        writer.instruction(instruction)?;
    }
    Ok(())
}

pub(crate) struct Writer<'w, 'a> {
    pub(crate) translation: &'w Translation<'a>,
    pub(crate) builder: &'w Builder<'a>,
    function: &'a Function,
    output: FunctionValue<'a>,
    slots: Vec<PointerValue<'a>>,
    homes: Vec<Home<'a>>,
    labels: FxHashMap<Label, usize>,
    scopes: Vec<Scope<'a>>,
    reachable: bool,
    called_loops: usize,
}

#[derive(Clone, Copy)]
enum Home<'a> {
    NotYet,
    /// The result of a comparison stays an `i1` until it is needed as a byte.
    Value(Value<'a>),
    Memory(PointerValue<'a>),
}

enum Scope<'a> {
    /// Holds the block after its end, once something goes there.
    Forward(Option<BasicBlock<'a>>),
    Loop(BasicBlock<'a>),
}

impl<'a> Writer<'_, 'a> {
    pub(crate) fn scalar(&self, operand: Operand) -> Scalar {
        operand.scalar(&self.function.locals)
    }

    pub(crate) fn value(&self, operand: Operand) -> Built<Value<'a>> {
        self.truth_as_byte(self.raw_value(operand)?)
    }

    fn raw_value(&self, operand: Operand) -> Built<Value<'a>> {
        Ok(match operand {
            Operand::Local(local) => match self.homes[local.index()] {
                Home::Value(value) => value,
                Home::Memory(place) => self.builder.build_load(
                    self.translation.value_type(self.scalar(operand)),
                    place,
                    "",
                )?,
                Home::NotYet => unreachable!("LIR's checker finds a read before an assignment"),
            },
            Operand::Constant(scalar, bits) => self.constant(scalar, bits)?,
            Operand::Slot(slot) => self.slots[slot.index()].into(),
            Operand::Data(data) => self.translation.data(data).into(),
            Operand::Function(id) => self.translation.function_pointer(id).into(),
        })
    }

    fn truth_as_byte(&self, value: Value<'a>) -> Built<Value<'a>> {
        match value {
            Value::IntValue(truth) if truth.get_type().get_bit_width() == 1 => {
                self.resize(value, Scalar::I8, false)
            }
            _ => Ok(value),
        }
    }

    fn set(&mut self, local: Local, value: Value<'a>) -> Built {
        match self.homes[local.index()] {
            Home::Memory(place) => {
                _ = self.builder.build_store(place, self.truth_as_byte(value)?)?
            }
            _ => self.homes[local.index()] = Home::Value(value),
        }
        Ok(())
    }

    fn prologue(&mut self, checks_limits: bool) -> Built {
        self.enter(self.new_block());
        for slot in &self.function.slots {
            let bytes = self.translation.context.i8_type().array_type(slot.size);
            self.slots.push(aligned(self.builder.build_alloca(bytes, "")?, slot.align));
        }
        for (again, &scalar) in self.function.reassigned().into_iter().zip(&self.function.locals) {
            self.homes.push(match again {
                true => Home::Memory(
                    self.builder.build_alloca(self.translation.value_type(scalar), "")?,
                ),
                false => Home::NotYet,
            });
        }
        for (index, value) in self.output.get_param_iter().enumerate() {
            self.set(Local(index as u32), self.resize(value, self.function.locals[index], false)?)?;
        }
        if checks_limits {
            let limit =
                self.offset(self.translation.budget(), offset_of!(Budget, stack_limit) as i32)?;
            let limit = self.load(Scalar::Ptr, limit)?.into_pointer_value();
            let this_frame = self.constant(Scalar::I32, 0)?;
            let frame = self.intrinsic("llvm.frameaddress", &[Scalar::Ptr], &[this_frame])?;
            let frame = frame.into_pointer_value();
            let too_deep = self.builder.build_int_compare(IntPredicate::ULT, frame, limit, "")?;
            self.halt_if(too_deep, Halt::OutOfStack)?;
            self.take_fuel()?;
        }
        Ok(())
    }

    /// Gives what is left.
    fn spend_fuel(&mut self) -> Built<IntValue<'a>> {
        let word = self.translation.context.i64_type();
        let place = self.offset(self.translation.budget(), offset_of!(Budget, fuel) as i32)?;
        let fuel = self.load(Scalar::I64, place)?.into_int_value();
        let fuel = self.builder.build_int_sub(fuel, word.const_int(1, false), "")?;
        self.store(place, fuel.into())?;
        Ok(fuel)
    }

    fn take_fuel(&mut self) -> Built {
        if !self.translation.options.hosted {
            return Ok(());
        }
        let fuel = self.spend_fuel()?;
        let none = fuel.get_type().const_zero();
        let spent = self.builder.build_int_compare(IntPredicate::SLT, fuel, none, "")?;
        self.halt_if(spent, Halt::OutOfFuel)
    }

    fn halt_if(&mut self, condition: IntValue<'a>, reason: Halt) -> Built {
        let otherwise = self.branch(condition)?;
        self.leave(HostFunction::Halt, &[Operand::i64(reason as u64)])?;
        self.enter(otherwise);
        Ok(())
    }

    fn instruction(&mut self, instruction: &Instruction) -> Built {
        match *instruction {
            Instruction::Assign(local, rvalue) => {
                self.set(local, self.rvalue(rvalue, self.function.locals[local.index()])?)?;
            }
            Instruction::Store(to, value) => self.store(self.pointer(to)?, self.value(value)?)?,
            Instruction::CopyMemory { to, from, size } => self.copy(to, from, size)?,
            Instruction::Call { ref results, ref callee, ref args } => {
                self.call(results, callee, args)?;
            }
            Instruction::Free(pointer) => _ = self.call_host(HostFunction::Free, &[pointer])?,
            Instruction::Log { kind, text, len } => {
                self.call_host(HostFunction::Log, &[Operand::i64(kind as u64), text, len])?;
            }
            Instruction::Block(label) => {
                self.labels.insert(label, self.scopes.len());
                self.scopes.push(Scope::Forward(None));
            }
            Instruction::Loop(label) => {
                let start = self.new_block();
                self.builder.build_unconditional_branch(start)?;
                self.enter(start);
                self.labels.insert(label, self.scopes.len());
                self.scopes.push(Scope::Loop(start));
                self.take_fuel()?;
            }
            Instruction::If(condition) => {
                let otherwise = self.branch(self.truth(condition)?)?;
                self.scopes.push(Scope::Forward(Some(otherwise)));
            }
            Instruction::Else => {
                let otherwise = self.scopes.pop();
                self.scopes.push(Scope::Forward(None));
                if self.reachable {
                    self.jump(self.scopes.len() - 1)?;
                }
                if let Some(Scope::Forward(Some(otherwise))) = otherwise {
                    self.enter(otherwise);
                }
            }
            Instruction::End => {
                if let Some(Scope::Forward(Some(after))) = self.scopes.pop() {
                    if self.reachable {
                        self.builder.build_unconditional_branch(after)?;
                    }
                    self.enter(after);
                }
            }
            Instruction::Jump(label) => self.jump(self.labels[&label])?,
            Instruction::Switch { index, ref targets, default } => {
                self.switch(index, targets, default)?;
            }
            Instruction::Return(ref values) => self.ret(values)?,
            Instruction::Crash { text, len } => self.leave(HostFunction::Crash, &[text, len])?,
            Instruction::Unreachable => {
                self.leave(HostFunction::Halt, &[Operand::i64(Halt::Unreachable as u64)])?;
            }
        }
        self.reachable &= !instruction.is_terminator();
        Ok(())
    }

    fn rvalue(&self, rvalue: Rvalue, result: Scalar) -> Built<Value<'a>> {
        match rvalue {
            Rvalue::Use(value) => self.raw_value(value),
            Rvalue::Unary(op, value) => self.unary(op, value, result),
            Rvalue::Binary(op, left, right) => self.binary(op, left, right),
            Rvalue::Load(from) => self.load(result, self.pointer(from)?),
            Rvalue::Alloc(size) => {
                Ok(self.call_host(HostFunction::Alloc, &[size])?.expect("it returns a pointer"))
            }
        }
    }

    fn new_block(&self) -> BasicBlock<'a> {
        self.translation.context.append_basic_block(self.output, "")
    }

    /// Blocks are kept in the order of the source, so that most jumps fall through.
    fn enter(&mut self, block: BasicBlock<'a>) {
        let current = self.builder.get_insert_block();
        if let Some(current) = current.filter(|current| current.get_parent() == Some(self.output)) {
            _ = block.move_after(current);
        }
        self.builder.position_at_end(block);
        self.reachable = true;
    }

    fn truth(&self, condition: Operand) -> Built<IntValue<'a>> {
        let value = self.raw_value(condition)?.into_int_value();
        match value.get_type() {
            ty if ty.get_bit_width() == 1 => Ok(value),
            ty => self.builder.build_int_compare(IntPredicate::NE, value, ty.const_zero(), ""),
        }
    }

    /// Goes on where the condition holds, and gives the block for when it does not.
    fn branch(&mut self, condition: IntValue<'a>) -> Built<BasicBlock<'a>> {
        let (then, otherwise) = (self.new_block(), self.new_block());
        self.builder.build_conditional_branch(condition, then, otherwise)?;
        self.enter(then);
        Ok(otherwise)
    }

    fn destination(&mut self, depth: usize) -> BasicBlock<'a> {
        match self.scopes[depth] {
            Scope::Loop(block) | Scope::Forward(Some(block)) => block,
            Scope::Forward(None) => {
                let after = self.new_block();
                self.scopes[depth] = Scope::Forward(Some(after));
                after
            }
        }
    }

    fn jump(&mut self, depth: usize) -> Built {
        self.builder.build_unconditional_branch(self.destination(depth)).map(drop)
    }

    fn switch(&mut self, index: Operand, targets: &[Label], default: Label) -> Built {
        let index = self.resize(self.value(index)?, Scalar::I64, false)?.into_int_value();
        let default = self.destination(self.labels[&default]);
        let case = |(number, label)| {
            (index.get_type().const_int(number, false), self.destination(self.labels[label]))
        };
        let mut cases: Vec<_> = (0..).zip(targets).map(case).collect();
        if cases.len() > LONGEST_CHAIN && self.translation.options.faults.has(Fault::LlvmLongSwitch)
        {
            cases.pop();
        }
        if self.translation.options.optimize || !(1..=LONGEST_CHAIN).contains(&cases.len()) {
            return self.builder.build_switch(index, default, &cases).map(drop);
        }
        for (position, &(number, block)) in cases.iter().enumerate() {
            let next = if position + 1 < cases.len() { self.new_block() } else { default };
            let matches = self.builder.build_int_compare(IntPredicate::EQ, index, number, "")?;
            self.builder.build_conditional_branch(matches, block, next)?;
            if next != default {
                self.enter(next);
            }
        }
        Ok(())
    }

    fn call(&mut self, results: &[Local], callee: &Callee, args: &[Operand]) -> Built {
        let passed = |&arg| {
            Ok(self
                .resize(self.value(arg)?, self.translation.passed_as(self.scalar(arg)), false)?
                .into())
        };
        let values = args.iter().map(passed).collect::<Built<Vec<_>>>()?;
        let call = match *callee {
            Callee::Direct(id) => {
                self.builder.build_call(self.translation.function(id), &values, "")?
            }
            Callee::Indirect(pointer) => {
                let ty =
                    self.translation.function_type(&self.function.call_signature(args, results));
                let pointer = self.value(pointer)?.into_pointer_value();
                self.builder.build_indirect_call(ty, pointer, &values, "")?
            }
        };
        if let Callee::Direct(id) = *callee
            && self.translation.options.optimize
        {
            let body = &self.translation.program.functions[id.index()].body;
            let has_loop = body.iter().any(|it| matches!(it, Instruction::Loop(_)));
            self.called_loops += usize::from(has_loop);
            if has_loop && self.called_loops > MOST_INLINED_LOOPS {
                let kind = Attribute::get_named_enum_kind_id("noinline");
                let attribute = self.translation.context.create_enum_attribute(kind, 0);
                call.add_attribute(AttributeLoc::Function, attribute);
            }
        }
        for (index, &local) in results.iter().enumerate() {
            let value = match call.try_as_basic_value().basic() {
                Some(Value::StructValue(all)) => {
                    self.builder.build_extract_value(all, index as u32, "")?
                }
                Some(first) if index == 0 => first,
                _ => self.load(self.scalar(local.into()), self.result_place(index)?)?,
            };
            self.set(local, value)?;
        }
        Ok(())
    }

    fn ret(&self, operands: &[Operand]) -> Built {
        let values = operands.iter().map(|&value| self.value(value)).collect::<Built<Vec<_>>>()?;
        let returned = self.translation.returned(values.len());
        for (index, &value) in values.iter().enumerate().skip(returned) {
            self.store(self.result_place(index)?, value)?;
        }
        match &values[..returned] {
            [] => self.builder.build_return(None),
            [one] => self.builder.build_return(Some(one)),
            several => self.builder.build_aggregate_return(several),
        }
        .map(drop)
    }

    fn result_place(&self, index: usize) -> Built<PointerValue<'a>> {
        self.offset(self.translation.results(), 8 * index as i32)
    }

    fn call_host(&self, function: HostFunction, args: &[Operand]) -> Built<Option<Value<'a>>> {
        let args =
            args.iter().map(|&arg| Ok(self.value(arg)?.into())).collect::<Built<Vec<_>>>()?;
        let call = self.builder.build_call(self.translation.host_function(function), &args, "")?;
        Ok(call.try_as_basic_value().basic())
    }

    /// Calls a function of the host that does not return.
    fn leave(&self, function: HostFunction, args: &[Operand]) -> Built {
        self.call_host(function, args)?;
        self.builder.build_unreachable().map(drop)
    }

    fn pointer(&self, address: Address) -> Built<PointerValue<'a>> {
        self.offset(self.value(address.base)?.into_pointer_value(), address.offset)
    }

    fn offset(&self, base: PointerValue<'a>, bytes: i32) -> Built<PointerValue<'a>> {
        match bytes {
            0 => Ok(base),
            _ => self
                .advance(base, self.translation.context.i64_type().const_int(bytes as u64, true)),
        }
    }

    fn load(&self, scalar: Scalar, from: PointerValue<'a>) -> Built<Value<'a>> {
        Ok(aligned(self.builder.build_load(self.translation.value_type(scalar), from, "")?, 1))
    }

    fn store(&self, to: PointerValue<'a>, value: Value<'a>) -> Built {
        self.builder.build_store(to, value)?.set_alignment(1).expect("a store has an alignment");
        Ok(())
    }

    fn copy(&self, to: Address, from: Address, size: Operand) -> Built {
        if let Some(pieces) = copy_pieces(size).filter(|_| !self.translation.options.optimize) {
            let load = |(at, scalar)| Ok((at, self.load(scalar, self.pointer(from.plus(at))?)?));
            let mut loaded = pieces.map(load).collect::<Built<Vec<_>>>()?.into_iter();
            return loaded
                .try_for_each(|(at, value)| self.store(self.pointer(to.plus(at))?, value));
        }
        let (to, from, size) = (self.pointer(to)?, self.pointer(from)?, self.value(size)?);
        if self.translation.options.optimize {
            return self.builder.build_memmove(to, 1, from, 1, size.into_int_value()).map(drop);
        }
        let args = [to.into(), from.into(), size.into()];
        self.builder.build_call(self.translation.memmove(), &args, "").map(drop)
    }
}

fn aligned<'a, V: BasicValue<'a>>(value: V, align: u32) -> V {
    let instruction = value.as_instruction_value().expect("it is a load or an `alloca`");
    instruction.set_alignment(align).expect("LIR's alignments are powers of two");
    value
}
