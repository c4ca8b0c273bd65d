//! Patterns. Each ends at a token such as `=` or `->`, so layout plays no part.

use super::term::EMPTY_PARENTHESES;
use super::token::Kind;
use super::{Parsed, Parser};
use crate::ast::*;

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        self.nested_shape("pattern", |parser| {
            let pattern = parser.pattern_term(true)?;
            if !parser.eat(Kind::As) {
                return Ok(pattern);
            }
            let name = parser.ident(Kind::Lower, "a name after `as`")?.name;
            let at = parser.since(pattern.at.0);
            Ok(Pattern { kind: PatternKind::As(Box::new(pattern), name), at })
        })
    }

    /// A tag may be followed by payloads after spaces, unless it is such a payload itself.
    fn pattern_term(&mut self, spaced_payloads: bool) -> Parsed<Pattern> {
        let first = self.peek();
        let text = self.text(first);
        let kind = match first.kind {
            Kind::Number | Kind::MINUS => PatternKind::Number(self.number()?),
            Kind::Quote => PatternKind::Str(self.plain_string()?),
            Kind::Upper => {
                let name = self.tag_name()?;
                self.advance();
                PatternKind::Tag(name, self.payload_patterns(spaced_payloads)?)
            }
            Kind::Opaque => {
                self.advance();
                let Ok([inner]) = <[_; 1]>::try_from(self.payload_patterns(spaced_payloads)?)
                else {
                    let title = format!("`{text}` unwraps exactly one value");
                    return Err(self.error(self.since(first.span).0, title, ""));
                };
                PatternKind::Opaque(text[1..].into(), Box::new(inner))
            }
            Kind::OpenParen => {
                let mut items = self.bracketed(Kind::CloseParen, Self::pattern)?;
                match items.len() {
                    0 => return Err(self.error(self.since(first.span).0, EMPTY_PARENTHESES, "")),
                    1 => items.remove(0).kind,
                    _ => PatternKind::Tuple(items),
                }
            }
            Kind::OpenBrace => {
                PatternKind::Record(self.bracketed(Kind::CloseBrace, Self::field_pattern)?)
            }
            Kind::OpenBracket => {
                PatternKind::List(self.bracketed(Kind::CloseBracket, Self::element_pattern)?)
            }
            single => {
                let kind = match single {
                    Kind::Underscore => PatternKind::Wildcard,
                    Kind::Lower => PatternKind::Var(text.into()),
                    Kind::Char(value) => PatternKind::Char(value),
                    _ => return Err(self.expected("a pattern")),
                };
                self.advance();
                kind
            }
        };
        Ok(Pattern { kind, at: self.since(first.span) })
    }

    fn payload_patterns(&mut self, spaced: bool) -> Parsed<Vec<Pattern>> {
        if self.at(Kind::OpenParen) && !self.peek().spaced {
            return self.bracketed(Kind::CloseParen, Self::pattern);
        }
        let mut payloads = Vec::new();
        while spaced && (self.peek().kind.starts_pattern() || self.at_number()) {
            payloads.push(self.pattern_term(false)?);
        }
        Ok(payloads)
    }

    fn field_pattern(&mut self) -> Parsed<FieldPattern> {
        let at = Place(self.peek().span);
        let name = self.label()?;
        if self.eat(Kind::Colon) {
            return Ok(FieldPattern { name, pattern: self.pattern()?, default: None });
        }
        let has_default = self.eat(Kind::TWO_QUESTIONS) || self.eat(Kind::QUESTION);
        let default = has_default.then(|| self.item()).transpose()?;
        let pattern = Pattern { kind: PatternKind::Var(name.clone()), at };
        Ok(FieldPattern { name, pattern, default })
    }

    fn element_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.peek().span;
        if !self.eat(Kind::DotDot) {
            return self.pattern();
        }
        let is_named = self.eat(Kind::As) && !self.eat(Kind::Underscore);
        let name = is_named.then(|| self.ident(Kind::Lower, "a name after `as`")).transpose()?;
        Ok(Pattern { kind: PatternKind::Rest(name.map(|ident| ident.name)), at: self.since(start) })
    }
}
