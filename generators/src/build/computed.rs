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
        self.plan.generalizes_values && self.choices.chance(65)
    }

    pub(super) fn define_computed(
        &mut self,
        place: Place,
        signature: &Signature,
        budget: usize,
    ) -> Head {
        let (name, typing) = (self.function_name(place), self.typing(signature));
        // Each use gives arguments, which fix the parameters.
        let context = if typing == Typing::Inferred { Context::Params } else { Context::Known };
        let value = self.computed_function(&Goal { ty: signature.ty(), context, budget });
        let typing = self.define_function(&name, &signature.ty(), &signature.vars(), typing, value);
        self.function_head(name, place, signature, typing)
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
        self.mark(Feature::Naming, value)
    }
}
