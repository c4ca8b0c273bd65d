//! The five derivable abilities: claims on opaque types, implementations of their own, and uses.
//!
//! A custom implementation passes a new structure to the member, and that may hold the payload. So
//! derived and custom implementations nest in each other to any depth.

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{self, Annotation, BinaryOp, Expr, ExprKind, NumberType, Pattern, Type};

use super::exercise::Idle;
use super::{Builder, Goal, call};
use crate::feature::{Feature, FeatureSet};
use crate::model::{Bound, Claim, Con, DeclId, Ty, Typing};

const DERIVABLE: [(Bound, Feature); 5] = [
    (Bound::Eq, Feature::Equality),
    (Bound::Inspect, Feature::Inspect),
    (Bound::Hash, Feature::Hash),
    (Bound::Encoding, Feature::Encoding),
    (Bound::Decoding, Feature::Decoding),
];

impl Builder<'_, '_> {
    /// Gives a new opaque type the `required` abilities as far as it can, and perhaps others.
    pub(super) fn claim_derivable(&mut self, id: DeclId, required: &[Bound]) {
        let is_key = required.contains(&Bound::Key);
        let mut bounds = Vec::new();
        for (bound, feature) in DERIVABLE {
            if required.contains(&bound)
                || (is_key && matches!(bound, Bound::Eq | Bound::Hash))
                || self.wants(feature, 18)
            {
                bounds.push(bound);
            }
        }
        // Every opaque type can be inspected, so none may be until it is settled how.
        self.world[id].claims.extend(bounds.iter().map(|&bound| (bound, Claim::Unfinished)));
        for bound in bounds {
            let own_type =
                Ty::new(Con::Named(id), self.world[id].params.iter().map(|&param| param.into()));
            let can_derive = own_type.args.is_empty()
                && self.world.implements_assuming(
                    &self.world[id].body,
                    bound,
                    &mut vec![own_type.clone()],
                );
            let can_write = !is_key
                && self.nesting < 5
                && (bound != Bound::Decoding || own_type.args.is_empty());
            if can_write && self.wants(Feature::Custom, if can_derive { 50 } else { 90 }) {
                self.claim(id, bound, |this| {
                    vec![this.at_top_level(|this| this.custom_implementation(id, bound))]
                });
                self.idle.push(Idle::Custom(id, bound));
            } else if can_derive
                && (!required.is_empty() || self.settings.allows(Feature::DerivedOpaque))
            {
                self.claim(id, bound, |_| Vec::new());
            } else {
                self.world[id].claims.retain(|claim| claim.0 != bound);
            }
        }
    }

    /// An opaque type, old or new, that is likely to have `bounds`.
    pub(super) fn opaque_with(&mut self, bounds: &[Bound], depth: usize) -> Ty {
        let claims = |id: DeclId| {
            bounds.iter().all(|&bound| bound == Bound::Key || self.world[id].claim(bound).is_some())
        };
        let old: Vec<DeclId> =
            (0..self.world.decls.len()).map(DeclId).filter(|&id| claims(id)).collect();
        let id = if self.nesting < 3
            && self.lines() < self.settings.lines + 10
            && (old.is_empty() || self.choices.chance(35))
        {
            Some(self.at_top_level(|this| {
                let body = this.type_with(bounds, &[], depth.min(1));
                let id = this.add_opaque(Vec::new(), body);
                this.claim_derivable(id, bounds);
                id
            }))
        } else {
            self.choices
                .pick_if_any(&old)
                .filter(|&id| self.world[id].params.is_empty() || self.scope.leaf_depth == 0)
        };
        self.scope.leaf_depth += 1;
        let ty = id.and_then(|id| self.apply_decl(id, &[]));
        self.scope.leaf_depth -= 1;
        ty.unwrap_or_else(|| self.integer_type())
    }

    /// Writes an implementation, and gives the member's name and its own.
    fn custom_implementation(&mut self, id: DeclId, bound: Bound) -> (Name, Name) {
        let member = match bound {
            Bound::Eq => "is_eq",
            Bound::Inspect => "to_inspector",
            Bound::Encoding => "to_encoder",
            Bound::Decoding => "decoder",
            _ => "hash",
        };
        let name = format!("{member}_{}", self.world[id].name.to_lowercase()).into();
        let own_type = self.generic_instance(id);
        match bound {
            Bound::Eq => self.custom_equality(&name, id, &own_type),
            Bound::Decoding => self.custom_decoder(&name, &own_type),
            _ => self.custom_writer(&name, id, &own_type, bound),
        }
        let cost = self.scope.cost + self.world.derived_cost(&self.world[id].body);
        self.world[id].cost = self.world[id].cost.max(cost);
        (member.into(), name)
    }

    fn custom_equality(&mut self, name: &Name, id: DeclId, own_type: &Ty) {
        let (result, digest_type): (Ty, Ty) = (Con::Bool.into(), self.favourite.into());
        let function = self.function_as_is(&result, |this, _| {
            let (mut params, mut sides) = (Vec::new(), Vec::new());
            for _ in 0..2 {
                let first = this.scope.locals.len();
                params.push(this.unwrapping(id, own_type));
                let start = this.number(&Goal::unknown(&digest_type, 0));
                sides.push(this.settle(first, &digest_type, start));
            }
            // It must differ from the derived equality, so that a mix-up shows.
            let op = this.choices.pick(&[BinaryOp::Less, BinaryOp::NotEq, BinaryOp::GreaterOrEq]);
            let verdict = Expr::binary(op, sides.remove(0), sides.remove(0));
            (params, this.mark(Feature::Custom, verdict))
        });
        let typing = if self.wants_annotation(30) { Typing::Declared } else { Typing::Inferred };
        let ty = Ty::function([own_type.clone(), own_type.clone()], result);
        self.define_function(name, &ty, &ty.vars(), typing, function);
    }

    /// An implementation of Hash, Inspect or Encoding.
    fn custom_writer(&mut self, name: &Name, id: DeclId, own_type: &Ty, bound: Bound) {
        let (open, payload) = (self.open(), self.world.body(own_type));
        let (pattern, kept) = if self.world.implements(&payload, bound) && self.choices.chance(70) {
            let name = self.local_name(&payload);
            (self.opaque_pattern(id, Pattern::var(name.clone())), Some(Expr::var(&name)))
        } else {
            (self.unwrapping(id, own_type), None)
        };
        let digest_type = self.digest_type();
        let digest = self.expr(&Goal::unknown(&digest_type, 1));
        let digest = self.settle(0, &digest_type, digest);
        let digest = self.shortened(&digest_type, digest);
        let value = match (kept, self.choices.below(3)) {
            (None, _) => digest,
            (Some(kept), 0) => ExprKind::Tuple(vec![kept, digest]).into(),
            (Some(kept), 1) => Expr::tag("Pair", vec![digest, kept]),
            (Some(kept), _) => {
                ExprKind::Record(vec![("body".into(), kept), ("kind".into(), digest)]).into()
            }
        };
        let is_direct = self.choices.chance(50);
        let [sink, bytes] = ["sink", "bytes"].map(Expr::var);
        let later = |params: &[&str], body| {
            Expr::lambda(params.iter().copied().map(Pattern::var).collect(), body)
        };
        let body = match bound {
            Bound::Inspect if is_direct => call("Inspect.to_inspector", [value]),
            Bound::Inspect => call(
                "Inspect.custom",
                [later(
                    &["sink"],
                    call("Inspect.apply", [call("Inspect.to_inspector", [value]), sink]),
                )],
            ),
            Bound::Encoding if is_direct => call("Encode.to_encoder", [value]),
            Bound::Encoding => call(
                "Encode.custom",
                [later(&["bytes", "sink"], call("Encode.append", [bytes, value, sink]))],
            ),
            _ => call("Hash.hash", [sink, value]),
        };
        let body = self.mark(Feature::Custom, body);
        let params =
            (bound == Bound::Hash).then(|| Pattern::var("sink")).into_iter().chain([pattern]);
        let function = Expr::lambda(params.collect(), self.close_as_is(open, body));
        let is_annotated = own_type.vars().iter().any(|&var| self.world[var].is_named)
            || self.wants_annotation(30);
        let annotation = is_annotated.then(|| self.writer_annotation(own_type, bound));
        self.define(name, annotation, function);
    }

    fn writer_annotation(&mut self, own_type: &Ty, bound: Bound) -> Annotation {
        let Annotation { ty, mut bounds } = self.plain_annotation(own_type, &own_type.vars());
        let sink = Type::variable("sink");
        let (ty, ability) = match bound {
            Bound::Inspect => {
                (Type::function(vec![ty], Type::apply("Inspector", vec![sink])), "InspectFormatter")
            }
            Bound::Encoding => {
                (Type::function(vec![ty], Type::apply("Encoder", vec![sink])), "EncoderFormatting")
            }
            _ => (Type::function(vec![sink.clone(), ty], sink), "Hasher"),
        };
        bounds.push(ast::Bound { variable: "sink".into(), abilities: vec![ability.into()] });
        Annotation { ty, bounds }
    }

    /// Decodes a value of another type, and makes one of this type from it.
    fn custom_decoder(&mut self, name: &Name, own_type: &Ty) {
        let ty = Ty::function([self.type_with(&[Bound::Decoding], &[], 1)], own_type.clone());
        let (convert, converter) =
            (self.lambda(&Goal::known(&ty, 1)), Name::from(format!("{name}_from")));
        let annotation = self.full_annotation(&ty, &[]);
        self.define(&converter, Some(annotation), convert);
        let decoded = call("Decode.from_bytes_partial", ["bytes", "source"].map(Expr::var));
        let body =
            self.mark(Feature::Custom, call("Decode.map_result", [decoded, Expr::var(&converter)]));
        self.define(
            name,
            None,
            call(
                "Decode.custom",
                [Expr::lambda(["bytes", "source"].map(Pattern::var).into(), body)],
            ),
        );
    }

    /// A scalar that an ability's member makes of `value`, which fixes its own type.
    pub(super) fn through_ability(&mut self, bound: Bound, value: Expr, ty: &Ty) -> (Expr, Ty) {
        let value = self.shortened(ty, value);
        self.note_derivation(bound, ty);
        self.charge(self.world.derived_cost(ty));
        let (feature, scalar, result) = match bound {
            Bound::Inspect => (Feature::Inspect, call("Inspect.to_str", [value]), Con::Str),
            Bound::Hash => (Feature::Hash, self.hashed(value), Con::Number(NumberType::U64)),
            Bound::Encoding => (Feature::Encoding, self.encoded(value), Con::Str),
            _ => (Feature::Equality, self.comparison(value, ty), Con::Bool),
        };
        let derives = |part: &Ty| {
            self.world.decl_of(part).is_some_and(|decl| decl.claim(bound) == Some(Claim::Derived))
        };
        let features = FeatureSet::from(feature)
            .with_if(self.world.reaches(ty, &derives), Feature::DerivedOpaque);
        (self.mark(features, scalar), result.into())
    }

    /// Two unrelated values differ at once, so the other side is often the same or nearly so.
    fn comparison(&mut self, value: Expr, ty: &Ty) -> Expr {
        let op = self.choices.pick(&[BinaryOp::Eq, BinaryOp::Eq, BinaryOp::NotEq]);
        let left = Expr::var(self.named(ty, value));
        let right = if self.choices.chance(75) {
            self.nearly(left.clone(), ty)
        } else {
            self.operand(&Goal::known(ty, 0))
        };
        Expr::binary(op, left, right)
    }

    /// A copy of `value` in which at most one part is new.
    fn nearly(&mut self, value: Expr, ty: &Ty) -> Expr {
        use crate::model::Step::Part;
        if !matches!(ty.con, Con::Record(_) | Con::Tuple) || ty.is_unit() {
            return if self.is_buildable(ty) && self.choices.chance(60) {
                self.operand(&Goal::known(ty, 0))
            } else {
                value
            };
        }
        let changed = self.choices.below(ty.args.len());
        let mut parts: Vec<Expr> = (0..ty.args.len())
            .map(|index| self.take_step(Part(index), ty, value.clone()))
            .collect();
        parts[changed] = self.nearly(parts[changed].take(), &ty.args[changed]);
        match &ty.con {
            Con::Record(labels) => {
                ExprKind::Record(labels.iter().map(|&label| label.into()).zip(parts).collect())
                    .into()
            }
            _ => ExprKind::Tuple(parts).into(),
        }
    }

    fn let_through(&mut self, bound: Bound, goal: &Goal) -> Option<Expr> {
        let (known, depth) = (self.scope.known.clone(), self.choices.between(1, 2));
        let ty = self.type_with(&[bound], &known, depth);
        if !self.can_pay(self.world.derived_cost(&ty)) {
            return None;
        }
        let value = self.expr(&Goal::unknown(&ty, goal.budget / 3));
        let (scalar, ty) = self.through_ability(bound, value, &ty);
        self.let_bind(&ty, scalar);
        Some(self.expr(&goal.with_budget(goal.budget / 2)))
    }

    pub(super) fn let_equality(&mut self, goal: &Goal) -> Option<Expr> {
        self.let_through(Bound::Eq, goal)
    }

    pub(super) fn let_inspection(&mut self, goal: &Goal) -> Option<Expr> {
        self.let_through(Bound::Inspect, goal)
    }

    pub(super) fn let_hash(&mut self, goal: &Goal) -> Option<Expr> {
        self.let_through(Bound::Hash, goal)
    }

    pub(super) fn let_encoding(&mut self, goal: &Goal) -> Option<Expr> {
        self.let_through(Bound::Encoding, goal)
    }

    pub(super) fn let_decoding(&mut self, goal: &Goal) -> Option<Expr> {
        let depth = self.choices.between(1, 2);
        let ty = self.type_with(&[Bound::Decoding], &[], depth);
        let (decoded, ty) = self.decode(ty);
        self.let_bind(&ty, decoded);
        Some(self.expr(&goal.with_budget(goal.budget / 2)))
    }

    /// A `Result` that holds a decoded value of type `ty`, and its type.
    pub(super) fn decode(&mut self, ty: Ty) -> (Expr, Ty) {
        self.note_derivation(Bound::Decoding, &ty);
        self.charge(5 * self.world.derived_cost(&ty));
        let ty = Ty::result(ty, Ty::union(vec![("TooShort", Vec::new())]));
        let decoded = self.decoded();
        let decoded = self.mark(Feature::Decoding, decoded);
        (self.pin(&ty, decoded), ty)
    }
}
