//! Patterns, which bind their names as they are built.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::Builder;
use super::ty::{Con, Ty};
use crate::current::quote::{binder, ident, path};
use crate::feature::Feature;
use crate::names::VALUES;

/// How a pattern is to be built.
#[derive(Clone, Copy)]
struct Shape {
    /// Whether the value's type may not be known yet, so that the pattern has to name a nominal one.
    is_loose: bool,
    may_fail: bool,
    binds: bool,
    depth: usize,
}

impl Builder<'_, '_> {
    pub(super) fn irrefutable(&mut self, ty: &Ty, is_loose: bool) -> Pattern {
        self.pattern(ty, Shape { is_loose, may_fail: false, binds: true, depth: 0 })
    }

    pub(super) fn refutable(&mut self, ty: &Ty, is_loose: bool, binds: bool) -> Pattern {
        self.pattern(ty, Shape { is_loose, may_fail: true, binds, depth: 0 })
    }

    /// The type that a tag or a record in a pattern is written with, if any.
    pub(super) fn pattern_owner(&mut self, ty: &Ty, is_loose: bool) -> TypePath {
        let is_named = match self.nominal(ty) {
            None => false,
            Some(nominal) if nominal.is_builtin => self.choices.chance(10),
            Some(_) => is_loose || !self.wants(Feature::ImplicitNominal, 60),
        };
        path(if is_named { ty.name() } else { "" })
    }

    fn pattern(&mut self, ty: &Ty, shape: Shape) -> Pattern {
        let goes_in = match shape.depth {
            0 if shape.may_fail => true,
            1 | 2 if shape.may_fail => self.wants(Feature::NestedPattern, 55),
            0..=2 => self.wants(Feature::Destructure, 45),
            _ => false,
        };
        let inner = Shape { depth: shape.depth + 1, ..shape };
        let pattern = match goes_in.then(|| self.structure(ty, inner)).flatten() {
            Some(pattern) => {
                self.declare_feature(match shape.may_fail {
                    true if shape.depth > 0 => Feature::NestedPattern,
                    true => Feature::When,
                    false => Feature::Destructure,
                });
                pattern.into()
            }
            None if !shape.binds || self.choices.chance(6) => PatternKind::Wildcard.into(),
            None => binder(&self.bound_name(ty, shape)),
        };
        if shape.binds && self.wants(Feature::Pointless, 4) {
            PatternKind::As(Box::new(pattern), ident(&self.bound_name(ty, shape))).into()
        } else if self.wants(Feature::GroupedPattern, 3) {
            self.declare_feature(Feature::GroupedPattern);
            PatternKind::Parenthesized(Box::new(pattern)).into()
        } else {
            pattern
        }
    }

    fn bound_name(&mut self, ty: &Ty, shape: Shape) -> Name {
        let name = self.name_for(ty);
        self.bind(&name, ty, shape.is_loose);
        name
    }

    fn patterns(&mut self, types: &[Ty], shape: Shape) -> Vec<Pattern> {
        types.iter().map(|ty| self.pattern(ty, shape)).collect()
    }

    /// `None` if no pattern of this shape looks into the type.
    fn structure(&mut self, ty: &Ty, shape: Shape) -> Option<PatternKind> {
        let (backing, nominal) = (self.backing(ty), self.nominal(ty));
        if nominal.is_some_and(|it| !it.omissible.is_empty()) {
            return None;
        }
        Some(match (&backing.con, nominal.is_some()) {
            (Con::Union, _) if shape.may_fail || backing.args.len() == 1 => {
                let (tag, payloads) =
                    self.choices.pick_if_any(&Vec::from_iter(backing.labels()))?;
                self.tag_pattern(ty, tag, payloads, shape)
            }
            (Con::Union, _) => return None,
            (Con::Record, _) => self.record_pattern(ty, &backing, shape)?,
            (Con::Tuple, true) if self.choices.chance(60) => {
                PatternKind::Construct(path(ty.name()), self.patterns(&backing.args, shape))
            }
            (_, true) => PatternKind::Construct(path(ty.name()), self.patterns(&[backing], shape)),
            (Con::Tuple, _) => PatternKind::Tuple(self.patterns(&ty.args, shape)),
            _ if ty.name() == "List" && self.settings.allows(Feature::ListPattern) => {
                self.list_pattern(ty, shape)
            }
            _ if !shape.may_fail => return None,
            _ if ty.name() == "Str" => self.string_pattern(ty, shape),
            _ => {
                let number = ty.number().filter(|it| !it.is_float())?;
                let spelling = match self.choices.chance(70) {
                    true => self.choices.pick(&["0", "1", "2", "3"]).into(),
                    false => self.number_spelling(number).into(),
                };
                let is_character = rocsmith_syntax::Name::as_str(&spelling).starts_with('\'');
                let suffix = path(if is_character || self.wants(Feature::BareLiteral, 90) {
                    ""
                } else {
                    ty.name()
                });
                PatternKind::Number(Numeral { spelling, suffix })
            }
        })
    }

    fn tag_pattern(&mut self, ty: &Ty, tag: &Name, payloads: &[Ty], shape: Shape) -> PatternKind {
        let owner = self.pattern_owner(ty, shape.is_loose);
        PatternKind::Tag(
            owner,
            tag.clone(),
            Some(self.patterns(payloads, shape)).filter(|it| !it.is_empty()),
        )
    }

    /// One that matches each value with this tag.
    pub(super) fn whole_tag(
        &mut self,
        ty: &Ty,
        tag: &Name,
        payloads: &[Ty],
        is_loose: bool,
    ) -> Pattern {
        self.tag_pattern(
            ty,
            tag,
            payloads,
            Shape { is_loose, may_fail: false, binds: true, depth: 1 },
        )
        .into()
    }

    fn record_pattern(&mut self, ty: &Ty, record: &Ty, shape: Shape) -> Option<PatternKind> {
        let is_open = record.rest().is_some();
        let has_rest = self.wants(Feature::RecordRest, if is_open { 100 } else { 45 });
        if is_open && !has_rest {
            return None;
        }
        let (mut fields, mut others) = (Vec::new(), Vec::new());
        for (name, part) in record.labels() {
            if has_rest && self.choices.chance(45) {
                others.push(Ty::labelled(name, part.to_vec()));
            } else if shape.binds && !self.is_bound(name) && self.choices.chance(50) {
                self.bind(name, &part[0], shape.is_loose);
                fields.push((ident(name), None));
            } else {
                fields.push((ident(name), Some(self.pattern(&part[0], shape))));
            }
        }
        let names_rest = has_rest && !is_open && shape.binds && self.choices.chance(60);
        let rest =
            names_rest.then(|| ident(&self.bound_name(&Ty::new(Con::Record, others), shape)));
        if has_rest {
            self.declare_feature(Feature::RecordRest);
        }
        Some(PatternKind::Record(
            self.pattern_owner(ty, shape.is_loose),
            fields,
            has_rest.then_some(rest),
        ))
    }

    fn list_pattern(&mut self, ty: &Ty, shape: Shape) -> PatternKind {
        let count = if shape.may_fail { self.choices.weighted(&[2, 4, 3, 1]) } else { 0 };
        let items = self.patterns(&vec![ty.args[0].clone(); count], shape);
        let rest = (!shape.may_fail || count > 0 && self.choices.chance(60)).then(|| {
            let name = (shape.binds && self.choices.chance(50))
                .then(|| ident(&self.bound_name(ty, shape)));
            (count - self.choices.below(count + 1), name)
        });
        self.declare_feature(Feature::ListPattern);
        PatternKind::List(items, rest)
    }

    fn string_pattern(&mut self, ty: &Ty, shape: Shape) -> PatternKind {
        if !self.wants(Feature::StringPattern, 60) {
            let text = self.text();
            return PatternKind::Str(Vec::from_iter(
                (!text.is_empty()).then(|| StrPart::Text(text.into())),
            ));
        }
        self.declare_feature(Feature::StringPattern);
        let pieces = self.choices.pick(&["a*", "*c", "*,*", "twenty-* bytes*", "*", " * "]);
        let mut parts = Vec::new();
        for (at, text) in pieces.split('*').enumerate() {
            if at > 0 {
                let name =
                    (shape.binds && self.choices.chance(80)).then(|| self.bound_name(ty, shape));
                parts.push(StrPart::Interpolated(
                    name.map_or(PatternKind::Wildcard, PatternKind::Name).into(),
                ));
            }
            parts.extend((!text.is_empty()).then(|| StrPart::Text(text.into())));
        }
        PatternKind::Str(parts)
    }

    /// With the names that it defines.
    pub(super) fn top_level_pattern(&mut self, ty: &Ty) -> (Pattern, Vec<(Name, Ty)>) {
        let (mut pattern, locals) = self.at_top_level(|this| {
            let shape = Shape { is_loose: true, may_fail: false, binds: true, depth: 1 };
            (
                this.structure(ty, shape).unwrap_or(PatternKind::Wildcard).into(),
                std::mem::take(&mut this.scope.locals),
            )
        });
        let renamed =
            Vec::from_iter(locals.iter().map(|it| (it.head.name(), self.names.next_of(VALUES))));
        let rename = |name: &mut Name| {
            renamed
                .iter()
                .filter(|it| it.0 == name)
                .take(1)
                .cloned()
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|it| *name = it.1);
        };
        Pattern::walk(&mut pattern, &mut |part| match part {
            Part::Pattern(Pattern { kind: PatternKind::Record(_, fields, rest), .. }) => {
                fields.iter_mut().for_each(|it| _ = it.1.get_or_insert_with(|| binder(&it.0.name)));
                rest.iter_mut().flatten().for_each(|it| rename(&mut it.name));
            }
            Part::Pattern(Pattern { kind, .. }) => match kind {
                PatternKind::Name(name) | PatternKind::As(_, Ident { name, .. }) => rename(name),
                PatternKind::List(_, Some((_, Some(rest)))) => rename(&mut rest.name),
                _ => {}
            },
            _ => {}
        });
        (
            pattern,
            renamed
                .iter()
                .zip(&locals)
                .map(|(name, it)| (name.1.clone(), it.head.ty.clone()))
                .collect(),
        )
    }
}
