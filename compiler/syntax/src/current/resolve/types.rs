//! Annotations and `where` clauses.

use super::context::{Lowering, TypeName, function};
use super::names::number_type;
use crate::current::ast::{self, ClauseKind, Rest, TypeKind as Written};
use crate::limits::{MAX_SHAPE_DEPTH, MAX_TYPE_VARIABLES, with_stack};
use crate::resolve::types::Variables;
use crate::resolved::*;
use crate::{Name, Span};

/// The variables of a `where` alias, with the types that a use gives them.
type Substitution<'s> = &'s [(Name, Type)];

impl Lowering<'_> {
    /// Leaves the variables that it introduces in scope, for the definition's body.
    pub(super) fn annotation(&mut self, written: &ast::Annotation) -> (Annotation, Vec<Method>) {
        let mut variables = Variables { introduced: Vec::new(), is_declaration: false };
        let (ty, span) = (self.ty(&written.ty, &mut variables, &[]), written.ty.at.0);
        let mut methods = Vec::new();
        self.clauses(&written.clauses, &mut variables, &[], &mut methods, 0);
        if methods.len() > MAX_TYPE_VARIABLES {
            let title =
                format!("This has more than the limit of {MAX_TYPE_VARIABLES} `where` clauses");
            self.error("limit", span, title, "");
        }
        (Annotation { variables: variables.introduced, ty, span }, methods)
    }

    fn clauses(
        &mut self,
        clauses: &[ast::Clause],
        variables: &mut Variables,
        given: Substitution,
        methods: &mut Vec<Method>,
        depth: usize,
    ) {
        for ast::Clause { variable, kind } in clauses {
            let span = variable.at.0;
            if methods.len() > MAX_TYPE_VARIABLES || !self.errors.is_empty() && depth > 0 {
                return;
            }
            let receiver = self.variable(&variable.name, span, variables, given);
            match kind {
                ClauseKind::Method(name, signature) => {
                    let (member, signature) =
                        (self.member(name, span), self.ty(signature, variables, given));
                    methods.push(Method { member, receiver, signature });
                }
                ClauseKind::Alias(path, args) => {
                    let types = [vec![receiver], self.all_types(args, variables, given)].concat();
                    let alias = match self.find_type_name(path, span) {
                        Some(TypeName::WhereAlias(index)) => self.where_aliases.get(index),
                        _ => None,
                    };
                    let alias = alias
                        .filter(|it| it.variables.len() == types.len() && depth < MAX_SHAPE_DEPTH);
                    let Some(alias) = alias else {
                        let title =
                            format!("`{}` is no `where` alias that fits here", path.join("."));
                        return self.error("bad-type", span, title, "");
                    };
                    let given: Vec<_> = alias.variables.iter().cloned().zip(types).collect();
                    self.clauses(&alias.clauses.clone(), variables, &given, methods, depth + 1);
                }
            }
        }
    }

    /// A `where` alias is a declaration, so it leaves nothing to inference.
    pub(super) fn refuse_holes(&mut self, clauses: &[ast::Clause]) {
        for clause in clauses {
            let ast::ClauseKind::Method(_, mut signature) = clause.kind.clone() else { continue };
            ast::Walk::walk(&mut signature, &mut |part| {
                if let ast::Part::Type(ast::Type { kind: Written::Hole, at }) = part {
                    self.error("bad-type", at.0, "An alias cannot have a `_`", "");
                }
            });
        }
    }

    fn variable(
        &mut self,
        name: &Name,
        span: Span,
        variables: &mut Variables,
        given: Substitution,
    ) -> Type {
        if let Some((_, ty)) = given.iter().find(|it| it.0 == *name) {
            return ty.clone();
        }
        if let Some(id) = self.type_variables.get(name) {
            return Type::Variable(id);
        }
        let ty = self.introduce(name.clone(), span, variables);
        if let Type::Variable(id) = ty {
            self.type_variables.bind(name.clone(), id);
        }
        ty
    }

    fn introduce(&mut self, name: Name, span: Span, variables: &mut Variables) -> Type {
        if variables.is_declaration {
            let title = format!("`{name}` is not a parameter of this type");
            self.error("bad-type", span, title, "a declaration can use only its parameters");
            return Type::Infer;
        }
        let variable = self.new_type_variable(name, span);
        Type::Variable(variables.introduced.push_mut(variable).id)
    }

    fn all_types(
        &mut self,
        types: &[ast::Type],
        variables: &mut Variables,
        given: Substitution,
    ) -> Vec<Type> {
        types.iter().map(|ty| self.ty(ty, variables, given)).collect()
    }

    pub(super) fn ty(
        &mut self,
        ty: &ast::Type,
        variables: &mut Variables,
        given: Substitution,
    ) -> Type {
        let span = ty.at.0;
        with_stack(|| match &ty.kind {
            Written::Variable(name) => self.variable(name, span, variables, given),
            Written::Hole if variables.is_declaration => {
                self.introduce("_".into(), span, variables)
            }
            Written::Hole => Type::Infer,
            Written::Parenthesized(inner) => self.ty(inner, variables, given),
            Written::Apply(path, args) => {
                let args = self.all_types(args, variables, given);
                self.trusted_type(path, &args, span, variables)
                    .unwrap_or_else(|| self.apply(path, args, span))
            }
            Written::Function { params, result, .. } => {
                let params = self.all_types(params, variables, given);
                function(params, self.ty(result, variables, given))
            }
            Written::Tuple(elements) => {
                if elements.is_empty() {
                    self.error("bad-type", span, "A tuple cannot be empty", "write `{}`");
                }
                Type::Tuple { elements: self.all_types(elements, variables, given), rest: None }
            }
            Written::Record(written, rest) => {
                self.refuse_repeats("field", written.iter().map(|field| &field.name));
                let fields =
                    written.iter().map(|field| self.field_type(field, variables, given)).collect();
                Type::Record { fields, rest: self.rest(rest, span, variables, given) }
            }
            Written::Union(written, rest) => {
                self.refuse_repeats("tag", written.iter().map(|tag| &tag.0));
                let tag = |(name, payloads): &(ast::Ident, Vec<_>)| {
                    (name.name.clone(), self.all_types(payloads, variables, given))
                };
                let tags = written.iter().map(tag).collect();
                Type::Union { tags, rest: self.rest(rest, span, variables, given) }
            }
        })
    }

    /// `Self`, `Num(a)`, `Int(a)`, `Frac(a)` and `Shared.Module.Type`, in our own code.
    fn trusted_type(
        &mut self,
        path: &[Name],
        args: &[Type],
        span: Span,
        variables: &mut Variables,
    ) -> Option<Type> {
        let names = Vec::from_iter(path.iter().map(Name::as_str).filter(|_| self.is_trusted()));
        Some(match (&names[..], args) {
            (["Self"], []) => {
                number_type(self.family?, self.variable(&"self".into(), span, variables, &[]))
            }
            (["Num"], [range]) => number_type(None, range.clone()),
            (["Int"], [width]) => number_type(Some(Builtin::Integer), width.clone()),
            (["Frac"], [width]) => number_type(Some(Builtin::Fraction), width.clone()),
            (["Shared", module, name], _) => Type::Declared(
                self.program.library_module(module)?.declared_type(name)?,
                args.to_vec(),
            ),
            _ => return None,
        })
    }

    fn apply(&mut self, path: &[Name], args: Vec<Type>, span: Span) -> Type {
        let Some(owner) = self.find_type(path, span) else { return Type::Infer };
        let count = self.parameter_count(owner);
        if count == args.len() {
            return self.applied(owner, args);
        }
        let noun = if count == 1 { "argument" } else { "arguments" };
        let title = format!("`{}` takes {count} type {noun}", path.join("."));
        self.error("bad-type", span, title, &format!("it is given {}", args.len()));
        Type::Infer
    }

    fn rest(
        &mut self,
        rest: &Rest,
        span: Span,
        variables: &mut Variables,
        given: Substitution,
    ) -> Option<Box<Type>> {
        match rest {
            Rest::Closed => None,
            Rest::Open => Some(self.introduce("..".into(), span, variables)),
            Rest::Named(rest) => Some(self.ty(rest, variables, given)),
        }
        .map(Box::new)
    }

    fn field_type(
        &mut self,
        field: &ast::FieldType,
        variables: &mut Variables,
        given: Substitution,
    ) -> FieldType {
        let mut ty = self.ty(&field.ty, variables, given);
        if let Some(default) = &field.default {
            let (mut copy, span) = (default.clone(), default.at.0);
            let problem = match () {
                () if field.is_optional => Some("An optional field cannot have a default"),
                () if !is_literal(&mut copy) => Some("A field's default must be a literal"),
                () if has_unknowns(&ty) => {
                    Some("A field with a default cannot have a type variable")
                }
                () => None,
            };
            if let Some(title) = problem {
                self.error("bad-type", span, title, "");
            } else {
                let global = self.synthetic("default", span);
                self.define_global(global, |this| {
                    let annotation = Annotation { variables: Vec::new(), ty: ty.clone(), span };
                    Definition { annotation: Some(annotation), body: this.expr(default) }
                });
                ty = Type::Defaulted(Box::new(ty), global);
            }
        }
        FieldType { name: field.name.name.clone(), optional: field.is_optional, ty }
    }

    pub(super) fn refuse_repeats<'n>(
        &mut self,
        noun: &str,
        names: impl Iterator<Item = &'n ast::Ident>,
    ) {
        let mut seen = rustc_hash::FxHashSet::default();
        for again in names.filter(|it| it.name != "_" && !seen.insert(&it.name)) {
            let title = format!("The {noun} `{}` is here twice", again.name);
            self.error("duplicate-name", again.at.0, title, "this is the second");
        }
    }
}

fn is_literal(expr: &mut ast::Expr) -> bool {
    use ast::ExprKind::*;
    let is_plain = match &expr.kind {
        Str { parts, .. } => parts.iter().all(|part| matches!(part, ast::StrPart::Text(_))),
        Record(record) | ConstructRecord(_, record) => {
            record.fields.iter().all(|it| it.1.is_some())
        }
        Number(_) | Tag(..) | Construct(..) | List(_) | Tuple(_) | Parenthesized(_) | Negate(_) => {
            true
        }
        _ => false,
    };
    is_plain && with_stack(|| expr.children_mut().into_iter().all(is_literal))
}

pub(super) fn has_unknowns(ty: &Type) -> bool {
    matches!(ty, Type::Variable(_) | Type::Infer) || ty.parts().into_iter().any(has_unknowns)
}
