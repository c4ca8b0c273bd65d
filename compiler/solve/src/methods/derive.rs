//! Derived methods, as Roc source. Each handles one layer of a type, and dispatches on the parts.

use rocsmith_faults::{Fault, Faults};
use rocsmith_syntax::Name;
use rocsmith_syntax::current::resolve_generated;
use rocsmith_syntax::resolved::{GlobalId, Type, TypeDeclId, hidden};

use super::choose::Choice;
use super::parts;
use crate::derive::{balanced, join, tag_pattern};
use crate::solver::Solver;
use crate::types::{Head, Label, RowKind, Var};

/// The outermost layer of a type, without the types of its parts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Record(Vec<(Label, FieldKind)>),
    Tuple(usize),
    Union(Tags),
    Nominal(TypeDeclId),
}

/// Each with its number of payloads.
type Tags = Vec<(Label, usize)>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum FieldKind {
    Required,
    /// A `Try` whose error may be `Missing`.
    Missable,
    Optional,
    Defaulted(GlobalId),
}

pub(super) fn is_derivable(name: &str) -> bool {
    let for_shapes = [hidden::INSPECT, hidden::BLANK, hidden::SPLIT, hidden::JOIN];
    for_shapes.contains(&name)
        || [hidden::PARSE_KEY, hidden::ENCODE_KEY].contains(&name)
        || ["is_eq", "to_hash", "map", "parser_for", "encoder_for"].contains(&name)
}

impl Solver {
    pub(super) fn shape_of(&self, row: Var) -> Shape {
        let row = self.store.flatten(row).expect("the receiver is a row");
        let kind = |parts: &[Var]| match self.store.get(parts[0]).head {
            Head::Optional => FieldKind::Optional,
            Head::Defaulted(default) => FieldKind::Defaulted(default),
            _ if self.is_missable(parts[1]) => FieldKind::Missable,
            _ => FieldKind::Required,
        };
        match row.kind {
            RowKind::Record => {
                Shape::Record(row.entries.into_iter().map(|it| (it.0, kind(&it.1))).collect())
            }
            RowKind::Tuple => Shape::Tuple(row.entries.len()),
            RowKind::Union => {
                Shape::Union(row.entries.into_iter().map(|it| (it.0, it.1.len())).collect())
            }
        }
    }

    fn is_missable(&self, ty: Var) -> bool {
        let errors = self.as_try(ty).and_then(|(_, err)| self.store.flatten(err));
        errors.is_some_and(|row| row.entries.iter().any(|it| it.0 == Label::Name("Missing".into())))
    }

    pub(super) fn derive_method(&mut self, name: Name, shape: Shape) -> Choice {
        // The library leaves this to each program, whose modules must come next.
        if self.program.entry_module().is_none() {
            return Choice::Wait;
        }
        let key = (name, shape);
        if let Some(&known) = self.methods.derived.get(&key) {
            return Choice::Definition(known);
        }
        let (body, target) = match key.1 {
            Shape::Nominal(id) => (nominal(&key.0, &self.program.type_decl(id).body), Some(id)),
            _ => (structural(&key.0, &key.1, self.options.faults), None),
        };
        let Some(body) = body else { return Choice::Missing };
        let text = format!("derived_{} = {body}\n", key.0.trim_start_matches('#'));
        let module = match resolve_generated(&self.program, text, target) {
            Ok(module) => module,
            Err(errors) => {
                self.errors.extend(errors);
                return Choice::Wait;
            }
        };
        let global = GlobalId { module: module.id, index: 0 };
        self.methods.derived.insert(key, global);
        self.infer_generated(module);
        Choice::Definition(global)
    }
}

pub(super) const NO_VALUES: &str = "crash \"A value of the empty union cannot exist\"";

fn nominal(name: &str, backing: &Type) -> Option<String> {
    Some(match (name, backing) {
        ("is_eq", _) => "|Target.(a), Target.(b)| a == b".into(),
        ("to_hash", _) => "|Target.(value), hasher| value.to_hash(hasher)".into(),
        (hidden::INSPECT, _) => "|Target.(value)| value.hidden_inspect()".into(),
        (hidden::SPLIT, _) => "|Target.(value)| value".into(),
        (hidden::JOIN, _) => "|value| Target.(value)".into(),
        ("map", Type::Union { tags, .. }) => {
            let counted: Tags =
                tags.iter().map(|it| (Label::Name(it.0.clone()), it.1.len())).collect();
            let payloads = || tags.iter().flat_map(|tag| &tag.1).enumerate();
            let variables: Vec<_> =
                payloads().filter(|it| matches!(it.1, Type::Variable(_))).collect();
            let [(mapped, _)] =
                (if variables.is_empty() { payloads().collect() } else { variables })[..]
            else {
                return None;
            };
            format!("|Target.(value), f| Target.({})", map(&counted, mapped))
        }
        _ => return None,
    })
}

/// A `match` on `subject`, with the payloads of each tag bound to `x0`, `x1` and so on.
fn by_tag(
    subject: &str,
    tags: &Tags,
    mut branch: impl FnMut(usize, &Label, usize) -> String,
) -> String {
    let mut text = String::new();
    for (index, (tag, count)) in tags.iter().enumerate() {
        text += &format!("{} => {},\n", tag_pattern(tag, *count, "x"), branch(index, tag, *count));
    }
    if tags.is_empty() { NO_VALUES.into() } else { format!("match {subject} {{\n{text}}}") }
}

pub(super) fn numbered(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|at| format!("{prefix}{at}")).collect()
}

/// Applies `f` to one payload, counted over all tags.
fn map(tags: &Tags, mapped: usize) -> String {
    let mut places = 0..;
    by_tag("value", tags, |_, tag, count| {
        let payload =
            |name| if places.next() == Some(mapped) { format!("f({name})") } else { name };
        let payloads = join(numbered("x", count).into_iter().map(payload), ", ");
        if count == 0 { tag.to_string() } else { format!("{tag}({payloads})") }
    })
}

/// How each part of a record or a tuple is read from `whole`.
pub(super) fn reads(shape: &Shape, whole: &str) -> Vec<String> {
    let read = |(label, kind): &(Label, FieldKind)| {
        format!("{whole}.{}{label}", if *kind == FieldKind::Optional { "?" } else { "" })
    };
    match shape {
        Shape::Record(fields) => fields.iter().map(read).collect(),
        Shape::Tuple(count) => numbered(&format!("{whole}."), *count),
        Shape::Union(_) | Shape::Nominal(_) => Vec::new(),
    }
}

fn structural(name: &str, shape: &Shape, faults: Faults) -> Option<String> {
    let all_equal = |left: Vec<String>, right: Vec<String>| {
        let tests: Vec<_> = left.iter().zip(right).map(|(a, b)| format!("{a} == {b}")).collect();
        balanced(&tests, &|a, b| format!("({a} and {b})")).unwrap_or_else(|| "Bool.True".into())
    };
    let hash_all = |first: String, parts: Vec<String>| {
        let steps = parts
            .iter()
            .enumerate()
            .map(|(at, part)| format!("h{} = {part}.to_hash(h{at})\n", at + 1));
        format!("{{\nh0 = {first}\n{}h{}\n}}", join(steps, ""), parts.len())
    };
    Some(match (name, shape) {
        ("never", &Shape::Tuple(count)) => format!("|{}| {NO_VALUES}", vec!["_"; count].join(", ")),
        ("is_eq", Shape::Union(tags)) => {
            let branch = |_, tag: &Label, count| {
                let equal = all_equal(numbered("x", count), numbered("y", count));
                format!(
                    "match b {{ {} => {equal}, _ => Bool.False }}",
                    tag_pattern(tag, count, "y")
                )
            };
            format!("|a, b| {}", answering("Bool", by_tag("a", tags, branch)))
        }
        ("is_eq", _) => {
            let mut parts = reads(shape, "a");
            if faults.has(Fault::DeriveEqSkipsField) && parts.len() > 1 {
                parts.pop();
            }
            format!("|a, b| {}", all_equal(parts, reads(shape, "b")))
        }
        ("to_hash", Shape::Union(tags)) => {
            let branch = |index, _: &Label, count| {
                hash_all(format!("Hasher.write_u64(hasher, {index})"), numbered("x", count))
            };
            format!("|value, hasher| {}", by_tag("value", tags, branch))
        }
        ("to_hash", _) => {
            format!("|value, hasher| {}", hash_all("hasher".into(), reads(shape, "value")))
        }
        ("map", Shape::Union(tags)) if tags.iter().map(|tag| tag.1).sum::<usize>() == 1 => {
            format!("|value, f| {}", map(tags, 0))
        }
        (hidden::INSPECT, _) => format!("|value| {}", answering("Str", inspect(shape))),
        (hidden::BLANK, _) => format!("|| {}", parts::blank(shape)),
        (hidden::SPLIT, _) => format!("|value| {}", parts::split(shape)),
        (hidden::JOIN, _) => parts::join_again(shape),
        _ => return None,
    })
}

/// The type of a body that may only crash.
fn answering(ty: &str, body: String) -> String {
    if body == NO_VALUES { format!("{{\nanswer : {ty}\nanswer = {body}\nanswer\n}}") } else { body }
}

fn inspect(shape: &Shape) -> String {
    let shown = |part: &String| format!("${{{part}.hidden_inspect()}}");
    match shape {
        Shape::Union(tags) => by_tag("value", tags, |_, tag, count| match count {
            0 => format!("\"{tag}\""),
            _ => format!("\"{tag}({})\"", join(numbered("x", count).iter().map(shown), ", ")),
        }),
        Shape::Record(fields) if fields.is_empty() => "\"{}\"".into(),
        Shape::Record(fields) => {
            let field = |((label, kind), part): (&(Label, FieldKind), String)| match kind {
                FieldKind::Optional => format!("{label}: ${{inspect_optional({part})}}"),
                _ => format!("{label}: {}", shown(&part)),
            };
            format!("\"{{ {} }}\"", join(fields.iter().zip(reads(shape, "value")).map(field), ", "))
        }
        _ => format!("\"({})\"", join(reads(shape, "value").iter().map(shown), ", ")),
    }
}
