//! Types. Only a long record or union is broken over lines.

use super::Printer;
use crate::ast::{Annotation, Ident, Type, TypeKind};
use crate::limits::with_stack;

impl Printer {
    pub(super) fn annotation(&mut self, Annotation { ty, bounds }: &Annotation) {
        self.breakable_type(ty);
        self.put(if bounds.is_empty() { "" } else { " where " });
        self.separated(bounds, ", ", |printer, bound| {
            printer.prefixed(&bound.variable.name, " implements ");
            printer.separated(&bound.abilities, " & ", Self::path);
        });
    }

    pub(super) fn declared_name(&mut self, name: &Ident, params: &[Ident]) {
        self.put(&name.name);
        params.iter().for_each(|param| self.prefixed(" ", &param.name));
    }

    fn breakable_type(&mut self, ty: &Type) {
        match ty.kind {
            TypeKind::Record(..) | TypeKind::Union(..) => self.group(|printer| printer.ty(ty)),
            _ => self.unbroken(|printer| printer.ty(ty)),
        }
    }

    fn ty(&mut self, ty: &Type) {
        with_stack(|| match &ty.kind {
            TypeKind::Variable(name) => self.put(name),
            TypeKind::Wildcard => self.put("*"),
            TypeKind::Infer => self.put("_"),
            TypeKind::Apply(path, args) => {
                self.path(path);
                self.type_arguments(args);
            }
            TypeKind::Function(params, result) => self.function_type(params, " -> ", result),
            TypeKind::Effectful(params, result) => self.function_type(params, " => ", result),
            TypeKind::Record(fields, rest) => {
                self.bracketed("{}", fields, |printer, field| {
                    printer.prefixed(&field.name, if field.optional { " ? " } else { " : " });
                    printer.breakable_type(&field.ty);
                });
                rest.iter().for_each(|rest| self.type_term(rest));
            }
            TypeKind::Tuple(elements, rest) => {
                self.bracketed("()", elements, Self::applied_type);
                rest.iter().for_each(|rest| self.type_term(rest));
            }
            TypeKind::Union(tags, rest) => {
                self.bracketed("[]", tags, |printer, (name, payloads)| {
                    printer.put(name);
                    printer.type_arguments(payloads);
                });
                rest.iter().for_each(|rest| self.type_term(rest));
            }
            TypeKind::As(body, name, params) => {
                self.applied_type(body);
                self.put(" as ");
                self.declared_name(name, params);
            }
        });
    }

    fn function_type(&mut self, params: &[Type], arrow: &str, result: &Type) {
        self.separated(params, ", ", Self::applied_type);
        self.put(arrow);
        self.applied_type(result);
    }

    fn type_arguments(&mut self, args: &[Type]) {
        for arg in args {
            self.put(" ");
            self.type_term(arg);
        }
    }

    /// A type between commas or arrows.
    fn applied_type(&mut self, ty: &Type) {
        if let TypeKind::Apply(..) = ty.kind { self.ty(ty) } else { self.type_term(ty) }
    }

    /// A type between spaces.
    fn type_term(&mut self, ty: &Type) {
        let is_compound = match &ty.kind {
            TypeKind::Apply(_, args) => !args.is_empty(),
            TypeKind::Function(..) | TypeKind::Effectful(..) | TypeKind::As(..) => true,
            _ => false,
        };
        self.put(if is_compound { "(" } else { "" });
        self.unbroken(|printer| printer.ty(ty));
        self.put(if is_compound { ")" } else { "" });
    }
}
