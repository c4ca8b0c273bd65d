//! Terms: literals, names and brackets, with their prefixes and suffixes.

use super::expr::keyword_form;
use super::token::Kind;
use super::{Parsed, Parser, number, spelling};
use crate::Name;
use crate::ast::*;

impl Parser<'_> {
    pub(super) fn at_term(&self) -> bool {
        use Kind::*;
        match self.peek().kind {
            Kind::MINUS => self.at_negation(),
            Ampersand => !self.peek_at(1).spaced,
            Qualified | DotName | DotIndex | Backslash | Bar | Bang | Invalid(_) => true,
            If | When | Dbg | Crash | Try | Return => true,
            kind => kind.starts_pattern(),
        }
    }

    pub(super) fn term(&mut self) -> Parsed<Expr> {
        let first = self.peek();
        let kind = match first.kind {
            Kind::If => self.conditional()?,
            Kind::When => self.when()?,
            Kind::Backslash | Kind::Bar => self.lambda()?,
            Kind::Return => {
                self.advance();
                ExprKind::Return(Box::new(self.body(first.indent, first.indent + 1)?))
            }
            Kind::Bang | Kind::MINUS if !self.at_number() => {
                self.advance();
                let op = if first.kind == Kind::Bang { UnaryOp::Not } else { UnaryOp::Negate };
                ExprKind::Unary(op, Box::new(self.nested(Self::term)?))
            }
            _ => {
                let kind = self.atom()?;
                return self.suffixes(Expr { kind, at: self.since(first.span) });
            }
        };
        Ok(Expr { kind, at: self.since(first.span) })
    }

    fn atom(&mut self) -> Parsed<ExprKind> {
        let first = self.peek();
        let text = self.text(first);
        let kind = match first.kind {
            Kind::Number | Kind::MINUS => return Ok(ExprKind::Number(self.number()?)),
            Kind::Quote => return Ok(self.string()?.kind),
            Kind::OpenBrace => return Ok(self.record()?.kind),
            Kind::OpenBracket => {
                return Ok(ExprKind::List(self.bracketed(Kind::CloseBracket, Self::item)?));
            }
            Kind::OpenParen => {
                let mut items = self.bracketed(Kind::CloseParen, Self::item)?;
                return match items.len() {
                    0 => Err(self.error(self.since(first.span).0, EMPTY_PARENTHESES, "")),
                    1 => Ok(items.remove(0).kind),
                    _ => Ok(ExprKind::Tuple(items)),
                };
            }
            Kind::Dbg | Kind::Crash | Kind::Try => return self.keyword_call(),
            Kind::Ampersand => {
                self.advance();
                return Ok(ExprKind::Updater(self.label()?));
            }
            Kind::Char(value) => ExprKind::Char(value),
            Kind::Lower => {
                ExprKind::Var(Path { module: None, name: text.into(), at: Place(first.span) })
            }
            Kind::Qualified => {
                let (module, name) = text.rsplit_once('.').unwrap_or_default();
                let name = spelling::modern_name(module, name);
                ExprKind::Var(Path { module: Some(module.into()), name, at: Place(first.span) })
            }
            Kind::Upper => ExprKind::Tag(self.tag_name()?),
            Kind::Opaque => ExprKind::Opaque(text[1..].into()),
            Kind::DotName => ExprKind::FieldAccessor(text[1..].into()),
            Kind::DotIndex => ExprKind::ElementAccessor(self.index()?),
            Kind::Underscore => {
                let hint = "a name that starts with `_` is for a value that is ignored";
                return Err(self.error(first.span, format!("`{text}` cannot be used"), hint));
            }
            _ => return Err(self.expected("an expression")),
        };
        self.advance();
        Ok(kind)
    }

    /// `dbg(x)`, `crash(x)`, `try(x)` and `try(f, x)`.
    fn keyword_call(&mut self) -> Parsed<ExprKind> {
        let keyword = self.advance();
        if !self.at(Kind::OpenParen) {
            return Err(self.expected(&format!("`(` after `{}`", self.text(keyword))));
        }
        let mut args = self.arguments()?;
        let mut inner = args.remove(0);
        if let Some(extra) = args.first() {
            if keyword.kind != Kind::Try {
                let title = format!("`{}` takes one argument", self.text(keyword));
                return Err(self.error(extra.at.0, title, "this is one too many"));
            }
            inner = Expr { at: self.since(keyword.span), ..Expr::call(inner, args) };
        }
        Ok(keyword_form(keyword.kind, Box::new(inner)))
    }

    fn suffixes(&mut self, mut expr: Expr) -> Parsed<Expr> {
        use Kind::{DotIndex, DotName, OpenParen};
        while !self.peek().spaced
            && matches!(self.peek().kind, OpenParen | DotName | DotIndex | Kind::QUESTION)
        {
            self.deepen()?;
            let (start, token) = (expr.at.0, self.peek());
            let kind = match token.kind {
                OpenParen
                    if matches!(expr.kind, ExprKind::Tag(_))
                        && self.peek_at(1).kind == Kind::CloseParen =>
                {
                    self.position += 2;
                    expr.kind
                }
                OpenParen => ExprKind::Call(Box::new(expr), self.arguments()?),
                DotName => ExprKind::Field(Box::new(expr), self.text(token)[1..].into()),
                DotIndex => ExprKind::Element(Box::new(expr), self.index()?),
                _ => ExprKind::Try(Box::new(expr)),
            };
            self.position += usize::from(token.kind != OpenParen);
            expr = Expr { kind, at: self.since(start) };
        }
        Ok(expr)
    }

    /// `f()` passes the empty record.
    fn arguments(&mut self) -> Parsed<Vec<Expr>> {
        let open = self.peek().span;
        let args = self.bracketed(Kind::CloseParen, Self::item)?;
        Ok(if args.is_empty() { vec![Expr { at: self.since(open), ..Expr::unit() }] } else { args })
    }

    fn index(&self) -> Parsed<u32> {
        let token = self.peek();
        match self.text(token)[1..].parse::<u16>() {
            Ok(index) => Ok(index.into()),
            Err(_) => Err(self.error(token.span, "This is not a position in a tuple", "")),
        }
    }

    pub(super) fn tag_name(&self) -> Parsed<Name> {
        let token = self.peek();
        if self.text(token).contains('.') {
            return Err(self.error(
                token.span,
                "A tag belongs to no module",
                "write the tag alone",
            ));
        }
        Ok(self.text(token).into())
    }

    pub(super) fn at_number(&self) -> bool {
        let second = self.peek_at(1);
        self.at(Kind::Number)
            || self.at(Kind::MINUS) && second.kind == Kind::Number && !second.spaced
    }

    pub(super) fn number(&mut self) -> Parsed<Number> {
        let negative = self.eat(Kind::MINUS);
        let token = self.expect(Kind::Number, "a number")?;
        number::read(self.text(token), negative).map_err(|why| self.error(token.span, why, ""))
    }

    fn string(&mut self) -> Parsed<Expr> {
        self.expect(Kind::Quote, "a string")?;
        let mut parts = Vec::new();
        while !self.eat(Kind::Unquote) {
            if let Kind::Text(index) = self.peek().kind {
                self.advance();
                parts.push(StrPart::Text(self.texts[index as usize].clone()));
            } else {
                self.expect(Kind::OpenInterpolation, "the rest of the string")?;
                parts.push(StrPart::Expr(self.item()?));
                self.expect(Kind::CloseInterpolation, "the end of the interpolation")?;
            }
        }
        Ok(Expr::interpolate(parts))
    }

    pub(super) fn plain_string(&mut self) -> Parsed<String> {
        let start = self.peek().span;
        let ExprKind::Str(mut parts) = self.string()?.kind else { return Ok(String::new()) };
        match (parts.pop(), parts.is_empty()) {
            (None, _) => Ok(String::new()),
            (Some(StrPart::Text(text)), true) => Ok(text),
            _ => Err(self.error(self.since(start).0, "A string cannot be interpolated here", "")),
        }
    }

    /// A record, an update or a builder.
    pub(super) fn record(&mut self) -> Parsed<Expr> {
        let open = self.advance();
        let mut after_head = 1;
        while self.peek_at(after_head).kind == Kind::DotName {
            after_head += 1;
        }
        let marker = self.peek_at(after_head).kind;
        let has_head = matches!(self.peek().kind, Kind::Lower | Kind::Qualified)
            && matches!(marker, Kind::Ampersand | Kind::BackArrow);
        let head = has_head.then(|| self.term()).transpose()?;
        self.position += usize::from(has_head);
        let is_builder = has_head && marker == Kind::BackArrow;
        let fields = self.items(open, Kind::CloseBrace, |parser| parser.field(is_builder))?;
        let kind = match head {
            None => ExprKind::Record(fields),
            Some(head) if is_builder => ExprKind::Builder(Box::new(head), fields),
            Some(head) => ExprKind::Update(Box::new(head), fields),
        };
        Ok(Expr { kind, at: self.since(open.span) })
    }

    fn field(&mut self, in_builder: bool) -> Parsed<(Name, Expr)> {
        let first = self.peek();
        let name = if in_builder && self.eat(Kind::Underscore) {
            self.text(first).into()
        } else {
            self.label()?
        };
        if in_builder {
            self.deepen()?;
        }
        if self.eat(Kind::Colon) {
            return Ok((name, self.item()?));
        }
        if first.kind != Kind::Lower {
            return Err(self.expected("`:` and the field's value"));
        }
        let at = Place(first.span);
        Ok((name.clone(), Expr { kind: ExprKind::Var(Path { module: None, name, at }), at }))
    }
}

pub(super) const EMPTY_PARENTHESES: &str = "Parentheses cannot be empty; the empty record is `{}`";
