//! Uses of names: choose a head and a route whose end matches the goal, instantiate the head's
//! remaining variables, and generate the arguments along the way.

use std::rc::Rc;

use rocsmith_syntax::ast::{BinaryOp, Expr, ExprKind, NumberType, Pattern, PatternKind};

use super::{Builder, Context, Goal, call};
use crate::feature::{Feature, FeatureSet};
use crate::model::{Con, Counter, Head, Route, Step, Subst, Ty, Typing, VarId, lookup};

/// The most steps that one use may add to a definition.
const COST_LIMIT: usize = 1500;

/// A use that is sure to succeed.
#[derive(Clone)]
pub(super) struct Use {
    pub(super) head: Rc<Head>,
    pub(super) route: Route,
    pub(super) subst: Subst,
    /// An expression for the first argument of this type.
    pub(super) given: Option<(Ty, Expr)>,
}

impl Use {
    pub(super) fn new(head: &Rc<Head>, route: &Route, subst: Subst) -> Self {
        Self { head: head.clone(), route: route.clone(), subst, given: None }
    }

    /// A plain call of a function.
    pub(super) fn call(head: &Rc<Head>, subst: Subst) -> Self {
        let route =
            head.routes.iter().find(|route| route.steps.last().is_some_and(|s| s.0 == Step::Call));
        Self::new(head, route.expect("the head is a function"), subst)
    }

    pub(super) fn end(&self) -> Ty {
        self.route.end.substitute(&self.subst)
    }
}

impl Builder<'_, '_> {
    pub(super) fn use_local(&mut self, goal: &Goal) -> Option<Expr> {
        let recent: Vec<_> = self.scope.locals.iter().rev().take(16).cloned().collect();
        self.use_one_of(&recent, goal)
    }

    pub(super) fn use_global(&mut self, goal: &Goal) -> Option<Expr> {
        let recent: Vec<_> = self.globals.iter().rev().take(24).cloned().collect();
        self.use_one_of(&recent, goal)
    }

    pub(super) fn use_one_of(&mut self, heads: &[Rc<Head>], goal: &Goal) -> Option<Expr> {
        let found = self.find_use(heads, Some(&goal.ty), |_| true)?;
        Some(self.follow(found, goal))
    }

    /// A use of one of `heads`, on a route that passes `filter`, with the type `wanted` or any.
    pub(super) fn find_use(
        &mut self,
        heads: &[Rc<Head>],
        wanted: Option<&Ty>,
        filter: impl Fn(&Route) -> bool,
    ) -> Option<Use> {
        let (mut candidates, mut weights) = (Vec::new(), Vec::new());
        for head in heads.iter().filter(|head| self.can_afford(head)) {
            for route in head.routes.iter().filter(|route| filter(route)) {
                let mut subst = head.preset.clone();
                if wanted.is_none_or(|ty| route.end.matches(ty, &head.vars, &mut subst)) {
                    let is_generic = route.end.as_var().is_some_and(|var| head.vars.contains(&var));
                    let rigid = subst.iter().any(|(_, ty)| ty.as_var().is_some()) && !is_generic;
                    let interest = if head.owed.get() > 0 || rigid { 5 } else { 1 };
                    weights.push(interest * if is_generic { 1 } else { 2 });
                    candidates.push((head, route, subst));
                }
            }
        }
        for _ in 0..candidates.len().min(4) {
            let index = self.choices.weighted(&weights);
            weights.swap_remove(index);
            let (head, route, subst) = candidates.swap_remove(index);
            if let Some(found) = self.complete(head, route, subst) {
                return Some(found);
            }
        }
        None
    }

    pub(super) fn can_afford(&self, head: &Head) -> bool {
        head.allowance.get() > 0 && self.can_pay(head.cost.get())
    }

    pub(super) fn can_pay(&self, steps: usize) -> bool {
        self.in_loops(steps) <= COST_LIMIT
    }

    pub(super) fn charge(&mut self, steps: usize) {
        self.scope.cost += self.in_loops(steps);
    }

    /// A loop is taken to go round three times.
    fn in_loops(&self, steps: usize) -> usize {
        steps * 3usize.pow(self.scope.loops.min(10))
    }

    /// Checks the instantiations in `subst` and draws the others.
    pub(super) fn complete(
        &mut self,
        head: &Rc<Head>,
        route: &Route,
        mut subst: Subst,
    ) -> Option<Use> {
        let shows = |var| route.end.mentions(var) || route.args.iter().any(|arg| arg.mentions(var));
        // A part of the result that the route drops cannot be fixed from outside.
        let drops_part = route.steps.iter().any(|(step, from)| {
            matches!(step, Step::Part(_)) && (from.has_vars() || self.world.can_dispatch(from))
        });
        if (head.typing == Typing::InferredInContext && drops_part)
            || head.vars.iter().any(|&var| self.world.is_able(var) && !shows(var))
        {
            return None;
        }
        for (var, ty) in subst.iter().filter(|(var, _)| lookup(&head.preset, *var).is_none()) {
            if !self.make_satisfy(ty, *var) {
                return None;
            }
        }
        for &var in &head.vars {
            if lookup(&subst, var).is_none() {
                let known = self.scope.known.clone();
                let depth = usize::from(self.scope.leaf_depth < 2);
                subst.push((var, self.instance(var, &known, depth)?));
            }
        }
        let is_possible = route.args.iter().all(|arg| self.is_buildable(&arg.substitute(&subst)));
        is_possible.then(|| Use::new(head, route, subst))
    }

    /// Writes a use, whose end is the type of `goal`.
    pub(super) fn follow(&mut self, found: Use, goal: &Goal) -> Expr {
        let head = found.head.clone();
        head.owed.set(head.owed.get().saturating_sub(1));
        if matches!(head.counter, Counter::Below(_)) {
            head.allowance.set(head.allowance.get().saturating_sub(1));
        }
        self.charge(head.cost.get());
        self.note_dispatch(&found);
        let features = self.features_of(&found);
        let needs_context = self.needs_context(&found, goal.context);
        let expr = self.in_context(goal, needs_context, |this, goal| {
            let expr = this.take_steps(found, goal);
            this.mark(features, expr)
        });
        self.scope.last_used = Some(head);
        expr
    }

    /// Writes a use that fixes its own type.
    pub(super) fn follow_freely(&mut self, found: Use, budget: usize) -> (Expr, Ty) {
        let ty = found.end();
        (self.follow(found, &Goal::unknown(&ty, budget)), ty)
    }

    fn needs_context(&self, found: &Use, context: Context) -> bool {
        let Use { head, route, subst, .. } = found;
        let end = found.end();
        let known_params = route.end.as_function().filter(|_| context == Context::Params);
        let leaves_variable = subst.iter().any(|(var, ty)| {
            let sources = route.args.iter().chain(known_params.map_or(&[][..], |f| f.0));
            route.end.mentions(*var)
                && self.world.can_dispatch(ty)
                && !{ sources }.any(|source| source.mentions(*var))
        });
        match head.typing {
            Typing::Declared => leaves_variable,
            Typing::Inferred if !route.steps.is_empty() || known_params.is_some() => {
                leaves_variable
            }
            _ => self.world.can_dispatch(&end),
        }
    }

    fn take_steps(&mut self, mut found: Use, goal: &Goal) -> Expr {
        let (head, steps) = (found.head.clone(), std::mem::take(&mut found.route.steps));
        // The head's variables that inference has found so far.
        let mut fixed = match (goal.context, found.route.end.as_function()) {
            (Context::Known, _) => found.route.end.vars(),
            (Context::Params, Some((params, _))) => params.iter().flat_map(Ty::vars).collect(),
            _ => Vec::new(),
        };
        let mut budgets = self.choices.split(goal.budget, found.route.args.len());
        let mut expr = Expr::var(&head.name);
        for (index, (step, from)) in steps.iter().enumerate() {
            expr = match (step, from.as_function()) {
                (Step::Call, Some((params, _))) => {
                    let mut args = self.arguments(&mut found, params, &mut fixed, &mut budgets);
                    if index == 0 {
                        args.splice(0..0, self.counter_argument(&head.counter));
                    }
                    self.apply(expr, args)
                }
                _ => self.take_step(*step, &from.substitute(&found.subst), expr),
            };
        }
        expr
    }

    /// Any step but a call.
    pub(super) fn take_step(&mut self, step: Step, from: &Ty, value: Expr) -> Expr {
        match (step, &from.con) {
            (Step::Part(index), Con::Record(labels)) => {
                ExprKind::Field(Box::new(value), labels[index].into()).into()
            }
            // Only a pattern says how long a tuple is.
            (Step::Part(index), _) if self.settings.is_current => {
                let name = self.local_name(&from.args[index]);
                let mut parts = vec![Pattern::wildcard(); from.args.len()];
                parts[index] = Pattern::var(name.clone());
                self.destructure(PatternKind::Tuple(parts).into(), value);
                Expr::var(name)
            }
            (Step::Part(index), _) => ExprKind::Element(Box::new(value), index as u32).into(),
            (Step::Unbox, _) => call("Box.unbox", [value]),
            _ => self.unwrap(from, value),
        }
    }

    fn arguments(
        &mut self,
        found: &mut Use,
        params: &[Ty],
        fixed: &mut Vec<VarId>,
        budgets: &mut Vec<usize>,
    ) -> Vec<Expr> {
        let head = found.head.clone();
        // Functions come last, so that the other arguments fix their parameters.
        let mut order: Vec<usize> = (0..params.len()).collect();
        order.sort_by_key(|&index| params[index].is_function());
        let mut args = vec![Expr::unit(); params.len()];
        for index in order {
            let param = &params[index];
            let ty = param.substitute(&found.subst);
            let is_fixed = |part: &Ty| {
                part.vars().iter().all(|var| fixed.contains(var) || !head.vars.contains(var))
            };
            let context = match param.as_function() {
                _ if head.typing != Typing::Declared => Context::Unknown,
                _ if is_fixed(param) => Context::Known,
                Some((params, _)) if params.iter().all(is_fixed) => Context::Params,
                _ => Context::Unknown,
            };
            let budget = budgets.pop().unwrap_or(0);
            let loops = u32::from(param.is_function() && head.features.contains(Feature::Library));
            self.scope.loops += loops;
            args[index] = match found.given.take_if(|given| given.0 == ty) {
                Some((_, given)) => given,
                None => self.operand(&Goal { ty, context, budget }),
            };
            self.scope.loops -= loops;
            param.add_vars(fixed);
        }
        args
    }

    pub(super) fn counter_argument(&mut self, counter: &Counter) -> Option<Expr> {
        let ty = NumberType::U8.into();
        match counter {
            Counter::None => None,
            Counter::Fresh => {
                let rounds = self.choices.pick(&[1, 2, 2, 3, 3]);
                Some(self.small(rounds, &ty))
            }
            Counter::Below(name) => {
                Some(Expr::binary(BinaryOp::Sub, Expr::var(name), self.small(1, &ty)))
            }
        }
    }

    /// A call, in either spelling.
    pub(super) fn apply(&mut self, callee: Expr, mut args: Vec<Expr>) -> Expr {
        let reads_well = matches!(callee.kind, ExprKind::Var(_))
            && matches!(args[0].kind, ExprKind::Call(..) | ExprKind::Pipe { .. });
        if reads_well && self.wants(Feature::Pipe, 50) {
            let value = Box::new(args.remove(0));
            return self.mark(
                Feature::Pipe,
                ExprKind::Pipe { value, callee: Box::new(callee), args }.into(),
            );
        }
        Expr::call(callee, args)
    }

    fn features_of(&self, found: &Use) -> FeatureSet {
        let Use { head, route, subst, .. } = found;
        let position = self.scope.locals.iter().position(|local| Rc::ptr_eq(local, head));
        let is_local = position.is_some() && !head.features.contains(Feature::Function);
        let first_own = self.scope.function.as_ref().map_or(0, |function| function.1);
        let is_capture = is_local && position < Some(first_own);
        let is_member = head.features.contains(Feature::Member);
        let is_on_variable =
            is_member && lookup(subst, head.vars[0]).is_some_and(|ty| ty.as_var().is_some());
        (head.features)
            .with_if(is_local, Feature::Variable)
            .with_if(is_capture, Feature::Capture)
            .with_if(
                is_capture && head.features.contains(Feature::LocalFunction),
                Feature::SiblingCapture,
            )
            .with_if(is_member && route.steps.is_empty(), Feature::MemberAsValue)
            .with_if(is_on_variable, Feature::MemberOnVariable)
    }

    /// The simplest value of a type variable. It needs values only of variables learned before it.
    pub(super) fn witness(&mut self, var: VarId, goal: &Goal) -> Expr {
        let position = self.scope.known.iter().position(|&known| known == var);
        let earlier = &self.scope.known[..position.expect("the goal is buildable")];
        let mut uses = Vec::new();
        for head in self.scope.locals.iter().rev().filter(|head| head.is_plain()) {
            let leads_there = |route: &&Route| {
                route.end == goal.ty
                    && route.args.iter().all(|arg| self.world.is_buildable(arg, earlier))
            };
            uses.extend(head.routes.iter().filter(leads_there).map(|r| Use::new(head, r, vec![])));
        }
        let has_local = !uses.is_empty();
        let makers: Vec<Use> = self
            .world
            .makers(var)
            .map(|(head, route, subst)| Use::new(head, route, subst))
            .collect();
        let may_vary = self.scope.leaf_depth < 3;
        // With a maker, a local's argument such as `{} -> a` is buildable too, and leads back here.
        let is_circling = self.scope.leaf_depth > 24;
        if !makers.is_empty()
            && (!has_local || is_circling || (may_vary && self.choices.chance(30)))
        {
            uses = makers;
        }
        // A route with smaller arguments cannot lead back to one with larger ones.
        let size = |found: &Use| found.route.args.iter().map(Ty::size).sum::<usize>();
        let least = uses.iter().map(size).min();
        uses.retain(|found| may_vary || Some(size(found)) == least);
        let weights: Vec<_> = uses.iter().map(|found| 1 + 8 * found.head.owed.get()).collect();
        let found = uses.swap_remove(self.choices.weighted(&weights));
        self.follow(found, goal)
    }
}
