//! The log, the ways to end, the limits and the checked heap, as each engine presents them.

use rocsmith_faults::Faults;
use rocsmith_lir::ir::{BinaryOp, Callee, FunctionBuilder, LogKind, Operand, Program, Scalar};
use rocsmith_runtime::{End, HeapError, Limits};

use crate::{ENGINES, Engine, LIMITS, add_entry, agreed, log_text, program, repeat};

type Body = fn(&mut FunctionBuilder, Operand);

/// Runs `body` on a new block of 24 bytes.
fn with_block(body: Body) -> Program {
    program(|_, code| {
        let block = code.alloc(Operand::i64(24));
        body(code, block);
    })
}

fn forever(body: fn(&mut FunctionBuilder)) -> Program {
    program(|_, code| {
        let again = code.begin_loop();
        body(code);
        code.jump(again);
        code.end();
    })
}

/// A function that calls itself without end, directly or through a pointer.
pub(crate) fn endless_recursion(slot_size: u32, indirect: bool) -> Program {
    program(|program, main| {
        let id = program.declare();
        let callee =
            if indirect { Callee::Indirect(Operand::Function(id)) } else { Callee::Direct(id) };
        let mut code = FunctionBuilder::new("down", &[Scalar::Ptr], &[]);
        let (outer, slot) = (Operand::from(code.param(0)), code.slot(slot_size, 8));
        code.call(callee.clone(), &[slot], &[]);
        code.log(LogKind::Dbg, outer, Operand::i64(1));
        program.define(id, code.finish());
        let slot = main.slot(8, 8);
        main.call(callee, &[slot], &[]);
    })
}

#[test]
fn each_entry_starts_afresh_and_keeps_its_log() {
    let mut program = program(|program, code| {
        code.alloc(Operand::i64(8));
        log_text(program, code, LogKind::Dbg, "été");
        log_text(program, code, LogKind::ExpectFailed, "");
        code.crash(Operand::Data(program.add_data("boom")), Operand::i64(4));
    });
    add_entry(&mut program, |_, code| code.unreachable());
    add_entry(&mut program, |_, code| {
        let nothing = code.variable(Operand::i64(0)).into();
        code.copy_memory(Operand::NULL.at(-8), Operand::NULL.at(0), nothing);
        code.log(LogKind::Output, Operand::NULL, nothing);
    });
    let seen: Vec<_> = agreed(&program, LIMITS)
        .into_iter()
        .map(|each| (each.log, each.end, each.heap_error))
        .collect();
    let before_crash = vec![(LogKind::Dbg, "été".into()), (LogKind::ExpectFailed, "".into())];
    assert_eq!(seen[0], (before_crash, End::Crash("boom".into()), None));
    assert_eq!(seen[1], (vec![], End::unreachable(), None));
    assert_eq!(seen[2], (vec![(LogKind::Output, "".into())], End::Done, None));
}

#[test]
fn every_engine_finds_these_misuses() {
    let cases: [(Body, _); 8] = [
        (|code, block| code.free(block), None),
        (|_, _| {}, Some(HeapError::Leak { blocks: 1, bytes: 24 })),
        (|code, block| (0..2).for_each(|_| code.free(block)), Some(HeapError::DoubleFree)),
        (|code, _| code.free(Operand::NULL), Some(HeapError::InvalidFree)),
        (
            |code, block| {
                let inside = code.pointer(block.at(16));
                code.free(inside);
            },
            Some(HeapError::InvalidFree),
        ),
        (
            |code, block| {
                code.store(block.at(24), Operand::bool(true));
                code.free(block);
            },
            Some(HeapError::OutOfBounds),
        ),
        (
            |code, block| {
                code.free(block);
                code.store(block.at(8), Operand::i64(1));
            },
            Some(HeapError::UseAfterFree),
        ),
        (
            |code, block| {
                code.free(block);
                code.log(LogKind::Dbg, block, Operand::i64(3));
            },
            Some(HeapError::UseAfterFree),
        ),
    ];
    for (index, (body, error)) in cases.into_iter().enumerate() {
        for engine in ENGINES {
            let outcomes = engine.run(&with_block(body), LIMITS, Faults::default());
            assert_eq!(outcomes[0].heap_error, error, "case {index} on {engine:?}");
        }
    }
}

#[test]
fn the_interpreter_also_finds_stray_reads() {
    let cases: [(Body, _); 4] = [
        (|code, block| _ = code.load(Scalar::I64, block.at(17)), HeapError::OutOfBounds),
        (|code, _| _ = code.load(Scalar::I8, Operand::NULL.at(8)), HeapError::OutOfBounds),
        (
            |code, block| {
                let slot = code.slot(16, 8);
                code.copy_memory(block.at(0), slot.at(0), Operand::i64(24));
            },
            HeapError::OutOfBounds,
        ),
        (
            |code, block| {
                code.free(block);
                code.load(Scalar::I8, block.at(0));
            },
            HeapError::UseAfterFree,
        ),
    ];
    for (body, error) in cases {
        for engine in ENGINES.iter().filter(|engine| matches!(engine, Engine::Interpreter(_))) {
            let outcomes = engine.run(&with_block(body), LIMITS, Faults::default());
            assert_eq!(outcomes[0].heap_error, Some(error));
        }
    }
}

#[test]
fn freed_memory_is_used_again() {
    let churn = program(|_, code| {
        // The block that stays is high in the heap, so that the others must find room below it.
        let (filler, kept) = (code.alloc(Operand::i64(3 << 20)), code.alloc(Operand::i64(8)));
        code.free(filler);
        repeat(code, 4000, |code, index| {
            let size = code.binary(BinaryOp::Add, index, Operand::i64(4000));
            let block = code.alloc(size);
            code.free(block);
        });
        code.free(kept);
    });
    let outcome = &agreed(&churn, LIMITS)[0];
    assert_eq!((&outcome.end, outcome.heap_error, outcome.allocations), (&End::Done, None, 4002));
}

#[test]
fn endless_work_runs_out_of_fuel() {
    // No loop and no recursion, but 2^60 calls.
    let doubling = program(|program, main| {
        let mut callee = program.add_function(FunctionBuilder::new("leaf", &[], &[]).finish());
        for _ in 0..60 {
            let mut code = FunctionBuilder::new("twice", &[], &[]);
            (0..2).for_each(|_| _ = code.call(Callee::Direct(callee), &[], &[]));
            callee = program.add_function(code.finish());
        }
        main.call(Callee::Direct(callee), &[], &[]);
    });
    let churn = forever(|code| {
        let block = code.alloc(Operand::i64(1 << 20));
        code.free(block);
    });
    for program in [forever(|_| {}), doubling, churn] {
        assert_eq!(agreed(&program, Limits { fuel: 2000, ..LIMITS })[0].end, End::OutOfFuel);
    }
}

#[test]
fn a_long_turn_takes_more_fuel_and_a_branch_that_is_not_taken_none() {
    fn work(code: &mut FunctionBuilder) {
        (0..100).for_each(|_| _ = code.variable(Operand::i64(0)));
    }
    let turns = |program| agreed(&program, Limits { fuel: 1000, ..LIMITS })[0].allocations;
    let long = forever(|code| {
        work(code);
        code.alloc(Operand::i64(1));
    });
    let skipping = forever(|code| {
        code.begin_if(Operand::Constant(Scalar::I8, 0));
        work(code);
        code.end();
        code.alloc(Operand::i64(1));
    });
    assert_eq!([turns(long), turns(skipping)], [250, 1000]);
}

#[test]
fn endless_growth_runs_out_of_memory() {
    for program in [
        forever(|code| _ = code.alloc(Operand::i64(1000))),
        forever(|code| _ = code.alloc(Operand::i64(u64::MAX))),
        forever(|code| code.log(LogKind::Dbg, Operand::NULL, Operand::i64(0))),
    ] {
        assert_eq!(agreed(&program, LIMITS)[0].end, End::OutOfMemory);
    }
}

#[test]
fn endless_recursion_runs_out_of_stack() {
    for (slot_size, indirect) in [(8, false), (8, true), (300_000, false), (8 << 20, false)] {
        for engine in ENGINES {
            let outcomes =
                engine.run(&endless_recursion(slot_size, indirect), LIMITS, Faults::default());
            assert_eq!(outcomes[0].end, End::OutOfStack, "{engine:?}, slots of {slot_size}");
        }
    }
}
