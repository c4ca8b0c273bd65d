//! One function's code: control, calls and memory. LIR's scopes are Wasm's own.

use rocsmith_faults::Fault;
use rocsmith_lir::ir::{
    Address, Callee, Function, FunctionId, Instruction, Label, Operand, Rvalue, Scalar,
};
use rocsmith_runtime::{Halt, HostFunction, Offsets, copy_pieces};
use rustc_hash::FxHashMap;
use wasm_encoder::{BlockType, InstructionSink, MemArg, ValType};

use crate::calls::{Calls, Convention};
use crate::locals::Locals;
use crate::module::{FUEL, STACK_POINTER, Translation, value_type};

pub(crate) fn encode(
    translation: &Translation,
    id: FunctionId,
    calls: &mut Calls,
) -> wasm_encoder::Function {
    let function = &translation.program.functions[id.index()];
    let Locals { indices, mut declared } = Locals::assign(function);
    let frame_pointer = (function.signature.params.len() + declared.len()) as u32;
    if !function.slots.is_empty() {
        declared.push(ValType::I32);
    }
    if translation.convention() == Convention::Globals {
        declared.splice(0..0, function.signature.params.iter().copied().map(value_type));
    }
    let mut writer = Writer {
        translation,
        function,
        calls,
        output: wasm_encoder::Function::new_with_locals_types(declared),
        locals: indices,
        frame: Offsets::of_slots(function, 0),
        frame_pointer,
        depth: 0,
        label_depths: FxHashMap::default(),
    };
    writer.prologue(translation.graph.checks_limits(id));
    for (index, instruction) in function.body.iter().enumerate() {
        if translation.graph.takes_fuel(id, index) && translation.is_hosted() {
            writer.spend_fuel();
        }
        writer.instruction(instruction);
    }
    // Validation cannot tell that the end of a closed scope is never reached.
    if function.body.last() == Some(&Instruction::End) {
        writer.code().unreachable();
    }
    writer.code().end();
    writer.output
}

pub(crate) struct Writer<'a> {
    pub(crate) translation: &'a Translation<'a>,
    function: &'a Function,
    calls: &'a mut Calls,
    pub(crate) output: wasm_encoder::Function,
    locals: Vec<u32>,
    frame: Offsets,
    frame_pointer: u32,
    /// How many scopes are open.
    depth: u32,
    label_depths: FxHashMap<Label, u32>,
}

impl Writer<'_> {
    pub(crate) fn code(&mut self) -> InstructionSink<'_> {
        self.output.instructions()
    }

    pub(crate) fn scalar(&self, operand: Operand) -> Scalar {
        operand.scalar(&self.function.locals)
    }

    /// An `I8` or `I16` is always held zero-extended.
    pub(crate) fn push(&mut self, operand: Operand) -> InstructionSink<'_> {
        let mut code = self.output.instructions();
        match operand {
            Operand::Local(local) => code.local_get(self.locals[local.index()]),
            Operand::Constant(Scalar::I64, bits) => code.i64_const(bits as i64),
            Operand::Constant(Scalar::F32, bits) => {
                code.f32_const(f32::from_bits(bits as u32).into())
            }
            Operand::Constant(Scalar::F64, bits) => code.f64_const(f64::from_bits(bits).into()),
            Operand::Constant(_, bits) => code.i32_const(bits as i32),
            Operand::Slot(slot) => {
                let offset = self.frame.starts[slot.index()] as i32;
                code.local_get(self.frame_pointer).i32_const(offset).i32_add()
            }
            Operand::Data(data) => {
                code.i32_const(self.translation.data.starts[data.index()] as i32)
            }
            Operand::Function(id) => {
                code.i32_const(self.calls.pointer(self.translation.function_index(id)))
            }
        };
        code
    }

    fn prologue(&mut self, checks_limits: bool) {
        if self.translation.convention() == Convention::Globals {
            let params = &self.function.signature.params;
            self.receive(params.iter().copied());
            (0..params.len() as u32).rev().for_each(|param| _ = self.code().local_set(param));
        }
        if !self.function.slots.is_empty() {
            let (size, frame_pointer) = (self.frame.end as i32, self.frame_pointer);
            self.code().global_get(STACK_POINTER).i32_const(size).i32_sub();
            self.code().local_tee(frame_pointer).global_set(STACK_POINTER);
        }
        if checks_limits {
            let limit = self.translation.stack_limit as i32;
            self.code().global_get(STACK_POINTER).i32_const(limit).i32_lt_s();
            self.halt_if(Halt::OutOfStack);
            self.take_fuel();
        }
    }

    fn spend_fuel(&mut self) {
        self.code().global_get(FUEL).i64_const(1).i64_sub().global_set(FUEL);
    }

    fn take_fuel(&mut self) {
        if self.translation.is_hosted() {
            self.spend_fuel();
            self.code().global_get(FUEL).i64_const(0).i64_lt_s();
            self.halt_if(Halt::OutOfFuel);
        }
    }

    fn halt_if(&mut self, reason: Halt) {
        self.code().if_(BlockType::Empty);
        self.call_host(HostFunction::Halt, &[Operand::i64(reason as u64)]).unreachable().end();
    }

    fn call_host(&mut self, function: HostFunction, args: &[Operand]) -> InstructionSink<'_> {
        args.iter().for_each(|&arg| _ = self.push(arg));
        let index = self.translation.host_index(function);
        self.code().call(index);
        self.code()
    }

    /// Puts arguments or results where the other side of a call looks for them.
    fn send(&mut self, operands: &[Operand]) {
        for (position, &operand) in operands.iter().enumerate() {
            self.push(operand);
            if self.translation.convention() == Convention::Globals {
                let global = self.calls.value_global(self.scalar(operand), position);
                self.code().global_set(global);
            }
        }
    }

    /// Leaves what was sent on the operand stack.
    fn receive(&mut self, scalars: impl Iterator<Item = Scalar>) {
        if self.translation.convention() == Convention::Globals {
            for (position, scalar) in scalars.enumerate() {
                let global = self.calls.value_global(scalar, position);
                self.code().global_get(global);
            }
        }
    }

    fn instruction(&mut self, instruction: &Instruction) {
        match *instruction {
            Instruction::Assign(local, rvalue) => {
                self.rvalue(rvalue, self.function.locals[local.index()]);
            }
            Instruction::Store(to, value) => {
                let at = self.push_base(to);
                self.push(value);
                self.store(self.scalar(value), at);
            }
            Instruction::CopyMemory { to, from, size } => self.copy(to, from, size),
            Instruction::Call { ref results, ref callee, ref args } => {
                self.send(args);
                match *callee {
                    Callee::Direct(id) => {
                        let index = self.translation.function_index(id);
                        self.code().call(index);
                    }
                    Callee::Indirect(pointer) => {
                        let signature = self.function.call_signature(args, results);
                        let ty = self.calls.type_index(&signature, self.translation.convention());
                        self.push(pointer).call_indirect(0, ty);
                    }
                }
                let locals = &self.function.locals;
                self.receive(results.iter().map(|local| locals[local.index()]));
            }
            Instruction::Free(pointer) => _ = self.call_host(HostFunction::Free, &[pointer]),
            Instruction::Log { kind, text, len } => {
                self.call_host(HostFunction::Log, &[Operand::i64(kind as u64), text, len]);
            }
            Instruction::Block(label) => _ = self.open(Some(label)).block(BlockType::Empty),
            Instruction::Loop(label) => {
                self.open(Some(label)).loop_(BlockType::Empty);
                self.take_fuel();
            }
            Instruction::If(condition) => {
                self.push(condition);
                self.open(None).if_(BlockType::Empty);
            }
            Instruction::Else => _ = self.code().else_(),
            Instruction::End => {
                self.depth -= 1;
                self.code().end();
            }
            Instruction::Jump(label) => {
                let distance = self.distance(label);
                self.code().br(distance);
            }
            Instruction::Switch { index, ref targets, default } => {
                self.switch(index, targets, default);
            }
            Instruction::Return(ref values) => {
                if !self.function.slots.is_empty() {
                    let (size, frame_pointer) = (self.frame.end as i32, self.frame_pointer);
                    self.code().local_get(frame_pointer).i32_const(size).i32_add();
                    self.code().global_set(STACK_POINTER);
                }
                self.send(values);
                self.code().return_();
            }
            Instruction::Crash { text, len } => {
                self.call_host(HostFunction::Crash, &[text, len]).unreachable();
            }
            Instruction::Unreachable => {
                let reason = Operand::i64(Halt::Unreachable as u64);
                self.call_host(HostFunction::Halt, &[reason]).unreachable();
            }
        }
        for local in instruction.assigned().iter().rev() {
            let index = self.locals[local.index()];
            self.code().local_set(index);
        }
    }

    fn rvalue(&mut self, rvalue: Rvalue, result: Scalar) {
        match rvalue {
            Rvalue::Use(value) => _ = self.push(value),
            Rvalue::Unary(op, value) => self.unary(op, value, result),
            Rvalue::Binary(op, left, right) => self.binary(op, left, right),
            Rvalue::Load(from) => self.load(result, from),
            Rvalue::Alloc(size) => _ = self.call_host(HostFunction::Alloc, &[size]),
        }
    }

    fn open(&mut self, label: Option<Label>) -> InstructionSink<'_> {
        self.depth += 1;
        self.label_depths.extend(label.map(|label| (label, self.depth)));
        self.code()
    }

    fn distance(&self, label: Label) -> u32 {
        self.depth - self.label_depths[&label]
    }

    fn switch(&mut self, index: Operand, targets: &[Label], default: Label) {
        let default = self.distance(default);
        if self.scalar(index) == Scalar::I64 {
            self.push(index).i64_const(targets.len() as i64).i64_ge_u().br_if(default);
            self.push(index).i32_wrap_i64();
        } else {
            self.push(index);
        }
        let distances: Vec<u32> = targets.iter().map(|&label| self.distance(label)).collect();
        self.code().br_table(distances, default);
    }

    /// Pushes as little of the address as an access needs; the rest is in the result.
    fn push_base(&mut self, address: Address) -> MemArg {
        let offset = match (address.base, u64::try_from(address.offset)) {
            (Operand::Slot(slot), Ok(offset)) => {
                let frame_pointer = self.frame_pointer;
                self.code().local_get(frame_pointer);
                self.frame.starts[slot.index()] as u64 + offset
            }
            (base, Ok(offset)) => {
                self.push(base);
                offset
            }
            (_, Err(_)) => {
                self.push_address(address);
                0
            }
        };
        MemArg { offset, align: 0, memory_index: 0 }
    }

    fn push_address(&mut self, address: Address) {
        let mut code = self.push(address.base);
        if address.offset != 0 {
            code.i32_const(address.offset).i32_add();
        }
    }

    fn load(&mut self, scalar: Scalar, from: Address) {
        let mut at = self.push_base(from);
        if matches!(from.base, Operand::Local(_)) && self.translation.faults.has(Fault::WasmFarLoad)
        {
            at.offset &= 0xff;
        }
        let mut code = self.code();
        match scalar {
            Scalar::I8 => code.i32_load8_u(at),
            Scalar::I16 => code.i32_load16_u(at),
            Scalar::I32 | Scalar::Ptr => code.i32_load(at),
            Scalar::I64 => code.i64_load(at),
            Scalar::F32 => code.f32_load(at),
            Scalar::F64 => code.f64_load(at),
        };
    }

    fn store(&mut self, scalar: Scalar, at: MemArg) {
        let mut code = self.code();
        match scalar {
            Scalar::I8 => code.i32_store8(at),
            Scalar::I16 => code.i32_store16(at),
            Scalar::I32 | Scalar::Ptr => code.i32_store(at),
            Scalar::I64 => code.i64_store(at),
            Scalar::F32 => code.f32_store(at),
            Scalar::F64 => code.f64_store(at),
        };
    }

    fn copy(&mut self, to: Address, from: Address, size: Operand) {
        if let Some(pieces) = copy_pieces(size) {
            // The operand stack holds every piece and its destination until all are loaded.
            let mut stores = Vec::new();
            for (offset, scalar) in pieces {
                stores.push((scalar, self.push_base(to.plus(offset))));
                self.load(scalar, from.plus(offset));
            }
            return stores.into_iter().rev().for_each(|(scalar, at)| self.store(scalar, at));
        }
        // `memory.copy` checks its addresses even when it copies nothing.
        self.push(size).i64_const(0).i64_ne().if_(BlockType::Empty);
        self.push_address(to);
        self.push_address(from);
        self.push(size).i32_wrap_i64().memory_copy(0, 0).end();
    }
}
