//! The types of patterns, and the closing of the unions that they cover.

use std::collections::BTreeMap;

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{Builtin, FieldPattern, LocalId, Pattern, PatternKind};
use smallvec::smallvec;

use crate::solver::Solver;
use crate::types::{Binding, Label, RowKind, Var};

impl Solver {
    /// Checks all the patterns that one value meets.
    pub(super) fn check_patterns(&mut self, patterns: &[&Pattern], subject: Var) {
        for pattern in patterns {
            self.check_pattern(pattern, subject);
        }
        self.close_unions(patterns);
    }

    fn bind_local(&mut self, local: LocalId, pattern: &Pattern, ty: Var) {
        match self.own_tables().locals[local.0 as usize] {
            Some(alternative) => self.expect(pattern.span, "this name", ty, alternative.ty),
            None => self.own_tables().locals[local.0 as usize] = Some(Binding { ty, scheme: None }),
        }
    }

    fn check_pattern(&mut self, pattern: &Pattern, subject: Var) {
        self.own_tables().types[pattern.id.index as usize] = subject;
        self.context.span = pattern.span;
        let mut parts: Vec<(&Pattern, Var)> = Vec::new();
        let mut part = |solver: &mut Self, pattern| {
            parts.push((pattern, solver.store.fresh()));
            parts[parts.len() - 1].1
        };
        let shape = match &pattern.kind {
            PatternKind::Wildcard => return,
            PatternKind::Bind(local) => return self.bind_local(*local, pattern, subject),
            PatternKind::As(inner, local) => {
                self.bind_local(*local, pattern, subject);
                parts.push((inner, subject));
                subject
            }
            PatternKind::Number(number) => self.number(number, pattern.id),
            PatternKind::Str(_) => Var::STR,
            PatternKind::Tag { name, args } => {
                let payloads = args.iter().map(|arg| part(self, arg)).collect();
                self.store.open_row(RowKind::Union, vec![(Label::Name(name.clone()), payloads)])
            }
            PatternKind::Unwrap { opaque, inner } => {
                let (opaque, payload) = self.fresh_wrapper(*opaque);
                parts.push((inner, payload));
                opaque
            }
            PatternKind::Record(fields) if self.is_current() => {
                let mut entries = Vec::new();
                for FieldPattern { name, pattern, .. } in fields {
                    let (presence, ty) =
                        (self.optional_presence(subject, name), self.store.fresh());
                    parts.push((
                        pattern,
                        if presence.is_some() { self.optional_value(ty) } else { ty },
                    ));
                    entries.push((
                        Label::Name(name.clone()),
                        smallvec![presence.unwrap_or(Var::REQUIRED), ty],
                    ));
                }
                match self.module().is_open_pattern(pattern.id, fields.len()) {
                    true => self.store.open_row(RowKind::Record, entries),
                    false => self.record_row(entries, Var::closed(RowKind::Record)),
                }
            }
            PatternKind::Record(fields) if fields.is_empty() => Var::closed(RowKind::Record),
            PatternKind::Record(fields) => {
                let entries = fields.iter().map(|field| {
                    let presence =
                        if field.default.is_some() { self.store.fresh() } else { Var::REQUIRED };
                    (
                        Label::Name(field.name.clone()),
                        smallvec![presence, part(self, &field.pattern)],
                    )
                });
                let entries = entries.collect();
                self.store.open_row(RowKind::Record, entries)
            }
            PatternKind::Tuple(elements) => {
                let entry = |(at, element)| (Label::Position(at), smallvec![part(self, element)]);
                let entries = (0..).zip(elements).map(entry).collect();
                match self.module().is_open_pattern(pattern.id, elements.len()) {
                    true => self.store.open_row(RowKind::Tuple, entries),
                    false => self.store.row(RowKind::Tuple, entries, Var::closed(RowKind::Tuple)),
                }
            }
            PatternKind::List { before, rest, after } => {
                let element = self.store.fresh();
                let list = self.store.apply(Builtin::List, element);
                parts.extend(before.iter().chain(after).map(|pattern| (pattern, element)));
                parts.extend(rest.as_deref().map(|rest| (rest, list)));
                list
            }
        };
        self.expect(pattern.span, "this pattern", shape, subject);
        for (index, (part, ty)) in parts.into_iter().enumerate() {
            with_stack(|| self.check_pattern(part, ty));
            if let PatternKind::Record(fields) = &pattern.kind
                && let Some(default) = &fields[index].default
            {
                self.check(default, "this default", ty);
            }
        }
    }

    /// Closes each union that the patterns name tags of, unless a wildcard is at or above it.
    fn close_unions(&mut self, patterns: &[&Pattern]) {
        let mut below: BTreeMap<(Option<Label>, usize), Vec<&Pattern>> = BTreeMap::new();
        let (mut union, mut products) = (None, 0);
        for pattern in
            patterns.iter().map(|it| it.bare(self.module().dialect())).collect::<Vec<_>>()
        {
            let mut add = |label, index, part| below.entry((label, index)).or_default().push(part);
            match &pattern.kind {
                PatternKind::Wildcard | PatternKind::Bind(_) => return,
                PatternKind::List { before, rest: Some(_), after }
                    if before.len() + after.len() == 0 =>
                {
                    return;
                }
                PatternKind::As(..) | PatternKind::Number(_) | PatternKind::Str(_) => {}
                PatternKind::Tag { name, args } => {
                    union = Some(pattern);
                    for (index, arg) in args.iter().enumerate() {
                        add(Some(Label::Name(name.clone())), index, arg);
                    }
                }
                PatternKind::Unwrap { inner, .. } => add(None, 0, inner),
                PatternKind::List { before, after, .. } => {
                    before.iter().chain(after).for_each(|element| add(None, 0, element));
                }
                PatternKind::Record(fields) => {
                    products += 1;
                    for field in fields {
                        add(Some(Label::Name(field.name.clone())), 0, &field.pattern);
                    }
                }
                PatternKind::Tuple(elements) => {
                    products += 1;
                    (0..)
                        .zip(elements)
                        .for_each(|(at, element)| add(Some(Label::Position(at)), 0, element));
                }
            }
        }
        if let Some(pattern) = union {
            let end = self.store.row_end(self.type_of(pattern.id));
            if self.store.is_flexible(end) {
                self.expect(pattern.span, "this pattern", end, Var::closed(RowKind::Union));
            }
        }
        // A field that some pattern leaves out has a wildcard there.
        for parts in below.values().filter(|parts| parts.len() >= products) {
            with_stack(|| self.close_unions(parts));
        }
    }
}
