//! Calls of the library: backwards from a goal, and forwards from a value that is at hand.

use std::sync::Arc;

use rocsmith_syntax::current::ast::Expr;

use super::ty::{Bindings, Ty};
use super::world::{Head, feature_of};
use super::{Builder, Goal};
use crate::current::quote::{binder, define, quote};
use crate::feature::Feature;

impl Builder<'_, '_> {
    /// The functions of a type that may be called.
    pub(super) fn builtins_of(&self, owner: &str) -> Vec<Arc<Head>> {
        let is_allowed = |ty: &Ty| feature_of(ty).is_none_or(|it| self.settings.allows(it));
        let own = self.library.builtins.iter().filter(|it| it.owner == owner && self.may_call(it));
        own.map(|it| it.head.clone()).filter(|head| !head.ty.any(&|it| !is_allowed(it))).collect()
    }

    pub(super) fn use_library(&mut self, goal: &Goal) -> Option<Expr> {
        let other = match self.choices.weighted(&[5, 3, 2]) {
            0 if !goal.ty.name().is_empty() => goal.ty.clone(),
            0 | 1 => Ty::plain("List"),
            _ => self.any_type(1),
        };
        // A result that is any type fits every goal, and would crowd out the others.
        let weight = |head: &Head| match head.ty.signature() {
            Some((_, result)) if result.as_var().is_some() => 1,
            _ => 4,
        };
        let heads = self.builtins_of(other.name()).into_iter().map(|it| (it.clone(), weight(&it)));
        let longest = 1 + usize::from(self.choices.chance(25));
        self.use_one_of(&Vec::from_iter(heads), goal, longest)
    }

    pub(super) fn let_library_call(&mut self, goal: &Goal) -> Option<Expr> {
        let owed = self.scope.locals.iter().filter(|it| it.is_owed && it.head.vars.is_empty());
        let types = Vec::from_iter(owed.map(|it| it.head.ty.clone()));
        let ty = self.choices.pick_if_any(&types).filter(|_| self.choices.chance(60));
        let ty = ty.unwrap_or_else(|| self.any_type(2));
        let (head, bindings) = self.method_on(&ty)?;
        let [first, rest] = self.shares(goal.budget);
        self.let_call(&head, bindings, first)?;
        Some(self.expr(&goal.with_budget(rest)))
    }

    /// A builtin that takes a value of this type first.
    pub(super) fn method_on(&mut self, ty: &Ty) -> Option<(Arc<Head>, Bindings)> {
        let taking = |head: Arc<Head>| {
            let mut bindings = Bindings::new();
            let first = head.ty.signature()?.0.first().filter(|it| it.con == ty.con)?;
            first.fits(ty, &head.vars, &mut bindings).then_some((head, bindings))
        };
        let mut methods =
            Vec::from_iter(self.builtins_of(ty.name()).into_iter().filter_map(taking));
        // Most functions of a number are conversions.
        if self.choices.chance(70) {
            methods.retain(|it| ty.number().is_none() || !it.0.name().contains("to_"));
        }
        self.choices.pick_if_any(&methods)
    }

    pub(super) fn let_call(
        &mut self,
        head: &Arc<Head>,
        bindings: Bindings,
        budget: usize,
    ) -> Option<()> {
        let (called, is_loose) = self.tracking(|this| this.any_call(head, bindings, budget));
        let (value, ty) = called?;
        let name = self.name_for(&ty);
        self.emit(define(None, binder(&name), value));
        self.bind(&name, &ty, is_loose);
        Some(())
    }

    /// Counts down, so that it ends.
    pub(super) fn custom_iter(&mut self, goal: &Goal) -> Option<Expr> {
        let (left, counter) = (self.fresh("remaining"), Ty::plain("U8"));
        let start = self.small_number(&Goal::unknown(&counter, 0));
        let frame = self.enter_function(None);
        let opening = self.open();
        self.bind(&left, &counter, true);
        let item = self.expr(&goal.part(&goal.ty.args[0], goal.budget));
        let item = self.close(opening, &goal.ty.args[0], item);
        self.scope.frame = frame;
        let step = format!("|{left}| if {left} == 0 Err(NoMore) else Ok((_1, {left} - 1))");
        Some(self.mark(
            Feature::Iter,
            quote(&format!("Iter.custom(_0, Unknown, {step})"), [start, item]),
        ))
    }

    /// Writes a value as JSON, and perhaps reads it back.
    pub(super) fn let_json(&mut self, goal: &Goal) -> Option<Expr> {
        let is_plain =
            |this: &Self, ty: &Ty| this.derives(ty, "encoder_for") && ty.subtypes().len() < 8;
        let (ty, [first, rest]) = (self.type_where(2, is_plain), self.shares(goal.budget));
        let value = self.pinned(&Goal::unknown(&ty, first), Self::expr);
        let text = self.mark(Feature::Json, quote("Json.to_str(_0)", [value]));
        let name = self.fresh("json");
        self.emit(define(None, binder(&name), text));
        self.bind(&name, &Ty::plain("Str"), false);
        if self.choices.chance(40) {
            let (read, fallback) = (self.fresh("read"), self.expr(&Goal::known(&ty, 0)));
            let annotation = self.annotation(&ty);
            let value = quote(&format!("Json.parse({name}) ?? _0"), [fallback]);
            self.emit(define(Some(annotation), binder(&read), value));
            self.bind(&read, &ty, false);
        }
        Some(self.expr(&goal.with_budget(rest)))
    }
}
