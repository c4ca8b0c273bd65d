//! Types, and the declarations of aliases, opaque types and abilities.

use super::term::EMPTY_PARENTHESES;
use super::token::{Kind, Token};
use super::{Parsed, Parser};
use crate::ast::*;
use crate::limits::MAX_TYPE_VARIABLES;
use crate::{Diagnostic, Name};

/// How far to look for an arrow. Without a bound, a huge tuple would take square time.
const MAX_PARAMETER_TOKENS: usize = 2000;

impl Parser<'_> {
    pub(super) fn is_implements(&self, token: Token) -> bool {
        self.is_word(token, "implements") || self.is_word(token, "has")
    }

    pub(super) fn type_declaration(&mut self) -> Parsed<StatementKind> {
        let column = self.peek().column;
        let name = self.declared_name()?;
        let params = self.type_parameters(column + 1)?;
        if self.eat(Kind::Colon) {
            return Ok(StatementKind::Alias { name, params, body: self.annotation(column)? });
        }
        self.expect(Kind::ColonEquals, "a type variable, `:` or `:=`")?;
        let mut body = self.annotation(column)?;
        let mut claims = Vec::new();
        if self.is_implements(self.peek()) && self.peek_at(1).kind == Kind::OpenBracket {
            self.advance();
            claims = self.bracketed(Kind::CloseBracket, Self::claim)?;
            body.bounds.extend(self.bounds()?);
        }
        Ok(StatementKind::Opaque { name, params, body, claims })
    }

    fn declared_name(&mut self) -> Parsed<Ident> {
        if self.text(self.peek()).contains('.') {
            return Err(self.expected("a name without a module"));
        }
        self.ident(Kind::Upper, "a capitalized name")
    }

    fn type_parameters(&mut self, least: u32) -> Parsed<Vec<Ident>> {
        let mut params = Vec::new();
        while self.at(Kind::Lower) && self.at_type(least) {
            params.push(self.listed_variable(params.len())?);
        }
        Ok(params)
    }

    /// A type's parameter or a bound's variable, after `count` others.
    fn listed_variable(&mut self, count: usize) -> Parsed<Ident> {
        if count == MAX_TYPE_VARIABLES {
            let title = format!("This type lists more than the limit of {count} variables");
            return Err(Box::new(Diagnostic::new("limit", title).label(
                self.source,
                self.peek().span,
                "",
            )));
        }
        self.ident(Kind::Lower, "a type variable")
    }

    fn claim(&mut self) -> Parsed<Claim> {
        let ability = self.type_path("an ability")?;
        let implementation = |parser: &mut Self| {
            let member = parser.ident(Kind::Lower, "a member of the ability")?;
            if !parser.eat(Kind::Colon) {
                return Ok((member.clone(), member));
            }
            Ok((
                member,
                parser.ident(Kind::Lower, "the name of the definition that implements it")?,
            ))
        };
        let listed =
            self.at(Kind::OpenBrace).then(|| self.bracketed(Kind::CloseBrace, implementation));
        Ok(Claim { ability, implementations: listed.transpose()? })
    }

    pub(super) fn ability(&mut self) -> Parsed<StatementKind> {
        let column = self.peek().column;
        let name = self.declared_name()?;
        self.advance();
        let mut members = Vec::new();
        while members.is_empty() || self.at(Kind::Lower) && self.reaches(column + 1) {
            let column = self.peek().column;
            let member = self.ident(Kind::Lower, "a member of the ability")?;
            self.expect(Kind::Colon, "`:` and the member's type")?;
            members.push((member, self.annotation(column)?));
        }
        Ok(StatementKind::Ability { name, members })
    }

    /// The type in a statement that starts at `column`.
    pub(super) fn annotation(&mut self, column: u32) -> Parsed<Annotation> {
        Ok(Annotation { ty: self.ty(column + 1)?, bounds: self.bounds()? })
    }

    fn at_bound(&self, introducer: bool) -> bool {
        introducer && self.peek_at(1).kind == Kind::Lower && self.is_implements(self.peek_at(2))
    }

    fn bounds(&mut self) -> Parsed<Vec<Bound>> {
        let mut bounds = Vec::new();
        while self.at_bound(match bounds.len() {
            0 => self.at(Kind::Bar) || self.is_word(self.peek(), "where"),
            _ => self.at(Kind::Comma),
        }) {
            self.advance();
            let variable = self.listed_variable(bounds.len())?;
            self.advance();
            let mut abilities = vec![self.type_path("an ability")?];
            while self.eat(Kind::Ampersand) {
                abilities.push(self.type_path("an ability")?);
            }
            bounds.push(Bound { variable, abilities });
        }
        Ok(bounds)
    }

    fn type_path(&mut self, wanted: &str) -> Parsed<Path> {
        let token = self.expect(Kind::Upper, wanted)?;
        let text = match self.text(token) {
            "Nat" if !self.declares_nat => "U64",
            text => text,
        };
        Ok(Path { at: Place(token.span), ..text.into() })
    }

    /// A type whose arguments continue on lines that reach the column `least`.
    fn ty(&mut self, least: u32) -> Parsed<Type> {
        self.nested_shape("type", |parser| {
            let first = parser.applied_type(least)?;
            let start = first.at.0;
            if !parser.at_more_parameters() {
                return Ok(first);
            }
            let mut params = vec![first];
            while parser.eat(Kind::Comma) {
                params.push(parser.applied_type(least)?);
            }
            let is_effectful = parser.eat(Kind::FatArrow);
            if !is_effectful {
                parser.expect(Kind::Arrow, "`->` and the function's result")?;
            }
            let function = if is_effectful { TypeKind::Effectful } else { TypeKind::Function };
            let kind = function(params, Box::new(parser.ty(least)?));
            Ok(Type { kind, at: parser.since(start) })
        })
    }

    /// Whether an arrow comes before the enclosing field, tuple or annotation ends.
    fn at_more_parameters(&self) -> bool {
        let mut index = self.position;
        if !matches!(self.peek().kind, Kind::Comma | Kind::Arrow | Kind::FatArrow) {
            return false;
        }
        for _ in 0..MAX_PARAMETER_TOKENS {
            let token = self.tokens[index];
            match token.kind {
                Kind::Arrow | Kind::FatArrow => return true,
                Kind::Comma | Kind::STAR | Kind::As => {}
                kind if kind.starts_pattern() => {}
                _ => return false,
            }
            index = token.last as usize + 1;
        }
        true
    }

    fn applied_type(&mut self, least: u32) -> Parsed<Type> {
        let mut ty = self.type_term()?;
        let start = ty.at.0;
        if let TypeKind::Apply(_, args) = &mut ty.kind
            && self.tokens[self.position - 1].kind == Kind::Upper
        {
            *args = self.type_terms(least)?;
        }
        ty.at = self.since(start);
        if self.eat(Kind::As) {
            let (name, params) = (self.declared_name()?, self.type_parameters(least)?);
            ty = Type { kind: TypeKind::As(Box::new(ty), name, params), at: self.since(start) };
        }
        Ok(ty)
    }

    fn at_type(&self, least: u32) -> bool {
        let token = self.peek();
        self.reaches(least)
            && match token.kind {
                Kind::Lower => !self.is_implements(token) && !self.is_word(token, "where"),
                Kind::Upper | Kind::Underscore | Kind::STAR => true,
                kind => kind.opens(),
            }
    }

    fn type_terms(&mut self, least: u32) -> Parsed<Vec<Type>> {
        let mut terms = Vec::new();
        while self.at_type(least) {
            terms.push(self.type_term()?);
        }
        Ok(terms)
    }

    fn type_term(&mut self) -> Parsed<Type> {
        let first = self.peek();
        let kind = match first.kind {
            Kind::Upper => TypeKind::Apply(self.type_path("a type")?, Vec::new()),
            Kind::OpenBrace => TypeKind::Record(
                self.bracketed(Kind::CloseBrace, Self::field_type)?,
                self.row_end()?,
            ),
            Kind::OpenBracket => TypeKind::Union(
                self.bracketed(Kind::CloseBracket, Self::tag_type)?,
                self.row_end()?,
            ),
            Kind::OpenParen => {
                let mut items = self.bracketed(Kind::CloseParen, |parser| parser.ty(0))?;
                match items.len() {
                    0 => return Err(self.error(self.since(first.span).0, EMPTY_PARENTHESES, "")),
                    1 => items.remove(0).kind,
                    _ => TypeKind::Tuple(items, self.row_end()?),
                }
            }
            _ if self.eat(Kind::Lower) => TypeKind::Variable(self.text(first).into()),
            _ if self.eat(Kind::STAR) => TypeKind::Wildcard,
            _ if self.eat(Kind::Underscore) => TypeKind::Infer,
            _ => return Err(self.expected("a type")),
        };
        Ok(Type { kind, at: self.since(first.span) })
    }

    fn row_end(&mut self) -> Parsed<Option<Box<Type>>> {
        if self.peek().spaced || !self.at_type(0) {
            return Ok(None);
        }
        Ok(Some(Box::new(self.nested_shape("type", Self::type_term)?)))
    }

    fn field_type(&mut self) -> Parsed<FieldType> {
        let name = self.label()?;
        let optional = self.eat(Kind::QUESTION) || self.eat(Kind::TWO_QUESTIONS);
        if !optional {
            self.expect(Kind::Colon, "`:` and the field's type")?;
        }
        Ok(FieldType { name, optional, ty: self.ty(0)? })
    }

    fn tag_type(&mut self) -> Parsed<(Name, Vec<Type>)> {
        let name = self.declared_name()?.name;
        Ok((name, self.nested_shape("type", |parser| parser.type_terms(0))?))
    }
}
