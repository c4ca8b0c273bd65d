//! `if`, `when` and the other ways to leave an expression by one of several paths.

use rocsmith_syntax::ast::{BinaryOp, Branch, Expr, ExprKind, Pattern, PatternKind};

use super::{Builder, Goal, call};
use crate::feature::{Feature, FeatureSet};
use crate::model::{Class, Con, Ty};

impl Builder<'_, '_> {
    pub(super) fn if_expr(&mut self, condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        let is_tall = super::scope::is_tall(&then) || super::scope::is_tall(&otherwise);
        self.lines += if is_tall { 4 } else { 0 };
        self.mark(Feature::If, Expr::if_else(condition, then, otherwise))
    }

    pub(super) fn when_expr(&mut self, subject: Expr, branches: Vec<Branch>) -> Expr {
        self.lines +=
            branches.iter().map(|b| 1 + usize::from(super::scope::is_tall(&b.body))).sum::<usize>();
        self.mark(Feature::When, ExprKind::When(Box::new(subject), branches).into())
    }

    fn condition(&mut self) -> Expr {
        self.operand(&Goal::unknown(&Con::Bool.into(), 1))
    }

    /// A condition that holds for nearly all values, though no compiler can be sure.
    fn likely(&mut self) -> Expr {
        let ty = self.number_in_scope();
        let ty = if self.world.class(&ty) == Class::Int { ty } else { self.favourite.into() };
        let value = self.operand(&Goal::unknown(&ty, 0));
        let rare = self.choices.between(101, 125);
        Expr::binary(BinaryOp::NotEq, value, self.small(rare, &ty))
    }

    pub(super) fn branch(&mut self, goal: &Goal) -> Option<Expr> {
        // A large branch is worth its lines only if it runs.
        let is_lopsided = goal.budget > 5;
        let condition = if is_lopsided { self.likely() } else { self.condition() };
        let mut arms = match is_lopsided {
            true => vec![self.block(goal), self.block_or_again(&Goal::known(&goal.ty, 0), true)],
            false => self.siblings(goal, 2, Self::block_or_again),
        };
        let (otherwise, then) = (arms.pop()?, arms.pop()?);
        let joined = self.if_expr(condition, then, otherwise);
        Some(self.mark_join(goal, joined))
    }

    fn mark_join(&mut self, goal: &Goal, joined: Expr) -> Expr {
        let is_join = self.world.holds_function(&goal.ty);
        self.mark(FeatureSet::default().with_if(is_join, Feature::JoinedFunctions), joined)
    }

    pub(super) fn when(&mut self, goal: &Goal) -> Option<Expr> {
        let (subject, ty) = self.subject(goal.budget / 3)?;
        let mut arms =
            Arms { goal: goal.with_budget((goal.budget / 4).min(2)), branches: Vec::new() };
        let unwrapped = self.world.body(&ty);
        let is_bare = self.world.decl_of(&ty).is_none_or(|decl| !decl.is_opaque);
        let tags = if is_bare { unwrapped.tags() } else { Vec::new() };
        let is_list = ty.con == Con::List;
        let refinements =
            self.choices.weighted(&[2, 3, 1]) + usize::from(tags.is_empty() && !is_list);
        let mut stays_open = false;
        for index in 0..refinements {
            // A guard keeps a branch from making a later one redundant.
            let needs_guard = index > 0 || !tags.is_empty() || is_list;
            if !needs_guard || self.settings.allows(Feature::Guard) {
                let has_guard = needs_guard || self.wants(Feature::Guard, 40);
                // A guard runs only if its pattern matches.
                let is_open = has_guard && self.choices.chance(45);
                stays_open |= is_open;
                self.arm(&mut arms, has_guard, |this| {
                    vec![if is_open { this.pattern(&ty) } else { this.refutable_pattern(&ty, 2) }]
                });
            }
        }
        if is_bare
            && self.wants(Feature::SharedBinding, 50)
            && let Some(part) = self.repeated_part(&unwrapped)
        {
            self.declare_feature(Feature::SharedBinding);
            self.arm(&mut arms, true, |this| this.alternatives(&unwrapped, &part));
        }
        if is_list {
            self.list_arms(&mut arms, &ty);
        } else if let Con::Record(labels) = &ty.con
            && self.wants(Feature::Destructure, 70)
        {
            self.arm(&mut arms, false, |this| vec![this.one_field(labels, &ty)]);
        } else if tags.is_empty() {
            self.arm(&mut arms, false, |this| vec![this.variable_pattern(&ty)]);
        } else {
            self.tag_arms(&mut arms, &ty, tags, stays_open);
        }
        let when = self.when_expr(subject, arms.branches);
        Some(self.mark_join(goal, when))
    }

    /// A value to match on: one in scope, or a new one.
    fn subject(&mut self, budget: usize) -> Option<(Expr, Ty)> {
        let recent: Vec<_> =
            self.scope.locals.iter().rev().take(8).filter(|h| h.is_plain()).cloned().collect();
        let ends = recent.iter().flat_map(|head| &head.routes).map(|route| &route.end);
        let takes_scalar = self.choices.chance(15);
        let fits = |ty: &&Ty| self.is_refutable(ty) && (takes_scalar || !self.world.is_scalar(ty));
        let refutable: Vec<Ty> = ends.filter(fits).cloned().collect();
        if self.choices.chance(75)
            && let Some(ty) = self.choices.pick_if_any(&refutable)
            && let Some(found) = self.find_use(&recent, Some(&ty), |_| true)
        {
            let (value, ty) = self.follow_freely(found, budget);
            return Some((self.shortened(&ty, value), ty));
        }
        let known = self.scope.known.clone();
        let ty = match self.choices.weighted(&[4, 2, 2, 2, 2]) {
            4 => self.record_of(|this| this.type_over(&known, 1)),
            3 if self.choices.chance(50) => {
                Ty::list(self.union_of(|this| this.part_type(&known, 0)))
            }
            3 => Ty::list(self.type_over(&known, 1)),
            0 => self.union_of(|this| this.part_type(&known, 1)),
            1 => self.tuple_of(|this| this.type_over(&known, 1)),
            _ => self.any_type(2),
        };
        self.is_refutable(&ty).then(|| {
            let value = self.expr(&Goal::unknown(&ty, budget));
            // A bare tag would give the subject a type with fewer tags than the branches name.
            (Expr::var(self.named(&ty, value)), ty)
        })
    }

    /// Covers the lists that have a first element, tag by tag if no branch has left its union open,
    /// and then the empty list.
    fn list_arms(&mut self, arms: &mut Arms, ty: &Ty) {
        let is_split = arms.branches.is_empty() && matches!(ty.args[0].con, Con::Union(_));
        if is_split {
            for (label, payloads) in ty.args[0].tags() {
                self.arm(arms, false, |this| {
                    let parts = payloads.iter().map(|part| this.pattern(part)).collect();
                    let first = PatternKind::Tag(label.into(), parts).into();
                    vec![PatternKind::List(vec![first, PatternKind::Rest(None).into()]).into()]
                });
            }
        } else {
            self.arm(arms, false, |this| vec![this.list_pattern(ty, 1, true, 0)]);
        }
        self.arm(arms, false, |this| vec![this.list_pattern(ty, 0, false, 0)]);
    }

    /// After a guarded pattern that takes any tag, inference leaves the union open, so only a
    /// wildcard covers it.
    fn tag_arms(&mut self, arms: &mut Arms, ty: &Ty, mut tags: Vec<(&str, &[Ty])>, is_open: bool) {
        self.choices.shuffle(&mut tags);
        while let Some((label, payloads)) = tags.pop() {
            if is_open && tags.is_empty() {
                return self.arm(arms, false, |_| vec![Pattern::wildcard()]);
            }
            self.arm(arms, false, |this| {
                let parts = payloads.iter().map(|part| this.pattern(part)).collect();
                let pattern = PatternKind::Tag(label.into(), parts).into();
                if !this.choices.chance(10) {
                    return vec![pattern];
                }
                let name = this.local_name(ty);
                this.bind(&name, ty).owed.set(0);
                vec![PatternKind::As(Box::new(pattern), name).into()]
            });
            if tags.len() > 1 && !is_open && self.wants(Feature::Alternatives, 70) {
                self.declare_feature(Feature::Alternatives);
                let ignoring = |(label, payloads): (&str, &[Ty])| {
                    PatternKind::Tag(label.into(), vec![Pattern::wildcard(); payloads.len()]).into()
                };
                return self.arm(arms, false, |_| tags.into_iter().map(ignoring).collect());
            }
            if !tags.is_empty() && self.choices.chance(25) {
                return self.arm(arms, false, |_| vec![Pattern::wildcard()]);
            }
        }
    }

    fn arm(
        &mut self,
        arms: &mut Arms,
        has_guard: bool,
        patterns: impl FnOnce(&mut Self) -> Vec<Pattern>,
    ) {
        let open = self.open();
        let patterns = patterns(self);
        let guard = has_guard.then(|| self.guard());
        let is_later = !arms.branches.is_empty();
        let goal =
            if is_later { Goal::known(&arms.goal.ty, arms.goal.budget) } else { arms.goal.clone() };
        let body = self.again(&goal, is_later).unwrap_or_else(|| self.expr(&goal));
        arms.branches.push(Branch { patterns, guard, body: self.close(open, &goal.ty, body) });
    }

    /// A condition that needs no statements, as there is no block to put them in.
    fn guard(&mut self) -> Expr {
        let is_integer = |ty: &Ty| self.world.class(ty) == Class::Int;
        let latest = self.scope.locals.iter().rev().find(|head| is_integer(&head.ty));
        let guard = match latest.cloned() {
            Some(head) if self.choices.chance(50) => call("Num.is_odd", [Expr::var(&head.name)]),
            Some(head) => {
                let limit = self.choices.below(20);
                Expr::binary(BinaryOp::Greater, Expr::var(&head.name), self.small(limit, &head.ty))
            }
            None => Expr::bool(self.choices.chance(40)),
        };
        self.mark(Feature::Guard, guard)
    }

    pub(super) fn early_return(&mut self, goal: &Goal) -> Option<Expr> {
        let (result, _) = self.scope.function.clone()?;
        let condition = if goal.budget > 3 { self.likely() } else { self.condition() };
        let value = self.block(goal);
        let open = self.open();
        let returned = ExprKind::Return(Box::new(self.operand(&Goal::known(&result, 0)))).into();
        let returned = self.mark(Feature::Return, returned);
        let leave = self.close_as_is(open, returned);
        self.lines += 3;
        let value = self.if_expr(condition, value, leave);
        Some(Expr::var(self.renamed(&goal.ty, value)))
    }

    pub(super) fn try_result(&mut self, goal: &Goal) -> Option<Expr> {
        let (result, _) = self.scope.function.clone()?;
        let attempt = Ty::result(goal.ty.clone(), result.as_result()?.1.clone());
        let attempt = Box::new(self.operand(&Goal::unknown(&attempt, goal.budget)));
        let value = self.mark(Feature::Try, ExprKind::Try(attempt).into());
        Some(Expr::var(self.renamed(&goal.ty, value)))
    }

    pub(super) fn with_default(&mut self, goal: &Goal) -> Option<Expr> {
        let attempt = Ty::result(goal.ty.clone(), self.scalar_type());
        let attempt = self.operand(&goal.part(&attempt, goal.budget));
        let default = self.operand(&Goal::known(&goal.ty, 0));
        let value = self.mark(Feature::Try, Expr::binary(BinaryOp::WithDefault, attempt, default));
        Some(Expr::var(self.renamed(&goal.ty, value)))
    }

    pub(super) fn crash_branch(&mut self, goal: &Goal) -> Option<Expr> {
        let condition = if self.choices.chance(15) { self.condition() } else { self.likely() };
        let value = self.block(goal);
        let message = Expr::string(format!("stopped at {}", self.lines()));
        let branches = self.if_expr(condition, value, ExprKind::Crash(Box::new(message)).into());
        Some(self.mark(Feature::Crash, branches))
    }
}

/// The branches of a `when` so far, and what each must give.
struct Arms {
    goal: Goal,
    branches: Vec<Branch>,
}
