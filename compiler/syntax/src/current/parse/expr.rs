//! Operators, by precedence climbing, and what may follow a term.

use strum::VariantArray;

use super::lex::TokenKind;
use super::{Parsed, Parser};
use crate::Span;
use crate::current::ast::*;

impl Parser<'_> {
    pub(super) fn expr(&mut self) -> Parsed<Expr> {
        self.operators(0)
    }

    pub(super) fn boxed(&mut self) -> Parsed<Box<Expr>> {
        self.expr().map(Box::new)
    }

    pub(super) fn placed(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, at: self.place_from(start) }
    }

    fn operators(&mut self, least: u8) -> Parsed<Expr> {
        self.nested(|this| {
            let (start, mut left) = (this.peek().span, this.operand()?);
            while let Some(op) = this.operator().filter(|op| op.binding_powers().0 >= least) {
                let is_range = |op: &BinaryOp| op.sign().starts_with("..");
                if is_range(&op)
                    && matches!(&left.kind, ExprKind::Binary(_, last, _) if is_range(last))
                {
                    return Err(this.error(this.peek().span, "Ranges cannot be chained", ""));
                }
                this.advance();
                let right = this.operators(op.binding_powers().1)?;
                left = this.placed(start, ExprKind::Binary(Box::new(left), op, Box::new(right)));
                this.deepen()?;
            }
            Ok(left)
        })
    }

    fn operator(&self) -> Option<BinaryOp> {
        // `a -b` is two expressions.
        let negates = self.is("-") && self.peek().follows_space && !self.ahead(1).follows_space;
        BinaryOp::VARIANTS.iter().copied().find(|op| !negates && self.is(op.sign()))
    }

    fn operand(&mut self) -> Parsed<Expr> {
        let start = self.peek().span;
        let prefix = match () {
            () if self.is("-") && self.ahead(1).follows_space => {
                let title = "A `-` that negates must touch its operand";
                return Err(self.error(start, title, "remove the space after it"));
            }
            () if self.eat("-") => ExprKind::Negate,
            () if self.eat("!") => ExprKind::Not,
            () => {
                let term = self.term()?;
                return if is_open_ended(&term) { Ok(term) } else { self.suffixes(term, false) };
            }
        };
        let operand = self.nested(Self::operand)?;
        Ok(self.placed(start, prefix(Box::new(operand))))
    }

    /// The target of a pipe takes only the suffixes that touch it, and no `?`.
    fn suffixes(&mut self, mut expr: Expr, is_target: bool) -> Parsed<Expr> {
        let start = expr.at.0;
        loop {
            if is_target && self.peek().follows_space {
                return Ok(expr);
            }
            let inner = |expr: &mut Expr| Box::new(expr.take());
            let kind = match self.peek().kind.clone() {
                TokenKind::DotLower => match (self.advance(), self.arguments(Self::expr)?) {
                    (name, Some(args)) => ExprKind::MethodCall(inner(&mut expr), name, args),
                    (field, None) => ExprKind::Field(inner(&mut expr), field.name),
                },
                TokenKind::DotOptional => {
                    ExprKind::OptionalField(inner(&mut expr), self.advance().name)
                }
                TokenKind::DotIndex => {
                    let Ident { name, at } = self.advance();
                    let index =
                        name.parse().map_err(|_| self.error(at.0, "No tuple is this long", ""))?;
                    ExprKind::Element(inner(&mut expr), index)
                }
                _ if let Some(args) = self.arguments(Self::expr)? => {
                    ExprKind::Call(inner(&mut expr), args)
                }
                _ if is_target => return Ok(expr),
                _ if self.touches("?") && self.eat("?") => ExprKind::Try(inner(&mut expr)),
                _ if self.eat("|>") => {
                    let target = self.nested(|this| {
                        let term = this.term()?;
                        if is_open_ended(&term) { Ok(term) } else { this.suffixes(term, true) }
                    })?;
                    ExprKind::Pipe(inner(&mut expr), PipeSign::Bar, Box::new(target))
                }
                _ if self.eat("->") => ExprKind::Pipe(
                    inner(&mut expr),
                    PipeSign::Arrow,
                    Box::new(self.arrow_target()?),
                ),
                _ => return Ok(expr),
            };
            expr = self.placed(start, kind);
            self.deepen()?;
        }
    }

    fn arrow_target(&mut self) -> Parsed<Expr> {
        if !(self.is_name_at(0) || self.is("(") || self.peek().kind == TokenKind::Upper) {
            return Err(self.expected("the name of a function"));
        }
        let (start, mut target) = (self.peek().span, self.nested(Self::term)?);
        let is_plain_name = matches!(&target.kind, ExprKind::Name(path, _) if path.is_empty());
        if is_plain_name && self.peek().kind == TokenKind::DotLower && !self.peek().follows_space {
            return Err(self.error(
                self.peek().span,
                "This would be part of the function's name",
                "add `()` before it",
            ));
        }
        while let Some(args) = self.arguments(Self::expr)? {
            target = self.placed(start, ExprKind::Call(Box::new(target), args));
            self.deepen()?;
        }
        Ok(target)
    }
}

/// Whether it ends in an expression, which has taken every suffix.
fn is_open_ended(term: &Expr) -> bool {
    use ExprKind::*;
    matches!(
        term.kind,
        Lambda(..) | If(..) | For(..) | While(..) | Return(_) | Crash(_) | Dbg(_) | Break
    )
}
