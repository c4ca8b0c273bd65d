//! Recursion that ends: functions that count down, and folds over finite data.

use std::rc::Rc;

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{BinaryOp, Branch, Expr, ExprKind, NumberType, Pattern, PatternKind};

use super::functions::{Place, Signature, body_goal};
use super::uses::Use;
use super::{Builder, Goal, call};
use crate::feature::{Feature, FeatureSet};
use crate::model::{Con, Counter, DeclId, Head, Step, Ty, Typing};

/// How many times its body's cost a recursive function is taken to cost.
pub(super) const RECURSION_COST: usize = 6;

/// The type of a function with its counter.
pub(super) fn with_counter(ty: &Ty) -> Ty {
    Ty::new(Con::Function, std::iter::once(NumberType::U8.into()).chain(ty.args.iter().cloned()))
}

impl Builder<'_, '_> {
    /// A recursive function, or two that call each other.
    pub(super) fn invent_recursive(&mut self, goal: &Goal) -> Option<Expr> {
        let place =
            if self.wants(Feature::LocalFunction, 45) { Place::Local } else { Place::TopLevel };
        let mut signature = self.signature(place, &goal.ty)?;
        self.add_accumulator(&mut signature);
        let is_mutual = self.wants(Feature::MutualRecursion, 45)
            && !(self.settings.is_current && place == Place::Local);
        let head = self.at(place, &signature, |this| {
            let names: Vec<Name> =
                (0..1 + usize::from(is_mutual)).map(|_| this.function_name(place)).collect();
            let typing = match this.typing(&signature) {
                // The use of one function says nothing about the result of the other.
                Typing::InferredInContext if is_mutual => Typing::Inferred,
                typing => typing,
            };
            let features =
                FeatureSet::from(Feature::Recursion).with_if(is_mutual, Feature::MutualRecursion);
            let body = body_goal(&signature.result, typing, goal.budget / (1 + names.len()));
            let mut functions = Vec::new();
            for callee in names.iter().rev() {
                let typing = if is_mutual { typing } else { Typing::Declared };
                // An annotation lets a recursive call have other types, so each must fix its own.
                let (vars, preset) = (
                    signature.vars(),
                    signature.vars().into_iter().map(|var| (var, var.into())).collect(),
                );
                let callee = Head {
                    vars,
                    preset,
                    features,
                    typing,
                    ..Head::new(&this.world, callee.clone(), signature.ty())
                };
                let patterns =
                    |this: &mut Self| signature.params.iter().map(|ty| this.pattern(ty)).collect();
                functions.push(this.counting_down(callee, &body, patterns));
            }
            let (ty, vars) = (with_counter(&signature.ty()), signature.vars());
            let mut defined = typing;
            for (name, function) in names.iter().zip(functions) {
                defined = this.define_function(name, &ty, &vars, typing, function);
            }
            let head = this.function_head(names[0].clone(), place, &signature, defined);
            head.cost.set(RECURSION_COST);
            head.counted(Counter::Fresh)
        });
        Some(self.first_use(head, signature, &goal.with_budget(goal.budget / 4)))
    }

    /// A parameter that each round can build on: the result so far, a continuation, or a second
    /// one of a type that is there already, so that the two can change places.
    fn add_accumulator(&mut self, signature: &mut Signature) {
        let result = signature.result.clone();
        let extra = match self.choices.weighted(&[2, 2, 2, 4]) {
            0 => return,
            1 => result,
            2 => Ty::function([self.digest_type()], result),
            _ => self.choices.pick(&signature.params),
        };
        if self.is_buildable(&extra.substitute(&signature.instance)) && !extra.is_unit() {
            signature.params.retain(|param| !param.is_unit());
            signature.params.push(extra);
        }
    }

    /// `|fuel, params| if fuel == 0 then base else step`, where the step may call `callee`.
    pub(super) fn counting_down(
        &mut self,
        callee: Head,
        body: &Goal,
        params: impl FnOnce(&mut Self) -> Vec<Pattern>,
    ) -> Expr {
        self.function_as_is(&body.ty, |this, first| {
            let fuel = this.scope.names.fresh("fuel");
            this.bind(&fuel, &NumberType::U8.into()).owed.set(0);
            let mut patterns = vec![Pattern::var(fuel.clone())];
            patterns.extend(params(this));
            this.learn(&body.ty.vars());
            let own = this.scope.locals[first + 1..].to_vec();

            let open = this.open();
            let base = this.expr(&body.with_budget(body.budget / 4));
            let base = this.settle(first, &body.ty, base);
            let base = this.close_as_is(open, base);

            own.iter().for_each(|param| param.owed.set(1));
            let open = this.open();
            let callee = Rc::new(callee.counted(Counter::Below(fuel.clone())));
            let step = this.recursive_step(&callee, &own, body);
            let step = this.close_as_is(open, step);
            let is_done =
                Expr::binary(BinaryOp::Eq, Expr::var(&fuel), this.small(0, &NumberType::U8.into()));
            (patterns, this.if_expr(is_done, base, step))
        })
    }

    fn recursive_step(&mut self, callee: &Rc<Head>, params: &[Rc<Head>], body: &Goal) -> Expr {
        let goal = Goal::known(&body.ty, body.budget + 1);
        let mut found = Use::call(callee, callee.preset.clone());
        let first = self.scope.locals.len();
        // A parameter may hold its variable where no route leads, as in a tag's payload.
        if !found.route.args.iter().all(|arg| self.is_buildable(&arg.substitute(&found.subst))) {
            let step = self.expr(&goal);
            return self.settle(first, &body.ty, step);
        }
        // Of two parameters with one type, the later often moves up, and the other is then owed.
        let has_twin =
            |param: &&Rc<Head>| params.iter().filter(|other| other.ty == param.ty).count() > 1;
        if let Some(later) = params.iter().rfind(has_twin)
            && self.choices.chance(70)
        {
            later.owed.set(0);
            found.given = Some((later.ty.clone(), Expr::var(&later.name)));
        }
        if self.wants(Feature::TailCall, 55) {
            let tail_call = self.follow(found, &goal);
            return self.mark(Feature::TailCall, tail_call);
        }
        callee.allowance.set(1 + usize::from(self.choices.chance(25)));
        if self.choices.chance(50) {
            let (result, ty) = self.follow_freely(found, goal.budget / 2);
            self.let_bind(&ty, result);
        } else {
            callee.owed.set(1);
        }
        self.introduce(callee.clone());
        let step = self.expr(&goal);
        self.settle(first, &body.ty, step)
    }

    /// A top-level value that a combinator builds from a closure that mentions the value itself.
    pub(super) fn invent_recursive_value(&mut self, goal: &Goal) -> Option<Expr> {
        let signature = Signature {
            params: vec![self.scalar_type()],
            result: goal.ty.clone(),
            instance: Vec::new(),
        };
        let head = self.at(Place::TopLevel, &signature, |this| {
            let (name, ty) = (this.function_name(Place::TopLevel), signature.ty());
            let features = FeatureSet::from(Feature::RecursiveValue);
            let callee = Head { features, ..Head::new(&this.world, name.clone(), ty.clone()) };
            let body = Goal::known(&goal.ty, goal.budget / 2);
            let function =
                this.counting_down(callee, &body, |this| vec![this.pattern(&signature.params[0])]);
            let forward = this.helper("forward", |this, name| {
                let inner = call("action", [Expr::var("first"), Expr::var("second")]);
                let inner = Expr::lambda(["first", "second"].map(Pattern::var).into(), inner);
                this.define(name, None, Expr::lambda(vec![Pattern::var("action")], inner));
            });
            let annotation = this.full_annotation(&with_counter(&ty), &[]);
            this.define(&name, Some(annotation), call(&forward, [function]));
            let head = this.function_head(name, Place::TopLevel, &signature, Typing::Declared);
            head.cost.set(RECURSION_COST);
            head.counted(Counter::Fresh)
        });
        Some(self.first_use(head, signature, &goal.with_budget(goal.budget / 4)))
    }

    /// A call of a function that folds a recursive type to a scalar. There is none while the fold
    /// is being written, since a value made inside it is no part of its argument.
    pub(super) fn fold(&mut self, ty: &Ty) -> Option<Use> {
        let Con::Named(id) = ty.con else { return None };
        let family = self.world[id].family.clone();
        if let Some((_, head)) = self.folds.iter().find(|fold| fold.0 == *ty) {
            return Some(Use::call(head, Vec::new()));
        }
        if self.folding.contains(&family[0]) {
            return None;
        }
        self.folding.push(family[0]);
        let place = if ty.has_vars() { Place::Local } else { Place::TopLevel };
        let result = self.digest_type();
        let types: Vec<Ty> =
            family.iter().map(|&id| Ty { con: Con::Named(id), args: ty.args.clone() }).collect();
        let signature =
            Signature { params: vec![ty.clone()], result: result.clone(), instance: Vec::new() };
        let head = self.at(place, &signature, |this| {
            let name = |(this, id): (&mut Self, DeclId)| match place {
                Place::Local => this.scope.names.fresh("sum_up"),
                Place::TopLevel => this
                    .names
                    .fresh(&format!("fold_{}_", this.world[id].name.to_lowercase()))
                    .trim_end_matches('_')
                    .into(),
            };
            let names: Vec<(DeclId, Name)> =
                family.iter().map(|&id| (id, name((&mut *this, id)))).collect();
            let functions: Vec<Expr> =
                types.iter().map(|ty| this.fold_function(ty, &result, &names)).collect();
            // Without an annotation the function has a recursive union that inference makes up.
            let is_declared =
                this.wants_annotation(50) || (family.len() > 1 && this.world.can_dispatch(ty));
            let typing = if is_declared { Typing::Declared } else { Typing::Inferred };
            for ((ty, function), (_, name)) in types.iter().zip(functions).zip(&names) {
                this.define_function(
                    name,
                    &Ty::function([ty.clone()], result.clone()),
                    &[],
                    typing,
                    function,
                );
            }
            let name =
                names.iter().find(|pair| pair.0 == id).expect("a type is of its family").1.clone();
            let head = Head {
                typing,
                features: Feature::Fold.into(),
                ..Head::new(&this.world, name, signature.ty())
            };
            head.cost.set(RECURSION_COST);
            head
        });
        self.folding.pop();
        let head = Rc::new(head);
        if place == Place::TopLevel {
            self.folds.push((ty.clone(), head.clone()));
        }
        Some(Use::call(&head, Vec::new()))
    }

    fn fold_function(&mut self, ty: &Ty, result: &Ty, folds: &[(DeclId, Name)]) -> Expr {
        self.function_as_is(result, |this, _| {
            let whole = this.local_name(ty);
            let subject = this.unwrap(ty, Expr::var(&whole));
            let body = this.world.body(ty);
            let mut branches = Vec::new();
            // An argument may be of the family too, so the declaration says where it recurses.
            let declared = this.world.decl_of(ty).expect("the type is recursive").body.clone();
            for ((label, payloads), (_, written)) in body.tags().into_iter().zip(declared.tags()) {
                let open = this.open();
                let mut patterns = Vec::new();
                let mut digest = vec![(this.leaf(&Goal::unknown(result, 0)), result.clone())];
                for (payload, written) in payloads.iter().zip(written) {
                    let name = this.local_name(payload);
                    if this.recurses(folds[0].0, written) {
                        let (folded, ty) = this.descend(Expr::var(&name), payload, result, folds);
                        this.observe(folded, &ty, 0, &mut digest);
                    } else {
                        this.bind(&name, payload);
                    }
                    patterns.push(Pattern::var(name));
                }
                let value = this.mix(digest, result);
                let patterns = vec![PatternKind::Tag(label.into(), patterns).into()];
                branches.push(Branch {
                    patterns,
                    guard: None,
                    body: this.close(open, result, value),
                });
            }
            (vec![Pattern::var(whole)], this.when_expr(subject, branches))
        })
    }

    /// Folds the recursive parts of a payload. Gives a scalar or a list of them, with its type.
    fn descend(
        &mut self,
        value: Expr,
        ty: &Ty,
        result: &Ty,
        folds: &[(DeclId, Name)],
    ) -> (Expr, Ty) {
        let last = || ty.args.last().expect("the payload holds a recursive type");
        match ty.con {
            Con::Named(id) => {
                let fold =
                    folds.iter().find(|fold| fold.0 == id).expect("the type is of the family");
                (self.mark(Feature::Recursion, call(&fold.1, [value])), result.clone())
            }
            Con::Function => {
                let argument = self.operand(&Goal::unknown(&ty.args[0], 0));
                self.descend(Expr::call(value, vec![argument]), last(), result, folds)
            }
            Con::Box => self.descend(call("Box.unbox", [value]), last(), result, folds),
            Con::List => {
                let name = self.local_name(last());
                let open = self.open();
                let (body, folded) = self.descend(Expr::var(&name), last(), result, folds);
                let body = self.close_as_is(open, body);
                let each = match body.kind {
                    ExprKind::Call(fold, args) if matches!(args[0].kind, ExprKind::Var(_)) => *fold,
                    _ => Expr::lambda(vec![Pattern::var(name)], body),
                };
                (call("List.map", [value, each]), Ty::list(folded))
            }
            _ => {
                let part = self.take_step(Step::Part(ty.args.len() - 1), ty, value);
                self.descend(part, last(), result, folds)
            }
        }
    }
}
