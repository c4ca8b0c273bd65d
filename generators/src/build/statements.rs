//! Constructs that add a statement to the block and then go on with the goal.

use rocsmith_syntax::ast::{BinaryOp, Expr, ExprKind, PatternKind, StatementKind};

use super::{Builder, Goal, call};
use crate::feature::Feature;
use crate::model::{Bound, Class, Con, Ty};

impl Builder<'_, '_> {
    pub(super) fn let_value(&mut self, goal: &Goal) -> Option<Expr> {
        let ty = self.any_type(2);
        let budget = self.choices.between(goal.budget / 3, goal.budget * 3 / 4);
        self.define_local(&ty, budget);
        Some(self.expr(&goal.with_budget(goal.budget - budget)))
    }

    fn define_local(&mut self, ty: &Ty, budget: usize) {
        if self.wants_annotation(20) {
            let value = self.block(&Goal::known(ty, budget));
            let (name, annotation) = (self.local_name(ty), self.annotation(ty, &[]));
            let value = self.mark(Feature::Let, value);
            self.define(&name, Some(annotation), value);
            self.bind(&name, ty);
        } else {
            let goal = Goal::unknown(ty, budget);
            let value = if self.choices.chance(20) { self.block(&goal) } else { self.expr(&goal) };
            let value = self.mark(Feature::Let, value);
            match self.pattern(ty) {
                pattern if pattern.kind == PatternKind::Record(Vec::new()) => {
                    drop(self.renamed(ty, value))
                }
                pattern => self.destructure(pattern, value),
            }
        }
    }

    /// Binds a list or a string and an updated copy. Both are owed, so the first is read again.
    pub(super) fn share_and_update(&mut self, goal: &Goal) -> Option<Expr> {
        let types = self.scope.locals.iter().rev().take(8).map(|head| head.ty.clone());
        let in_scope: Vec<Ty> =
            types.filter(|ty| ty.con == Con::List && self.is_buildable(&ty.args[0])).collect();
        let ty = match self.choices.pick_if_any(&in_scope) {
            Some(ty) => ty,
            None if self.wants(Feature::Str, 20) => Con::Str.into(),
            None => {
                let depth = self.choices.below(2);
                Ty::list(self.any_type(depth))
            }
        };
        let original = self.expr(&Goal::unknown(&ty, goal.budget / 4));
        let original = self.let_bind(&ty, original);
        let shared = Expr::var(&original.name);
        let updated = match ty.args.first() {
            None => call("Str.concat", [shared, self.string()]),
            Some(element) => match self.choices.weighted(&[6, 3, 1, 1, 1]) {
                0 => {
                    let index = Expr::integer(self.choices.weighted(&[3, 2, 1]) as i128);
                    call("List.set", [shared, index, self.operand(&Goal::known(element, 1))])
                }
                1 => call("List.append", [shared, self.operand(&Goal::known(element, 1))]),
                2 => call("List.swap", [shared, Expr::integer(0), Expr::integer(1)]),
                3 => call("List.drop_at", [shared, Expr::integer(0)]),
                _ => call("List.reverse", [shared]),
            },
        };
        original.owed.set(1);
        let updated = self.mark(Feature::SharedUpdate, updated);
        self.let_bind(&ty, updated);
        Some(self.expr(&goal.with_budget(goal.budget / 2)))
    }

    pub(super) fn dbg(&mut self, goal: &Goal) -> Option<Expr> {
        self.world.implements(&goal.ty, Bound::Inspect).then(|| {
            let value = Box::new(self.operand(goal));
            let logged = self.mark(Feature::Dbg, ExprKind::Dbg(value).into());
            Expr::var(self.renamed(&goal.ty, logged))
        })
    }

    /// An `expect` that holds: an integer equals itself when it has been round a detour.
    pub(super) fn expect(&mut self, goal: &Goal) -> Option<Expr> {
        let ty = Some(self.number_in_scope()).filter(|ty| self.world.class(ty) == Class::Int)?;
        let value = self.expr(&Goal::unknown(&ty, 1));
        let value = Expr::var(self.named(&ty, value));
        let key = self.choices.between(1, 99);
        let key = self.small(key, &ty);
        let detour =
            call("Num.sub_wrap", [call("Num.add_wrap", [value.clone(), key.clone()]), key]);
        let condition = self.mark(Feature::Expect, Expr::binary(BinaryOp::Eq, detour, value));
        self.emit(StatementKind::Expect(condition));
        Some(self.expr(goal))
    }
}
