//! Lambdas, and the ways in which functions meet.

use rocsmith_syntax::current::ast::*;

use super::routes::Step;
use super::ty::Ty;
use super::{Builder, Goal};
use crate::current::quote::{binder, call, define, lambda, quote};
use crate::feature::Feature;
use crate::table::Context;

impl Builder<'_, '_> {
    pub(super) fn lambda(&mut self, goal: &Goal) -> Expr {
        let (params, result) = goal.ty.signature().expect("the goal is a function");
        if goal.context == Context::Unknown && !params.is_empty() {
            return self.pinned(goal, Self::lambda);
        }
        let (frame, opening) = (self.enter_function(Some(result)), self.open());
        let patterns = params.iter().map(|ty| self.irrefutable(ty, true)).collect();
        let body = self.expr(&goal.part(result, goal.budget).in_sequence());
        let body = self.close(opening, result, body);
        self.scope.frame = frame;
        self.mark(Feature::Lambda, lambda(patterns, body))
    }

    pub(super) fn call_computed(&mut self, goal: &Goal) -> Option<Expr> {
        let (params, [first, rest]) = (self.param_types(1), self.shares(goal.budget));
        let ty = Ty::function(params.clone(), goal.ty.clone());
        let context = if goal.is_known() { Context::Known } else { Context::Params };
        let callee = self.expr(&Goal::new(&ty, context, first + 1));
        let budgets = self.choices.split(rest, params.len());
        let args =
            params.iter().zip(budgets).map(|(ty, budget)| self.expr(&Goal::unknown(ty, budget)));
        let args = Vec::from_iter(args);
        self.scope.is_loose = true;
        let called = match args.is_empty() || !self.choices.chance(20) {
            true => call(callee, args),
            false => self.call_or_pipe(ExprKind::Parenthesized(Box::new(callee)).into(), args),
        };
        Some(self.mark(Feature::ComputedCallee, called))
    }

    /// Puts a value into a structure and takes it out again.
    pub(super) fn project(&mut self, goal: &Goal) -> Option<Expr> {
        let holder = self.holder_of(&goal.ty);
        let step: Step = self.steps(&holder).into_iter().find(|step| step.to == goal.ty)?;
        let (value, is_loose) = self.tracking(|this| {
            let value = this.expr(&Goal::unknown(&holder, goal.budget + 1));
            this.take_step(value, &step, 0)
        });
        self.scope.is_loose |= is_loose;
        Some(self.mark(Feature::Projection, value))
    }

    pub(super) fn rename(&mut self, goal: &Goal) -> Option<Expr> {
        let (value, is_loose) = self.subject(&goal.ty, goal.budget);
        let name = self.name_for(&goal.ty);
        self.emit(define(None, binder(&name), value));
        self.scope.is_loose |= is_loose;
        Some(self.mark(Feature::Naming, Expr::name(name)))
    }

    /// Binds a list of functions, or one of several.
    pub(super) fn let_functions(&mut self, goal: &Goal) -> Option<Expr> {
        let (function, [first, rest]) = (self.function_type(1), self.shares(goal.budget));
        let count = self.choices.between(2, 3);
        let budgets = self.choices.split(first + count, count);
        let mut items =
            Vec::from_iter(budgets.iter().map(|&it| self.enclosed(&Goal::known(&function, it))));
        let (ty, value) = match self.wants(Feature::List, 60) {
            true => (Ty::named("List", [function]), ExprKind::List(items).into()),
            false => {
                items.insert(0, self.condition(1));
                (function, quote("if _0 { _1 } else { _2 }", items))
            }
        };
        let value = self.mark(Feature::JoinedFunctions, value);
        self.pin(&ty, value);
        self.scope.locals.last_mut()?.is_owed = true;
        Some(self.expr(&goal.with_budget(rest)))
    }

    /// A fold whose state is a function, which each turn may capture.
    pub(super) fn fold_functions(&mut self, goal: &Goal) -> Option<Expr> {
        let folds = self.builtins_of("List").into_iter().filter(|it| it.name().starts_with("fold"));
        let folded = self.use_one_of(&Vec::from_iter(folds.map(|it| (it, 1))), goal, 1)?;
        Some(self.mark(Feature::FoldedFunctions, folded))
    }
}
