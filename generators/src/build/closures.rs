//! Ways for functions to meet in one lambda set, and to reach a call by a detour.

use rocsmith_syntax::ast::{Expr, ExprKind};

use super::uses::Use;
use super::{Builder, Context, Goal, call};
use crate::feature::Feature;
use crate::model::{Con, Step, Ty};
use crate::names::FIELDS;

impl Builder<'_, '_> {
    /// `count` expressions whose types are unified. `generate` is told if one has gone before.
    pub(super) fn siblings(
        &mut self,
        goal: &Goal,
        count: usize,
        generate: fn(&mut Self, &Goal, bool) -> Expr,
    ) -> Vec<Expr> {
        self.scope.last_used = None;
        let mut budgets = self.choices.split(goal.budget, count);
        budgets.sort_unstable();
        let sibling = |(index, budget)| match index {
            0 => generate(self, &goal.with_budget(budget), false),
            _ => generate(self, &Goal::known(&goal.ty, budget), true),
        };
        budgets.into_iter().rev().enumerate().map(sibling).collect()
    }

    /// Uses the last head once more, with new arguments and a new instantiation. That is what puts
    /// one lambda, or one member, in a set twice.
    pub(super) fn again(&mut self, goal: &Goal, is_later: bool) -> Option<Expr> {
        let head = self.scope.last_used.clone().filter(|head| is_later && !head.vars.is_empty())?;
        let is_local = head.features.contains(Feature::LocalFunction) || !head.preset.is_empty();
        let is_visible =
            !is_local || self.scope.locals.iter().any(|local| std::rc::Rc::ptr_eq(local, &head));
        if !is_visible || self.scope.leaf_depth > 2 || !self.wants(Feature::SameSourceTwice, 75) {
            return None;
        }
        let used = self.use_one_of(&[head], goal)?;
        Some(if self.world.holds_function(&goal.ty) {
            self.mark(Feature::SameSourceTwice, used)
        } else {
            used
        })
    }

    pub(super) fn operand_or_again(&mut self, goal: &Goal, is_later: bool) -> Expr {
        let value = self.again(goal, is_later).unwrap_or_else(|| self.expr(goal));
        self.shortened(&goal.ty, value)
    }

    pub(super) fn block_or_again(&mut self, goal: &Goal, is_later: bool) -> Expr {
        let open = self.open();
        let value = self.again(goal, is_later).unwrap_or_else(|| self.expr(goal));
        let last_used = self.scope.last_used.clone();
        let block = self.close(open, &goal.ty, value);
        self.scope.last_used = last_used;
        block
    }

    /// A function type that members or polymorphic functions are likely to have or to return.
    pub(super) fn meeting_type(&mut self) -> Ty {
        let mut heads = if self.choices.chance(60) { self.members() } else { Vec::new() };
        heads.extend(self.globals.iter().rev().take(4).cloned());
        if self.choices.chance(60)
            && let Some(found) = self.find_use(&heads, None, |route| route.end.is_function())
            && self.is_buildable(&found.end())
        {
            return found.end();
        }
        let known = self.scope.known.clone();
        self.function_type(&known, 1)
    }

    /// Binds a list of functions. Observing it calls them all, through one lambda set.
    pub(super) fn let_functions(&mut self, goal: &Goal) -> Option<Expr> {
        let (element, count) = (self.meeting_type(), self.choices.between(2, 3));
        let budget = goal.budget * 3 / 4;
        let first = Goal::unknown(&element, budget / 2 + 2);
        self.scope.last_used = None;
        let made = if self.has_room() && self.choices.chance(50) {
            self.invent_global(&first)
        } else {
            None
        };
        let made = made.unwrap_or_else(|| self.expr(&first));
        let last_used = self.scope.last_used.clone();
        // A function with a name can be a part of those beside it.
        let mut items = vec![match self.choices.chance(35) {
            true => Expr::var(&self.let_bind(&element, made).name),
            false => self.shortened(&element, made),
        }];
        for _ in 1..count {
            self.scope.last_used = last_used.clone();
            items.push(self.operand_or_again(&Goal::known(&element, budget / 4 + 1), true));
        }
        let list = self.mark(Feature::JoinedFunctions, ExprKind::List(items).into());
        self.let_bind(&Ty::list(element), list);
        Some(self.expr(&goal.with_budget(goal.budget - budget)))
    }

    pub(super) fn call_computed(&mut self, goal: &Goal) -> Option<Expr> {
        let known = self.scope.known.clone();
        let params = self.param_types(&known, 1);
        let ty = Ty::function(params.clone(), goal.ty.clone());
        // The arguments fix the parameters.
        let context = if goal.is_known() { Context::Known } else { Context::Params };
        let mut callee = self.operand(&Goal { ty: ty.clone(), context, budget: goal.budget });
        if !matches!(callee.kind, ExprKind::Call(..) | ExprKind::Var(_)) && self.choices.chance(80)
        {
            callee = Expr::var(self.renamed(&ty, callee));
        }
        let args = params.iter().map(|param| self.operand(&Goal::unknown(param, 0))).collect();
        Some(self.mark(Feature::ComputedCallee, Expr::call(callee, args)))
    }

    /// A record or a tuple with `part` in it, and the index of that part.
    fn container(&mut self, part: &Ty) -> (Ty, usize) {
        let mut parts = [part.clone(), self.any_type(1)];
        let index = self.choices.below(2);
        parts.swap(0, index);
        match self.choices.chance(70) {
            true => {
                (Ty::record(self.choices.sample(FIELDS, 2).into_iter().zip(parts).collect()), index)
            }
            false => (Ty::new(Con::Tuple, parts), index),
        }
    }

    pub(super) fn project(&mut self, goal: &Goal) -> Option<Expr> {
        let (ty, index) = self.container(&goal.ty);
        let whole = self.expr(&Goal::unknown(&ty, goal.budget + 1));
        let whole = self.let_bind(&ty, whole);
        let part = self.take_step(Step::Part(index), &ty, Expr::var(&whole.name));
        Some(self.mark(Feature::Projection, part))
    }

    /// Binds a function to a name, often through a block, so that it is weak.
    pub(super) fn rename(&mut self, goal: &Goal) -> Option<Expr> {
        let value = self.block(goal);
        let value = self.mark(Feature::Naming, value);
        Some(Expr::var(self.renamed(&goal.ty, value)))
    }

    /// A fold in which each step can capture the function so far, so the lambda set contains itself.
    pub(super) fn fold_functions(&mut self, goal: &Goal) -> Option<Expr> {
        let walk = self.library_function("List.walk");
        let element = self.any_type(0);
        let subst = walk.vars.iter().copied().zip([element, goal.ty.clone()]).collect();
        let folded = self.follow(Use::call(&walk, subst), goal);
        Some(self.mark(Feature::FoldedFunctions, folded))
    }

    /// The accessor for a part, written out or by a top-level name that all records share.
    fn accessor_of(&mut self, ty: &Ty, index: usize) -> Expr {
        let accessor = match &ty.con {
            Con::Record(labels) => {
                let accessor: Expr = ExprKind::FieldAccessor(labels[index].into()).into();
                match self.choices.chance(50) {
                    true => accessor,
                    false => {
                        Expr::var(self.helper(&format!("{}_of", labels[index]), |this, name| {
                            this.define(name, None, accessor);
                        }))
                    }
                }
            }
            _ => ExprKind::ElementAccessor(index as u32).into(),
        };
        self.mark(Feature::Accessor, accessor)
    }

    pub(super) fn accessor(&mut self, goal: &Goal) -> Option<Expr> {
        let ([param], result) = goal.ty.as_function()? else { return None };
        let index = param.args.iter().position(|part| part == result)?;
        let is_lost = goal.context == Context::Unknown && self.world.can_dispatch(param);
        matches!(param.con, Con::Record(_) | Con::Tuple)
            .then(|| self.in_context(goal, is_lost, |this, _| this.accessor_of(param, index)))
    }

    pub(super) fn call_accessor(&mut self, goal: &Goal) -> Option<Expr> {
        let (ty, index) = self.container(&goal.ty);
        let whole = self.operand(&Goal::unknown(&ty, goal.budget));
        let accessor = self.accessor_of(&ty, index);
        Some(self.pass_along(accessor, whole))
    }

    /// Calls a function through a higher-order one, so that it is used as a value.
    fn pass_along(&mut self, function: Expr, argument: Expr) -> Expr {
        let apply = self.helper("apply", |this, name| {
            let params = ["action", "input"].map(rocsmith_syntax::ast::Pattern::var).into();
            this.define(name, None, Expr::lambda(params, call("action", [Expr::var("input")])));
        });
        call(&apply, [function, argument])
    }

    /// The constructors of `ty` that are functions, each with its parameters.
    fn constructors(&self, ty: &Ty) -> Vec<(ExprKind, Vec<Ty>)> {
        let body = self.world.body(ty);
        match self.world.decl_of(ty) {
            Some(decl) if decl.is_sealed => Vec::new(),
            Some(decl) if decl.is_opaque => vec![(ExprKind::Opaque(decl.name.clone()), vec![body])],
            _ => body
                .tags()
                .iter()
                .map(|tag| (ExprKind::Tag(tag.0.into()), tag.1.to_vec()))
                .collect(),
        }
    }

    pub(super) fn constructor_function(&mut self, goal: &Goal) -> Option<Expr> {
        let (params, result) = goal.ty.as_function()?;
        let (constructor, _) = self.constructors(result).into_iter().find(|row| row.1 == params)?;
        // The current Roc has no tag that is a value in one instance and a function in another.
        let is_fixed = self.settings.is_current && matches!(constructor, ExprKind::Tag(_));
        Some(self.in_context(goal, is_fixed || self.world.can_dispatch(&goal.ty), |this, _| {
            this.mark(Feature::ConstructorFunction, constructor.into())
        }))
    }

    pub(super) fn map_constructor(&mut self, goal: &Goal) -> Option<Expr> {
        let fits = |row: &(_, Vec<Ty>)| row.1.len() == 1 && self.is_buildable(&row.1[0]);
        let (constructor, params) = self.constructors(&goal.ty).into_iter().find(fits)?;
        let is_tag = matches!(constructor, ExprKind::Tag(_));
        Some(self.in_context(goal, is_tag && self.world.can_dispatch(&goal.ty), |this, goal| {
            let payload = this.operand(&goal.part(&params[0], goal.budget));
            let constructor = this.mark(Feature::ConstructorFunction, constructor.into());
            this.pass_along(constructor, payload)
        }))
    }
}
