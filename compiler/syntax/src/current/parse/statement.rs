//! Modules, and the statements of modules, types and blocks.

use super::lex::TokenKind;
use super::{Parsed, Parser};
use crate::current::ast::*;

const HEADERS: [&str; 5] = ["app", "package", "platform", "module", "hosted"];

impl Parser<'_> {
    pub(super) fn module(&mut self) -> Parsed<Module> {
        let header = self.header()?;
        let statements = self.statements()?;
        match self.peek().kind {
            TokenKind::End => Ok(Module { header, statements }),
            _ => Err(self.expected("a definition")),
        }
    }

    /// Nothing pure depends on what a header says, so only its extent is found.
    fn header(&mut self) -> Parsed<Option<String>> {
        let is_named = matches!(self.ahead(1).kind, TokenKind::StringStart { .. });
        if !(HEADERS.iter().any(|word| self.is(word)) && (is_named || self.is_at(1, "["))) {
            return Ok(None);
        }
        let start = self.advance().at.0;
        if is_named {
            self.advance();
            self.string_parts(Self::expr)?;
        }
        let is_group = |this: &Self, at| this.is_at(at, "[") || this.is_at(at, "{");
        for _ in 0..if is_named { usize::MAX } else { 2 } {
            let is_section = is_named && self.is_name_at(0);
            let opening = usize::from(is_section) + usize::from(is_section && self.is_at(1, ":"));
            if !is_group(self, opening) || self.is_at(self.scan(opening + 1, |_| false) + 1, "=") {
                break;
            }
            self.next += self.scan(opening + 1, |_| false);
            if self.peek().kind == TokenKind::End {
                return Err(self.expected("the end of the header"));
            }
            self.advance();
        }
        let span = self.place_from(start).0;
        Ok(Some(self.source.text[span.start as usize..span.end as usize].into()))
    }

    /// Up to a `}` or the end. An annotation is joined to the definition under it.
    pub(super) fn statements(&mut self) -> Parsed<Vec<Statement>> {
        let mut statements: Vec<Statement> = Vec::new();
        while !self.is("}") && self.peek().kind != TokenKind::End {
            let start = self.peek().span;
            let mut kind = self.statement()?;
            let mut at = self.place_from(start);
            if let StatementKind::Define { annotation, pattern, .. } = &mut kind
                && let Some(above) = statements.pop_if(|above| annotates(above, pattern))
                && let StatementKind::Declare { annotation: written, .. } = above.kind
            {
                (*annotation, at) = (Some(written), Place(above.at.0.to(at.0)));
            }
            statements.push(Statement { kind, at });
        }
        Ok(statements)
    }

    fn statement(&mut self) -> Parsed<StatementKind> {
        if self.eat("import") {
            return self.import();
        }
        if self.eat("expect") {
            return self.expr().map(StatementKind::Expect);
        }
        if self.is("while") {
            return self.while_loop().map(StatementKind::Expr);
        }
        if self.peek().kind == TokenKind::Upper && self.declares_type() {
            return self.nested(Self::type_declaration).map(StatementKind::Type);
        }
        let is_var = self.is("var");
        if self.is_name_at(is_var.into()) && self.is_at(1 + usize::from(is_var), ":") {
            self.eat("var");
            let name = self.advance();
            self.advance();
            return Ok(StatementKind::Declare { is_var, name, annotation: self.annotation()? });
        }
        if self.is_name_at(0) && self.ahead(1).kind == TokenKind::DotUpper {
            return self.where_alias();
        }
        let start = self.next;
        if let Ok(pattern) = self.pattern()
            && self.eat("=")
        {
            return Ok(StatementKind::Define { annotation: None, pattern, body: self.expr()? });
        }
        self.next = start;
        self.expr_or_lone_field().map(StatementKind::Expr)
    }

    fn while_loop(&mut self) -> Parsed<Expr> {
        let start = self.advance().at.0;
        let kind = ExprKind::While(self.boxed()?, self.boxed()?);
        Ok(Expr { kind, at: self.place_from(start) })
    }

    fn declares_type(&self) -> bool {
        let has_params = self.is_at(1, "(") && !self.ahead(1).follows_space;
        let after = if has_params { self.scan(2, |_| false) + 1 } else { 1 };
        [":", ":=", "::"].iter().any(|sign| self.is_at(after, sign))
    }

    fn type_declaration(&mut self) -> Parsed<TypeDeclaration> {
        let (name, params) = (self.advance(), self.arguments(Self::name)?.unwrap_or_default());
        let sort = match &*self.advance().name {
            ":" => DeclarationSort::Alias,
            ":=" => DeclarationSort::Nominal,
            _ => DeclarationSort::Opaque,
        };
        let (body, mut associated) = (self.annotation()?, None);
        if self.is(".") && self.is_at(1, "{") {
            self.next += 2;
            associated = Some(self.statements()?);
            self.expect("}")?;
        }
        Ok(TypeDeclaration { name, params, sort, body, associated })
    }

    fn where_alias(&mut self) -> Parsed<StatementKind> {
        let (receiver, name) = (self.advance().name, self.advance());
        let params = self.arguments(Self::name)?.unwrap_or_default();
        self.expect(":")?;
        self.expect("where")?;
        Ok(StatementKind::WhereAlias { receiver, name, params, clauses: self.clauses()? })
    }

    fn import(&mut self) -> Parsed<StatementKind> {
        if let TokenKind::StringStart { .. } = self.peek().kind {
            let start = self.advance().at.0;
            let [StrPart::Text(path)] = &self.string_parts(Self::expr)?[..] else {
                return Err(self.error(start, "The path of a file is plain text", ""));
            };
            self.expect("as")?;
            let name = self.name()?;
            self.expect(":")?;
            return Ok(StatementKind::Ingest { path: path.clone(), name, ty: self.ty()? });
        }
        let (mut package, mut module) = (None, String::new());
        if self.is_name_at(0) {
            package = Some(self.advance().name);
            let name = self.eat_kind(&TokenKind::DotUpper);
            module += &name.ok_or_else(|| self.expected("a module of the package"))?.name;
        }
        while module.is_empty() || module.ends_with(['/', '.']) || self.touches("/") {
            match self.peek().kind {
                TokenKind::Sign(sign @ ("/" | "." | "..")) => {
                    self.advance();
                    module += sign;
                }
                _ => module += &self.upper_name()?.name,
            }
        }
        let nested = self.dotted_names();
        let alias = self.eat("as").then(|| self.upper_name()).transpose()?.map(|it| it.name);
        let mut exposing = Vec::new();
        if self.eat("exposing") {
            self.expect("[")?;
            exposing = self.separated("]", |this| {
                let any_name = |this: &mut Self| this.upper_name().or_else(|_| this.name());
                let name = any_name(this)?;
                Ok((name, this.eat("as").then(|| any_name(this)).transpose()?.map(|it| it.name)))
            })?;
        }
        Ok(StatementKind::Import(Import {
            package,
            module: module.into(),
            nested,
            alias,
            exposing,
        }))
    }
}

fn annotates(above: &Statement, pattern: &Pattern) -> bool {
    let StatementKind::Declare { is_var, name, .. } = &above.kind else { return false };
    match &pattern.kind {
        PatternKind::Name(defined) => !is_var && *defined == name.name,
        PatternKind::Var(defined) => *defined == name.name,
        _ => false,
    }
}
