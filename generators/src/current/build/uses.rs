//! Uses of names: pick a head and a route to the goal, choose its types, and build its arguments.

use std::sync::Arc;

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::routes::{Move, Route, Step};
use super::ty::{Bindings, Con, Ty, bound};
use super::world::{Bound, Callee, Head, Limit};
use super::{Builder, Goal};
use crate::current::quote::{call, path, quote};
use crate::feature::{Feature, FeatureSet};
use crate::table::Context;

/// How many candidates are drawn before a rule gives up.
const ATTEMPTS: usize = 4;

impl Builder<'_, '_> {
    pub(super) fn use_local(&mut self, goal: &Goal) -> Option<Expr> {
        let locals = self.scope.locals.iter();
        let heads =
            Vec::from_iter(locals.map(|it| (it.head.clone(), if it.is_owed { 6 } else { 1 })));
        self.use_one_of(&heads, goal, usize::MAX)
    }

    pub(super) fn use_global(&mut self, goal: &Goal) -> Option<Expr> {
        let heads = Vec::from_iter(self.globals.iter().map(|head| (head.clone(), 1)));
        self.use_one_of(&heads, goal, usize::MAX)
    }

    /// Each head comes with its weight.
    pub(super) fn use_one_of(
        &mut self,
        heads: &[(Arc<Head>, usize)],
        goal: &Goal,
        longest: usize,
    ) -> Option<Expr> {
        let (mut candidates, mut weights) = (Vec::new(), Vec::new());
        for (head, weight) in heads {
            for route in self.routes(head, &goal.ty, longest) {
                let is_partial =
                    |step: &Step| matches!(step.kind, Move::FirstItem | Move::Payload(..));
                weights.push(weight * if route.0.iter().any(is_partial) { 1 } else { 3 });
                candidates.push((head, route));
            }
        }
        for _ in 0..ATTEMPTS.min(candidates.len()) {
            let index = self.choices.weighted(&weights);
            weights[index] = 0;
            let (head, route) = &candidates[index];
            if let Some(route) = self.completed(head, route.clone()) {
                return Some(self.follow(head, &route, goal));
            }
        }
        None
    }

    /// A call of a function at any types that it allows, with the type of its result.
    pub(super) fn any_call(
        &mut self,
        head: &Arc<Head>,
        bindings: Bindings,
        budget: usize,
    ) -> Option<(Expr, Ty)> {
        let first = self.steps(&head.ty).pop().filter(|step| step.kind == Move::Call)?;
        let route = self.completed(head, (vec![first], bindings))?;
        let ty = route.0[0].to.with(&route.1);
        Some((self.follow(head, &route, &Goal::unknown(&ty, budget)), ty))
    }

    /// The route with a type for each variable, if there are types that meet the bounds.
    fn completed(&mut self, head: &Head, (steps, given): Route) -> Option<Route> {
        let end = steps.last().map_or(&head.ty, |it| &it.to);
        let is_shown = |var: &Name| end.mentions(var) || params(&steps).any(|it| it.mentions(var));
        if !head.bounds.iter().all(|it| is_shown(&it.var)) {
            return None;
        }
        let tries =
            if head.vars.iter().all(|var| bound(&given, var).is_some()) { 1 } else { ATTEMPTS };
        for _ in 0..tries {
            let (mut bindings, mut vars) = (given.clone(), head.vars.clone());
            vars.sort_by_key(|var| head.bounds.iter().any(|it| it.var == *var));
            for var in vars.into_iter().filter(|var| bound(&given, var).is_none()) {
                let ty = self.instance_of(head, &var, &bindings);
                bindings.push((var, ty));
            }
            let is_library = head.feature == Feature::Library;
            if self.meets(&head.bounds, &bindings)
                && (!is_library || self.is_usable(&head.ty.with(&bindings)))
            {
                self.implement_all(&head.bounds, &bindings);
                return Some((steps, bindings));
            }
        }
        None
    }

    fn instance_of(&mut self, head: &Head, var: &Name, bindings: &Bindings) -> Ty {
        if let Some(row) = head.ty.subtypes().into_iter().find(|it| it.rest() == Some(var)) {
            let extra = match row.con {
                Con::Record => Ty::labelled("extra", [self.any_type(0)]),
                _ => Ty::labelled("Spare", []),
            };
            let is_new = !row.labels().any(|it| Some(it.0) == extra.label());
            return Ty::new(row.con.clone(), (is_new && self.choices.chance(50)).then_some(extra));
        }
        let bounds = Vec::from_iter(head.bounds.iter().filter(|it| it.var == *var).cloned());
        if !bounds.is_empty() {
            return self.type_with(var, &bounds, bindings);
        }
        // A variable that only a bound ties to the others is often a part of their types.
        let parts = Vec::from_iter(
            bindings.iter().flat_map(|it| &it.1.args).filter(|it| it.label().is_none()),
        );
        let parts = Vec::from_iter(parts.into_iter().filter(|it| it.is_closed()));
        match self.choices.pick_if_any(&parts).filter(|_| self.choices.chance(40)) {
            Some(part) => part.clone(),
            None => self.any_type(1),
        }
    }

    /// Builds the use. Its value is pinned if neither its arguments nor its place fix its type.
    fn follow(&mut self, head: &Arc<Head>, route: &Route, goal: &Goal) -> Expr {
        let (steps, bindings) = route;
        let end = steps.last().map_or(&head.ty, |it| &it.to);
        let takes_params = goal.context == Context::Params;
        let is_given = |var: &Name| {
            let in_params =
                end.signature().is_some_and(|it| it.0.iter().any(|it| it.mentions(var)));
            let is_row = end.any(&|part| part.con == Con::Union && part.rest() == Some(var));
            let has_no_payload =
                bound(bindings, var).is_none_or(|it| it.labels().all(|tag| tag.1.is_empty()));
            params(steps).any(|it| it.mentions(var))
                || takes_params && in_params
                || is_row && has_no_payload
        };
        let calls =
            steps.iter().filter(|step| step.kind == Move::Call).count() + usize::from(takes_params);
        // An annotated function calls itself at new variables, though they get the types of its own.
        let vars = match head.limit {
            Some(Limit::First(_)) => self.scope.bounds.iter().map(|it| it.var.clone()).collect(),
            _ => head.vars.clone(),
        };
        let is_fixed = calls >= head.inferred_calls
            && vars.iter().all(|var| !end.mentions(var) || is_given(var));
        let build = |this: &mut Self, goal: &Goal| {
            let fixed = if goal.is_known() { end.vars() } else { Vec::new() };
            let (value, is_loose) =
                this.tracking(|this| this.walk(head, route, fixed, goal.budget));
            this.scope.is_loose |= is_loose;
            value
        };
        if is_fixed { build(self, goal) } else { self.pinned(goal, build) }
    }

    fn walk(
        &mut self,
        head: &Arc<Head>,
        (steps, bindings): &Route,
        mut fixed: Vec<Name>,
        budget: usize,
    ) -> Expr {
        let mut features =
            FeatureSet::from(head.feature).with_if(!head.vars.is_empty(), Feature::Polymorphic);
        if let Some(at) = self.scope.locals.iter().position(|it| Arc::ptr_eq(&it.head, head)) {
            self.scope.locals[at].is_owed = false;
            features = features.with_if(at < self.scope.frame.first_local, Feature::Capture);
            features = features.with_if(!head.vars.is_empty(), Feature::LocalPolymorphic);
        }
        self.scope.is_loose = head.is_loose || head.inferred_calls > 0;
        let (mut value, mut calls) = (None, 0);
        for (step, budget) in steps.iter().zip(self.choices.split(budget, steps.len())) {
            value = Some(match step.from.signature().filter(|_| step.kind == Move::Call) {
                Some((params, _)) => {
                    let plan = Call {
                        head,
                        params,
                        bindings,
                        is_first: value.is_none(),
                        is_inferred: calls < head.inferred_calls,
                    };
                    calls += 1;
                    match value {
                        Some(callee) => {
                            call(callee, self.arguments(&plan, false, &mut fixed, budget).0)
                        }
                        None if is_on_variable(head, bindings)
                            && self.wants(Feature::UncalledOnVariable, 10) =>
                        {
                            features = features.with(Feature::UncalledOnVariable);
                            let (name, method) =
                                (self.fresh("method"), self.mention(head, bindings));
                            let callee = quote(&format!("(|{name}| {name})(_0)"), [method]);
                            call(callee, self.arguments(&plan, false, &mut fixed, budget).0)
                        }
                        None => self.first_call(&plan, &mut fixed, budget),
                    }
                }
                None => {
                    let (from, to) = (step.from.with(bindings), step.to.with(bindings));
                    let value = value.unwrap_or_else(|| self.mention(head, bindings));
                    self.take_step(value, &Step { kind: step.kind.clone(), from, to }, budget)
                }
            });
        }
        if let (Callee::Method(owner, _), Feature::Member) = (&head.callee, head.feature) {
            features =
                features.union(self.member_features(head, &owner.with(bindings), steps.is_empty()));
        }
        let value = value.unwrap_or_else(|| self.uncalled(head, bindings));
        self.mark(features, value)
    }

    /// Roc reads a bare method of a type variable as a call, so most programs wrap it in a lambda.
    fn uncalled(&mut self, head: &Head, bindings: &Bindings) -> Expr {
        let value = self.mention(head, bindings);
        let Some((params, _)) = head.ty.signature().filter(|_| is_on_variable(head, bindings))
        else {
            return value;
        };
        if self.settings.allows(Feature::UncalledOnVariable) {
            return self.mark(Feature::UncalledOnVariable, value);
        }
        let names = Vec::from_iter(params.iter().map(|_| self.fresh("passed"))).join(", ");
        quote(&format!("|{names}| _0({names})"), [value])
    }

    /// The head as a value.
    pub(super) fn mention(&mut self, head: &Head, bindings: &Bindings) -> Expr {
        match &head.callee {
            Callee::Name(name) => Expr::name(name.clone()),
            Callee::Method(owner, name) => {
                let owner = owner.with(bindings);
                let owner = if owner.as_var().is_some() {
                    self.name_of_var(&owner)
                } else {
                    owner.name().into()
                };
                ExprKind::Name(path(&owner), name.clone()).into()
            }
        }
    }

    /// Declares a name through which the methods of a type variable can be called.
    pub(super) fn name_of_var(&mut self, var: &Ty) -> Name {
        let (name, written) = (self.fresh("Owner"), var.vars());
        self.emit_quoted(&format!("{name} : {}", written[0]), []);
        self.scope.written_vars.extend(written);
        name
    }

    /// Also says whether the first is loose. Functions come last, when their parameters are known.
    pub(super) fn arguments(
        &mut self,
        plan: &Call,
        has_receiver: bool,
        fixed: &mut Vec<Name>,
        budget: usize,
    ) -> (Vec<Expr>, bool) {
        let Call { head, params, bindings, is_first, is_inferred } = *plan;
        let mut order =
            Vec::from_iter(self.choices.split(budget, params.len()).into_iter().enumerate());
        order.sort_by_key(|&(at, _)| params[at].is_function());
        let is_plain = |it: &Bound| {
            let ty = Ty::var(&it.var).with(bindings);
            ty.number().is_none() && ty.as_var().is_none() && head.feature != Feature::Library
        };
        let (mut args, mut is_first_loose) = (Vec::new(), false);
        for (at, budget) in order {
            let is_fixed =
                |ty: &Ty| head.vars.iter().all(|var| !ty.mentions(var) || fixed.contains(var));
            let context = match params[at].signature() {
                _ if is_inferred || has_receiver && at == 0 => Context::Unknown,
                // A method is looked up on a plain record before its place can make that nominal.
                _ if head.bounds.iter().any(|it| params[at].mentions(&it.var) && is_plain(it)) => {
                    Context::Unknown
                }
                _ if is_fixed(&params[at]) => Context::Known,
                Some((inner, _)) if inner.iter().all(is_fixed) => Context::Params,
                _ => Context::Unknown,
            };
            let goal = Goal::new(&params[at].with(bindings), context, budget);
            let (arg, is_loose) =
                self.tracking(|this| match head.limit.as_ref().filter(|_| is_first) {
                    Some(Limit::First(less)) if at == 0 => {
                        this.scope.is_loose = head.is_loose;
                        less.clone()
                    }
                    Some(Limit::Small) if goal.ty.number().is_some() => this.small_number(&goal),
                    _ => this.expr(&goal),
                });
            is_first_loose |= at == 0 && is_loose;
            self.scope.is_loose |= is_loose && (has_receiver && at == 0 || !head.vars.is_empty());
            fixed.extend(params[at].vars());
            args.push((at, arg));
        }
        args.sort_by_key(|it| it.0);
        (args.into_iter().map(|it| it.1).collect(), is_first_loose)
    }

    /// `callee(args)`, or the same with a pipe.
    pub(super) fn call_or_pipe(&mut self, callee: Expr, mut args: Vec<Expr>) -> Expr {
        if args.is_empty() || !self.wants(Feature::Pipe, 30) {
            return call(callee, args);
        }
        let first = Box::new(args.remove(0));
        // A call that stands alone after a pipe gets the value as its own first argument.
        let may_stand_alone = args.is_empty()
            && !matches!(callee.without_parentheses().kind, ExprKind::Call(..) | ExprKind::Tag(..));
        let target = match may_stand_alone && self.choices.chance(50) {
            true => callee,
            false if self.choices.chance(10) => {
                ExprKind::Parenthesized(Box::new(call(callee, args))).into()
            }
            false => call(callee, args),
        };
        let sign = self.choices.pick(&[PipeSign::Bar, PipeSign::Bar, PipeSign::Arrow]);
        self.mark(Feature::Pipe, ExprKind::Pipe(first, sign, Box::new(target)).into())
    }
}

/// One call on a route.
#[derive(Clone, Copy)]
pub(super) struct Call<'p> {
    pub head: &'p Head,
    pub params: &'p [Ty],
    pub bindings: &'p Bindings,
    pub is_first: bool,
    /// Whether the callee says nothing of the types of these arguments.
    pub is_inferred: bool,
}

fn params(steps: &[Step]) -> impl Iterator<Item = &Ty> {
    let calls = steps.iter().filter(|step| step.kind == Move::Call);
    calls.filter_map(|step| step.from.signature()).flat_map(|it| it.0)
}

pub(super) fn is_on_variable(head: &Head, bindings: &Bindings) -> bool {
    matches!(&head.callee, Callee::Method(owner, _) if owner.with(bindings).as_var().is_some())
}
