//! How one small program reads as LIR, LLVM's IR and Wasm, and what LIR's checker refuses.

use rocsmith_faults::Faults;
use rocsmith_lir::ir::{
    BinaryOp, Callee, FunctionBuilder, FunctionId, Instruction, Label, Operand, PointerWidth,
    Program, Rvalue, Scalar,
};

use crate::{program, repeat};

fn sample() -> Program {
    program(|_, code| {
        let block = code.alloc(Operand::i64(3));
        repeat(code, 3, |code, index| {
            let (place, byte) = (
                code.binary(BinaryOp::Offset, block, index),
                code.convert(index, Scalar::I8, false),
            );
            code.store(place.at(0), byte);
        });
        code.free(block);
    })
}

#[test]
fn wat() {
    let program = Program { pointer_width: PointerWidth::Bits32, ..sample() };
    let text = rocsmith_wasm::emit(&program, Faults::default()).unwrap();
    insta::assert_snapshot!(format!("{program}\n{text}"));
}

#[cfg(feature = "llvm")]
#[test]
fn llvm() {
    let text = rocsmith_llvm::emit(&sample(), false, Faults::default()).unwrap();
    insta::assert_snapshot!(format!("{}\n{text}", sample()));
}

#[test]
fn the_checker_names_what_is_wrong() {
    let complaint =
        |write: fn(&mut FunctionBuilder)| program(|_, code| write(code)).check().unwrap_err();
    let mut stray_jump = sample();
    *stray_jump.functions[0].body.last_mut().unwrap() = Instruction::Jump(Label(0));
    let mut no_return = sample();
    no_return.functions[0].body.pop();
    let complaints = [
        complaint(|code| _ = code.binary(BinaryOp::Add, Operand::i64(1), Operand::bool(true))),
        complaint(|code| _ = code.call(Callee::Direct(FunctionId(0)), &[Operand::NULL], &[])),
        complaint(|code| _ = code.begin_block()),
        complaint(|code| {
            let pointer = code.local(Scalar::Ptr);
            code.begin_if(Operand::bool(true));
            code.assign(pointer, Rvalue::Alloc(Operand::i64(8)));
            code.end();
            code.free(pointer.into());
        }),
        stray_jump.check().unwrap_err(),
        no_return.check().unwrap_err(),
    ];
    insta::assert_snapshot!(complaints.join("\n"));
}
