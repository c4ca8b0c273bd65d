//! Seeded random programs: nested control, reassigned locals, constants as operands, wide calls,
//! and unaligned and overlapping accesses. They end by construction, and all engines must agree.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use rocsmith_lir::ir::{
    BinaryOp, Callee, FunctionBuilder, FunctionId, Label, Local, Operand, Program, Scalar,
    Signature, UnaryOp,
};
use rocsmith_runtime::End;

use crate::operations::{NUMBERS, binary_ops, edges};
use crate::{LIMITS, Printer, add_entry, agreed, repeat};

const SCRATCH: u64 = 200;

struct Writer<'a> {
    random: &'a mut ChaCha8Rng,
    printer: Printer,
    callees: &'a [(FunctionId, Signature)],
    results: &'a [Scalar],
    /// Those that are assigned on every path to here.
    locals: Vec<Local>,
    exits: Vec<Label>,
    scratch: Operand,
}

fn pick<T: Clone>(random: &mut ChaCha8Rng, choices: &[T]) -> T {
    choices[random.next_u32() as usize % choices.len()].clone()
}

impl Writer<'_> {
    fn below(&mut self, bound: u64) -> u64 {
        self.random.next_u64() % bound
    }

    fn operand(&mut self, code: &FunctionBuilder, scalar: Scalar) -> Operand {
        let locals = self.locals.iter().map(|&local| Operand::from(local));
        let mut choices: Vec<_> = locals.filter(|&local| code.scalar_of(local) == scalar).collect();
        choices.push(Operand::constant(scalar, pick(self.random, &edges(scalar))));
        pick(self.random, &choices)
    }

    fn operands(&mut self, code: &FunctionBuilder, scalars: &[Scalar]) -> Vec<Operand> {
        scalars.iter().map(|&scalar| self.operand(code, scalar)).collect()
    }

    fn value(&mut self, code: &mut FunctionBuilder) -> Operand {
        use BinaryOp::*;
        let (scalar, other) = (pick(self.random, &NUMBERS), pick(self.random, &NUMBERS));
        let (a, b) = (self.operand(code, scalar), self.operand(code, scalar));
        let signed = self.below(2) == 0;
        match (self.below(5), pick(self.random, &binary_ops())) {
            (0, _) => code.unary(UnaryOp::Convert { signed }, a, other),
            (1, _) => code.load(scalar, self.scratch.at(self.below(SCRATCH - 8) as i32)),
            _ if scalar.is_float() => {
                let ops = [Add, Sub, Mul, Div { signed }, NotEqual, LessOrEqual { signed }];
                code.binary(pick(self.random, &ops), a, b)
            }
            (_, op @ (Div { .. } | Rem { .. })) => {
                let small = code.binary(And, b, Operand::constant(scalar, 0x7e));
                let divisor = code.binary(Or, small, Operand::constant(scalar, 2));
                code.binary(op, a, divisor)
            }
            (_, op @ (ShiftLeft | ShiftRight { .. })) if other.is_integer() => {
                code.binary(op, a, self.operand(code, other))
            }
            (_, op) => code.binary(op, a, b),
        }
    }

    fn keep(&mut self, code: &mut FunctionBuilder, value: Operand) {
        let old = self.operand(code, code.scalar_of(value));
        match (old, value) {
            (Operand::Local(old), _) if self.below(2) == 0 => code.set(old, value),
            (_, Operand::Local(new)) => self.locals.push(new),
            _ => {}
        }
    }

    fn statements(&mut self, code: &mut FunctionBuilder, depth: u32) {
        let outer = self.locals.len();
        for _ in 0..3 + self.below(5) {
            self.statement(code, depth);
        }
        let shown = pick(self.random, &self.locals);
        self.printer.print(code, shown.into());
        self.locals.truncate(outer);
    }

    fn statement(&mut self, code: &mut FunctionBuilder, depth: u32) {
        let integer = pick(self.random, &NUMBERS[..4]);
        match self.below(if depth == 0 { 12 } else { 16 }) {
            0 => {
                let at = self.scratch.at(self.below(SCRATCH - 8) as i32);
                code.store(at, self.operand(code, integer));
            }
            1 => {
                let [to, from] = [(); 2].map(|()| self.scratch.at(self.below(SCRATCH / 2) as i32));
                let size = Operand::i64(self.below(SCRATCH / 2));
                let size = if self.below(2) == 0 { size } else { code.variable(size).into() };
                code.copy_memory(to, from, size);
            }
            2 if !self.callees.is_empty() => {
                let (id, signature) = pick(self.random, self.callees);
                let pointer = Callee::Indirect(code.variable(Operand::Function(id)).into());
                let callee = pick(self.random, &[Callee::Direct(id), pointer]);
                let args = self.operands(code, &signature.params);
                for result in code.call(callee, &args, &signature.results) {
                    self.keep(code, result);
                }
            }
            3 => {
                code.begin_if(self.operand(code, Scalar::I8));
                match self.below(4) {
                    0 => code.ret(&self.operands(code, self.results)),
                    _ if !self.exits.is_empty() => code.jump(pick(self.random, &self.exits)),
                    _ => {}
                }
                code.end();
            }
            12 => {
                code.begin_if(self.operand(code, Scalar::I8));
                self.statements(code, depth - 1);
                code.begin_else();
                self.statements(code, depth - 1);
                code.end();
            }
            13 => repeat(code, 3, |code, _| self.statements(code, depth - 1)),
            14 => {
                self.exits.push(code.begin_block());
                self.statements(code, depth - 1);
                self.exits.pop();
                code.end();
            }
            15 => {
                let count = pick(self.random, &[1, 3, 3, 4, 18]);
                let done = code.begin_cases(self.operand(code, integer), count);
                for _ in 0..count {
                    self.statements(code, if count > 4 { 0 } else { depth - 1 });
                    code.end_case(done);
                }
            }
            _ => {
                let value = self.value(code);
                self.keep(code, value);
            }
        }
    }
}

fn random_program(seed: u64) -> Program {
    let (random, mut program) = (&mut ChaCha8Rng::seed_from_u64(seed), Program::default());
    let printer = Printer::new(&mut program);
    let filling: Vec<u8> = (0..SCRATCH).map(|_| random.next_u32() as u8).collect();
    let filling = Operand::Data(program.add_data(filling));
    let mut callees: Vec<(FunctionId, Signature)> = Vec::new();
    for _ in 0..3 {
        let [params, results] = [1, 0].map(|least| {
            let count = least + pick(random, &[0, 1, 2, 5, 20]);
            (0..count).map(|_| pick(random, &NUMBERS)).collect::<Vec<_>>()
        });
        let mut code = FunctionBuilder::new("random", &params, &results);
        let scratch = code.slot(SCRATCH as u32, pick(random, &[1, 8, 16]));
        code.copy_memory(scratch.at(0), filling.at(0), Operand::i64(SCRATCH));
        let locals = (0..params.len()).map(|index| code.param(index)).collect();
        let (callees_so_far, exits) = (&callees[..], Vec::new());
        let mut writer = Writer {
            random,
            printer,
            callees: callees_so_far,
            results: &results,
            locals,
            exits,
            scratch,
        };
        (0..10).for_each(|_| writer.statement(&mut code, 2));
        code.ret(&writer.operands(&code, &results));
        callees.push((program.add_function(code.finish()), Signature { params, results }));
    }
    for (id, signature) in callees {
        add_entry(&mut program, |_, code| {
            let constant = |&scalar| Operand::constant(scalar, pick(random, &edges(scalar)));
            let args: Vec<_> = signature.params.iter().map(constant).collect();
            for result in code.call(Callee::Direct(id), &args, &signature.results) {
                printer.print(code, result);
            }
        });
    }
    program
}

/// `ROCSMITH_LIR_SEEDS=2000` makes this a longer search.
#[test]
fn engines_agree_on_random_programs() {
    let seeds = std::env::var("ROCSMITH_LIR_SEEDS").map_or(20, |count| count.parse().unwrap());
    let outcomes: Vec<_> =
        (0..seeds).flat_map(|seed| agreed(&random_program(seed), LIMITS)).collect();
    assert!(outcomes.iter().all(|outcome| matches!(outcome.end, End::Done | End::OutOfFuel)));
    let lines: usize = outcomes.iter().map(|outcome| outcome.log.len()).sum();
    assert!(lines > 10 * seeds as usize, "the programs show too little: {lines} lines");
}
