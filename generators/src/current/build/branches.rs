//! `if`, `match`, and the ways to leave early.

use rocsmith_syntax::current::ast::*;

use super::routes::only_at;
use super::ty::{Con, Ty};
use super::{Builder, Goal};
use crate::current::quote::{binder, define, matching, perform, quote};
use crate::feature::{Feature, FeatureSet};

impl Builder<'_, '_> {
    /// A body, which has braces more often than not.
    pub(super) fn braced(&mut self, body: Expr, percent: usize) -> Expr {
        match body.kind {
            ExprKind::Block(_) => body,
            _ if self.choices.chance(percent) => ExprKind::Block(vec![perform(body)]).into(),
            _ => body,
        }
    }

    fn arm(&mut self, goal: &Goal) -> Expr {
        let body = self.enclosed(goal);
        self.braced(body, 55)
    }

    pub(super) fn branch(&mut self, goal: &Goal) -> Option<Expr> {
        let [test, first, second] = self.shares(goal.budget);
        let parts = [
            self.condition(test),
            self.arm(&goal.with_budget(first)),
            self.arm(&goal.fixed().with_budget(second)),
        ];
        let features =
            FeatureSet::from(Feature::If).with_if(goal.ty.is_function(), Feature::JoinedFunctions);
        Some(self.mark(features, quote("if _0 _1 else _2", parts)))
    }

    pub(super) fn branch_without_else(&mut self, goal: &Goal) -> Option<Expr> {
        let (condition, body) = (self.condition(1), self.statements_body(goal.budget));
        Some(self.mark(Feature::If, quote("if _0 _1", [condition, body])))
    }

    pub(super) fn match_subject(&mut self, goal: &Goal) -> Option<Expr> {
        let is_matchable = |this: &Self, ty: &Ty| {
            let backing = this.backing(ty);
            backing.is_scalar()
                || backing.name() == "List"
                || matches!(backing.con, Con::Union | Con::Tuple | Con::Record)
        };
        let owed = self.scope.locals.iter().filter(|it| it.is_owed && it.head.vars.is_empty());
        let owed =
            Vec::from_iter(owed.map(|it| it.head.ty.clone()).filter(|ty| is_matchable(self, ty)));
        let ty = self.choices.pick_if_any(&owed).filter(|_| self.choices.chance(60));
        let ty = ty.unwrap_or_else(|| self.type_where(2, is_matchable));
        let (subject, is_loose) = self.subject(&ty, goal.budget / 3);
        let backing = self.backing(&ty);
        let is_split = backing.con == Con::Union
            && backing.rest().is_none()
            && backing.args.len() < 5
            && self.choices.chance(70);
        let count = if is_split { self.choices.below(2) } else { self.choices.between(1, 3) };
        let (mut branches, mut goal) = (Vec::new(), goal.with_budget(goal.budget / 3));
        let tags = backing.labels().filter(|_| is_split).map(Some);
        for (at, tag) in
            vec![None; count + usize::from(!is_split)].into_iter().chain(tags).enumerate()
        {
            let opening = self.open();
            let (pattern, guard) = match tag {
                Some((tag, payloads)) => (self.whole_tag(&ty, tag, payloads, is_loose), None),
                None if at == count => (self.irrefutable(&ty, is_loose), None),
                None => (
                    self.alternatives(&ty, is_loose),
                    self.wants(Feature::Guard, 30).then(|| self.guard()),
                ),
            };
            let body = self.expr(&goal);
            let body = self.close(opening, &goal.ty, body);
            branches.push(Branch { pattern, guard, body: self.braced(body, 8) });
            goal = goal.fixed();
        }
        self.lines += branches.len();
        self.scope.is_loose |= is_loose;
        Some(self.mark(Feature::When, matching(subject, branches)))
    }

    fn guard(&mut self) -> Expr {
        let opening = self.open();
        let condition = self.condition(2);
        let guard = self.close_as_is(opening, Some(condition));
        self.mark(Feature::Guard, guard)
    }

    fn alternatives(&mut self, ty: &Ty, is_loose: bool) -> Pattern {
        if !self.wants(Feature::Alternatives, 30) {
            return self.refutable(ty, is_loose, true);
        }
        self.declare_feature(Feature::Alternatives);
        let backing = self.backing(ty);
        let tags = Vec::from_iter(backing.labels().filter(|_| backing.con == Con::Union));
        let shared = tags
            .iter()
            .find_map(|it| it.1.first())
            .filter(|_| self.wants(Feature::SharedBinding, 80));
        let mut patterns = Vec::new();
        if let Some(shared) = shared {
            let name = self.name_for(shared);
            for (tag, payloads) in tags {
                for at in (0..payloads.len()).filter(|&at| payloads[at] == *shared) {
                    let (owner, parts) =
                        (self.pattern_owner(ty, is_loose), only_at(at, payloads.len(), &name));
                    patterns.push(PatternKind::Tag(owner, tag.clone(), Some(parts)).into());
                }
            }
            if let [first, ..] = &mut patterns[..]
                && self.wants(Feature::Pointless, 15)
            {
                // The same alternative twice, each with a name for the whole.
                let whole =
                    PatternKind::As(Box::new(Pattern::clone(first)), self.name_for(ty).into());
                patterns = vec![whole.into(); 2];
            }
            self.bind(&name, shared, is_loose);
            if patterns.len() == 1 {
                return patterns.remove(0);
            }
            self.declare_feature(Feature::SharedBinding);
        } else {
            patterns.extend(
                (0..self.choices.between(2, 3)).map(|_| self.refutable(ty, is_loose, false)),
            );
        }
        PatternKind::Alternatives(patterns).into()
    }

    fn returning(&mut self, budget: usize) -> Option<Expr> {
        let result = self.scope.frame.result.clone()?;
        let (value, _) = self.tracking(|this| this.expr(&Goal::known(&result, budget)));
        Some(self.mark(Feature::Return, ExprKind::Return(Box::new(value)).into()))
    }

    /// Puts `if condition { exit }` before the goal.
    fn after_exit(
        &mut self,
        goal: &Goal,
        exit: impl FnOnce(&mut Self, usize) -> Option<Expr>,
    ) -> Option<Expr> {
        let [first, rest] = self.shares(goal.budget);
        let (condition, opening) = (self.condition(1), self.open());
        let exit = exit(self, first);
        let exit = self.close_as_is(opening, exit);
        let exit = self.braced(exit, 85);
        let text =
            self.choices.pick(&["if _0 _1", "if _0 _1", "if _0 _1 else {}", "if _0 {} else _1"]);
        self.emit_quoted(text, [condition, exit]);
        Some(self.expr(&goal.with_budget(rest)))
    }

    pub(super) fn early_return(&mut self, goal: &Goal) -> Option<Expr> {
        self.after_exit(goal, Self::returning)
    }

    pub(super) fn early_break(&mut self, goal: &Goal) -> Option<Expr> {
        self.after_exit(goal, |this, _| Some(this.mark(Feature::Break, ExprKind::Break.into())))
    }

    /// What has no value can stand for any.
    pub(super) fn diverge(&mut self, goal: &Goal) -> Option<Expr> {
        let exit = if self.scope.frame.in_loop && self.wants(Feature::Break, 60) {
            self.mark(Feature::Break, ExprKind::Break.into())
        } else if self.scope.is_dead && self.choices.chance(70) {
            self.crash()
        } else if self.settings.allows(Feature::Return) {
            self.returning(goal.budget)?
        } else {
            return None;
        };
        Some(self.mark(Feature::Divergence, exit))
    }

    fn crash(&mut self) -> Expr {
        let crash = match self.choices.weighted(&[5, 2, 3]) {
            0 => quote("crash \"stop\"", []),
            1 => quote("...", []),
            _ if !self.settings.allows(Feature::Str) => quote("crash \"stop\"", []),
            _ => quote(
                "crash _0",
                [self.tracking(|this| this.expr(&Goal::known(&Ty::plain("Str"), 1))).0],
            ),
        };
        self.mark(Feature::Crash, crash)
    }

    /// Its condition is false, unless the program is one that may crash.
    pub(super) fn crash_branch(&mut self, goal: &Goal) -> Option<Expr> {
        let (favourite, is_live) = (self.favourite.clone(), self.wants(Feature::Overflow, 80));
        let condition = match is_live {
            true => self.condition(1),
            false => quote("_0 % 3 > 5", [self.subject(&favourite, 0).0]),
        };
        let value = self.arm(goal);
        let was_dead = std::mem::replace(&mut self.scope.is_dead, true);
        let opening = self.open();
        let dead = if self.choices.chance(50) {
            self.crash()
        } else {
            self.expr(&goal.fixed().with_budget(4))
        };
        let dead = self.close_as_is(opening, Some(dead));
        self.scope.is_dead = was_dead;
        let dead = self.braced(dead, 70);
        Some(self.mark(Feature::Crash, quote("if _0 _1 else _2", [condition, dead, value])))
    }

    /// `?`, on the goal itself or on a value that is bound first.
    pub(super) fn propagate(&mut self, goal: &Goal) -> Option<Expr> {
        if self.choices.chance(45) {
            return self.tried(goal);
        }
        let (ty, [first, rest]) = (self.any_type(1), self.shares(goal.budget));
        let (value, is_loose) = self.tracking(|this| this.tried(&Goal::unknown(&ty, first)));
        let name = self.name_for(&ty);
        self.emit(define(None, binder(&name), value?));
        self.bind(&name, &ty, is_loose);
        Some(self.expr(&goal.with_budget(rest)))
    }

    pub(super) fn tried(&mut self, goal: &Goal) -> Option<Expr> {
        let error = self.scope.frame.result.as_ref()?.args[1].clone();
        let fallible = |error: &Ty| {
            Goal::unknown(&Ty::named("Try", [goal.ty.clone(), error.clone()]), goal.budget + 1)
        };
        if !self.wants(Feature::ErrorMapper, 35) {
            let tried = quote("_0?", [self.expr(&fallible(&error))]);
            return Some(self.mark(Feature::Try, tried));
        }
        let wrapper = error.labels().find(|it| it.1.len() == 1).filter(|_| error.con == Con::Union);
        let inner = wrapper.map_or_else(|| self.error_type(), |it| it.1[0].clone());
        let tried = self.expr(&fallible(&inner));
        let mapper = match wrapper {
            Some((tag, _)) => quote(tag, []),
            None => self.lambda(&Goal::known(&Ty::function([inner], error.clone()), 1)),
        };
        Some(self.mark(
            FeatureSet::from(Feature::Try).with(Feature::ErrorMapper),
            quote("_0 ? _1", [tried, mapper]),
        ))
    }

    pub(super) fn with_default(&mut self, goal: &Goal) -> Option<Expr> {
        let ty = self
            .settings
            .allows(Feature::Result)
            .then(|| Ty::named("Try", [goal.ty.clone(), self.error_type()]))?;
        let [first, rest] = self.shares(goal.budget);
        let parts = [
            self.expr(&Goal::unknown(&ty, first + 1)),
            self.enclosed(&Goal::known(&goal.ty, rest)),
        ];
        Some(self.mark(Feature::Try, quote("_0 ?? _1", parts)))
    }
}
