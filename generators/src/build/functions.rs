//! New functions and values, each invented for the goal that first uses it.
//!
//! A polymorphic function comes from generalizing the goal: some parts of its type become
//! variables, further variables are added, and parameters are drawn that supply and consume them.

use std::rc::Rc;

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::Expr;

use super::uses::Use;
use super::{Builder, Context, Goal, call};
use crate::feature::{Feature, FeatureSet};
use crate::model::{Bound, Class, Con, Head, Subst, Ty, Typing, VarId, lookup};
use crate::names::{FUNCTIONS, VALUES};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    TopLevel,
    Local,
}

/// The type of a function to be written, and how its first use instantiates it.
#[derive(Clone)]
pub(super) struct Signature {
    pub(super) params: Vec<Ty>,
    pub(super) result: Ty,
    pub(super) instance: Subst,
}

impl Signature {
    pub(super) fn vars(&self) -> Vec<VarId> {
        self.instance.iter().map(|pair| pair.0).collect()
    }

    pub(super) fn ty(&self) -> Ty {
        Ty::function(self.params.clone(), self.result.clone())
    }
}

impl Builder<'_, '_> {
    pub(super) fn invent_global(&mut self, goal: &Goal) -> Option<Expr> {
        self.invent_function(Place::TopLevel, goal)
    }

    pub(super) fn invent_local(&mut self, goal: &Goal) -> Option<Expr> {
        self.invent_function(Place::Local, goal)
    }

    fn invent_function(&mut self, place: Place, goal: &Goal) -> Option<Expr> {
        let signature = self.signature(place, &goal.ty)?;
        if !signature.instance.is_empty() && self.wants_computed() {
            return Some(self.invent_computed(place, signature, goal));
        }
        let budget = goal.budget * 3 / 4;
        let head = self.at(place, &signature, |this| {
            let (name, typing) = (this.function_name(place), this.typing(&signature));
            let body = body_goal(&signature.result, typing, budget);
            let function = this.function(
                &signature.result,
                |this| signature.params.iter().map(|ty| this.pattern(ty)).collect(),
                |this| this.expr(&body),
            );
            let typing =
                this.define_function(&name, &signature.ty(), &signature.vars(), typing, function);
            this.function_head(name, place, &signature, typing)
        });
        Some(self.first_use(head, signature, &goal.with_budget(goal.budget - budget)))
    }

    /// Runs `write` at `place`, and charges the head with what it cost.
    pub(super) fn at(
        &mut self,
        place: Place,
        signature: &Signature,
        write: impl FnOnce(&mut Self) -> Head,
    ) -> Head {
        let measured = |this: &mut Self| {
            let outer =
                (std::mem::take(&mut this.scope.cost), std::mem::take(&mut this.scope.loops));
            // The variables get their names where they are bound, so that none hides another.
            for var in
                signature.ty().vars().into_iter().filter(|var| signature.vars().contains(var))
            {
                this.world[var].name = this.scope.type_names.next_of(crate::names::TYPE_VARIABLES);
            }
            let head = write(this);
            head.cost.set(head.cost.get() * this.scope.cost.max(1));
            (this.scope.cost, this.scope.loops) = outer;
            head
        };
        if place == Place::Local { measured(self) } else { self.at_top_level(measured) }
    }

    pub(super) fn function_name(&mut self, place: Place) -> Name {
        match place {
            Place::TopLevel => self.names.next_of(FUNCTIONS),
            Place::Local => self.scope.names.next_of(&["helper", "step", "go"]),
        }
    }

    pub(super) fn typing(&mut self, signature: &Signature) -> Typing {
        let result = &signature.result;
        if self.wants_annotation(45) {
            Typing::Declared
        } else if result.is_function() && self.world.can_dispatch(result) && self.choices.chance(85)
        {
            Typing::InferredInContext
        } else {
            Typing::Inferred
        }
    }

    /// Adds the definition, with an annotation if it was to have one or has come to need one.
    pub(super) fn define_function(
        &mut self,
        name: &Name,
        ty: &Ty,
        vars: &[VarId],
        typing: Typing,
        function: Expr,
    ) -> Typing {
        if typing == Typing::Declared || vars.iter().any(|&var| self.world[var].is_named) {
            let annotation = self.annotation(ty, vars);
            self.define(name, Some(annotation), function);
            return Typing::Declared;
        }
        self.declare_feature(Feature::Unannotated);
        self.define(name, None, function);
        typing
    }

    pub(super) fn function_head(
        &self,
        name: Name,
        place: Place,
        signature: &Signature,
        typing: Typing,
    ) -> Head {
        let vars = signature.vars();
        let able = vars.iter().filter(|&&var| self.world.is_able(var)).count();
        let is_local = place == Place::Local;
        let features =
            FeatureSet::from(if is_local { Feature::LocalFunction } else { Feature::Function })
                .with_if(!vars.is_empty(), Feature::Polymorphic)
                .with_if(!vars.is_empty() && is_local, Feature::LocalPolymorphic)
                .with_if(able > 0, Feature::AbleFunction)
                .with_if(able > 1, Feature::TwoAbleVariables)
                .with_if(
                    vars.iter().any(|&var| self.world[var].class != Class::Any),
                    Feature::NumberVariable,
                );
        Head { vars, typing, features, ..Head::new(&self.world, name, signature.ty()) }
    }

    /// Brings a new function into scope and calls it. A polymorphic one is owed a second use.
    pub(super) fn first_use(&mut self, head: Head, signature: Signature, goal: &Goal) -> Expr {
        let head = Rc::new(head);
        let is_local = head.features.contains(Feature::LocalFunction);
        let is_owed = self.choices.chance(match (head.vars.is_empty(), is_local) {
            _ if head.features.contains(Feature::Naming) => 100,
            (true, true) => 40,
            (true, false) => 0,
            (false, true) => 85,
            (false, false) => 45,
        });
        if !is_local {
            self.globals.push(head.clone());
        }
        if is_local || is_owed {
            self.introduce(head.clone());
        }
        let used = self.follow(Use::call(&head, signature.instance), goal);
        head.owed.set(usize::from(is_owed));
        used
    }

    /// The signature of a function that can be called here to give a `wanted`.
    pub(super) fn signature(&mut self, place: Place, wanted: &Ty) -> Option<Signature> {
        let is_polymorphic = self.wants(Feature::Polymorphic, 80);
        let mut instance = Vec::new();
        let result = self.generalize(wanted, place, is_polymorphic, &mut instance);
        let known = self.scope.known.clone();
        let mut previous = None;
        for _ in
            0..if is_polymorphic { self.choices.weighted(&[2 * instance.len(), 7, 3]) } else { 0 }
        {
            // Two variables with the same bounds can meet in one lambda set.
            let var = match previous {
                Some(var) if self.choices.chance(50) => self.copy_variable(var),
                _ => self.any_variable(),
            };
            instance.extend(self.instance(var, &known, 1).map(|ty| (var, ty)));
            previous = Some(var);
        }
        let own: Vec<VarId> = instance.iter().map(|pair| pair.0).collect();
        let outer = if place == Place::Local { known } else { Vec::new() };
        let mut params = Vec::new();
        for &var in &own {
            if !result.mentions(var) || self.choices.chance(30) {
                self.add_params_for(var, &mut params);
            }
        }
        let palette = [own.clone(), outer.clone()].concat();
        for _ in 0..self.choices.weighted(&[3 * params.len() + 1, 5, 2]) {
            params.push(if self.choices.chance(15) {
                result.clone()
            } else {
                self.type_over(&palette, 1)
            });
        }
        params.retain(|param| self.is_buildable(&param.substitute(&instance)));
        for &var in &own {
            if !self.world.is_buildable(&Ty::function(params.clone(), result.clone()), &outer) {
                let is_at_hand = lookup(&instance, var).is_some_and(|ty| self.is_buildable(ty));
                params.extend((result.mentions(var) && is_at_hand).then(|| var.into()));
            }
        }
        if params.is_empty() {
            params.push(Ty::unit());
        }
        self.choices.shuffle(&mut params);
        let ty = Ty::function(params.clone(), result.clone());
        instance.retain(|pair| ty.mentions(pair.0));
        self.world.is_buildable(&ty, &outer).then_some(Signature { params, result, instance })
    }

    /// Parameters that bring a value of `var` in, and a way to consume it if its bounds give none.
    pub(super) fn add_params_for(&mut self, var: VarId, params: &mut Vec<Ty>) {
        params.push(
            match self.choose(&[
                (Feature::Constructor, 14, 0),
                (Feature::List, 2, 1),
                (Feature::Lambda, 1, 2),
            ]) {
                0 => var.into(),
                1 => Ty::list(var.into()),
                _ => Ty::function([Ty::unit()], var.into()),
            },
        );
        let is_blind = self.world[var].bounds.is_empty() && self.world[var].class == Class::Any;
        if is_blind || self.choices.chance(10) {
            params.push(Ty::function([var.into()], self.digest_type()));
        }
    }

    /// A type of which `ty` is an instance. At the top level it has none of the variables in scope.
    fn generalize(&mut self, ty: &Ty, place: Place, is_free: bool, instance: &mut Subst) -> Ty {
        let must = place == Place::TopLevel && ty.as_var().is_some();
        if let Some((var, _)) = instance.iter().find(|pair| pair.1 == *ty)
            && (must || (is_free && self.choices.chance(75)))
        {
            return (*var).into();
        }
        let abilities = self.world.abilities_of(ty);
        let percent = if !abilities.is_empty() {
            65
        } else if ty.args.is_empty() {
            14
        } else {
            7
        };
        if must || (is_free && !ty.is_unit() && self.choices.chance(percent)) {
            let var = match (ty.as_var(), self.world.class(ty)) {
                (Some(var), _) => self.copy_variable(var),
                (_, Class::Any) => {
                    let bounds = self.choices.pick_if_any(&abilities).map(Bound::Invented);
                    self.fresh_variable(Class::Any, bounds.into_iter().collect())
                }
                (_, class) => {
                    let class =
                        if self.wants(Feature::NumberVariable, 50) { class } else { Class::Any };
                    self.fresh_variable(class, Vec::new())
                }
            };
            instance.push((var, ty.clone()));
            return var.into();
        }
        // The arguments of these have bounds, which a new variable might lack.
        let is_bounded = matches!(ty.con, Con::Dict | Con::Set)
            || self
                .world
                .decl_of(ty)
                .is_some_and(|decl| decl.params.iter().any(|&p| !self.world[p].bounds.is_empty()));
        ty.map_args(|arg| self.generalize(arg, place, is_free && !is_bounded, instance))
    }

    /// A lambda directly under a new opaque wrapper, which is generalized like a bare one.
    pub(super) fn invent_wrapped(&mut self, goal: &Goal) -> Option<Expr> {
        let signature = self.signature(Place::TopLevel, &goal.ty)?;
        let (vars, ty) = (signature.vars(), signature.ty());
        if vars.iter().any(|&var| self.world[var].class != Class::Any) {
            return None;
        }
        let head = self.at(Place::TopLevel, &signature, |this| {
            let id = this.add_opaque(vars.clone(), ty.clone());
            let wrapped = Ty::new(Con::Named(id), vars.iter().map(|&var| var.into()));
            let is_computed = this.wants_computed();
            let write = if is_computed { Self::computed_function } else { Self::lambda };
            let function = write(this, &Goal::known(&ty, goal.budget * 3 / 4));
            let name = this.function_name(Place::TopLevel);
            let value = Expr::wrap(this.world[id].name.clone(), function);
            let typing = this.typing(&signature);
            this.define_function(&name, &wrapped, &vars, typing, value);
            let features = FeatureSet::from(Feature::Function)
                .with(Feature::WrappedFunction)
                .with_if(is_computed, Feature::Naming);
            Head { vars: vars.clone(), features, ..Head::new(&this.world, name, wrapped) }
        });
        Some(self.first_use(head, signature, &goal.with_budget(goal.budget / 4)))
    }

    pub(super) fn invent_value(&mut self, goal: &Goal) -> Option<Expr> {
        let head = Rc::new(self.at_top_level(|this| {
            let annotation = (this.wants_annotation(50) || this.settings.allows(Feature::Modules))
                .then(|| this.full_annotation(&goal.ty, &[]));
            let context = if annotation.is_some() { Context::Known } else { Context::Unknown };
            let value = this.block(&Goal { context, ..goal.clone() });
            let name = this.names.next_of(VALUES);
            this.define(&name, annotation, value);
            let features = FeatureSet::from(Feature::TopLevelValue);
            let head = Head { features, ..Head::new(&this.world, name, goal.ty.clone()) };
            head.cost.set(this.scope.cost);
            head
        }));
        self.globals.push(head.clone());
        Some(self.follow(Use::new(&head, &head.routes[0], Vec::new()), goal))
    }

    /// A function whose annotation names only some of the goal's tags.
    pub(super) fn widen_union(&mut self, goal: &Goal) -> Option<Expr> {
        let mut tags = goal.ty.tags();
        if tags.len() < 2 || goal.ty.has_vars() {
            return None;
        }
        let (_, dropped) = tags.remove(self.choices.below(tags.len()));
        let result = Ty::union(tags.into_iter().map(|tag| (tag.0, tag.1.to_vec())).collect());
        let param = self.scalar_type();
        let name = self.at_top_level(|this| {
            let ty = Ty::function([param.clone()], result.clone());
            // Only a tag that is written out is sure to leave the union open.
            let body = |this: &mut Self| {
                this.scope.function = None;
                this.construct(&Goal::known(&result, goal.budget)).expect("a union has a tag")
            };
            let function = this.function(&result, |this| vec![this.pattern(&param)], body);
            let annotation = this.plain_annotation(&ty, &[]);
            let name = this.function_name(Place::TopLevel);
            this.define(&name, Some(annotation), function);
            name
        });
        let needs_context = dropped.iter().any(|payload| self.world.can_dispatch(payload));
        Some(self.in_context(goal, needs_context, |this, _| {
            let used = call(&name, [this.operand(&Goal::known(&param, 0))]);
            this.mark(Feature::WidenedUnion, used)
        }))
    }
}

/// The goal for the body of a function.
pub(super) fn body_goal(result: &Ty, typing: Typing, budget: usize) -> Goal {
    if typing == Typing::Inferred {
        Goal::unknown(result, budget)
    } else {
        Goal::known(result, budget)
    }
}
