//! The host that a stand-alone module carries: an allocator, and printing through WASI.
//!
//! A block is a power of two in size, and starts with a header that holds the exponent. Freed
//! blocks wait in one list for each exponent. Nothing is checked.

use rocsmith_lir::ir::{LogKind, Scalar, Signature};
use rocsmith_runtime::standalone::{
    CANNOT_WRITE, CRASH, DBG, EXPECT_FAILED, OUT_OF_MEMORY, OUT_OF_STACK, UNREACHABLE,
};
use rocsmith_runtime::{Halt, HostFunction};
use wasm_encoder::{BlockType::Empty, Function, InstructionSink, MemArg, ValType};

use crate::module::{Linkage, PAGE, Translation};

pub(crate) const MODULE: &str = "wasi_snapshot_preview1";

// The first functions, by index.
const FD_WRITE: u32 = 0;
const PROC_EXIT: u32 = 1;
const WRITE: u32 = 2;
pub(crate) const START: u32 = 3;
pub(crate) const FIRST_HOST_FUNCTION: u32 = 4;

// The first bytes of memory, by address.
const IO_VECTOR: i32 = 16;
const WRITTEN: i32 = 24;
const EXIT_STATUS: i32 = 28;
const HEAP_TOP: i32 = 32;
const FREE_LISTS: u64 = 64;
pub(crate) const TEXT_START: i32 = 256;

const HEADER: i32 = 16;
const LARGEST_BLOCK: i64 = 1 << 30;
const STDOUT: i32 = 1;
const STDERR: i32 = 2;
const NEWLINE: &str = "\n";
const TEXTS: [&str; 8] =
    [NEWLINE, DBG, EXPECT_FAILED, CRASH, OUT_OF_MEMORY, OUT_OF_STACK, UNREACHABLE, CANNOT_WRITE];

pub(crate) fn text() -> String {
    TEXTS.concat()
}

fn signature(params: usize, results: usize) -> Signature {
    Signature { params: vec![Scalar::I32; params], results: vec![Scalar::I32; results] }
}

pub(crate) fn imports() -> [(&'static str, Signature); 2] {
    [("fd_write", signature(4, 1)), ("proc_exit", signature(1, 0))]
}

/// The functions from `WRITE` on.
pub(crate) fn runtime(translation: &Translation) -> Vec<(Signature, Function)> {
    let mut functions = vec![(signature(3, 0), body(1, write))];
    functions.push((signature(0, 0), body(0, |code| start(code, translation))));
    functions.extend(HostFunction::ALL.map(|host| {
        let function = match host {
            HostFunction::Alloc => body(3, alloc),
            HostFunction::Free => body(1, free),
            HostFunction::Log => body(1, log),
            HostFunction::Crash => body(0, crash),
            HostFunction::Halt => body(0, halt),
        };
        (host.signature(), function)
    }));
    functions
}

fn body(locals: u32, write: impl FnOnce(&mut InstructionSink)) -> Function {
    let mut function = Function::new([(locals, ValType::I32)]);
    write(&mut function.instructions());
    function.instructions().end();
    function
}

fn at(offset: u64) -> MemArg {
    MemArg { offset, align: 2, memory_index: 0 }
}

fn start(code: &mut InstructionSink, translation: &Translation) {
    code.i32_const(HEAP_TOP).i32_const(translation.heap_start as i32).i32_store(at(0));
    if let Linkage::Wasi { main } = translation.linkage {
        code.call(translation.function_index(main));
    }
    code.i32_const(EXIT_STATUS).i32_load(at(0)).call(PROC_EXIT);
}

/// Writes until all is written. An error ends the program.
fn write(code: &mut InstructionSink) {
    let (descriptor, text, len, error) = (0, 1, 2, 3);
    const AGAIN: i32 = 6;
    const INTERRUPTED: i32 = 27;
    code.loop_(Empty);
    code.local_get(len).i32_eqz().br_if(1);
    code.i32_const(IO_VECTOR).local_get(text).i32_store(at(0));
    code.i32_const(IO_VECTOR).local_get(len).i32_store(at(4));
    code.i32_const(WRITTEN).i32_const(0).i32_store(at(0));
    code.local_get(descriptor).i32_const(IO_VECTOR).i32_const(1).i32_const(WRITTEN).call(FD_WRITE);
    code.local_tee(error).i32_const(AGAIN).i32_eq().br_if(0);
    code.local_get(error).i32_const(INTERRUPTED).i32_eq().br_if(0);
    code.local_get(error).i32_const(WRITTEN).i32_load(at(0)).i32_eqz().i32_or().if_(Empty);
    code.local_get(descriptor).i32_const(STDERR).i32_ne();
    fail(code.if_(Empty), CANNOT_WRITE);
    code.end().i32_const(1).call(PROC_EXIT).end();
    code.local_get(text).i32_const(WRITTEN).i32_load(at(0)).i32_add().local_set(text);
    code.local_get(len).i32_const(WRITTEN).i32_load(at(0)).i32_sub().local_set(len);
    code.br(0).end();
}

/// Writes one of `TEXTS` to the descriptor that is on the stack.
fn write_text(code: &mut InstructionSink, text: &str) {
    let before: usize = TEXTS.iter().take_while(|other| **other != text).map(|t| t.len()).sum();
    code.i32_const(TEXT_START + before as i32).i32_const(text.len() as i32).call(WRITE);
}

fn fail(code: &mut InstructionSink, text: &str) {
    write_text(code.i32_const(STDERR), text);
    code.i32_const(1).call(PROC_EXIT).unreachable();
}

fn alloc(code: &mut InstructionSink) {
    let (size, exponent, block, top) = (0, 1, 2, 3);
    code.local_get(size).i64_const(LARGEST_BLOCK - i64::from(HEADER)).i64_gt_u();
    fail(code.if_(Empty), OUT_OF_MEMORY);
    code.end();
    code.i32_const(32).local_get(size).i32_wrap_i64().i32_const(HEADER - 1).i32_add().i32_clz();
    code.i32_sub().local_tee(exponent);

    code.i32_const(4).i32_mul().i32_load(at(FREE_LISTS)).local_tee(block).if_(Empty);
    code.local_get(exponent).i32_const(4).i32_mul();
    code.local_get(block).i32_load(at(4)).i32_store(at(FREE_LISTS));
    code.else_();

    code.i32_const(HEAP_TOP).i32_load(at(0)).local_tee(block);
    code.i32_const(1).local_get(exponent).i32_shl().i32_add().local_tee(top);
    code.local_get(block).i32_lt_u();
    fail(code.if_(Empty), OUT_OF_MEMORY);
    code.end();
    code.i32_const(HEAP_TOP).local_get(top).i32_store(at(0));
    code.local_get(top).i32_const(PAGE as i32).i32_div_u().memory_size(0).i32_ge_u().if_(Empty);
    // Growing is slow in some runtimes, so take a megabyte more than is needed.
    code.local_get(top).i32_const(PAGE as i32).i32_div_u().memory_size(0).i32_sub();
    code.i32_const(16).i32_add().memory_grow(0).i32_const(-1).i32_eq();
    fail(code.if_(Empty), OUT_OF_MEMORY);
    code.end().end();
    code.local_get(block).local_get(exponent).i32_store(at(0));
    code.end();

    code.local_get(block).i32_const(HEADER).i32_add();
}

fn free(code: &mut InstructionSink) {
    let (block, list) = (0, 1);
    code.local_get(block).i32_const(HEADER).i32_sub().local_tee(block);
    code.local_get(block).i32_load(at(0)).i32_const(4).i32_mul().local_tee(list);
    code.i32_load(at(FREE_LISTS)).i32_store(at(4));
    code.local_get(list).local_get(block).i32_store(at(FREE_LISTS));
}

fn log(code: &mut InstructionSink) {
    let (kind, text, len, descriptor) = (0, 1, 2, 3);
    code.i32_const(STDOUT).local_set(descriptor);
    for (logged, prefix) in [(LogKind::Dbg, DBG), (LogKind::ExpectFailed, EXPECT_FAILED)] {
        code.local_get(kind).i64_const(logged as i64).i64_eq().if_(Empty);
        write_text(code.i32_const(STDERR).local_tee(descriptor), prefix);
        if logged == LogKind::ExpectFailed {
            code.i32_const(EXIT_STATUS).i32_const(1).i32_store(at(0));
        }
        code.end();
    }
    code.local_get(descriptor).local_get(text).local_get(len).i32_wrap_i64().call(WRITE);
    write_text(code.local_get(descriptor), NEWLINE);
}

fn crash(code: &mut InstructionSink) {
    let (text, len) = (0, 1);
    write_text(code.i32_const(STDERR), CRASH);
    code.i32_const(STDERR).local_get(text).local_get(len).i32_wrap_i64().call(WRITE);
    fail(code, NEWLINE);
}

fn halt(code: &mut InstructionSink) {
    code.local_get(0).i64_const(Halt::OutOfStack as i64).i64_eq();
    fail(code.if_(Empty), OUT_OF_STACK);
    fail(code.end(), UNREACHABLE);
}
