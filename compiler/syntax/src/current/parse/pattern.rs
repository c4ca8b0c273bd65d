//! Patterns.

use super::lex::TokenKind;
use super::{Parsed, Parser};
use crate::current::ast::*;

impl Parser<'_> {
    /// Only a branch may have alternatives.
    pub(super) fn alternatives(&mut self) -> Parsed<Pattern> {
        let (start, mut patterns) = (self.peek().span, vec![self.pattern()?]);
        while self.eat("|") {
            patterns.push(self.pattern()?);
        }
        Ok(match <[Pattern; 1]>::try_from(patterns) {
            Ok([only]) => only,
            Err(all) => {
                Pattern { kind: PatternKind::Alternatives(all), at: self.place_from(start) }
            }
        })
    }

    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let start = self.peek().span;
        let kind = self.nested_shape(Self::pattern_kind)?;
        let pattern = Pattern { kind, at: self.place_from(start) };
        if !self.eat("as") {
            return Ok(pattern);
        }
        let kind = PatternKind::As(Box::new(pattern), self.name()?);
        Ok(Pattern { kind, at: self.place_from(start) })
    }

    fn pattern_kind(&mut self) -> Parsed<PatternKind> {
        Ok(match self.peek().kind.clone() {
            _ if self.eat("_") => PatternKind::Wildcard,
            _ if self.eat("var") => PatternKind::Var(self.name()?.name),
            _ if self.is_name_at(0) => PatternKind::Name(self.advance().name),
            _ if self.eat("{") => self.record_pattern(TypePath::new())?,
            _ if self.eat("[") => self.list_pattern()?,
            _ if self.eat("(") => {
                match <[Pattern; 1]>::try_from(self.separated(")", Self::pattern)?) {
                    Ok([only]) => PatternKind::Parenthesized(Box::new(only)),
                    Err(none) if none.is_empty() => return Err(self.expected("a pattern in `()`")),
                    Err(elements) => PatternKind::Tuple(elements),
                }
            }
            TokenKind::Number => PatternKind::Number(self.numeral()?),
            TokenKind::StringStart { .. } => {
                self.advance();
                PatternKind::Str(self.string_parts(Self::capture)?)
            }
            TokenKind::Upper => self.capitalized_pattern()?,
            _ => return Err(self.expected("a pattern")),
        })
    }

    fn capture(&mut self) -> Parsed<Pattern> {
        let Ident { name, at } = self.name()?;
        Ok(Pattern {
            kind: if name == "_" { PatternKind::Wildcard } else { PatternKind::Name(name) },
            at,
        })
    }

    fn capitalized_pattern(&mut self) -> Parsed<PatternKind> {
        let mut path = self.type_path()?;
        if !self.eat(".") {
            let tag = path.pop().unwrap_or_default();
            return Ok(PatternKind::Tag(path, tag, self.arguments(Self::pattern)?));
        }
        if self.eat("{") {
            return self.record_pattern(path);
        }
        let parts = self.arguments(Self::pattern)?.filter(|parts| !parts.is_empty());
        Ok(PatternKind::Construct(path, parts.ok_or_else(|| self.expected("`(pattern)` or `{`"))?))
    }

    fn record_pattern(&mut self, path: TypePath) -> Parsed<PatternKind> {
        let mut rest = None;
        let fields = self.separated("}", |this| {
            if rest.is_none() && this.eat("..") {
                rest = Some(this.is_name_at(0).then(|| this.advance()));
                return Ok(None);
            }
            let name = this.name()?;
            Ok(Some((name, this.eat(":").then(|| this.pattern()).transpose()?)))
        })?;
        Ok(PatternKind::Record(path, fields.into_iter().flatten().collect(), rest))
    }

    fn list_pattern(&mut self) -> Parsed<PatternKind> {
        let (mut items, mut rest) = (Vec::new(), None);
        self.separated("]", |this| {
            if rest.is_none() && this.eat("..") {
                rest = Some((items.len(), this.eat("as").then(|| this.name()).transpose()?));
            } else {
                items.push(this.pattern()?);
            }
            Ok(())
        })?;
        Ok(PatternKind::List(items, rest))
    }
}
