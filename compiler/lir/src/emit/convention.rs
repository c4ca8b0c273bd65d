//! The calling convention.
//!
//! A small value is passed as its parts, and a large one by its address. A large result is stored
//! at an address that comes first. If all that is too many scalars, the arguments go in one struct.

use super::Emitter;
use super::value::{Value, is_small};
use crate::ir::{Callee, Operand, Scalar, Signature};
use crate::layout::Parts;
use crate::mid::Var;

const MAX_SCALAR_PARAMS: u32 = 64;

pub(super) struct Convention {
    params: Vec<Parts>,
    /// The struct of all the parameters, if they are passed in one.
    bundle: Option<Parts>,
    result: Parts,
}

fn scalars(parts: Parts) -> impl Iterator<Item = Scalar> {
    parts.iter().map(|(class, _)| class.scalar())
}

impl Convention {
    pub(super) fn new(params: Vec<Parts>, result: Parts) -> Self {
        let count: u32 = params.iter().map(|&it| if is_small(it) { it.total() } else { 1 }).sum();
        let bundle = (count > MAX_SCALAR_PARAMS)
            .then(|| params.iter().fold(Parts::default(), |a, &b| a + b));
        Self { params, bundle, result }
    }

    pub(super) fn signature(&self) -> Signature {
        let mut signature = Signature { params: Vec::new(), results: self.results() };
        signature.params.extend((!is_small(self.result)).then_some(Scalar::Ptr));
        for &param in self.bundle.as_ref().map_or(&self.params[..], std::slice::from_ref) {
            if is_small(param) {
                signature.params.extend(scalars(param));
            } else {
                signature.params.push(Scalar::Ptr);
            }
        }
        signature
    }

    fn results(&self) -> Vec<Scalar> {
        if is_small(self.result) { scalars(self.result).collect() } else { Vec::new() }
    }
}

impl Emitter<'_> {
    /// Finds the values of the function's parameters.
    pub(super) fn receive(&mut self, convention: &Convention) {
        let mut incoming = (0..).map(|index| Operand::Local(crate::ir::Local(index)));
        let mut next = || incoming.next().expect("the range is endless");
        self.result_address = (!is_small(convention.result)).then(&mut next);
        let mut bundled = convention.bundle.map(|bundle| self.place(next().at(0), bundle));
        for (param, &parts) in self.function.params.iter().zip(&convention.params) {
            self.values[param.index()] = match &mut bundled {
                Some(place) => Value::Memory(std::mem::replace(place, place.inside(parts))),
                None if is_small(parts) => Value::Operands(parts.iter().map(|_| next()).collect()),
                None => Value::Memory(self.place(next().at(0), parts)),
            };
        }
    }

    pub(super) fn call(&mut self, callee: Callee, args: &[Var], result: Parts) -> Value {
        let convention =
            Convention::new(args.iter().map(|&arg| self.parts_of(arg)).collect(), result);
        let stored = (!is_small(result)).then(|| self.slot(result));
        let mut operands: Vec<Operand> = stored.iter().map(|stored| stored.0).collect();
        let copies = self.slots.mark();
        if let Some(bundle) = convention.bundle {
            let (slot, mut place) = self.slot(bundle);
            operands.push(slot);
            for &arg in args {
                self.store(place, arg);
                place = place.inside(self.parts_of(arg));
            }
        } else {
            for &arg in args {
                if is_small(self.parts_of(arg)) {
                    operands.extend(self.operands(arg));
                } else {
                    operands.push(self.address(arg));
                }
            }
        }
        let results = self.out.code.call(callee, &operands, &convention.results());
        self.slots.free_since(copies);
        stored.map_or(Value::Operands(results.into()), |stored| Value::Memory(stored.1))
    }

    pub(super) fn give_back(&mut self, result: Var) {
        let Some(address) = self.result_address else {
            let operands = self.operands(result);
            return self.out.code.ret(&operands);
        };
        self.store(self.place(address.at(0), self.parts_of(result)), result);
        self.out.code.ret(&[]);
    }
}
