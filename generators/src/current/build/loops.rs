//! `var`, and the loops that assign it.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::ty::Ty;
use super::world::SELF;
use super::{Builder, Goal};
use crate::current::quote::{binder, define, perform, quote};
use crate::feature::Feature;

const DEEPEST_LOOP: usize = 2;

impl Builder<'_, '_> {
    /// Each with its type.
    pub(super) fn assignable(&self) -> Vec<(Name, Ty)> {
        let own = self.scope.locals.iter().skip(self.scope.frame.assignable).filter(|it| it.is_var);
        own.map(|it| (it.head.name().clone(), it.head.ty.clone())).collect()
    }

    fn declare_var(&mut self, ty: &Ty, budget: usize) -> Name {
        let is_annotated = ty.is_function() || self.wants(Feature::Annotated, 45);
        let goal = if is_annotated { Goal::known(ty, budget) } else { Goal::unknown(ty, budget) };
        let (value, is_loose) = self.tracking(|this| this.expr(&goal));
        let name = Name::from(format!("${}", self.name_for(ty)));
        let annotation = is_annotated.then(|| self.annotation(ty));
        let value = self.mark(Feature::Var, value);
        self.emit(define(annotation, PatternKind::Var(name.clone()).into(), value));
        self.bind(&name, ty, is_loose && !is_annotated).is_var = true;
        name
    }

    pub(super) fn let_var(&mut self, goal: &Goal) -> Option<Expr> {
        let (ty, [first, second, rest]) = (self.any_type(2), self.shares(goal.budget));
        self.declare_var(&ty, first);
        self.statement(second + 1);
        Some(self.expr(&goal.with_budget(rest)))
    }

    pub(super) fn after_assignment(&mut self, goal: &Goal) -> Option<Expr> {
        let [first, rest] = self.shares(goal.budget);
        self.statement(first + 1);
        Some(self.expr(&goal.with_budget(rest)))
    }

    fn assign(&mut self, (name, ty): &(Name, Ty), budget: usize) {
        // The old value should have a say in the new one.
        self.scope
            .locals
            .iter_mut()
            .filter(|it| it.head.name() == name)
            .for_each(|it| it.is_owed = true);
        let first = self.scope.locals.len();
        let (mut value, _) = self.tracking(|this| this.expr(&Goal::known(ty, budget)));
        let is_unread =
            self.scope.locals[..first].iter().any(|it| it.head.name() == name && it.is_owed);
        if is_unread && *ty == self.digest && self.choices.chance(80) {
            value = self.mixed(Expr::name(name.clone()), value);
        }
        let value = self.mark(Feature::Var, value);
        let others =
            self.assignable().into_iter().find(|it| it.0 != *name && self.choices.chance(15));
        match others.filter(|_| self.settings.allows(Feature::Tuple)) {
            Some((other, ty)) => {
                let second = self.tracking(|this| this.expr(&Goal::known(&ty, 0))).0;
                self.emit_quoted(&format!("({name}, {other}) = (_0, _1)"), [value, second]);
            }
            None => self.emit(define(None, binder(name), value)),
        }
        self.scope
            .locals
            .iter_mut()
            .filter(|it| it.head.name() == name)
            .for_each(|it| it.is_owed = true);
    }

    /// One that is there for what it does.
    fn statement(&mut self, budget: usize) {
        match self
            .choices
            .pick_if_any(&self.assignable())
            .filter(|_| budget < 2 || self.choices.chance(60))
        {
            Some(var) => self.assign(&var, budget),
            None => {
                let (done, _) = self
                    .tracking(|this| this.expr(&Goal::known(&Ty::unit(), budget).in_sequence()));
                if !matches!(done.kind, ExprKind::Record(_)) {
                    self.emit(perform(done));
                }
            }
        }
    }

    /// A block of statements, which may have no value at its end.
    pub(super) fn statements_body(&mut self, budget: usize) -> Expr {
        let opening = self.open();
        self.statement(budget);
        let ends_in_definition = self
            .scope
            .statements
            .last()
            .is_some_and(|it| !matches!(it.kind, StatementKind::Expr(_)));
        let value = (ends_in_definition && self.choices.chance(10)).then(|| quote("{}", []));
        self.close_as_is(opening, value)
    }

    pub(super) fn accumulate_for(&mut self, goal: &Goal) -> Option<Expr> {
        self.accumulate(goal, Self::for_over)
    }

    pub(super) fn accumulate_while(&mut self, goal: &Goal) -> Option<Expr> {
        self.accumulate(goal, Self::counting)
    }

    pub(super) fn for_loop(&mut self, goal: &Goal) -> Option<Expr> {
        (self.scope.loop_depth < DEEPEST_LOOP).then(|| self.for_over(None, goal.budget))
    }

    pub(super) fn while_loop(&mut self, goal: &Goal) -> Option<Expr> {
        let may_count = self.settings.allows(Feature::Var) && self.scope.loop_depth < DEEPEST_LOOP;
        may_count.then(|| self.counting(None, goal.budget))
    }

    fn accumulate(
        &mut self,
        goal: &Goal,
        build: fn(&mut Self, Option<(Name, Ty)>, usize) -> Expr,
    ) -> Option<Expr> {
        if self.scope.loop_depth >= DEEPEST_LOOP || !self.settings.allows(Feature::Var) {
            return None;
        }
        let is_direct = self.choices.chance(65);
        let ty = if is_direct { goal.ty.clone() } else { self.any_type(2) };
        let name = self.declare_var(&ty, goal.budget / 5);
        let looped = build(self, Some((name.clone(), ty)), goal.budget / 2 + 1);
        self.emit(perform(looped));
        if !is_direct {
            return Some(self.expr(&goal.with_budget(goal.budget / 3)));
        }
        let local = self.scope.locals.iter().rfind(|it| *it.head.name() == name)?.head.clone();
        self.use_one_of(&[(local, 1)], goal, 0)
    }

    /// `start` binds what each turn has.
    fn loop_body<T>(
        &mut self,
        target: Option<(Name, Ty)>,
        budget: usize,
        start: impl FnOnce(&mut Self) -> T,
    ) -> (T, Expr) {
        let was_in_loop = std::mem::replace(&mut self.scope.frame.in_loop, true);
        self.scope.loop_depth += 1;
        let (opening, first) = (self.open(), self.scope.locals.len());
        let (started, [before, rest]) = (start(self), self.shares(budget));
        if target.is_none() || self.choices.chance(40) {
            self.statement(before + 1);
        }
        if let Some(target) = &target {
            self.assign(target, rest + 1);
        }
        let sink = self.assignable().into_iter().find(|it| it.1 == self.digest);
        if let Some((name, ty)) =
            sink.filter(|_| self.scope.locals[first..].iter().any(|it| it.is_owed))
        {
            let value = self.settle(first, &ty, Expr::name(name.clone()));
            self.emit(define(None, binder(&name), value));
        }
        let body = self.close_as_is(opening, None);
        (self.scope.loop_depth, self.scope.frame.in_loop) =
            (self.scope.loop_depth - 1, was_in_loop);
        (started, body)
    }

    fn for_over(&mut self, target: Option<(Name, Ty)>, budget: usize) -> Expr {
        let kinds = [
            (Feature::List, 10),
            (Feature::Range, 6),
            (Feature::Iter, 6),
            (Feature::Operator, 2),
            (Feature::Set, 2),
        ];
        let kind = self.choose(&kinds.map(|it| (it.0, it.1, it.0)));
        let item = match kind {
            Feature::Range => self.number_type(),
            Feature::Set if self.keeps_order => self.type_where(1, Self::is_comparable),
            _ => self.any_type(2),
        };
        let owner = match kind {
            Feature::Range => "Range",
            Feature::Iter => "Iter",
            Feature::Set if self.keeps_order => "Set",
            _ => "List",
        };
        let own = (kind == Feature::Operator).then(|| self.own_iterable()).flatten();
        let (source, item) = own.unwrap_or_else(|| (Ty::named(owner, [item.clone()]), item));
        let (items, _) = self.subject(&source, budget / 3);
        let (pattern, body) = self.loop_body(target, budget, |this| this.irrefutable(&item, true));
        self.mark(
            Feature::For,
            ExprKind::For(Box::new(pattern), Box::new(items), Box::new(body)).into(),
        )
    }

    /// One of the program's types with an `iter`, and the type of its items.
    fn own_iterable(&mut self) -> Option<(Ty, Ty)> {
        let item = self.settings.allows(Feature::Iter).then(|| self.closed_type(0))?;
        let member =
            self.well_known("iter", Ty::function([Ty::var(SELF)], Ty::named("Iter", [item])));
        let bounds = &member.head().bounds.clone();
        let owner = self.type_with(&SELF.into(), bounds, &Vec::new());
        let bindings = vec![(SELF.into(), owner.clone())];
        self.meets(bounds, &bindings).then(|| {
            self.implement_all(bounds, &bindings);
            (owner, member.signature.args[1].args[0].clone())
        })
    }

    /// A counter ends it after three turns at most, in its condition or with a `break`.
    fn counting(&mut self, target: Option<(Name, Ty)>, budget: usize) -> Expr {
        let (turn, ty) = (Name::from(format!("${}", self.fresh("turn"))), self.favourite.clone());
        self.emit_quoted(&format!("var {turn} = 0.{}", ty.name()), []);
        self.bind(&turn, &ty, false).is_owed = false;
        let (most, breaks) = (self.choices.between(1, 3), self.wants(Feature::Break, 50));
        let was_in_loop = std::mem::take(&mut self.scope.frame.in_loop);
        let opening = self.open();
        let condition = match breaks {
            true => self.condition(1),
            false if self.choices.chance(70) => quote(&format!("{turn} < {most}"), []),
            false => quote(&format!("{turn} < {most} and _0"), [self.condition(1)]),
        };
        let condition = self.close_as_is(opening, Some(condition));
        self.scope.frame.in_loop = was_in_loop;
        let exit = if breaks { format!("\nif {turn} > {most} {{ break }}") } else { String::new() };
        let count = |this: &mut Self| this.emit_quoted(&format!("{turn} = {turn} + 1{exit}"), []);
        let ((), body) = self.loop_body(target, budget, count);
        self.mark(Feature::While, ExprKind::While(Box::new(condition), Box::new(body)).into())
    }
}
