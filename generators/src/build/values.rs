//! Values built from their parts, and the leaves that end a goal with no budget.

use rocsmith_syntax::ast::{BinaryOp, Expr, ExprKind, Pattern, StrPart, UnaryOp};

use super::types::LARGE_TUPLE;
use super::{Builder, Context, Goal, call};
use crate::feature::{Feature, FeatureSet};
use crate::model::{Class, Con, DeclId, Ty};
use crate::names::Label;

const STRINGS: &[&str] = &[
    "a",
    "be",
    "oak",
    "reed",
    "",
    "river",
    "x y",
    "é",
    "q\"t",
    "line\n",
    "twenty-three bytes long",
    "a string too long to be kept inline",
];

impl Builder<'_, '_> {
    /// A small expression. The deeper it is among others with no budget, the smaller.
    pub(super) fn leaf(&mut self, goal: &Goal) -> Expr {
        let (ty, may_vary) = (&goal.ty, self.scope.leaf_depth < 3);
        if let Con::Between(low, high) = ty.con {
            let offset = self.choices.below((high - low + 1) as usize);
            return Expr::integer(i128::from(low) + offset as i128);
        }
        if let Some(var) = ty.as_var().filter(|&var| self.world[var].class == Class::Any) {
            return self.witness(var, goal);
        }
        if !ty.is_unit() {
            let owes = |head: &std::rc::Rc<crate::model::Head>| {
                head.owed.get() > 0 && head.routes.iter().any(|route| route.end == *ty)
            };
            let percent = if self.scope.locals.iter().any(owes) { 85 } else { 40 };
            if self.choices.chance(percent) {
                let recent: Vec<_> = self.scope.locals.iter().rev().take(16).cloned().collect();
                let found = self.find_use(&recent, Some(ty), |route| {
                    route.args.is_empty() || (may_vary && route.end == *ty)
                });
                if let Some(found) = found {
                    return self.follow(found, goal);
                }
            }
        }
        if may_vary
            && ty.is_function()
            && self.choices.chance(60)
            && let Some(member) = self.use_member(goal)
        {
            return member;
        }
        self.construct(goal).expect("only variables have no constructor")
    }

    pub(super) fn construct(&mut self, goal: &Goal) -> Option<Expr> {
        let ty = &goal.ty;
        let (feature, value) = match &ty.con {
            _ if self.world.class(ty) != Class::Any => return Some(self.number(goal)),
            Con::Bool => return Some(Expr::bool(self.choices.chance(50))),
            Con::Function => return Some(self.lambda(goal)),
            Con::Str => (Feature::Str, self.string()),
            Con::List => (Feature::List, self.list(goal)),
            Con::Box => {
                let inner = self.operand(&goal.part(&ty.args[0], goal.budget));
                (Feature::Box, call("Box.box", [inner]))
            }
            Con::Dict => {
                let entries = Ty::list(Ty::new(Con::Tuple, ty.args.iter().cloned()));
                let entries = self.operand(&goal.part(&entries, goal.budget));
                (Feature::Dict, call("Dict.from_list", [entries]))
            }
            Con::Set => {
                let keys = self.operand(&goal.part(&Ty::list(ty.args[0].clone()), goal.budget));
                (Feature::Set, call("Set.from_list", [keys]))
            }
            Con::Tuple => (Feature::Tuple, ExprKind::Tuple(self.parts(goal, &ty.args)).into()),
            Con::Record(_) if ty.is_unit() => return Some(Expr::unit()),
            Con::Record(labels) => {
                let labels = labels.iter().map(|&label| label.into());
                let mut fields: Vec<_> = labels.zip(self.parts(goal, &ty.args)).collect();
                if self.choices.chance(25) {
                    self.choices.shuffle(&mut fields);
                }
                (Feature::Record, ExprKind::Record(fields).into())
            }
            Con::Union(_) => {
                let possible =
                    |tag: &(Label, &[Ty])| tag.1.iter().all(|part| self.is_buildable(part));
                let tags: Vec<_> = ty.tags().into_iter().filter(possible).collect();
                let weights: Vec<_> = tags.iter().map(|tag| self.tag_weight(tag)).collect();
                let tag = tags[self.choices.weighted(&weights)];
                let feature =
                    if ty.as_result().is_some() { Feature::Result } else { Feature::Union };
                (feature, self.tag(goal, tag))
            }
            &Con::Named(id) => (Feature::Constructor, self.declared_value(id, goal)),
            Con::Var(_) | Con::Number(_) | Con::Between(..) => return None,
        };
        let holds_function = self.world.holds_function(ty);
        let is_large = ty.con == Con::Tuple && ty.args.len() == LARGE_TUPLE;
        let features = FeatureSet::from(feature)
            .with(Feature::Constructor)
            .with_if(is_large, Feature::LargeValue);
        Some(self.mark(features.with_if(holds_function, Feature::FunctionInData), value))
    }

    fn tag_weight(&self, tag: &(Label, &[Ty])) -> usize {
        if tag.0 == "Ok" { 8 } else { 1 + 2 * tag.1.len() }
    }

    pub(super) fn string(&mut self) -> Expr {
        Expr::string(self.text())
    }

    pub(super) fn text(&mut self) -> &'static str {
        let limit = if self.choices.chance(25) { STRINGS.len() } else { 6 };
        self.choices.pick(&STRINGS[..limit])
    }

    fn parts(&mut self, goal: &Goal, types: &[Ty]) -> Vec<Expr> {
        let budgets = self.choices.split(goal.budget, types.len());
        types.iter().zip(budgets).map(|(ty, budget)| self.operand(&goal.part(ty, budget))).collect()
    }

    fn list(&mut self, goal: &Goal) -> Expr {
        let element = &goal.ty.args[0];
        let length = match self.scope.leaf_depth {
            _ if !self.is_buildable(element) => 0,
            0 | 1 => self.choices.weighted(&[1, 2, 10, 6, 1]),
            2 => self.choices.weighted(&[1, 6, 6]),
            3 => 1,
            _ => 0,
        };
        self.in_context(goal, length == 0 && self.world.can_dispatch(element), |this, goal| {
            let items =
                this.siblings(&goal.part(element, goal.budget), length, Self::operand_or_again);
            let is_join = length > 1 && this.world.holds_function(element);
            this.mark(
                FeatureSet::default().with_if(is_join, Feature::JoinedFunctions),
                ExprKind::List(items).into(),
            )
        })
    }

    /// Compilers keep such a list as static data, which must be neither updated nor freed.
    pub(super) fn constant_list(&mut self, goal: &Goal) -> Option<Expr> {
        let element = &goal.ty.args[0];
        let Con::Number(_) = element.con else { return None };
        let length = self.choices.between(9, 12);
        let goals =
            std::iter::once(goal.part(element, 0)).chain(vec![Goal::known(element, 0); length - 1]);
        let table = ExprKind::List(goals.map(|goal| self.number(&goal)).collect()).into();
        // Only a few are kept, since costs are estimated for short lists.
        let part = self.choices.pick(&["List.take_first", "List.take_last"]);
        Some(self.mark(Feature::ConstantList, call(part, [table, Expr::integer(3)])))
    }

    fn tag(&mut self, goal: &Goal, (label, payloads): (Label, &[Ty])) -> Expr {
        // A tag says nothing about the payloads of the others.
        let others = goal.ty.tags().into_iter().filter(|tag| tag.0 != label);
        let needs_context = others.flat_map(|tag| tag.1).any(|part| self.world.can_dispatch(part));
        self.in_context(goal, needs_context, |this, goal| {
            Expr::tag(label, this.parts(goal, payloads))
        })
    }

    fn declared_value(&mut self, id: DeclId, goal: &Goal) -> Expr {
        let (body, decl) = (self.world.body(&goal.ty), &self.world[id]);
        let is_opaque = decl.is_opaque;
        // The declaration says all about the payload, except for the arguments.
        let inner = match is_opaque && decl.params.is_empty() {
            true => Goal::known(&body, goal.budget),
            false => goal.part(&body, goal.budget),
        };
        if !decl.is_recursive() {
            let payload = self.operand(&inner);
            return self.wrap(id, payload);
        }
        let features = FeatureSet::from(Feature::RecursiveType)
            .with_if(decl.family.len() > 1, Feature::MutualTypes)
            .with_if(
                decl.body.args.iter().any(|part| part.is_function() && self.recurses(id, part)),
                Feature::LazyType,
            );
        let tags = body.tags();
        let goes_on = self.scope.leaf_depth < 4 && self.choices.chance(85);
        let tag = if goes_on { self.choices.pick(&tags[1..]) } else { tags[0] };
        let needs_context = !inner.is_known() && self.world.can_dispatch(&body);
        let value = self.in_context(goal, needs_context, |this, goal| {
            let inner = if goal.is_known() { Goal::known(&body, goal.budget) } else { inner };
            let value = this.tag(&inner, tag);
            if is_opaque { this.wrap(id, value) } else { value }
        });
        self.mark(features, value)
    }

    /// Whether `ty` mentions a type of the family of `id`.
    pub(super) fn recurses(&self, id: DeclId, ty: &Ty) -> bool {
        ty.any(
            &|part| matches!(part.con, Con::Named(other) if self.world[id].family.contains(&other)),
        )
    }

    pub(super) fn lambda(&mut self, goal: &Goal) -> Expr {
        let (params, result) = goal.ty.as_function().expect("the goal is a function");
        // A parameter that is unwrapped at once shows its type.
        let shows_type = |ty: &Ty| {
            self.world.decl_of(ty).is_some_and(|decl| decl.is_opaque && !decl.is_sealed)
                && ty.args.is_empty()
        };
        let hidden: Vec<&Ty> = params.iter().filter(|ty| self.world.can_dispatch(ty)).collect();
        let is_lost = goal.context == Context::Unknown && !hidden.is_empty();
        let unwraps = is_lost && hidden.into_iter().all(shows_type) && self.choices.chance(50);
        self.in_context(goal, is_lost && !unwraps, |this, goal| {
            let pattern = |this: &mut Self, ty: &Ty| match ty.con {
                Con::Named(id) if unwraps && this.world[id].is_opaque => this.unwrapping(id, ty),
                _ => this.pattern(ty),
            };
            this.function(
                result,
                |this| params.iter().map(|ty| pattern(this, ty)).collect(),
                |this| this.expr(&goal.part(result, goal.budget)),
            )
        })
    }

    pub(super) fn update_record(&mut self, goal: &Goal) -> Option<Expr> {
        let Con::Record(labels) = &goal.ty.con else { return None };
        let [first, second] = self.halves(goal.budget);
        let index = self.choices.below(labels.len());
        let record = self.expr(&Goal::unknown(&goal.ty, first));
        let record = self.let_bind(&goal.ty, record);
        let value = self.operand(&Goal::known(&goal.ty.args[index], second));
        let (record, label) = (Expr::var(&record.name), labels[index].into());
        let updated = match self.choices.chance(20) {
            true => Expr::call(ExprKind::Updater(label).into(), vec![record, value]),
            false => ExprKind::Update(Box::new(record), vec![(label, value)]).into(),
        };
        Some(self.mark(Feature::Update, updated))
    }

    /// A record builder over thunks.
    pub(super) fn build_record(&mut self, goal: &Goal) -> Option<Expr> {
        let Con::Record(labels) = &goal.ty.con else { return None };
        if labels.len() < 2 {
            return None;
        }
        let combine = self.helper("both_later", |this, name| {
            let force = |thunk| call(thunk, [Expr::unit()]);
            let later = Expr::lambda(
                vec![Pattern::wildcard()],
                call("join", [force("first"), force("second")]),
            );
            let params = ["first", "second", "join"].map(Pattern::var).into();
            this.define(name, None, Expr::lambda(params, later));
        });
        let thunks = goal.ty.map_args(|part| Ty::function([Ty::unit()], part.clone()));
        let fields = labels.iter().map(|&label| label.into()).zip(self.parts(goal, &thunks.args));
        let builder = ExprKind::Builder(Box::new(Expr::var(&combine)), fields.collect()).into();
        let thunk = self.renamed(&thunks.args[0], builder);
        Some(self.mark(Feature::Builder, call(&thunk, [Expr::unit()])))
    }

    pub(super) fn logic(&mut self, goal: &Goal) -> Option<Expr> {
        use BinaryOp::*;
        let [first, second] = self.halves(goal.budget);
        let (ty, op) = match self.choices.weighted(&[6, 2, 1]) {
            0 => {
                (self.number_in_scope(), self.choices.pick(&[Less, Greater, LessOrEq, GreaterOrEq]))
            }
            1 => (goal.ty.clone(), self.choices.pick(&[And, Or])),
            _ => {
                let operand = Box::new(self.operand(goal));
                return Some(
                    self.mark(Feature::Logic, ExprKind::Unary(UnaryOp::Not, operand).into()),
                );
            }
        };
        let left = self.operand(&Goal::unknown(&ty, first));
        let right = self.operand(&Goal::known(&ty, second));
        Some(self.mark(Feature::Logic, Expr::binary(op, left, right)))
    }

    pub(super) fn interpolation(&mut self, goal: &Goal) -> Option<Expr> {
        let mut parts = vec![StrPart::Text(self.text().into())];
        for budget in self.halves(goal.budget) {
            let ty = self.digest_type();
            let part = self.expr(&Goal::unknown(&ty, budget));
            parts.push(self.interpolated(&ty, part));
        }
        Some(self.mark(Feature::Str, Expr::interpolate(parts)))
    }

    pub(super) fn halves(&mut self, budget: usize) -> [usize; 2] {
        let first = self.choices.below(budget + 1);
        [first, budget - first]
    }
}
