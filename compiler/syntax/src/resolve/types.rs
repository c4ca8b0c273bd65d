//! Type annotations.

use super::context::{Resolver, last_of_each};
use crate::ast::{self, TypeKind as Written};
use crate::limits::with_stack;
use crate::resolved::index::TypeName;
use crate::resolved::*;
use crate::{Name, Span};

/// The types that are built in, and not declared by the library, with their numbers of arguments.
pub(super) fn builtin_arity(name: &str) -> Option<usize> {
    match name {
        "List" | "Box" | "Num" | "Int" | "Frac" | "Integer" | "FloatingPoint" => Some(1),
        _ => builtin(name, Vec::new()).map(|_| 0),
    }
}

/// What Roc calls the argument of `Integer` or `FloatingPoint` in each number type.
const WIDTHS: [&str; 13] = [
    "Unsigned8",
    "Signed8",
    "Unsigned16",
    "Signed16",
    "Unsigned32",
    "Signed32",
    "Unsigned64",
    "Signed64",
    "Unsigned128",
    "Signed128",
    "Binary32",
    "Binary64",
    "Decimal",
];

fn builtin(name: &str, args: Vec<Type>) -> Option<Type> {
    let number = |class, args| Type::Builtin(Builtin::Num, vec![Type::Builtin(class, args)]);
    let head = match name {
        "Bool" => Builtin::Bool,
        "Str" => Builtin::Str,
        "List" => Builtin::List,
        "Box" => Builtin::Box,
        "Num" => Builtin::Num,
        "Integer" => Builtin::Integer,
        "FloatingPoint" => Builtin::Fraction,
        "Int" => return Some(number(Builtin::Integer, args)),
        "Frac" => return Some(number(Builtin::Fraction, args)),
        _ => match NumberType::ALL.into_iter().find(|ty| ty.name() == name) {
            Some(ty) => {
                let class = if ty.is_integer() { Builtin::Integer } else { Builtin::Fraction };
                return Some(number(class, vec![Type::Builtin(Builtin::Width(ty), args)]));
            }
            None => {
                Builtin::Width(NumberType::ALL[WIDTHS.iter().position(|width| *width == name)?])
            }
        },
    };
    Some(Type::Builtin(head, args))
}

/// The variables of the type being resolved.
pub(crate) struct Variables {
    pub introduced: Vec<TypeVariable>,
    /// In a declaration they are its parameters, and there can be no others.
    pub is_declaration: bool,
}

impl Resolver<'_> {
    /// Leaves the variables that it introduces in scope, for the definition's body.
    pub(super) fn annotation(&mut self, annotation: &ast::Annotation) -> Annotation {
        let mut variables = Variables { introduced: Vec::new(), is_declaration: false };
        let ty = self.bounded_type(annotation, &mut variables);
        let mut resolved =
            Annotation { variables: variables.introduced, ty, span: annotation.ty.at.0 };
        self.check_kinds(&mut resolved);
        resolved
    }

    pub(super) fn bounded_type(
        &mut self,
        annotation: &ast::Annotation,
        variables: &mut Variables,
    ) -> Type {
        let mark = self.types.mark();
        let ty = self.ty(&annotation.ty, variables);
        self.types.undo_to(mark);
        for ast::Bound { variable, abilities } in &annotation.bounds {
            let abilities: Vec<_> =
                abilities.iter().filter_map(|path| self.find_ability(path)).collect();
            // A bound may be restated on an enclosing annotation's variable, or be on none at all.
            if let Some(bounded) = variables.introduced.iter_mut().find(|v| v.name == variable.name)
            {
                bounded.bounds.extend(abilities);
                bounded.bounds.sort_unstable();
                bounded.bounds.dedup();
            }
        }
        ty
    }

    pub(crate) fn new_type_variable(&mut self, name: Name, span: Span) -> TypeVariable {
        self.type_variable_count += 1;
        TypeVariable {
            id: TypeVariableId(self.type_variable_count - 1),
            name,
            span,
            bounds: Vec::new(),
        }
    }

    fn all_types(&mut self, types: &[ast::Type], variables: &mut Variables) -> Vec<Type> {
        types.iter().map(|ty| self.ty(ty, variables)).collect()
    }

    fn row_end(
        &mut self,
        rest: &Option<Box<ast::Type>>,
        variables: &mut Variables,
    ) -> Option<Box<Type>> {
        rest.as_ref().map(|rest| Box::new(self.ty(rest, variables)))
    }

    pub(super) fn ty(&mut self, ty: &ast::Type, variables: &mut Variables) -> Type {
        let span = ty.at.0;
        with_stack(|| match &ty.kind {
            Written::Variable(name) => self.type_variable(name, span, variables),
            Written::Wildcard => self.type_variable(&"*".into(), span, variables),
            Written::Infer if variables.is_declaration => {
                self.type_variable(&"_".into(), span, variables)
            }
            Written::Infer => Type::Infer,
            Written::Apply(path, args) => {
                let args = self.all_types(args, variables);
                self.apply(path, args, span)
            }
            Written::Function(params, result) | Written::Effectful(params, result) => {
                Type::Function {
                    params: self.all_types(params, variables),
                    result: Box::new(self.ty(result, variables)),
                }
            }
            Written::Record(fields, rest) => {
                let fields =
                    last_of_each(fields, |field| &field.name).into_iter().map(|field| FieldType {
                        name: field.name.clone(),
                        optional: field.optional,
                        ty: self.ty(&field.ty, variables),
                    });
                Type::Record { fields: fields.collect(), rest: self.row_end(rest, variables) }
            }
            Written::Tuple(elements, rest) => Type::Tuple {
                elements: self.all_types(elements, variables),
                rest: self.row_end(rest, variables),
            },
            Written::Union(tags, rest) => {
                let tags = last_of_each(tags, |(name, _)| name).into_iter();
                let tags = tags
                    .map(|(name, payloads)| (name.clone(), self.all_types(payloads, variables)));
                Type::Union { tags: tags.collect(), rest: self.row_end(rest, variables) }
            }
            Written::As(body, name, params) => {
                let alias = self.inline_alias(name, params, body, variables.is_declaration);
                let args = params
                    .iter()
                    .map(|param| self.type_variable(&param.name, param.at.0, variables));
                Type::Declared(alias, args.collect())
            }
        })
    }

    fn type_variable(&mut self, name: &Name, span: Span, variables: &mut Variables) -> Type {
        if variables.is_declaration {
            let Some(param) = variables.introduced.iter().find(|param| param.name == *name) else {
                let title = format!("`{name}` is not a parameter of this type");
                self.error("bad-type", span, title, "each variable must be named before the `:`");
                return Type::Infer;
            };
            return Type::Variable(param.id);
        }
        Type::Variable(self.type_variables.get(name).unwrap_or_else(|| {
            let variable = self.new_type_variable(name.clone(), span);
            let id = variable.id;
            if name != "*" {
                self.type_variables.bind(name.clone(), id);
            }
            variables.introduced.push(variable);
            id
        }))
    }

    /// `Ok(None)` for a name that may be a built-in type, and `Err` after a report.
    fn find_type(&mut self, path: &ast::Path) -> Result<Option<TypeName>, ()> {
        let is_builtin = builtin_arity(&path.name).is_some();
        let found = match &path.module {
            None if is_builtin => return Ok(self.types.get(&path.name)),
            None => self.unqualified_type(&path.name),
            Some(module)
                if is_builtin
                    && matches!(module.as_str(), "Num" | "Str" | "List" | "Bool" | "Box") =>
            {
                return Ok(None);
            }
            Some(module) => {
                let module = self.find_module(module, path.at.0).ok_or(())?;
                self.type_in(module.id, &path.name)
            }
        };
        found.map(Some).ok_or_else(|| {
            let (name, span) = (&path.name, path.at.0);
            let hint = self.suggestion(name, self.types.names());
            match &path.module {
                Some(module) => self.error(
                    "unknown-name",
                    span,
                    format!("`{module}` does not expose `{name}`"),
                    "",
                ),
                None => self.error(
                    "unknown-name",
                    span,
                    format!("No type or ability is named `{name}` here"),
                    &hint,
                ),
            }
        })
    }

    fn apply(&mut self, path: &ast::Path, args: Vec<Type>, span: Span) -> Type {
        let (name, given) = (&path.name, args.len());
        let (wanted, ty) = match self.find_type(path) {
            Err(()) => return Type::Infer,
            Ok(None) => {
                (builtin_arity(name).unwrap_or(given), builtin(name, args).unwrap_or(Type::Infer))
            }
            Ok(Some(TypeName::Declared(id))) => {
                (self.type_decl(id).params.len(), Type::Declared(id, args))
            }
            Ok(Some(TypeName::Ability(_))) => {
                let hint = format!("use a variable, with `where a implements {name}`");
                self.error("bad-type", span, format!("`{name}` is an ability, not a type"), &hint);
                return Type::Infer;
            }
        };
        if wanted == given {
            return ty;
        }
        let plural = if wanted == 1 { "" } else { "s" };
        let title = format!("`{name}` takes {wanted} type argument{plural}, but is given {given}");
        self.error("bad-type", span, title, "");
        Type::Infer
    }

    pub(super) fn find_ability(&mut self, path: &ast::Path) -> Option<AbilityId> {
        if let Some(TypeName::Ability(id)) = self.find_type(path).ok()? {
            return Some(id);
        }
        self.error("bad-type", path.at.0, format!("`{}` is a type, not an ability", path.name), "");
        None
    }

    /// How many parameters the type has, if it is a function or an alias of one.
    pub(super) fn arity(&self, ty: &Type) -> Option<usize> {
        let bodies = std::iter::successors(Some(ty), |ty| match ty {
            Type::Declared(id, _) => {
                Some(self.type_decl(*id)).filter(|d| d.opaque.is_none()).map(|d| &d.body)
            }
            _ => None,
        });
        // An alias of itself has been reported, but is still here.
        match bodies.take(crate::limits::MAX_SHAPE_DEPTH).last()? {
            Type::Function { params, .. } => Some(params.len()),
            _ => None,
        }
    }
}
