//! Explanations that are too costly to keep ready: a refused program is inferred again to get them.
//!
//! The second run remembers which variables are weak and where each link was made. Further runs
//! try out a hint, so that it is only given when it works.

use rocsmith_syntax::resolved::{Definition, NodeId, Program};
use rocsmith_syntax::{Diagnostic, Dialect, Name, Span};

use crate::options::Options;
use crate::solver::{Shared, Solver};
use crate::state::Restrictions;
use crate::state::{Explanation, Weak};
use crate::store::Rank;
use crate::types::{Head, Var};

/// Each costs one more run.
const MAX_HINTS: usize = 8;

pub(crate) fn explain(
    library: &Shared,
    program: &Program,
    options: Options,
    restrictions: Option<Restrictions>,
    errors: Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    if errors.iter().any(|error| error.code == "limit") {
        return errors.into_iter().filter(|error| error.code == "limit").collect();
    }
    let run = |options, thunks| {
        let mut solver = Solver::new(library.clone(), program, options);
        solver.by_annotation.restrictions.clone_from(&restrictions);
        solver.explanation = Some(Box::new(Explanation { thunks, ..Explanation::default() }));
        solver.infer_program();
        (solver.errors, solver.explanation.map(|it| it.clashes).unwrap_or_default())
    };
    let (mut errors, clashes) = run(options, Vec::new());
    if options.strict_regions
        && run(Options { strict_regions: false, ..options }, Vec::new()).0.is_empty()
    {
        for error in &mut errors {
            error.code = "higher-region";
            error.notes.push(
                "Under the higher region restriction, a function that returns part of a member's result can \
                 be used at only one type. To use it at several, give it another parameter of that type, and \
                 call the result with it."
                    .into(),
            );
        }
        return errors;
    }
    let all: Vec<NodeId> = clashes.iter().map(|clash| clash.1.body).collect();
    let hints = if program.dialect() == Dialect::Alpha4 { MAX_HINTS } else { 0 };
    for (index, weak) in clashes.into_iter().take(hints) {
        let works = |thunks| run(options, thunks).0.is_empty();
        let others = || all.iter().copied().filter(|&body| body != weak.body).collect();
        if works(all.clone()) && !works(others()) {
            let name = weak.name;
            errors[index].notes.push(format!(
                "To use `{name}` at several types, make it a thunk, `{name} = |{{}}| ...`, and write `{name}({{}})`."
            ));
        }
    }
    errors.sort_by_key(|error| error.labels.first().map(|label| label.span.start));
    errors
}

impl Solver {
    pub(crate) fn is_thunked(&self, body: NodeId) -> bool {
        self.explanation.as_ref().is_some_and(|it| it.thunks.contains(&body))
    }

    pub(crate) fn note_weak(&mut self, name: &Name, span: Span, definition: &Definition, ty: Var) {
        let Some(explanation) = &mut self.explanation else { return };
        if name.contains(' ') {
            return;
        }
        for var in self.store.reachable([ty], Rank::MODULE) {
            if self.store.is_flexible(var) {
                explanation.weak.entry(var).or_insert_with(|| Weak {
                    name: name.clone(),
                    span,
                    body: definition.body.id,
                });
            }
        }
    }

    pub(crate) fn note_link(&mut self, from: Var) {
        if let Some(explanation) = &mut self.explanation {
            explanation.linked_at.insert(from, self.context.span);
            // A variable that takes its type from a weak one was fixed where that was.
            if let Some((weak, at)) = explanation.fixed.clone()
                && !explanation.weak.contains_key(&from)
                && matches!(self.store[from].head, Head::Variable(_))
            {
                explanation.weak.insert(from, weak);
                explanation.linked_at.insert(from, at);
            }
            // Whatever a weak variable is merged into is as weak.
            let to = self.store[from].link;
            if let Some(weak) =
                explanation.weak.get(&from).cloned().filter(|_| self.store.is_flexible(to))
            {
                explanation.weak.entry(to).or_insert(weak);
            }
        }
    }

    pub(crate) fn note_unification(&mut self) {
        if let Some(explanation) = &mut self.explanation {
            explanation.fixed = None;
        }
    }

    pub(crate) fn note_pair(&mut self, a: Var, b: Var) {
        let Some(explanation) = &mut self.explanation else { return };
        let (store, context) = (&self.store, &self.context);
        // A structure that was linked to another still has its own parts, and a number's are two deep.
        let mut stack = vec![(a, 0), (b, 0)];
        while let Some((var, depth)) = stack.pop() {
            let next = store[var].link;
            if next == var {
                continue;
            }
            stack.push((next, depth));
            stack.extend(
                store[var].children.iter().filter(|_| depth < 2).map(|&it| (it, depth + 1)),
            );
            if let (Some(weak), Some(&at)) =
                (explanation.weak.get(&var), explanation.linked_at.get(&var))
                && !matches!(store[next].head, Head::Variable(_))
                && at != context.span
                && weak.body.module == context.module
            {
                explanation.fixed = Some((weak.clone(), at));
            }
        }
    }

    /// `None` if a clash on the same weak value is reported already.
    pub(crate) fn explain_weak_clash(&mut self, error: Diagnostic) -> Option<Diagnostic> {
        let source = self.module().source.clone();
        let Some(explanation) = &mut self.explanation else { return Some(error) };
        let Some((weak, at)) = explanation.fixed.take() else { return Some(error) };
        if explanation.clashes.iter().any(|clash| clash.1.body == weak.body) {
            return None;
        }
        explanation.clashes.push((self.errors.len(), weak.clone()));
        let error = error.label(&source, at, format!("the type of `{}` was fixed here", weak.name));
        Some(error.label(&source, weak.span, "this is computed once, so it has one type"))
    }
}
