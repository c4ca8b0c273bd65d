//! The three derived methods that take a structure to a tree of named parts and back.
//!
//! That is all that the library's parsers and encoders need of a type. `Shapes.roc` has the tree.

use super::derive::{FieldKind, NO_VALUES, Shape, numbered, reads};
use crate::derive::{balanced, join, tag_pattern};
use crate::types::Label;

fn tree(leaves: impl Iterator<Item = String>) -> String {
    balanced(&Vec::from_iter(leaves), &|a, b| format!("Both.({a}, {b})"))
        .unwrap_or_else(|| "NoParts.{}".into())
}

fn leaf_type(kind: FieldKind) -> &'static str {
    match kind {
        FieldKind::Required => "Part",
        FieldKind::Missable => "MissablePart",
        FieldKind::Optional | FieldKind::Defaulted(_) => "OptionalPart",
    }
}

fn leaves(shape: &Shape) -> Vec<(String, FieldKind)> {
    match shape {
        Shape::Record(fields) => fields.iter().map(|it| (it.0.to_string(), it.1)).collect(),
        _ => vec![(String::new(), FieldKind::Required); reads(shape, "").len()],
    }
}

fn unnamed(contents: impl IntoIterator<Item = String>) -> String {
    tree(contents.into_iter().map(|it| format!("Part.(\"\", {it})")))
}

fn blank_case(tag: &Label, count: usize) -> String {
    format!("Case.(\"{tag}\", Empty, {})", unnamed(vec!["Empty".into(); count]))
}

pub(super) fn blank(shape: &Shape) -> String {
    match shape {
        Shape::Union(tags) => tree(tags.iter().map(|(tag, count)| blank_case(tag, *count))),
        _ => tree(
            leaves(shape)
                .into_iter()
                .map(|(name, kind)| format!("{}.(\"{name}\", Empty)", leaf_type(kind))),
        ),
    }
}

pub(super) fn split(shape: &Shape) -> String {
    let case = |(tag, count): &(Label, usize)| {
        let payloads = unnamed(numbered("x", *count).iter().map(|it| format!("Full({it})")));
        let (pattern, blank) = (tag_pattern(tag, *count, "x"), blank_case(tag, *count));
        format!("match value {{ {pattern} => Case.(\"{tag}\", Full, {payloads}), _ => {blank} }}")
    };
    let part = |((name, kind), read): ((String, FieldKind), String)| match kind {
        FieldKind::Optional => format!(
            "OptionalPart.(\"{name}\", match {read} {{ Ok(x) => Full(x), Err(_) => Empty }})"
        ),
        _ => format!("{}.(\"{name}\", Full({read}))", leaf_type(kind)),
    };
    match shape {
        Shape::Union(tags) => tree(tags.iter().map(case)),
        _ => tree(leaves(shape).into_iter().zip(reads(shape, "value")).map(part)),
    }
}

pub(super) fn join_again(shape: &Shape) -> String {
    let contents = |name: &String| format!("contents_of({name})");
    let (patterns, body): (Vec<String>, String) = match shape {
        Shape::Union(tags) => {
            let (mut patterns, mut body) = (Vec::new(), String::new());
            for (at, (tag, count)) in tags.iter().enumerate() {
                let names = numbered(&format!("c{at}_"), *count);
                patterns.push(format!(
                    "Case.(_, c{at}, {})",
                    tree(names.iter().map(|it| format!("Part.(_, {it})")))
                ));
                let value = if names.is_empty() {
                    tag.to_string()
                } else {
                    format!("{tag}({})", join(names.iter().map(contents), ", "))
                };
                body += &format!("match c{at} {{ Full => return {value}, Empty => {{}} }}\n");
            }
            (patterns, format!("{{\n{body}{NO_VALUES}\n}}"))
        }
        _ => {
            let (leaves, names) = (leaves(shape), numbered("p", reads(shape, "").len()));
            let all = || leaves.iter().zip(&names);
            let patterns = all()
                .map(|((_, kind), name)| format!("{}.(_, {name})", leaf_type(*kind)))
                .collect();
            let may_lack =
                |it: &(&(String, FieldKind), &String)| leaf_type(it.0.1) == "OptionalPart";
            let given = all()
                .filter(|it| !may_lack(it))
                .map(|((label, _), name)| format!("{label}: {}", contents(name)));
            let updates = all().filter(may_lack).map(|((label, _), name)| {
                    format!("$record = match {name} {{ Full(x) => {{ ..$record, {label}: x }}, Empty => $record }}\n")
                });
            let record = || {
                format!(
                    "{{\nvar $record = {{ {} }}\n{}$record\n}}",
                    join(given, ", "),
                    join(updates, "")
                )
            };
            let is_record = matches!(shape, Shape::Record(_));
            (
                patterns,
                if is_record {
                    record()
                } else {
                    format!("({})", join(names.iter().map(contents), ", "))
                },
            )
        }
    };
    format!("|{}| {body}", tree(patterns.into_iter()))
}
