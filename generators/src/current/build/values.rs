//! Values that are built from their parts.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::ty::{Con, Ty};
use super::world::{Nominal, feature_of};
use super::{Builder, Goal};
use crate::current::quote::{binder, define, ident, path, quote};
use crate::feature::{Feature, FeatureSet};
use crate::names::FIELDS;

/// Below so many leaves, a value is as small as its type allows.
const DEEPEST_LEAF: usize = 3;

const UNSEEN: &str = "given : _when, value -> value\ngiven = |_, value| value";

const BUILDER: &str = "Both(a) := { value : a }.{
    map2 : Both(a), Both(b), (a, b -> c) -> Both(c)
    map2 = |x, y, join| { value: join(x.value, y.value) }
}";

impl Builder<'_, '_> {
    /// What costs next to nothing: a name, a part of one, or a constant.
    pub(super) fn leaf(&mut self, goal: &Goal) -> Expr {
        let is_shallow = self.scope.leaf_depth <= 2;
        let longest = if is_shallow { 2 } else { 0 };
        let is_at_hand = |it: &&super::scope::Local| is_shallow || it.head.vars.is_empty();
        let locals = self.scope.locals.iter().filter(is_at_hand);
        let locals =
            Vec::from_iter(locals.map(|it| (it.head.clone(), if it.is_owed { 8 } else { 1 })));
        let must_reuse =
            goal.ty.as_var().is_some() || goal.ty.rest().is_some() && goal.ty.con == Con::Record;
        if (must_reuse || self.choices.chance(70))
            && let Some(used) = self.use_one_of(&locals, goal, longest)
        {
            return used;
        }
        if is_shallow
            && goal.ty.is_scalar()
            && self.choices.chance(40)
            && let Some(observed) = self.observe_local(goal)
        {
            return observed;
        }
        let value = self.built(goal);
        match self
            .scope
            .unseen
            .clone()
            .filter(|_| !goal.ty.is_function() && self.choices.chance(20))
        {
            Some(unseen) if self.settings.allows(Feature::Polymorphic) => {
                quote("_0(_1, _2)", [self.helper("given", UNSEEN), Expr::name(unseen), value])
            }
            _ => value,
        }
    }

    pub(super) fn construct(&mut self, goal: &Goal) -> Option<Expr> {
        let is_buildable = goal.ty.con != Con::Record || goal.ty.rest().is_none();
        is_buildable.then(|| self.built(goal))
    }

    fn built(&mut self, goal: &Goal) -> Expr {
        let ty = &goal.ty;
        let (feature, value) = match &ty.con {
            _ if ty.is_scalar() => (Feature::Constructor, self.literal(goal)),
            Con::Var(var) => {
                let supply =
                    self.scope.supplies.iter().find(|it| it.0 == *var).map(|it| it.1.clone());
                self.scope.is_loose = true;
                (Feature::Variable, supply.unwrap_or_else(|| quote("crash \"no value\"", [])))
            }
            Con::Function => (Feature::Lambda, self.lambda(goal)),
            Con::Tuple => (Feature::Tuple, ExprKind::Tuple(self.parts_of(&ty.args, goal)).into()),
            Con::Record if ty.is_unit() => (Feature::Constructor, quote("{}", [])),
            Con::Record => (Feature::Record, ExprKind::Record(self.record(ty, goal, None)).into()),
            Con::Union | Con::Label(_) => (Feature::Union, self.tag(ty, "", goal)),
            Con::Named(_) => match self.nominal(ty).cloned() {
                Some(nominal) if nominal.is_builtin => {
                    (Feature::Result, self.nominal_value(&nominal, goal))
                }
                Some(nominal) => (Feature::Opaque, self.nominal_value(&nominal, goal)),
                None => (Feature::Constructor, self.collection(goal)),
            },
        };
        let holds_function = !ty.is_function() && self.holds(ty, &Ty::is_function);
        let features = FeatureSet::from_iter(
            [Feature::Constructor, feature].into_iter().chain(feature_of(ty)),
        )
        .with_if(holds_function, Feature::FunctionInData)
        .with_if(ty.is_integer() && *ty != self.favourite, Feature::MixedWidths)
        .with_if(ty.signature().is_some_and(|it| it.0.is_empty()), Feature::NoArguments)
        .with_if(self.nominal(ty).is_some_and(|it| it.is_recursive), Feature::RecursiveType);
        self.mark(features, value)
    }

    fn parts_of(&mut self, types: &[Ty], goal: &Goal) -> Vec<Expr> {
        let budgets = self.choices.split(goal.budget, types.len());
        types.iter().zip(budgets).map(|(ty, budget)| self.expr(&goal.part(ty, budget))).collect()
    }

    fn is_deep(&self) -> bool {
        self.scope.leaf_depth >= DEEPEST_LEAF
    }

    fn record(&mut self, ty: &Ty, goal: &Goal, nominal: Option<&Nominal>) -> Record {
        let may_omit =
            |name: &Name| nominal.is_some_and(|it| it.omissible.iter().any(|it| it.0 == *name));
        let mut fields =
            Vec::from_iter(ty.labels().filter(|it| !(may_omit(it.0) && self.choices.chance(50))));
        if self.choices.chance(40) {
            self.choices.shuffle(&mut fields);
        }
        let values = self.parts_of(&Vec::from_iter(fields.iter().map(|it| it.1[0].clone())), goal);
        let fields = fields.into_iter().zip(values).map(|((name, ty), value)| {
            // The value gets the field's name first, so that the field can be written without it.
            let is_plain = !goal.is_known() || ty[0].is_scalar();
            if is_plain
                && FIELDS.contains(&&**name)
                && !self.is_bound(name)
                && self.choices.chance(8)
            {
                let annotation = goal.is_known().then(|| self.annotation(&ty[0]));
                self.emit(define(annotation, binder(name), value));
                self.bind(name, &ty[0], true).is_owed = false;
                return (ident(name), None);
            }
            (ident(name), Some(value))
        });
        Record { base: None, fields: fields.collect() }
    }

    /// `owner` is the nominal type that it is written with, if any.
    fn tag(&mut self, union: &Ty, owner: &str, goal: &Goal) -> Expr {
        let tags = Vec::from_iter(union.labels());
        let is_last = self.is_deep() && tags[0].0 != "Err";
        let (tag, payloads) = match tags[..] {
            [_, ok] if ok.0 == "Ok" && self.choices.chance(70) => ok,
            _ if is_last => tags[0],
            _ => self.choices.pick(&tags),
        };
        let build = |this: &mut Self, goal: &Goal| {
            let args = Some(this.parts_of(payloads, goal)).filter(|it| !it.is_empty());
            ExprKind::Tag(path(owner), tag.clone(), args).into()
        };
        let is_own = self.own_nominal(&Ty::plain(owner)).is_some();
        let is_fixed = match tags.iter().find(|it| it.0 != tag && !it.1.is_empty()) {
            None => true,
            Some(_) if is_own => true,
            Some((_, [other])) if owner == "Try" && tag == "Ok" => {
                let is_bare = other.con == Con::Union && other.labels().all(|it| it.1.is_empty());
                is_bare && self.wants(Feature::Unfixed, 80) && {
                    self.declare_feature(Feature::Unfixed);
                    true
                }
            }
            Some(_) => false,
        };
        if is_fixed { build(self, goal) } else { self.pinned(goal, build) }
    }

    fn nominal_value(&mut self, nominal: &Nominal, goal: &Goal) -> Expr {
        let (backing, owner) = (self.backing(&goal.ty), &nominal.path);
        if let Some(literal) = self.custom_literal(nominal, goal) {
            return literal;
        }
        if nominal.sort == DeclarationSort::Alias {
            return self.pinned(goal, |this, goal| {
                let record = this.record(&backing, goal, Some(nominal));
                this.unnamed_record(record, &backing, goal)
            });
        }
        // In a function whose type is inferred, a parameter could become the plain structure.
        let is_implicit = goal.is_known()
            && matches!(backing.con, Con::Record | Con::Union)
            && match nominal.is_builtin {
                true => self.choices.chance(90),
                false => !self.scope.is_inferred && self.wants(Feature::ImplicitNominal, 55),
            };
        let inner = if nominal.params.is_empty() { goal.fixed() } else { goal.clone() };
        let value = match &backing.con {
            Con::Union => self.tag(&backing, if is_implicit { "" } else { owner }, &inner),
            Con::Record => {
                let record = self.record(&backing, &inner, Some(nominal));
                if is_implicit && (!record.fields.is_empty() || self.keeps_refused()) {
                    self.unnamed_record(record, &backing, goal)
                } else {
                    ExprKind::ConstructRecord(path(owner), record).into()
                }
            }
            Con::Tuple if self.choices.chance(60) => {
                ExprKind::Construct(path(owner), self.parts_of(&backing.args, &inner)).into()
            }
            _ => ExprKind::Construct(path(owner), self.parts_of(&[backing], &inner)).into(),
        };
        if is_implicit && !nominal.is_builtin {
            self.mark(Feature::ImplicitNominal, value)
        } else {
            value
        }
    }

    /// Roc lets a record leave out a field only where it meets its type at once.
    fn unnamed_record(&mut self, record: Record, backing: &Ty, goal: &Goal) -> Expr {
        let is_whole = record.fields.len() == backing.labels().count();
        let value = ExprKind::Record(record).into();
        if is_whole { value } else { self.pin(&goal.ty, value) }
    }

    fn list(&mut self, item: &Ty, goal: &Goal) -> Expr {
        let is_recursive = self.nominal(item).is_some_and(|it| it.is_recursive);
        let count = match self.is_deep() {
            true => usize::from(!goal.is_known() && !is_recursive),
            false => self.choices.weighted(&[2, 4, 5, 3]),
        };
        if count == 0 {
            return self.pinned(
                &Goal { ty: Ty::named("List", [item.clone()]), ..goal.clone() },
                |_, _| quote("[]", []),
            );
        }
        let budgets = self.choices.split(goal.budget, count).into_iter().enumerate();
        let goals =
            budgets.map(
                |(at, budget)| {
                    if at == 0 { goal.part(item, budget) } else { Goal::known(item, budget) }
                },
            );
        ExprKind::List(goals.map(|goal| self.expr(&goal)).collect()).into()
    }

    fn collection(&mut self, goal: &Goal) -> Expr {
        let (item, unknown) = (&goal.ty.args[0], Goal::unknown(&goal.ty, goal.budget));
        match goal.ty.name() {
            "List" => self.list(item, goal),
            "Box" => quote("Box.box(_0)", self.parts_of(&goal.ty.args, goal)),
            "Range" => {
                let low = self.small_number(&goal.part(item, 0));
                let high = self.small_number(&Goal::known(item, goal.budget));
                quote(self.choices.pick(&["_0..<_1", "_0..=_1"]), [low, high])
            }
            "Iter" if item.is_integer() && self.wants(Feature::Range, 30) => quote(
                "_0.iter()",
                [self.expr(&Goal::unknown(&Ty::named("Range", [item.clone()]), 0))],
            ),
            "Iter" if self.choices.chance(30) => quote("List.iter(_0)", [self.list(item, goal)]),
            "Iter" => quote("_0.iter()", [self.list(item, &unknown)]),
            "Dict" => quote(
                "Dict.from_list(_0)",
                [self.list(&Ty::new(Con::Tuple, goal.ty.args.clone()), goal)],
            ),
            _ => quote("Set.from_list(_0)", [self.list(item, goal)]),
        }
    }

    /// A record, a tuple or a box with a part of this type.
    pub(super) fn holder_of(&mut self, ty: &Ty) -> Ty {
        let mut parts = vec![ty.clone(), self.closed_type(1)];
        self.choices.shuffle(&mut parts);
        match self.choose(&[
            (Feature::Constructor, 1, 0),
            (Feature::Tuple, 5, 0),
            (Feature::Record, 5, 1),
        ]) {
            0 => Ty::new(Con::Tuple, parts),
            _ => {
                let names = self.choices.sample(FIELDS, 2).into_iter();
                Ty::new(Con::Record, names.zip(parts).map(|it| Ty::labelled(it.0, [it.1])))
            }
        }
    }

    pub(super) fn update_record(&mut self, goal: &Goal) -> Option<Expr> {
        let [first, rest] = self.shares(goal.budget);
        let base = Some(Box::new(self.expr(&goal.as_operand(first))));
        let count = self.choices.between(1, 2);
        let fields = self.choices.sample(&Vec::from_iter(goal.ty.labels()), count).into_iter();
        let fields = fields
            .map(|(name, ty)| (ident(name), Some(self.expr(&goal.part(&ty[0], rest / count)))));
        let updated = ExprKind::Record(Record { base, fields: fields.collect() }).into();
        Some(self.mark(Feature::Update, updated))
    }

    pub(super) fn build_record(&mut self, goal: &Goal) -> Option<Expr> {
        if goal.ty.labels().count() < 2 || goal.ty.rest().is_some() {
            return None;
        }
        self.helper("Both", BUILDER);
        let field = |(name, ty): (&Name, &[Ty])| {
            let value = self.expr(&Goal::unknown(&ty[0], goal.budget / 2));
            (ident(name), Some(quote("Both.{ value: _0 }", [value])))
        };
        let record = Record { base: None, fields: goal.ty.labels().map(field).collect() };
        self.scope.is_loose = true;
        Some(self.mark(
            Feature::Builder,
            quote("_0.value", [ExprKind::Builder(record, path("Both")).into()]),
        ))
    }
}
