//! The loop that runs decoded steps. Calls use a stack of our own, never Rust's.

use rocsmith_lir::ir::{FunctionId, Signature};
use rocsmith_runtime::{End, Limits, Outcome, Stop};

use crate::arithmetic::{binary, unary};
use crate::decode::{Code, DecodedCallee, Decoder, FIRST_FUNCTION, Place, Register, Step};
use crate::memory::Memory;

pub(crate) fn run(
    decoder: &Decoder,
    entry: FunctionId,
    memory: Memory,
    limits: Limits,
    steps: u64,
) -> Outcome {
    let mut machine = Machine {
        decoder,
        memory,
        registers: Vec::new(),
        callers: Vec::new(),
        fuel: limits.fuel as i64,
        stack_limit: limits.stack,
    };
    let result = machine.run(entry, steps);
    machine.memory.finish(result, machine.fuel)
}

struct Machine<'a> {
    decoder: &'a Decoder<'a>,
    memory: Memory,
    /// Those of all frames, the newest last.
    registers: Vec<u64>,
    callers: Vec<Caller<'a>>,
    fuel: i64,
    stack_limit: usize,
}

struct Caller<'a> {
    code: &'a Code,
    next: usize,
    base: usize,
    results: &'a [Register],
}

impl<'a> Machine<'a> {
    fn run(&mut self, entry: FunctionId, step_limit: u64) -> Result<(), Stop> {
        let (mut code, mut next, mut base) = (self.decoder.code(entry), 0, 0);
        self.enter(code, base)?;
        let mut frame = &mut self.registers[..];
        macro_rules! register {
            ($register:expr) => {
                frame[$register as usize]
            };
        }
        macro_rules! address {
            ($place:expr) => {{
                let Place { base, offset } = $place;
                register!(base).wrapping_add_signed(offset.into())
            }};
        }
        let mut steps = 0;
        loop {
            (next, steps) = (next + 1, steps + 1);
            match code.steps[next - 1] {
                Step::Move { to, from } => register!(to) = register!(from),
                Step::Add { to, a, b, mask } => {
                    register!(to) = register!(a).wrapping_add(register!(b)) & mask;
                }
                Step::Equal { to, a, b } => register!(to) = (register!(a) == register!(b)).into(),
                Step::Binary { to, op, scalar, a, b } => {
                    let Some(result) = binary(op, scalar, register!(a), register!(b)) else {
                        return Err(End::Trap("a division has no result".into()).into());
                    };
                    register!(to) = result;
                }
                Step::Unary { to, op, from, result, a } => {
                    register!(to) = unary(op, from, result, register!(a));
                }
                Step::Load { to, from, mask } => {
                    register!(to) = self.memory.load(address!(from), mask)?;
                }
                Step::Store { to, value, mask } => {
                    self.memory.store(address!(to), mask, register!(value))?;
                }
                Step::Copy { to, from, size } => {
                    self.memory.copy(address!(to), address!(from), register!(size))?;
                }
                Step::Alloc { to, size } => register!(to) = self.memory.alloc(register!(size))?,
                Step::Free(pointer) => self.memory.free(register!(pointer))?,
                Step::Log { kind, text, len } => {
                    self.memory.log(kind, register!(text), register!(len))?;
                }
                Step::Call(ref call) => {
                    let callee = match call.target {
                        DecodedCallee::Direct(id) => id,
                        DecodedCallee::Indirect(pointer, ref signature) => {
                            pointee(self.decoder, register!(pointer), signature)?
                        }
                    };
                    self.callers.push(Caller { code, next, base, results: &call.results });
                    let callee_base = base + code.locals + code.constants.len();
                    code = self.decoder.code(callee);
                    self.enter(code, callee_base)?;
                    let (outer, inner) = self.registers.split_at_mut(callee_base);
                    for (param, &arg) in inner.iter_mut().zip(&call.args) {
                        *param = outer[base + arg as usize];
                    }
                    (frame, next, base) = (inner, 0, callee_base);
                }
                Step::Return(ref values) => {
                    let Some(caller) = self.callers.pop() else { return Ok(()) };
                    if let Some(shadow) = code.frame_shadow.as_ref().filter(|_| code.slots > 0) {
                        self.memory.pop_frame(shadow.len());
                    }
                    frame = &mut self.registers[caller.base..];
                    for (&result, &value) in caller.results.iter().zip(values) {
                        register!(result) = frame[base - caller.base + value as usize];
                    }
                    (code, next, base) = (caller.code, caller.next, caller.base);
                }
                Step::TakeFuel => {
                    self.fuel -= 1;
                    if self.fuel < 0 || steps > step_limit {
                        return Err(End::OutOfFuel.into());
                    }
                }
                Step::TakeFuelUnchecked => self.fuel -= 1,
                Step::Jump { target } => next = target as usize,
                Step::JumpUnless { condition, target } => {
                    if register!(condition) == 0 {
                        next = target as usize;
                    }
                }
                Step::Switch { index, cases } => {
                    next += register!(index).min(cases.into()) as usize;
                }
                Step::Crash { text, len } => {
                    return Err(self.memory.crash(register!(text), register!(len)));
                }
                Step::Unreachable => return Err(End::unreachable().into()),
            }
        }
    }

    /// Makes a frame whose registers start at `base`, but for its parameters.
    #[inline]
    fn enter(&mut self, code: &Code, base: usize) -> Result<(), End> {
        let end = base + code.locals + code.constants.len();
        if end * size_of::<u64>() + self.callers.len() * size_of::<Caller>() > self.stack_limit {
            return Err(End::OutOfStack);
        }
        if self.registers.len() < end {
            self.registers.resize(end, 0);
        }
        let constants = &mut self.registers[base + code.locals..end];
        constants.copy_from_slice(&code.constants);
        if code.slots > 0 {
            let address =
                self.memory.push_frame(code.frame_shadow.as_ref().ok_or(End::OutOfStack)?)?;
            constants[..code.slots].iter_mut().for_each(|slot| *slot += address);
        }
        Ok(())
    }
}

fn pointee(decoder: &Decoder, pointer: u64, signature: &Signature) -> Result<FunctionId, End> {
    let index = pointer.wrapping_sub(FIRST_FUNCTION);
    match decoder.program.functions.get(index as usize) {
        Some(function) if function.signature == *signature => Ok(FunctionId(index as u32)),
        Some(_) => Err(End::Trap("an indirect call has the wrong signature".into())),
        None => Err(End::Trap("an indirect call is not to a function".into())),
    }
}
