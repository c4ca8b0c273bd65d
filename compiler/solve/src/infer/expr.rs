//! The types of expressions.

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{
    Branch, Builtin, Expr, ExprKind, GlobalId, GlobalKind, Lambda, NodeId, Number, NumberClass,
    NumberType, Statement,
};
use rocsmith_syntax::{Name, Span};
use smallvec::smallvec;

use crate::methods::Timing;
use crate::solver::Solver;
use crate::types::{Head, Item, Label, RowKind, Var, Variable, Vars};

impl Solver {
    /// Unifies the type of what stands at `span` with the type that its place needs.
    pub(crate) fn expect(&mut self, span: Span, what: &str, actual: Var, expected: Var) {
        self.context.span = span;
        if let Err(failure) = self.unify(actual, expected) {
            self.report_failure(failure, actual, expected, what);
        }
    }

    /// Goes into lambdas and branches with the type, so that an error is found where it is made.
    pub(crate) fn check(&mut self, expr: &Expr, what: &str, expected: Var) {
        with_stack(|| match &expr.kind {
            ExprKind::Lambda(lambda) => self.check_lambda(expr, lambda, what, expected),
            ExprKind::If { condition, then, otherwise } => {
                self.check(condition, "this condition", Var::BOOL);
                self.check(then, "this branch", expected);
                self.check(otherwise, "this branch", expected);
            }
            ExprKind::When { subject, branches } => self.check_when(subject, branches, expected),
            ExprKind::Block { statements, result } => {
                statements.iter().for_each(|statement| self.infer_statement(statement));
                self.check(result, what, expected);
            }
            _ => {
                let actual = self.infer(expr);
                self.expect(expr.span, what, actual, expected);
            }
        });
        self.own_tables().types[expr.id.index as usize] = expected;
    }

    pub(crate) fn infer(&mut self, expr: &Expr) -> Var {
        let ty = with_stack(|| self.infer_here(expr));
        self.own_tables().types[expr.id.index as usize] = ty;
        ty
    }

    fn infer_here(&mut self, expr: &Expr) -> Var {
        self.context.span = expr.span;
        match &expr.kind {
            ExprKind::Number(number) => self.number(number, expr.id),
            ExprKind::Str(_) => Var::STR,
            ExprKind::Bool(_) => Var::BOOL,
            ExprKind::Local(local) => {
                let Some(binding) = self.own_tables().locals[local.0 as usize] else {
                    return self.store.fresh();
                };
                let instance = self.mention_of(binding, None, expr.id);
                self.mention(expr.id, instance)
            }
            ExprKind::Global(global) => {
                let instance = self.instantiate_global(*global, expr.id);
                self.mention(expr.id, instance)
            }
            ExprKind::Method(method) => {
                let instance = self.use_method(method, expr.id);
                self.mention(expr.id, instance)
            }
            ExprKind::Ascribed { inner, ty, role } => {
                let ty = self.written_type(ty);
                self.check(inner, role, ty);
                ty
            }
            ExprKind::OptionalField { record, name } => {
                let (presence, ty) =
                    (self.store.add(Head::Optional, Vars::new()), self.store.fresh());
                let shape = self.store.open_row(RowKind::Record, vec![field(name, presence, ty)]);
                self.infer_as(record, "this value", shape);
                self.optional_value(ty)
            }
            ExprKind::Without { record, names } => {
                let fields = names
                    .iter()
                    .map(|name| field(name, self.given_presence(), self.store.fresh()))
                    .collect();
                let rest = self.store.fresh();
                let shape = self.record_row(fields, rest);
                self.infer_as(record, "this value", shape);
                self.record_row(Vec::new(), rest)
            }
            ExprKind::Assign(local, value) => {
                let binding = self.own_tables().locals[local.0 as usize];
                let ty = binding.map_or_else(|| self.store.fresh(), |it| it.ty);
                self.check(value, "this new value", ty);
                Var::closed(RowKind::Record)
            }
            ExprKind::Loop(body) => {
                self.infer(body);
                Var::closed(RowKind::Record)
            }
            ExprKind::Break => self.store.fresh(),
            ExprKind::Call { callee, args } => {
                let function = self.infer(callee);
                self.infer_call(callee.span, function, args)
            }
            ExprKind::Primitive { declaration, args, .. } => {
                let (function, _) = self.instantiate_global(*declaration, expr.id);
                self.infer_call(expr.span, function, args)
            }
            ExprKind::List(items) => {
                let element = self.store.fresh();
                items.iter().for_each(|item| self.check(item, "this element", element));
                self.store.apply(Builtin::List, element)
            }
            ExprKind::Record(fields) => {
                let entries = fields
                    .iter()
                    .map(|(name, value)| field(name, self.given_presence(), self.infer(value)))
                    .collect();
                self.record_literal(expr.id, entries)
            }
            ExprKind::Tuple(elements) => {
                let entry = |(at, element)| (Label::Position(at), smallvec![self.infer(element)]);
                let entries = (0..).zip(elements).map(entry).collect();
                self.store.row(RowKind::Tuple, entries, Var::closed(RowKind::Tuple))
            }
            ExprKind::Field { record, name } => {
                let ty = self.store.fresh();
                let shape =
                    self.store.open_row(RowKind::Record, vec![field(name, Var::REQUIRED, ty)]);
                self.infer_as(record, "this value", shape);
                ty
            }
            ExprKind::Element { tuple, index } => {
                let ty = self.store.fresh();
                let entry = (Label::Position(*index), smallvec![ty]);
                let shape = self.store.open_row(RowKind::Tuple, vec![entry]);
                self.infer_as(tuple, "this value", shape);
                ty
            }
            ExprKind::Update { record, fields } => {
                let types: Vars = fields.iter().map(|_| self.store.fresh()).collect();
                let entries = fields
                    .iter()
                    .zip(&types)
                    .map(|((name, _), &ty)| field(name, self.given_presence(), ty))
                    .collect();
                let shape = self.store.open_row(RowKind::Record, entries);
                self.infer_as(record, "this record", shape);
                for ((_, value), ty) in fields.iter().zip(types) {
                    self.check(value, "this field", ty);
                }
                shape
            }
            ExprKind::Tag { name, args } if args.is_empty() && !self.is_current() => {
                let tags = vec![(name.clone(), expr.id)];
                self.store.variable(Variable { tags, ..Variable::default() })
            }
            ExprKind::Tag { name, args } => {
                let payloads = args.iter().map(|arg| self.infer(arg)).collect();
                self.store.open_row(RowKind::Union, vec![(Label::Name(name.clone()), payloads)])
            }
            ExprKind::Wrap { opaque, inner } => {
                let (opaque, payload) = self.fresh_wrapper(*opaque);
                self.check(inner, "this payload", payload);
                opaque
            }
            ExprKind::Return(value) => {
                let result = self.context.result.unwrap_or_else(|| self.store.fresh());
                self.check(value, "this returned value", result);
                self.store.fresh()
            }
            ExprKind::Crash(message) => {
                self.check(message, "this message", Var::STR);
                self.store.fresh()
            }
            ExprKind::Lambda(_)
            | ExprKind::If { .. }
            | ExprKind::When { .. }
            | ExprKind::Block { .. } => {
                let ty = self.store.fresh();
                self.check(expr, "this", ty);
                ty
            }
        }
    }

    fn infer_as(&mut self, expr: &Expr, what: &str, expected: Var) {
        let actual = self.infer(expr);
        self.expect(expr.span, what, actual, expected);
    }

    fn mention(&mut self, node: NodeId, (ty, witness): (Var, Var)) -> Var {
        self.own_tables().witnesses[node.index as usize] = witness;
        ty
    }

    /// The type and the witness of one mention of a global.
    pub(crate) fn instantiate_global(&mut self, global: GlobalId, site: NodeId) -> (Var, Var) {
        if let Some(binding) = self.binding(global) {
            return self.mention_of(binding, Some(global), site);
        }
        let module = self.program.module(global.module).clone();
        match &module.globals[global.index as usize].kind {
            GlobalKind::Member(member) => self.use_member(global, member, site),
            GlobalKind::Primitive(_, annotation) => (self.signature(annotation).0, Var::TOP),
            GlobalKind::Definition { definition, .. } => self.use_ahead(global, definition, site),
            GlobalKind::Method => unreachable!("only a `Method` mentions it"),
        }
    }

    pub(crate) fn number(&mut self, number: &Number, node: NodeId) -> Var {
        let range = match number.class {
            NumberClass::Suffixed(number) => return Var::number(number),
            _ if self.is_current() => {
                let numerals = Some(crate::literals::exact_types(number));
                return self.store.variable(Variable {
                    numerals,
                    literal: Some(node),
                    ..Variable::default()
                });
            }
            NumberClass::Any => None,
            NumberClass::Int => Some(Builtin::Integer),
            NumberClass::Frac => Some(Builtin::Fraction),
        };
        let unknown = self.store.fresh();
        let range = range.map_or(unknown, |range| self.store.apply(range, unknown));
        let ty = self.store.apply(Builtin::Num, range);
        if number.class != NumberClass::Frac {
            let wide = [NumberType::I64, NumberType::U64, NumberType::I128, NumberType::U128];
            let fitting = wide.into_iter().find(|&width| crate::literals::fits(number, width));
            if let Some(width) = fitting.filter(|&it| it != NumberType::I64 || number.negative) {
                self.widen_default(unknown, width);
            }
        }
        ty
    }

    fn infer_call(&mut self, callee: Span, function: Var, args: &[Expr]) -> Var {
        let node = self.store.get(function);
        let passes_nothing = args.iter().any(Expr::is_no_argument);
        let parts = if matches!(node.head, Head::Function)
            && node.children.len() == args.len() + 1
            && self.takes_nothing(function) == passes_nothing
        {
            node.children.clone()
        } else {
            let mut parts: Vars = (0..=args.len()).map(|_| self.store.fresh()).collect();
            if passes_nothing {
                parts[0] = Var::closed(RowKind::Tuple);
            }
            let called = self.store.add(Head::Function, parts.clone());
            self.expect(callee, "this function", function, called);
            parts
        };
        // A method that is known tells what its other arguments and its result are.
        let dispatches = self.is_current();
        for (index, (arg, &param)) in args.iter().zip(&parts).enumerate() {
            if dispatches && index < 2 {
                self.resolve_methods(Timing::Early);
            }
            self.check(arg, "this argument", param);
        }
        if dispatches {
            self.resolve_methods(Timing::Early);
        }
        parts[args.len()]
    }

    fn check_lambda(&mut self, expr: &Expr, lambda: &Lambda, what: &str, expected: Var) {
        let params = Vars::from_iter(lambda.params.iter().map(|it| match it.is_no_parameter() {
            true => Var::closed(RowKind::Tuple),
            false => self.store.fresh(),
        }));
        let result = self.store.fresh();
        let function = self.store.function(params.clone(), result);
        self.expect(expr.span, what, function, expected);
        let owner = self.pool().scope;
        self.add_lambda(function, Item::Lambda { node: expr.id, owner });
        let outer = self.context.result.replace(result);
        for (pattern, param) in lambda.params.iter().zip(params) {
            self.check_patterns(&[pattern], param);
        }
        self.check(&lambda.body, "this result", result);
        self.context.result = outer;
    }

    fn check_when(&mut self, subject: &Expr, branches: &[Branch], expected: Var) {
        let subject = self.infer(subject);
        let patterns: Vec<_> = branches.iter().flat_map(|branch| &branch.patterns).collect();
        self.check_patterns(&patterns, subject);
        for branch in branches {
            if let Some(guard) = &branch.guard {
                self.check(guard, "this guard", Var::BOOL);
            }
            self.check(&branch.body, "this branch", expected);
        }
    }

    fn infer_statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Define(local, definition) => {
                self.infer_local_group(&[(*local, definition)], false)
            }
            Statement::Recursive(definitions) => {
                let group: Vec<_> = definitions.iter().map(|(local, it)| (*local, it)).collect();
                self.infer_local_group(&group, true);
            }
            Statement::Destructure(pattern, definition) => {
                let ty = self.infer_weak(definition, pattern.span);
                self.check_patterns(&[pattern], ty);
            }
        }
    }
}

fn field(name: &Name, presence: Var, ty: Var) -> (Label, Vars) {
    (Label::Name(name.clone()), smallvec![presence, ty])
}
