//! Making values flow into the result.
//!
//! To *observe* a value is to take it apart, calling its functions and its type's members, down to
//! scalars. Those are then *mixed* into one scalar, in a way that depends on their order.

use std::rc::Rc;

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{
    BinaryOp, Branch, Expr, ExprKind, NumberType, Pattern, PatternKind, StatementKind, StrPart,
};

use super::scope::{is_tall, node_count};
use super::{Builder, Goal, call};
use crate::feature::Feature;
use crate::model::{Bound, Class, Con, Head, Route, Step, Ty};

/// Scalars with their types.
pub(super) type Digest = Vec<(Expr, Ty)>;

/// How many members may be called on the results of members.
const MEMBER_DEPTH: usize = 3;

impl Builder<'_, '_> {
    /// Observes what is owed from the local `first` on, and mixes it into `result`. If that is no
    /// scalar, the observations go to the `dbg` log.
    pub(super) fn settle(&mut self, first: usize, ty: &Ty, result: Expr) -> Expr {
        if self.scope.leaf_depth > 3 {
            return result;
        }
        let is_scalar = self.world.is_scalar(ty);
        let mut unobserved: Vec<Rc<Head>> = self.scope.locals[first..].to_vec();
        // Taking over a few unobserved variables from outside is what makes a closure capture.
        if is_scalar && self.scope.leaf_depth < 2 {
            let outer = self.scope.locals[..first].iter().rev().filter(|head| head.owed.get() > 0);
            let outer: Vec<_> = outer.filter(|head| head.is_plain()).take(3).cloned().collect();
            unobserved.extend(outer.into_iter().filter(|_| self.choices.chance(65)));
        }
        // Functions come first, since their arguments may observe the others.
        unobserved.sort_by_key(|head| !head.ty.is_function());
        let mut digest = Vec::new();
        for head in unobserved {
            if head.owed.get() > 0 && (is_scalar || !self.world.is_scalar(&head.ty)) {
                self.observe_head(&head, &mut digest);
            }
        }
        if digest.is_empty() {
            return result;
        }
        if is_scalar {
            digest.insert(0, (self.shortened(ty, result), ty.clone()));
            return self.mix(digest, ty);
        }
        let summary = self.mix(digest, &self.favourite.into());
        if self.settings.forbids(Feature::Dbg) {
            self.discard(summary, &self.favourite.into());
            return result;
        }
        let logged = self.mark(Feature::Dbg, ExprKind::Dbg(Box::new(summary)).into());
        self.emit(StatementKind::Expr(logged));
        result
    }

    pub(super) fn observe_local(&mut self, goal: &Goal) -> Option<Expr> {
        let owed = self.scope.locals.iter().rev().filter(|head| head.owed.get() > 0);
        let owed: Vec<_> = owed.take(4).cloned().collect();
        let head = self.choices.pick_if_any(&owed)?;
        let mut digest = Vec::new();
        self.observe_head(&head, &mut digest);
        if digest.is_empty() {
            return None;
        }
        if goal.budget > 0 {
            digest.push((self.operand(goal), goal.ty.clone()));
        }
        Some(self.mix(digest, &goal.ty))
    }

    pub(super) fn observe_head(&mut self, head: &Rc<Head>, digest: &mut Digest) {
        let is_whole = head.is_plain();
        if is_whole && !self.is_observable(&head.ty) {
            return;
        }
        let fits = |route: &Route| match route.steps.last() {
            None => is_whole,
            Some((step, _)) => {
                !is_whole
                    && *step == Step::Call
                    && !route.end.is_function()
                    && route.steps.iter().skip(1).all(|later| later.0 == Step::Call)
            }
        };
        if let Some(found) = self.find_use(std::slice::from_ref(head), None, fits) {
            let (value, ty) = self.follow_freely(found, 0);
            self.observe(value, &ty, MEMBER_DEPTH, digest);
        }
    }

    fn is_observable(&self, ty: &Ty) -> bool {
        match (&ty.con, ty.as_function()) {
            (_, Some((params, _))) => params.iter().all(|param| self.is_buildable(param)),
            (&Con::Var(var), _) => {
                self.world[var].class != Class::Any || !self.world[var].bounds.is_empty()
            }
            (Con::Record(_) | Con::Tuple | Con::Box, _) => {
                ty.args.iter().any(|part| self.is_observable(part))
            }
            _ => true,
        }
    }

    /// Adds the scalars of `value`, which fixes its own type, to `digest`.
    pub(super) fn observe(&mut self, value: Expr, ty: &Ty, members: usize, digest: &mut Digest) {
        if self.is_exact && matches!(ty.con, Con::Number(NumberType::U128 | NumberType::I128)) {
            let whole = Expr::var(self.named(ty, value));
            let high = [call("Num.to_u128", [whole.clone()]), Expr::integer(64)];
            let high = (call("Num.shift_right_zf_by", high), NumberType::U128.into());
            return digest.extend([(whole, ty.clone()), high]);
        }
        if self.world.is_scalar(ty) {
            return digest.push((self.shortened(ty, value), ty.clone()));
        }
        if self.world.class(ty) == Class::Num {
            return digest.push((call("Num.to_str", [value]), Con::Str.into()));
        }
        if !self.is_observable(ty) {
            return self.discard(value, ty);
        }
        let is_var = ty.as_var().is_some();
        if members > 0
            && (is_var || self.choices.chance(80))
            && let Some(mut found) = self.find_observer(ty)
        {
            found.given = Some((ty.clone(), self.shortened(ty, value)));
            let (result, result_type) = self.follow_freely(found, 0);
            return self.observe(result, &result_type, members - 1, digest);
        }
        let derivable = [
            (Bound::Inspect, Feature::Inspect),
            (Bound::Hash, Feature::Hash),
            (Bound::Encoding, Feature::Encoding),
            (Bound::Eq, Feature::Equality),
        ];
        for (bound, feature) in derivable {
            if self.world.implements(ty, bound)
                && (is_var || (bound != Bound::Eq && self.wants(feature, 25)))
                && self.is_buildable(ty)
                && self.can_pay(self.world.derived_cost(ty))
            {
                return digest.push(self.through_ability(bound, value, ty));
            }
        }
        self.take_apart(value, ty, members, digest);
    }

    fn take_apart(&mut self, value: Expr, ty: &Ty, members: usize, digest: &mut Digest) {
        if let Some((params, result)) = ty.as_function() {
            let callee = self.shortened(ty, value);
            let args = params.iter().map(|param| self.operand(&Goal::known(param, 0))).collect();
            return self.observe(Expr::call(callee, args), result, members, digest);
        }
        match ty.con {
            Con::Record(_) | Con::Tuple => {
                let name = self.named(ty, value);
                for (index, part) in ty.args.iter().enumerate() {
                    if self.is_observable(part) {
                        let value = self.take_step(Step::Part(index), ty, Expr::var(&name));
                        self.observe(value, part, members, digest);
                    }
                }
            }
            Con::Box => self.observe(call("Box.unbox", [value]), &ty.args[0], members, digest),
            Con::List => digest.push(self.observe_list(value, ty, members)),
            Con::Set => digest.push(self.observe_list(
                call("Set.to_list", [value]),
                &Ty::list(ty.args[0].clone()),
                members,
            )),
            Con::Dict => {
                let entries = Ty::list(Ty::new(Con::Tuple, ty.args.iter().cloned()));
                digest.push(self.observe_list(call("Dict.to_list", [value]), &entries, members));
            }
            Con::Union(_) => digest.push(self.observe_union(value, ty, members)),
            Con::Named(id) if self.world[id].is_recursive() => match self.fold(ty) {
                Some(mut found) => {
                    found.given = Some((ty.clone(), self.shortened(ty, value)));
                    digest.push(self.follow_freely(found, 0));
                }
                None => self.discard(value, ty),
            },
            Con::Named(_) if !self.world.body(ty).is_unit() => {
                let payload = self.unwrap(ty, value);
                self.observe(payload, &self.world.body(ty), members, digest);
            }
            _ => self.discard(value, ty),
        }
    }

    /// Keeps an expression that nothing can be learned from, as it may fix the type of another.
    fn discard(&mut self, value: Expr, ty: &Ty) {
        if !matches!(value.kind, ExprKind::Var(_)) {
            self.renamed(ty, value);
        }
    }

    fn observe_list(&mut self, value: Expr, ty: &Ty, members: usize) -> (Expr, Ty) {
        let (element, list) = (&ty.args[0], self.shortened(ty, value));
        if !self.is_observable(element) {
            return (call("List.len", [list]), NumberType::U64.into());
        }
        let state: Ty = self.favourite.into();
        let start = self.number(&Goal::unknown(&state, 0));
        self.scope.loops += 1;
        let step = self.function_as_is(&state, |this, _| {
            let names = [this.scope.names.fresh("total"), this.local_name(element)];
            this.bind(&names[1], element).owed.set(0);
            let mut digest = vec![(Expr::var(&names[0]), state.clone())];
            this.observe(Expr::var(&names[1]), element, members, &mut digest);
            (names.map(Pattern::var).into(), this.mix(digest, &state))
        });
        self.scope.loops -= 1;
        (self.shortened(&state, call("List.walk", [list, start, step])), state)
    }

    fn observe_union(&mut self, value: Expr, ty: &Ty, members: usize) -> (Expr, Ty) {
        let (subject, result): (_, Ty) = (self.shortened(ty, value), self.favourite.into());
        let mut branches = Vec::new();
        for (label, payloads) in ty.tags() {
            let open = self.open();
            let names: Vec<_> = payloads.iter().map(|payload| self.local_name(payload)).collect();
            let mut digest = vec![(self.small(branches.len() + 1, &result), result.clone())];
            for (name, payload) in names.iter().zip(payloads) {
                self.observe(Expr::var(name), payload, members, &mut digest);
            }
            let body = self.mix(digest, &result);
            let pattern =
                PatternKind::Tag(label.into(), names.into_iter().map(Pattern::var).collect());
            let body = self.close_as_is(open, body);
            branches.push(Branch { patterns: vec![pattern.into()], guard: None, body });
        }
        let when = self.when_expr(subject, branches);
        (self.shortened(&result, when), result)
    }

    /// One scalar of type `ty` that depends on all of `digest`, which is not empty.
    pub(super) fn mix(&mut self, digest: Digest, ty: &Ty) -> Expr {
        if ty.con == Con::Str && digest.len() > 1 {
            let mut parts = Vec::new();
            for (value, from) in digest {
                if !parts.is_empty() {
                    parts.push(StrPart::Text(self.choices.pick(&["-", ":", "/", "+"]).into()));
                }
                parts.push(self.interpolated(&from, value));
            }
            return Expr::interpolate(parts);
        }
        let mut digest = digest.into_iter();
        let (first, from) = digest.next().expect("the digest is not empty");
        let first = self.convert(first, &from, ty);
        digest.fold(first, |total, (value, from)| {
            let total = self.shortened(ty, total);
            self.mix_two(total, value, &from, ty)
        })
    }

    fn mix_two(&mut self, total: Expr, value: Expr, from: &Ty, ty: &Ty) -> Expr {
        self.parts += 1;
        if self.world.class(ty) != Class::Int {
            let op = if ty.con == Con::Bool { BinaryOp::NotEq } else { BinaryOp::Sub };
            return Expr::binary(op, total, self.convert(value, from, ty));
        }
        if from.con == Con::Str {
            let mix = self.mix_function(&NumberType::U8.into(), ty);
            return call("Str.walk_utf8", [value, total, Expr::var(mix)]);
        }
        let (value, from) = match self.world.class(from) {
            Class::Int => (value, from),
            _ => (self.convert(value, from, ty), ty),
        };
        let function = if from == ty && self.choices.chance(25) {
            "Num.sub_wrap".into()
        } else {
            self.mix_function(from, ty)
        };
        self.apply(Expr::var(&function), vec![total, value])
    }

    /// A function that mixes one integer into another. In alpha4 one serves for all types.
    fn mix_function(&mut self, from: &Ty, to: &Ty) -> Name {
        let name = match (&from.con, &to.con) {
            (Con::Number(from), Con::Number(to)) if self.settings.is_current => {
                format!("mix_{}_{}", to.name(), from.name()).to_lowercase()
            }
            _ => "mix".into(),
        };
        self.helper(&name, |this, name| {
            let scaled = call("Num.mul_wrap", [Expr::var("old"), Expr::integer(31)]);
            let body = call("Num.add_wrap", [scaled, call("Num.int_cast", [Expr::var("new")])]);
            let ty = Ty::function([to.clone(), from.clone()], to.clone());
            let annotation = this.settings.is_current.then(|| this.plain_annotation(&ty, &[]));
            this.define(
                name,
                annotation,
                Expr::lambda(["old", "new"].map(Pattern::var).into(), body),
            );
        })
    }

    /// A scalar as a part of a string, where only short and simple expressions read well.
    pub(super) fn interpolated(&mut self, ty: &Ty, value: Expr) -> StrPart {
        fn is_simple(expr: &Expr) -> bool {
            !matches!(
                expr.kind,
                ExprKind::Str(_)
                    | ExprKind::Lambda(..)
                    | ExprKind::If(..)
                    | ExprKind::Record(_)
                    | ExprKind::Dbg(_)
            ) && expr.children().into_iter().all(is_simple)
        }
        let text = self.convert(value, ty, &Con::Str.into());
        match &text.kind {
            ExprKind::Str(parts) if matches!(parts[..], [StrPart::Text(_)]) => parts[0].clone(),
            _ if is_simple(&text) && !is_tall(&text) && node_count(&text) < 8 => {
                StrPart::Expr(text)
            }
            _ => StrPart::Expr(Expr::var(self.renamed(&Con::Str.into(), text))),
        }
    }

    /// A scalar of one type from a scalar of another.
    fn convert(&mut self, value: Expr, from: &Ty, to: &Ty) -> Expr {
        let wide: Ty = NumberType::U64.into();
        match (&from.con, &to.con) {
            _ if from == to => value,
            (Con::Bool, Con::Str) => Expr::if_else(value, Expr::string("yes"), Expr::string("no")),
            (Con::Bool, _) => Expr::if_else(value, self.small(1, to), self.small(2, to)),
            (_, Con::Str) => call("Num.to_str", [value]),
            (Con::Str, _) => {
                let sum = if self.world.class(to) == Class::Int { to } else { &wide };
                let total = self.mix_two(self.small(7, sum), value, from, sum);
                self.convert(total, sum, to)
            }
            (&Con::Number(number), _) if !number.is_integer() => {
                let text = call("Num.to_str", [value]);
                self.convert(text, &Con::Str.into(), to)
            }
            (_, Con::Bool) => call("Num.is_odd", [value]),
            _ if self.settings.is_current => self.mix_two(self.small(0, to), value, from, to),
            (_, &Con::Number(number)) if number.is_integer() => {
                call(&format!("Num.to_{}", number.name().to_lowercase()), [value])
            }
            (_, Con::Number(_)) => call("Num.to_frac", [call("Num.to_u8", [value])]),
            _ => call("Num.int_cast", [value]),
        }
    }
}
