//! Types and `where` clauses.

use super::lex::TokenKind;
use super::{Parsed, Parser};
use crate::current::ast::*;

impl Parser<'_> {
    pub(super) fn annotation(&mut self) -> Parsed<Annotation> {
        let ty = self.ty()?;
        let clauses = if self.eat("where") { self.clauses()? } else { Vec::new() };
        Ok(Annotation { ty, clauses })
    }

    pub(super) fn clauses(&mut self) -> Parsed<Vec<Clause>> {
        self.expect("[")?;
        self.separated("]", |this| {
            let variable = this.name()?;
            if let Some(method) = this.eat_kind(&TokenKind::DotLower) {
                this.expect(":")?;
                return Ok(Clause { variable, kind: ClauseKind::Method(method.name, this.ty()?) });
            }
            let path = this.dotted_names();
            if path.is_empty() {
                return Err(this.expected("`.method : Type`"));
            }
            let args = this.arguments(Self::argument_type)?.unwrap_or_default();
            Ok(Clause { variable, kind: ClauseKind::Alias(path, args) })
        })
    }

    /// Where commas may separate the parameters of a function.
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        let first = self.plain_type()?;
        let (after_first, mut params) = (self.next, vec![first]);
        while self.eat(",")
            && let Ok(next) = self.plain_type()
        {
            params.push(next);
        }
        if !self.is("->") && !self.is("=>") {
            self.next = after_first;
            params.truncate(1);
        }
        self.function_of(params)
    }

    /// Where commas separate the arguments of a type or a tag.
    fn argument_type(&mut self) -> Parsed<Type> {
        let only = self.plain_type()?;
        self.function_of(vec![only])
    }

    /// Without an arrow, the one type that there is.
    fn function_of(&mut self, mut params: Vec<Type>) -> Parsed<Type> {
        let (is_effectful, start) = (self.is("=>"), params[0].at.0);
        if !(self.eat("->") || self.eat("=>")) {
            return Ok(params.remove(0));
        }
        if matches!(&params[..], [Type { kind: TypeKind::Tuple(none), .. }] if none.is_empty()) {
            params.clear();
        }
        let result = Box::new(self.plain_type()?);
        if self.is("->") || self.is("=>") {
            let title = "A function that is a result needs parentheses";
            return Err(self.error(self.peek().span, title, "write `a -> (b -> c)`"));
        }
        let kind = TypeKind::Function { params, result, is_effectful };
        Ok(Type { kind, at: self.place_from(start) })
    }

    fn plain_type(&mut self) -> Parsed<Type> {
        let start = self.peek().span;
        let kind = self.nested_shape(Self::type_kind)?;
        Ok(Type { kind, at: self.place_from(start) })
    }

    fn type_kind(&mut self) -> Parsed<TypeKind> {
        if self.eat("_") {
            Ok(TypeKind::Hole)
        } else if self.is_name_at(0) {
            Ok(TypeKind::Variable(self.advance().name))
        } else if self.eat("(") {
            self.in_parentheses()
        } else if self.eat("{") {
            self.row("}", Self::field_type).map(|(fields, rest)| TypeKind::Record(fields, rest))
        } else if self.eat("[") {
            let tag = |this: &mut Self| {
                Ok((this.upper_name()?, this.arguments(Self::argument_type)?.unwrap_or_default()))
            };
            self.row("]", tag).map(|(tags, rest)| TypeKind::Union(tags, rest))
        } else if self.peek().kind == TokenKind::Upper {
            let path = self.type_path()?;
            Ok(TypeKind::Apply(path, self.arguments(Self::argument_type)?.unwrap_or_default()))
        } else {
            Err(self.expected("a type"))
        }
    }

    /// `(a, b -> c)` is one function, and `(a, b)` a tuple.
    fn in_parentheses(&mut self) -> Parsed<TypeKind> {
        let mut types = Vec::new();
        while !self.is(")") {
            types.push(self.plain_type()?);
            if self.is("->") || self.is("=>") {
                let mut function = self.function_of(types)?;
                if self.is(",") && !self.is_at(1, ")") {
                    function =
                        Type { at: function.at, kind: TypeKind::Parenthesized(Box::new(function)) };
                }
                types = vec![function];
            }
            if !self.eat(",") {
                break;
            }
        }
        self.expect(")")?;
        Ok(match <[Type; 1]>::try_from(types) {
            Ok([only]) => TypeKind::Parenthesized(Box::new(only)),
            Err(types) => TypeKind::Tuple(types),
        })
    }

    fn row<T>(&mut self, close: &str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<(Vec<T>, Rest)> {
        let mut rest = Rest::Closed;
        let items = self.separated(close, |this| {
            if rest != Rest::Closed {
                return Err(this.expected(&format!("`{close}`")));
            }
            if !this.eat("..") {
                return item(this).map(Some);
            }
            let is_bare = this.is(close) || this.is(",");
            rest = if is_bare { Rest::Open } else { Rest::Named(Box::new(this.plain_type()?)) };
            Ok(None)
        })?;
        Ok((items.into_iter().flatten().collect(), rest))
    }

    fn field_type(&mut self) -> Parsed<FieldType> {
        let name = self.name()?;
        let is_spaced = self.eat("?");
        let is_optional = is_spaced || self.eat("?:");
        if is_spaced || !is_optional {
            self.expect(":")?;
        }
        let ty = self.ty()?;
        let default = self.eat("??").then(|| self.expr()).transpose()?;
        Ok(FieldType { name, is_optional, ty, default })
    }
}
