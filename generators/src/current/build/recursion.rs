//! Functions that call themselves or each other, each time with a lesser first argument.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::functions::Plan;
use super::routes::Move;
use super::ty::{Con, Ty};
use super::world::{Head, Limit};
use super::{Builder, Goal};
use crate::current::quote::{binder, branch, matching, quote};
use crate::feature::{Feature, FeatureSet};
use crate::names::FUNCTIONS;

impl Builder<'_, '_> {
    pub(super) fn invent_recursive(&mut self, goal: &Goal) -> Option<Expr> {
        let is_global = !self.wants(Feature::LocalFunction, 35);
        let name = if is_global { self.names.next_of(FUNCTIONS) } else { self.fresh("go") };
        let [inner, outer] = self.shares(goal.budget);
        let plan = self.recursive_plan(&name, &goal.ty, is_global, inner + 2)?;
        if !is_global && !plan.head.bounds.is_empty() && !self.keeps_refused() {
            return None;
        }
        let head = if is_global { self.add_global(&plan) } else { self.add_local(&plan) };
        self.first_use(head, &goal.with_budget(outer))
    }

    pub(super) fn invent_partners(&mut self, goal: &Goal) -> Option<Expr> {
        let names = [(); 2].map(|()| self.names.next_of(FUNCTIONS));
        let mut first = self.recursive_plan(&names[0], &goal.ty, true, goal.budget / 2 + 1)?;
        first.head.feature = Feature::MutualRecursion;
        let callee = super::world::Callee::Name(names[1].clone());
        let head = Head { callee, ..first.head.clone() };
        first.recursion = Some(head.clone());
        let second = Plan { head, recursion: Some(first.head.clone()), ..first };
        let first = Plan { head: first.head, recursion: first.recursion, ..second };
        // Neither may be used before both are written.
        let mut statements =
            [&first, &second].map(|plan| self.at_top_level(|this| this.function(plan)));
        if !first.is_annotated {
            self.complete_annotations(&first.head, &mut statements);
        }
        statements.into_iter().for_each(|statement| self.add_statement(statement));
        self.globals.extend([second.head, first.head].map(std::sync::Arc::new));
        self.first_use(self.globals[self.globals.len() - 1].clone(), &goal.with_budget(1))
    }

    /// An annotation with a `_` cannot share a variable with another, so two that have variables
    /// are written out. Otherwise one may be, which puts both ways of inference in one group.
    fn complete_annotations(&mut self, head: &Head, partners: &mut [Statement; 2]) {
        let mut annotations =
            Vec::from_iter(partners.iter_mut().filter_map(|it| match &mut it.kind {
                StatementKind::Define { annotation, .. } => Some(annotation),
                _ => None,
            }));
        if head.vars.is_empty() || annotations.iter().any(|it| it.is_none()) {
            if !self.wants(Feature::Annotated, 30) {
                return;
            }
            let left_as_is = annotations.iter().position(|it| it.is_none()).unwrap_or(0);
            annotations.remove(left_as_is);
        }
        for annotation in annotations {
            let ty = self.annotation(&head.ty).ty;
            *annotation = Some(Annotation { ty, clauses: self.clauses(&head.bounds) });
        }
    }

    fn recursive_plan(
        &mut self,
        name: &Name,
        wanted: &Ty,
        is_global: bool,
        budget: usize,
    ) -> Option<Plan> {
        let kinds = [
            (Feature::Recursion, 5, 0),
            (Feature::ListPattern, 3, 1),
            (Feature::RecursiveType, 5, 2),
        ];
        let first = match self.choose(&kinds) {
            1 if self.settings.allows(Feature::List) => Ty::named("List", [self.closed_type(1)]),
            2 => self.recursive_type(),
            _ => self.favourite.clone(),
        };
        let mut plan = self.plan(name, wanted, Some(first.clone()), is_global, budget)?;
        plan.head.limit = first.is_integer().then_some(Limit::Small);
        plan.head.feature = Feature::Recursion;
        plan.recursion = Some(plan.head.clone());
        Some(plan)
    }

    /// `first` is the name of the parameter that gets less.
    pub(super) fn recursive_body(
        &mut self,
        partner: &Head,
        first: &Name,
        ty: &Ty,
        goal: &Goal,
    ) -> Expr {
        let (subject, base) = (Expr::name(first.clone()), goal.with_budget(goal.budget / 4));
        let is_loose = partner.inferred_calls > 0;
        if ty.is_integer() {
            let base = self.enclosed(&base);
            let opening = self.open();
            let step = self.step(partner, &[quote("_0 - 1", [subject.clone()])], &goal.fixed());
            let step = self.close(opening, &goal.ty, step);
            return quote("if _0 <= 0 { _1 } else { _2 }", [subject, base, step]);
        }
        self.lines += 4;
        if ty.name() == "List" {
            let (base, opening) = (self.enclosed(&base), self.open());
            let (item, rest) = (self.irrefutable(&ty.args[0], is_loose), self.fresh("others"));
            let step = self.step(partner, &[Expr::name(rest.clone())], &goal.fixed());
            let place = usize::from(!self.choices.chance(25));
            let pattern = PatternKind::List(vec![item], Some((place, Some(rest.into())))).into();
            let empty = PatternKind::List(Vec::new(), None).into();
            let branches =
                vec![branch(empty, base), branch(pattern, self.close(opening, &goal.ty, step))];
            return self.mark(Feature::ListPattern, matching(subject, branches));
        }
        let (mut branches, backing) = (Vec::new(), self.backing(ty));
        for (tag, payloads) in backing.labels() {
            let (opening, mut lesser, mut patterns) = (self.open(), Vec::new(), Vec::new());
            for payload in payloads {
                let name = self.name_for(payload);
                self.bind(&name, payload, is_loose).is_owed = !payload.any(&|part| part == ty);
                let inner = self.steps(payload).into_iter().find(|it| it.to == *ty);
                lesser.extend(match inner.map(|step| step.kind) {
                    _ if payload == ty => Some(Expr::name(name.clone())),
                    Some(Move::Call) => Some(quote(&format!("{name}({{}})"), [])),
                    Some(Move::Unbox) => Some(quote(&format!("Box.unbox({name})"), [])),
                    _ => None,
                });
                patterns.push(binder(&name));
            }
            let goal = if branches.is_empty() { base.clone() } else { goal.fixed() };
            let value = if lesser.is_empty() {
                self.expr(&goal)
            } else {
                self.step(partner, &lesser, &goal)
            };
            let owner = self.pattern_owner(ty, is_loose);
            let pattern =
                PatternKind::Tag(owner, tag.clone(), Some(patterns).filter(|it| !it.is_empty()));
            branches.push(branch(pattern.into(), self.close(opening, &goal.ty, value)));
        }
        debug_assert!(backing.con == Con::Union);
        self.mark(Feature::Fold, matching(subject, branches))
    }

    /// A value for which the partner may be called on each of `lesser`.
    fn step(&mut self, partner: &Head, lesser: &[Expr], goal: &Goal) -> Expr {
        let mut heads = Vec::new();
        for less in lesser {
            let (limit, is_loose) = (Some(Limit::First(less.clone())), partner.inferred_calls > 0);
            let head =
                Head { vars: Vec::new(), bounds: Vec::new(), limit, is_loose, ..partner.clone() };
            heads.push((self.bind_head(head).head.clone(), 1));
        }
        if self.wants(Feature::TailCall, 45)
            && let Some(call) = self.use_one_of(&heads, goal, 1)
        {
            self.scope.locals.iter_mut().for_each(|local| local.is_owed = false);
            return self.mark(FeatureSet::from(Feature::TailCall), call);
        }
        let [first, rest] = self.shares(goal.budget);
        if self.choices.chance(70) {
            self.let_call(&heads[0].0, Vec::new(), first);
        }
        self.expr(&goal.with_budget(rest + 1))
    }
}
