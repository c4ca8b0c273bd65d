//! An annotated function that uses its own result at a wider union.
//!
//! No recursive group that is monomorphic inside itself can hold one. So the checkers must take
//! this annotation at its word, and with it those of the program's other recursive functions.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{BinaryOp, Expr, ExprKind, NumberType, Pattern};

use super::functions::{Place, Signature};
use super::recursion::RECURSION_COST;
use super::{Builder, Goal, call};
use crate::feature::{Feature, FeatureSet};
use crate::model::{Head, Ty};
use crate::names::TAGS;

impl Builder<'_, '_> {
    /// ```roc
    /// name : U8, T -> Result T [Narrow]
    /// name = |fuel, x|
    ///     retry = |left, y| if left == 2 then Err(Wide) else Ok(name(left - 1, y)?)
    ///     if fuel == 0 then Ok(x) else Ok(retry(fuel, next) ?? x)
    /// ```
    ///
    /// `retry` may also stand beside the function, as a partner without an annotation.
    pub(super) fn widen_own_result(&mut self, goal: &Goal) -> Option<Expr> {
        let is_allowed = [Feature::Recursion, Feature::Annotated, Feature::Try]
            .into_iter()
            .all(|feature| self.settings.allows(feature));
        if self.settings.is_current || !is_allowed {
            return None;
        }
        let place =
            if self.wants(Feature::LocalFunction, 45) { Place::Local } else { Place::TopLevel };
        let is_partner = self.wants(Feature::MutualRecursion, 35);
        let (tags, counter) = (self.choices.sample(TAGS, 2), Ty::from(NumberType::U8));
        let signature = Signature {
            params: vec![counter.clone(), goal.ty.clone()],
            result: Ty::result(goal.ty.clone(), Ty::union(vec![(tags[0], Vec::new())])),
            instance: Vec::new(),
        };
        let head = self.at(place, &signature, |this| {
            let name = this.function_name(place);
            let retry = this.function_name(if is_partner { place } else { Place::Local });
            let function = this.function_as_is(&signature.result, |this, first| {
                // An early return could close the union that is to be widened.
                this.scope.function = None;
                let (fuel, value) = (this.scope.names.fresh("fuel"), this.local_name(&goal.ty));
                this.bind(&fuel, &counter).owed.set(0);
                this.bind(&value, &goal.ty);
                let next = this.expr(&Goal::known(&goal.ty, goal.budget / 2));
                let next = this.settle(first, &goal.ty, next);
                let next = this.shortened(&goal.ty, next);
                if !is_partner {
                    this.define_retry(&retry, &name, tags[1]);
                }
                let again = call(&retry, [Expr::var(&fuel), next]);
                let again = Expr::binary(BinaryOp::WithDefault, again, Expr::var(&value));
                let is_done = Expr::binary(BinaryOp::Eq, Expr::var(&fuel), Expr::integer(0));
                let body = this.if_expr(is_done, ok(Expr::var(&value)), ok(again));
                (vec![Pattern::var(fuel), Pattern::var(value)], body)
            });
            let annotation = this.plain_annotation(&signature.ty(), &[]);
            this.define(&name, Some(annotation), function);
            if is_partner {
                this.define_retry(&retry, &name, tags[1]);
            }
            let head = Head::new(&this.world, name, signature.ty());
            head.cost.set(RECURSION_COST);
            head
        });
        self.charge(head.cost.get());
        let fuel = Expr::integer(self.choices.between(1, 3) as i128);
        let start = self.operand(&Goal::known(&goal.ty, goal.budget / 4));
        let otherwise = self.operand(&Goal::known(&goal.ty, 0));
        let used = Expr::binary(BinaryOp::WithDefault, call(&head.name, [fuel, start]), otherwise);
        let used =
            self.mark(FeatureSet::from(Feature::Recursion).with(Feature::WidenedUnion), used);
        Some(self.pin(&goal.ty, used))
    }

    fn define_retry(&mut self, retry: &Name, callee: &Name, tag: &str) {
        let (left, value) = (self.scope.names.fresh("left"), self.scope.names.fresh("carried"));
        let limit = Expr::integer(self.choices.between(1, 5) as i128);
        let fewer = Expr::binary(BinaryOp::Sub, Expr::var(&left), Expr::integer(1));
        let body = Expr::if_else(
            Expr::binary(BinaryOp::Eq, Expr::var(&left), limit),
            Expr::tag("Err", vec![Expr::tag(tag, Vec::new())]),
            ok(ExprKind::Try(Box::new(call(callee, [fewer, Expr::var(&value)]))).into()),
        );
        self.define(retry, None, Expr::lambda(vec![Pattern::var(left), Pattern::var(value)], body));
    }
}

fn ok(value: Expr) -> Expr {
    Expr::tag("Ok", vec![value])
}
