//! Expressions.

use super::context::{Lowering, STR, TypeName, function};
use crate::current::ast::{self, ExprKind as Written};
use crate::limits::with_stack;
use crate::resolve::context::lambda;
use crate::resolved::*;
use crate::{Name, Span};

impl Lowering<'_> {
    pub(super) fn expr(&mut self, written: &ast::Expr) -> Expr {
        with_stack(|| self.expr_here(written))
    }

    fn all(&mut self, written: &[ast::Expr]) -> Vec<Expr> {
        written.iter().map(|expr| self.expr(expr)).collect()
    }

    fn expr_here(&mut self, written: &ast::Expr) -> Expr {
        let span = written.at.0;
        let kind = match &written.kind {
            Written::Number(number) => return self.number(number, span),
            Written::Str { parts, suffix, .. } => return self.string(parts, suffix, span),
            Written::Name(path, name) => return self.name(path, name, span),
            Written::Tag(path, name, args) => {
                let args = self.all(args.as_deref().unwrap_or_default());
                return self.qualified_tag(path, name, args, span);
            }
            Written::Construct(path, parts) => {
                let inner = match <[Expr; 1]>::try_from(self.all(parts)) {
                    Ok([only]) => only,
                    Err(elements) => self.node(span, ExprKind::Tuple(elements)),
                };
                return self.wrapped(path, inner, span);
            }
            Written::ConstructRecord(path, record) => {
                let inner = self.record(record, span);
                return self.wrapped(path, inner, span);
            }
            Written::List(items) => ExprKind::List(self.all(items)),
            Written::Tuple(elements) => ExprKind::Tuple(self.all(elements)),
            Written::Parenthesized(inner) => return self.expr(inner),
            Written::Record(record) => return self.record(record, span),
            Written::Builder(record, path) => return self.record_builder(record, path, span),
            Written::Lambda(params, body) => return self.lambda(None, params, body, span),
            Written::Call(callee, args) => return self.call_written(callee, None, args, span),
            Written::MethodCall(receiver, name, args) => {
                let args = [self.expr(receiver)].into_iter().chain(self.all(args)).collect();
                return self.call_method(&name.name, name.at.0, args, span);
            }
            Written::Field(..) | Written::OptionalField(..) => return self.fields_of(written),
            Written::Element(tuple, index) => {
                ExprKind::Element { tuple: Box::new(self.expr(tuple)), index: *index }
            }
            Written::Pipe(value, _, target) => return self.pipe(value, target, span),
            Written::Binary(left, op, right) => return self.binary(left, *op, right, span),
            Written::Negate(operand) => return self.unary("negate", operand, span),
            Written::Not(operand) => return self.unary("not", operand, span),
            Written::Try(subject) => {
                let subject = self.expr(subject);
                return self.try_value(subject, None, span);
            }
            Written::If(condition, then, otherwise) => {
                return self.conditional(condition, then, otherwise.as_deref(), span);
            }
            Written::Match(subject, branches) => {
                if branches.is_empty() {
                    self.error("syntax", span, "A `match` needs a branch", "");
                }
                let subject = Box::new(self.expr(subject));
                ExprKind::When {
                    subject,
                    branches: branches.iter().flat_map(|it| self.branch(it)).collect(),
                }
            }
            Written::Block(statements) => return self.block(statements, span),
            Written::For(item, items, body) => return self.for_loop(item, items, body, span),
            Written::While(condition, body) => return self.while_loop(condition, body, span),
            Written::Break => return self.break_loop(span),
            Written::Return(value) => {
                let value = self.expr(value);
                return self.early_return(value, "`return`", span);
            }
            Written::Crash(message) => {
                let message = self.expr(message);
                ExprKind::Crash(Box::new(self.ascribed(message, STR, "this message")))
            }
            Written::Dbg(value) => {
                let value = self.expr(value);
                return self.log(Primitive::Dbg, value, span);
            }
            Written::Ellipsis => return self.crash("not implemented", span),
        };
        self.node(span, kind)
    }

    fn wrapped(&mut self, path: &[Name], inner: Expr, span: Span) -> Expr {
        match (!path.is_empty()).then(|| self.find_nominal(path, span)).flatten() {
            Some(opaque) => self.node(span, ExprKind::Wrap { opaque, inner: Box::new(inner) }),
            None => inner,
        }
    }

    fn qualified_tag(&mut self, path: &[Name], name: &str, args: Vec<Expr>, span: Span) -> Expr {
        let tag = self.tag(name, args, span);
        self.wrapped(path, tag, span)
    }

    fn call_written(
        &mut self,
        callee: &ast::Expr,
        first: Option<Expr>,
        args: &[ast::Expr],
        span: Span,
    ) -> Expr {
        if let Written::Name(path, name) = &callee.kind
            && let Some(shared) = self.shared_global(path, name)
        {
            let args = first.into_iter().chain(self.all(args)).collect();
            return self.call_shared(shared, args, span);
        }
        let (callee, args) = (self.expr(callee), first.into_iter().chain(self.all(args)).collect());
        self.call(callee, args, span)
    }

    /// `function(value)`, where a tag is a function too.
    pub(super) fn applied_to(&mut self, function: &ast::Expr, value: Expr, span: Span) -> Expr {
        let Written::Tag(path, name, others) = &function.kind else {
            return self.call_written(function, Some(value), &[], span);
        };
        let args =
            [value].into_iter().chain(self.all(others.as_deref().unwrap_or_default())).collect();
        self.qualified_tag(path, name, args, span)
    }

    fn pipe(&mut self, value: &ast::Expr, target: &ast::Expr, span: Span) -> Expr {
        let value = self.expr(value);
        // The first pair of parentheses only marks where the target ends.
        let target = if let Written::Parenthesized(inner) = &target.kind { inner } else { target };
        match &target.kind {
            Written::Call(callee, args) => self.call_written(callee, Some(value), args, span),
            _ => self.applied_to(target, value, span),
        }
    }

    fn field_values(&mut self, record: &ast::Record) -> Vec<(Name, Expr)> {
        self.refuse_repeats("field", record.fields.iter().map(|field| &field.0));
        let field = |(name, value): &(ast::Ident, Option<ast::Expr>)| match value {
            Some(value) => (name.name.clone(), self.expr(value)),
            None => (name.name.clone(), self.name(&[], &name.name, name.at.0)),
        };
        record.fields.iter().map(field).collect()
    }

    fn record(&mut self, written: &ast::Record, span: Span) -> Expr {
        let (base, fields) =
            (written.base.as_ref().map(|base| self.expr(base)), self.field_values(written));
        let kind = match base {
            Some(record) => ExprKind::Update { record: Box::new(record), fields },
            None => ExprKind::Record(fields),
        };
        self.node(span, kind)
    }

    /// `{ a: x, b: y, c: z }.T` is `T.map2(x, T.map2(y, z, |b, c| (b, c)), |a, (b, c)| { a, b, c })`.
    fn record_builder(&mut self, written: &ast::Record, path: &[Name], span: Span) -> Expr {
        let (names, mut values): (Vec<_>, Vec<_>) = self.field_values(written).into_iter().unzip();
        let Some(mut combined) = values.pop().filter(|_| names.len() > 1 && written.base.is_none())
        else {
            self.error(
                "syntax",
                span,
                "A record builder needs two fields or more, and no `..`",
                "",
            );
            return self.unit(span);
        };
        while let Some(value) = values.pop() {
            let (params, body) = match values.is_empty() {
                true => self.fields_from_pairs(&names, span),
                false => self.pair(span),
            };
            let combine = lambda(self.lambda_name(None), params, self.node(span, body));
            let (map2, combine) = (self.combiner(path, span), self.node(span, combine));
            combined = self.call(map2, vec![value, combined, combine], span);
        }
        combined
    }

    /// `T.map2`, which must give a `T` of what its function gives.
    fn combiner(&mut self, path: &[Name], span: Span) -> Expr {
        let map2 = self.name(path, &"map2".into(), span);
        match self.find_type_name(path, span) {
            Some(TypeName::Type(owner)) if self.parameter_count(owner) == 1 => {
                let combined = self.unknown_type();
                let combine = function(vec![Type::Infer; 2], combined.clone());
                let params = vec![Type::Infer, Type::Infer, combine];
                let ty = function(params, self.applied(owner, vec![combined]));
                self.ascribed(map2, ty, "this builder's `map2`")
            }
            _ => map2,
        }
    }

    /// A chain with a `.?name` in it gives one `Try`.
    fn fields_of(&mut self, whole: &ast::Expr) -> Expr {
        let (mut steps, mut first) = (Vec::new(), whole);
        while let Written::Field(inner, name) | Written::OptionalField(inner, name) = &first.kind {
            steps.push((name, matches!(first.kind, Written::OptionalField(..)), first.at.0));
            first = inner;
        }
        let (mut value, mut may_be_missing) = (self.expr(first), false);
        for (name, is_optional, span) in steps.into_iter().rev() {
            let read = |this: &mut Self, record| {
                let (record, name) = (Box::new(record), name.clone());
                let kind = if is_optional {
                    ExprKind::OptionalField { record, name }
                } else {
                    ExprKind::Field { record, name }
                };
                this.node(span, kind)
            };
            if !may_be_missing {
                (value, may_be_missing) = (read(self, value), is_optional);
                continue;
            }
            let ((found, record), (missing, error)) =
                (self.temporary("value", span), self.temporary("error", span));
            let mut next = read(self, record);
            if !is_optional {
                next = self.library_tag("Try", "Ok", vec![next], span);
            }
            let error = self.library_tag("Try", "Err", vec![error], span);
            value = self.unless_error(value, (found, next), (missing, error), span);
        }
        value
    }
}
