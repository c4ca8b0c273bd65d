//! Walks expressions. Calls in tail position take no stack.

use std::hash::Hasher;
use std::rc::Rc;

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{NumberType, Primitive};
use rustc_hash::FxHasher;

use super::value::{List, Parts, Scope, Value};
use super::{End, Event, Outcome, Step, number};
use crate::stage::{Action, SetView, Stage};
use crate::tree::VariableId;
use crate::tree::{Expr, ExprKind, Pattern, ProcedureId, Program, Type, TypeId};

/// Expressions that are being evaluated at once, over all calls.
const MAX_DEPTH: usize = 100_000;
const MAX_LIST: usize = 1 << 22;
const MAX_TRACE: usize = 100_000;
/// How many parts of a call's values the trace looks at.
const DIGEST_PARTS: usize = 64;

pub(super) fn run<S: Stage>(stage: &S, entry: ProcedureId, fuel: u64) -> Outcome {
    let (log, trace) = (Vec::new(), Vec::new());
    let mut machine = Machine { stage, tree: stage.tree(), fuel, depth: 0, log, trace };
    let call = Call { procedure: entry, scope: None, inputs: Vec::new() };
    let end = machine.call(call, entry).err().unwrap_or(End::Done);
    Outcome { log: machine.log, end, trace: machine.trace }
}

struct Call {
    procedure: ProcedureId,
    scope: Option<Rc<Scope>>,
    /// Captures and arguments.
    inputs: Vec<Value>,
}

/// Why an expression gives no value.
enum Exit {
    Return(Value),
    TailCall(Box<Call>),
    End(End),
}

impl From<End> for Exit {
    fn from(end: End) -> Self {
        Self::End(end)
    }
}

fn stuck(what: &str) -> End {
    End::Stuck(what.to_owned())
}

struct Frame {
    procedure: ProcedureId,
    names: Vec<VariableId>,
    values: Vec<Value>,
}

impl Frame {
    fn bind(&mut self, name: VariableId, value: Value) {
        self.names.push(name);
        self.values.push(value);
    }

    fn truncate(&mut self, len: usize) {
        self.names.truncate(len);
        self.values.truncate(len);
    }
}

struct Machine<'a, S: Stage> {
    stage: &'a S,
    tree: &'a Program<S::Op, S::Set>,
    fuel: u64,
    depth: usize,
    log: Vec<Event>,
    trace: Vec<Step>,
}

impl<S: Stage> Machine<'_, S> {
    fn spend(&mut self, fuel: usize) -> Result<(), End> {
        self.fuel = self.fuel.checked_sub(fuel as u64).ok_or(End::OutOfFuel)?;
        Ok(())
    }

    fn record(&mut self, procedure: ProcedureId, caller: Option<ProcedureId>, values: &[Value]) {
        if self.trace.len() < MAX_TRACE {
            let (mut hasher, mut budget) = (FxHasher::default(), DIGEST_PARTS);
            values.iter().for_each(|value| value.digest(&mut budget, &mut hasher));
            let seen = (self.tree.procedure(procedure).source, hasher.finish());
            self.trace.push(Step { seen, procedure, caller });
        }
    }

    fn call(&mut self, mut call: Call, mut caller: ProcedureId) -> Result<Value, End> {
        // Lifting removes the definitions around lambdas, so the trace leaves them out.
        let mut traced = None;
        let result = loop {
            let (id, procedure) = (call.procedure, self.tree.procedure(call.procedure));
            if call.inputs.len() != procedure.captures.len() + procedure.params.len() {
                return Err(stuck("a procedure is given the wrong number of values"));
            }
            if !self.stage.only_wraps_lambda(id) {
                self.record(id, Some(caller), &call.inputs[procedure.captures.len()..]);
                traced = Some(id);
            }
            let mut frame = Frame { procedure: id, names: Vec::new(), values: Vec::new() };
            if let Some(scope) = call.scope {
                self.spend(scope.names.len() / 8)?;
                (frame.names, frame.values) = (scope.names.clone(), scope.values.0.clone());
                for &(name, sibling) in self.stage.siblings(id) {
                    frame.bind(name, Value::Nested(sibling, scope.clone()));
                }
            }
            frame.names.extend(procedure.captures.iter().chain(&procedure.params));
            frame.values.extend(call.inputs);
            match self.eval(&procedure.body, &mut frame, true) {
                Ok(value) | Err(Exit::Return(value)) => break value,
                Err(Exit::TailCall(next)) => (call, caller) = (*next, id),
                Err(Exit::End(end)) => return Err(end),
            }
        };
        traced.into_iter().for_each(|id| self.record(id, None, std::slice::from_ref(&result)));
        Ok(result)
    }

    fn eval(&mut self, expr: &Expr<S::Op>, frame: &mut Frame, tail: bool) -> Result<Value, Exit> {
        self.spend(1)?;
        if self.depth == MAX_DEPTH {
            return Err(End::OutOfStack.into());
        }
        self.depth += 1;
        let bound = frame.names.len();
        let result = with_stack(|| self.step(expr, frame, tail));
        frame.truncate(bound);
        self.depth -= 1;
        result
    }

    fn all(&mut self, exprs: &[Expr<S::Op>], frame: &mut Frame) -> Result<Vec<Value>, Exit> {
        exprs.iter().map(|expr| self.eval(expr, frame, false)).collect()
    }

    fn holds(&mut self, condition: &Expr<S::Op>, frame: &mut Frame) -> Result<bool, Exit> {
        Ok(matches!(self.eval(condition, frame, false)?, Value::Number(1)))
    }

    fn step(&mut self, expr: &Expr<S::Op>, frame: &mut Frame, tail: bool) -> Result<Value, Exit> {
        Ok(match &expr.kind {
            ExprKind::Number(bits) => Value::Number(*bits),
            ExprKind::Bool(value) => Value::Number((*value).into()),
            ExprKind::Str(text) => Value::List(self.copied((List::of_text(text), text.len()))?),
            ExprKind::Variable(id) => match frame.names.iter().rposition(|name| name == id) {
                Some(at) => frame.values[at].clone(),
                None => Err(End::Stuck(format!("`{}` is unbound", self.tree.variable(*id).name)))?,
            },
            ExprKind::Op(op, operands) => self.op(op, operands, expr.ty, frame, tail)?,
            ExprKind::Primitive(op, args) => {
                let values = self.all(args, frame)?;
                let from = args.first().and_then(|arg| self.number_type(arg.ty));
                let result = self.primitive(*op, &values, from, self.number_type(expr.ty))?;
                result.ok_or_else(|| End::Stuck(format!("`Prim.{}` is misused", op.name())))?
            }
            ExprKind::List(elements) => Value::List(List::new(self.all(elements, frame)?)),
            ExprKind::Struct(fields) => {
                self.update(vec![Value::Number(0); fields.len()], fields, frame)?
            }
            ExprKind::Field(record, index) => match self.eval(record, frame, false)? {
                Value::Data(_, parts) if (*index as usize) < parts.0.len() => {
                    parts.0[*index as usize].clone()
                }
                _ => Err(stuck("a field is missing"))?,
            },
            ExprKind::Update(record, fields) => match self.eval(record, frame, false)? {
                Value::Data(_, parts) => self.update(parts.0.clone(), fields, frame)?,
                _ => Err(stuck("an update has no record"))?,
            },
            ExprKind::Tag(tag, payloads) => Value::data(*tag, self.all(payloads, frame)?),
            ExprKind::If { condition, then, otherwise } => {
                let branch = if self.holds(condition, frame)? { then } else { otherwise };
                self.eval(branch, frame, tail)?
            }
            ExprKind::When { subject, branches } => {
                let (value, bound) = (self.eval(subject, frame, false)?, frame.names.len());
                for branch in branches {
                    for pattern in &branch.patterns {
                        if self.matches(pattern, &value, subject.ty, frame)
                            && branch.guard.as_ref().map_or(Ok(true), |it| self.holds(it, frame))?
                        {
                            return self.eval(&branch.body, frame, tail);
                        }
                        frame.truncate(bound);
                    }
                }
                Err(stuck("no branch matches"))?
            }
            ExprKind::Block { lets, result } => {
                for (pattern, bound) in lets {
                    let value = self.eval(bound, frame, false)?;
                    if !self.matches(pattern, &value, bound.ty, frame) {
                        Err(stuck("a definition's pattern does not match"))?;
                    }
                }
                self.eval(result, frame, tail)?
            }
            ExprKind::Return(value) => Err(Exit::Return(self.eval(value, frame, true)?))?,
            ExprKind::Crash(message) => match self.eval(message, frame, false)? {
                Value::List(message) => Err(End::Crash(message.text()))?,
                _ => Err(stuck("a crash has no message"))?,
            },
        })
    }

    fn update(
        &mut self,
        mut parts: Vec<Value>,
        fields: &[(u32, Expr<S::Op>)],
        frame: &mut Frame,
    ) -> Result<Value, Exit> {
        for (index, field) in fields {
            let value = self.eval(field, frame, false)?;
            *parts.get_mut(*index as usize).ok_or_else(|| stuck("a field is missing"))? = value;
        }
        Ok(Value::data(0, parts))
    }

    fn op(
        &mut self,
        op: &S::Op,
        operands: &[Expr<S::Op>],
        ty: TypeId,
        frame: &mut Frame,
        tail: bool,
    ) -> Result<Value, Exit> {
        let mut inputs = self.all(operands, frame)?;
        let call = match self.stage.action(op, operands, ty) {
            None => Err(stuck("a closure is made or called at a type without it"))?,
            Some(Action::Pack(id)) => return Ok(Value::Closure(id, Rc::new(Parts(inputs)))),
            Some(Action::Lambda(id)) => {
                self.spend(frame.names.len() / 8)?;
                let (names, values) = (frame.names.clone(), Parts(frame.values.clone()));
                return Ok(Value::Nested(id, Rc::new(Scope { names, values })));
            }
            Some(Action::Call(procedure)) => Call { procedure, scope: None, inputs },
            Some(Action::CallClosure) => {
                let call = match inputs.remove(0) {
                    Value::Nested(procedure, scope) => {
                        Call { procedure, scope: Some(scope), inputs }
                    }
                    Value::Closure(procedure, captures) => {
                        Call { procedure, scope: None, inputs: [&captures.0[..], &inputs].concat() }
                    }
                    _ => Err(stuck("a callee is not a function"))?,
                };
                if let Type::Function { set, .. } = self.tree.ty(operands[0].ty)
                    && let set @ (SetView::Lambdas(_) | SetView::Members(_)) = S::view(set)
                    && !self.stage.is_generic(operands[0].ty)
                    && set.members().all(|member| member.0 != call.procedure)
                {
                    Err(stuck("a callee is not in the set of its call"))?;
                }
                call
            }
        };
        if tail {
            Err(Exit::TailCall(Box::new(call)))
        } else {
            Ok(self.call(call, frame.procedure)?)
        }
    }

    fn number_type(&self, ty: TypeId) -> Option<NumberType> {
        if let Type::Number(number) = self.tree.ty(ty) { Some(*number) } else { None }
    }

    /// Binds as it goes, so a failed match leaves bindings to drop.
    fn matches(&self, pattern: &Pattern, value: &Value, ty: TypeId, frame: &mut Frame) -> bool {
        with_stack(|| match (pattern, value, self.tree.ty(ty)) {
            (Pattern::Wildcard, ..) => true,
            (Pattern::Bind(name, inner), ..) => {
                frame.bind(*name, value.clone());
                inner.as_ref().is_none_or(|inner| self.matches(inner, value, ty, frame))
            }
            (Pattern::Number(a), Value::Number(b), Type::Number(ty)) => number::equal(*ty, *a, *b),
            (Pattern::Str(text), Value::List(list), _) => text.as_bytes() == list.bytes(),
            (Pattern::Tag(tag, patterns), Value::Data(found, parts), Type::Union(tags)) => {
                let types = tags.get(*tag as usize).into_iter().flat_map(|tag| &tag.1);
                let mut parts = patterns.iter().zip(&parts.0).zip(types);
                tag == found && parts.all(|((it, part), &ty)| self.matches(it, part, ty, frame))
            }
            (Pattern::Struct(fields), Value::Data(_, parts), Type::Struct(types)) => {
                fields.iter().all(|(index, pattern)| {
                    let field = parts.0.get(*index as usize).zip(types.get(*index as usize));
                    field.is_some_and(|(part, ty)| self.matches(pattern, part, ty.1, frame))
                })
            }
            (Pattern::List { before, rest, after }, Value::List(list), Type::List(element)) => {
                let Some(spare) = list.len.checked_sub(before.len() + after.len()) else {
                    return false;
                };
                let middle = list.slice(before.len(), spare).map(Value::List);
                let rest_matches = match (rest, middle) {
                    (Some(rest), Some(middle)) => self.matches(rest, &middle, ty, frame),
                    _ => spare == 0,
                };
                let after = after.iter().zip(list.len - after.len()..);
                rest_matches
                    && before.iter().zip(0..).chain(after).all(|(pattern, at)| {
                        list.get(at).is_some_and(|it| self.matches(pattern, &it, *element, frame))
                    })
            }
            _ => false,
        })
    }

    /// Pays for the elements that were copied to make a list.
    fn copied(&mut self, (list, elements): (List, usize)) -> Result<List, End> {
        self.spend(elements / 2)?;
        if list.len > MAX_LIST { Err(End::OutOfMemory) } else { Ok(list) }
    }

    /// Gives `None` outside the primitive's domain.
    fn primitive(
        &mut self,
        op: Primitive,
        args: &[Value],
        from: Option<NumberType>,
        to: Option<NumberType>,
    ) -> Result<Option<Value>, End> {
        use Value::{Data, List as L, Number as N};
        let made = match (op, args) {
            (Primitive::Box, [content]) => return Ok(Some(Value::data(0, vec![content.clone()]))),
            (Primitive::Unbox, [Data(_, parts)]) => return Ok(parts.0.first().cloned()),
            (_, &[N(a)]) => return Ok(from.and_then(|ty| number::apply(op, ty, to, a, 0)).map(N)),
            (_, &[N(a), N(b)]) => {
                return Ok(from.and_then(|ty| number::apply(op, ty, to, a, b)).map(N));
            }
            (Primitive::ListLen, [L(list)]) => return Ok(Some(N(list.len as u128))),
            (Primitive::ListGet, [L(list), N(at)]) => return Ok(list.get(*at as usize)),
            (Primitive::StrEqual, [L(a), L(b)]) => {
                self.spend(a.len / 8)?;
                return Ok(Some(N((a.len == b.len && a.bytes() == b.bytes()).into())));
            }
            (Primitive::Output | Primitive::Dbg | Primitive::ExpectFailed, [L(text)]) => {
                self.spend(text.len / 8)?;
                self.log.push(match op {
                    Primitive::Output => Event::Output(text.text()),
                    Primitive::Dbg => Event::Dbg(text.text()),
                    _ => Event::ExpectFailed(text.text()),
                });
                return Ok(Some(Value::data(0, Vec::new())));
            }
            _ => on_lists(op, args),
        };
        made.map(|made| self.copied(made).map(L)).transpose()
    }
}

/// The list that a primitive makes, and how many elements it copies.
fn on_lists(op: Primitive, args: &[Value]) -> Option<(List, usize)> {
    use Value::{List as L, Number as N};
    let [L(list), rest @ ..] = args else { return None };
    let index = |at: &u128| Some(*at as usize).filter(|&at| at < list.len);
    let changed = |change: &dyn Fn(&mut [Value])| {
        let mut elements = list.to_vec();
        change(&mut elements);
        (List::new(elements), list.len)
    };
    Some(match (op, rest) {
        (Primitive::ListSet, [N(at), new]) => {
            index(at).map(|at| changed(&|it| it[at] = new.clone()))?
        }
        (Primitive::ListSwap, [N(a), N(b)]) => {
            index(a).zip(index(b)).map(|(a, b)| changed(&|it| it.swap(a, b)))?
        }
        (Primitive::ListAppend, [new]) => list.extended(vec![new.clone()]),
        (Primitive::ListConcat, [L(more)]) => list.extended(more.to_vec()),
        (Primitive::ListSublist, [N(start), N(len)]) => {
            (list.slice(*start as usize, *len as usize)?, 0)
        }
        (Primitive::ListReserve | Primitive::StrToBytes | Primitive::StrFromBytes, _) => {
            (list.clone(), 0)
        }
        _ => return None,
    })
}
