//! Patterns. What the resolved tree has no pattern for is bound whole, and taken apart afterwards.

use super::context::{Lowering, Value};
use crate::current::ast::{self, PatternKind as Written, StrPart};
use crate::limits::with_stack;
use crate::resolved::*;
use crate::{Name, Span};

/// What is still to do with a local once the pattern that binds it has matched.
pub(super) enum Sequel<'t> {
    /// `..name` in a record that names these fields.
    Rest(Vec<Name>, &'t ast::Ident),
    /// A literal that may be of a custom type.
    Equals(&'t ast::Pattern),
    /// A string with captures.
    Template(&'t [StrPart<ast::Pattern>]),
    Assign(Value),
    /// A bare `..` binds the record, though the other alternatives do not.
    Nothing,
}

/// The state of resolving the patterns that bind together.
#[derive(Default)]
pub(super) struct Binder<'t> {
    pub sequels: Vec<(LocalId, Sequel<'t>)>,
    /// The names of the first alternative, which the others bind too.
    shared: Vec<(Name, LocalId)>,
    is_alternative: bool,
    is_refutable: bool,
    /// Whether the name of a `var` reassigns it.
    assigns: bool,
}

impl Lowering<'_> {
    /// `pattern = value`, with its names left in scope.
    pub(super) fn destructure(
        &mut self,
        written: &ast::Pattern,
        value: Definition,
        assigns: bool,
    ) -> Vec<Statement> {
        if let (Written::Name(name), None, true) = (&written.kind, &value.annotation, assigns)
            && let Some(variable) = self.reassignable(name)
        {
            return Vec::from_iter(self.assignment(variable, value.body));
        }
        let mut binder = Binder { assigns, ..Binder::default() };
        let pattern = self.pattern(written, &mut binder);
        let mut statements = vec![Statement::Destructure(pattern, value)];
        statements.extend(self.sequel_statements(&binder));
        statements
    }

    pub(super) fn branch(&mut self, written: &ast::Branch) -> Vec<Branch> {
        let alternatives = match &written.pattern.kind {
            Written::Alternatives(all) => &all[..],
            _ => std::slice::from_ref(&written.pattern),
        };
        let names = |pattern: &ast::Pattern| {
            std::collections::BTreeSet::from_iter(
                pattern.bound_names().into_iter().map(|it| it.name),
            )
        };
        if let Some(odd) = alternatives[1..].iter().find(|it| names(it) != names(&alternatives[0]))
        {
            self.error(
                "bad-pattern",
                odd.at.0,
                "Each alternative must bind the same names",
                "this one does not",
            );
            return Vec::new();
        }
        if let Some(whole) = self.scoped(|this| this.branch_of(alternatives, written)) {
            return vec![whole];
        }
        let apart = alternatives
            .chunks(1)
            .filter_map(|one| self.scoped(|this| this.branch_of(one, written)));
        apart.collect()
    }

    /// `None` if the alternatives need a branch each, since they have sequels.
    fn branch_of(
        &mut self,
        alternatives: &[ast::Pattern],
        written: &ast::Branch,
    ) -> Option<Branch> {
        let (mut binder, mut patterns) =
            (Binder { is_refutable: true, ..Binder::default() }, Vec::new());
        for alternative in alternatives {
            patterns.push(self.pattern(alternative, &mut binder));
            binder.is_alternative = true;
        }
        if patterns.len() > 1 && !binder.sequels.is_empty() {
            return None;
        }
        let guard = self.scoped(|this| this.guard(&binder, written.guard.as_ref()));
        let (statements, body) = (self.sequel_statements(&binder), self.expr(&written.body));
        Some(Branch { patterns, guard, body: self.after(statements, body) })
    }

    fn guard(&mut self, binder: &Binder, written: Option<&ast::Expr>) -> Option<Expr> {
        let mut tests = Vec::from_iter(binder.sequels.iter().filter_map(|it| self.sequel_test(it)));
        if let Some(written) = written {
            let (first, statements) =
                (self.module.locals.len() as u32, self.sequel_statements(binder));
            let test = self.expr(written);
            let is_effect =
                |it: &Expr| matches!(it.kind, ExprKind::Assign(local, _) if local.0 < first);
            if test.any_outside_lambdas(is_effect) {
                let title = "rocsmith cannot reassign a `var` inside a guard";
                self.error("unsupported", written.at.0, title, "");
            }
            tests.push(self.after(statements, test));
        }
        let mut all = None;
        while let Some(test) = tests.pop() {
            let span = test.span;
            let rest = all.unwrap_or_else(|| self.node(span, ExprKind::Bool(true)));
            let fails = self.node(span, ExprKind::Bool(false));
            all = Some(self.choose(test, "this guard", rest, fails, span));
        }
        all
    }

    fn sequel_test(&mut self, (local, sequel): &(LocalId, Sequel)) -> Option<Expr> {
        let span = self.module.locals[local.0 as usize].span;
        let literal = match sequel {
            Sequel::Equals(ast::Pattern { kind: Written::Number(number), .. }) => {
                self.number(number, span)
            }
            Sequel::Equals(ast::Pattern { kind: Written::Str(parts), .. }) => {
                self.quote(&segments(parts)[0], span)
            }
            Sequel::Template(parts) => {
                let args = self.template_arguments(*local, parts, span);
                return Some(self.call_builtin("Str", "#fits_template", args, span));
            }
            _ => return None,
        };
        let value = self.node(span, ExprKind::Local(*local));
        Some(self.comparison("is_eq", value, literal, span))
    }

    fn template_arguments(
        &mut self,
        local: LocalId,
        parts: &[StrPart<ast::Pattern>],
        span: Span,
    ) -> Vec<Expr> {
        let segments = segments(parts).iter().map(|text| self.text(text, span)).collect();
        vec![self.node(span, ExprKind::Local(local)), self.node(span, ExprKind::List(segments))]
    }

    /// Binds the names that the sequels give.
    pub(super) fn sequel_statements(&mut self, binder: &Binder) -> Vec<Statement> {
        let mut statements = Vec::new();
        for (local, sequel) in &binder.sequels {
            let span = self.module.locals[local.0 as usize].span;
            match sequel {
                Sequel::Equals(_) | Sequel::Nothing => {}
                Sequel::Assign(variable) => {
                    let value = self.node(span, ExprKind::Local(*local));
                    statements.extend(self.assignment(*variable, value));
                }
                Sequel::Rest(names, rest) => {
                    let record = Box::new(self.node(span, ExprKind::Local(*local)));
                    let others =
                        self.node(span, ExprKind::Without { record, names: names.clone() });
                    statements.push(self.named(rest, others));
                }
                Sequel::Template(parts) => {
                    let captures = parts.iter().filter_map(|part| match part {
                        StrPart::Interpolated(capture) => Some(capture.bound_names().pop()),
                        StrPart::Text(_) => None,
                    });
                    for (index, name) in
                        (0..).zip(captures).filter_map(|(at, name)| Some((at, name?)))
                    {
                        let mut args = self.template_arguments(*local, parts, span);
                        args.push(self.node(
                            span,
                            ExprKind::Number(Number::integer(index, NumberClass::Any)),
                        ));
                        let capture = self.call_builtin("Str", "#capture", args, span);
                        statements.push(self.named(&name, capture));
                    }
                }
            }
        }
        statements
    }

    fn named(&mut self, name: &ast::Ident, value: Expr) -> Statement {
        let local = self.bind_name(&name.name, name.at.0, &mut Binder::default());
        self.binding(local, value)
    }

    fn bind_name(&mut self, name: &Name, span: Span, binder: &mut Binder) -> LocalId {
        if let Some(variable) = self.reassignable(name).filter(|_| binder.assigns) {
            return self.with_sequel(Sequel::Assign(variable), span, binder);
        }
        if binder.assigns && self.is_variable(name) {
            let title = format!("Only the function that declares `{name}` can reassign it");
            self.error("bad-pattern", span, title, "this is inside another function");
        }
        if let Some(&(_, local)) =
            binder.shared.iter().rfind(|it| binder.is_alternative && it.0 == *name)
        {
            return local;
        }
        let local = self.new_local(name.clone(), span);
        binder.shared.push((name.clone(), local));
        self.value_names.bind(name.clone(), Value::Local(local));
        local
    }

    fn with_sequel<'t>(
        &mut self,
        sequel: Sequel<'t>,
        span: Span,
        binder: &mut Binder<'t>,
    ) -> LocalId {
        let local = self.new_local("matched".into(), span);
        binder.sequels.push((local, sequel));
        local
    }

    fn patterns<'t>(
        &mut self,
        written: &'t [ast::Pattern],
        binder: &mut Binder<'t>,
    ) -> Vec<Pattern> {
        written.iter().map(|part| self.pattern(part, binder)).collect()
    }

    pub(super) fn pattern<'t>(
        &mut self,
        written: &'t ast::Pattern,
        binder: &mut Binder<'t>,
    ) -> Pattern {
        let kind = with_stack(|| self.pattern_kind(written, binder));
        self.pattern_node(written.at.0, kind)
    }

    fn unwrapped(&mut self, path: &[Name], kind: PatternKind, span: Span) -> PatternKind {
        if path.is_empty() {
            return kind;
        }
        let inner = Box::new(self.pattern_node(span, kind));
        self.find_nominal(path, span)
            .map_or(PatternKind::Wildcard, |opaque| PatternKind::Unwrap { opaque, inner })
    }

    fn pattern_kind<'t>(
        &mut self,
        written: &'t ast::Pattern,
        binder: &mut Binder<'t>,
    ) -> PatternKind {
        let span = written.at.0;
        match &written.kind {
            Written::Wildcard => PatternKind::Wildcard,
            Written::Name(name) => PatternKind::Bind(self.bind_name(name, span, binder)),
            Written::Var(name) => {
                let assigns = std::mem::take(&mut binder.assigns);
                let (local, depth) = (self.bind_name(name, span, binder), self.lambda_depth);
                binder.assigns = assigns;
                self.value_names
                    .bind(name.clone(), Value::Variable { local, depth, starts_unset: false });
                PatternKind::Bind(local)
            }
            Written::Number(number) => match self.builtin_number(number, span) {
                Some(number) => PatternKind::Number(number),
                None => self.tested(Sequel::Equals(written), span, binder),
            },
            Written::Str(parts) => match &segments(parts)[..] {
                [text] if !self.traits.has_custom_strings => PatternKind::Str(text.as_str().into()),
                [_] => self.tested(Sequel::Equals(written), span, binder),
                _ => self.tested(Sequel::Template(parts), span, binder),
            },
            Written::Tag(path, name, args) => {
                let args = self.patterns(args.as_deref().unwrap_or_default(), binder);
                self.unwrapped(path, PatternKind::Tag { name: name.clone(), args }, span)
            }
            Written::Construct(path, parts) => {
                let inner = match &parts[..] {
                    [only] => self.pattern_kind(only, binder),
                    _ => PatternKind::Tuple(self.patterns(parts, binder)),
                };
                self.unwrapped(path, inner, span)
            }
            Written::Record(path, fields, rest) => {
                let record = self.record_pattern(fields, rest.as_ref(), span, binder);
                self.unwrapped(path, record, span)
            }
            Written::Tuple(elements) => PatternKind::Tuple(self.patterns(elements, binder)),
            Written::Parenthesized(inner) => self.pattern_kind(inner, binder),
            Written::List(items, rest) => {
                let (before, after) = items.split_at(rest.as_ref().map_or(items.len(), |it| it.0));
                let before = self.patterns(before, binder);
                let rest =
                    rest.as_ref().map(|(_, name)| {
                        let local =
                            name.as_ref().map(|name| self.bind_name(&name.name, name.at.0, binder));
                        Box::new(self.pattern_node(
                            span,
                            local.map_or(PatternKind::Wildcard, PatternKind::Bind),
                        ))
                    });
                PatternKind::List { before, rest, after: self.patterns(after, binder) }
            }
            Written::As(inner, name) => {
                let inner = Box::new(self.pattern(inner, binder));
                PatternKind::As(inner, self.bind_name(&name.name, name.at.0, binder))
            }
            Written::Alternatives(_) => {
                self.error("bad-pattern", span, "Only a whole branch can have alternatives", "");
                PatternKind::Wildcard
            }
        }
    }

    fn tested<'t>(&mut self, test: Sequel<'t>, span: Span, binder: &mut Binder<'t>) -> PatternKind {
        if !binder.is_refutable {
            let title = "This pattern does not cover all the possibilities";
            self.error("non-exhaustive", span, title, "use a `match`");
        }
        PatternKind::Bind(self.with_sequel(test, span, binder))
    }

    fn record_pattern<'t>(
        &mut self,
        written: &'t [(ast::Ident, Option<ast::Pattern>)],
        rest: Option<&'t ast::RestPattern>,
        span: Span,
        binder: &mut Binder<'t>,
    ) -> PatternKind {
        self.refuse_repeats("field", written.iter().map(|field| &field.0));
        let mut fields = Vec::new();
        for (ast::Ident { name, at }, inner) in written {
            let pattern = match inner {
                Some(inner) => self.pattern(inner, binder),
                None => {
                    let local = self.bind_name(name, at.0, binder);
                    self.pattern_node(at.0, PatternKind::Bind(local))
                }
            };
            fields.push(FieldPattern { name: name.clone(), pattern, default: None });
        }
        let Some(rest) = rest else { return PatternKind::Record(fields) };
        let record = self.pattern_node(span, PatternKind::Record(fields));
        self.dispatch.open_patterns.insert(record.id);
        let names = written.iter().map(|field| field.0.name.clone()).collect();
        let whole = match rest {
            Some(name) => self.with_sequel(Sequel::Rest(names, name), span, binder),
            None => self.with_sequel(Sequel::Nothing, span, binder),
        };
        PatternKind::As(Box::new(record), whole)
    }
}

/// The texts before, between and after what is interpolated.
pub(super) fn segments<T>(parts: &[StrPart<T>]) -> Vec<String> {
    let mut segments = vec![String::new()];
    for part in parts {
        match part {
            StrPart::Text(text) => segments.last_mut().into_iter().for_each(|last| *last += text),
            StrPart::Interpolated(_) => segments.push(String::new()),
        }
    }
    segments
}
