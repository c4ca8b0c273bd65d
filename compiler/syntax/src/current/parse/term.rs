//! The expressions that start with a token of their own.

use super::lex::TokenKind;
use super::{Parsed, Parser};
use crate::current::ast::*;

impl Parser<'_> {
    pub(super) fn term(&mut self) -> Parsed<Expr> {
        let start = self.peek().span;
        let kind = self.term_kind()?;
        Ok(self.placed(start, kind))
    }

    fn term_kind(&mut self) -> Parsed<ExprKind> {
        Ok(match self.peek().kind.clone() {
            TokenKind::Number => ExprKind::Number(self.numeral()?),
            TokenKind::StringStart { is_multiline } => {
                self.advance();
                let parts = self.string_parts(Self::expr)?;
                ExprKind::Str { parts, is_multiline, suffix: self.suffix() }
            }
            TokenKind::Upper => self.capitalized()?,
            _ if self.is_name_at(0) && !self.is("_") => {
                ExprKind::Name(Vec::new(), self.advance().name)
            }
            _ if self.eat("[") => ExprKind::List(self.separated("]", Self::expr)?),
            _ if self.is("(") && self.is_at(1, ")") => {
                return Err(self.error(self.peek().span, "A tuple cannot be empty", "write `{}`"));
            }
            _ if self.eat("(") => match <[Expr; 1]>::try_from(self.separated(")", Self::expr)?) {
                Ok([only]) => ExprKind::Parenthesized(Box::new(only)),
                Err(elements) => ExprKind::Tuple(elements),
            },
            _ if self.eat("{") => self.in_braces()?,
            _ if self.eat("|") => {
                ExprKind::Lambda(self.separated("|", Self::pattern)?, self.boxed()?)
            }
            _ if self.eat("if") => {
                let (condition, then) = (self.boxed()?, self.boxed()?);
                ExprKind::If(condition, then, self.eat("else").then(|| self.boxed()).transpose()?)
            }
            _ if self.eat("match") => ExprKind::Match(self.boxed()?, self.branches()?),
            _ if self.eat("for") => {
                let pattern = Box::new(self.pattern()?);
                self.expect("in")?;
                ExprKind::For(pattern, self.boxed()?, self.boxed()?)
            }
            _ if self.is("while") => {
                let hint = "put it in braces";
                return Err(self.error(self.peek().span, "`while` can only be a statement", hint));
            }
            _ if self.eat("break") => ExprKind::Break,
            _ if self.eat("return") => ExprKind::Return(self.boxed()?),
            _ if self.eat("crash") => ExprKind::Crash(self.boxed()?),
            _ if self.eat("dbg") => ExprKind::Dbg(self.boxed()?),
            _ if self.eat("...") => ExprKind::Ellipsis,
            _ => return Err(self.expected("an expression")),
        })
    }

    fn capitalized(&mut self) -> Parsed<ExprKind> {
        let mut path = self.type_path()?;
        if let Some(value) = self.eat_kind(&TokenKind::DotLower) {
            return Ok(ExprKind::Name(path, value.name));
        }
        if !self.eat(".") {
            let tag = path.pop().unwrap_or_default();
            return Ok(ExprKind::Tag(path, tag, self.arguments(Self::expr)?));
        }
        if self.eat("{") {
            return Ok(ExprKind::ConstructRecord(path, self.record()?));
        }
        let parts = self.arguments(Self::expr)?.filter(|parts| !parts.is_empty());
        Ok(ExprKind::Construct(path, parts.ok_or_else(|| self.expected("`(value)` or `{`"))?))
    }

    pub(super) fn expr_or_lone_field(&mut self) -> Parsed<Expr> {
        self.record_place = Some(self.next);
        self.expr()
    }

    fn in_braces(&mut self) -> Parsed<ExprKind> {
        // `name :` starts a field, unless a definition follows in the same braces.
        let has_field = || self.is_at(1, ":") && !self.is_at(self.scan(2, |sign| sign == "="), "=");
        let is_lone_field = self.record_place == Some(self.next - 1) && self.is_at(1, "}");
        if self.is("}")
            || self.is("..")
            || self.is_name_at(0) && (self.is_at(1, ",") || is_lone_field || has_field())
        {
            let (record, builder) = (self.record()?, self.dotted_names());
            return Ok(match builder.is_empty() {
                true => ExprKind::Record(record),
                false => ExprKind::Builder(record, builder),
            });
        }
        let statements = self.statements()?;
        self.expect("}")?;
        Ok(ExprKind::Block(statements))
    }

    fn record(&mut self) -> Parsed<Record> {
        let base = self.eat("..").then(|| self.boxed()).transpose()?;
        if base.is_some() && !self.is("}") {
            self.expect(",")?;
        }
        let fields = self.separated("}", |this| {
            Ok((this.name()?, this.eat(":").then(|| this.expr_or_lone_field()).transpose()?))
        })?;
        Ok(Record { base, fields })
    }

    fn branches(&mut self) -> Parsed<Vec<Branch>> {
        self.expect("{")?;
        let mut branches = Vec::new();
        while !self.eat("}") {
            let pattern = self.alternatives()?;
            let guard = self.eat("if").then(|| self.expr()).transpose()?;
            self.expect("=>")?;
            branches.push(Branch { pattern, guard, body: self.expr()? });
            self.eat(",");
        }
        Ok(branches)
    }
}
