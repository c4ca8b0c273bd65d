//! Lambdas, `if` and `when`: the terms that end where their last body does.

use super::block::Form;
use super::token::Kind;
use super::{Margin, Parsed, Parser};
use crate::ast::*;

impl Parser<'_> {
    pub(super) fn lambda(&mut self) -> Parsed<ExprKind> {
        let first = self.advance();
        let params = self.parameters()?;
        if first.kind == Kind::Backslash {
            self.expect(Kind::Arrow, "`,` or `->`")?;
        } else if self.at(Kind::Operator(BinaryOp::Or)) {
            // In `|a||b| a`, one token ends a lambda's parameters and starts the next one's.
            self.tokens[self.position].kind = Kind::Bar;
        } else {
            self.expect(Kind::Bar, "`,` or `|`")?;
        }
        Ok(ExprKind::Lambda(params, Box::new(self.body(first.indent, self.floor)?)))
    }

    pub(super) fn parameters(&mut self) -> Parsed<Vec<Pattern>> {
        let mut params = vec![self.pattern()?];
        while self.eat(Kind::Comma) && !self.at(Kind::Bar) {
            params.push(self.pattern()?);
        }
        Ok(params)
    }

    pub(super) fn conditional(&mut self) -> Parsed<ExprKind> {
        let keyword = self.advance();
        let mut condition = self.item()?;
        // The design notes write conditions as tags.
        if let ExprKind::Tag(tag) = &condition.kind
            && let Ok(value) = tag.to_lowercase().parse()
        {
            condition.kind = Expr::bool(value).kind;
        }
        self.expect(Kind::Then, "`then`")?;
        let then = self.item()?;
        if !self.at(Kind::Else) {
            let hint = "every `if` has an `else`";
            return Err(Box::new(self.expected("`else`").label(self.source, keyword.span, hint)));
        }
        let indent = self.advance().indent;
        let otherwise = self.body(indent, self.floor)?;
        Ok(ExprKind::If(Box::new(condition), Box::new(then), Box::new(otherwise)))
    }

    pub(super) fn when(&mut self) -> Parsed<ExprKind> {
        let keyword = self.advance();
        let subject = self.item()?;
        self.expect(Kind::Is, "`is`")?;
        let column = self.peek().column;
        let mut branches = vec![self.branch()?];
        loop {
            let token = self.peek();
            let starts = token.starts_line && (token.kind.starts_pattern() || self.at_number());
            let (is_aligned, is_inside) = (token.column == column, token.column > keyword.indent);
            let is_branch = is_aligned && is_inside
                || (is_aligned || is_inside) && starts && self.form() == Form::Branch;
            if !(starts && is_branch) {
                return Ok(ExprKind::When(Box::new(subject), branches));
            }
            branches.push(self.branch()?);
        }
    }

    fn branch(&mut self) -> Parsed<Branch> {
        let indent = self.peek().indent;
        let mut patterns = vec![self.pattern()?];
        while self.eat(Kind::Bar) {
            patterns.push(self.pattern()?);
        }
        let guard =
            self.eat(Kind::If).then(|| self.expr(Margin { arguments: indent + 1, operators: 0 }));
        let guard = guard.transpose()?;
        self.expect(Kind::Arrow, "`->` after the branch's pattern")?;
        Ok(Branch { patterns, guard, body: self.body(indent, indent + 1)? })
    }
}
