//! Every engine runs the same LIR here. The programs are built directly, so that these tests reach
//! what lowering never emits, and fail for no fault of an earlier stage.

mod build_scripts;
mod host;
mod operations;
mod random;
mod standalone;
mod text;

use rocsmith_faults::Faults;
use rocsmith_lir::ir::{
    BinaryOp, Callee, EntryKind, FunctionBuilder, FunctionId, LogKind, Operand, PointerWidth,
    Program, Scalar, UnaryOp,
};
use rocsmith_runtime::{Limits, Outcome};
use rocsmith_wasm::Compiler;

const LIMITS: Limits = Limits { fuel: 1_000_000, stack: 1 << 20, memory: 4 << 20 };

#[derive(Clone, Copy, Debug, PartialEq)]
enum Engine {
    Interpreter(PointerWidth),
    #[cfg(feature = "llvm")]
    Llvm {
        optimize: bool,
    },
    Wasm(Compiler),
    Dev,
}

const ENGINES: &[Engine] = &[
    Engine::Interpreter(PointerWidth::Bits64),
    Engine::Interpreter(PointerWidth::Bits32),
    #[cfg(feature = "llvm")]
    Engine::Llvm { optimize: false },
    #[cfg(feature = "llvm")]
    Engine::Llvm { optimize: true },
    Engine::Wasm(Compiler::Cranelift),
    Engine::Wasm(Compiler::Winch),
    Engine::Dev,
];

impl Engine {
    /// The program must suit either pointer width.
    fn run(self, program: &Program, limits: Limits, faults: Faults) -> Vec<Outcome> {
        let pointer_width = match self {
            Self::Interpreter(width) => width,
            Self::Wasm(_) => PointerWidth::Bits32,
            _ => PointerWidth::Bits64,
        };
        let program = &Program { pointer_width, ..program.clone() };
        program.check().unwrap();
        let outcomes = match self {
            Self::Interpreter(_) => Ok(rocsmith_interp::run(program, limits, faults)),
            #[cfg(feature = "llvm")]
            Self::Llvm { optimize } => rocsmith_llvm::run(program, optimize, limits, faults),
            Self::Wasm(compiler) => rocsmith_wasm::run(program, compiler, limits, faults),
            Self::Dev => rocsmith_dev::run(program, limits, faults),
        };
        outcomes.unwrap_or_else(|error| panic!("{self:?}: {error}\n{program}"))
    }
}

/// The outcomes, on which all engines must agree to the last unit of fuel.
fn agreed(program: &Program, limits: Limits) -> Vec<Outcome> {
    let first = ENGINES[0].run(program, limits, Faults::default());
    for engine in &ENGINES[1..] {
        assert_eq!(engine.run(program, limits, Faults::default()), first, "{engine:?}\n{program}");
    }
    first
}

/// A program with one entry.
fn program(write: impl FnOnce(&mut Program, &mut FunctionBuilder)) -> Program {
    let mut program = Program::default();
    add_entry(&mut program, write);
    program
}

fn add_entry(program: &mut Program, write: impl FnOnce(&mut Program, &mut FunctionBuilder)) {
    let mut code = FunctionBuilder::new("main", &[], &[]);
    write(program, &mut code);
    let id = program.add_function(code.finish());
    program.entries.push((EntryKind::Main, id));
}

fn log_text(program: &mut Program, code: &mut FunctionBuilder, kind: LogKind, text: &str) {
    code.log(kind, Operand::Data(program.add_data(text)), Operand::i64(text.len() as u64));
}

/// Runs `body` with each number below `count`.
fn repeat(
    code: &mut FunctionBuilder,
    count: u64,
    body: impl FnOnce(&mut FunctionBuilder, Operand),
) {
    let index = code.variable(Operand::i64(0));
    let again = code.begin_loop();
    body(code, index.into());
    let next = code.binary(BinaryOp::Add, index.into(), Operand::i64(1));
    code.set(index, next);
    let more = code.binary(BinaryOp::Less { signed: false }, next, Operand::i64(count));
    code.jump_if(more, again);
    code.end();
}

/// A function that logs an `I64` as sixteen hexadecimal digits.
#[derive(Clone, Copy)]
struct Printer(FunctionId);

impl Printer {
    fn new(program: &mut Program) -> Self {
        let digits = Operand::Data(program.add_data("0123456789abcdef"));
        let mut code = FunctionBuilder::new("print", &[Scalar::I64], &[]);
        let (rest, text) = (code.param(0), code.slot(16, 1));
        repeat(&mut code, 16, |code, index| {
            let shift_right = BinaryOp::ShiftRight { signed: false };
            let digit = code.binary(shift_right, rest.into(), Operand::i64(60));
            let from = code.binary(BinaryOp::Offset, digits, digit);
            let to = code.binary(BinaryOp::Offset, text, index);
            code.copy_memory(to.at(0), from.at(0), Operand::i64(1));
            let shifted = code.binary(BinaryOp::ShiftLeft, rest.into(), Operand::i64(4));
            code.set(rest, shifted);
        });
        code.log(LogKind::Output, text, Operand::i64(16));
        Self(program.add_function(code.finish()))
    }

    /// Prints the bits of any number.
    fn print(self, code: &mut FunctionBuilder, value: Operand) {
        let integer = match code.scalar_of(value) {
            Scalar::F32 => code.unary(UnaryOp::FloatToBits, value, Scalar::I32),
            Scalar::F64 => code.unary(UnaryOp::FloatToBits, value, Scalar::I64),
            _ => value,
        };
        let bits = code.convert(integer, Scalar::I64, false);
        code.call(Callee::Direct(self.0), &[bits], &[]);
    }
}

fn printed(outcome: &Outcome) -> Vec<u64> {
    outcome.log.iter().map(|line| u64::from_str_radix(&line.1, 16).unwrap()).collect()
}
