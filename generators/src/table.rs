//! The table of constructs, after wasm-smith: each row has a feature, a weight, a precondition and
//! a builder. To meet a goal, draw among the rows whose preconditions hold. Each dialect has its rows.

use rocsmith_syntax::Span;
use rocsmith_syntax::ast::Place;

use crate::feature::FeatureSet;

/// Gives a dialect's `Builder` the method `draw_construct`.
///
/// Swarm testing and profiles act on a row through its feature. Its budget is the least that it is
/// worth starting on. Its builder may still find that it does not apply, but only before it has
/// generated an expression.
macro_rules! constructs {
    ($($feature:ident $weight:literal $budget:literal $applies:ident $build:ident)*) => {
        impl Builder<'_, '_> {
            fn draw_construct(&mut self, goal: &Goal) -> Option<Expr> {
                const BUILDERS: &[fn(&mut Builder, &Goal) -> Option<Expr>] =
                    &[$(|builder, goal| builder.$build(goal)),*];
                let mut weights = [$(match goal.budget >= $budget && $applies(self, goal) {
                    true => self.settings.weight($crate::feature::Feature::$feature, $weight),
                    false => 0,
                }),*];
                // Past the planned size, what is under way winds down.
                let is_over = self.lines() > self.settings.lines;
                let rest = goal.with_budget(if is_over { goal.budget / 2 } else { goal.budget - 1 });
                while weights.iter().any(|&weight| weight > 0) {
                    let index = self.choices.weighted(&weights);
                    if let Some(expr) = BUILDERS[index](self, &rest) {
                        return Some(expr);
                    }
                    weights[index] = 0;
                }
                None
            }
        }
    };
}
pub(crate) use constructs;

/// What the place of an expression tells inference about its type.
///
/// This is bidirectional typing, for the parts of a type that a member could dispatch on. Where the
/// place says nothing, the expression must fix those parts itself. If it cannot, as with `[]` or a
/// member that dispatches on its result, it is *pinned*: bound to a name with an annotation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Context {
    Known,
    /// A function whose parameters are known.
    Params,
    Unknown,
}

/// Where in a program its features are.
#[derive(Clone, Default)]
pub(crate) struct Sites {
    /// Those of declarations, which do not run.
    pub(crate) declared: FeatureSet,
    /// Until a tree is printed, the place of an expression is free to hold an index into this.
    marked: Vec<FeatureSet>,
}

impl Sites {
    /// Also those of expressions that were built and then dropped.
    pub(crate) fn all(&self) -> FeatureSet {
        self.marked.iter().copied().fold(self.declared, FeatureSet::union)
    }

    pub(crate) fn at(&self, place: Place) -> FeatureSet {
        match place.0 {
            Span { start: index @ 1.., end: 0 } => self.marked[index as usize - 1],
            _ => FeatureSet::default(),
        }
    }

    pub(crate) fn mark(&mut self, place: &mut Place, features: FeatureSet) {
        self.marked.push(self.at(*place).union(features));
        place.0 = Span { start: self.marked.len() as u32, end: 0 };
    }
}
