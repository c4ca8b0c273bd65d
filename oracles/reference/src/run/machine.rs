//! The machine. Its stack is on the heap, so the depth of a program's recursion is only a count.

use std::mem::take;
use std::rc::Rc;

use rocsmith_syntax::resolved::{GlobalId, NodeId, Primitive};
use rustc_hash::FxHashSet;

use super::code::{Call, Op};
use super::link::{Instance, InstanceId, Linked, Linker};
use super::primitive;
use super::value::{List, Parts, RecordLabels, Value, held_values};
use crate::{End, Event, Options, Outcome};

/// What an instance takes, counted in values.
const INSTANCE_SIZE: usize = 32;

struct Frame<'p> {
    instance: Rc<Instance<'p>>,
    next: usize,
    /// Where its slots start in the stack.
    base: usize,
}

pub(super) struct Machine<'p> {
    pub linker: Linker<'p>,
    pub calls: FxHashSet<(NodeId, NodeId)>,
    options: Options,
    /// What the thread held before this machine was made.
    held_before: usize,
    stack: Vec<Value>,
    waiting: Vec<Frame<'p>>,
    log: Vec<Event>,
    log_bytes: usize,
    steps: u64,
}

fn stuck(what: &str) -> End {
    End::Stuck(what.into())
}

impl<'p> Machine<'p> {
    pub(super) fn new(linker: Linker<'p>, options: Options) -> Self {
        Self {
            linker,
            calls: FxHashSet::default(),
            options,
            held_before: held_values(),
            stack: Vec::new(),
            waiting: Vec::new(),
            log: Vec::new(),
            log_bytes: 0,
            steps: 0,
        }
    }

    pub(super) fn entry(&mut self, global: GlobalId) -> Outcome {
        let end = match self.linker.global(global, &[]) {
            Some(Linked::Thunk(thunk)) => self.execute(thunk).err().unwrap_or(End::Done),
            _ => stuck("an entry is not a value"),
        };
        self.stack.clear();
        self.waiting.clear();
        self.log_bytes = 0;
        Outcome { log: take(&mut self.log), end, steps: take(&mut self.steps) }
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_default()
    }

    fn pop_parts(&mut self, count: usize) -> Parts {
        Parts::new(self.stack.drain(self.stack.len() - count..))
    }

    /// It is enough to look at each call and each round of a loop, and before `more` values are made at once.
    #[inline]
    fn check_bounds(&self, more: usize) -> Result<(), End> {
        let instances = self.linker.instance_count() * INSTANCE_SIZE;
        let values = held_values() - self.held_before + instances + more;
        let room = self.options.memory / size_of::<Value>();
        if self.steps > self.options.fuel {
            Err(End::OutOfFuel)
        } else if self.waiting.len() > self.options.depth || self.stack.len() > room {
            Err(End::OutOfStack)
        } else if values + self.log_bytes / size_of::<Value>() > room {
            Err(End::OutOfMemory)
        } else {
            Ok(())
        }
    }

    /// Makes a frame of the callee and the arguments that lie from `base` on.
    fn enter(&mut self, instance: Rc<Instance<'p>>, base: usize) -> Frame<'p> {
        self.stack.resize_with(base + instance.code.slots, Value::default);
        for slot in &instance.code.unused_params {
            self.stack[base + slot] = Value::Missing;
        }
        Frame { instance, next: 0, base }
    }

    fn execute(&mut self, thunk: InstanceId) -> Result<(), End> {
        let mut frame = self.enter(self.linker.instance(thunk).clone(), 0);
        loop {
            match self.advance(&frame.instance, &mut frame.next, frame.base)? {
                Transfer::Call { callee, mut base, tail } => {
                    self.check_bounds(0)?;
                    if tail {
                        self.stack.drain(frame.base..base);
                        base = frame.base;
                    }
                    let entered = self.enter(self.linker.instance(callee).clone(), base);
                    let caller = std::mem::replace(&mut frame, entered);
                    self.waiting.extend((!tail).then_some(caller));
                }
                Transfer::Return => {
                    let result = self.pop();
                    self.stack.truncate(frame.base);
                    self.stack.push(result);
                    let Some(caller) = self.waiting.pop() else { return Ok(()) };
                    frame = caller;
                }
            }
        }
    }

    /// Runs a frame until it calls or returns.
    #[inline]
    fn advance(
        &mut self,
        instance: &Instance<'p>,
        next: &mut usize,
        base: usize,
    ) -> Result<Transfer, End> {
        let code = &*instance.code;
        loop {
            let op = &code.ops[*next];
            code.visited[*next].set(true);
            *next += 1;
            self.steps += 1;
            let (branch, holds) = match op {
                Op::Load(slot) => {
                    // Cloned in place: a detour over the native stack stalls the processor.
                    self.stack.extend_from_within(base + slot..=base + slot);
                    continue;
                }
                Op::Take(slot) => {
                    let value = take(&mut self.stack[base + slot]);
                    self.stack.push(value);
                    continue;
                }
                Op::Store(slot) => {
                    self.stack[base + slot] = self.pop();
                    continue;
                }
                Op::Pop => {
                    self.pop();
                    continue;
                }
                Op::Site(site) => match self.linked(instance, *site)? {
                    Linked::Value(value) => {
                        self.stack.extend_from_slice(std::slice::from_ref(value));
                        continue;
                    }
                    Linked::Thunk(callee) => {
                        return Ok(Transfer::Call {
                            callee: *callee,
                            base: self.stack.len(),
                            tail: false,
                        });
                    }
                },
                Op::Call(call) => match self.call(call)? {
                    Some(transfer) => return Ok(transfer),
                    None => continue,
                },
                Op::Return => return Ok(Transfer::Return),
                Op::Jump(label) => {
                    *next = code.labels[label.0];
                    continue;
                }
                Op::Repeat(label) => {
                    self.check_bounds(0)?;
                    *next = code.labels[label.0];
                    continue;
                }
                Op::Unwind => {
                    let height =
                        self.pop().number().ok_or_else(|| stuck("a loop has no height"))?;
                    self.stack.truncate(height.bits() as usize);
                    continue;
                }
                Op::Unless(branch) => match self.pop() {
                    Value::Bool(holds) => (branch, holds),
                    _ => return Err(stuck("a condition is not a Bool")),
                },
                Op::Match(slot, pattern, branch) => {
                    let slots = &mut self.stack[base..];
                    let subject = take(&mut slots[*slot]);
                    let holds = pattern.matches(&subject, slots, &self.linker.symbols);
                    slots[*slot] = subject;
                    (branch, holds.ok_or_else(|| stuck("a pattern met a value of another type"))?)
                }
                Op::Crash => {
                    return Err(self
                        .pop()
                        .to_text()
                        .map_or_else(|| stuck("a message is no Str"), End::Crash));
                }
                Op::Unreachable => return Err(stuck("no pattern matched")),
                _ => {
                    if let Op::Primitive(Primitive::ListConcat, _) = op {
                        let added = self.stack.last().and_then(Value::list);
                        self.check_bounds(added.map_or(0, |list| list.len()))?;
                    }
                    let value = self.compute(op, base).ok_or_else(|| match op {
                        Op::Primitive(op, _) => {
                            End::Stuck(format!("Prim.{} was misused", op.name()))
                        }
                        _ => stuck("an operation met a value of another type"),
                    })?;
                    self.stack.push(value);
                    continue;
                }
            };
            for slot in &branch.dead[usize::from(holds)] {
                self.stack[base + slot] = Value::Missing;
            }
            if !holds {
                *next = code.labels[branch.otherwise.0];
            }
        }
    }

    #[inline]
    fn linked<'i>(&mut self, instance: &'i Instance<'p>, site: usize) -> Result<&'i Linked, End> {
        if let Some(linked) = instance.linked[site].get() {
            return Ok(linked);
        }
        let linked = self
            .linker
            .link(instance, site)
            .ok_or_else(|| stuck("a member has no implementation"))?;
        Ok(instance.linked[site].get_or_init(|| linked))
    }

    /// Gives no transfer when the result is on the stack already.
    #[inline]
    fn call(&mut self, call: &Call) -> Result<Option<Transfer>, End> {
        let base = self.stack.len() - call.args - 1;
        let callee = match self.stack[base] {
            Value::Closure(callee, _) => callee,
            Value::Constructor(tag) => {
                self.stack[base] = Value::Tag(tag, self.pop_parts(call.args));
                return Ok(None);
            }
            _ => return Err(stuck("a callee is not a function")),
        };
        let Instance { code, native, .. } = &**self.linker.instance(callee);
        if let Some(answer) = native.and_then(|native| native(&self.stack[base + 1..])) {
            self.stack[base] = answer.map_err(|message| End::Crash(message.into()))?;
            self.stack.truncate(base + 1);
            return Ok(None);
        }
        if code.params != call.args {
            return Err(stuck("a function was given the wrong number of arguments"));
        }
        if let Some((site, lambda)) = call.node.zip(code.lambda)
            && call.last.replace(Some(lambda)) != Some(lambda)
        {
            self.calls.insert((site, lambda));
        }
        Ok(Some(Transfer::Call { callee, base, tail: call.tail }))
    }

    /// An instruction that takes its operands from the stack and leaves a value there.
    #[inline]
    fn compute(&mut self, op: &Op, base: usize) -> Option<Value> {
        Some(match *op {
            Op::Constant(ref value) => value.clone(),
            Op::Capture(index) => self.stack[base].parts()?.get(index)?.clone(),
            Op::Close(count) => {
                let captures = self.pop_parts(count);
                self.close(captures)?
            }
            Op::Adopt => {
                let Value::Closure(_, captures) = self.pop() else { return None };
                self.close(captures)?
            }
            Op::Primitive(op, count) => {
                if let Some(event) = primitive::event(op) {
                    let text = self.pop().to_text()?;
                    self.log_bytes += text.len() + size_of::<Event>();
                    self.log.push(event(text));
                    return Some(Value::Record(RecordLabels::EMPTY, Parts::default()));
                }
                let first = self.stack.len() - count;
                let result = primitive::apply(op, &mut self.stack[first..], &mut self.steps);
                self.stack.truncate(first);
                result?
            }
            Op::List(count) => {
                Value::List(List::new(self.stack.split_off(self.stack.len() - count)))
            }
            Op::Tuple(count) => Value::Tuple(self.pop_parts(count)),
            Op::Record(shape) => {
                Value::Record(shape, self.pop_parts(self.linker.symbols.labels(shape).len()))
            }
            Op::Tag(tag, count) => Value::Tag(tag, self.pop_parts(count)),
            Op::Element(index) => self.pop().parts()?.get(index)?.clone(),
            Op::Field(label) => {
                let Value::Record(shape, parts) = self.pop() else { return None };
                parts[self.linker.symbols.place(shape, label)?].clone()
            }
            Op::Detach(label) => {
                let Value::Record(shape, parts) = self.stack.last_mut()? else { return None };
                take(&mut parts.make_mut()[self.linker.symbols.place(*shape, label)?])
            }
            Op::Attach(label) => {
                let (value, Value::Record(shape, mut parts)) = (self.pop(), self.pop()) else {
                    return None;
                };
                parts.make_mut()[self.linker.symbols.place(shape, label)?] = value;
                Value::Record(shape, parts)
            }
            Op::Height => Value::u64(self.stack.len() as u64),
            Op::Without(ref removed) => {
                let Value::Record(shape, parts) = self.pop() else { return None };
                let fields = self
                    .linker
                    .symbols
                    .labels(shape)
                    .iter()
                    .zip(parts.iter())
                    .filter(|it| !removed.contains(it.0));
                let (labels, values): (Vec<_>, Vec<_>) =
                    fields.map(|(label, value)| (*label, value.clone())).unzip();
                Value::Record(self.linker.symbols.shape_of(labels), Parts::new(values.into_iter()))
            }
            Op::IsMissing => Value::Bool(matches!(self.pop(), Value::Missing)),
            _ => return None,
        })
    }

    fn close(&mut self, captures: Parts) -> Option<Value> {
        let Value::Closure(instance, _) = self.pop() else { return None };
        Some(Value::Closure(instance, captures))
    }
}

enum Transfer {
    Call { callee: InstanceId, base: usize, tail: bool },
    Return,
}
