//! The type of each kind of expression.

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{
    Branch, Builtin, Definition, Expr, ExprKind, GlobalId, Lambda, Number, NumberClass, NumberType,
    Statement,
};
use rocsmith_syntax::{Name, Span};

use super::generalize::{Binder, Definee};
use super::{Checker, Checking, generalizes};
use crate::literal;
use crate::types::{Constructor, Entry, Node, RowKind, Scheme, Type, Types, Variable};

impl<'a> Checker<'a> {
    /// A lambda's parameters get what is known of their types before a pattern can close them.
    pub(super) fn check(&mut self, expr: &'a Expr, wanted: Type) -> Checking<()> {
        let found = match (&expr.kind, self.store.node(wanted)) {
            (ExprKind::Lambda(lambda), Node::Apply(Constructor::Function, parts))
                if parts.len() == lambda.params.len() + 1
                    && self.is_nothing(parts[0]) == lambda.params[0].is_no_parameter() =>
            {
                let parts = parts.clone();
                let found = with_stack(|| self.lambda(expr, lambda, &parts))?;
                self.record(expr.id, expr.span, found)
            }
            // So each branch of a long chain meets one type, and not that of all the later ones.
            (ExprKind::When { subject, branches }, _) if self.is_current() => {
                with_stack(|| self.when(expr.span, subject, branches, Some(wanted)))?;
                self.record(expr.id, expr.span, wanted)
            }
            (ExprKind::Block { statements, result }, _) if self.is_current() => {
                let outer = self.environment.len();
                with_stack(|| {
                    statements.iter().try_for_each(|statement| self.statement(statement))?;
                    self.check(result, wanted)
                })?;
                self.environment.truncate(outer);
                self.record(expr.id, expr.span, wanted)
            }
            (ExprKind::If { condition, then, otherwise }, _) => {
                let parts = [(condition, Type::BOOL), (then, wanted), (otherwise, wanted)];
                with_stack(|| parts.into_iter().try_for_each(|(part, ty)| self.check(part, ty)))?;
                self.record(expr.id, expr.span, wanted)
            }
            _ => self.infer(expr)?,
        };
        self.expect(expr.span, found, wanted)
    }

    /// The type found at a place must be a record or a tuple that has at least these parts.
    fn expect_parts(
        &mut self,
        span: Span,
        found: Type,
        kind: RowKind,
        entries: Vec<Entry>,
    ) -> Checking<()> {
        if !matches!(self.store.node(found), Node::Row(row) if row.kind == kind) {
            let wanted = self.open_row(kind, entries);
            return self.expect(span, found, wanted);
        }
        self.span = span;
        self.include(found, kind, &entries, &mut Default::default()).map_err(|clash| {
            let wanted = self.open_row(kind, entries);
            self.explain_pair(clash, found, wanted)
        })
    }

    fn infer(&mut self, expr: &'a Expr) -> Checking<Type> {
        self.span = expr.span;
        let ty = with_stack(|| self.infer_kind(expr))?;
        Ok(self.record(expr.id, expr.span, ty))
    }

    fn infer_all(&mut self, exprs: &'a [Expr]) -> Checking<Types> {
        exprs.iter().map(|expr| self.infer(expr)).collect()
    }

    fn infer_kind(&mut self, expr: &'a Expr) -> Checking<Type> {
        Ok(match &expr.kind {
            ExprKind::Number(number) => self.literal(number, expr.span),
            ExprKind::Str(_) => Type::STR,
            ExprKind::Bool(_) => Type::BOOL,
            ExprKind::Local(local) => {
                self.mentions.push(*local);
                match self.forward_mention(expr, Binder::Local(*local))? {
                    Some(ty) => ty,
                    None => self.mention(expr, self.typing.locals[local.0 as usize].clone())?,
                }
            }
            ExprKind::Global(global) => {
                if global.module == self.module.id
                    && let Some(ty) = self.forward_mention(expr, Binder::Global(global.index))?
                {
                    return Ok(ty);
                }
                self.mention(expr, self.global_scheme(*global))?
            }
            ExprKind::Lambda(lambda) => self.lambda(expr, lambda, &[])?,
            ExprKind::Method(method) => {
                let (signature, evidence) = self.method(method)?;
                self.typing.evidence.insert(expr.id.index, evidence);
                signature
            }
            ExprKind::Ascribed { inner, ty, .. } => {
                let ty = self.written(ty)?;
                self.check(inner, ty)?;
                ty
            }
            ExprKind::OptionalField { record, name } => {
                let (whole, ty) = (self.infer(record)?, self.fresh());
                let optional = self.store.add(Node::Apply(Constructor::Optional, Types::new()));
                self.expect_parts(
                    record.span,
                    whole,
                    RowKind::Record,
                    vec![Entry::field(name, optional, ty)],
                )?;
                self.optional(ty)
            }
            ExprKind::Without { record, names } => {
                let (whole, rest) = (self.infer(record)?, self.fresh());
                let named = names
                    .iter()
                    .map(|name| Entry::field(name, self.given_presence(), self.fresh()))
                    .collect();
                let wanted = self.store.separate_row(RowKind::Record, named, Some(rest));
                self.expect(record.span, whole, wanted)?;
                self.store.separate_row(RowKind::Record, Vec::new(), Some(rest))
            }
            ExprKind::Assign(local, value) => {
                let ty = self.mention(expr, self.typing.locals[local.0 as usize].clone())?;
                self.check(value, ty)?;
                self.store.row(RowKind::Record, Vec::new(), None)
            }
            ExprKind::Loop(body) => {
                self.infer(body)?;
                self.store.row(RowKind::Record, Vec::new(), None)
            }
            ExprKind::Break => self.fresh(),
            ExprKind::Call { callee, args } => {
                let function = self.infer(callee)?;
                self.call(callee.span, function, args)?
            }
            ExprKind::Primitive { declaration, args, .. } => {
                let function = self.mention(expr, self.global_scheme(*declaration))?;
                self.call(expr.span, function, args)?
            }
            ExprKind::List(items) => {
                let item = self.fresh();
                items.iter().try_for_each(|expr| self.check(expr, item))?;
                self.store.builtin(Builtin::List, &[item])
            }
            ExprKind::Record(fields) => {
                let entries = self.fields(fields)?;
                let end = self.literal_end(expr.id);
                self.store.separate_row(RowKind::Record, entries, end)
            }
            ExprKind::Tuple(elements) => {
                let types = self.infer_all(elements)?;
                let entries = types.iter().enumerate().map(|(at, ty)| Entry::element(at, *ty));
                self.store.row(RowKind::Tuple, entries.collect(), None)
            }
            ExprKind::Field { record, name } => {
                let (whole, ty) = (self.infer(record)?, self.fresh());
                let entries = vec![Entry::field(name, Type::REQUIRED, ty)];
                self.expect_parts(record.span, whole, RowKind::Record, entries)?;
                ty
            }
            ExprKind::Element { tuple, index } => {
                let (whole, ty) = (self.infer(tuple)?, self.fresh());
                let entries = vec![Entry::element(*index as usize, ty)];
                self.expect_parts(tuple.span, whole, RowKind::Tuple, entries)?;
                ty
            }
            ExprKind::Update { record, fields } => {
                let (ty, entries) = (self.infer(record)?, self.fields(fields)?);
                self.expect_parts(record.span, ty, RowKind::Record, entries)?;
                ty
            }
            ExprKind::Tag { name, args } if args.is_empty() && !self.is_current() => {
                self.fresh_like(Variable { tags: [name.clone()].into(), ..Variable::default() })
            }
            ExprKind::Tag { name, args } => {
                let payloads = self.infer_all(args)?;
                self.open_row(RowKind::Union, vec![Entry::tag(name, payloads)])
            }
            ExprKind::Wrap { opaque, inner } => {
                let (ty, payload) = self.attempt(|this| this.fresh_opaque(*opaque))?;
                self.check(inner, payload)?;
                ty
            }
            ExprKind::If { .. } => {
                let ty = self.fresh();
                self.check(expr, ty)?;
                ty
            }
            ExprKind::When { subject, branches } => {
                self.when(expr.span, subject, branches, None)?
            }
            ExprKind::Block { statements, result } => {
                let outer = self.environment.len();
                statements.iter().try_for_each(|statement| self.statement(statement))?;
                let ty = self.infer(result)?;
                self.environment.truncate(outer);
                ty
            }
            ExprKind::Return(value) => {
                let result = self.results.last().copied().unwrap_or_else(|| self.fresh());
                self.check(value, result)?;
                self.fresh()
            }
            ExprKind::Crash(message) => {
                self.check(message, Type::STR)?;
                self.fresh()
            }
        })
    }

    pub(super) fn literal(&mut self, number: &Number, span: Span) -> Type {
        if self.is_current() && !matches!(number.class, NumberClass::Suffixed(_)) {
            return self.fresh_like(Variable { literals: vec![*number], ..Variable::default() });
        }
        let mut unknown = |integer: bool| {
            let widths = [NumberType::I64, NumberType::U64, NumberType::I128, NumberType::U128];
            let least = widths.into_iter().find(|ty| literal::fits(number, *ty));
            let wide = least.filter(|ty| integer && (*ty != NumberType::I64 || number.negative));
            self.fresh_like(Variable { wide, ..Variable::default() })
        };
        let range = match number.class {
            NumberClass::Any => unknown(true),
            NumberClass::Int => {
                let width = unknown(true);
                self.store.builtin(Builtin::Integer, &[width])
            }
            NumberClass::Frac => {
                let width = unknown(false);
                self.store.builtin(Builtin::Fraction, &[width])
            }
            NumberClass::Suffixed(ty) => self.store.number_range(ty),
        };
        let ty = self.store.builtin(Builtin::Num, &[range]);
        self.literals.push((*number, ty, span));
        ty
    }

    pub(super) fn global_scheme(&self, id: GlobalId) -> Option<Scheme> {
        let typing = self.earlier.get(id.module.0 as usize).map_or(&self.typing, |typing| typing);
        typing.globals[id.index as usize].clone()
    }

    fn mention(&mut self, expr: &Expr, scheme: Option<Scheme>) -> Checking<Type> {
        let Some(scheme) = scheme else {
            return Err(self.error(
                "unordered",
                "This is used before it is defined",
                expr.span,
                "here",
            ));
        };
        let (ty, arguments) = self.attempt(|this| this.instantiate(&scheme))?;
        if !arguments.is_empty() {
            self.typing.arguments.insert(expr.id.index, arguments);
        }
        Ok(ty)
    }

    fn fields(&mut self, fields: &'a [(Name, Expr)]) -> Checking<Vec<Entry>> {
        fields
            .iter()
            .map(|(name, value)| Ok(Entry::field(name, self.given_presence(), self.infer(value)?)))
            .collect()
    }

    fn call(&mut self, span: Span, function: Type, args: &'a [Expr]) -> Checking<Type> {
        let parts = match self.store.node(function) {
            Node::Apply(Constructor::Function, parts)
                if parts.len() == args.len() + 1
                    && self.is_nothing(parts[0]) == args[0].is_no_argument() =>
            {
                parts.clone()
            }
            _ => {
                let mut parts: Types = (0..=args.len()).map(|_| self.fresh()).collect();
                if args[0].is_no_argument() {
                    parts[0] = self.store.row(RowKind::Tuple, Vec::new(), None);
                }
                let wanted = self.store.add(Node::Apply(Constructor::Function, parts.clone()));
                self.expect(span, function, wanted)?;
                parts
            }
        };
        // The receiver's method may say what the other arguments are.
        for (index, (arg, param)) in args.iter().zip(&parts).enumerate() {
            if index < 2 {
                self.solve(false)?;
            }
            self.check(arg, *param)?;
        }
        self.solve(false)?;
        Ok(parts[args.len()])
    }

    fn lambda(&mut self, expr: &Expr, lambda: &'a Lambda, known: &[Type]) -> Checking<Type> {
        let (outer, first_mention) = (self.environment.len(), self.mentions.len());
        let result = known.last().copied().unwrap_or_else(|| self.fresh());
        self.results.push(result);
        let mut params = Types::new();
        for (index, pattern) in lambda.params.iter().enumerate() {
            let ty = known.get(index).copied().unwrap_or_else(|| match pattern.is_no_parameter() {
                true => self.store.row(RowKind::Tuple, Vec::new(), None),
                false => self.fresh(),
            });
            self.irrefutable(pattern, ty)?;
            params.push(ty);
        }
        self.check(&lambda.body, result)?;
        self.results.pop();
        self.environment.truncate(outer);

        let mut free = self.mentions.split_off(first_mention);
        free.retain(|local| self.lambda_depths[local.0 as usize] <= self.results.len());
        free.sort();
        free.dedup();
        self.mentions.extend(&free);
        self.typing.free_locals.insert(expr.id.index, free);
        Ok(self.store.function(params, result))
    }

    fn when(
        &mut self,
        span: Span,
        subject: &'a Expr,
        branches: &'a [Branch],
        known: Option<Type>,
    ) -> Checking<Type> {
        let subject = self.infer(subject)?;
        let outer = self.environment.len();
        let mut bound = Vec::new();
        for branch in branches {
            branch.patterns.iter().try_for_each(|pattern| self.pattern(pattern, subject))?;
            bound.push(self.environment.split_off(outer));
        }
        self.close_unions(branches.iter().flat_map(|branch| &branch.patterns).collect())?;
        let unguarded = branches.iter().filter(|branch| branch.guard.is_none());
        self.matches.push((unguarded.flat_map(|branch| &branch.patterns).collect(), subject, span));

        let result = known.unwrap_or_else(|| self.fresh());
        for (branch, bound) in branches.iter().zip(bound) {
            self.environment.extend(bound);
            if let Some(guard) = &branch.guard {
                self.check(guard, Type::BOOL)?;
            }
            self.check(&branch.body, result)?;
            self.environment.truncate(outer);
        }
        Ok(result)
    }

    fn statement(&mut self, statement: &'a Statement) -> Checking<()> {
        let is_current = self.is_current();
        let named = |local, definition: &'a Definition| Definee {
            binder: Binder::Local(local),
            definition,
            generalized: is_current || generalizes(definition),
        };
        match statement {
            Statement::Define(local, definition) => {
                self.group(&[named(*local, definition)], false)?;
            }
            Statement::Recursive(group) => {
                let definees: Vec<_> =
                    group.iter().map(|(local, def)| named(*local, def)).collect();
                self.group(&definees, true)?;
            }
            Statement::Destructure(pattern, definition) => {
                let definee = Definee { binder: Binder::Nameless, definition, generalized: false };
                let types = self.group(&[definee], false)?;
                self.irrefutable(pattern, types[0])?;
            }
        }
        Ok(())
    }
}
