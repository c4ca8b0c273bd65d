//! Finds a value that no pattern matches, after Luc Maranget's "Warnings for pattern matching".

use rocsmith_syntax::limits::with_stack;
use rocsmith_syntax::resolved::{Builtin, Pattern, PatternKind, Program};
use rocsmith_syntax::{Dialect, Name};
use rustc_hash::FxHashMap;

use crate::store::Store;
use crate::types::{Head, Label, RowKind, Var, Vars};

const MAX_STEPS: usize = 20_000_000;

pub(crate) struct TooComplex;

/// The columns are stored last first. `None` matches anything.
type Line<'a> = Vec<Option<&'a Pattern>>;

/// One way to build a value of a column's type.
enum Constructor {
    Tag(Label),
    Product(RowKind, Vec<Label>),
    Wrap(String),
    /// With `true`, the list may also be longer.
    List(bool),
}

struct Search<'a> {
    store: &'a Store,
    program: &'a Program,
    type_of: &'a dyn Fn(&Pattern) -> Var,
    steps: usize,
}

pub(crate) fn find_missing(
    store: &Store,
    program: &Program,
    type_of: &dyn Fn(&Pattern) -> Var,
    patterns: &[&Pattern],
    ty: Var,
) -> Result<Option<String>, TooComplex> {
    let lines =
        patterns.iter().map(|pattern| vec![refutable(pattern, program.dialect())]).collect();
    let missing = Search { store, program, type_of, steps: 0 }.missing(lines, vec![ty])?;
    Ok(missing.and_then(|mut values| values.pop()))
}

fn refutable(pattern: &Pattern, dialect: Dialect) -> Option<&Pattern> {
    Some(pattern.bare(dialect))
        .filter(|it| !matches!(it.kind, PatternKind::Wildcard | PatternKind::Bind(_)))
}

impl Search<'_> {
    /// A value for each column, which together no line matches.
    fn missing(
        &mut self,
        mut lines: Vec<Line>,
        mut types: Vec<Var>,
    ) -> Result<Option<Vec<String>>, TooComplex> {
        self.steps += 1 + lines.len() * types.len();
        if self.steps > MAX_STEPS {
            return Err(TooComplex);
        }
        if lines.iter().any(|line| line.iter().all(Option::is_none)) {
            return Ok(None);
        }
        let Some(ty) = types.pop() else { return Ok(Some(Vec::new())) };
        let dialect = self.program.dialect();
        let ty = if dialect == Dialect::Current { self.store.backing(ty) } else { ty };
        if self.is_empty(ty) {
            return Ok(None);
        }
        let heads: Vec<&Pattern> = lines.iter().filter_map(|line| *line.last()?).collect();
        let (constructors, complete) =
            if heads.is_empty() { (Vec::new(), false) } else { self.constructors(ty, &heads) };
        // Each tag looks only at the lines that can match it.
        let (mut by_tag, mut untagged) = (FxHashMap::<&Name, Vec<&Line>>::default(), Vec::new());
        for line in &lines {
            match line.last().copied().flatten().map(|head| &head.kind) {
                Some(PatternKind::Tag { name, .. }) => by_tag.entry(name).or_default().push(line),
                _ => untagged.push(line),
            }
        }
        for (constructor, parts) in constructors {
            let tagged = match &constructor {
                Constructor::Tag(Label::Name(name)) => by_tag.get(name),
                _ => None,
            };
            let narrowed = (tagged.into_iter().flatten().chain(&untagged))
                .filter_map(|line| specialize(line, &constructor, parts.len(), dialect))
                .collect();
            let columns = types.iter().chain(parts.iter().rev()).copied().collect();
            if let Some(mut values) = with_stack(|| self.missing(narrowed, columns))? {
                let shown: Vec<String> = values.drain(types.len()..).rev().collect();
                values.push(show(&constructor, shown));
                return Ok(Some(values));
            }
        }
        if complete {
            return Ok(None);
        }
        lines.retain_mut(|line| line.pop().flatten().is_none());
        let values = with_stack(|| self.missing(lines, types))?;
        Ok(values.map(|values| values.into_iter().chain(["_".into()]).collect()))
    }

    fn is_empty(&self, ty: Var) -> bool {
        !matches!(&self.store.get(ty).head, Head::Row(_, labels) if !labels.is_empty())
            && self.store.row_end(ty) == Var::closed(RowKind::Union)
            && self.store.flatten(ty).is_some_and(|row| row.entries.is_empty())
    }

    /// The constructors with the types of their parts, and whether the type has no others.
    fn constructors(&self, ty: Var, heads: &[&Pattern]) -> (Vec<(Constructor, Vec<Var>)>, bool) {
        let node = self.store.get(ty);
        match (&node.head, self.store.flatten(ty)) {
            (_, Some(row)) if row.kind == RowKind::Union => {
                let tags = row
                    .entries
                    .into_iter()
                    .filter(|tag| !tag.1.iter().any(|&it| self.is_empty(it)));
                let tags = tags.map(|(tag, payloads)| (Constructor::Tag(tag), payloads.into_vec()));
                (tags.collect(), row.rest == Var::closed(RowKind::Union))
            }
            (_, Some(row)) => {
                let named = |label: &Label| heads.iter().find_map(|head| part(head, label));
                let parts = row
                    .entries
                    .into_iter()
                    .filter(|entry| row.kind == RowKind::Tuple || named(&entry.0).is_some());
                // The pattern of an optional field sees a `Try`.
                let column = |(label, parts): (Label, Vars)| match (
                    &self.store.get(parts[0]).head,
                    named(&label),
                ) {
                    (Head::Optional, Some(pattern)) => (label, (self.type_of)(pattern)),
                    _ => (label, parts[parts.len() - 1]),
                };
                let (labels, types) = parts.map(column).unzip();
                (vec![(Constructor::Product(row.kind, labels), types)], true)
            }
            (Head::Opaque(id), _) => {
                let name = format!("@{}", self.program.type_decl(*id).name);
                (
                    vec![(
                        Constructor::Wrap(name),
                        node.children.last().copied().into_iter().collect(),
                    )],
                    true,
                )
            }
            (Head::Builtin(Builtin::List), _) => {
                let (mut exact, mut front, mut back) = (0, 0, 0);
                for head in heads {
                    match &head.kind {
                        PatternKind::List { before, rest: None, .. } => {
                            exact = exact.max(before.len() + 1)
                        }
                        PatternKind::List { before, after, .. } => {
                            (front, back) = (front.max(before.len()), back.max(after.len()));
                        }
                        _ => {}
                    }
                }
                let longest = exact.max(front + back);
                let list =
                    |length| (Constructor::List(length == longest), vec![node.children[0]; length]);
                ((0..=longest).map(list).collect(), true)
            }
            _ => (Vec::new(), false),
        }
    }
}

fn part<'a>(pattern: &'a Pattern, label: &Label) -> Option<&'a Pattern> {
    match (&pattern.kind, label) {
        (PatternKind::Record(fields), Label::Name(name)) => {
            fields.iter().find(|field| field.name == *name).map(|field| &field.pattern)
        }
        (PatternKind::Tuple(elements), Label::Position(at)) => elements.get(*at as usize),
        _ => None,
    }
}

/// What is left of a line once its first value is known to be built by `constructor`.
fn specialize<'a>(
    line: &Line<'a>,
    constructor: &Constructor,
    count: usize,
    dialect: Dialect,
) -> Option<Line<'a>> {
    let refutable = |pattern| refutable(pattern, dialect);
    let (head, others) = line.split_last()?;
    let parts: Line = match (head, head.map(|head| &head.kind), constructor) {
        (None, ..) => vec![None; count],
        (_, Some(PatternKind::Tag { name, args }), Constructor::Tag(Label::Name(tag)))
            if name == tag =>
        {
            args.iter().map(refutable).collect()
        }
        (Some(head), _, Constructor::Product(_, labels)) => {
            labels.iter().map(|label| part(head, label).and_then(refutable)).collect()
        }
        (_, Some(PatternKind::Unwrap { inner, .. }), _) => vec![refutable(inner)],
        (_, Some(PatternKind::List { before, rest, after }), _) => {
            let gap = count
                .checked_sub(before.len() + after.len())
                .filter(|&gap| gap == 0 || rest.is_some())?;
            before
                .iter()
                .map(refutable)
                .chain(vec![None; gap])
                .chain(after.iter().map(refutable))
                .collect()
        }
        _ => return None,
    };
    Some(others.iter().copied().chain(parts.into_iter().rev()).collect())
}

fn show(constructor: &Constructor, mut parts: Vec<String>) -> String {
    match constructor {
        Constructor::Tag(tag) if parts.is_empty() => tag.to_string(),
        Constructor::Tag(tag) => format!("{tag}({})", parts.join(", ")),
        Constructor::Wrap(name) => format!("{name}({})", parts.join(", ")),
        Constructor::Product(RowKind::Record, labels) => {
            let fields = labels.iter().zip(parts).map(|(label, part)| format!("{label}: {part}"));
            format!("{{ {} }}", fields.collect::<Vec<_>>().join(", ")).replace("{  }", "{}")
        }
        Constructor::Product(..) => format!("({})", parts.join(", ")),
        Constructor::List(longer) => {
            parts.extend(longer.then(|| "..".into()));
            format!("[{}]", parts.join(", "))
        }
    }
}
