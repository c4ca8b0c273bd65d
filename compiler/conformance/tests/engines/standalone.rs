//! Built executables, and built modules under Node's WASI. Without `node` on the path, modules are
//! only validated.

use std::fs::File;
use std::io::ErrorKind;
use std::process::{Command, Output};

use rocsmith_lir::ir::{BinaryOp, LogKind, Operand, PointerWidth, Program, Scalar};

use crate::host::endless_recursion;
use crate::{Printer, log_text, program, repeat};

const NODE_RUNNER: &str = "
    const wasi = new (require('wasi').WASI)({ version: 'preview1', returnOnExit: true });
    const code = new WebAssembly.Module(require('fs').readFileSync(process.argv[1]));
    process.exitCode = wasi.start(new WebAssembly.Instance(code, wasi.getImportObject()));";

fn check(program: &Program, status: i32, stdout: &str, stderr: &str) {
    check_with(program, |command| command, status, stdout, stderr);
}

fn check_with(
    program: &Program,
    redirect: impl Fn(&mut Command) -> &mut Command,
    status: i32,
    stdout: &str,
    stderr: &str,
) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a program");
    let compare = |output: Output, what: &str| {
        let (out, err) =
            (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        assert_eq!((output.status.code(), &*out, &*err), (Some(status), stdout, stderr), "{what}");
    };
    #[cfg(feature = "llvm")]
    for optimize in [false, true] {
        rocsmith_llvm::build_executable(program, optimize, &path).unwrap();
        compare(redirect(&mut Command::new(&path)).output().unwrap(), "the executable");
    }
    let narrow = Program { pointer_width: PointerWidth::Bits32, ..program.clone() };
    std::fs::write(&path, rocsmith_wasm::build_module(&narrow).unwrap()).unwrap();
    // With fast calls on, Node 20 crashes if it collects garbage during a call of WASI.
    let options = ["--no-warnings", "--no-turbo-fast-api-calls", "-e", NODE_RUNNER];
    match redirect(Command::new("node").args(options).arg(&path)).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => eprintln!("no `node` to run a module"),
        output => compare(output.unwrap(), "the module"),
    }
}

#[test]
fn blocks_keep_their_contents_while_others_come_and_go() {
    let program = program(|program, code| {
        let printer = Printer::new(program);
        let (chain, sum) = (code.variable(Operand::NULL), code.variable(Operand::i64(0)));
        repeat(code, 5000, |code, index| {
            let size = code.binary(BinaryOp::Add, index, Operand::i64(16));
            let (passing, link) = (code.alloc(index), code.alloc(size));
            code.free(passing);
            code.store(link.at(0), chain.into());
            code.store(link.at(8), index);
            code.set(chain, link);
        });
        repeat(code, 5000, |code, _| {
            let link = Operand::from(chain);
            let (next, number) =
                (code.load(Scalar::Ptr, link.at(0)), code.load(Scalar::I64, link.at(8)));
            let total = code.binary(BinaryOp::Add, sum.into(), number);
            code.set(sum, total);
            code.free(link);
            code.set(chain, next);
        });
        log_text(program, code, LogKind::Dbg, "summed");
        printer.print(code, sum.into());
    });
    check(&program, 0, &format!("{:016x}\n", (0..5000).sum::<u64>()), "dbg: summed\n");
}

#[test]
fn a_failed_expect_goes_on_but_fails_the_run() {
    let program = program(|program, code| {
        log_text(program, code, LogKind::ExpectFailed, "Main.roc:3");
        log_text(program, code, LogKind::Output, "42");
    });
    check(&program, 1, "42\n", "expect failed: Main.roc:3\n");
}

#[test]
fn each_early_end_says_why() {
    let crash =
        program(|program, code| code.crash(Operand::Data(program.add_data("no")), Operand::i64(2)));
    check(&crash, 1, "", "crash: no\n");
    let huge_allocation = program(|_, code| {
        let block = code.alloc(Operand::i64(1 << 62));
        code.log(LogKind::Output, block, Operand::i64(1));
    });
    check(&huge_allocation, 1, "", "out of memory\n");
    check(&endless_recursion(1 << 20, false), 1, "", "out of stack\n");
}

#[test]
fn output_that_cannot_be_written_fails_the_run() {
    let full = || File::options().write(true).open("/dev/full").unwrap();
    let program = program(|program, code| {
        log_text(program, code, LogKind::Dbg, "1");
        log_text(program, code, LogKind::Output, "42");
    });
    check_with(&program, |run| run.stdout(full()), 1, "", "dbg: 1\ncannot write the output\n");
    check_with(&program, |run| run.stderr(full()), 1, "", "");
}
