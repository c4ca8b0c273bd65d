//! Patterns. Their names are declared first, so that alternatives and blocks can share them.

use rustc_hash::FxHashSet;

use super::context::Resolver;
use super::expr::character;
use super::scope::Value;
use crate::ast::{self, PatternKind as Written};
use crate::limits::with_stack;
use crate::resolved::*;
use crate::{Name, Span};

/// The names that a pattern binds, with their places.
pub(super) fn bindings(pattern: &ast::Pattern) -> Vec<(&Name, Span)> {
    let mut found: Vec<_> = pattern.children().into_iter().flat_map(bindings).collect();
    if let Written::Var(name) | Written::As(_, name) | Written::Rest(Some(name)) = &pattern.kind {
        found.push((name, pattern.at.0));
    }
    found
}

impl Resolver<'_> {
    /// Brings a name into scope. The locals from `first_sibling` on are of the same construct.
    pub(super) fn declare(&mut self, name: &Name, span: Span, first_sibling: usize) -> LocalId {
        let local = self.new_local(name.clone(), span);
        if let Some(other) = self.values.bind(name.clone(), Value::Local(local)) {
            let place = self.span_of(other);
            let is_refused = match other {
                Value::Local(other) if other.0 as usize >= first_sibling => true,
                // In Roc, a definition after `dbg` or `expect` is not in scope before it.
                Value::Local(_) if place > Some(span) => false,
                _ => !self.may_shadow,
            };
            if is_refused {
                self.duplicate(name, span, place);
            }
        }
        local
    }

    pub(super) fn declare_patterns(&mut self, patterns: &[ast::Pattern]) {
        let first = self.locals.len();
        for (name, span) in patterns.iter().flat_map(bindings) {
            self.declare(name, span, first);
        }
    }

    /// Declares and resolves the patterns of one branch.
    pub(super) fn alternatives(&mut self, patterns: &[ast::Pattern]) -> Vec<Pattern> {
        let Some((first, others)) = patterns.split_first() else { return Vec::new() };
        self.declare_patterns(&patterns[..1]);
        fn sorted_names(pattern: &ast::Pattern) -> Vec<&Name> {
            let mut names = pattern.bound_names();
            names.sort_unstable();
            names
        }
        for other in others {
            if sorted_names(other) != sorted_names(first) {
                let title = "These alternatives do not bind the same names".into();
                let error = self.diagnostic("bad-pattern", other.at.0, title, "");
                self.report(error.label(&self.module.source, first.at.0, ""));
            }
        }
        self.patterns(patterns)
    }

    pub(super) fn patterns(&mut self, patterns: &[ast::Pattern]) -> Vec<Pattern> {
        patterns.iter().map(|pattern| self.pattern(pattern)).collect()
    }

    /// Resolves a pattern whose names have been declared.
    pub(super) fn pattern(&mut self, pattern: &ast::Pattern) -> Pattern {
        let kind = with_stack(|| self.pattern_kind(pattern));
        self.pattern_node(pattern.at.0, kind)
    }

    fn pattern_kind(&mut self, pattern: &ast::Pattern) -> PatternKind {
        match &pattern.kind {
            Written::Wildcard | Written::Rest(None) => PatternKind::Wildcard,
            Written::Var(name) | Written::Rest(Some(name)) => {
                PatternKind::Bind(self.bind(name, pattern.at.0))
            }
            Written::As(inner, name) => {
                PatternKind::As(Box::new(self.pattern(inner)), self.bind(name, pattern.at.0))
            }
            Written::Number(number) => PatternKind::Number(*number),
            Written::Char(value) => PatternKind::Number(character(*value)),
            Written::Str(text) => PatternKind::Str(text.as_str().into()),
            Written::Tag(name, args) => {
                PatternKind::Tag { name: name.clone(), args: self.patterns(args) }
            }
            Written::Opaque(name, inner) => {
                let inner = Box::new(self.pattern(inner));
                let opaque = self.find_opaque(name, pattern.at.0);
                opaque.map_or(PatternKind::Wildcard, |opaque| PatternKind::Unwrap { opaque, inner })
            }
            Written::Record(fields) => self.record_pattern(fields),
            Written::Tuple(elements) => PatternKind::Tuple(self.patterns(elements)),
            Written::List(elements) => self.list_pattern(elements),
        }
    }

    fn bind(&mut self, name: &Name, span: Span) -> LocalId {
        let local = match self.values.get(name) {
            Some(Value::Local(local)) => local,
            _ => self.new_local(name.clone(), span),
        };
        self.locals[local.0 as usize].is_bound = true;
        local
    }

    fn record_pattern(&mut self, fields: &[ast::FieldPattern]) -> PatternKind {
        let mut seen = FxHashSet::default();
        let fields = fields.iter().map(|ast::FieldPattern { name, pattern, default }| {
            if !seen.insert(name) {
                let title = format!("The field `{name}` is matched twice");
                self.error("duplicate-name", pattern.at.0, title, "");
            }
            let default = default.as_ref().map(|default| self.expr(default));
            FieldPattern { name: name.clone(), pattern: self.pattern(pattern), default }
        });
        PatternKind::Record(fields.collect())
    }

    fn list_pattern(&mut self, elements: &[ast::Pattern]) -> PatternKind {
        let (mut before, mut rest, mut after) = (Vec::new(), None, Vec::new());
        for element in elements {
            let pattern = self.pattern(element);
            match (&element.kind, &rest) {
                (Written::Rest(_), None) => rest = Some(Box::new(pattern)),
                (Written::Rest(_), Some(_)) => {
                    self.error(
                        "bad-pattern",
                        element.at.0,
                        "A list pattern has at most one `..`",
                        "",
                    );
                }
                (_, None) => before.push(pattern),
                (_, Some(_)) => after.push(pattern),
            }
        }
        PatternKind::List { before, rest, after }
    }
}
