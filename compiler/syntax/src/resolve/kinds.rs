//! Checks the places in a type that take only one kind of type: a row's end, and a number's argument.
//!
//! A variable that ends a row must stay such a row. So where it stands alone, `a` becomes `{}a`,
//! `()a` or `[]a`, and unification does the rest.

use rustc_hash::FxHashMap;

use super::context::Resolver;
use crate::Span;
use crate::limits::{MAX_SHAPE_DEPTH, with_stack};
use crate::resolved::index::Kind;
use crate::resolved::*;

impl Kind {
    fn rule(self) -> &'static str {
        match self {
            Self::Record => "A record can be extended only with a record",
            Self::Tuple => "A tuple can be extended only with a tuple",
            Self::Union => "A tag union can be extended only with a tag union",
            Self::Range => "`Num` takes a variable, an `Integer` or a `FloatingPoint`",
            Self::IntegerWidth => "`Int` takes a variable or a width such as `Signed64`",
            Self::FractionWidth => "`Frac` takes a variable or a width such as `Binary64`",
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Record => "a record",
            Self::Tuple => "a tuple",
            Self::Union => "a tag union",
            Self::Range => "an argument of `Num`",
            Self::IntegerWidth => "an integer's width",
            Self::FractionWidth => "a fraction's width",
        }
    }

    fn is_row(self) -> bool {
        matches!(self, Self::Record | Self::Tuple | Self::Union)
    }

    fn empty_row(self, end: TypeVariableId) -> Option<Type> {
        let rest = Some(Box::new(Type::Variable(end)));
        match self {
            Self::Record => Some(Type::Record { fields: Vec::new(), rest }),
            Self::Tuple => Some(Type::Tuple { elements: Vec::new(), rest }),
            Self::Union => Some(Type::Union { tags: Vec::new(), rest }),
            Self::Range | Self::IntegerWidth | Self::FractionWidth => None,
        }
    }
}

/// A type with its outermost aliases expanded.
enum Expanded {
    Of(Kind),
    Variable(TypeVariableId),
    Unknown,
    Other,
}

#[derive(Default)]
struct Constraints {
    /// The types that must be of a kind, each with the place to report.
    open: Vec<(Kind, Expanded, Span)>,
    /// The arguments of this module's parameters that have no kind so far.
    waiting: FxHashMap<TypeVariableId, Vec<(Expanded, Span)>>,
}

impl Resolver<'_> {
    /// Checks the declarations from `first` on.
    pub(super) fn check_declared_kinds(&mut self, first: usize) {
        let mut wanted = Constraints::default();
        for declaration in &self.module.types[first..] {
            self.collect_constraints(&declaration.body, declaration.span, &mut wanted);
        }
        self.meet(wanted, |_| true);
        for index in first..self.module.types.len() {
            let mut body = std::mem::replace(&mut self.module.types[index].body, Type::Infer);
            self.spell_out_rows(&mut body, true);
            self.module.types[index].body = body;
        }
    }

    pub(super) fn check_kinds(&mut self, annotation: &mut Annotation) {
        let mut wanted = Constraints::default();
        self.collect_constraints(&annotation.ty, annotation.span, &mut wanted);
        // Ids only grow, so those of enclosing annotations are lower.
        let first = annotation.variables.first().map(|variable| variable.id);
        self.meet(wanted, |variable| first.is_some_and(|first| first <= variable));
        self.spell_out_rows(&mut annotation.ty, false);
    }

    fn kind_of(&self, module: ModuleId, variable: TypeVariableId) -> Option<Kind> {
        self.module_of(module).index.kinds.get(&variable).copied()
    }

    fn collect_constraints(&self, ty: &Type, span: Span, wanted: &mut Constraints) {
        let mut visit = |part| with_stack(|| self.collect_constraints(part, span, wanted));
        let (row, rest) = match ty {
            Type::Variable(_) | Type::Infer | Type::Defaulted(..) => return,
            Type::Builtin(builtin, args) => {
                args.iter().for_each(visit);
                let kind = match builtin {
                    Builtin::Num => Kind::Range,
                    Builtin::Integer => Kind::IntegerWidth,
                    Builtin::Fraction => Kind::FractionWidth,
                    _ => return,
                };
                return wanted.open.extend(args.iter().map(|arg| (kind, self.expanded(arg), span)));
            }
            Type::Function { params, result } => {
                return params.iter().chain([&**result]).for_each(visit);
            }
            Type::Declared(id, args) => {
                args.iter().for_each(visit);
                for (param, arg) in self.type_decl(*id).params.iter().zip(args) {
                    if let Some(kind) = self.kind_of(id.module, param.id) {
                        wanted.open.push((kind, self.expanded(arg), span));
                    } else if id.module == self.module.id {
                        wanted
                            .waiting
                            .entry(param.id)
                            .or_default()
                            .push((self.expanded(arg), span));
                    }
                }
                return;
            }
            Type::Record { fields, rest } => {
                fields.iter().for_each(|field| visit(&field.ty));
                (Kind::Record, rest)
            }
            Type::Tuple { elements, rest } => {
                elements.iter().for_each(visit);
                (Kind::Tuple, rest)
            }
            Type::Union { tags, rest } => {
                tags.iter().flat_map(|(_, payloads)| payloads).for_each(visit);
                (Kind::Union, rest)
            }
        };
        if let Some(rest) = rest {
            self.collect_constraints(rest, span, wanted);
            wanted.open.push((row, self.expanded(rest), span));
        }
    }

    fn expanded<'t>(&'t self, mut ty: &'t Type) -> Expanded {
        let mut aliases: Vec<(&TypeDecl, &[Type])> = Vec::new();
        // An alias of itself has been reported, but is still here.
        for _ in 0..MAX_SHAPE_DEPTH {
            ty = match ty {
                Type::Defaulted(inner, _) => inner,
                Type::Declared(id, args) if self.type_decl(*id).opaque.is_none() => {
                    aliases.push((self.type_decl(*id), args));
                    &self.type_decl(*id).body
                }
                Type::Variable(variable) => {
                    let Some((alias, args)) = aliases.pop() else {
                        return Expanded::Variable(*variable);
                    };
                    let mut given = alias.params.iter().zip(args);
                    given.find(|(param, _)| param.id == *variable).map_or(&Type::Infer, |it| it.1)
                }
                Type::Record { .. } => return Expanded::Of(Kind::Record),
                Type::Tuple { .. } => return Expanded::Of(Kind::Tuple),
                Type::Union { .. } => return Expanded::Of(Kind::Union),
                Type::Builtin(Builtin::Integer | Builtin::Fraction, _) => {
                    return Expanded::Of(Kind::Range);
                }
                Type::Builtin(Builtin::Width(number), _) if number.is_integer() => {
                    return Expanded::Of(Kind::IntegerWidth);
                }
                Type::Builtin(Builtin::Width(_), _) => return Expanded::Of(Kind::FractionWidth),
                Type::Infer => break,
                Type::Declared(..) | Type::Builtin(..) | Type::Function { .. } => {
                    return Expanded::Other;
                }
            };
        }
        Expanded::Unknown
    }

    /// Only a variable that `is_own` can still be given a kind.
    fn meet(&mut self, mut wanted: Constraints, is_own: impl Fn(TypeVariableId) -> bool) {
        while let Some((kind, expanded, span)) = wanted.open.pop() {
            let hint = match expanded {
                Expanded::Unknown => continue,
                Expanded::Of(found) if found == kind => continue,
                Expanded::Of(found) => format!("here it gets {}", found.noun()),
                Expanded::Other => "here it gets another type".into(),
                Expanded::Variable(variable) => match self.kind_of(self.module.id, variable) {
                    Some(found) if found == kind => continue,
                    Some(found) => format!("the same variable is also {}", found.noun()),
                    None if is_own(variable) => {
                        self.module.index.kinds.insert(variable, kind);
                        let arguments = wanted.waiting.remove(&variable).into_iter().flatten();
                        wanted
                            .open
                            .extend(arguments.map(|(expanded, span)| (kind, expanded, span)));
                        continue;
                    }
                    None => "the enclosing annotation lets this variable be any type".into(),
                },
            };
            self.error("bad-type", span, kind.rule(), &hint);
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
            Type::Infer | Type::Defaulted(..) => return,
            Type::Variable(variable) => {
                let kind = self.kind_of(self.module.id, *variable);
                if let Some(row) = kind.and_then(|kind| kind.empty_row(*variable)) {
                    *ty = row;
                }
                return;
            }
            Type::Builtin(_, args) => return args.iter_mut().for_each(visit),
            Type::Function { params, result } => {
                return params.iter_mut().chain([&mut **result]).for_each(visit);
            }
            Type::Declared(id, args) => {
                for (param, arg) in self.type_decl(*id).params.iter().zip(args) {
                    match self.kind_of(id.module, param.id) {
                        Some(kind) if kind.is_row() && is_declaration => visit_end(arg),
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
