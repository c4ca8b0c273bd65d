//! Functions that are computed rather than written as lambdas, which only the typed rule generalizes.

use rocsmith_syntax::ast::{Expr, ExprKind, Pattern, StatementKind};

use super::functions::{Place, Signature};
use super::{Builder, Context, Goal, call};
use crate::feature::Feature;
use crate::model::{Head, Typing};
use crate::tree::generalizes;

impl Builder<'_, '_> {
    /// Whether the next polymorphic function is to be a computed one.
    pub(super) fn wants_computed(&mut self) -> bool {
        self.settings.generalizes_values && self.choices.chance(65)
    }

    /// Keeps the rule in play in a program that would invent few polymorphic functions.
    pub(super) fn invent_computed_at_times(&mut self, goal: &Goal) -> Option<Expr> {
        if !self.settings.generalizes_values || !self.choices.chance(50) {
            return None;
        }
        let place = self.choices.pick(&[Place::Local, Place::TopLevel]);
        let mut signatures = (0..3).filter_map(|_| self.signature(place, &goal.ty));
        let signature = signatures.find(|signature| !signature.instance.is_empty())?;
        Some(self.invent_computed(place, signature, goal))
    }

    pub(super) fn invent_computed(
        &mut self,
        place: Place,
        signature: Signature,
        goal: &Goal,
    ) -> Expr {
        let (ty, budget) = (signature.ty(), goal.budget * 3 / 4);
        let head = self.at(place, &signature, |this| {
            let (name, typing) = (this.function_name(place), this.typing(&signature));
            // Each use gives arguments, which fix the parameters.
            let context = if typing == Typing::Inferred { Context::Params } else { Context::Known };
            let value = this.computed_function(&Goal { ty: ty.clone(), context, budget });
            let typing = this.define_function(&name, &ty, &signature.vars(), typing, value);
            let head = this.function_head(name, place, &signature, typing);
            Head { features: head.features.with(Feature::Naming), ..head }
        });
        self.first_use(head, signature, &goal.with_budget(goal.budget - budget))
    }

    /// Anything but a lambda. It often logs, which shows each time that it is computed.
    pub(super) fn computed_function(&mut self, goal: &Goal) -> Expr {
        // A `return` would keep the definition weak.
        let function = self.scope.function.take();
        let open = self.open();
        if self.choices.chance(50) {
            let ty = self.scalar_type();
            let logged = ExprKind::Dbg(Box::new(self.operand(&Goal::unknown(&ty, 1))));
            let logged = self.mark(Feature::Dbg, logged.into());
            self.emit(StatementKind::Expr(logged));
        }
        if self.choices.chance(40) {
            // It is owed, so the function is likely to capture it.
            let ty = self.any_type(1);
            let value = self.expr(&Goal::unknown(&ty, goal.budget / 4));
            self.let_bind(&ty, value);
        }
        let value = if self.choices.chance(35) { self.lambda(goal) } else { self.expr(goal) };
        let mut value = self.close(open, &goal.ty, value);
        self.scope.function = function;
        if generalizes(&value) {
            let keep = self.helper("keep", |this, name| {
                this.define(
                    name,
                    None,
                    Expr::lambda(vec![Pattern::var("kept")], Expr::var("kept")),
                );
            });
            value = call(&keep, [value]);
        }
        value
    }
}
