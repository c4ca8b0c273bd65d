//! Each operation, at each scalar, on the values at its edges, against Rust's own arithmetic.

use rocsmith_faults::{Fault, Faults};
use rocsmith_lir::ir::BinaryOp::{self, *};
use rocsmith_lir::ir::Scalar::{self, *};
use rocsmith_lir::ir::{Operand, Program, UnaryOp};

use crate::{ENGINES, Engine, LIMITS, Printer, add_entry, printed, repeat};

pub(crate) const NUMBERS: [Scalar; 6] = [I8, I16, I32, I64, F32, F64];

pub(crate) fn binary_ops() -> Vec<BinaryOp> {
    let mut ops = vec![Add, Sub, Mul, And, Or, Xor, ShiftLeft, Equal, NotEqual];
    for signed in [false, true] {
        ops.extend([Div { signed }, Rem { signed }, ShiftRight { signed }]);
        ops.extend([Less { signed }, LessOrEqual { signed }]);
        ops.extend([AddOverflows { signed }, SubOverflows { signed }, MulOverflows { signed }]);
    }
    ops
}

pub(crate) fn edges(scalar: Scalar) -> Vec<u64> {
    let floats = [0.0, -0.0, 0.1, -1.5, 255.9, -129.0, 7e4, 3e9, -3e9, 1e19, 1e-310, 1e300];
    let floats = floats.into_iter().chain([f64::NEG_INFINITY, f64::NAN]);
    let (all, sign, root) = (scalar.mask(), 1 << (scalar.bits() - 1), 1 << (scalar.bits() / 2));
    match scalar {
        F32 => floats.map(|value| (value as f32).to_bits().into()).collect(),
        F64 => floats.map(f64::to_bits).collect(),
        _ => vec![0, 1, 2, 7, 67, root - 1, root, sign - 1, sign, sign + 1, all - 6, all],
    }
}

/// Evaluates `$body` with `$T` as the Rust type for an integer scalar.
macro_rules! with_integer {
    ($scalar:expr, $signed:expr, $T:ident => $body:expr) => {
        with_integer!($scalar, $signed, $T => $body, I8 u8 i8, I16 u16 i16, I32 u32 i32, I64 u64 i64)
    };
    ($scalar:expr, $signed:expr, $T:ident => $body:expr, $($name:ident $u:ident $i:ident),*) => {
        match ($scalar, $signed) {
            $(($name, false) => { type $T = $u; $body } ($name, true) => { type $T = $i; $body })*
            _ => unreachable!(),
        }
    };
}

/// `None` where LIR has no such operation, or rules out these operands.
#[expect(clippy::unnecessary_cast, reason = "the macro's other types need the casts")]
fn right_binary(op: BinaryOp, scalar: Scalar, a: u64, b: u64) -> Option<u64> {
    macro_rules! float {
        ($a:expr, $b:expr, $bits:ident) => {
            Some(match op {
                Add => $bits($a + $b),
                Sub => $bits($a - $b),
                Mul => $bits($a * $b),
                Div { .. } => $bits($a / $b),
                Equal => ($a == $b).into(),
                NotEqual => ($a != $b).into(),
                Less { .. } => ($a < $b).into(),
                LessOrEqual { .. } => ($a <= $b).into(),
                _ => return None,
            })
        };
    }
    match scalar {
        F32 => return float!(f32::from_bits(a as u32), f32::from_bits(b as u32), f32_bits),
        F64 => return float!(f64::from_bits(a), f64::from_bits(b), f64_bits),
        _ => {}
    }
    let signed = format!("{op:?}").contains("signed: true");
    let bits = with_integer!(scalar, signed, T => {
        let (a, b) = (a as T, b as T);
        let result = match op {
            Add | Offset => a.wrapping_add(b),
            Sub => a.wrapping_sub(b),
            Mul => a.wrapping_mul(b),
            Div { .. } => a.checked_div(b)?,
            Rem { .. } => a.checked_rem(b)?,
            And => a & b,
            Or => a | b,
            Xor => a ^ b,
            ShiftLeft => a.wrapping_shl(b as u32),
            ShiftRight { .. } => a.wrapping_shr(b as u32),
            Equal => (a == b).into(),
            NotEqual => (a != b).into(),
            Less { .. } => (a < b).into(),
            LessOrEqual { .. } => (a <= b).into(),
            AddOverflows { .. } => a.checked_add(b).is_none().into(),
            SubOverflows { .. } => a.checked_sub(b).is_none().into(),
            MulOverflows { .. } => a.checked_mul(b).is_none().into(),
        };
        result as u64
    });
    Some(bits & scalar.mask())
}

fn right_unary(op: UnaryOp, from: Scalar, to: Scalar, bits: u64) -> Option<u64> {
    let (single, double) = (f32::from_bits(bits as u32), f64::from_bits(bits));
    macro_rules! cast {
        ($value:expr, $signed:expr) => {
            match to {
                F32 => f32_bits($value as f32),
                F64 => f64_bits($value as f64),
                _ => with_integer!(to, $signed, To => $value as To as u64 & to.mask()),
            }
        };
    }
    Some(match (op, from, to) {
        (UnaryOp::Convert { signed }, F32, _) => cast!(single, signed),
        (UnaryOp::Convert { signed }, F64, _) => cast!(double, signed),
        (UnaryOp::Convert { signed }, ..) => {
            with_integer!(from, signed, T => cast!(bits as T, signed))
        }
        (UnaryOp::FloatToBits, F32, I32) | (UnaryOp::FloatFromBits, I32, F32) => f32_bits(single),
        (UnaryOp::FloatToBits, F64, I64) | (UnaryOp::FloatFromBits, I64, F64) => f64_bits(double),
        (UnaryOp::Sqrt, F32, F32) => f32_bits(single.sqrt()),
        (UnaryOp::Sqrt, F64, F64) => f64_bits(double.sqrt()),
        (UnaryOp::Floor, F32, F32) => f32_bits(single.floor()),
        (UnaryOp::Floor, F64, F64) => f64_bits(double.floor()),
        _ => return None,
    })
}

fn f32_bits(value: f32) -> u64 {
    if value.is_nan() { F32.quiet_nan() } else { value.to_bits().into() }
}

fn f64_bits(value: f64) -> u64 {
    if value.is_nan() { F64.quiet_nan() } else { value.to_bits() }
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Unary(UnaryOp, Scalar, Scalar),
    Binary(BinaryOp, Scalar),
}

/// Two operands, and the right result.
type Row = [u64; 3];

/// One entry for each operation, which reads its operands from a table so that none is folded.
fn tables() -> (Program, Vec<(Operation, Vec<Row>)>) {
    let mut tables = Vec::new();
    for from in NUMBERS {
        for op in binary_ops() {
            let pairs =
                edges(from).into_iter().flat_map(|a| edges(from).into_iter().map(move |b| (a, b)));
            let rows = pairs.filter_map(|(a, b)| Some([a, b, right_binary(op, from, a, b)?]));
            tables.push((Operation::Binary(op, from), rows.collect::<Vec<_>>()));
        }
        use UnaryOp::*;
        let convert = |signed| Convert { signed };
        for op in [convert(false), convert(true), FloatToBits, FloatFromBits, Sqrt, Floor] {
            for to in NUMBERS {
                let rows = edges(from)
                    .into_iter()
                    .filter_map(|a| Some([a, 0, right_unary(op, from, to, a)?]));
                tables.push((Operation::Unary(op, from, to), rows.collect()));
            }
        }
    }
    tables.retain(|table| !table.1.is_empty());

    let mut program = Program::default();
    let printer = Printer::new(&mut program);
    for (operation, rows) in &tables {
        add_entry(&mut program, |program, code| {
            let bytes: Vec<u8> =
                rows.iter().flatten().flat_map(|word| word.to_le_bytes()).collect();
            let table = Operand::Data(program.add_data(bytes));
            repeat(code, rows.len() as u64, |code, index| {
                let offset = code.binary(Mul, index, Operand::i64(size_of::<Row>() as u64));
                let row = code.binary(Offset, table, offset);
                let (Operation::Unary(_, from, _) | Operation::Binary(_, from)) = *operation;
                let (a, b) = (code.load(from, row.at(0)), code.load(from, row.at(8)));
                let result = match *operation {
                    Operation::Unary(op, _, to) => code.unary(op, a, to),
                    Operation::Binary(op, _) => code.binary(op, a, b),
                };
                printer.print(code, result);
            });
        });
    }
    (program, tables)
}

/// The first wrong result of each operation.
fn mistakes(engine: Engine, faults: Faults) -> Vec<String> {
    let (program, tables) = tables();
    let outcomes = engine.run(&program, LIMITS, faults);
    assert_eq!(outcomes.len(), tables.len());
    let first_mistake = |(outcome, (operation, rows)): (_, (Operation, Vec<Row>))| {
        let mut results = printed(outcome).into_iter();
        let mut rows = rows.into_iter().map(|row| (row, results.next()));
        let ([a, b, right], got) = rows.find(|(row, got)| Some(row[2]) != *got)?;
        Some(format!("{operation:?} of {a:#x}, {b:#x} is {right:#x}, not {got:x?}"))
    };
    outcomes.iter().zip(tables).filter_map(first_mistake).collect()
}

#[test]
fn every_operation_is_right_on_every_engine() {
    for &engine in ENGINES {
        assert_eq!(mistakes(engine, Faults::default()), [""; 0], "{engine:?}");
    }
}

#[test]
fn each_planted_fault_spoils_its_operation() {
    for (engine, fault, operation) in [
        (ENGINES[0], Fault::InterpreterShift, "ShiftRight { signed: true }"),
        #[cfg(feature = "llvm")]
        (Engine::Llvm { optimize: false }, Fault::LlvmSignedCompare, "Less { signed: false }"),
        (
            Engine::Wasm(rocsmith_wasm::Compiler::Winch),
            Fault::WasmUnsignedDivide,
            "Div { signed: true }",
        ),
        (Engine::Dev, Fault::DevZeroExtend, "Convert { signed: true }"),
    ] {
        let mistakes = mistakes(engine, Faults::from_iter([fault]));
        assert!(!mistakes.is_empty(), "{fault:?} changes nothing");
        assert!(mistakes.iter().all(|mistake| mistake.contains(operation)), "{mistakes:#?}");
    }
}
