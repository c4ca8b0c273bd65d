//! Patterns.

use super::{braced, joined, numeral, qualified, string};
use crate::current::ast::*;
use crate::limits::with_stack;

pub(super) fn pattern(written: &Pattern) -> String {
    let listed = |parts: &[Pattern]| format!("({})", joined(parts, pattern));
    with_stack(|| match &written.kind {
        PatternKind::Wildcard => "_".into(),
        PatternKind::Name(name) => name.to_string(),
        PatternKind::Var(name) => format!("var {name}"),
        PatternKind::Number(number) => numeral(number),
        PatternKind::Str(parts) => string(parts, false, pattern),
        PatternKind::Tag(path, tag, args) => {
            qualified(path, tag) + &args.as_deref().map(listed).unwrap_or_default()
        }
        PatternKind::Construct(path, parts) => qualified(path, &listed(parts)),
        PatternKind::Record(path, fields, rest) => {
            let fields = fields.iter().map(|(name, inner)| match inner {
                Some(inner) => format!("{}: {}", name.name, pattern(inner)),
                None => name.name.to_string(),
            });
            let rest = rest.iter().map(|it| format!("..{}", it.as_ref().map_or("", |it| &it.name)));
            qualified(path, &braced(&Vec::from_iter(fields.chain(rest)).join(", ")))
        }
        PatternKind::Tuple(elements) => listed(elements),
        PatternKind::Parenthesized(inner) => format!("({})", pattern(inner)),
        PatternKind::List(items, rest) => {
            let mut parts = Vec::from_iter(items.iter().map(pattern));
            if let Some((before, name)) = rest {
                let name = name.as_ref().map(|it| format!(" as {}", it.name)).unwrap_or_default();
                parts.insert(parts.len().min(*before), format!("..{name}"));
            }
            format!("[{}]", parts.join(", "))
        }
        PatternKind::As(inner, name) => format!("{} as {}", pattern(inner), name.name),
        PatternKind::Alternatives(all) => Vec::from_iter(all.iter().map(pattern)).join(" | "),
    })
}
