//! Patterns, which are never broken over lines.

use super::Printer;
use crate::ast::{FieldPattern, Pattern, PatternKind};
use crate::limits::with_stack;

impl Printer {
    pub(super) fn pattern(&mut self, pattern: &Pattern) {
        with_stack(|| match &pattern.kind {
            PatternKind::Wildcard => self.put("_"),
            PatternKind::Var(name) => self.put(name),
            PatternKind::As(inner, name) => {
                self.parameter(inner);
                self.prefixed(" as ", name);
            }
            PatternKind::Number(number) => self.number(*number),
            PatternKind::Char(value) => self.character(*value),
            PatternKind::Str(text) => self.plain_string(text),
            PatternKind::Tag(name, payloads) => {
                self.put(name);
                if !payloads.is_empty() {
                    self.patterns("(", payloads, ")");
                }
            }
            PatternKind::Opaque(name, inner) => {
                self.prefixed("@", name);
                self.patterns("(", std::slice::from_ref(inner), ")");
            }
            PatternKind::Record(fields) if fields.is_empty() => self.put("{}"),
            PatternKind::Record(fields) => {
                self.put("{ ");
                self.separated(fields, ", ", Self::field_pattern);
                self.put(" }");
            }
            PatternKind::Tuple(elements) => self.patterns("(", elements, ")"),
            PatternKind::List(elements) => self.patterns("[", elements, "]"),
            PatternKind::Rest(None) => self.put(".."),
            PatternKind::Rest(Some(name)) => self.prefixed(".. as ", name),
        });
    }

    /// A pattern in a place where `as` needs parentheses.
    pub(super) fn parameter(&mut self, pattern: &Pattern) {
        match pattern.kind {
            PatternKind::As(..) => self.patterns("(", std::slice::from_ref(pattern), ")"),
            _ => self.pattern(pattern),
        }
    }

    pub(super) fn patterns(&mut self, open: &str, patterns: &[Pattern], close: &str) {
        self.put(open);
        self.separated(patterns, ", ", Self::pattern);
        self.put(close);
    }

    fn field_pattern(&mut self, FieldPattern { name, pattern, default }: &FieldPattern) {
        self.put(name);
        if let Some(default) = default {
            self.put(" ?? ");
            self.inline(default);
        } else if !matches!(&pattern.kind, PatternKind::Var(same) if same == name) {
            self.put(": ");
            self.pattern(pattern);
        }
    }
}
