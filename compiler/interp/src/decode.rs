//! Turns a function into steps for the machine: every operand a register, every label a position.
//!
//! A frame's registers are its locals, then its constants and the addresses of its slots.

use std::cell::OnceCell;

use rocsmith_faults::{Fault, Faults};
use rocsmith_lir::ir::{
    BinaryOp, Callee, Function, FunctionId, Instruction, Label, Local, LogKind, Operand, Program,
    Rvalue, Scalar, Signature, UnaryOp,
};
use rocsmith_runtime::{Limits, Offsets, Plan};
use rustc_hash::FxHashMap;

use crate::memory::{DATA_START, GAP, frame_shadow};

/// The pointer to the first function. No memory lies this high.
pub(crate) const FIRST_FUNCTION: u64 = 0xe000_0000;

pub(crate) type Register = u32;

#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) base: Register,
    pub(crate) offset: i32,
}

/// A `mask` covers the bits of a scalar. A `target` is an index into the steps.
pub(crate) enum Step {
    Move {
        to: Register,
        from: Register,
    },
    /// The commonest operations have steps of their own, which saves a second dispatch.
    Add {
        to: Register,
        a: Register,
        b: Register,
        mask: u64,
    },
    Equal {
        to: Register,
        a: Register,
        b: Register,
    },
    Binary {
        to: Register,
        op: BinaryOp,
        scalar: Scalar,
        a: Register,
        b: Register,
    },
    Unary {
        to: Register,
        op: UnaryOp,
        from: Scalar,
        result: Scalar,
        a: Register,
    },
    Load {
        to: Register,
        from: Place,
        mask: u64,
    },
    Store {
        to: Place,
        value: Register,
        mask: u64,
    },
    Copy {
        to: Place,
        from: Place,
        size: Register,
    },
    Alloc {
        to: Register,
        size: Register,
    },
    Free(Register),
    Log {
        kind: LogKind,
        text: Register,
        len: Register,
    },
    Call(Box<Call>),
    Return(Box<[Register]>),
    TakeFuel,
    TakeFuelUnchecked,
    Jump {
        target: u32,
    },
    JumpUnless {
        condition: Register,
        target: u32,
    },
    /// Followed by a `Jump` for each case, and one for the default.
    Switch {
        index: Register,
        cases: u32,
    },
    Crash {
        text: Register,
        len: Register,
    },
    Unreachable,
}

pub(crate) struct Call {
    pub(crate) target: DecodedCallee,
    pub(crate) args: Vec<Register>,
    pub(crate) results: Vec<Register>,
}

pub(crate) enum DecodedCallee {
    Direct(FunctionId),
    Indirect(Register, Signature),
}

#[derive(Default)]
pub(crate) struct Code {
    pub(crate) steps: Vec<Step>,
    pub(crate) locals: usize,
    /// The first values of the registers after the locals. The slots' come first, as offsets.
    pub(crate) constants: Vec<u64>,
    pub(crate) slots: usize,
    /// `None` if the slots are larger than any stack.
    pub(crate) frame_shadow: Option<Vec<u8>>,
}

pub(crate) struct Decoder<'a> {
    pub(crate) program: &'a Program,
    pub(crate) data: Offsets,
    plan: Plan,
    faults: Faults,
    decoded: Vec<OnceCell<Code>>,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(program: &'a Program, faults: Faults) -> Self {
        Self {
            program,
            data: Offsets::of_data(program, DATA_START, GAP),
            plan: Plan::of_entries(program),
            faults,
            decoded: program.functions.iter().map(|_| OnceCell::new()).collect(),
        }
    }

    #[inline]
    pub(crate) fn code(&self, id: FunctionId) -> &Code {
        self.decoded[id.index()].get_or_init(|| self.decode(id))
    }

    fn decode(&self, id: FunctionId) -> Code {
        let function = &self.program.functions[id.index()];
        let frame = Offsets::of_slots(function, GAP);
        let slots = frame.starts.iter().zip(&function.slots);
        let slots = slots.map(|(&start, slot)| start..start + slot.size as usize);
        let code = Code {
            steps: Vec::with_capacity(function.body.len() + 1),
            locals: function.locals.len(),
            constants: frame.starts.iter().map(|&start| start as u64).collect(),
            slots: frame.starts.len(),
            frame_shadow: (frame.end <= Limits::MAX_STACK).then(|| frame_shadow(slots, frame.end)),
        };
        let mut writer = Writer {
            decoder: self,
            function,
            code,
            constants: FxHashMap::default(),
            scopes: Vec::new(),
            labels: FxHashMap::default(),
        };
        if self.plan.checks_limits(id) {
            writer.code.steps.push(Step::TakeFuel);
        }
        for (index, instruction) in function.body.iter().enumerate() {
            if self.plan.takes_fuel(id, index) {
                writer.code.steps.push(Step::TakeFuelUnchecked);
            }
            writer.instruction(instruction);
        }
        writer.code
    }
}

struct Writer<'a> {
    decoder: &'a Decoder<'a>,
    function: &'a Function,
    code: Code,
    constants: FxHashMap<u64, Register>,
    /// For each open scope, the jumps that wait for its end.
    scopes: Vec<Vec<usize>>,
    labels: FxHashMap<Label, Destination>,
}

#[derive(Clone, Copy)]
enum Destination {
    EndOfScope(usize),
    Step(u32),
}

impl Writer<'_> {
    fn instruction(&mut self, instruction: &Instruction) {
        let here = self.code.steps.len();
        let step = match *instruction {
            Instruction::Assign(local, rvalue) => self.assign(local, rvalue),
            Instruction::Store(to, value) => Step::Store {
                to: self.place(to.base, to.offset),
                value: self.register(value),
                mask: self.mask(self.scalar(value)),
            },
            Instruction::CopyMemory { to, from, size } => Step::Copy {
                to: self.place(to.base, to.offset),
                from: self.place(from.base, from.offset),
                size: self.register(size),
            },
            Instruction::Call { ref results, ref callee, ref args } => {
                Step::Call(Box::new(self.call(results, callee, args)))
            }
            Instruction::Free(pointer) => Step::Free(self.register(pointer)),
            Instruction::Log { kind, text, len } => {
                Step::Log { kind, text: self.register(text), len: self.register(len) }
            }
            Instruction::Block(label) => {
                self.labels.insert(label, Destination::EndOfScope(self.scopes.len()));
                return self.scopes.push(Vec::new());
            }
            Instruction::Loop(label) => {
                self.labels.insert(label, Destination::Step(here as u32));
                self.scopes.push(Vec::new());
                Step::TakeFuel
            }
            Instruction::If(condition) => {
                self.scopes.push(vec![here]);
                Step::JumpUnless { condition: self.register(condition), target: 0 }
            }
            Instruction::Else => {
                self.code.steps.push(Step::Jump { target: 0 });
                self.end_scope();
                return self.scopes.push(vec![here]);
            }
            Instruction::End => return self.end_scope(),
            Instruction::Jump(label) => return self.jump(label),
            Instruction::Switch { index, ref targets, default } => {
                let index = self.register(index);
                self.code.steps.push(Step::Switch { index, cases: targets.len() as u32 });
                return targets.iter().chain([&default]).for_each(|&label| self.jump(label));
            }
            Instruction::Return(ref values) => {
                Step::Return(values.iter().map(|&value| self.register(value)).collect())
            }
            Instruction::Crash { text, len } => {
                Step::Crash { text: self.register(text), len: self.register(len) }
            }
            Instruction::Unreachable => Step::Unreachable,
        };
        self.code.steps.push(step);
    }

    fn assign(&mut self, local: Local, rvalue: Rvalue) -> Step {
        let (to, result) = (local.0, self.function.locals[local.index()]);
        let mask = self.mask(result);
        match rvalue {
            Rvalue::Use(value) => Step::Move { to, from: self.register(value) },
            Rvalue::Unary(_, value) if result == Scalar::Ptr => {
                Step::Add { to, a: self.register(value), b: self.register(Operand::NULL), mask }
            }
            Rvalue::Unary(op, value) => {
                Step::Unary { to, op, from: self.scalar(value), result, a: self.register(value) }
            }
            Rvalue::Binary(op, left, right) => {
                let (scalar, a, b) = (self.scalar(left), self.register(left), self.register(right));
                match op {
                    _ if scalar.is_float() => Step::Binary { to, op, scalar, a, b },
                    BinaryOp::Add | BinaryOp::Offset => Step::Add { to, a, b, mask },
                    BinaryOp::Equal => Step::Equal { to, a, b },
                    BinaryOp::ShiftRight { .. }
                        if self.decoder.faults.has(Fault::InterpreterShift) =>
                    {
                        Step::Binary {
                            to,
                            op: BinaryOp::ShiftRight { signed: false },
                            scalar,
                            a,
                            b,
                        }
                    }
                    _ => Step::Binary { to, op, scalar, a, b },
                }
            }
            Rvalue::Load(from) => Step::Load { to, from: self.place(from.base, from.offset), mask },
            Rvalue::Alloc(size) => Step::Alloc { to, size: self.register(size) },
        }
    }

    fn call(&mut self, results: &[Local], callee: &Callee, args: &[Operand]) -> Call {
        let target = match *callee {
            Callee::Direct(id) => DecodedCallee::Direct(id),
            Callee::Indirect(pointer) => DecodedCallee::Indirect(
                self.register(pointer),
                self.function.call_signature(args, results),
            ),
        };
        let args = args.iter().map(|&arg| self.register(arg)).collect();
        Call { target, args, results: results.iter().map(|local| local.0).collect() }
    }

    fn jump(&mut self, label: Label) {
        let target = match self.labels[&label] {
            Destination::Step(target) => target,
            Destination::EndOfScope(depth) => {
                self.scopes[depth].push(self.code.steps.len());
                0
            }
        };
        self.code.steps.push(Step::Jump { target });
    }

    fn end_scope(&mut self) {
        let here = self.code.steps.len() as u32;
        for waiting in self.scopes.pop().into_iter().flatten() {
            if let Step::Jump { target } | Step::JumpUnless { target, .. } =
                &mut self.code.steps[waiting]
            {
                *target = here;
            }
        }
    }

    fn register(&mut self, operand: Operand) -> Register {
        let bits = match operand {
            Operand::Local(local) => return local.0,
            Operand::Slot(slot) => return self.code.locals as u32 + slot.0,
            Operand::Constant(_, bits) => bits,
            Operand::Data(data) => self.decoder.data.starts[data.index()] as u64,
            Operand::Function(id) => FIRST_FUNCTION + u64::from(id.0),
        };
        *self.constants.entry(bits).or_insert_with(|| {
            self.code.constants.push(bits);
            (self.code.locals + self.code.constants.len() - 1) as Register
        })
    }

    fn place(&mut self, base: Operand, offset: i32) -> Place {
        Place { base: self.register(base), offset }
    }

    fn scalar(&self, operand: Operand) -> Scalar {
        operand.scalar(&self.function.locals)
    }

    fn mask(&self, scalar: Scalar) -> u64 {
        u64::MAX >> (64 - 8 * scalar.size(self.decoder.program.pointer_width))
    }
}
