//! Functions, loops, and the ways to leave them.

use super::context::{EMPTY_RECORD, Lowering};
use super::pattern::Binder;
use crate::current::ast;
use crate::resolve::context::{lambda, unannotated};
use crate::resolved::*;
use crate::{Name, Span};

impl Lowering<'_> {
    pub(super) fn lambda(
        &mut self,
        name: Option<&Name>,
        params: &[ast::Pattern],
        body: &ast::Expr,
        span: Span,
    ) -> Expr {
        let (name, outer) = (self.lambda_name(name), std::mem::take(&mut self.frame));
        self.lambda_depth += 1;
        let kind = self.scoped(|this| {
            let mut binder = Binder::default();
            let mut params =
                Vec::from_iter(params.iter().map(|param| this.pattern(param, &mut binder)));
            if params.is_empty() {
                params.push(this.pattern_node(span, PatternKind::Tuple(Vec::new())));
            }
            let (statements, body) = (this.sequel_statements(&binder), this.expr(body));
            lambda(name, params, this.after(statements, body))
        });
        self.lambda_depth -= 1;
        self.frame = outer;
        self.node(span, kind)
    }

    /// `|a, b| shared(a, b)`
    pub(super) fn forward_to(
        &mut self,
        shared: GlobalId,
        name: Option<&Name>,
        count: usize,
        span: Span,
    ) -> Expr {
        let (params, args) = (0..count).map(|_| self.temporary("arg", span)).unzip();
        let kind = lambda(self.lambda_name(name), params, self.call_shared(shared, args, span));
        self.node(span, kind)
    }

    pub(super) fn early_return(&mut self, value: Expr, what: &str, span: Span) -> Expr {
        if self.lambda_depth == 0 {
            self.error("bad-return", span, format!("This {what} is outside any function"), "");
        }
        self.node(span, ExprKind::Return(Box::new(value)))
    }

    pub(super) fn conditional(
        &mut self,
        condition: &ast::Expr,
        then: &ast::Expr,
        otherwise: Option<&ast::Expr>,
        span: Span,
    ) -> Expr {
        let (condition, then) = (self.expr(condition), self.expr(then));
        let (then, otherwise) = match otherwise {
            Some(otherwise) => (then, self.expr(otherwise)),
            None => (
                self.ascribed(then, EMPTY_RECORD, "the body of this `if` without `else`"),
                self.unit(span),
            ),
        };
        self.choose(condition, "this condition", then, otherwise, span)
    }

    pub(super) fn break_loop(&mut self, span: Span) -> Expr {
        match self.frame.loops.last_mut() {
            Some(has_break) => *has_break = true,
            None => self.error("bad-return", span, "This `break` is outside any loop", ""),
        }
        self.node(span, ExprKind::Break)
    }

    /// The value of the body is dropped. Also says whether it has a `break`.
    fn loop_body(&mut self, body: &ast::Expr, mut before: Vec<Statement>) -> (Expr, bool) {
        self.frame.loops.push(false);
        let value = self.expr(body);
        before.push(self.ignoring(value));
        let unit = self.unit(body.at.0);
        (self.after(before, unit), self.frame.loops.pop() == Some(true))
    }

    pub(super) fn while_loop(
        &mut self,
        condition: &ast::Expr,
        body: &ast::Expr,
        span: Span,
    ) -> Expr {
        let is_true = matches!(&condition.without_parentheses().kind, ast::ExprKind::Tag(_, tag, None) if tag == "True");
        let outer = std::mem::take(&mut self.frame.loops);
        let condition = self.expr(condition);
        self.frame.loops = outer;
        let ((body, has_break), leave) =
            (self.loop_body(body, Vec::new()), self.node(span, ExprKind::Break));
        let round = Box::new(self.choose(condition, "this condition", body, leave, span));
        let whole = self.node(span, ExprKind::Loop(round));
        if has_break || !is_true {
            return whole;
        }
        // What never ends can have any type.
        let (whole, never) = (self.ignoring(whole), self.crash("An endless loop has ended", span));
        self.after(vec![whole], never)
    }

    /// A `var` holds what is left of the iterator.
    pub(super) fn for_loop(
        &mut self,
        item: &ast::Pattern,
        items: &ast::Expr,
        body: &ast::Expr,
        span: Span,
    ) -> Expr {
        let (at, items) = (items.at.0, self.expr(items));
        let iterator = self.call_method("iter", at, vec![items], at);
        let iterator = self.ascribed(iterator, self.library_instance("Iter"), "this iterator");
        let left = self.new_local("iterator".into(), at);
        let start = self.binding(left, iterator);
        let (item_pattern, item_value) = self.temporary("item", item.at.0);
        let (one, advance) = self.step("One", Some(item_pattern), left, at);
        let body = self.scoped(|this| {
            let mut before = vec![this.ignoring(advance)];
            before.extend(this.destructure(item, unannotated(item_value), false));
            this.loop_body(body, before).0
        });
        let done = (self.tag_pattern("Done", Vec::new(), at), self.node(at, ExprKind::Break));
        let arms = vec![(one, body), self.step("Skip", None, left, at), done];
        let iterator = self.node(at, ExprKind::Local(left));
        let next = self.call_builtin("Iter", "next", vec![iterator], at);
        let round = Box::new(self.when(next, arms, span));
        let whole = self.node(span, ExprKind::Loop(round));
        self.after(vec![start], whole)
    }

    /// `Tag({ item, rest })`, and `left = rest`.
    fn step(
        &mut self,
        tag: &str,
        item: Option<Pattern>,
        left: LocalId,
        span: Span,
    ) -> (Pattern, Expr) {
        let (rest, value) = self.temporary("rest", span);
        let field =
            |name: &str, pattern| FieldPattern { name: name.into(), pattern, default: None };
        let fields = item.map(|item| field("item", item)).into_iter().chain([field("rest", rest)]);
        let record = self.pattern_node(span, PatternKind::Record(fields.collect()));
        (
            self.tag_pattern(tag, vec![record], span),
            self.node(span, ExprKind::Assign(left, Box::new(value))),
        )
    }

    pub(super) fn expectation(&mut self, condition: &ast::Expr, span: Span) -> Expr {
        let (place, condition) = (self.place_of(span), self.expr(condition));
        let (place, unit) = (self.node(span, place), self.unit(span));
        let failure = self.call_primitive(Primitive::ExpectFailed, place, span);
        self.choose(condition, "this expectation", unit, failure, span)
    }
}
