//! Patterns. Making one brings its variables into the open block.

use rocsmith_syntax::ast::{FieldPattern, Number, NumberClass, Pattern, PatternKind};

use super::Builder;
use crate::feature::Feature;
use crate::model::{Class, Con, DeclId, Ty};
use crate::names::Label;

impl Builder<'_, '_> {
    pub(super) fn variable_pattern(&mut self, ty: &Ty) -> Pattern {
        let name = self.local_name(ty);
        self.bind(&name, ty);
        Pattern::var(name)
    }

    /// A pattern that always matches.
    pub(super) fn pattern(&mut self, ty: &Ty) -> Pattern {
        if ty.is_unit() {
            return PatternKind::Record(Vec::new()).into();
        }
        let can_split = match &ty.con {
            Con::Record(_) | Con::Tuple => true,
            Con::Union(tags) => tags.len() == 1 && !ty.args.is_empty() && !ty.has_vars(),
            &Con::Named(id) => !self.world[id].is_recursive() && !self.world[id].is_sealed,
            _ => false,
        };
        if !can_split || !self.wants(Feature::Destructure, 40) {
            return self.variable_pattern(ty);
        }
        self.declare_feature(Feature::Destructure);
        match ty.con {
            Con::Named(id) => self.unwrapping(id, ty),
            _ => self.structure_pattern(ty, |this, _, part| this.pattern(part)),
        }
    }

    pub(super) fn unwrapping(&mut self, id: DeclId, ty: &Ty) -> Pattern {
        let payload = self.pattern(&self.world.body(ty));
        self.opaque_pattern(id, payload)
    }

    /// A pattern for a record, a tuple or a union of one tag.
    fn structure_pattern(
        &mut self,
        ty: &Ty,
        mut part: impl FnMut(&mut Self, usize, &Ty) -> Pattern,
    ) -> Pattern {
        let parts: Vec<_> = ty.args.iter().enumerate().map(|(i, ty)| part(self, i, ty)).collect();
        match &ty.con {
            Con::Record(labels) => {
                let field = |(&name, pattern): (&&str, _)| FieldPattern {
                    name: name.into(),
                    pattern,
                    default: None,
                };
                PatternKind::Record(labels.iter().zip(parts).map(field).collect())
            }
            Con::Union(tags) => PatternKind::Tag(tags[0].0.into(), parts),
            _ => PatternKind::Tuple(parts),
        }
        .into()
    }

    /// A pattern for a record that always matches, and names only one of its fields.
    pub(super) fn one_field(&mut self, labels: &[Label], ty: &Ty) -> Pattern {
        let index = self.choices.below(labels.len());
        let part = Ty::record(vec![(labels[index], ty.args[index].clone())]);
        self.structure_pattern(&part, |this, _, field| this.variable_pattern(field))
    }

    /// Whether some pattern can fail on a value of this type.
    pub(super) fn is_refutable(&self, ty: &Ty) -> bool {
        match &ty.con {
            Con::Number(_) => self.world.class(ty) == Class::Int,
            Con::Str => true,
            Con::List => self.settings.allows(Feature::ListPattern),
            Con::Union(tags) => tags.len() > 1,
            Con::Tuple | Con::Record(_) => ty.args.iter().any(|part| self.is_refutable(part)),
            &Con::Named(id) => !self.world[id].is_sealed && self.is_refutable(&self.world.body(ty)),
            _ => false,
        }
    }

    /// A pattern that can fail, for a type that has one.
    pub(super) fn refutable_pattern(&mut self, ty: &Ty, depth: usize) -> Pattern {
        match &ty.con {
            &Con::Number(number) => PatternKind::Number(match self.choices.chance(70) {
                true => {
                    let value = self.choices.below(4);
                    self.small_number(value, ty)
                }
                false => Number { class: NumberClass::Suffixed(number), ..self.literal(number) },
            })
            .into(),
            Con::Str => PatternKind::Str(self.text().into()).into(),
            Con::List => {
                let (length, has_rest) = (self.choices.between(1, 2), self.choices.chance(70));
                self.list_pattern(ty, length, has_rest, depth)
            }
            Con::Union(_) => {
                let (label, payloads) = self.choices.pick(&ty.tags());
                let parts = payloads.iter().map(|part| self.inner_pattern(part, depth)).collect();
                PatternKind::Tag(label.into(), parts).into()
            }
            &Con::Named(id) => {
                let inner = self.refutable_pattern(&self.world.body(ty), depth);
                if self.world[id].is_opaque { self.opaque_pattern(id, inner) } else { inner }
            }
            _ => {
                let first = ty.args.iter().position(|part| self.is_refutable(part));
                self.structure_pattern(ty, |this, index, part| match Some(index) == first {
                    true => this.refutable_pattern(part, depth.saturating_sub(1)),
                    false => this.inner_pattern(part, depth),
                })
            }
        }
    }

    fn inner_pattern(&mut self, ty: &Ty, depth: usize) -> Pattern {
        if depth > 0 && self.is_refutable(ty) && self.wants(Feature::NestedPattern, 65) {
            self.declare_feature(Feature::NestedPattern);
            self.refutable_pattern(ty, depth - 1)
        } else {
            self.pattern(ty)
        }
    }

    /// A type that stands at several places in `ty`.
    pub(super) fn repeated_part(&mut self, ty: &Ty) -> Option<Ty> {
        let parts: Vec<Ty> =
            places(ty, &Pattern::wildcard(), 2).into_iter().map(|it| it.0).collect();
        let is_repeated = |part: &&Ty| parts.iter().filter(|other| other == part).count() > 1;
        self.choices.pick_if_any(&parts.iter().filter(is_repeated).cloned().collect::<Vec<_>>())
    }

    /// Patterns that each bind one name to another `part` of `ty`.
    pub(super) fn alternatives(&mut self, ty: &Ty, part: &Ty) -> Vec<Pattern> {
        let mut places = places(ty, &self.variable_pattern(part), 2);
        places.retain(|place| place.0 == *part);
        self.choices.shuffle(&mut places);
        places.into_iter().take(3).map(|place| place.1).collect()
    }

    pub(super) fn list_pattern(
        &mut self,
        ty: &Ty,
        length: usize,
        has_rest: bool,
        depth: usize,
    ) -> Pattern {
        self.declare_feature(Feature::ListPattern);
        let mut items: Vec<_> =
            (0..length).map(|_| self.inner_pattern(&ty.args[0], depth)).collect();
        if has_rest {
            let name = self.choices.chance(70).then(|| self.local_name(ty));
            name.iter().for_each(|name| drop(self.bind(name, ty)));
            items.insert(length - self.choices.below(length + 1), PatternKind::Rest(name).into());
        }
        PatternKind::List(items).into()
    }
}

/// Each part of `ty`, down to `depth`, with a pattern that has `inner` there and ignores the rest.
fn places(ty: &Ty, inner: &Pattern, depth: usize) -> Vec<(Ty, Pattern)> {
    let mut found = Vec::new();
    let mut among = |parts: &[Ty], whole: &dyn Fn(Vec<Pattern>) -> PatternKind| {
        for (index, part) in parts.iter().enumerate() {
            let deeper = if depth > 1 { places(part, inner, depth - 1) } else { Vec::new() };
            for (ty, pattern) in [(part.clone(), inner.clone())].into_iter().chain(deeper) {
                let mut patterns = vec![Pattern::wildcard(); parts.len()];
                patterns[index] = pattern;
                found.push((ty, whole(patterns).into()));
            }
        }
    };
    let rest = || vec![PatternKind::Rest(None).into()];
    match &ty.con {
        Con::Tuple => among(&ty.args, &PatternKind::Tuple),
        Con::List => {
            among(&ty.args, &|first| PatternKind::List([first, rest()].concat()));
            among(&ty.args, &|last| PatternKind::List([rest(), last].concat()));
        }
        Con::Union(_) => {
            for (label, payloads) in ty.tags() {
                among(payloads, &|parts| PatternKind::Tag(label.into(), parts));
            }
        }
        _ => {}
    }
    found
}
