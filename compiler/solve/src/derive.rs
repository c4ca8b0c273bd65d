//! Derived implementations, as Roc source.
//!
//! Each handles one layer of a type and calls the member on the parts. So it is generalized over
//! them, meets a custom implementation wherever one is nested, and has its lambda sets solved like
//! any other code.

use rocsmith_faults::{Fault, Faults};
use rocsmith_syntax::Name;
use rocsmith_syntax::resolved::TypeDeclId;

use crate::types::Label;

/// The outermost layer of a type, without the types of its parts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Layer {
    Record(Vec<Label>),
    Tuple(Vec<Label>),
    /// Each tag with its number of payloads.
    Union(Vec<(Label, usize)>),
    Opaque(TypeDeclId, Name),
}

/// A module with one definition, or `None` if the member cannot be derived for the layer.
pub(crate) fn source(member: &str, layer: &Layer, faults: Faults) -> Option<String> {
    let body = match member {
        "is_eq" => is_eq(layer, faults),
        "hash" => hash(layer),
        "render" => render(layer),
        "to_inspector" => {
            let inspector = describe(layer, "Inspect", "Inspect.to_inspector");
            format!(
                "|value|\n    Inspect.custom(|f|\n        inner ={inspector}\n        Inspect.apply(inner, f)\n    )"
            )
        }
        // It passes on at once, so the payload's own `to_encoder` runs even if nothing is encoded.
        "to_encoder" if matches!(layer, Layer::Opaque(..)) => {
            "|@Target(x)| Encode.to_encoder(x)".into()
        }
        "to_encoder" => {
            let encoder = describe(layer, "Encode", "Encode.to_encoder");
            format!(
                "|value|\n    Encode.custom(|bytes, fmt|\n        inner ={encoder}\n        \
                 Encode.append_with(bytes, inner, fmt)\n    )"
            )
        }
        "decoder" => decoder(layer)?,
        _ => return None,
    };
    let kind = match layer {
        Layer::Record(_) => "record",
        Layer::Tuple(_) => "tuple",
        Layer::Union(_) => "union",
        Layer::Opaque(..) => "opaque",
    };
    Some(format!("derived_{member}_{kind} = {body}\n"))
}

const NO_VALUES: &str = "crash(\"A value of the empty union cannot exist\")";

pub(crate) fn join(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}

/// `Tag(x0, x1)`
pub(crate) fn tag_pattern(tag: &Label, count: usize, prefix: &str) -> String {
    match count {
        0 => tag.to_string(),
        _ => format!("{tag}({})", join((0..count).map(|at| format!("{prefix}{at}")), ", ")),
    }
}

/// A `when` on a new line, deep enough for every use, with `branch` giving each tag's result.
fn when(
    subject: &str,
    tags: &[(Label, usize)],
    branch: impl Fn(usize, &Label, usize) -> String,
) -> String {
    if tags.is_empty() {
        return format!(" {NO_VALUES}");
    }
    let branches = tags.iter().enumerate().map(|(index, (tag, count))| {
        format!(
            "\n                {} -> {}",
            tag_pattern(tag, *count, "x"),
            branch(index, tag, *count)
        )
    });
    format!("\n            when {subject} is{}", join(branches, ""))
}

/// Long chains are split in halves, since nesting has a limit.
pub(crate) fn balanced(
    parts: &[String],
    combine: &impl Fn(String, String) -> String,
) -> Option<String> {
    let (left, right) = parts.split_at(parts.len() / 2);
    match parts {
        [] => None,
        [only] => Some(only.clone()),
        _ => Some(combine(balanced(left, combine)?, balanced(right, combine)?)),
    }
}

fn all_equal(pairs: impl Iterator<Item = (String, String)>) -> String {
    let tests: Vec<_> = pairs.map(|(a, b)| format!("Bool.is_eq({a}, {b})")).collect();
    balanced(&tests, &|a, b| format!("({a} && {b})")).unwrap_or_else(|| "Bool.true".into())
}

fn is_eq(layer: &Layer, faults: Faults) -> String {
    match layer {
        Layer::Opaque(..) => "|@Target(a), @Target(b)| Bool.is_eq(a, b)".into(),
        Layer::Record(labels) | Layer::Tuple(labels) => {
            let skip = faults.has(Fault::DeriveEqSkipsField) && labels.len() > 1;
            let labels = &labels[..labels.len() - usize::from(skip)];
            format!(
                "|a, b| {}",
                all_equal(labels.iter().map(|it| (format!("a.{it}"), format!("b.{it}"))))
            )
        }
        Layer::Union(tags) => {
            let line = "\n                    ";
            let other =
                if tags.len() > 1 { format!("{line}    _ -> Bool.false") } else { String::new() };
            let branch = |_, tag: &Label, count| {
                let equal = all_equal((0..count).map(|at| (format!("x{at}"), format!("y{at}"))));
                format!(
                    "{line}when b is{line}    {} -> {equal}{other}",
                    tag_pattern(tag, count, "y")
                )
            };
            format!("|a, b|{}", when("a", tags, branch))
        }
    }
}

fn hash(layer: &Layer) -> String {
    let steps = |first: String, parts: Vec<String>| {
        let line = "\n                    ";
        let each = parts
            .iter()
            .enumerate()
            .map(|(at, part)| format!("{line}h{} = Hash.hash(h{at}, {part})", at + 1));
        format!("{line}h0 = {first}{}{line}h{}", join(each, ""), parts.len())
    };
    match layer {
        Layer::Opaque(..) => "|hasher, @Target(value)| Hash.hash(hasher, value)".into(),
        Layer::Record(labels) | Layer::Tuple(labels) => {
            let parts = labels.iter().map(|label| format!("value.{label}")).collect();
            format!("|hasher, value|{}", steps("hasher".into(), parts))
        }
        Layer::Union(tags) => {
            let branch = |index, _: &Label, count| {
                let first = match tags.len() {
                    1 => "hasher".into(),
                    ..=256 => format!("Hash.add_u8(hasher, {index})"),
                    _ => format!("Hash.add_u16(hasher, {index})"),
                };
                steps(first, (0..count).map(|at| format!("x{at}")).collect())
            };
            format!("|hasher, value|{}", when("value", tags, branch))
        }
    }
}

fn render(layer: &Layer) -> String {
    // Each part follows its own text.
    let text = |parts: Vec<(String, String)>, end: &str| {
        let mut pieces = Vec::new();
        for (before, part) in parts {
            pieces.extend([format!("\"{before}\""), format!("Inspect.render({part})")]);
        }
        pieces.push(format!("\"{end}\""));
        balanced(&pieces, &|a, b| format!("Str.concat({a}, {b})")).unwrap_or_default()
    };
    let opening = |at: usize, first: &str, later: &str| {
        if at == 0 { first.to_owned() } else { later.to_owned() }
    };
    match layer {
        Layer::Opaque(_, name) => {
            format!("|@Target(x)| {}", text(vec![(format!("(@{name} "), "x".into())], ")"))
        }
        Layer::Record(labels) if labels.is_empty() => "|_| \"{}\"".into(),
        Layer::Record(labels) => {
            let part = |(at, label)| {
                (format!("{}{label}: ", opening(at, "{", ", ")), format!("value.{label}"))
            };
            format!("|value| {}", text(labels.iter().enumerate().map(part).collect(), "}"))
        }
        Layer::Tuple(labels) => {
            let part = |(at, label)| (opening(at, "(", ", "), format!("value.{label}"));
            format!("|value| {}", text(labels.iter().enumerate().map(part).collect(), ")"))
        }
        Layer::Union(tags) => {
            let branch = |_, tag: &Label, count| match count {
                0 => format!("\"{tag}\""),
                _ => text(
                    (0..count)
                        .map(|at| (opening(at, &format!("({tag} "), " "), format!("x{at}")))
                        .collect(),
                    ")",
                ),
            };
            format!("|value|{}", when("value", tags, branch))
        }
    }
}

/// `Inspect` and `Encode` describe a value with functions of the same names.
fn describe(layer: &Layer, module: &str, member: &str) -> String {
    match layer {
        Layer::Opaque(_, name) => {
            let inner = format!("{module}.tag(\"@{name}\", [{member}(x)])");
            format!("\n            when value is\n                @Target(x) -> {inner}")
        }
        Layer::Record(labels) => {
            let field = |label| format!("{{ key: \"{label}\", value: {member}(value.{label}) }}");
            format!(" {module}.record([{}])", join(labels.iter().map(field), ", "))
        }
        Layer::Tuple(labels) => {
            let element = |label| format!("{member}(value.{label})");
            format!(" {module}.tuple([{}])", join(labels.iter().map(element), ", "))
        }
        Layer::Union(tags) => when("value", tags, |_, tag, count| {
            let payloads = join((0..count).map(|at| format!("{member}(x{at})")), ", ");
            format!("{module}.tag(\"{tag}\", [{payloads}])")
        }),
    }
}

fn decoder(layer: &Layer) -> Option<String> {
    let decode = |then: &str| {
        format!("Decode.map_result(Decode.decode_with(input, Decode.decoder, format), {then})")
    };
    let (labels, is_record) = match layer {
        Layer::Opaque(..) => {
            return Some(format!("Decode.custom(|input, format| {})", decode("|x| @Target(x)")));
        }
        Layer::Union(tags) => {
            return tags
                .is_empty()
                .then(|| "Decode.custom(|rest, _| { result: Err(TooShort), rest })".into());
        }
        Layer::Record(labels) => (labels, true),
        Layer::Tuple(labels) => (labels, false),
    };
    let each = || labels.iter().enumerate();
    let state = join(each().map(|(at, _)| format!("f{at}: Err(Missing)")), ", ");
    let (more, done) = if is_record { ("Keep", "Skip") } else { ("Next", "TooLong") };
    let steps = each().map(|(at, label)| {
        let key = if is_record { format!("\"{label}\"") } else { label.to_string() };
        let store = decode(&format!("|x| {{ state & f{at}: Ok(x) }}"));
        format!("            {key} -> {more}(Decode.custom(|input, format| {store}))\n")
    });
    // A field that is missing may still be decoded from nothing, as an optional value is.
    let missing = if is_record {
        "Decode.decode_with([], Decode.decoder, format).result"
    } else {
        "Err(TooShort)"
    };
    let reads = each().map(|(at, _)| {
        format!(
            "        r{at} =\n            when state.f{at} is\n                Ok(x) -> Ok(x)\n                \
             Err(Missing) -> {missing}\n        v{at} = r{at}?\n"
        )
    });
    let (kind, params, value) = if is_record {
        let fields = join(each().map(|(at, label)| format!("{label}: v{at}")), ", ");
        ("record", "state, format", format!("{{{fields}}}"))
    } else {
        ("tuple", "state", format!("({})", join(each().map(|(at, _)| format!("v{at}")), ", ")))
    };
    Some(format!(
        "Decode.custom(|bytes, fmt|\n    step = |state, key|\n        when key is\n{}            _ -> {done}\n    \
         finish = |{params}|\n{}        Ok({value})\n    \
         Decode.decode_with(bytes, Decode.{kind}({{{state}}}, step, finish), fmt)\n)",
        join(steps, ""),
        join(reads, ""),
    ))
}
