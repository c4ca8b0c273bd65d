//! Patterns are tried one at a time, straight against the value. There are no decision trees.

use std::cmp::Ordering;
use std::sync::Arc;

use rocsmith_syntax::resolved::Number;

use super::code::Slot;
use super::number::Num;
use super::value::{Symbol, Symbols, Value};

pub(super) enum Pattern {
    Wildcard,
    Bind(Slot),
    As(Box<Pattern>, Slot),
    Number(Number),
    Str(Arc<str>),
    Tag(Symbol, Vec<Pattern>),
    Record(Vec<(Symbol, Pattern)>),
    Tuple(Vec<Pattern>),
    List { before: Vec<Pattern>, rest: Option<Box<Pattern>>, after: Vec<Pattern> },
}

impl Pattern {
    /// Binds as it goes, also when it then fails. `None` means that the value has another type.
    pub(super) fn matches(
        &self,
        value: &Value,
        slots: &mut [Value],
        symbols: &Symbols,
    ) -> Option<bool> {
        let all = |patterns: &[Self], values: &[Value], slots: &mut [Value]| {
            for (pattern, value) in patterns.iter().zip(values.get(..patterns.len())?) {
                if !pattern.matches(value, slots, symbols)? {
                    return Some(false);
                }
            }
            Some(true)
        };
        Some(match (self, value) {
            (Self::Wildcard, _) => true,
            (Self::Bind(slot), _) => {
                slots[*slot] = value.clone();
                true
            }
            (Self::As(inner, slot), _) => {
                slots[*slot] = value.clone();
                inner.matches(value, slots, symbols)?
            }
            (Self::Number(literal), Value::Number(number)) => {
                number.compare(Num::literal(number.ty, literal)) == Some(Ordering::Equal)
            }
            (Self::Str(text), _) => value.bytes()?.eq(text.bytes()),
            (Self::Tag(name, patterns), Value::Tag(tag, payloads)) => {
                name == tag && all(patterns, payloads, slots)?
            }
            (Self::Tuple(patterns), Value::Tuple(elements)) => all(patterns, elements, slots)?,
            (Self::Record(fields), Value::Record(shape, parts)) => {
                for (label, pattern) in fields {
                    let field =
                        symbols.place(*shape, *label).map_or(&Value::Missing, |at| &parts[at]);
                    if !pattern.matches(field, slots, symbols)? {
                        return Some(false);
                    }
                }
                true
            }
            (Self::List { before, rest: None, .. }, Value::List(list)) => {
                list.len() == before.len() && all(before, list, slots)?
            }
            (Self::List { before, rest: Some(rest), after }, Value::List(list)) => {
                let Some(skipped) = list.len().checked_sub(before.len() + after.len()) else {
                    return Some(false);
                };
                all(before, list, slots)?
                    && all(after, &list[before.len() + skipped..], slots)?
                    && rest.matches(
                        &Value::List(list.clone().slice(before.len(), skipped)?),
                        slots,
                        symbols,
                    )?
            }
            _ => return None,
        })
    }

    pub(super) fn each_slot(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Self::Wildcard | Self::Number(_) | Self::Str(_) => {}
            Self::Bind(slot) => visit(*slot),
            Self::As(inner, slot) => {
                visit(*slot);
                inner.each_slot(visit);
            }
            Self::Tag(_, parts) | Self::Tuple(parts) => {
                parts.iter().for_each(|part| part.each_slot(visit))
            }
            Self::Record(fields) => fields.iter().for_each(|(_, field)| field.each_slot(visit)),
            Self::List { before, rest, after } => {
                before
                    .iter()
                    .chain(rest.as_deref())
                    .chain(after)
                    .for_each(|part| part.each_slot(visit));
            }
        }
    }
}
