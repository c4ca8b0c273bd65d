//! Writes a function an instruction at a time, and drops whatever cannot be reached.
//!
//! So a caller may go on emitting after a crash or a return, without thinking about it.

use super::{
    Address, BinaryOp, Callee, Function, Instruction, Label, Local, LogKind, Operand, Rvalue,
    Scalar, Signature, Slot, SlotId, UnaryOp,
};

pub struct FunctionBuilder {
    function: Function,
    scopes: Vec<Scope>,
    /// For each label, whether a jump that can be reached names it.
    jumped_to: Vec<bool>,
    reachable: bool,
}

struct Scope {
    kind: ScopeKind,
    /// Whether its start can be reached. If not, none of it is written.
    entered: bool,
}

enum ScopeKind {
    Block(Label),
    Loop,
    Then,
    Else { then_goes_on: bool },
}

impl FunctionBuilder {
    pub fn new(name: impl Into<String>, params: &[Scalar], results: &[Scalar]) -> Self {
        let function = Function {
            name: name.into(),
            signature: Signature { params: params.to_vec(), results: results.to_vec() },
            locals: params.to_vec(),
            ..Function::default()
        };
        Self { function, scopes: Vec::new(), jumped_to: Vec::new(), reachable: true }
    }

    /// If the end can be reached, a function without results returns there.
    pub fn finish(mut self) -> Function {
        if self.function.signature.results.is_empty() {
            self.ret(&[]);
        }
        self.function
    }

    /// A parameter is a local like any other, and may be assigned.
    pub fn param(&self, index: usize) -> Local {
        assert!(index < self.function.signature.params.len());
        Local(index as u32)
    }

    pub fn local(&mut self, scalar: Scalar) -> Local {
        self.function.locals.push(scalar);
        Local(self.function.locals.len() as u32 - 1)
    }

    /// The address of a new slot.
    pub fn slot(&mut self, size: u32, align: u32) -> Operand {
        self.function.slots.push(Slot { size, align });
        Operand::Slot(SlotId(self.function.slots.len() as u32 - 1))
    }

    pub fn scalar_of(&self, operand: Operand) -> Scalar {
        operand.scalar(&self.function.locals)
    }

    pub fn assign(&mut self, local: Local, rvalue: Rvalue) {
        self.push(Instruction::Assign(local, rvalue));
    }

    pub fn set(&mut self, local: Local, value: Operand) {
        self.assign(local, Rvalue::Use(value));
    }

    /// A new local that starts as `value`.
    pub fn variable(&mut self, value: Operand) -> Local {
        let local = self.local(self.scalar_of(value));
        self.set(local, value);
        local
    }

    pub fn unary(&mut self, op: UnaryOp, value: Operand, result: Scalar) -> Operand {
        self.compute(result, Rvalue::Unary(op, value))
    }

    pub fn convert(&mut self, value: Operand, to: Scalar, signed: bool) -> Operand {
        if self.scalar_of(value) == to {
            return value;
        }
        self.unary(UnaryOp::Convert { signed }, value, to)
    }

    pub fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Operand {
        self.compute(op.result(self.scalar_of(left)), Rvalue::Binary(op, left, right))
    }

    /// The address as one pointer.
    pub fn pointer(&mut self, address: Address) -> Operand {
        match address.offset {
            0 => address.base,
            bytes => self.binary(BinaryOp::Offset, address.base, Operand::i64(bytes as u64)),
        }
    }

    pub fn load(&mut self, scalar: Scalar, address: Address) -> Operand {
        self.compute(scalar, Rvalue::Load(address))
    }

    pub fn store(&mut self, address: Address, value: Operand) {
        self.push(Instruction::Store(address, value));
    }

    pub fn copy_memory(&mut self, to: Address, from: Address, size: Operand) {
        if size != Operand::i64(0) {
            self.push(Instruction::CopyMemory { to, from, size });
        }
    }

    pub fn alloc(&mut self, size: Operand) -> Operand {
        self.compute(Scalar::Ptr, Rvalue::Alloc(size))
    }

    pub fn free(&mut self, pointer: Operand) {
        self.push(Instruction::Free(pointer));
    }

    pub fn call(&mut self, callee: Callee, args: &[Operand], results: &[Scalar]) -> Vec<Operand> {
        let results: Vec<Local> = results.iter().map(|&scalar| self.local(scalar)).collect();
        let values = results.iter().map(|&local| local.into()).collect();
        self.push(Instruction::Call { results, callee, args: args.to_vec() });
        values
    }

    pub fn log(&mut self, kind: LogKind, text: Operand, len: Operand) {
        self.push(Instruction::Log { kind, text, len });
    }

    pub fn begin_block(&mut self) -> Label {
        let label = self.label();
        self.begin(Instruction::Block(label), ScopeKind::Block(label));
        label
    }

    pub fn begin_loop(&mut self) -> Label {
        let label = self.label();
        self.begin(Instruction::Loop(label), ScopeKind::Loop);
        label
    }

    pub fn begin_if(&mut self, condition: Operand) {
        self.begin(Instruction::If(condition), ScopeKind::Then);
    }

    pub fn begin_else(&mut self) {
        let scope = self.scopes.last_mut().expect("`begin_else` follows `begin_if`");
        scope.kind = ScopeKind::Else { then_goes_on: self.reachable };
        self.reachable = scope.entered;
        self.push(Instruction::Else);
    }

    /// Closes the innermost block, loop or `if`.
    pub fn end(&mut self) {
        let scope = self.scopes.pop().expect("`end` follows a `begin`");
        if scope.entered {
            self.function.body.push(Instruction::End);
            self.reachable |= match scope.kind {
                ScopeKind::Block(label) => self.jumped_to[label.index()],
                ScopeKind::Loop => false,
                ScopeKind::Then => true,
                ScopeKind::Else { then_goes_on } => then_goes_on,
            };
        }
    }

    pub fn jump(&mut self, label: Label) {
        self.jumped_to[label.index()] |= self.reachable;
        self.push(Instruction::Jump(label));
    }

    pub fn jump_if(&mut self, condition: Operand, label: Label) {
        self.begin_if(condition);
        self.jump(label);
        self.end();
    }

    pub fn switch(&mut self, index: Operand, targets: Vec<Label>, default: Label) {
        for label in targets.iter().chain([&default]) {
            self.jumped_to[label.index()] |= self.reachable;
        }
        self.push(Instruction::Switch { index, targets, default });
    }

    /// Chooses among `count` cases (at least one), the last of which also takes any greater
    /// index. Follow this with each case's code in order, and `end_case` after each.
    pub fn begin_cases(&mut self, index: Operand, count: usize) -> Label {
        let done = self.begin_block();
        let mut targets: Vec<Label> = (0..count).map(|_| self.begin_block()).collect();
        targets.reverse();
        let default = targets.pop().expect("there is a case");
        self.switch(index, targets, default);
        self.end();
        done
    }

    /// `done` is what [`Self::begin_cases`] gave.
    pub fn end_case(&mut self, done: Label) {
        self.jump(done);
        self.end();
    }

    pub fn ret(&mut self, values: &[Operand]) {
        self.push(Instruction::Return(values.to_vec()));
    }

    pub fn crash(&mut self, text: Operand, len: Operand) {
        self.push(Instruction::Crash { text, len });
    }

    pub fn unreachable(&mut self) {
        self.push(Instruction::Unreachable);
    }

    fn label(&mut self) -> Label {
        self.jumped_to.push(false);
        Label(self.jumped_to.len() as u32 - 1)
    }

    fn begin(&mut self, instruction: Instruction, kind: ScopeKind) {
        self.scopes.push(Scope { kind, entered: self.reachable });
        self.push(instruction);
    }

    fn compute(&mut self, scalar: Scalar, rvalue: Rvalue) -> Operand {
        let local = self.local(scalar);
        self.assign(local, rvalue);
        local.into()
    }

    fn push(&mut self, instruction: Instruction) {
        if self.reachable {
            self.reachable = !instruction.is_terminator();
            self.function.body.push(instruction);
        }
    }
}
