//! Expressions that become others: operators, interpolation, `?`, builders, `dbg` and `expect`.

use super::context::{Resolver, UNIT, lambda, unannotated};
use crate::ast::{self, BinaryOp, StrPart, UnaryOp};
use crate::resolved::*;
use crate::{Name, Span};

impl Resolver<'_> {
    pub(super) fn call_library(
        &mut self,
        module: &str,
        name: &str,
        args: Vec<Expr>,
        span: Span,
    ) -> ExprKind {
        let function = self.library_value(module, name, span);
        function.map_or(UNIT, |function| self.call_global(function, span, args))
    }

    /// An `if` whose branches are `Err(constant)` or `Ok(expression)`.
    fn choose(
        &mut self,
        condition: Expr,
        branches: [Result<Expr, bool>; 2],
        span: Span,
    ) -> ExprKind {
        let [then, otherwise] = branches.map(|branch| {
            Box::new(branch.unwrap_or_else(|value| self.node(span, ExprKind::Bool(value))))
        });
        ExprKind::If { condition: Box::new(condition), then, otherwise }
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        left: &ast::Expr,
        right: &ast::Expr,
        span: Span,
    ) -> ExprKind {
        use BinaryOp::*;
        let (module, function) = match op {
            And | Or => {
                let (left, right) = (self.expr(left), Ok(self.expr(right)));
                let branches = if op == And { [right, Err(false)] } else { [Err(true), right] };
                return self.choose(left, branches, span);
            }
            TryMapErr => return self.try_result(left, Some(right), span),
            WithDefault => {
                let (result, default) = (self.expr(left), self.expr(right));
                let ignored = self.pattern_node(span, PatternKind::Wildcard);
                return self.unless_error(result, ignored, default, span);
            }
            Add => ("Num", "add"),
            Sub => ("Num", "sub"),
            Mul => ("Num", "mul"),
            Div => ("Num", "div"),
            DivTrunc => ("Num", "div_trunc"),
            Rem => ("Num", "rem"),
            Pow => ("Num", "pow"),
            Eq => ("Bool", "is_eq"),
            NotEq => ("Bool", "is_not_eq"),
            Less => ("Num", "is_lt"),
            LessOrEq => ("Num", "is_lte"),
            Greater => ("Num", "is_gt"),
            GreaterOrEq => ("Num", "is_gte"),
        };
        let mut args = vec![self.expr(left), self.expr(right)];
        if self.module.origin != Origin::Library || op == Pow {
            return self.call_library(module, function, args, span);
        }
        // The library defines those functions, so there an operator is the primitive under it.
        let primitive = match op {
            DivTrunc => "div",
            Eq | NotEq => "equal",
            Less | Greater => "less",
            LessOrEq | GreaterOrEq => "less_or_equal",
            _ => function,
        };
        if matches!(op, Greater | GreaterOrEq) {
            args.reverse();
        }
        let call = self.call_library("Prim", primitive, args, span);
        if op != NotEq {
            return call;
        }
        let equal = self.node(span, call);
        self.choose(equal, [Err(false), Err(true)], span)
    }

    pub(super) fn unary(&mut self, op: UnaryOp, operand: &ast::Expr, span: Span) -> ExprKind {
        let operand = self.expr(operand);
        match (op, self.module.origin) {
            (UnaryOp::Not, _) => self.choose(operand, [Err(false), Err(true)], span),
            (UnaryOp::Negate, Origin::Library) => {
                let zero = self.node(span, ExprKind::Number(Number::integer(0, NumberClass::Any)));
                self.call_library("Prim", "sub", vec![zero, operand], span)
            }
            (UnaryOp::Negate, _) => self.call_library("Num", "neg", vec![operand], span),
        }
    }

    pub(super) fn string(&mut self, parts: &[StrPart], span: Span) -> ExprKind {
        match parts {
            [] => ExprKind::Str("".into()),
            [StrPart::Text(text)] => ExprKind::Str(text.as_str().into()),
            // Halves keep the tree shallow. A lone part is joined to "", which makes it a `Str`.
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let halves = [left, right].map(|half| match half {
                    [StrPart::Expr(part)] => self.expr(part),
                    _ => {
                        let joined = self.string(half, span);
                        self.node(span, joined)
                    }
                });
                self.call_library("Str", "concat", halves.into(), span)
            }
        }
    }

    /// `when result is Ok(value) -> value; Err(error) -> otherwise`
    fn unless_error(
        &mut self,
        result: Expr,
        error: Pattern,
        otherwise: Expr,
        span: Span,
    ) -> ExprKind {
        let (pattern, value) = self.temporary("value", span);
        let branches =
            [("Ok", pattern, value), ("Err", error, otherwise)].map(|(tag, payload, body)| {
                let pattern = PatternKind::Tag { name: tag.into(), args: vec![payload] };
                Branch { patterns: vec![self.pattern_node(span, pattern)], guard: None, body }
            });
        ExprKind::When { subject: Box::new(result), branches: branches.into() }
    }

    /// `result?` and `result ? map_error`
    pub(super) fn try_result(
        &mut self,
        result: &ast::Expr,
        map_error: Option<&ast::Expr>,
        span: Span,
    ) -> ExprKind {
        let result = self.expr(result);
        let (pattern, mut error) = self.temporary("error", span);
        if let Some(map_error) = map_error {
            let mapped = self.call(map_error, map_error.at.0, |_| vec![error]);
            error = self.node(map_error.at.0, mapped);
        }
        let failure = self.node(span, ExprKind::Tag { name: "Err".into(), args: vec![error] });
        let leave = self.early_return(failure, span);
        let leave = self.node(span, leave);
        self.unless_error(result, pattern, leave, span)
    }

    /// `{ f <- a: x, b: y, c: z }` is `f(x, f(y, z, |b, c| (b, c)), |a, (b, c)| { a, b, c })`.
    pub(super) fn record_builder(
        &mut self,
        mapper: &ast::Expr,
        fields: &[(Name, ast::Expr)],
        span: Span,
    ) -> ExprKind {
        let mut values: Vec<_> = fields.iter().map(|(_, value)| self.expr(value)).collect();
        let Some(mut combined) = values.pop().filter(|_| fields.len() > 1) else {
            self.error("syntax", span, "A record builder needs two fields or more", "");
            return UNIT;
        };
        while let Some(value) = values.pop() {
            let (params, body) = if values.is_empty() {
                self.fields_from_pairs(&Vec::from_iter(fields.iter().map(|it| it.0.clone())), span)
            } else {
                self.pair(span)
            };
            let combine = lambda(self.lambda_name(None), params, self.node(span, body));
            let combine = self.node(span, combine);
            let call = self.call(mapper, span, |_| vec![value, combined, combine]);
            combined = self.node(span, call);
        }
        combined.kind
    }

    pub(crate) fn pair(&mut self, span: Span) -> (Vec<Pattern>, ExprKind) {
        let (params, parts) =
            ["first", "rest"].map(|name| self.temporary(name, span)).into_iter().unzip();
        (params, ExprKind::Tuple(parts))
    }

    pub(crate) fn fields_from_pairs(
        &mut self,
        names: &[Name],
        span: Span,
    ) -> (Vec<Pattern>, ExprKind) {
        let (mut params, mut record) = (Vec::new(), Vec::<(Name, Expr)>::new());
        for name in names.iter().rev() {
            if params.len() == 2 {
                params = vec![self.pattern_node(span, PatternKind::Tuple(params))];
            }
            let (pattern, value) = self.temporary(name, span);
            params.insert(0, pattern);
            if !name.starts_with('_') && record.iter().all(|(later, _)| later != name) {
                record.insert(0, (name.clone(), value));
            }
        }
        (params, ExprKind::Record(record))
    }

    /// `Prim.log(Inspect.render(value))`
    pub(super) fn log(&mut self, log: Primitive, value: Expr, span: Span) -> Expr {
        let text = self.call_library("Inspect", "render", vec![value], span);
        let text = self.node(span, text);
        let call = self.call_library("Prim", log.name(), vec![text], span);
        self.node(span, call)
    }

    /// The value is bound by `when`, because a definition would generalize a literal.
    pub(super) fn dbg_expression(&mut self, value: &ast::Expr, span: Span) -> ExprKind {
        let subject = self.boxed(value);
        let local = self.new_local("value".into(), span);
        let [shown, result] = [(); 2].map(|()| self.node(span, ExprKind::Local(local)));
        let log = self.log(Primitive::Dbg, shown, span);
        let statements = vec![self.effect(log)];
        let body = self.node(span, ExprKind::Block { statements, result: Box::new(result) });
        let patterns = vec![self.pattern_node(span, PatternKind::Bind(local))];
        ExprKind::When { subject, branches: vec![Branch { patterns, guard: None, body }] }
    }

    /// `{} = expr`
    pub(super) fn effect(&mut self, expr: Expr) -> Statement {
        Statement::Destructure(
            self.pattern_node(expr.span, PatternKind::Record(Vec::new())),
            unannotated(expr),
        )
    }

    /// `File.roc:line`, as a string.
    pub(crate) fn place_of(&mut self, span: Span) -> ExprKind {
        let source = &self.module.source;
        let line_ends = self.line_ends.get_or_insert_with(|| {
            source.text.match_indices('\n').map(|(offset, _)| offset as u32).collect()
        });
        let line = 1 + line_ends.partition_point(|&end| end < span.start);
        ExprKind::Str(format!("{}:{line}", source.file_name()).into())
    }

    pub(super) fn expectation(&mut self, condition: &ast::Expr, span: Span) -> Expr {
        let place = self.place_of(span);
        let (condition, place) = (self.expr(condition), self.node(span, place));
        let failure = self.call_library("Prim", Primitive::ExpectFailed.name(), vec![place], span);
        let branches = [UNIT, failure].map(|branch| Ok(self.node(span, branch)));
        let check = self.choose(condition, branches, span);
        self.node(span, check)
    }
}
