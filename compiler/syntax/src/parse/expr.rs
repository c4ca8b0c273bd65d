//! Operators and calls.

use super::token::Kind;
use super::{Margin, Parsed, Parser};
use crate::ast::*;

impl Parser<'_> {
    pub(super) fn expr(&mut self, margin: Margin) -> Parsed<Expr> {
        self.above(0, margin)
    }

    /// An expression whose operators have at least this precedence.
    fn above(&mut self, precedence: u8, margin: Margin) -> Parsed<Expr> {
        self.nested(|parser| {
            let first = parser.application(margin)?;
            parser.operators(first, precedence, margin)
        })
    }

    pub(super) fn operators(&mut self, mut left: Expr, least: u8, margin: Margin) -> Parsed<Expr> {
        while self.reaches(margin.operators) {
            let (start, token) = (left.at.0, self.peek());
            let kind = match token.kind {
                Kind::MINUS if self.at_negation() => break,
                Kind::Pipe if PIPE_PRECEDENCE >= least => {
                    self.advance();
                    self.deepen()?;
                    self.pipe(left, margin)?
                }
                Kind::Operator(op) if op.precedence() >= least => {
                    self.advance();
                    self.deepen()?;
                    let step = u8::from(op.associativity() != Associativity::Right);
                    let right = self.above(op.precedence() + step, margin)?;
                    self.refuse_chained_comparison(op, margin)?;
                    ExprKind::Binary(op, Box::new(left), Box::new(right))
                }
                _ => break,
            };
            left = Expr { kind, at: self.since(start) };
        }
        Ok(left)
    }

    fn refuse_chained_comparison(&self, op: BinaryOp, margin: Margin) -> Parsed<()> {
        match self.peek().kind {
            Kind::Operator(next)
                if op.associativity() == Associativity::None
                    && next.precedence() == op.precedence()
                    && self.reaches(margin.operators) =>
            {
                Err(self.error(
                    self.peek().span,
                    "Comparisons cannot be chained",
                    "add parentheses",
                ))
            }
            _ => Ok(()),
        }
    }

    /// What follows `value |>`. A `?` or `try` on the right applies to the whole call.
    fn pipe(&mut self, value: Expr, margin: Margin) -> Parsed<ExprKind> {
        let (value, first) = (Box::new(value), self.peek());
        if matches!(first.kind, Kind::Dbg | Kind::Crash | Kind::Try) {
            let start = self.position;
            self.advance();
            let empty_parentheses =
                self.at(Kind::OpenParen) && self.peek_at(1).kind == Kind::CloseParen;
            if empty_parentheses || !self.at_argument(margin) {
                self.position += if empty_parentheses { 2 } else { 0 };
                return Ok(keyword_form(first.kind, value));
            }
            self.position = start;
        }
        let right = self.above(PIPE_PRECEDENCE + 1, margin)?;
        // Parentheses around the right side make it a function to call with the value alone.
        let is_grouped = first.kind == Kind::OpenParen && first.last as usize + 1 == self.position;
        let at = Place(value.at.0.to(right.at.0));
        Ok(if is_grouped {
            ExprKind::Pipe { value, callee: Box::new(right), args: Vec::new() }
        } else {
            pipe_into(value, right, at)
        })
    }

    /// A term, and the arguments that follow it after spaces.
    fn application(&mut self, margin: Margin) -> Parsed<Expr> {
        let first = self.peek();
        if matches!(first.kind, Kind::Dbg | Kind::Crash | Kind::Try) && self.peek_at(1).spaced {
            self.advance();
            let inner = Box::new(self.nested(|parser| parser.application(margin))?);
            return Ok(Expr { kind: keyword_form(first.kind, inner), at: self.since(first.span) });
        }
        let head = self.term()?;
        let is_tried = self.tokens[self.position - 1].kind == Kind::QUESTION;
        let mut args = Vec::new();
        while self.at_argument(margin) {
            args.push(self.nested(Self::term)?);
        }
        if args.is_empty() {
            return Ok(head);
        }
        let at = self.since(first.span);
        Ok(match head.kind {
            // `f? x` is `(f x)?`.
            ExprKind::Try(callee) if is_tried => {
                let call = Expr { kind: ExprKind::Call(callee, args), at };
                Expr { kind: ExprKind::Try(Box::new(call)), at }
            }
            _ => Expr { kind: ExprKind::Call(Box::new(head), args), at },
        })
    }

    fn at_argument(&self, margin: Margin) -> bool {
        self.reaches(margin.arguments) && self.at_term()
    }

    /// In `a -b` the minus negates; in `a - b` and `a-b` it subtracts.
    pub(super) fn at_negation(&self) -> bool {
        self.at(Kind::MINUS) && self.peek().spaced && !self.peek_at(1).spaced
    }
}

pub(super) fn keyword_form(keyword: Kind, inner: Box<Expr>) -> ExprKind {
    match keyword {
        Kind::Dbg => ExprKind::Dbg(inner),
        Kind::Crash => ExprKind::Crash(inner),
        _ => ExprKind::Try(inner),
    }
}

fn pipe_into(value: Box<Expr>, right: Expr, at: Place) -> ExprKind {
    match right.kind {
        ExprKind::Call(callee, mut args) => {
            // The `{}` that `f()` stands for starts where `f` ends. `value |> f()` has none.
            args.pop_if(|last| last.at.0.start == callee.at.0.end && *last == Expr::unit());
            ExprKind::Pipe { value, callee, args }
        }
        ExprKind::Try(inner) => {
            ExprKind::Try(Box::new(Expr { kind: pipe_into(value, *inner, at), at }))
        }
        _ => ExprKind::Pipe { value, callee: Box::new(right), args: Vec::new() },
    }
}
