//! One function's expressions to instructions. Whatever depends on a type is left as a site.

use std::rc::Rc;

use rocsmith_syntax::Name;
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{
    self, Branch, Definition, Expr, ExprKind, Lambda, LocalId, ModuleId, NodeId, Number, Origin,
    PatternKind, Primitive, Statement,
};
use rustc_hash::FxHashMap;

use super::code::{Code, Label, Op, Slot};
use super::link::{Linker, Site};
use super::pattern::Pattern;
use super::primitive::takes_result_type;
use super::value::{RecordLabels, Value};
use crate::types::Type;
use crate::typing::ModuleTyping;

/// A lambda with what its closure holds. Or the thunk of a generalized value, which has no parameters.
pub(super) struct Function<'p> {
    pub node: NodeId,
    params: &'p [resolved::Pattern],
    body: &'p Expr,
    captures: Vec<LocalId>,
    /// The local functions of its recursive group, which all have the same captures.
    group: Vec<LocalId>,
    is_thunk: bool,
}

impl<'p> Function<'p> {
    pub(super) fn new(node: NodeId, lambda: &'p Lambda, captures: Vec<LocalId>) -> Self {
        Self {
            node,
            params: &lambda.params,
            body: &lambda.body,
            captures,
            group: Vec::new(),
            is_thunk: false,
        }
    }
}

/// A generalized local, which each mention makes anew at its own types.
#[derive(Clone)]
pub(super) enum Generalized<'p> {
    Function(Rc<Function<'p>>),
    Number(Number),
}

/// The lambda that a definition is, and its node.
pub(super) fn as_lambda(body: &Expr) -> Option<(NodeId, &Lambda)> {
    let inner = if let ExprKind::Wrap { inner, .. } = &body.kind { inner } else { body };
    if let ExprKind::Lambda(lambda) = &inner.kind { Some((inner.id, lambda)) } else { None }
}

pub(super) fn function<'p>(linker: &mut Linker<'p>, function: &Function<'p>) -> Code<'p> {
    let Function { node, params, body, captures, group, is_thunk } = function;
    let mut compiler = Compiler::new(linker, node.module, params.len());
    compiler.code.lambda = (compiler.is_users && !is_thunk).then_some(*node);
    compiler
        .places
        .extend(captures.iter().enumerate().map(|(at, local)| (*local, Place::Capture(at))));
    compiler.places.extend(group.iter().map(|local| (*local, Place::Slot(0))));
    for (slot, param) in (1..).zip(*params) {
        compiler.destructure(slot, param);
    }
    compiler.finish(body)
}

/// The code of a top-level value, which runs at each use.
pub(super) fn value<'p>(linker: &mut Linker<'p>, body: &'p Expr) -> Code<'p> {
    Compiler::new(linker, body.id.module, 0).finish(body)
}

#[derive(Clone, Copy)]
enum Place {
    Slot(Slot),
    Capture(usize),
}

/// A local record whose update is being computed. Its old fields have moved to slots of their own,
/// so that `{ r & items: List.append(r.items, x) }` need not copy the list.
struct Updating<'p> {
    record: LocalId,
    others: Slot,
    detached: Vec<(&'p Name, Slot)>,
}

struct Compiler<'l, 'p> {
    linker: &'l mut Linker<'p>,
    module: ModuleId,
    typing: &'p ModuleTyping,
    is_users: bool,
    has_field_kinds: bool,
    /// For each enclosing loop, the slot with its height and the label after it.
    loops: Vec<(Slot, Label)>,
    code: Code<'p>,
    places: FxHashMap<LocalId, Place>,
    updating: Vec<Updating<'p>>,
    /// Where control goes when an irrefutable pattern fails.
    never: Label,
}

impl<'l, 'p> Compiler<'l, 'p> {
    fn new(linker: &'l mut Linker<'p>, module: ModuleId, params: usize) -> Self {
        let mut code = Code::new(params);
        let origin = linker.typed.program.module(module).origin;
        Self {
            typing: &linker.typed.modules[module.0 as usize],
            is_users: matches!(origin, Origin::Entry | Origin::Imported),
            has_field_kinds: linker.typed.program.module(module).has_field_kinds(),
            loops: Vec::new(),
            never: code.label(),
            places: FxHashMap::default(),
            updating: Vec::new(),
            linker,
            module,
            code,
        }
    }

    fn finish(mut self, body: &'p Expr) -> Code<'p> {
        self.expr(body, true);
        self.code.place(self.never);
        self.code.finish()
    }

    fn type_of(&self, expr: &Expr) -> Type {
        self.typing.nodes[expr.id.index as usize].map_or(Type::ABSENT, |(ty, _)| ty)
    }

    fn begin(&mut self, node: NodeId) {
        if self.is_users {
            self.code.starts.push((node, self.code.ops.len()));
        }
    }

    fn all(&mut self, exprs: impl IntoIterator<Item = &'p Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr, false));
    }

    /// Leaves the value on the stack, or returns it if the expression is in tail position.
    fn expr(&mut self, expr: &'p Expr, tail: bool) {
        self.begin(expr.id);
        with_stack(|| match &expr.kind {
            ExprKind::Call { callee, args } => {
                self.all([&**callee].into_iter().chain(args));
                self.code.call(args.len(), tail, self.is_users.then_some(expr.id));
            }
            ExprKind::Wrap { inner, .. } | ExprKind::Ascribed { inner, .. } => {
                self.expr(inner, tail)
            }
            ExprKind::Break => self.code.emit(
                self.loops
                    .last()
                    .into_iter()
                    .flat_map(|&(height, end)| [Op::Load(height), Op::Unwind, Op::Jump(end)]),
            ),
            ExprKind::If { condition, then, otherwise } => {
                let (second, end) = (self.code.label(), self.code.label());
                self.expr(condition, false);
                self.code.unless(second);
                self.expr(then, tail);
                self.code.emit([Op::Jump(end)]);
                self.code.place(second);
                self.expr(otherwise, tail);
                self.code.place(end);
            }
            ExprKind::When { subject, branches } => self.when(subject, branches, tail),
            ExprKind::Block { statements, result } => {
                statements.iter().for_each(|statement| self.statement(statement));
                self.expr(result, tail);
            }
            ExprKind::Return(value) => self.expr(value, true),
            ExprKind::Crash(message) => {
                self.expr(message, false);
                self.code.emit([Op::Crash]);
            }
            _ => {
                self.plain(expr);
                self.code.emit(tail.then_some(Op::Return));
            }
        });
    }

    /// An expression that has no part in tail position.
    fn plain(&mut self, expr: &'p Expr) {
        let op = match &expr.kind {
            ExprKind::Number(number) => {
                return self.code.site(Site::Number(*number, self.type_of(expr)));
            }
            ExprKind::Str(text) => Op::Constant(Value::text(text)),
            ExprKind::Bool(truth) => Op::Constant(Value::Bool(*truth)),
            ExprKind::Local(local) => return self.local(expr, *local),
            ExprKind::Method(_) | ExprKind::Global(_)
                if let Some(evidence) = self.typing.evidence.get(&expr.id.index) =>
            {
                return self.code.site(Site::Evidence(*evidence));
            }
            ExprKind::Assign(local, value) => {
                self.expr(value, false);
                let slot = self.bound(*local);
                self.code.emit([Op::Store(slot)]);
                Op::Record(RecordLabels::EMPTY)
            }
            ExprKind::Loop(body) => {
                self.repeat(body);
                Op::Record(RecordLabels::EMPTY)
            }
            ExprKind::Without { record, names } => {
                self.expr(record, false);
                Op::Without(names.iter().map(|name| self.linker.symbols.symbol(name)).collect())
            }
            ExprKind::Record(fields) if self.has_field_kinds => {
                self.code.site(Site::Literal(expr.id, self.type_of(expr), fields));
                self.all(fields.iter().map(|(_, value)| value));
                return self.code.call(fields.len(), false, None);
            }
            ExprKind::Global(global) => {
                let arguments = self.typing.arguments.get(&expr.id.index).map(|types| &types[..]);
                return self.code.site(Site::Global(*global, arguments));
            }
            ExprKind::Lambda(lambda) => {
                let captures = self.typing.free_locals[&expr.id.index].clone();
                return self.close(Rc::new(Function::new(expr.id, lambda, captures)));
            }
            ExprKind::Primitive { op, args, .. } => return self.primitive(expr, *op, args),
            ExprKind::List(items) => {
                self.all(items);
                Op::List(items.len())
            }
            ExprKind::Tuple(elements) => {
                self.all(elements);
                Op::Tuple(elements.len())
            }
            ExprKind::Record(fields) => {
                self.all(fields.iter().map(|(_, value)| value));
                Op::Record(self.linker.symbols.shape(fields.iter().map(|(name, _)| name.as_str())))
            }
            ExprKind::Field { record, name } | ExprKind::OptionalField { record, name } => {
                return self.field(record, name);
            }
            ExprKind::Element { tuple, index } => {
                self.expr(tuple, false);
                Op::Element(*index as usize)
            }
            ExprKind::Update { record, fields } => return self.update(record, fields),
            ExprKind::Tag { name, args } => {
                let tag = self.linker.symbols.symbol(name);
                if args.is_empty() {
                    return self.code.site(Site::BareTag(tag, self.type_of(expr)));
                }
                self.all(args);
                Op::Tag(tag, args.len())
            }
            _ => return self.expr(expr, false),
        };
        self.code.emit([op]);
    }

    /// A `break` may come when operands are waiting on the stack, so the loop remembers its height.
    fn repeat(&mut self, body: &'p Expr) {
        self.code.emit([Op::Height]);
        let (height, start, end) = (self.code.store(), self.code.label(), self.code.label());
        self.code.place(start);
        self.loops.push((height, end));
        self.expr(body, false);
        self.loops.pop();
        self.code.emit([Op::Pop, Op::Repeat(start)]);
        self.code.place(end);
    }

    fn primitive(&mut self, expr: &Expr, op: Primitive, args: &'p [Expr]) {
        self.all(args);
        if takes_result_type(op) {
            let zero = Number::integer(0, resolved::NumberClass::Any);
            self.code.site(Site::Number(zero, self.type_of(expr)));
        }
        self.code.emit([Op::Primitive(op, args.len() + usize::from(takes_result_type(op)))]);
    }

    fn load(&mut self, local: LocalId) {
        self.code.emit([match self.places.get(&local) {
            Some(Place::Slot(slot)) => Op::Load(*slot),
            Some(Place::Capture(index)) => Op::Capture(*index),
            None => Op::Unreachable,
        }]);
    }

    fn local(&mut self, mention: &Expr, local: LocalId) {
        match self.linker.generalized.get(&(self.module, local)).cloned() {
            None => self.load(local),
            Some(Generalized::Number(number)) => {
                self.code.site(Site::Number(number, self.type_of(mention)))
            }
            Some(Generalized::Function(function)) => {
                let scheme = self.typing.locals[local.0 as usize].as_ref();
                let variables = scheme.map_or(&[][..], |scheme| &scheme.variables);
                let arguments =
                    self.typing.arguments.get(&mention.id.index).map_or(&[][..], |types| types);
                let is_thunk = function.is_thunk;
                self.code.site(match self.typing.evidence.get(&mention.id.index) {
                    Some(&evidence) => Site::Again { function, variables, evidence },
                    None => Site::Lambda { function, variables, arguments },
                });
                self.load(local);
                self.code.emit([Op::Adopt]);
                if is_thunk {
                    self.code.call(0, false, None);
                }
            }
        }
    }

    fn close(&mut self, function: Rc<Function<'p>>) {
        self.code.site(Site::Lambda { function: function.clone(), variables: &[], arguments: &[] });
        function.captures.iter().for_each(|local| self.load(*local));
        self.code.emit([Op::Close(function.captures.len())]);
    }

    fn field(&mut self, record: &'p Expr, name: &Name) {
        let label = self.linker.symbols.symbol(name);
        let is_it = |updating: &&Updating| matches!(record.kind, ExprKind::Local(l) if l == updating.record);
        let Some(updating) = self.updating.iter().rfind(is_it) else {
            self.expr(record, false);
            return self.code.emit([Op::Field(label)]);
        };
        let ops = match updating.detached.iter().find(|(detached, _)| *detached == name) {
            Some((_, slot)) => vec![Op::Load(*slot)],
            None => vec![Op::Load(updating.others), Op::Field(label)],
        };
        self.begin(record.id);
        self.code.emit(ops);
    }

    fn update(&mut self, record: &'p Expr, fields: &'p [(Name, Expr)]) {
        self.expr(record, false);
        let (outer, ty) = (self.updating.len(), self.type_of(record));
        let module = self.linker.typed.program.module(self.module);
        if let ExprKind::Local(record) = record.kind
            && !fields.iter().any(|it| module.assigns(it.1.id))
        {
            let detach = |(name, _): &'p (Name, Expr)| {
                self.code.emit([Op::Detach(self.linker.symbols.symbol(name))]);
                (name, self.code.store())
            };
            let detached = fields.iter().map(detach).collect();
            self.updating.push(Updating { record, others: self.code.store(), detached });
        }
        let compute = |(name, value): &'p (Name, Expr)| {
            if self.has_field_kinds {
                self.code.site(Site::Field(ty, name));
                self.expr(value, false);
                self.code.call(1, false, None);
            } else {
                self.expr(value, false);
            }
            [Op::Load(self.code.store()), Op::Attach(self.linker.symbols.symbol(name))]
        };
        let attach: Vec<_> = fields.iter().flat_map(compute).collect();
        self.code.emit(self.updating.drain(outer..).map(|updating| Op::Load(updating.others)));
        self.code.emit(attach);
    }

    fn statement(&mut self, statement: &'p Statement) {
        match statement {
            Statement::Define(local, definition) if as_lambda(&definition.body).is_some() => {
                self.functions(&[(*local, definition)]);
            }
            Statement::Define(local, Definition { body, .. })
                if self.is_polymorphic(*local) && !matches!(body.kind, ExprKind::Number(_)) =>
            {
                self.thunk(*local, body);
            }
            Statement::Define(local, Definition { body, .. }) => {
                if let ExprKind::Number(number) = body.kind {
                    self.linker
                        .generalized
                        .insert((self.module, *local), Generalized::Number(number));
                }
                self.expr(body, false);
                self.places.insert(*local, Place::Slot(self.code.store()));
            }
            Statement::Recursive(group) => {
                self.functions(
                    &group
                        .iter()
                        .map(|(local, definition)| (*local, definition))
                        .collect::<Vec<_>>(),
                );
            }
            Statement::Destructure(pattern, definition) => {
                self.expr(&definition.body, false);
                let slot = self.code.store();
                self.destructure(slot, pattern);
            }
        }
    }

    fn is_polymorphic(&self, local: LocalId) -> bool {
        self.typing.locals[local.0 as usize].as_ref().is_some_and(|it| !it.variables.is_empty())
    }

    /// A value that needs its types cannot be computed here, so each mention calls a closure for it.
    fn thunk(&mut self, local: LocalId, body: &'p Expr) {
        let (mut captures, mut pending) = (Vec::new(), vec![body]);
        while let Some(expr) = pending.pop() {
            match expr.kind {
                ExprKind::Local(outer) if self.places.contains_key(&outer) => captures.push(outer),
                _ => expr.add_parts(&mut pending),
            }
        }
        captures.sort();
        captures.dedup();
        let thunk = Rc::new(Function {
            node: body.id,
            params: &[],
            body,
            captures,
            group: Vec::new(),
            is_thunk: true,
        });
        self.linker.generalized.insert((self.module, local), Generalized::Function(thunk.clone()));
        self.close(thunk);
        self.places.insert(local, Place::Slot(self.code.store()));
    }

    /// One closure stands for all the functions of a group.
    fn functions(&mut self, definitions: &[(LocalId, &'p Definition)]) {
        let group: Vec<_> = definitions.iter().map(|(local, _)| *local).collect();
        let lambdas = || {
            definitions
                .iter()
                .filter_map(|(local, it)| Some((*local, it.body.id, as_lambda(&it.body)?)))
        };
        let free = lambdas().flat_map(|(_, _, (node, _))| &self.typing.free_locals[&node.index]);
        let mut captures: Vec<_> = free.copied().filter(|local| !group.contains(local)).collect();
        captures.sort();
        captures.dedup();
        let mut any = None;
        for (local, body, (node, lambda)) in lambdas() {
            self.begin(body);
            self.begin(node);
            let function = Rc::new(Function {
                group: group.clone(),
                ..Function::new(node, lambda, captures.clone())
            });
            self.linker
                .generalized
                .insert((self.module, local), Generalized::Function(function.clone()));
            any = Some(function);
        }
        if let Some(function) = any {
            self.close(function);
            let slot = self.code.store();
            self.places.extend(group.iter().map(|local| (*local, Place::Slot(slot))));
        }
    }

    fn when(&mut self, subject: &'p Expr, branches: &'p [Branch], tail: bool) {
        self.expr(subject, false);
        let (subject, end) = (self.code.store(), self.code.label());
        for Branch { patterns, guard, body } in branches {
            let (matched, next_branch) = (self.code.label(), self.code.label());
            for (index, pattern) in patterns.iter().enumerate() {
                let is_last = index + 1 == patterns.len();
                let next = if is_last { next_branch } else { self.code.label() };
                self.test(subject, pattern, next);
                // When the guard fails, the next alternative is tried.
                if let Some(guard) = guard {
                    self.expr(guard, false);
                    self.code.unless(next);
                }
                if !is_last {
                    self.code.emit([Op::Jump(matched)]);
                    self.code.place(next);
                }
            }
            self.code.place(matched);
            self.expr(body, tail);
            self.code.emit([Op::Jump(end)]);
            self.code.place(next_branch);
        }
        self.code.emit([Op::Unreachable]);
        self.code.place(end);
    }

    fn destructure(&mut self, subject: Slot, pattern: &'p resolved::Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Bind(local) => _ = self.places.insert(*local, Place::Slot(subject)),
            PatternKind::Unwrap { inner, .. } => self.destructure(subject, inner),
            _ => self.test(subject, pattern, self.never),
        }
    }

    fn test(&mut self, subject: Slot, pattern: &'p resolved::Pattern, otherwise: Label) {
        let mut defaults = Vec::new();
        let pattern = self.pattern(pattern, &mut defaults);
        self.code.test(subject, pattern, otherwise);
        for (slot, default) in defaults {
            let present = self.code.label();
            self.code.emit([Op::Load(slot), Op::IsMissing]);
            self.code.unless(present);
            self.expr(default, false);
            self.code.emit([Op::Store(slot)]);
            self.code.place(present);
        }
    }

    /// The same slot in each alternative.
    fn bound(&mut self, local: LocalId) -> Slot {
        if let Some(Place::Slot(slot)) = self.places.get(&local) {
            return *slot;
        }
        let slot = self.code.slot();
        self.places.insert(local, Place::Slot(slot));
        slot
    }

    fn patterns(
        &mut self,
        parts: &'p [resolved::Pattern],
        defaults: &mut Defaults<'p>,
    ) -> Vec<Pattern> {
        parts.iter().map(|part| self.pattern(part, defaults)).collect()
    }

    fn pattern(&mut self, pattern: &'p resolved::Pattern, defaults: &mut Defaults<'p>) -> Pattern {
        with_stack(|| match &pattern.kind {
            PatternKind::Wildcard => Pattern::Wildcard,
            PatternKind::Bind(local) => Pattern::Bind(self.bound(*local)),
            PatternKind::As(inner, local) => {
                Pattern::As(Box::new(self.pattern(inner, defaults)), self.bound(*local))
            }
            PatternKind::Number(number) => Pattern::Number(*number),
            PatternKind::Str(text) => Pattern::Str(text.clone()),
            PatternKind::Tag { name, args } => {
                Pattern::Tag(self.linker.symbols.symbol(name), self.patterns(args, defaults))
            }
            PatternKind::Unwrap { inner, .. } => self.pattern(inner, defaults),
            PatternKind::Tuple(elements) => Pattern::Tuple(self.patterns(elements, defaults)),
            PatternKind::Record(fields) => {
                let field = |field: &'p resolved::FieldPattern| {
                    let pattern = self.pattern(&field.pattern, defaults);
                    if let Some(default) = &field.default {
                        pattern.each_slot(&mut |slot| defaults.push((slot, default)));
                    }
                    (self.linker.symbols.symbol(&field.name), pattern)
                };
                Pattern::Record(fields.iter().map(field).collect())
            }
            PatternKind::List { before, rest, after } => Pattern::List {
                before: self.patterns(before, defaults),
                rest: rest.as_ref().map(|rest| Box::new(self.pattern(rest, defaults))),
                after: self.patterns(after, defaults),
            },
        })
    }
}

/// The optional fields of a pattern, from left to right.
type Defaults<'p> = Vec<(Slot, &'p Expr)>;
