//! LIR: what every engine runs. It knows scalars, memory and calls, and nothing of Roc.
//!
//! A function's body is a flat list of instructions. Control is structured as in Wasm: `Block`,
//! `Loop` and `If` open a scope that `End` closes, and a jump names an enclosing scope. So no
//! engine needs recursion to walk a body, however deeply the source was nested.

mod builder;
mod check;
mod operation;
mod print;

pub use builder::FunctionBuilder;
pub use operation::{BinaryOp, Scalar, UnaryOp};
pub use rocsmith_syntax::resolved::EntryKind;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// An index into [`Program::functions`].
    FunctionId,
    /// An index into [`Program::data`].
    DataId,
    /// A mutable scalar: an index into [`Function::locals`]. It is assigned on every path that
    /// reads it.
    Local,
    /// An index into [`Function::slots`].
    SlotId,
    /// Names one `Block` or `Loop` of a function. Labels count up from zero.
    Label,
}

/// The alignment of static data and of heap blocks, and the most that a slot may ask for.
pub const MAX_ALIGN: u32 = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PointerWidth {
    /// For Wasm.
    Bits32,
    /// For native code. The interpreter takes either width.
    #[default]
    Bits64,
}

impl PointerWidth {
    pub fn bytes(self) -> u32 {
        match self {
            Self::Bits32 => 4,
            Self::Bits64 => 8,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    pub pointer_width: PointerWidth,
    pub functions: Vec<Function>,
    /// Read-only bytes.
    pub data: Vec<Vec<u8>>,
    /// Functions with no parameters and no results.
    pub entries: Vec<(EntryKind, FunctionId)>,
}

impl Program {
    pub fn new(pointer_width: PointerWidth) -> Self {
        Self { pointer_width, ..Self::default() }
    }

    /// Reserves an id, so that a function can be called before [`Self::define`] gives its body.
    pub fn declare(&mut self) -> FunctionId {
        self.add_function(Function::default())
    }

    pub fn define(&mut self, id: FunctionId, function: Function) {
        self.functions[id.index()] = function;
    }

    pub fn add_function(&mut self, function: Function) -> FunctionId {
        self.functions.push(function);
        FunctionId(self.functions.len() as u32 - 1)
    }

    pub fn add_data(&mut self, bytes: impl Into<Vec<u8>>) -> DataId {
        self.data.push(bytes.into());
        DataId(self.data.len() as u32 - 1)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    pub params: Vec<Scalar>,
    pub results: Vec<Scalar>,
}

impl Signature {
    /// The most parameters, and the most results. Wasm engines refuse many more.
    pub const MAX_LEN: usize = 256;
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Function {
    /// For readers only; it need not be unique.
    pub name: String,
    pub signature: Signature,
    /// The parameters come first.
    pub locals: Vec<Scalar>,
    pub slots: Vec<Slot>,
    /// Control never falls off the end, and every instruction but `Else` and `End` can be reached.
    pub body: Vec<Instruction>,
}

impl Function {
    /// For each local, whether it is given a value in more than one place. The one assignment of
    /// any other local dominates its uses, so a code generator can treat it as an SSA value.
    pub fn reassigned(&self) -> Vec<bool> {
        let mut assigned = vec![false; self.locals.len()];
        assigned[..self.signature.params.len()].fill(true);
        let mut again = vec![false; self.locals.len()];
        for local in self.body.iter().flat_map(Instruction::assigned) {
            again[local.index()] = std::mem::replace(&mut assigned[local.index()], true);
        }
        again
    }

    /// The signature that a call in this function expects of its callee.
    pub fn call_signature(&self, args: &[Operand], results: &[Local]) -> Signature {
        Signature {
            params: args.iter().map(|arg| arg.scalar(&self.locals)).collect(),
            results: results.iter().map(|local| self.locals[local.index()]).collect(),
        }
    }
}

/// Stack memory that lasts for one call, and starts with unknown contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub size: u32,
    pub align: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Local(Local),
    /// The bits of the value, zero-extended from the scalar's width.
    Constant(Scalar, u64),
    /// The address of a slot.
    Slot(SlotId),
    /// The address of static data.
    Data(DataId),
    /// A pointer that can only be moved, compared and called. It is never null.
    Function(FunctionId),
}

impl Operand {
    pub const NULL: Self = Self::Constant(Scalar::Ptr, 0);

    /// Drops the bits that do not fit the scalar.
    pub fn constant(scalar: Scalar, bits: u64) -> Self {
        Self::Constant(scalar, bits & scalar.mask())
    }

    pub fn i64(value: u64) -> Self {
        Self::Constant(Scalar::I64, value)
    }

    pub fn bool(value: bool) -> Self {
        Self::Constant(Scalar::I8, value.into())
    }

    pub fn at(self, offset: i32) -> Address {
        Address { base: self, offset }
    }

    pub fn scalar(self, locals: &[Scalar]) -> Scalar {
        match self {
            Self::Local(local) => locals[local.index()],
            Self::Constant(scalar, _) => scalar,
            Self::Slot(_) | Self::Data(_) | Self::Function(_) => Scalar::Ptr,
        }
    }
}

impl From<Local> for Operand {
    fn from(local: Local) -> Self {
        Self::Local(local)
    }
}

/// A pointer and a number of bytes after it. Memory is little-endian; no access need be aligned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    pub base: Operand,
    pub offset: i32,
}

impl Address {
    pub fn plus(self, offset: i32) -> Self {
        Self { base: self.base, offset: self.offset + offset }
    }
}

/// What can be assigned to a local. The local's scalar is the type of the result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rvalue {
    Use(Operand),
    Unary(UnaryOp, Operand),
    Binary(BinaryOp, Operand, Operand),
    Load(Address),
    /// A heap block of so many bytes (`I64`, unsigned), with unknown contents. A size beyond the
    /// memory limit ends the run.
    Alloc(Operand),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Callee {
    Direct(FunctionId),
    /// The arguments and results must have exactly the scalars of the function that is pointed to.
    Indirect(Operand),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LogKind {
    /// The value of `main`.
    Output,
    Dbg,
    ExpectFailed,
}

impl LogKind {
    /// The inverse of `kind as u64`, which is how compiled code names a kind.
    pub fn from_code(code: u64) -> Self {
        match code {
            0 => Self::Output,
            1 => Self::Dbg,
            _ => Self::ExpectFailed,
        }
    }
}

/// A condition is an `I8`, true unless zero. A length or size is an `I64`.
#[derive(Clone, Debug, PartialEq)]
pub enum Instruction {
    Assign(Local, Rvalue),
    Store(Address, Operand),
    /// The two ranges may overlap. With a size of zero the addresses may be anything.
    CopyMemory {
        to: Address,
        from: Address,
        size: Operand,
    },
    Call {
        results: Vec<Local>,
        callee: Callee,
        args: Vec<Operand>,
    },
    /// Takes the very pointer that `Alloc` gave.
    Free(Operand),
    /// With a length of zero `text` may be anything.
    Log {
        kind: LogKind,
        text: Operand,
        len: Operand,
    },
    /// A jump to its label goes on after its `End`.
    Block(Label),
    /// A jump to its label starts it again. Reaching its `End` leaves it.
    Loop(Label),
    If(Operand),
    Else,
    End,
    Jump(Label),
    /// Jumps to `targets[index]`, or to `default`. The index is any integer, unsigned.
    Switch {
        index: Operand,
        targets: Vec<Label>,
        default: Label,
    },
    Return(Vec<Operand>),
    Crash {
        text: Operand,
        len: Operand,
    },
    /// Reaching this is a fault of the compiler, and every engine reports it.
    Unreachable,
}

impl Instruction {
    /// Whether control never goes on to the next instruction.
    pub fn is_terminator(&self) -> bool {
        matches!(
            self,
            Self::Jump(_)
                | Self::Switch { .. }
                | Self::Return(_)
                | Self::Crash { .. }
                | Self::Unreachable
        )
    }

    /// Visits everything that the instruction reads.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        match *self {
            Self::Assign(_, Rvalue::Use(a) | Rvalue::Unary(_, a) | Rvalue::Alloc(a))
            | Self::Assign(_, Rvalue::Load(Address { base: a, .. }))
            | Self::Free(a)
            | Self::If(a)
            | Self::Switch { index: a, .. } => visit(a),
            Self::Assign(_, Rvalue::Binary(_, a, b))
            | Self::Store(Address { base: a, .. }, b)
            | Self::Log { text: a, len: b, .. }
            | Self::Crash { text: a, len: b } => [a, b].into_iter().for_each(visit),
            Self::CopyMemory { to, from, size } => {
                [to.base, from.base, size].into_iter().for_each(visit);
            }
            Self::Call { ref callee, ref args, .. } => {
                if let Callee::Indirect(pointer) = *callee {
                    visit(pointer);
                }
                args.iter().copied().for_each(visit);
            }
            Self::Return(ref values) => values.iter().copied().for_each(visit),
            Self::Block(_)
            | Self::Loop(_)
            | Self::Else
            | Self::End
            | Self::Jump(_)
            | Self::Unreachable => {}
        }
    }

    /// The locals that the instruction assigns, after it has read its operands.
    pub fn assigned(&self) -> &[Local] {
        match self {
            Self::Assign(local, _) => std::slice::from_ref(local),
            Self::Call { results, .. } => results,
            _ => &[],
        }
    }
}
