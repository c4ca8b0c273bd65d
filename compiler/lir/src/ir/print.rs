//! LIR as text, for `emit lir` and for reports.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use super::{
    Address, BinaryOp, Callee, EntryKind, FunctionId, Instruction, Label, Local, LogKind, Operand,
    Program, Rvalue, Scalar, UnaryOp,
};

/// Deeper scopes are not indented further, so that the text stays linear in the program.
const MAX_INDENT: usize = 40;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.write(f, 0..self.functions.len(), 0..self.data.len())
    }
}

impl Program {
    /// Some of the functions, by index, and the data that they use.
    pub(crate) fn print_only(&self, functions: &[usize]) -> String {
        let mut data = BTreeSet::new();
        for instruction in functions.iter().flat_map(|&index| &self.functions[index].body) {
            instruction.for_each_operand(|operand| {
                if let Operand::Data(id) = operand {
                    data.insert(id.index());
                }
            });
        }
        fmt::from_fn(|f| self.write(f, functions.iter().copied(), data.iter().copied())).to_string()
    }

    fn write(
        &self,
        f: &mut Formatter,
        mut functions: impl Iterator<Item = usize>,
        data: impl Iterator<Item = usize>,
    ) -> fmt::Result {
        for &(kind, id) in &self.entries {
            let kind = if kind == EntryKind::Main { "main" } else { "expect" };
            writeln!(f, "entry {kind} = {}", self.show(Operand::Function(id)))?;
        }
        for index in data {
            writeln!(f, "data{index} = \"{}\"", self.data[index].escape_ascii())?;
        }
        functions.try_for_each(|index| {
            write!(f, "\n{}", self.display_function(FunctionId(index as u32)))
        })
    }

    fn display_function(&self, id: FunctionId) -> impl Display {
        fmt::from_fn(move |f| {
            let function = &self.functions[id.index()];
            let params = (0..function.signature.params.len() as u32).map(Local);
            let params = list(params.map(|local| typed(local, &function.locals)));
            write!(f, "fn {}({params})", self.show(Operand::Function(id)))?;
            if !function.signature.results.is_empty() {
                write!(f, " -> {}", list(function.signature.results.iter()))?;
            }
            writeln!(f)?;
            for (index, slot) in function.slots.iter().enumerate() {
                writeln!(f, "  slot{index}: {} bytes, align {}", slot.size, slot.align)?;
            }
            let mut depth = 1_usize;
            for instruction in &function.body {
                use Instruction::{Block, Else, End, If, Loop};
                depth = depth.saturating_sub(matches!(instruction, Else | End).into());
                let text = self.display_instruction(instruction, &function.locals);
                writeln!(f, "{:1$}{text}", "", 2 * depth.min(MAX_INDENT))?;
                depth += usize::from(matches!(instruction, Block(_) | Loop(_) | If(_) | Else));
            }
            Ok(())
        })
    }

    pub(super) fn display_instruction(
        &self,
        instruction: &Instruction,
        locals: &[Scalar],
    ) -> impl Display {
        fmt::from_fn(move |f| {
            let assigned = instruction.assigned();
            if !assigned.is_empty() {
                write!(f, "{} = ", list(assigned.iter().map(|&local| typed(local, locals))))?;
            }
            let show = |operand: &Operand| self.show(*operand);
            match instruction {
                Instruction::Assign(_, rvalue) => match rvalue {
                    Rvalue::Use(a) => show(a).fmt(f),
                    Rvalue::Unary(op, a) => write!(f, "{op} {}", show(a)),
                    Rvalue::Binary(op, a, b) => write!(f, "{op} {}, {}", show(a), show(b)),
                    Rvalue::Load(from) => write!(f, "load {}", self.place(*from)),
                    Rvalue::Alloc(size) => write!(f, "alloc {}", show(size)),
                },
                Instruction::Store(to, a) => write!(f, "store {}, {}", self.place(*to), show(a)),
                Instruction::CopyMemory { to, from, size } => {
                    write!(f, "copy {}, {}, {}", self.place(*to), self.place(*from), show(size))
                }
                Instruction::Call { callee, args, .. } => {
                    let callee = match *callee {
                        Callee::Direct(id) => Operand::Function(id),
                        Callee::Indirect(pointer) => pointer,
                    };
                    write!(f, "call {}({})", self.show(callee), list(args.iter().map(show)))
                }
                Instruction::Free(pointer) => write!(f, "free {}", show(pointer)),
                Instruction::Log { kind, text, len } => {
                    let name = match kind {
                        LogKind::Output => "output",
                        LogKind::Dbg => "dbg",
                        LogKind::ExpectFailed => "expect_failed",
                    };
                    write!(f, "{name} {}, {}", show(text), show(len))
                }
                Instruction::Block(label) => write!(f, "block {label}"),
                Instruction::Loop(label) => write!(f, "loop {label}"),
                Instruction::If(condition) => write!(f, "if {}", show(condition)),
                Instruction::Else => f.write_str("else"),
                Instruction::End => f.write_str("end"),
                Instruction::Jump(label) => write!(f, "jump {label}"),
                Instruction::Switch { index, targets, default } => {
                    write!(f, "switch {} [{}] else {default}", show(index), list(targets.iter()))
                }
                Instruction::Return(values) if values.is_empty() => f.write_str("return"),
                Instruction::Return(values) => {
                    write!(f, "return {}", list(values.iter().map(show)))
                }
                Instruction::Crash { text, len } => {
                    write!(f, "crash {}, {}", show(text), show(len))
                }
                Instruction::Unreachable => f.write_str("unreachable"),
            }
        })
    }

    fn show(&self, operand: Operand) -> impl Display {
        fmt::from_fn(move |f| match operand {
            Operand::Local(local) => write!(f, "%{}", local.0),
            Operand::NULL => f.write_str("null"),
            Operand::Constant(Scalar::F32, bits) => {
                write!(f, "{:?}f32", f32::from_bits(bits as u32))
            }
            Operand::Constant(Scalar::F64, bits) => write!(f, "{:?}f64", f64::from_bits(bits)),
            Operand::Constant(Scalar::I64, bits) => write!(f, "{}", bits as i64),
            Operand::Constant(scalar, bits) => write!(f, "{bits}{scalar}"),
            Operand::Slot(slot) => write!(f, "slot{}", slot.0),
            Operand::Data(data) => write!(f, "data{}", data.0),
            Operand::Function(id) => {
                let name = self.functions.get(id.index()).map_or("?", |function| &function.name);
                write!(f, "{name}#{}", id.0)
            }
        })
    }

    fn place(&self, address: Address) -> impl Display {
        fmt::from_fn(move |f| match address.offset {
            0 => write!(f, "[{}]", self.show(address.base)),
            offset => write!(f, "[{}{offset:+}]", self.show(address.base)),
        })
    }
}

fn typed(local: Local, locals: &[Scalar]) -> impl Display {
    fmt::from_fn(move |f| match locals.get(local.index()) {
        Some(scalar) => write!(f, "%{}: {scalar}", local.0),
        None => write!(f, "%{}: ?", local.0),
    })
}

fn list(items: impl Iterator<Item = impl Display>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Display for Label {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "L{}", self.0)
    }
}

impl Display for UnaryOp {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Convert { signed: true } => "convert.signed",
            Self::Convert { signed: false } => "convert",
            Self::FloatToBits => "to_bits",
            Self::FloatFromBits => "from_bits",
            Self::Sqrt => "sqrt",
            Self::Floor => "floor",
        })
    }
}

impl Display for BinaryOp {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (name, signed) = match *self {
            Self::Add => ("add", false),
            Self::Sub => ("sub", false),
            Self::Mul => ("mul", false),
            Self::Div { signed } => ("div", signed),
            Self::Rem { signed } => ("rem", signed),
            Self::And => ("and", false),
            Self::Or => ("or", false),
            Self::Xor => ("xor", false),
            Self::ShiftLeft => ("shift_left", false),
            Self::ShiftRight { signed } => ("shift_right", signed),
            Self::Offset => ("offset", false),
            Self::Equal => ("equal", false),
            Self::NotEqual => ("not_equal", false),
            Self::Less { signed } => ("less", signed),
            Self::LessOrEqual { signed } => ("less_or_equal", signed),
            Self::AddOverflows { signed } => ("add_overflows", signed),
            Self::SubOverflows { signed } => ("sub_overflows", signed),
            Self::MulOverflows { signed } => ("mul_overflows", signed),
        };
        write!(f, "{name}{}", if signed { ".signed" } else { "" })
    }
}
