//! The checks that need a module's final types: ranges of literals, and exhaustiveness.

use rocsmith_syntax::Span;
use rocsmith_syntax::resolved::{
    ExprKind, Module, NodeId, Number, Pattern, PatternKind, Statement,
};

use crate::exhaustive::{TooComplex, find_missing};
use crate::literals;
use crate::solver::Solver;
use crate::walk::{self, Tree};

impl Solver {
    pub(crate) fn check_final_types(&mut self, module: &Module) {
        for tree in walk::module(module) {
            match tree {
                Tree::Pattern(pattern) => {
                    if let PatternKind::Number(number) = &pattern.kind {
                        self.check_literal(number, pattern.id, pattern.span);
                    }
                }
                Tree::Expr(expr) => match &expr.kind {
                    ExprKind::Number(number) => self.check_literal(number, expr.id, expr.span),
                    ExprKind::Lambda(lambda) => {
                        lambda.params.iter().for_each(|it| self.check_irrefutable(it))
                    }
                    ExprKind::Block { statements, .. } => {
                        for statement in statements {
                            if let Statement::Destructure(pattern, _) = statement {
                                self.check_irrefutable(pattern);
                            }
                        }
                    }
                    ExprKind::When { subject, branches } => {
                        let unguarded = branches.iter().filter(|branch| branch.guard.is_none());
                        let patterns: Vec<_> =
                            unguarded.flat_map(|branch| &branch.patterns).collect();
                        let span = Span {
                            start: expr.span.start.min(subject.span.start),
                            end: subject.span.end,
                        };
                        let guarded = branches.iter().any(|branch| branch.guard.is_some());
                        let note = guarded.then_some(
                            "A branch with a guard does not count, since its guard may fail.",
                        );
                        let what = if self.is_current() { "This `match`" } else { "This `when`" };
                        self.check_cover(what, span, &patterns, subject.id, note);
                    }
                    _ => {}
                },
            }
        }
    }

    fn check_literal(&mut self, number: &Number, node: NodeId, span: Span) {
        let fits = if self.is_current() { literals::fits_exactly } else { literals::fits };
        if let Some(ty) = self.store.number_type(self.type_of(node))
            && !fits(number, ty)
        {
            let title = format!("This number does not fit in its type, {}", ty.name());
            self.errors.push(self.error("literal-range", title, span, "out of range"));
        }
    }

    fn check_irrefutable(&mut self, pattern: &Pattern) {
        if !matches!(pattern.kind, PatternKind::Wildcard | PatternKind::Bind(_)) {
            let note = if self.is_current() {
                "Use a `match`, with a branch for each case."
            } else {
                "Use a `when`, with a branch for each case."
            };
            self.check_cover("This pattern", pattern.span, &[pattern], pattern.id, Some(note));
        }
    }

    fn check_cover(
        &mut self,
        what: &str,
        span: Span,
        patterns: &[&Pattern],
        subject: NodeId,
        note: Option<&str>,
    ) {
        let type_of = |pattern: &Pattern| self.type_of(pattern.id);
        let mut error = match find_missing(
            &self.store,
            &self.program,
            &type_of,
            patterns,
            self.type_of(subject),
        ) {
            Ok(None) => return,
            Ok(Some(missing)) => {
                let title = format!("{what} does not cover all the possibilities");
                self.error("non-exhaustive", title, span, format!("nothing matches `{missing}`"))
            }
            Err(TooComplex) => self.error(
                "limit",
                format!("{what} has too many cases to check"),
                span,
                "split it in several",
            ),
        };
        error.notes.extend(note.map(String::from));
        self.errors.push(error);
    }
}
