//! LIR's checker: scalars agree, scopes nest, all code can be reached, and no local is read before
//! it is assigned. The engines rely on all four.

use super::{
    BinaryOp, Callee, Function, Instruction, Label, Local, MAX_ALIGN, Operand, Program, Rvalue,
    Scalar, Signature, UnaryOp,
};

type Verdict<T = ()> = Result<T, &'static str>;

fn require(condition: bool, otherwise: &'static str) -> Verdict {
    if condition { Ok(()) } else { Err(otherwise) }
}

impl Program {
    /// The error names the function and shows the instruction.
    pub fn check(&self) -> Result<(), String> {
        for &(_, id) in &self.entries {
            let entry = self.functions.get(id.index());
            if entry.is_none_or(|function| function.signature != Signature::default()) {
                return Err(format!("entry #{} is not a function from nothing to nothing", id.0));
            }
        }
        for (index, function) in self.functions.iter().enumerate() {
            let complain = |problem: &str| format!("in {}#{index}: {problem}", function.name);
            let mut checker = Checker::new(self, function).map_err(complain)?;
            for instruction in &function.body {
                checker.instruction(instruction).map_err(|problem| {
                    let text = self.display_instruction(instruction, &function.locals);
                    complain(&format!("{problem}, at `{text}`"))
                })?;
            }
            require(checker.scopes.is_empty(), "a scope has no end").map_err(complain)?;
            require(!checker.reachable, "control falls off the end").map_err(complain)?;
        }
        Ok(())
    }
}

struct Checker<'a> {
    program: &'a Program,
    function: &'a Function,
    scopes: Vec<Scope>,
    /// For each label whose scope is open, that scope's index.
    open_labels: Vec<Option<usize>>,
    reachable: bool,
    /// Which locals are assigned on every path to here.
    assigned: Vec<bool>,
    /// The same locals, in order, so that a scope can take back its own.
    trail: Vec<Local>,
}

struct Scope {
    kind: ScopeKind,
    trail_start: usize,
    /// What every path to the end so far has assigned inside the scope; `None` if there is no path.
    at_end: Option<Vec<Local>>,
}

#[derive(Clone, Copy, PartialEq)]
enum ScopeKind {
    Block(Label),
    Loop(Label),
    Then,
    Else,
}

impl<'a> Checker<'a> {
    fn new(program: &'a Program, function: &'a Function) -> Verdict<Self> {
        let Signature { params, results } = &function.signature;
        require(
            function.locals.starts_with(params),
            "the locals do not start with the parameters",
        )?;
        require(
            params.len().max(results.len()) <= Signature::MAX_LEN,
            "there are too many parameters or results",
        )?;
        let mut aligns = function.slots.iter().map(|slot| slot.align);
        require(
            aligns.all(|align| align.is_power_of_two() && align <= MAX_ALIGN),
            "a slot has an impossible alignment",
        )?;
        let mut assigned = vec![false; function.locals.len()];
        assigned[..params.len()].fill(true);
        Ok(Self {
            program,
            function,
            scopes: Vec::new(),
            open_labels: Vec::new(),
            reachable: true,
            assigned,
            trail: Vec::new(),
        })
    }

    fn instruction(&mut self, instruction: &Instruction) -> Verdict {
        let closes = matches!(instruction, Instruction::Else | Instruction::End);
        require(self.reachable || closes, "this cannot be reached")?;
        let mut operands = Ok(());
        instruction.for_each_operand(|operand| operands = operands.and(self.operand(operand)));
        operands?;
        for &local in instruction.assigned() {
            require(local.index() < self.assigned.len(), "there is no such local")?;
            self.assign(local);
        }
        self.scalars(instruction)?;
        self.control(instruction)
    }

    fn operand(&self, operand: Operand) -> Verdict {
        match operand {
            Operand::Local(local) => require(
                self.assigned.get(local.index()) == Some(&true),
                "a local may be read before it is assigned",
            ),
            Operand::Constant(scalar, bits) => {
                let width = 8 * scalar.size(self.program.pointer_width);
                require(u128::from(bits) >> width == 0, "a constant does not fit its scalar")
            }
            Operand::Slot(id) => require(id.index() < self.function.slots.len(), "no such slot"),
            Operand::Data(id) => require(id.index() < self.program.data.len(), "no such data"),
            Operand::Function(id) => {
                require(id.index() < self.program.functions.len(), "no such function")
            }
        }
    }

    fn scalars(&self, instruction: &Instruction) -> Verdict {
        use Scalar::{I8, I64, Ptr};
        let of = |operand: &Operand| operand.scalar(&self.function.locals);
        let of_local = |local: &Local| self.function.locals[local.index()];
        let agree = match instruction {
            Instruction::Assign(local, rvalue) => {
                let result = of_local(local);
                match rvalue {
                    Rvalue::Use(value) => of(value) == result,
                    Rvalue::Unary(op, value) => unary_fits(*op, of(value), result),
                    Rvalue::Binary(op, left, right) => {
                        binary_fits(*op, of(left), of(right)) && op.result(of(left)) == result
                    }
                    Rvalue::Load(address) => of(&address.base) == Ptr,
                    Rvalue::Alloc(size) => (of(size), result) == (I64, Ptr),
                }
            }
            Instruction::Store(address, _) => of(&address.base) == Ptr,
            Instruction::CopyMemory { to, from, size } => {
                [of(&to.base), of(&from.base), of(size)] == [Ptr, Ptr, I64]
            }
            Instruction::Call { results, callee: Callee::Direct(id), args } => {
                let callee = self.program.functions.get(id.index()).ok_or("no such function")?;
                args.iter().map(of).eq(callee.signature.params.iter().copied())
                    && results.iter().map(of_local).eq(callee.signature.results.iter().copied())
            }
            Instruction::Call { results, callee: Callee::Indirect(pointer), args } => {
                of(pointer) == Ptr && args.len().max(results.len()) <= Signature::MAX_LEN
            }
            Instruction::Free(pointer) => of(pointer) == Ptr,
            Instruction::Log { text, len, .. } | Instruction::Crash { text, len } => {
                (of(text), of(len)) == (Ptr, I64)
            }
            Instruction::If(condition) => of(condition) == I8,
            Instruction::Switch { index, .. } => of(index).is_integer(),
            Instruction::Return(values) => {
                values.iter().map(of).eq(self.function.signature.results.iter().copied())
            }
            _ => true,
        };
        require(agree, "the scalars do not fit")
    }

    fn control(&mut self, instruction: &Instruction) -> Verdict {
        match instruction {
            Instruction::Block(label) => self.open(ScopeKind::Block(*label))?,
            Instruction::Loop(label) => self.open(ScopeKind::Loop(*label))?,
            Instruction::If(_) => self.open(ScopeKind::Then)?,
            Instruction::Else => {
                let mut scope = self.close()?;
                require(scope.kind == ScopeKind::Then, "there is no `if` for this")?;
                scope.kind = ScopeKind::Else;
                self.scopes.push(scope);
                self.reachable = true;
            }
            Instruction::End => {
                let scope = self.close()?;
                let at_end =
                    if scope.kind == ScopeKind::Then { Some(vec![]) } else { scope.at_end };
                self.reachable = at_end.is_some();
                at_end.into_iter().flatten().for_each(|local| self.assign(local));
            }
            Instruction::Jump(label) => self.jump(*label)?,
            Instruction::Switch { targets, default, .. } => {
                targets.iter().chain([default]).try_for_each(|&label| self.jump(label))?;
            }
            _ => {}
        }
        self.reachable &= !instruction.is_terminator();
        Ok(())
    }

    fn assign(&mut self, local: Local) {
        if !std::mem::replace(&mut self.assigned[local.index()], true) {
            self.trail.push(local);
        }
    }

    fn open(&mut self, kind: ScopeKind) -> Verdict {
        if let ScopeKind::Block(label) | ScopeKind::Loop(label) = kind {
            if self.open_labels.len() <= label.index() {
                self.open_labels.resize(label.index() + 1, None);
            }
            let outer = self.open_labels[label.index()].replace(self.scopes.len());
            require(outer.is_none(), "the label is in use")?;
        }
        self.scopes.push(Scope { kind, trail_start: self.trail.len(), at_end: None });
        Ok(())
    }

    /// Leaves the innermost scope, and forgets what was assigned in it.
    fn close(&mut self) -> Verdict<Scope> {
        let depth = self.scopes.len().checked_sub(1).ok_or("no scope is open")?;
        if self.reachable {
            self.reach_end(depth);
        }
        let scope = self.scopes.remove(depth);
        if let ScopeKind::Block(label) | ScopeKind::Loop(label) = scope.kind {
            self.open_labels[label.index()] = None;
        }
        self.trail
            .drain(scope.trail_start..)
            .for_each(|local| self.assigned[local.index()] = false);
        Ok(scope)
    }

    fn jump(&mut self, label: Label) -> Verdict {
        let depth = self.open_labels.get(label.index()).copied().flatten();
        let depth = depth.ok_or("the label is not that of an enclosing scope")?;
        if let ScopeKind::Block(_) = self.scopes[depth].kind {
            self.reach_end(depth);
        }
        Ok(())
    }

    fn reach_end(&mut self, depth: usize) {
        let scope = &mut self.scopes[depth];
        match &mut scope.at_end {
            Some(locals) => locals.retain(|local| self.assigned[local.index()]),
            None => scope.at_end = Some(self.trail[scope.trail_start..].to_vec()),
        }
    }
}

fn unary_fits(op: UnaryOp, from: Scalar, to: Scalar) -> bool {
    use Scalar::{F32, F64, I32, I64, Ptr};
    match op {
        UnaryOp::Convert { .. } => {
            matches!((from, to), (Ptr, I64) | (I64, Ptr)) || (from != Ptr && to != Ptr)
        }
        UnaryOp::FloatToBits => matches!((from, to), (F32, I32) | (F64, I64)),
        UnaryOp::FloatFromBits => matches!((from, to), (I32, F32) | (I64, F64)),
        UnaryOp::Sqrt | UnaryOp::Floor => from.is_float() && from == to,
    }
}

fn binary_fits(op: BinaryOp, left: Scalar, right: Scalar) -> bool {
    use BinaryOp::*;
    match op {
        Offset => (left, right) == (Scalar::Ptr, Scalar::I64),
        ShiftLeft | ShiftRight { .. } => left.is_integer() && right.is_integer(),
        Equal | NotEqual => left == right,
        Add | Sub | Mul | Div { .. } | Less { .. } | LessOrEqual { .. } => {
            left == right && left != Scalar::Ptr
        }
        Rem { .. } | And | Or | Xor => left == right && left.is_integer(),
        AddOverflows { .. } | SubOverflows { .. } | MulOverflows { .. } => {
            left == right && left.is_integer()
        }
    }
}
