//! One function in Cranelift's IR: control, calls and memory.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    self, AbiParam, Block, FuncRef, InstBuilder, JumpTableData, MemFlagsData, StackSlot,
    StackSlotData, StackSlotKind, TrapCode, Type, Value, types,
};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::JITModule;
use cranelift_module::Module;
use rocsmith_faults::Fault;
use rocsmith_lir::ir::{
    Address, Callee, Function, FunctionId, Instruction, Label, Local, Operand, Rvalue, Scalar,
    Signature,
};
use rocsmith_runtime::native::Budget;
use rocsmith_runtime::{Halt, HostFunction, copy_pieces};
use rustc_hash::FxHashMap;

use crate::Translation;

pub(crate) fn value_type(scalar: Scalar) -> Type {
    match scalar {
        Scalar::I8 => types::I8,
        Scalar::I16 => types::I16,
        Scalar::I32 => types::I32,
        Scalar::I64 | Scalar::Ptr => types::I64,
        Scalar::F32 => types::F32,
        Scalar::F64 => types::F64,
    }
}

pub(crate) fn signature(module: &JITModule, signature: &Signature) -> ir::Signature {
    let abi = |scalars: &[Scalar]| scalars.iter().map(|&s| AbiParam::new(value_type(s))).collect();
    ir::Signature {
        params: abi(&signature.params),
        returns: abi(&signature.results),
        ..module.make_signature()
    }
}

pub(crate) fn translate(
    translation: &Translation,
    module: &mut JITModule,
    id: FunctionId,
    output: &mut ir::Function,
    scratch: &mut FunctionBuilderContext,
) {
    let function = &translation.program.functions[id.index()];
    output.signature = signature(module, &function.signature);
    let mut builder = FunctionBuilder::new(output, scratch);
    let slots = function.slots.iter().map(|slot| {
        let align = slot.align.ilog2() as u8;
        let data = StackSlotData::new(StackSlotKind::ExplicitSlot, slot.size, align);
        builder.create_sized_stack_slot(data)
    });
    let slots = slots.collect();
    let word = StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3);
    let homes = function.reassigned().into_iter().map(|again| {
        if again { Home::Slot(builder.create_sized_stack_slot(word.clone())) } else { Home::NotYet }
    });
    let homes = homes.collect();
    let mut writer = Writer {
        translation,
        module,
        function,
        builder,
        slots,
        homes,
        callees: FxHashMap::default(),
        labels: FxHashMap::default(),
        scopes: Vec::new(),
        reachable: true,
    };
    writer.prologue(translation.graph.checks_limits(id));
    for (index, instruction) in function.body.iter().enumerate() {
        if translation.graph.takes_fuel(id, index) {
            writer.spend_fuel();
        }
        writer.instruction(instruction);
    }
    writer.builder.finalize(writer.module.target_config());
}

pub(crate) struct Writer<'a> {
    pub(crate) translation: &'a Translation<'a>,
    module: &'a mut JITModule,
    function: &'a Function,
    pub(crate) builder: FunctionBuilder<'a>,
    slots: Vec<StackSlot>,
    homes: Vec<Home>,
    callees: FxHashMap<FunctionId, FuncRef>,
    labels: FxHashMap<Label, usize>,
    scopes: Vec<Scope>,
    reachable: bool,
}

#[derive(Clone, Copy)]
enum Home {
    NotYet,
    Value(Value),
    /// For a local that is assigned again. Cranelift's variables would take memory in proportion
    /// to their number times that of the blocks.
    Slot(StackSlot),
}

enum Scope {
    /// Holds the block after its end, once something goes there.
    Forward(Option<Block>),
    Loop(Block),
}

impl Writer<'_> {
    pub(crate) fn scalar(&self, operand: Operand) -> Scalar {
        operand.scalar(&self.function.locals)
    }

    pub(crate) fn value(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Local(local) => match self.homes[local.index()] {
                Home::Value(value) => value,
                Home::Slot(slot) => {
                    let (ty, place) = (value_type(self.scalar(operand)), self.slot_address(slot));
                    self.builder.ins().load(ty, MemFlagsData::trusted(), place, 0)
                }
                Home::NotYet => unreachable!("LIR's checker finds a read before an assignment"),
            },
            Operand::Constant(Scalar::F32, bits) => {
                self.builder.ins().f32const(f32::from_bits(bits as u32))
            }
            Operand::Constant(Scalar::F64, bits) => {
                self.builder.ins().f64const(f64::from_bits(bits))
            }
            Operand::Constant(scalar, bits) => {
                self.builder.ins().iconst(value_type(scalar), bits as i64)
            }
            Operand::Slot(slot) => self.slot_address(self.slots[slot.index()]),
            Operand::Data(data) => self.address(self.translation.data[data.index()]),
            Operand::Function(id) => {
                let callee = self.callee(id);
                self.builder.ins().func_addr(types::I64, callee)
            }
        }
    }

    fn values(&mut self, operands: &[Operand]) -> Vec<Value> {
        operands.iter().map(|&operand| self.value(operand)).collect()
    }

    fn address(&mut self, address: usize) -> Value {
        self.builder.ins().iconst(types::I64, address as i64)
    }

    fn slot_address(&mut self, slot: StackSlot) -> Value {
        self.builder.ins().stack_addr(types::I64, slot, 0)
    }

    fn set(&mut self, local: Local, value: Value) {
        match self.homes[local.index()] {
            Home::Slot(slot) => {
                let place = self.slot_address(slot);
                self.builder.ins().store(MemFlagsData::trusted(), value, place, 0);
            }
            _ => self.homes[local.index()] = Home::Value(value),
        }
    }

    fn callee(&mut self, id: FunctionId) -> FuncRef {
        *self.callees.entry(id).or_insert_with(|| {
            let declared = self.translation.functions[self.translation.graph.position(id)];
            self.module.declare_func_in_func(declared, self.builder.func)
        })
    }

    fn prologue(&mut self, checks_limits: bool) {
        let entry = self.builder.create_block();
        self.builder.append_block_params_for_function_params(entry);
        self.enter(entry);
        for (index, value) in (0..).zip(self.builder.block_params(entry).to_vec()) {
            self.set(Local(index), value);
        }
        if checks_limits {
            let limit = self.address(self.translation.budget + offset_of!(Budget, stack_limit));
            let limit = self.builder.ins().load(types::I64, MemFlagsData::new(), limit, 0);
            let pointer = self.builder.ins().get_stack_pointer(types::I64);
            let too_deep = self.builder.ins().icmp(IntCC::UnsignedLessThan, pointer, limit);
            self.halt_if(too_deep, Halt::OutOfStack);
            self.take_fuel();
        }
    }

    /// Gives what is left.
    fn spend_fuel(&mut self) -> Value {
        let place = self.address(self.translation.budget + offset_of!(Budget, fuel));
        let fuel = self.builder.ins().load(types::I64, MemFlagsData::new(), place, 0);
        let fuel = self.builder.ins().iadd_imm_s(fuel, -1);
        self.builder.ins().store(MemFlagsData::new(), fuel, place, 0);
        fuel
    }

    fn take_fuel(&mut self) {
        let fuel = self.spend_fuel();
        let spent = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, fuel, 0);
        self.halt_if(spent, Halt::OutOfFuel);
    }

    fn halt_if(&mut self, condition: Value, reason: Halt) {
        let otherwise = self.branch(condition);
        self.leave(HostFunction::Halt, &[Operand::i64(reason as u64)]);
        self.enter(otherwise);
    }

    fn instruction(&mut self, instruction: &Instruction) {
        match *instruction {
            Instruction::Assign(local, rvalue) => {
                let value = self.rvalue(rvalue, self.function.locals[local.index()]);
                self.set(local, value);
            }
            Instruction::Store(to, value) => {
                let value = self.value(value);
                self.store(to, value);
            }
            Instruction::CopyMemory { to, from, size } => self.copy(to, from, size),
            Instruction::Call { ref results, ref callee, ref args } => {
                self.call(results, callee, args);
            }
            Instruction::Free(pointer) => _ = self.call_host(HostFunction::Free, &[pointer]),
            Instruction::Log { kind, text, len } => {
                self.call_host(HostFunction::Log, &[Operand::i64(kind as u64), text, len]);
            }
            Instruction::Block(label) => {
                self.labels.insert(label, self.scopes.len());
                self.scopes.push(Scope::Forward(None));
            }
            Instruction::Loop(label) => {
                let start = self.builder.create_block();
                self.builder.ins().jump(start, []);
                self.builder.switch_to_block(start);
                self.labels.insert(label, self.scopes.len());
                self.scopes.push(Scope::Loop(start));
                self.take_fuel();
            }
            Instruction::If(condition) => {
                let condition = self.value(condition);
                let otherwise = self.branch(condition);
                self.scopes.push(Scope::Forward(Some(otherwise)));
            }
            Instruction::Else => {
                let otherwise = self.scopes.pop();
                self.scopes.push(Scope::Forward(None));
                if self.reachable {
                    self.jump(self.scopes.len() - 1);
                }
                if let Some(Scope::Forward(Some(otherwise))) = otherwise {
                    self.enter(otherwise);
                }
            }
            Instruction::End => match self.scopes.pop() {
                Some(Scope::Loop(start)) => self.builder.seal_block(start),
                Some(Scope::Forward(Some(after))) => {
                    if self.reachable {
                        self.builder.ins().jump(after, []);
                    }
                    self.enter(after);
                }
                _ => {}
            },
            Instruction::Jump(label) => self.jump(self.labels[&label]),
            Instruction::Switch { index, ref targets, default } => {
                self.switch(index, targets, default);
            }
            Instruction::Return(ref values) => {
                let values = self.values(values);
                self.builder.ins().return_(&values);
            }
            Instruction::Crash { text, len } => self.leave(HostFunction::Crash, &[text, len]),
            Instruction::Unreachable => {
                self.leave(HostFunction::Halt, &[Operand::i64(Halt::Unreachable as u64)]);
            }
        }
        self.reachable &= !instruction.is_terminator();
    }

    fn rvalue(&mut self, rvalue: Rvalue, result: Scalar) -> Value {
        match rvalue {
            Rvalue::Use(value) => self.value(value),
            Rvalue::Unary(op, value) => self.unary(op, value, result),
            Rvalue::Binary(op, left, right) => self.binary(op, left, right),
            Rvalue::Load(from) => self.load(result, from),
            Rvalue::Alloc(size) => {
                let call = self.call_host(HostFunction::Alloc, &[size]);
                self.builder.inst_results(call)[0]
            }
        }
    }

    /// Goes on in a block to which all jumps have been made.
    fn enter(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
        self.reachable = true;
    }

    /// Goes on where the condition holds, and gives the block for when it does not.
    fn branch(&mut self, condition: Value) -> Block {
        let (then, otherwise) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().brif(condition, then, [], otherwise, []);
        self.enter(then);
        otherwise
    }

    fn destination(&mut self, depth: usize) -> Block {
        match &mut self.scopes[depth] {
            Scope::Loop(start) => *start,
            Scope::Forward(after) => *after.get_or_insert_with(|| self.builder.create_block()),
        }
    }

    fn jump(&mut self, depth: usize) {
        let block = self.destination(depth);
        self.builder.ins().jump(block, []);
    }

    fn switch(&mut self, index: Operand, targets: &[Label], default: Label) {
        let mut index_value = self.value(index);
        if self.scalar(index) == Scalar::I64 {
            let past_the_end = self.value(Operand::i64(targets.len() as u64));
            index_value = self.builder.ins().umin(index_value, past_the_end);
        }
        let index = self.resize(index_value, types::I32, false);
        let mut edge = |label: &Label| {
            let block = self.destination(self.labels[label]);
            self.builder.func.dfg.block_call(block, &[])
        };
        let (default, targets) = (edge(&default), targets.iter().map(edge).collect::<Vec<_>>());
        let table = self.builder.create_jump_table(JumpTableData::new(default, &targets));
        self.builder.ins().br_table(index, table);
    }

    fn call(&mut self, results: &[Local], callee: &Callee, args: &[Operand]) {
        let call = match *callee {
            Callee::Direct(id) => {
                let (callee, mut values) = (self.callee(id), self.values(args));
                if self.translation.faults.has(Fault::DevStackArgument) {
                    for (value, &arg) in values.iter_mut().zip(args).skip(8) {
                        if self.scalar(arg) == Scalar::I64 {
                            let low = self.builder.ins().ireduce(types::I32, *value);
                            *value = self.builder.ins().uextend(types::I64, low);
                        }
                    }
                }
                self.builder.ins().call(callee, &values)
            }
            Callee::Indirect(pointer) => {
                self.call_pointer(pointer, &self.function.call_signature(args, results), args)
            }
        };
        for (index, &local) in results.iter().enumerate() {
            self.set(local, self.builder.inst_results(call)[index]);
        }
    }

    fn call_pointer(&mut self, pointer: Operand, ty: &Signature, args: &[Operand]) -> ir::Inst {
        let ty = self.builder.import_signature(signature(self.module, ty));
        let (pointer, args) = (self.value(pointer), self.values(args));
        self.builder.ins().call_indirect(ty, pointer, &args)
    }

    fn call_host(&mut self, function: HostFunction, args: &[Operand]) -> ir::Inst {
        self.call_pointer(Operand::i64(function.address() as u64), &function.signature(), args)
    }

    /// Calls a function of the host that does not return.
    fn leave(&mut self, function: HostFunction, args: &[Operand]) {
        self.call_host(function, args);
        self.builder.ins().trap(TrapCode::unwrap_user(1));
    }

    fn load(&mut self, scalar: Scalar, from: Address) -> Value {
        let base = self.value(from.base);
        self.builder.ins().load(value_type(scalar), MemFlagsData::new(), base, from.offset)
    }

    fn store(&mut self, to: Address, value: Value) {
        let base = self.value(to.base);
        self.builder.ins().store(MemFlagsData::new(), value, base, to.offset);
    }

    fn copy(&mut self, to: Address, from: Address, size: Operand) {
        if let Some(pieces) = copy_pieces(size) {
            let loaded: Vec<_> =
                pieces.map(|(at, scalar)| (at, self.load(scalar, from.plus(at)))).collect();
            return loaded.into_iter().for_each(|(at, value)| self.store(to.plus(at), value));
        }
        let [to, from] = [to, from].map(|address| {
            let base = self.value(address.base);
            self.builder.ins().iadd_imm_s(base, i64::from(address.offset))
        });
        let size = self.value(size);
        self.builder.call_memmove(self.module.target_config(), to, from, size);
    }
}
