//! Patterns and literals.

use rocsmith_syntax::inferred::Head;
use rocsmith_syntax::resolved::{NodeId, Number, Pattern, PatternKind};

use super::types::{applied, number_type};
use super::{Named, Writer, Written, comma_separated, label};

impl Writer<'_> {
    pub(super) fn patterns(&mut self, patterns: &[Pattern]) -> Written {
        comma_separated(patterns, |pattern| self.pattern(pattern))
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern) -> Written {
        Ok(match &pattern.kind {
            PatternKind::Wildcard => "_".into(),
            PatternKind::Bind(local) => self.local(*local),
            PatternKind::As(inner, local) => {
                format!("{} as {}", self.pattern(inner)?, self.local(*local))
            }
            PatternKind::Number(number) => self.number(number, pattern.id)?,
            PatternKind::Str(text) => quoted(text),
            PatternKind::Tag { name, args } => applied(name, &self.patterns(args)?),
            PatternKind::Unwrap { opaque, inner } => {
                let inner = self.pattern(inner)?;
                format!("{}.({inner})", self.names[&Named::Type(*opaque)])
            }
            PatternKind::Record(fields) if fields.is_empty() => "{}".into(),
            PatternKind::Record(fields) => {
                let written = comma_separated(fields, |field| match field.default {
                    Some(_) => Err("an optional field".into()),
                    None => {
                        Ok(format!("{}: {}", label(&field.name), self.pattern(&field.pattern)?))
                    }
                })?;
                let is_whole = matches!(
                    &self.type_of(pattern.id)?.nodes[0].head,
                    Head::Record { fields: all, open: false } if all.len() == fields.len()
                );
                format!("{{ {written}{} }}", if is_whole { "" } else { ", .." })
            }
            PatternKind::Tuple(elements) => {
                let unnamed = self.type_of(pattern.id)?.nodes[0].head.clone();
                let Head::Tuple { positions, .. } = unnamed else {
                    return Err("this tuple".into());
                };
                format!(
                    "({}{})",
                    self.patterns(elements)?,
                    ", _".repeat(positions.len().saturating_sub(elements.len()))
                )
            }
            PatternKind::List { before, rest, after } => {
                let rest = rest.as_ref().map(|rest| match rest.kind {
                    PatternKind::Bind(local) => format!(".. as {}", self.local(local)),
                    _ => "..".into(),
                });
                let parts =
                    [self.patterns(before)?, rest.unwrap_or_default(), self.patterns(after)?];
                format!(
                    "[{}]",
                    comma_separated(parts.into_iter().filter(|part| !part.is_empty()), Ok)?
                )
            }
        })
    }

    /// A literal always says its type, since the two generations default it differently.
    pub(super) fn number(&self, number: &Number, node: NodeId) -> Written {
        match number_type(&self.type_of(node)?, 0) {
            Some(ty) if ty.is_integer() => {
                let sign = if number.negative && number.digits != 0 { "-" } else { "" };
                Ok(format!("{sign}{}.{}", number.digits, ty.name()))
            }
            Some(_) => Err("a fraction".into()),
            None => Err("a literal that is generalized".into()),
        }
    }
}

pub(super) fn quoted(text: &str) -> String {
    let escaped = |c: char| match c {
        '\n' => "\\n".into(),
        '"' | '\\' | '$' => format!("\\{c}"),
        _ if c.is_control() => format!("\\u({:X})", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
