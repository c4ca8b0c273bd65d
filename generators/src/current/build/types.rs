//! Drawing types.

use rocsmith_syntax::Name;

use super::Builder;
use super::ty::{Con, Ty};
use crate::feature::Feature;
use crate::names::{FIELDS, TAGS, TYPE_VARIABLES};

/// The library's errors come first, so that its functions fit into the program's.
const ERRORS: [&str; 6] =
    ["OutOfBounds", "ListWasEmpty", "NotFound", "Overflow", "Stale", "Refused"];

impl Builder<'_, '_> {
    pub(super) fn fresh_var(&mut self) -> Name {
        self.names.next_of(TYPE_VARIABLES)
    }

    /// A type whose values can be built here.
    pub(super) fn any_type(&mut self, depth: usize) -> Ty {
        let vars = Vec::from_iter(self.scope.supplies.iter().map(|it| Ty::var(&it.0)));
        if !vars.is_empty() && self.choices.chance(25) {
            return self.choices.pick(&vars);
        }
        if self.wants(Feature::Unusual, 6) {
            return Ty::unit();
        }
        let seen = self.seen_types.iter().filter(|it| it.subtypes().len() <= 1 + 4 * depth);
        let seen = Vec::from_iter(seen.cloned());
        if !seen.is_empty() && self.choices.chance(30) {
            return self.choices.pick(&seen);
        }
        if depth == 0 || !self.choices.chance(62) {
            return self.scalar_type();
        }
        let ty = self.compound_type(depth - 1);
        if ty.is_closed() && !self.seen_types.contains(&ty) {
            self.seen_types.push(ty.clone());
        }
        ty
    }

    /// One with no variable, which the top level can have too.
    pub(super) fn closed_type(&mut self, depth: usize) -> Ty {
        let supplies = std::mem::take(&mut self.scope.supplies);
        let ty = self.any_type(depth);
        self.scope.supplies = supplies;
        ty
    }

    /// One that passes the test, or else the favourite.
    pub(super) fn type_where(&mut self, depth: usize, is_fit: impl Fn(&Self, &Ty) -> bool) -> Ty {
        for _ in 0..4 {
            let ty = self.any_type(depth);
            if is_fit(self, &ty) {
                return ty;
            }
        }
        self.favourite.clone()
    }

    pub(super) fn scalar_type(&mut self) -> Ty {
        let names: &[&str] = self.choose(&[
            (Feature::Constructor, 40, &[][..]),
            (Feature::Str, 18, &["Str"]),
            (Feature::Constructor, 9, &["Bool"]),
            (Feature::MixedWidths, 18, &["U8", "I8", "U16", "I16", "U32", "I32", "U64", "I64"]),
            (Feature::Wide, 10, &["U128", "I128"]),
            (Feature::Float, 14, &["F64", "F32"]),
            (Feature::Dec, 14, &["Dec"]),
        ]);
        self.choices.pick_if_any(names).map_or_else(|| self.favourite.clone(), Ty::plain)
    }

    pub(super) fn number_type(&mut self) -> Ty {
        Some(self.scalar_type())
            .filter(|it| it.number().is_some())
            .unwrap_or(self.favourite.clone())
    }

    fn compound_type(&mut self, depth: usize) -> Ty {
        use Feature as F;
        let kind = self.choose(&[
            (F::Lambda, 18, F::Lambda),
            (F::Opaque, 22, F::Opaque),
            (F::List, 14, F::List),
            (F::Record, 12, F::Record),
            (F::Tuple, 10, F::Tuple),
            (F::Union, 12, F::Union),
            (F::Result, 16, F::Result),
            (F::Box, 6, F::Box),
            (F::Iter, 14, F::Iter),
            (F::Range, 4, F::Range),
            (F::Dict, 12, F::Dict),
            (F::Set, 12, F::Set),
            (F::Constructor, 5, F::Constructor),
        ]);
        match kind {
            F::Lambda => self.function_type(depth),
            F::Opaque => self.nominal_type(depth),
            F::List => Ty::named("List", [self.part_type(depth)]),
            F::Record => self.record_type(depth),
            F::Tuple => Ty::new(Con::Tuple, self.part_types(2, 3, depth)),
            F::Union => self.union_type(depth),
            F::Result => Ty::named("Try", [self.part_type(depth), self.error_type()]),
            F::Box => Ty::named("Box", [self.part_type(depth)]),
            F::Iter => Ty::named("Iter", [self.part_type(depth)]),
            F::Range => Ty::named("Range", [self.number_type()]),
            F::Dict => {
                let key = self.type_where(depth, |this, ty| this.derives(ty, "to_hash"));
                Ty::named("Dict", [key, self.part_type(depth)])
            }
            F::Set => Ty::named("Set", [self.type_where(depth, Self::is_comparable)]),
            _ => Ty::unit(),
        }
    }

    /// A part of some data.
    pub(super) fn part_type(&mut self, depth: usize) -> Ty {
        if self.wants(Feature::FunctionInData, 10) {
            return self.function_type(0);
        }
        let allows_functions = self.settings.allows(Feature::FunctionInData);
        self.type_where(depth, |_, ty| allows_functions || !ty.is_function())
    }

    pub(super) fn part_types(&mut self, least: usize, most: usize, depth: usize) -> Vec<Ty> {
        (0..self.choices.between(least, most)).map(|_| self.part_type(depth)).collect()
    }

    pub(super) fn param_types(&mut self, depth: usize) -> Vec<Ty> {
        let count = if self.wants(Feature::NoArguments, 15) {
            0
        } else {
            1 + self.choices.weighted(&[6, 3, 1])
        };
        (0..count).map(|_| self.any_type(depth)).collect()
    }

    pub(super) fn function_type(&mut self, depth: usize) -> Ty {
        let params = self.param_types(depth);
        let result =
            if self.choices.chance(45) { self.digest.clone() } else { self.any_type(depth) };
        Ty::function(params, result)
    }

    pub(super) fn record_type(&mut self, depth: usize) -> Ty {
        let count = self.choices.between(1, 3);
        let names = self.choices.sample(FIELDS, count);
        let fields = names.into_iter().map(|name| Ty::labelled(name, [self.part_type(depth)]));
        Ty::new(Con::Record, Vec::from_iter(fields))
    }

    pub(super) fn union_type(&mut self, depth: usize) -> Ty {
        let count = self.choices.between(1, 3);
        let names = self.choices.sample(TAGS, count);
        let tags = names.into_iter().map(|name| Ty::labelled(name, self.part_types(0, 2, depth)));
        Ty::new(Con::Union, Vec::from_iter(tags))
    }

    pub(super) fn error_type(&mut self) -> Ty {
        if self.choices.chance(15) {
            return self.any_type(0);
        }
        let count = self.choices.between(1, 3);
        let tags = self
            .choices
            .sample(&ERRORS, count)
            .into_iter()
            .map(|name| Ty::labelled(name, (name == "Refused").then(|| self.any_type(0))));
        Ty::new(Con::Union, Vec::from_iter(tags))
    }
}
