//! Definitions and the other statements of a block.

use rocsmith_syntax::current::ast::*;

use super::ty::Ty;
use super::{Builder, Goal};
use crate::current::quote::{binder, define, perform, quote};
use crate::feature::Feature;

impl Builder<'_, '_> {
    pub(super) fn let_value(&mut self, goal: &Goal) -> Option<Expr> {
        let (ty, [first, rest]) = (self.any_type(2), self.shares(goal.budget));
        self.define_local(&ty, first + 1);
        let value = self.expr(&goal.with_budget(rest));
        Some(self.mark(Feature::Let, value))
    }

    pub(super) fn define_local(&mut self, ty: &Ty, budget: usize) {
        let is_annotated = self.wants(Feature::Annotated, if ty.is_function() { 85 } else { 35 });
        let goal = if is_annotated { Goal::known(ty, budget) } else { Goal::unknown(ty, budget) };
        let (value, is_loose) = self.tracking(|this| this.expr(&goal));
        if is_annotated {
            self.pin(ty, value);
            self.scope.locals.last_mut().into_iter().for_each(|it| it.is_owed = true);
        } else if self.wants(Feature::PartlyAnnotated, 25) {
            let (name, ty_with_holes) = (self.name_for(ty), self.with_holes(ty));
            self.emit(define(
                Some(Annotation { ty: ty_with_holes, clauses: Vec::new() }),
                binder(&name),
                value,
            ));
            self.bind(&name, ty, is_loose);
        } else {
            let pattern = self.irrefutable(ty, is_loose);
            self.define_pattern(pattern, value);
        }
    }

    fn define_pattern(&mut self, pattern: Pattern, value: Expr) {
        let is_odd = matches!(
            pattern.kind,
            PatternKind::As(..) | PatternKind::Tag(_, _, None) | PatternKind::List(..)
        );
        match pattern.kind {
            _ if !is_odd => self.emit(define(None, pattern, value)),
            _ if self.settings.allows(Feature::OddDefinition) => {
                self.declare_feature(Feature::OddDefinition);
                self.emit(define(None, pattern, value));
            }
            PatternKind::As(inner, name) => {
                self.emit(define(None, binder(&name.name), value));
                self.define_pattern(*inner, Expr::name(name.name));
            }
            PatternKind::List(_, Some((_, Some(rest)))) => {
                self.emit(define(None, binder(&rest.name), value));
            }
            _ => self.emit(define(None, PatternKind::Wildcard.into(), value)),
        }
    }

    /// A block in the place of an operand.
    pub(super) fn block(&mut self, goal: &Goal) -> Option<Expr> {
        let opening = self.open();
        let value = self.let_value(&goal.with_budget(goal.budget))?;
        Some(self.close(opening, &goal.ty, value))
    }

    /// What `dbg` and `Str.inspect` show in full and in one way.
    pub(super) fn is_showable(&self, ty: &Ty) -> bool {
        let is_hidden = |part: &Ty| match part.name() {
            "Iter" | "Range" => true,
            "Dict" | "Set" => !self.keeps_order,
            _ => part.as_var().is_some(),
        };
        !self.holds(ty, &is_hidden)
    }

    pub(super) fn inspect(&mut self, goal: &Goal) -> Option<Expr> {
        let ty = self.type_where(2, Self::is_showable);
        let (value, _) = self.subject(&ty, goal.budget);
        Some(self.mark(Feature::Inspect, quote("Str.inspect(_0)", [value])))
    }

    pub(super) fn dbg_as_value(&mut self, goal: &Goal) -> Option<Expr> {
        let ty = self.any_type(2);
        let (value, _) = self.subject(&ty, goal.budget);
        Some(self.mark(Feature::Dbg, ExprKind::Dbg(Box::new(value)).into()))
    }

    pub(super) fn dbg(&mut self, goal: &Goal) -> Option<Expr> {
        let shown = self.dbg_as_value(&goal.with_budget(goal.budget / 3))?;
        self.emit(perform(shown));
        Some(self.expr(goal))
    }

    /// It holds. Nothing in it leaves early, since an optimized build may leave it out.
    pub(super) fn expect(&mut self, goal: &Goal) -> Option<Expr> {
        let (frame, opening) = (self.enter_function(None), self.open());
        let condition = self.condition(goal.budget / 2);
        let text = self.choices.pick(&[
            "_0 or True",
            "if _0 True else True",
            "match _0 { _ => True }",
            "(|_| True)(_0)",
            "Bool.True",
            "(_0 or True)",
            "Bool.not(_0 and False).not().not()",
        ]);

        let holds = quote(text, [condition]);
        let holds =
            if self.choices.chance(15) { self.pin(&Ty::plain("Bool"), holds) } else { holds };
        let holds = if self.wants(Feature::Unusual, 60) { self.around(holds) } else { holds };
        let holds = self.close_as_is(opening, Some(holds));
        self.scope.frame = frame;
        let holds = self.mark(Feature::Expect, holds);
        self.emit(StatementKind::Expect(holds).into());
        Some(self.expr(goal))
    }

    /// Changes a list or a string, whose old value is owed as well.
    pub(super) fn share_and_update(&mut self, goal: &Goal) -> Option<Expr> {
        let ty = if self.choices.chance(75) {
            Ty::named("List", [self.part_type(1)])
        } else {
            Ty::plain("Str")
        };
        let updates = self.builtins_of(ty.name()).into_iter().filter(|head| {
            let mut signature = head.ty.signature().into_iter();
            signature.any(|it| {
                it.0.first()
                    .is_some_and(|first| first.con == ty.con && it.1.any(&|part| part == first))
            })
        });
        let update = self.choices.pick_if_any(&Vec::from_iter(updates))?;
        let (value, is_loose) = self.subject(&ty, goal.budget / 3);
        let name = self.name_for(&ty);
        let value = self.mark(Feature::SharedUpdate, value);
        self.emit(define(None, binder(&name), value));
        self.bind(&name, &ty, is_loose);
        let (shared, mut bindings) = (self.scope.locals.len() - 1, Vec::new());
        update.ty.args[0].fits(&ty, &update.vars, &mut bindings);
        self.let_call(&update, bindings, 0);
        self.scope.locals[shared].is_owed = true;
        Some(self.expr(&goal.with_budget(goal.budget / 2)))
    }
}
