//! A module's header, in either spelling, and `import`.

use super::token::Kind;
use super::{Parsed, Parser};
use crate::Diagnostic;
use crate::ast::*;

impl Parser<'_> {
    /// An older header lists imports, which become the first `statements`.
    pub(super) fn header(&mut self, statements: &mut Vec<Statement>) -> Parsed<Header> {
        let first = self.peek();
        let word = if first.kind == Kind::Lower { self.text(first) } else { "" };
        match (word, self.peek_at(1).kind) {
            ("module", Kind::OpenBracket | Kind::OpenBrace) => {
                self.advance();
                let params = self.at(Kind::OpenBrace).then(|| self.pattern()).transpose()?;
                if params.is_some() {
                    self.expect(Kind::Arrow, "`->` after the module's parameters")?;
                }
                Ok(Header::Module { params, exposes: self.name_list()? })
            }
            ("app", Kind::OpenBracket) => {
                self.advance();
                Ok(Header::App { provides: self.name_list()?, packages: self.packages()? })
            }
            ("interface", Kind::Upper) => {
                self.position += 2;
                if !self.eat_word("exposes") {
                    return Err(self.expected("`exposes`"));
                }
                let exposes = self.name_list()?;
                self.older_imports(statements)?;
                Ok(Header::Module { params: None, exposes })
            }
            ("app", Kind::Quote) => self.older_app_header(statements),
            ("platform", Kind::Quote)
            | ("package", Kind::Quote | Kind::OpenBracket)
            | ("hosted", Kind::Upper | Kind::OpenBracket) => {
                let error = Diagnostic::new("unsupported", format!("This is a {word} module"))
                    .label(self.source, first.span, "")
                    .note(
                        "rocsmith runs pure Roc: `module` files, and the pure parts of an `app`.",
                    );
                self.position = self.tokens.len() - 1;
                Err(Box::new(error))
            }
            _ => Ok(Header::None),
        }
    }

    fn older_app_header(&mut self, statements: &mut Vec<Statement>) -> Parsed<Header> {
        self.advance();
        self.plain_string()?;
        let mut packages = if self.eat_word("packages") { self.packages()? } else { Vec::new() };
        self.older_imports(statements)?;
        if !self.eat_word("provides") {
            return Err(self.expected("`provides`"));
        }
        let provides = self.name_list()?;
        if !self.eat_word("to") {
            return Err(self.expected("`to` and a platform"));
        }
        if self.at(Kind::Quote) {
            let location = self.plain_string()?;
            packages.push(Package { shorthand: "pf".into(), platform: true, location });
        } else {
            let platform = self.ident(Kind::Lower, "a platform")?;
            packages
                .iter_mut()
                .for_each(|package| package.platform = package.shorthand == platform);
        }
        Ok(Header::App { provides, packages })
    }

    /// `imports [Module, package.Module.{ name }]`
    fn older_imports(&mut self, statements: &mut Vec<Statement>) -> Parsed<()> {
        if !self.is_word(self.peek(), "imports") || self.peek_at(1).kind != Kind::OpenBracket {
            return Ok(());
        }
        self.advance();
        statements.extend(self.bracketed(Kind::CloseBracket, |parser| {
            let start = parser.peek().span;
            let mut import = parser.imported_module()?;
            if parser.eat(Kind::Dot) && parser.at(Kind::OpenBrace) {
                import.exposing = parser.bracketed(Kind::CloseBrace, Self::listed_name)?;
            }
            Ok(Statement { kind: StatementKind::Import(import), at: parser.since(start) })
        })?);
        Ok(())
    }

    fn packages(&mut self) -> Parsed<Vec<Package>> {
        if !self.at(Kind::OpenBrace) {
            return Err(self.expected("the app's packages, as in `{ pf: platform \"...\" }`"));
        }
        self.bracketed(Kind::CloseBrace, |parser| {
            let shorthand = parser.ident(Kind::Lower, "a short name for a package")?;
            parser.expect(Kind::Colon, "`:`")?;
            let platform = parser.eat_word("platform");
            Ok(Package { shorthand, platform, location: parser.plain_string()? })
        })
    }

    fn name_list(&mut self) -> Parsed<Vec<Ident>> {
        if !self.at(Kind::OpenBracket) {
            return Err(self.expected("a list of names in `[` and `]`"));
        }
        self.bracketed(Kind::CloseBracket, Self::listed_name)
    }

    fn listed_name(&mut self) -> Parsed<Ident> {
        let kind = if self.at_label() { self.peek().kind } else { Kind::Upper };
        let ident = self.ident(kind, "the name of a value or a type")?;
        self.declares_nat |= ident.name == "Nat";
        Ok(ident)
    }

    fn imported_module(&mut self) -> Parsed<Import> {
        if !self.at(Kind::Lower) {
            return Ok(Import::new(self.ident(Kind::Upper, "the name of a module")?, Vec::new()));
        }
        let package = self.ident(Kind::Lower, "a package")?;
        let mut path =
            self.ident(Kind::DotName, "`.` and a module of that package")?.name.to_string();
        while self.at(Kind::DotName) {
            path += &self.ident(Kind::DotName, "a module")?.name;
        }
        let module = Ident { name: path[1..].into(), at: self.since(package.at.0) };
        Ok(Import { package: Some(package.name), ..Import::new(module, Vec::new()) })
    }

    /// What follows `import`, in a statement that starts at `column`.
    pub(super) fn import(&mut self, column: u32) -> Parsed<StatementKind> {
        if self.at(Kind::Quote) {
            let path = self.plain_string()?;
            self.expect(Kind::As, "`as` and a name for the file's content")?;
            let name = self.ident(Kind::Lower, "a name for the file's content")?;
            let ty = self.eat(Kind::Colon).then(|| self.annotation(column)).transpose()?;
            return Ok(StatementKind::Ingest {
                path,
                name,
                ty: ty.map(|annotation| annotation.ty),
            });
        }
        let mut import = self.imported_module()?;
        if self.at(Kind::OpenBrace) && self.reaches(column + 1) {
            import.params = Some(self.record()?);
        }
        if self.eat(Kind::As) {
            import.alias = Some(self.ident(Kind::Upper, "a capitalized name for the module")?);
        }
        if self.reaches(column + 1) && self.eat_word("exposing") {
            import.exposing = self.name_list()?;
        }
        Ok(StatementKind::Import(import))
    }
}
