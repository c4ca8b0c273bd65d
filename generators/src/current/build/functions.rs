//! Inventing functions and values, at the top level and in blocks.

use std::sync::Arc;

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::scope::Frame;
use super::ty::{Bindings, Con, Ty};
use super::world::{Bound, Callee, Head, SELF, inferred_calls};
use super::{Builder, Goal};
use crate::current::quote::{binder, call, define, lambda};
use crate::feature::Feature;
use crate::names::{FUNCTIONS, VALUES};
use crate::table::Context;

/// A function that is to be written.
pub(super) struct Plan {
    pub head: Head,
    /// If not, it may still get an annotation, which its uses do not rely on.
    pub is_annotated: bool,
    /// What its body calls with a lesser first argument.
    pub recursion: Option<Head>,
    pub budget: usize,
}

impl Builder<'_, '_> {
    pub(super) fn invent_global(&mut self, goal: &Goal) -> Option<Expr> {
        let (name, [inner, outer]) = (self.names.next_of(FUNCTIONS), self.shares(goal.budget));
        let plan = self.plan(&name, &goal.ty, None, true, inner + 2)?;
        let head = self.add_global(&plan);
        self.first_use(head, &goal.with_budget(outer))
    }

    pub(super) fn add_global(&mut self, plan: &Plan) -> Arc<Head> {
        let statement = self.at_top_level(|this| this.function(plan));
        self.add_statement(statement);
        self.globals.push(Arc::new(plan.head.clone()));
        self.globals[self.globals.len() - 1].clone()
    }

    pub(super) fn invent_local(&mut self, goal: &Goal) -> Option<Expr> {
        let (name, [inner, outer]) = (self.fresh("helper"), self.shares(goal.budget));
        let mut plan = self.plan(&name, &goal.ty, None, false, inner + 1)?;
        plan.head.feature = Feature::LocalFunction;
        let head = self.add_local(&plan);
        self.first_use(head, &goal.with_budget(outer))
    }

    pub(super) fn add_local(&mut self, plan: &Plan) -> Arc<Head> {
        let statement = self.function(plan);
        self.emit(statement);
        self.bind_head(plan.head.clone()).head.clone()
    }

    /// A polymorphic function is often used once more, at other types.
    pub(super) fn first_use(&mut self, head: Arc<Head>, goal: &Goal) -> Option<Expr> {
        if !head.vars.is_empty() && self.has_room() && self.choices.chance(40) {
            self.let_call(&head, Bindings::new(), 1);
        }
        self.use_one_of(&[(head, 1)], goal, usize::MAX)
            .or_else(|| Some(self.expr(&goal.with_budget(0))))
    }

    pub(super) fn invent_value(&mut self, goal: &Goal) -> Option<Expr> {
        let is_pair = self.wants(Feature::TopLevelPattern, 70);
        let ty = match is_pair {
            true => self.holder_of(&goal.ty),
            false => goal.ty.clone(),
        };
        // A union that nothing closes would be shared by all its uses.
        let is_open = ty.any(&|part| part.con == Con::Union || part.name() == "Try");
        let is_annotated = !is_pair && (is_open || self.wants(Feature::Annotated, 60));
        let (value, is_loose) = self.at_top_level(|this| {
            this.tracking(|this| {
                let (opening, unknown) =
                    (this.open(), Goal::unknown(&ty, goal.budget).in_sequence());
                let value = match is_annotated {
                    true => this.expr(&unknown.fixed()),
                    false if is_open => this.pinned(&unknown, Self::expr),
                    false => this.expr(&unknown),
                };
                this.close(opening, &ty, value)
            })
        });
        let (pattern, names) = match is_pair {
            true => self.top_level_pattern(&ty),
            false => {
                let name = self.names.next_of(VALUES);
                (binder(&name), vec![(name, ty.clone())])
            }
        };
        let annotation = is_annotated.then(|| self.annotation(&ty));
        self.add_statement(define(annotation, pattern, value));
        let feature = if is_pair { Feature::TopLevelPattern } else { Feature::TopLevelValue };
        let heads = Vec::from_iter(names.into_iter().map(|(name, ty)| {
            let is_loose = is_loose || !is_annotated;
            (Arc::new(Head { is_loose, ..Head::new(Callee::Name(name), ty, feature) }), 1)
        }));
        self.globals.extend(heads.iter().map(|it| it.0.clone()));
        self.use_one_of(&heads, &goal.with_budget(0), 0)
            .or_else(|| Some(self.expr(&goal.with_budget(0))))
    }

    /// A function that leads to `wanted`, with `first` as its first parameter if that is given.
    pub(super) fn plan(
        &mut self,
        name: &Name,
        wanted: &Ty,
        first: Option<Ty>,
        is_global: bool,
        budget: usize,
    ) -> Option<Plan> {
        let is_polymorphic = self.settings.allows(Feature::Polymorphic);
        let has_foreign_row = wanted.any(&|part| part.rest().is_some());
        if is_global && (has_foreign_row || !is_polymorphic && !wanted.is_closed()) {
            return None;
        }
        let (mut result, mut vars, mut bounds) = (wanted.clone(), Vec::new(), Vec::new());
        let mut abstracted =
            Vec::from_iter(wanted.vars().iter().filter(|_| is_global).map(|it| Ty::var(it)));
        // No value of these can be built once a part is a variable.
        let stays_whole =
            has_foreign_row || wanted.any(&|part| matches!(part.name(), "Dict" | "Set" | "Range"));
        if !stays_whole && self.wants(Feature::Polymorphic, 40) {
            let parts =
                wanted.subtypes().into_iter().filter(|it| it.label().is_none() && it.is_closed());
            abstracted.extend(self.choices.pick_if_any(&Vec::from_iter(parts.cloned())));
        }
        for _ in 0..2 {
            if self.wants(Feature::Polymorphic, 30) && self.wants(Feature::Member, 90) {
                abstracted.push(if self.choices.chance(70) {
                    self.nominal_type(1)
                } else {
                    self.closed_type(1)
                });
            }
        }
        let mut params = Vec::new();
        for actual in abstracted
            .into_iter()
            .filter(|it| !stays_whole || !wanted.any(&|part| part == it) || !it.is_closed())
        {
            let var = self.fresh_var();
            result = result.replacing(&actual, &Ty::var(&var));
            bounds.extend(self.bounds_for(&var, &actual));
            let is_made =
                bounds.iter().any(|it| it.var == var && makes(it)) && result.mentions(&var);
            params.extend((!is_made).then(|| self.supplier_of(&Ty::var(&var))));
            vars.push(var);
        }
        let known = if is_global { Vec::new() } else { self.scope.supplies.clone() };
        let own = vars.iter().map(|var| (var.clone(), Expr::name(var.clone())));
        let outer =
            std::mem::replace(&mut self.scope.supplies, known.into_iter().chain(own).collect());
        params.extend(self.param_types(2).into_iter().take(if params.len() > 1 { 1 } else { 2 }));
        if first.is_none() && self.choices.chance(15) {
            result = Ty::function(self.param_types(1), result);
        } else if result.name() != "Try"
            && self.wants(Feature::Try, 25)
            && self.wants(Feature::Result, 90)
        {
            result = Ty::named("Try", [result, self.error_type()]);
        }
        self.scope.supplies = outer;
        self.choices.shuffle(&mut params);
        self.open_rows(&mut params, &mut result, &mut vars);
        let ty = Ty::function(first.into_iter().chain(params), result);
        let may_infer = bounds.is_empty() || self.settings.allows(Feature::InferredWhere);
        let is_annotated = !(may_infer && self.wants(Feature::Unannotated, 40));
        let inferred_calls = if is_annotated { 0 } else { inferred_calls(&ty) };
        let head = Head {
            vars,
            bounds,
            inferred_calls,
            ..Head::new(Callee::Name(name.clone()), ty, Feature::Function)
        };
        Some(Plan { head, is_annotated, recursion: None, budget })
    }

    /// A parameter from which a value of the variable can always be had.
    fn supplier_of(&mut self, var: &Ty) -> Ty {
        match self.choose(&[
            (Feature::Variable, 8, 0),
            (Feature::Lambda, 2, 1),
            (Feature::Record, 1, 2),
        ]) {
            0 => var.clone(),
            1 => Ty::function([self.favourite.clone()], var.clone()),
            _ => Ty::new(Con::Record, [Ty::labelled("body", [var.clone()])]),
        }
    }

    /// Methods that `actual` has or can have, asked of `var`.
    fn bounds_for(&mut self, var: &Name, actual: &Ty) -> Vec<Bound> {
        let (mut bounds, own) = (Vec::<Bound>::new(), Ty::var(var));
        for _ in 0..self.choices.between(1, 2) {
            let found = match self.own_nominal(actual) {
                _ if actual.as_var().is_some() => {
                    let known =
                        self.scope.bounds.iter().filter(|it| it.signature.vars() == actual.vars());
                    let known =
                        Vec::from_iter(known.map(|it| (it.method.clone(), it.signature.clone())));
                    self.choices.pick_if_any(&known)
                }
                Some(_) if self.settings.allows(Feature::Member) => self.member_on(actual),
                // A comparison gives a `Bool`, never a variable.
                None if self.settings.allows(Feature::LibraryWhere) && actual.name() != "Bool" => {
                    let (head, bindings) = self.method_on(actual).unzip();
                    head.zip(bindings).map(|(head, mut bindings)| {
                        for var in &head.vars {
                            let is_row = head.ty.any(&|part| part.rest() == Some(var));
                            let ty =
                                if is_row { Ty::new(Con::Union, []) } else { self.closed_type(0) };
                            bindings.push((var.clone(), ty));
                        }
                        (head.name().clone(), head.ty.with(&bindings))
                    })
                }
                _ => None,
            };
            if let Some((method, signature)) =
                found.filter(|it| self.can_have(actual, &it.0, &it.1))
                && !bounds.iter().any(|it| it.method == method)
            {
                let signature = signature.replacing(actual, &own);
                if self.is_usable(&signature) {
                    bounds.push(Bound { var: var.clone(), method, signature });
                }
            }
        }
        bounds
    }

    fn member_on(&mut self, owner: &Ty) -> Option<(Name, Ty)> {
        let member =
            match self.choices.pick_if_any(&self.members).filter(|_| self.choices.chance(50)) {
                Some(member) => member,
                None => {
                    let wanted =
                        if self.choices.chance(25) { owner.clone() } else { self.digest.clone() };
                    self.new_member(&wanted)?
                }
            };
        let instance = |var: Name| {
            (var.clone(), if var == SELF { owner.clone() } else { self.closed_type(0) })
        };
        let bindings = member.signature.vars().into_iter().map(instance).collect();
        Some((member.name.clone(), member.signature.with(&bindings)))
    }

    /// Lets a record or a union among the parameters have more in it, and a union in the result less.
    fn open_rows(&mut self, params: &mut [Ty], result: &mut Ty, vars: &mut Vec<Name>) {
        let error = if result.name() == "Try" { &mut result.args[1] } else { result };
        for (ty, is_result) in params.iter_mut().map(|it| (it, false)).chain([(error, true)]) {
            let feature = match ty.con {
                Con::Record if !is_result => Feature::OpenRecord,
                Con::Union => Feature::WidenedUnion,
                _ => continue,
            };
            if !ty.args.is_empty() && ty.rest().is_none() && self.wants(feature, 60) {
                // Each variable has to stay in the type.
                if is_result && ty.args.len() > 1 && ty.is_closed() {
                    ty.args.pop();
                }
                vars.push(self.names.fresh("rest"));
                ty.args.push(Ty::var(&vars[vars.len() - 1]));
                self.declare_feature(feature);
            }
        }
    }

    /// Gives back the frame around it.
    pub(super) fn enter_function(&mut self, result: Option<&Ty>) -> Frame {
        let first_local = self.scope.locals.len();
        let frame =
            Frame { result: result.cloned(), in_loop: false, first_local, assignable: first_local };
        std::mem::replace(&mut self.scope.frame, frame)
    }

    pub(super) fn function(&mut self, plan: &Plan) -> Statement {
        let Plan { head, is_annotated, recursion, budget } = plan;
        let (params, result) = head.ty.signature().expect("a plan is for a function");
        let (supplies, bounds) = (self.scope.supplies.len(), self.scope.bounds.len());
        let was_inferred = self.scope.is_inferred;
        self.scope.is_inferred |= !is_annotated;
        self.scope.bounds.extend(head.bounds.iter().cloned());
        let (frame, opening) = (self.enter_function(Some(result)), self.open());
        let (patterns, names) = self.parameters(plan, params);
        let context = match result.is_function() {
            _ if *is_annotated => Context::Known,
            true => Context::Params,
            false => Context::Unknown,
        };
        let goal = Goal::new(result, context, *budget).in_sequence();
        let (body, _) = self.tracking(|this| match (recursion, names.first()) {
            (Some(partner), Some(Some(first))) => {
                this.recursive_body(partner, first, &params[0], &goal)
            }
            _ => this.expr(&goal),
        });
        let body = self.close(opening, result, body);
        (self.scope.frame, self.scope.is_inferred) = (frame, was_inferred);
        self.scope.supplies.truncate(supplies);
        self.scope.bounds.truncate(bounds);
        let body = self.mark(Feature::Lambda, lambda(patterns, body));
        define(self.function_annotation(plan), binder(head.name()), body)
    }

    /// Binds them, and notes how to get a value of each variable. Those that it needs have names.
    fn parameters(&mut self, plan: &Plan, params: &[Ty]) -> (Vec<Pattern>, Vec<Option<Name>>) {
        let (Plan { head, is_annotated, .. }, mut patterns, mut names) =
            (plan, Vec::new(), Vec::new());
        for (at, ty) in params.iter().enumerate() {
            let lacks = |var: &&Name| !self.scope.supplies.iter().any(|it| it.0 == **var);
            let supplied =
                head.vars.iter().filter(lacks).find(|var| self.supplies(ty, var)).cloned();
            let is_needed =
                supplied.is_some() || at == 0 && plan.recursion.is_some() || ty.rest().is_some();
            let name = is_needed.then(|| self.name_for(ty));
            patterns.push(match &name {
                Some(name) => {
                    self.bind(name, ty, !is_annotated);
                    binder(name)
                }
                None => self.irrefutable(ty, !is_annotated),
            });
            if let Some((var, name)) = supplied.zip(name.as_ref()) {
                let supply = self.supply_from(name, ty);
                self.scope.supplies.push((var, supply));
            }
            names.push(name);
        }
        for bound @ Bound { var, method, signature } in &head.bounds {
            let callee = Callee::Method(Ty::var(var), method.clone());
            let mut method_head = Head::new(callee, signature.clone(), Feature::Member);
            let member = self.members.iter().find(|it| it.name == *method);
            if !is_annotated {
                method_head.is_loose = true;
                method_head.inferred_calls = member.map_or(1, |_| inferred_calls(signature));
            }
            if makes(bound) && !self.scope.supplies.iter().any(|it| it.0 == *var) {
                let inputs = signature.args[..signature.args.len() - 1].iter();
                let args = Vec::from_iter(inputs.map(|ty| self.expr(&Goal::known(ty, 0))));
                let supply = call(self.mention(&method_head, &Bindings::new()), args);
                self.scope.supplies.push((var.clone(), supply));
            }
            self.bind_head(method_head);
        }
        (patterns, names)
    }

    fn function_annotation(
        &mut self,
        Plan { head, is_annotated, .. }: &Plan,
    ) -> Option<Annotation> {
        let is_written = |var: &Name| self.scope.written_vars.contains(var);
        let anonymous = Vec::from_iter(head.vars.iter().filter(|it| !is_written(it)).cloned());
        let (is_needed, able) =
            (head.vars.iter().any(is_written), head.bounds.iter().map(|it| &it.var));
        let count = std::collections::BTreeSet::from_iter(able).len();
        if count > 0 {
            self.declare_feature(if count > 1 {
                Feature::TwoAbleVariables
            } else {
                Feature::AbleFunction
            });
        }
        let (feature, mut ty) = match is_annotated {
            false if self.wants(Feature::PartlyAnnotated, 45) => {
                (Feature::PartlyAnnotated, self.with_holes(&head.ty))
            }
            false if !is_needed => {
                self.declare_feature(if count > 0 {
                    Feature::InferredWhere
                } else {
                    Feature::Unannotated
                });
                return None;
            }
            _ => (Feature::Annotated, self.annotation(&head.ty).ty),
        };
        ty.walk(&mut |part| {
            if let Part::Type(Type {
                kind: TypeKind::Record(_, rest) | TypeKind::Union(_, rest),
                ..
            }) = part
                && let Rest::Named(named) = rest
                && let TypeKind::Variable(var) = &named.kind
                && anonymous.contains(var)
                && self.choices.chance(70)
            {
                *rest = Rest::Open;
            }
        });
        self.declare_feature(feature);
        Some(Annotation { ty, clauses: self.clauses(&head.bounds) })
    }
}

/// Whether the method gives a value of its variable without being given one.
fn makes(Bound { var, signature, .. }: &Bound) -> bool {
    signature
        .signature()
        .is_some_and(|it| it.1.as_var() == Some(var) && it.0.iter().all(Ty::is_closed))
}
