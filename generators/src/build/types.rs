//! Random types, and random instantiations of type variables.

use rocsmith_syntax::ast::NumberType;

use super::Builder;
use crate::feature::Feature;
use crate::model::{Bound, Class, Con, DeclId, Ty, VarId};
use crate::names::{FIELDS, TAGS, TYPE_VARIABLES};

/// The most steps that a derivable ability may take on a type that is drawn to have it.
const DERIVED_COST_LIMIT: usize = 400;
/// More parts than compilers usually keep in registers.
pub(super) const LARGE_TUPLE: usize = 9;

#[derive(Clone, Copy)]
enum TypeForm {
    Scalar,
    Variable,
    Seen,
    Function,
    List,
    Record,
    Tuple,
    Large,
    Union,
    Result,
    Box,
    Opaque,
    Recursive,
    Dict,
    Set,
}

impl Builder<'_, '_> {
    pub(super) fn integer_type(&mut self) -> Ty {
        use NumberType::*;
        if self.wants(Feature::Wide, 10) {
            self.choices.pick(&[U128, I128]).into()
        } else if self.wants(Feature::MixedWidths, 30) {
            self.choices.pick(&[U64, I64, U8, I8, U16, I16, U32, I32]).into()
        } else {
            self.favourite.into()
        }
    }

    pub(super) fn number_type(&mut self) -> Ty {
        if self.wants(Feature::Float, 15) {
            self.choices.pick(&[NumberType::F64, NumberType::F32]).into()
        } else if self.wants(Feature::Dec, 15) {
            NumberType::Dec.into()
        } else {
            self.integer_type()
        }
    }

    /// A type that keeps much of what is mixed into it.
    pub(super) fn digest_type(&mut self) -> Ty {
        if self.wants(Feature::Str, 25) { Con::Str.into() } else { self.integer_type() }
    }

    pub(super) fn scalar_type(&mut self) -> Ty {
        match self.choices.weighted(&[10, 8, 1]) {
            0 => self.digest_type(),
            1 => self.number_type(),
            _ => Con::Bool.into(),
        }
    }

    /// A type that values can be written of here.
    pub(super) fn any_type(&mut self, depth: usize) -> Ty {
        let known = self.scope.known.clone();
        self.type_over(&known, depth)
    }

    /// A type of at most `depth` levels, whose variables are among `vars`.
    pub(super) fn type_over(&mut self, vars: &[VarId], depth: usize) -> Ty {
        let nested = usize::from(depth > 0);
        let form = self.choose(&[
            (Feature::Constructor, 26, TypeForm::Scalar),
            (Feature::Constructor, if vars.is_empty() { 0 } else { 30 }, TypeForm::Variable),
            (Feature::Constructor, 14 * nested, TypeForm::Seen),
            (Feature::Lambda, 16 * nested, TypeForm::Function),
            (Feature::List, 8 * nested, TypeForm::List),
            (Feature::Record, 6 * nested, TypeForm::Record),
            (Feature::Tuple, 4 * nested, TypeForm::Tuple),
            (Feature::LargeValue, 4 * nested, TypeForm::Large),
            (Feature::Union, 5 * nested, TypeForm::Union),
            (Feature::Result, 4 * nested, TypeForm::Result),
            (Feature::Box, 3 * nested, TypeForm::Box),
            (Feature::Opaque, 3 + 3 * nested, TypeForm::Opaque),
            (Feature::RecursiveType, 8 * nested, TypeForm::Recursive),
            (Feature::Dict, 5 * nested, TypeForm::Dict),
            (Feature::Set, 4 * nested, TypeForm::Set),
        ]);
        let depth = depth.saturating_sub(1);
        let ty = match form {
            TypeForm::Scalar => return self.scalar_type(),
            TypeForm::Variable => return self.choices.pick(vars).into(),
            TypeForm::Seen => return self.seen_type(vars).unwrap_or_else(|| self.scalar_type()),
            TypeForm::Function => self.function_type(vars, depth),
            TypeForm::List => Ty::list(self.part_type(vars, depth)),
            TypeForm::Box => Ty::new(Con::Box, [self.part_type(vars, depth)]),
            TypeForm::Record => self.record_of(|this| this.part_type(vars, depth)),
            TypeForm::Tuple => self.tuple_of(|this| this.part_type(vars, depth)),
            TypeForm::Large => {
                let mut parts: Vec<Ty> = (1..LARGE_TUPLE).map(|_| self.scalar_type()).collect();
                parts.insert(self.choices.below(LARGE_TUPLE), self.part_type(vars, depth));
                Ty::new(Con::Tuple, parts)
            }
            TypeForm::Union => self.union_of(|this| this.part_type(vars, depth)),
            TypeForm::Result => Ty::result(self.part_type(vars, depth), self.scalar_type()),
            TypeForm::Dict => Ty::new(Con::Dict, [self.key_type(), self.part_type(vars, depth)]),
            TypeForm::Set => Ty::new(Con::Set, [self.key_type()]),
            TypeForm::Opaque | TypeForm::Recursive => {
                let is_recursive = matches!(form, TypeForm::Recursive);
                self.declared_type(is_recursive, vars).unwrap_or_else(|| self.scalar_type())
            }
        };
        self.seen_types.push(ty.clone());
        ty
    }

    fn seen_type(&mut self, vars: &[VarId]) -> Option<Ty> {
        let fits = |ty: &&Ty| ty.size() < 8 && ty.vars().iter().all(|var| vars.contains(var));
        let recent: Vec<Ty> = self.seen_types.iter().rev().take(12).filter(fits).cloned().collect();
        self.choices.pick_if_any(&recent)
    }

    /// The type of a field, a payload or an element.
    pub(super) fn part_type(&mut self, vars: &[VarId], depth: usize) -> Ty {
        if self.wants(Feature::FunctionInData, 18) {
            self.function_type(vars, depth.saturating_sub(1))
        } else {
            self.type_over(vars, depth)
        }
    }

    pub(super) fn function_type(&mut self, vars: &[VarId], depth: usize) -> Ty {
        let params = self.param_types(vars, depth);
        let result = match params.first() {
            Some(param) if !param.is_unit() && self.choices.chance(20) => param.clone(),
            _ if self.choices.chance(50) => self.digest_type(),
            _ => self.type_over(vars, depth),
        };
        Ty::function(params, result)
    }

    pub(super) fn param_types(&mut self, vars: &[VarId], depth: usize) -> Vec<Ty> {
        match self.choices.weighted(&[3, 10, 3]) {
            0 => vec![Ty::unit()],
            count => (0..count).map(|_| self.type_over(vars, depth)).collect(),
        }
    }

    pub(super) fn record_of(&mut self, mut part: impl FnMut(&mut Self) -> Ty) -> Ty {
        let count = 1 + self.choices.weighted(&[4, 12, 5, 0, 1]);
        let labels = self.choices.sample(FIELDS, count);
        Ty::record(labels.into_iter().map(|label| (label, part(self))).collect())
    }

    pub(super) fn tuple_of(&mut self, mut part: impl FnMut(&mut Self) -> Ty) -> Ty {
        let count = 2 + self.choices.weighted(&[4, 1]);
        Ty::new(Con::Tuple, (0..count).map(|_| part(self)))
    }

    pub(super) fn union_of(&mut self, mut part: impl FnMut(&mut Self) -> Ty) -> Ty {
        let count = 1 + self.choices.weighted(&[2, 10, 4, 1]);
        let labels = self.choices.sample(TAGS, count);
        let tag = |label| {
            let arity = self.choices.weighted(&[3, 5, 2]);
            (label, (0..arity).map(|_| part(self)).collect())
        };
        Ty::union(labels.into_iter().map(tag).collect())
    }

    fn key_type(&mut self) -> Ty {
        self.type_with(&[Bound::Key], &[], 1)
    }

    /// A type that has the derivable `bounds`. Opaque types, which may have implementations of
    /// their own, are likely to be in it.
    pub(super) fn type_with(&mut self, bounds: &[Bound], vars: &[VarId], depth: usize) -> Ty {
        let part = |this: &mut Self| this.type_with(bounds, vars, depth - 1);
        let nested = usize::from(depth > 0);
        for _ in 0..3 {
            let form = self.choose(&[
                (Feature::Constructor, 8 - 7 * nested, TypeForm::Scalar),
                (Feature::Constructor, 3, TypeForm::Seen),
                (Feature::Constructor, if vars.is_empty() { 0 } else { 6 }, TypeForm::Variable),
                (Feature::Opaque, 6, TypeForm::Opaque),
                (Feature::Record, 7 * nested, TypeForm::Record),
                (Feature::Tuple, 3 * nested, TypeForm::Tuple),
                (Feature::Union, 4 * nested, TypeForm::Union),
                (Feature::List, 3 * nested, TypeForm::List),
            ]);
            let ty = match form {
                TypeForm::Scalar => self.scalar_type(),
                TypeForm::Variable => self.choices.pick(vars).into(),
                TypeForm::Opaque => self.opaque_with(bounds, depth),
                TypeForm::Record => self.record_of(part),
                TypeForm::Tuple => self.tuple_of(part),
                TypeForm::Union => self.union_of(part),
                TypeForm::List => Ty::list(part(self)),
                _ => self.seen_type(vars).unwrap_or_else(|| self.scalar_type()),
            };
            if bounds.iter().all(|&bound| self.world.implements(&ty, bound))
                && self.world.derived_cost(&ty) <= DERIVED_COST_LIMIT
            {
                return ty;
            }
        }
        self.integer_type()
    }

    /// An opaque or a recursive type, old or new, applied to arguments.
    fn declared_type(&mut self, is_recursive: bool, vars: &[VarId]) -> Option<Ty> {
        let old: Vec<DeclId> = (0..self.world.decls.len())
            .map(DeclId)
            .filter(|&id| self.world[id].is_recursive() == is_recursive)
            .collect();
        let id = match self.has_room() && (old.is_empty() || self.choices.chance(25)) {
            true if is_recursive => self.declare_recursive(),
            true => self.declare_opaque(),
            false => self.choices.pick_if_any(&old)?,
        };
        self.apply_decl(id, vars)
    }

    pub(super) fn apply_decl(&mut self, id: DeclId, vars: &[VarId]) -> Option<Ty> {
        let params = self.world[id].params.clone();
        let args: Option<Vec<Ty>> =
            params.into_iter().map(|param| self.instance(param, vars, 0)).collect();
        Some(Ty::new(Con::Named(id), args?))
    }

    /// A type that `var` may stand for, over `vars`.
    pub(super) fn instance(&mut self, var: VarId, vars: &[VarId], depth: usize) -> Option<Ty> {
        let fitting: Vec<VarId> =
            vars.iter().copied().filter(|&own| self.world.satisfies(&own.into(), var)).collect();
        if !fitting.is_empty() && self.choices.chance(if self.world.is_able(var) { 80 } else { 40 })
        {
            return Some(self.choices.pick(&fitting).into());
        }
        let bounds = self.world[var].bounds.clone();
        Some(match self.world[var].class {
            _ if self.world.is_able(var) => return self.implementer(&bounds, vars),
            Class::Int => self.varied(Self::integer_type),
            Class::Num => self.varied(Self::number_type),
            Class::Any if bounds.is_empty() => self.varied(|this| this.type_over(vars, depth)),
            Class::Any => self.type_with(&bounds, vars, depth),
        })
    }

    /// Draws again if the type is the usual one, so that the uses of a function differ.
    fn varied(&mut self, draw: impl Fn(&mut Self) -> Ty) -> Ty {
        let ty = draw(self);
        if ty == self.favourite.into() { draw(self) } else { ty }
    }

    pub(super) fn fresh_variable(&mut self, class: Class, bounds: Vec<Bound>) -> VarId {
        let name = self.scope.type_names.next_of(TYPE_VARIABLES);
        self.world.add_variable(name, class, bounds)
    }

    /// A new variable with the class and the bounds of `var`.
    pub(super) fn copy_variable(&mut self, var: VarId) -> VarId {
        self.fresh_variable(self.world[var].class, self.world[var].bounds.clone())
    }

    /// A new variable with any bounds.
    pub(super) fn any_variable(&mut self) -> VarId {
        if self.wants(Feature::Member, 62)
            && let Some(ability) = self.any_ability()
        {
            let mut bounds = vec![Bound::Invented(ability)];
            let other = self.choices.chance(15).then(|| self.old_ability()).flatten();
            bounds.extend(other.filter(|&other| other != ability).map(Bound::Invented));
            return self.fresh_variable(Class::Any, bounds);
        }
        let (class, bound) = self.choose(&[
            (Feature::Constructor, 10, (Class::Any, None)),
            (Feature::NumberVariable, 4, (Class::Int, None)),
            (Feature::NumberVariable, 2, (Class::Num, None)),
            (Feature::Equality, 2, (Class::Any, Some(Bound::Eq))),
            (Feature::Inspect, 4, (Class::Any, Some(Bound::Inspect))),
            (Feature::Hash, 5, (Class::Any, Some(Bound::Hash))),
            (Feature::Encoding, 5, (Class::Any, Some(Bound::Encoding))),
        ]);
        self.fresh_variable(class, bound.into_iter().collect())
    }
}
