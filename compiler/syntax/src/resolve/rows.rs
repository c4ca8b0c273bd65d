//! Checks that a record ends in a record, a tuple in a tuple and a tag union in a tag union.
//!
//! A variable that ends a row must stay such a row. So where it stands alone, `a` becomes `{}a`,
//! `()a` or `[]a`, and unification does the rest.

use rustc_hash::FxHashMap;

use super::context::Resolver;
use crate::Span;
use crate::limits::{MAX_SHAPE_DEPTH, with_stack};
use crate::resolved::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Row {
    Record,
    Tuple,
    Union,
}

impl Row {
    fn noun(self) -> &'static str {
        match self {
            Self::Record => "record",
            Self::Tuple => "tuple",
            Self::Union => "tag union",
        }
    }

    fn empty(self, rest: Type) -> Type {
        let rest = Some(Box::new(rest));
        match self {
            Self::Record => Type::Record { fields: Vec::new(), rest },
            Self::Tuple => Type::Tuple { elements: Vec::new(), rest },
            Self::Union => Type::Union { tags: Vec::new(), rest },
        }
    }
}

/// A type with its outermost aliases expanded.
enum Shape {
    Row(Row),
    Variable(TypeVariableId),
    Unknown,
    Other,
}

#[derive(Default)]
struct Demands {
    /// The types that must be a row, each with the place to report.
    open: Vec<(Row, Shape, Span)>,
    /// The arguments of this module's parameters that are not known to end a row.
    waiting: FxHashMap<TypeVariableId, Vec<(Shape, Span)>>,
}

impl Resolver<'_> {
    /// Checks the declarations from `first` on.
    pub(super) fn check_declared_rows(&mut self, first: usize) {
        let mut demands = Demands::default();
        for declaration in &self.module.types[first..] {
            self.collect_demands(&declaration.body, declaration.span, &mut demands);
        }
        self.meet(demands, |_| true);
        for index in first..self.module.types.len() {
            let mut body = std::mem::replace(&mut self.module.types[index].body, Type::Infer);
            self.spell_out_rows(&mut body, true);
            self.module.types[index].body = body;
        }
    }

    pub(super) fn check_rows(&mut self, annotation: &mut Annotation) {
        let mut demands = Demands::default();
        self.collect_demands(&annotation.ty, annotation.span, &mut demands);
        // Ids only grow, so those of enclosing annotations are lower.
        let first = annotation.variables.first().map(|variable| variable.id);
        self.meet(demands, |variable| first.is_some_and(|first| first <= variable));
        self.spell_out_rows(&mut annotation.ty, false);
    }

    fn ended_row(&self, module: ModuleId, variable: TypeVariableId) -> Option<Row> {
        self.module_of(module).index.row_ends.get(&variable).copied()
    }

    fn collect_demands(&self, ty: &Type, span: Span, demands: &mut Demands) {
        let mut visit = |part| with_stack(|| self.collect_demands(part, span, demands));
        let (row, rest) = match ty {
            Type::Variable(_) | Type::Infer => return,
            Type::Builtin(_, args) => return args.iter().for_each(visit),
            Type::Function { params, result } => {
                return params.iter().chain([&**result]).for_each(visit);
            }
            Type::Declared(id, args) => {
                args.iter().for_each(visit);
                for (param, arg) in self.type_decl(*id).params.iter().zip(args) {
                    if let Some(row) = self.ended_row(id.module, param.id) {
                        demands.open.push((row, self.shape(arg), span));
                    } else if id.module == self.module.id {
                        demands.waiting.entry(param.id).or_default().push((self.shape(arg), span));
                    }
                }
                return;
            }
            Type::Record { fields, rest } => {
                fields.iter().for_each(|field| visit(&field.ty));
                (Row::Record, rest)
            }
            Type::Tuple { elements, rest } => {
                elements.iter().for_each(visit);
                (Row::Tuple, rest)
            }
            Type::Union { tags, rest } => {
                tags.iter().flat_map(|(_, payloads)| payloads).for_each(visit);
                (Row::Union, rest)
            }
        };
        if let Some(rest) = rest {
            self.collect_demands(rest, span, demands);
            demands.open.push((row, self.shape(rest), span));
        }
    }

    fn shape<'t>(&'t self, mut ty: &'t Type) -> Shape {
        let mut aliases: Vec<(&TypeDecl, &[Type])> = Vec::new();
        // An alias of itself has been reported, but is still here.
        for _ in 0..MAX_SHAPE_DEPTH {
            ty = match ty {
                Type::Declared(id, args) if self.type_decl(*id).opaque.is_none() => {
                    aliases.push((self.type_decl(*id), args));
                    &self.type_decl(*id).body
                }
                Type::Variable(variable) => {
                    let Some((alias, args)) = aliases.pop() else {
                        return Shape::Variable(*variable);
                    };
                    let mut given = alias.params.iter().zip(args);
                    given.find(|(param, _)| param.id == *variable).map_or(&Type::Infer, |it| it.1)
                }
                Type::Record { .. } => return Shape::Row(Row::Record),
                Type::Tuple { .. } => return Shape::Row(Row::Tuple),
                Type::Union { .. } => return Shape::Row(Row::Union),
                Type::Infer => break,
                Type::Declared(..) | Type::Builtin(..) | Type::Function { .. } => {
                    return Shape::Other;
                }
            };
        }
        Shape::Unknown
    }

    /// Only a variable that `is_own` can still be made a row's end.
    fn meet(&mut self, mut demands: Demands, is_own: impl Fn(TypeVariableId) -> bool) {
        while let Some((row, shape, span)) = demands.open.pop() {
            let hint = match shape {
                Shape::Unknown => continue,
                Shape::Row(found) if found == row => continue,
                Shape::Row(found) => format!("here it is extended with a {}", found.noun()),
                Shape::Other => "here it is extended with another type".into(),
                Shape::Variable(variable) => match self.ended_row(self.module.id, variable) {
                    Some(found) if found == row => continue,
                    Some(found) => format!("the same variable also extends a {}", found.noun()),
                    None if is_own(variable) => {
                        self.module.index.row_ends.insert(variable, row);
                        let arguments = demands.waiting.remove(&variable).into_iter().flatten();
                        demands.open.extend(arguments.map(|(shape, span)| (row, shape, span)));
                        continue;
                    }
                    None => "the enclosing annotation lets this variable be any type".into(),
                },
            };
            let title = format!("A {0} can be extended only with a {0}", row.noun());
            self.error("bad-type", span, title, &hint);
        }
    }

    /// A declaration passes its parameters on as they are, or its recursion would not be regular.
    fn spell_out_rows(&self, ty: &mut Type, is_declaration: bool) {
        let visit = |part: &mut Type| with_stack(|| self.spell_out_rows(part, is_declaration));
        let visit_end = |end: &mut Type| {
            if !matches!(end, Type::Variable(_)) {
                visit(end);
            }
        };
        let rest = match ty {
            Type::Infer => return,
            Type::Variable(variable) => {
                if let Some(row) = self.ended_row(self.module.id, *variable) {
                    *ty = row.empty(Type::Variable(*variable));
                }
                return;
            }
            Type::Builtin(_, args) => return args.iter_mut().for_each(visit),
            Type::Function { params, result } => {
                return params.iter_mut().chain([&mut **result]).for_each(visit);
            }
            Type::Declared(id, args) => {
                for (param, arg) in self.type_decl(*id).params.iter().zip(args) {
                    match self.ended_row(id.module, param.id) {
                        Some(_) if is_declaration => visit_end(arg),
                        _ => visit(arg),
                    }
                }
                return;
            }
            Type::Record { fields, rest } => {
                fields.iter_mut().for_each(|field| visit(&mut field.ty));
                rest
            }
            Type::Tuple { elements, rest } => {
                elements.iter_mut().for_each(visit);
                rest
            }
            Type::Union { tags, rest } => {
                tags.iter_mut().flat_map(|(_, payloads)| payloads).for_each(visit);
                rest
            }
        };
        rest.as_deref_mut().into_iter().for_each(visit_end);
    }
}
