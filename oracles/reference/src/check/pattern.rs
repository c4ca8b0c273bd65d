//! The types of patterns, and which unions they close.

use std::collections::BTreeMap;

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{Builtin, FieldPattern, LocalId, Pattern, PatternKind};

use super::generalize::Binder;
use super::{Checker, Checking};
use crate::types::{Entry, Label, RowKind, Type, Types};

impl<'a> Checker<'a> {
    /// A parameter or the left side of a definition.
    pub(super) fn irrefutable(&mut self, pattern: &'a Pattern, ty: Type) -> Checking<()> {
        self.pattern(pattern, ty)?;
        if !matches_anything(pattern) {
            self.close_unions(vec![pattern])?;
            self.matches.push((vec![pattern], ty, pattern.span));
        }
        Ok(())
    }

    /// Unifies a pattern, as open rows, with the type that it matches, and binds its names.
    pub(super) fn pattern(&mut self, pattern: &'a Pattern, ty: Type) -> Checking<()> {
        self.span = pattern.span;
        self.record(pattern.id, pattern.span, ty);
        with_stack(|| {
            if self.is_current() && self.outside_in(pattern, ty)? {
                return Ok(());
            }
            let own = match &pattern.kind {
                PatternKind::Wildcard => return Ok(()),
                PatternKind::Bind(local) => return self.bind_local(*local, pattern, ty),
                PatternKind::As(inner, local) => {
                    self.pattern(inner, ty)?;
                    return self.bind_local(*local, pattern, ty);
                }
                PatternKind::Number(number) => self.literal(number, pattern.span),
                PatternKind::Str(_) => Type::STR,
                PatternKind::Tag { name, args } => {
                    let payloads = self.parts(args)?;
                    self.open_row(RowKind::Union, vec![Entry::tag(name, payloads)])
                }
                PatternKind::Unwrap { opaque, inner } => {
                    let (own, payload) = self.attempt(|this| this.fresh_opaque(*opaque))?;
                    self.pattern(inner, payload)?;
                    own
                }
                PatternKind::Record(fields) if fields.is_empty() => {
                    self.store.row(RowKind::Record, Vec::new(), None)
                }
                PatternKind::Record(fields) => {
                    let entries =
                        fields.iter().map(|field| self.field(field)).collect::<Checking<_>>()?;
                    self.open_row(RowKind::Record, entries)
                }
                PatternKind::Tuple(elements) => {
                    let types = self.parts(elements)?;
                    let entries = types.iter().enumerate().map(|(at, ty)| Entry::element(at, *ty));
                    self.open_row(RowKind::Tuple, entries.collect())
                }
                PatternKind::List { before, rest, after } => {
                    let item = self.fresh();
                    let list = self.store.builtin(Builtin::List, &[item]);
                    before.iter().try_for_each(|part| self.pattern(part, item))?;
                    rest.iter().try_for_each(|rest| self.pattern(rest, list))?;
                    after.iter().try_for_each(|part| self.pattern(part, item))?;
                    list
                }
            };
            self.expect(pattern.span, own, ty)
        })
    }

    /// In the current dialect what a field's pattern meets depends on the field's kind, so a type is
    /// passed down before the parts are looked at. Says whether the pattern is one with parts.
    fn outside_in(&mut self, pattern: &'a Pattern, ty: Type) -> Checking<bool> {
        let mut parts: Vec<(&Pattern, Type)> = Vec::new();
        let mut part = |this: &mut Self, inner| parts.push_mut((inner, this.fresh())).1;
        let own = match &pattern.kind {
            PatternKind::Tag { name, args } => {
                let payloads = args.iter().map(|arg| part(self, arg)).collect();
                self.open_row(RowKind::Union, vec![Entry::tag(name, payloads)])
            }
            PatternKind::Tuple(elements) => {
                let entries = elements
                    .iter()
                    .enumerate()
                    .map(|(at, it)| Entry::element(at, part(self, it)))
                    .collect();
                self.store.row(RowKind::Tuple, entries, None)
            }
            PatternKind::Unwrap { opaque, inner } => {
                let (own, payload) = self.attempt(|this| this.fresh_opaque(*opaque))?;
                parts.push((inner, payload));
                own
            }
            PatternKind::List { before, rest, after } => {
                let item = self.fresh();
                let list = self.store.builtin(Builtin::List, &[item]);
                parts.extend(
                    before
                        .iter()
                        .chain(after)
                        .map(|it| (it, item))
                        .chain(rest.as_deref().map(|it| (it, list))),
                );
                list
            }
            PatternKind::Record(fields) => {
                let mut entries = Vec::new();
                for FieldPattern { name, pattern: inner, .. } in fields {
                    entries.push(match self.attempt(|this| this.optional_field(ty, name))? {
                        Some(known) => {
                            parts.push((inner, self.optional(known.parts[1])));
                            known
                        }
                        None => Entry::field(
                            name,
                            Type::REQUIRED,
                            parts.push_mut((inner, self.fresh())).1,
                        ),
                    });
                }
                let end =
                    self.module.is_open_pattern(pattern.id, fields.len()).then(|| self.fresh());
                self.store.separate_row(RowKind::Record, entries, end)
            }
            _ => return Ok(false),
        };
        self.expect(pattern.span, own, ty)?;
        parts.into_iter().try_for_each(|(inner, ty)| self.pattern(inner, ty))?;
        Ok(true)
    }

    fn part(&mut self, pattern: &'a Pattern) -> Checking<Type> {
        let ty = self.fresh();
        self.pattern(pattern, ty)?;
        Ok(ty)
    }

    fn parts(&mut self, patterns: &'a [Pattern]) -> Checking<Types> {
        patterns.iter().map(|pattern| self.part(pattern)).collect()
    }

    fn field(&mut self, field: &'a FieldPattern) -> Checking<Entry> {
        let ty = self.part(&field.pattern)?;
        let Some(default) = &field.default else {
            return Ok(Entry::field(&field.name, Type::REQUIRED, ty));
        };
        self.check(default, ty)?;
        Ok(Entry::field(&field.name, self.fresh_presence(), ty))
    }

    fn bind_local(&mut self, local: LocalId, pattern: &Pattern, ty: Type) -> Checking<()> {
        if let Some(from_alternative) = &self.typing.locals[local.0 as usize] {
            return self.expect(pattern.span, ty, from_alternative.ty);
        }
        self.environment.push(ty);
        self.define(Binder::Local(local), self.monomorphic(ty));
        Ok(())
    }

    /// Given the patterns at one position, closes the unions there and below that have no wildcard.
    pub(super) fn close_unions(&mut self, patterns: Vec<&'a Pattern>) -> Checking<()> {
        let patterns =
            Vec::from_iter(patterns.into_iter().map(|it| it.bare(self.module.dialect())));
        if patterns.iter().any(|pattern| matches_anything(pattern)) {
            return Ok(());
        }
        let mut below = BTreeMap::<(Option<Label>, usize), Vec<&Pattern>>::new();
        let mut place = |label, index, part| below.entry((label, index)).or_default().push(part);
        let mut every_pattern_counts = false;
        for pattern in &patterns {
            match &without_names(pattern).kind {
                PatternKind::Tag { name, args } => {
                    if let Some((ty, _)) = self.typing.nodes[pattern.id.index as usize] {
                        self.attempt(|this| this.close(ty))?;
                    }
                    let label = Label::Name(name.clone());
                    args.iter()
                        .enumerate()
                        .for_each(|(at, arg)| place(Some(label.clone()), at, arg));
                }
                PatternKind::Unwrap { inner, .. } => place(None, 0, &**inner),
                PatternKind::List { before, after, .. } => {
                    before.iter().chain(after).for_each(|item| place(None, 0, item));
                }
                PatternKind::Record(fields) => {
                    every_pattern_counts = true;
                    fields
                        .iter()
                        .for_each(|f| place(Some(Label::Name(f.name.clone())), 0, &f.pattern));
                }
                PatternKind::Tuple(elements) => {
                    every_pattern_counts = true;
                    elements.iter().enumerate().for_each(|(at, element)| place(None, at, element));
                }
                _ => {}
            }
        }
        // A record or tuple pattern that leaves a part out has a wildcard there.
        let named = below
            .into_values()
            .filter(|parts| !every_pattern_counts || parts.len() >= patterns.len());
        with_stack(|| named.into_iter().try_for_each(|parts| self.close_unions(parts)))
    }
}

pub(super) fn without_names(mut pattern: &Pattern) -> &Pattern {
    while let PatternKind::As(inner, _) = &pattern.kind {
        pattern = inner;
    }
    pattern
}

pub(super) fn matches_anything(pattern: &Pattern) -> bool {
    match &without_names(pattern).kind {
        PatternKind::Wildcard | PatternKind::Bind(_) => true,
        PatternKind::List { before, rest, after } => {
            before.is_empty() && rest.is_some() && after.is_empty()
        }
        _ => false,
    }
}
