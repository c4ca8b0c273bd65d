//! Whether some patterns match every value, after Maranget's "Warnings for pattern matching".

use std::collections::{BTreeMap, BTreeSet};

use rocsmith_syntax::Dialect;
use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{Pattern, PatternKind};

use super::pattern::matches_anything;
use super::{Checker, Checking};
use crate::types::{Label, Node, RowKind, Type};

/// The question is NP-hard, so the cells that one `when` may visit are counted.
const MAX_CELLS: usize = 50_000_000;

/// The patterns that remain to be matched, the next one last. `None` is a wildcard.
type Line<'a> = Vec<Option<&'a Pattern>>;

type Parts<'a, 'f> = dyn Fn(&'a PatternKind) -> Option<Line<'a>> + 'f;

struct TooHard;

impl<'a> Checker<'a> {
    pub(super) fn check_matches(&mut self) -> Checking<()> {
        let dialect = self.module.dialect();
        for (patterns, ty, span) in &std::mem::take(&mut self.matches) {
            let lines = patterns.iter().map(|pattern| vec![cell(pattern, dialect)]).collect();
            let (code, title) = match self.covers(lines, &mut 0) {
                Ok(true) => continue,
                Ok(false) => ("non-exhaustive", "Some values match no pattern"),
                Err(TooHard) => ("limit", "These patterns are too many to check"),
            };
            return Err(self.error(code, title, *span, format!("this matches {}", self.show(*ty))));
        }
        Ok(())
    }

    fn covers(&mut self, mut lines: Vec<Line<'a>>, cells: &mut usize) -> Result<bool, TooHard> {
        let dialect = self.module.dialect();
        let cell = |pattern| cell(pattern, dialect);
        if lines.iter().any(|line| line.iter().all(Option::is_none)) {
            return Ok(true);
        }
        if lines.is_empty() {
            return Ok(false);
        }
        let heads: Vec<_> = lines.iter_mut().map(|line| line.pop().flatten()).collect();
        let kinds = || heads.iter().flatten().map(|head| &head.kind);

        let subject =
            heads.iter().flatten().next().and_then(|it| self.typing.nodes[it.id.index as usize]);
        let row =
            subject.map(|(ty, _)| self.row_behind(ty)).transpose().map_err(|_| TooHard)?.flatten();
        let mut inhabited = row.as_ref().map_or(Vec::new(), |row| row.entries.to_vec());
        inhabited.retain(|tag| !tag.parts.iter().any(|part| self.is_empty(*part)));
        // Whether the values of one constructor are covered by the lines at `places`. `parts` takes
        // a head that matches it apart.
        let mut covered_by = |places: &[usize], arity: usize, parts: &Parts<'a, '_>| {
            *cells += places.len() * (lines[0].len() + arity + 1);
            if *cells > MAX_CELLS {
                return Err(TooHard);
            }
            let specialize = |at: &usize| {
                let mut parts = heads[*at].map_or(Some(Vec::new()), |head| parts(&head.kind))?;
                parts.resize(arity, None);
                Some(lines[*at].iter().copied().chain(parts.into_iter().rev()).collect())
            };
            with_stack(|| self.covers(places.iter().filter_map(specialize).collect(), cells))
        };
        let all: Vec<usize> = (0..lines.len()).collect();
        let mut covered = |arity, parts: &Parts<'a, '_>| covered_by(&all, arity, parts);
        let Some(first) = heads.iter().flatten().next() else { return covered(0, &|_| None) };
        match &first.kind {
            PatternKind::Tag { .. } => {
                let Some(union) = row else { return Ok(false) };
                if union.rest.is_some() {
                    return covered(0, &|_| None);
                }
                let tag_at = |at: &usize| match &heads[*at]?.kind {
                    PatternKind::Tag { name, .. } => Some(Label::Name(name.clone())),
                    _ => None,
                };
                let mut naming = BTreeMap::<Option<Label>, Vec<usize>>::new();
                all.iter().for_each(|at| naming.entry(tag_at(at)).or_default().push(*at));
                let wildcards = naming.remove(&None).unwrap_or_default();
                let payloads = |kind: &'a PatternKind| match kind {
                    PatternKind::Tag { args, .. } => Some(args.iter().map(cell).collect()),
                    _ => None,
                };
                for tag in &inhabited {
                    let mut places = naming.remove(&Some(tag.label.clone())).unwrap_or_default();
                    places.extend(&wildcards);
                    if !covered_by(&places, tag.parts.len(), &payloads)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            PatternKind::Unwrap { .. } => covered(1, &|kind| match kind {
                PatternKind::Unwrap { inner, .. } => Some(vec![cell(inner)]),
                _ => None,
            }),
            PatternKind::Tuple(_) => {
                let elements = |kind: &'a PatternKind| match kind {
                    PatternKind::Tuple(elements) => {
                        Some(elements.iter().map(cell).collect::<Line>())
                    }
                    _ => None,
                };
                let arity = kinds().filter_map(elements).map(|elements| elements.len()).max();
                covered(arity.unwrap_or(0), &elements)
            }
            PatternKind::Record(_) => {
                let fields = |kind: &'a PatternKind| match kind {
                    PatternKind::Record(fields) => &fields[..],
                    _ => &[],
                };
                let names: BTreeSet<_> =
                    kinds().flat_map(fields).map(|field| &field.name).collect();
                covered(names.len(), &|kind| {
                    let field =
                        |name| cell(&fields(kind).iter().find(|field| field.name == name)?.pattern);
                    Some(names.iter().map(|name| field(name.as_str())).collect())
                })
            }
            PatternKind::List { .. } => {
                // From this length on, a list's two ends are all that any pattern can see.
                let (mut exact, mut front, mut back) = (0, 0, 0);
                for kind in kinds() {
                    match kind {
                        PatternKind::List { before, rest: None, .. } => {
                            exact = exact.max(before.len() + 1)
                        }
                        PatternKind::List { before, after, .. } => {
                            (front, back) = (front.max(before.len()), back.max(after.len()));
                        }
                        _ => {}
                    }
                }
                for length in 0..=exact.max(front + back) {
                    if !covered(length, &|kind| items(kind, length, dialect))? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => covered(0, &|_| None),
        }
    }

    pub(super) fn is_empty(&self, ty: Type) -> bool {
        matches!(self.store.node(ty), Node::Row(row) if row.kind == RowKind::Union && row.entries.is_empty())
    }
}

fn cell(pattern: &Pattern, dialect: Dialect) -> Option<&Pattern> {
    Some(pattern.bare(dialect)).filter(|pattern| !matches_anything(pattern))
}

/// What a list pattern asks of each item of a list of this length.
fn items(kind: &PatternKind, length: usize, dialect: Dialect) -> Option<Line<'_>> {
    let cell = |pattern| cell(pattern, dialect);
    let PatternKind::List { before, rest, after } = kind else { return None };
    let skipped =
        length.checked_sub(before.len() + after.len()).filter(|n| *n == 0 || rest.is_some())?;
    let middle = std::iter::repeat_n(None, skipped);
    Some(before.iter().map(cell).chain(middle).chain(after.iter().map(cell)).collect())
}
