//! Operators, which call well-known methods, and the `Bool`s and `Try`s that they work on.

use super::context::{Lowering, STR, function};
use crate::Span;
use crate::current::ast::{self, BinaryOp};
use crate::resolved::*;

impl Lowering<'_> {
    pub(super) fn binary(
        &mut self,
        left: &ast::Expr,
        op: BinaryOp,
        right: &ast::Expr,
        span: Span,
    ) -> Expr {
        use BinaryOp::*;
        let left = self.expr(left);
        if op == MapErr {
            return self.try_value(left, Some(right), span);
        }
        let right = self.expr(right);
        let name = match op {
            And | Or => {
                let right = self.ascribed(right, self.library_instance("Bool"), "this operand");
                let settled = self.boolean(op == Or, span);
                let (then, otherwise) = if op == And { (right, settled) } else { (settled, right) };
                return self.choose(left, "this operand", then, otherwise, span);
            }
            Default | MapErr => {
                let ((pattern, value), any) =
                    (self.temporary("value", span), self.pattern_node(span, PatternKind::Wildcard));
                return self.unless_error(left, (pattern, value), (any, right), span);
            }
            NotEq => {
                let equal = self.comparison("is_eq", left, right, span);
                let (no, yes) = (self.boolean(false, span), self.boolean(true, span));
                return self.choose(equal, "this", no, yes, span);
            }
            Eq => return self.comparison("is_eq", left, right, span),
            Less => return self.comparison("is_lt", left, right, span),
            LessOrEq => return self.comparison("is_lte", left, right, span),
            Greater => return self.comparison("is_gt", left, right, span),
            GreaterOrEq => return self.comparison("is_gte", left, right, span),
            RangeExclusive => "range_exclusive_to",
            RangeInclusive => "range_inclusive_to",
            Times => "times",
            Div => "div_by",
            DivTrunc => "div_trunc_by",
            Rem => "rem_by",
            Plus => "plus",
            Minus => "minus",
        };
        let own = self.unknown_type();
        let signature = match op {
            RangeExclusive | RangeInclusive => function(
                vec![own.clone(); 2],
                Type::Declared(self.library_type("Range"), vec![own.clone()]),
            ),
            _ => function(vec![own.clone(), Type::Infer], own.clone()),
        };
        let callee = self.method(name, own, signature, span);
        self.call(callee, vec![left, right], span)
    }

    pub(super) fn comparison(&mut self, name: &str, left: Expr, right: Expr, span: Span) -> Expr {
        let own = self.unknown_type();
        let signature = function(vec![own.clone(); 2], self.library_instance("Bool"));
        let callee = self.method(name, own, signature, span);
        self.call(callee, vec![left, right], span)
    }

    pub(super) fn unary(&mut self, name: &str, operand: &ast::Expr, span: Span) -> Expr {
        let (own, operand) = (self.unknown_type(), self.expr(operand));
        let callee = self.method(name, own.clone(), function(vec![own.clone()], own), span);
        self.call(callee, vec![operand], span)
    }

    /// `Type.Tag(args)`, for a type of the library.
    pub(super) fn library_tag(&mut self, ty: &str, tag: &str, args: Vec<Expr>, span: Span) -> Expr {
        let (opaque, inner) = (self.library_type(ty), Box::new(self.tag(tag, args, span)));
        self.node(span, ExprKind::Wrap { opaque, inner })
    }

    pub(super) fn boolean(&mut self, value: bool, span: Span) -> Expr {
        self.library_tag("Bool", if value { "True" } else { "False" }, Vec::new(), span)
    }

    /// `if condition then else otherwise`
    pub(super) fn choose(
        &mut self,
        condition: Expr,
        role: &'static str,
        then: Expr,
        otherwise: Expr,
        span: Span,
    ) -> Expr {
        // Only the conversion of a shared function's `Bool` is an `If`, and it can be left out.
        if let ExprKind::If { condition: shared, then: first, .. } = &condition.kind
            && first.span == shared.span
            && let ExprKind::If { condition, .. } = condition.kind
        {
            return self.node(
                span,
                ExprKind::If { condition, then: Box::new(then), otherwise: Box::new(otherwise) },
            );
        }
        let subject = self.ascribed(condition, self.library_instance("Bool"), role);
        let [yes, no] = ["True", "False"].map(|tag| self.tag_pattern(tag, Vec::new(), span));
        self.when(subject, vec![(yes, then), (no, otherwise)], span)
    }

    /// Each arm is the pattern of a payload, and what then results.
    pub(super) fn unless_error(
        &mut self,
        subject: Expr,
        ok: (Pattern, Expr),
        error: (Pattern, Expr),
        span: Span,
    ) -> Expr {
        let subject = self.ascribed(subject, self.library_instance("Try"), "this value");
        let arms = [("Ok", ok), ("Err", error)]
            .map(|(tag, (it, body))| (self.tag_pattern(tag, vec![it], span), body));
        self.when(subject, arms.into(), span)
    }

    /// `value?` and `value ? mapper`
    pub(super) fn try_value(
        &mut self,
        subject: Expr,
        mapper: Option<&ast::Expr>,
        span: Span,
    ) -> Expr {
        let (pattern, mut error) = self.temporary("error", span);
        if let Some(mapper) = mapper {
            error = self.applied_to(mapper, error, mapper.at.0);
        }
        let leave = if self.frame.is_expect {
            let (ignored, crash) = (self.ignoring(error), self.crash("`?` met an `Err`", span));
            self.after(vec![ignored], crash)
        } else {
            let failure = self.library_tag("Try", "Err", vec![error], span);
            self.early_return(failure, "`?`", span)
        };
        let ok = self.temporary("value", span);
        self.unless_error(subject, ok, (pattern, leave), span)
    }

    /// `Prim.log(Str.inspect(value))`
    pub(super) fn log(&mut self, log: Primitive, value: Expr, span: Span) -> Expr {
        let own = self.unknown_type();
        let callee = self.method(hidden::INSPECT, own.clone(), function(vec![own], STR), span);
        let text = self.call(callee, vec![value], span);
        self.call_primitive(log, text, span)
    }

    pub(super) fn call_primitive(&mut self, op: Primitive, argument: Expr, span: Span) -> Expr {
        let declaration = self.program.library_global("Prim", op.name()).expect("it is declared");
        self.node(span, ExprKind::Primitive { op, declaration, args: vec![argument] })
    }

    /// A call of what the dialects share, whose `Bool` is the core's.
    pub(super) fn call_shared(&mut self, global: GlobalId, args: Vec<Expr>, span: Span) -> Expr {
        let program = self.program;
        let (call, annotation) = match &program.global(global).kind {
            GlobalKind::Primitive(op, signature) => (
                self.node(span, ExprKind::Primitive { op: *op, declaration: global, args }),
                Some(signature),
            ),
            kind => {
                let callee = self.node(span, ExprKind::Global(global));
                let definition = if let GlobalKind::Definition { definition, .. } = kind {
                    Some(definition)
                } else {
                    None
                };
                (self.call(callee, args, span), definition.and_then(|it| it.annotation.as_ref()))
            }
        };
        match annotation.map(|it| &it.ty) {
            Some(Type::Function { result, .. })
                if matches!(**result, Type::Builtin(Builtin::Bool, _)) =>
            {
                let [then, otherwise] =
                    [true, false].map(|value| Box::new(self.boolean(value, span)));
                self.node(span, ExprKind::If { condition: Box::new(call), then, otherwise })
            }
            _ => call,
        }
    }
}
