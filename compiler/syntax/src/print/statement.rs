//! Headers and statements.

use super::Printer;
use crate::ast::*;

impl Printer {
    pub(super) fn module(&mut self, module: &Module) {
        self.header(&module.header);
        let mut follows_import = false;
        for statement in &module.statements {
            let is_import = matches!(statement.kind, StatementKind::Import(_));
            if !self.text.is_empty() {
                self.put(if is_import && follows_import { "" } else { "\n" });
                self.newline();
            }
            self.statement(statement);
            follows_import = is_import;
        }
        self.newline();
    }

    fn header(&mut self, header: &Header) {
        match header {
            Header::None => {}
            Header::Module { params, exposes } => {
                self.put("module ");
                if let Some(params) = params {
                    self.pattern(params);
                    self.put(" -> ");
                }
                self.names(exposes);
            }
            Header::App { provides, packages } => {
                self.put("app ");
                self.names(provides);
                self.put(" ");
                self.group(|printer| printer.bracketed("{}", packages, Self::package));
            }
        }
    }

    fn package(&mut self, package: &Package) {
        self.prefixed(&package.shorthand.name, if package.platform { ": platform " } else { ": " });
        self.plain_string(&package.location);
    }

    fn names(&mut self, names: &[Ident]) {
        self.group(|printer| {
            printer.bracketed("[]", names, |printer, name| printer.put(&name.name))
        });
    }

    pub(super) fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Define { annotation, pattern, body } => {
                if let Some(annotation) = annotation {
                    // Without parentheses, this would declare an alias.
                    match pattern.kind {
                        PatternKind::Tag(..) => {
                            self.patterns("(", std::slice::from_ref(pattern), ")")
                        }
                        _ => self.parameter(pattern),
                    }
                    self.put(" : ");
                    self.annotation(annotation);
                    self.newline();
                }
                self.parameter(pattern);
                self.put(" =");
                self.right_side(body);
            }
            StatementKind::Declare(name, annotation) => {
                self.declaration(name, &[], " : ", annotation)
            }
            StatementKind::Alias { name, params, body } => {
                self.declaration(name, params, " : ", body)
            }
            StatementKind::Opaque { name, params, body, claims } => {
                self.declaration(name, params, " := ", body);
                self.claims(claims);
            }
            StatementKind::Ability { name, members } => {
                self.prefixed(&name.name, " implements");
                for (member, signature) in members {
                    self.indented(|printer| printer.declaration(member, &[], " : ", signature));
                }
            }
            StatementKind::Import(import) => self.import(import),
            StatementKind::Ingest { path, name, ty } => {
                self.put("import ");
                self.plain_string(path);
                self.put(" as ");
                match ty {
                    Some(ty) => self.declaration(name, &[], " : ", &ty.clone().into()),
                    None => self.put(&name.name),
                }
            }
            StatementKind::Expect(condition) => {
                self.put("expect");
                self.group(|printer| printer.body(condition));
            }
            // Without the space it is an expression, whose value Roc does not let a statement ignore.
            StatementKind::Expr(Expr { kind: ExprKind::Dbg(value), .. }) => {
                self.put("dbg ");
                self.term(value);
            }
            StatementKind::Expr(expr) => self.expr(expr),
        }
    }

    fn declaration(&mut self, name: &Ident, params: &[Ident], sign: &str, body: &Annotation) {
        self.declared_name(name, params);
        self.put(sign);
        self.annotation(body);
    }

    fn claims(&mut self, claims: &[Claim]) {
        if claims.is_empty() {
            return;
        }
        self.group(|printer| {
            printer.indented(|printer| {
                printer.put("implements ");
                printer.group(|printer| printer.bracketed("[]", claims, Self::claim));
            });
        });
    }

    fn claim(&mut self, claim: &Claim) {
        self.path(&claim.ability);
        let Some(implementations) = &claim.implementations else { return };
        self.put(" ");
        self.group(|printer| {
            printer.filled("{}", implementations, |printer, (member, definition)| {
                printer.put(&member.name);
                if member != definition {
                    printer.prefixed(": ", &definition.name);
                }
            });
        });
    }

    fn import(&mut self, import: &Import) {
        self.put("import ");
        import.package.iter().for_each(|package| self.prefixed(package, "."));
        self.put(&import.module.name);
        if let Some(params) = &import.params {
            self.put(" ");
            self.expr(params);
        }
        import.alias.iter().for_each(|alias| self.prefixed(" as ", &alias.name));
        if !import.exposing.is_empty() {
            self.put(" exposing ");
            self.names(&import.exposing);
        }
    }
}
