//! Making values count: each is boiled down to a *digest*, a number or a string, and mixed into a result.

use rocsmith_syntax::current::ast::*;

use super::routes::{Move, Step};
use super::ty::{Bindings, Con, Ty};
use super::{Builder, Goal};
use crate::current::quote::{binder, branch, call, define, lambda, matching, quote};
use crate::feature::Feature;

/// How many of a block's unused names are mixed into its result, and how many of a value's parts.
const MOST_OWED: usize = 3;
const MOST_PARTS: usize = 2;
const DEEPEST: usize = 3;

impl Builder<'_, '_> {
    fn digest_of(&self, number: usize) -> Expr {
        match self.digest.name() {
            "Str" => Expr::string(&number.to_string()),
            name => quote(&format!("{number}.{name}"), []),
        }
    }

    pub(super) fn mixed(&mut self, first: Expr, second: Expr) -> Expr {
        let digest = self.digest.name().to_owned();
        let body = if digest == "Str" { "\"${a}/${b}\"" } else { "a.times_wrap(31).plus_wrap(b)" };
        let text = format!("mix : {digest}, {digest} -> {digest}\nmix = |a, b| {body}");
        call(self.helper("mix", &text), vec![first, second])
    }

    pub(super) fn all_mixed(&mut self, digests: Vec<Expr>) -> Expr {
        digests.into_iter().reduce(|a, b| self.mixed(a, b)).unwrap_or_else(|| self.digest_of(1))
    }

    /// `value` with what the locals from `first` on still owe, if its type can take that.
    pub(super) fn settle(&mut self, first: usize, ty: &Ty, mut value: Expr) -> Expr {
        let owed =
            (first..self.scope.locals.len()).rev().filter(|&at| self.scope.locals[at].is_owed);
        let owed = Vec::from_iter(owed.take(MOST_OWED));
        if owed.is_empty() || !(ty.is_integer() || ty.name() == "Str") || self.scope.leaf_depth > 2
        {
            return value;
        }
        // It may assign a variable that is read below.
        if self.scope.locals.iter().any(|it| it.is_var) && !matches!(value.kind, ExprKind::Name(..))
        {
            value = self.pin(ty, value);
        }
        self.scope.leaf_depth += 1;
        let digests = Vec::from_iter(owed.into_iter().filter_map(|at| self.observe_head(at)));
        self.scope.leaf_depth -= 1;
        if *ty == self.digest {
            return self.all_mixed([vec![value], digests].concat());
        }
        let digest = self.all_mixed(digests);
        let method = if ty.is_integer() { "bitwise_xor" } else { "concat" };
        quote(&format!("{}.{method}(_0, _1)", ty.name()), [value, self.digest_as(ty, digest)])
    }

    pub(super) fn observe_local(&mut self, goal: &Goal) -> Option<Expr> {
        let weights =
            Vec::from_iter(self.scope.locals.iter().map(|it| if it.is_owed { 12 } else { 1 }));
        let at = (!weights.is_empty()).then(|| self.choices.weighted(&weights))?;
        if self.scope.locals[at].head.ty == goal.ty {
            return None;
        }
        self.scope.leaf_depth += 1;
        let digest = self.observe_head(at);
        self.scope.leaf_depth -= 1;
        Some(self.digest_as(&goal.ty, digest?))
    }

    pub(super) fn observe_head(&mut self, at: usize) -> Option<Expr> {
        let head = self.scope.locals[at].head.clone();
        self.scope.locals[at].is_owed = false;
        let observed = self.tracking(|this| {
            let (value, ty) = match head.ty.is_function() {
                true => this.any_call(&head, Bindings::new(), 0)?,
                false => (
                    this.use_one_of(&[(head.clone(), 1)], &Goal::unknown(&head.ty, 0), 0)?,
                    head.ty.clone(),
                ),
            };
            Some(this.observe(value, &ty, 0))
        });
        observed.0
    }

    /// A scalar that depends on the digest.
    pub(super) fn digest_as(&mut self, ty: &Ty, digest: Expr) -> Expr {
        let (from, favourite) = (self.digest.clone(), self.favourite.clone());
        if *ty == from {
            return digest;
        }
        let number =
            if from == favourite { digest } else { self.converted(digest, &from, &favourite) };
        match ty.name() {
            "Bool" => quote("_0 % 2 == 0", [number]),
            _ if ty.is_integer() || ty.name() == "Str" => self.converted(number, &favourite, ty),
            name => {
                let byte = self.converted(number, &favourite, &Ty::plain("U8"));
                quote(&format!("U8.to_{}(_0)", name.to_lowercase()), [byte])
            }
        }
    }

    /// Between integers and strings, or from any number to a string.
    fn converted(&mut self, value: Expr, from: &Ty, to: &Ty) -> Expr {
        if from == to {
            return value;
        } else if from.name() == "Str" {
            let text = "weigh : Str -> U64\nweigh = |text| text.to_utf8().fold(0, |sum, byte| sum.times_wrap(31).plus_wrap(byte.to_u64()))";
            let weight = match self.wants(Feature::List, 70) {
                true => call(self.helper("weight", &text.replace("weigh", "weight")), vec![value]),
                false => quote("Str.count_utf8_bytes(_0)", [value]),
            };
            return self.converted(weight, &Ty::plain("U64"), to);
        }
        let exact = format!("to_{}", to.name().to_lowercase());
        let method = if self.library.method(from.name(), &exact).is_some() {
            exact
        } else {
            exact + "_wrap"
        };
        match self.choices.chance(70) {
            true => quote(&format!("_0.{method}()"), [value]),
            false => quote(&format!("{}.{method}(_0)", from.name()), [value]),
        }
    }

    /// The digest of a value that fixes its own type.
    pub(super) fn observe(&mut self, value: Expr, ty: &Ty, depth: usize) -> Expr {
        let digest = self.digest.clone();
        if ty.is_integer() || ty.name() == "Str" {
            return self.converted(value, ty, &digest);
        } else if ty.number().is_some() {
            let text = self.converted(value, ty, &Ty::plain("Str"));
            return self.converted(text, &Ty::plain("Str"), &digest);
        } else if ty.name() == "Bool" {
            return quote("if _0 _1 else _2", [value, self.digest_of(1), self.digest_of(0)]);
        } else if self.is_showable(ty)
            && !self.holds(ty, &Ty::is_function)
            && self.wants(Feature::Inspect, 45)
        {
            let text = self.mark(Feature::Inspect, quote("Str.inspect(_0)", [value]));
            return self.converted(text, &Ty::plain("Str"), &digest);
        } else if ty.is_closed() && self.nominal(ty).is_some_and(|it| it.is_recursive) {
            return call(self.fold_of(ty), vec![value]);
        }
        self.observe_parts(value, ty, depth)
    }

    /// The function that observes all of a recursive value.
    fn fold_of(&mut self, ty: &Ty) -> Expr {
        if let Some((_, name)) = self.folds.iter().find(|it| it.0 == *ty) {
            return Expr::name(name.clone());
        }
        let name = self.names.fresh("total");
        self.folds.push((ty.clone(), name.clone()));
        let statement = self.at_top_level(|this| {
            let opening = this.open();
            let body = this.observe_parts(Expr::name("value"), ty, 0);
            let body = lambda(vec![binder("value")], this.close_as_is(opening, Some(body)));
            let annotation = this.annotation(&Ty::function([ty.clone()], this.digest.clone()));
            define(Some(annotation), binder(&name), this.mark(Feature::Fold, body))
        });
        self.add_statement(statement);
        Expr::name(name)
    }

    pub(super) fn observe_parts(&mut self, value: Expr, ty: &Ty, depth: usize) -> Expr {
        let (backing, steps) = (self.backing(ty), self.steps(ty));
        if depth >= DEEPEST || ty.is_unit() {
            return self.digest_of(depth);
        }
        self.parts += 2;
        match (&backing.con, ty.name()) {
            (Con::Var(var), _) => self.observe_var(value, var, depth),
            (Con::Union, _) => self.observe_union(value, ty, &backing, depth),
            (_, "List" | "Iter" | "Range" | "Set" | "Dict") => self.observe_items(value, ty, depth),
            (Con::Function, "") => {
                let (params, result) = ty.signature().expect("it is a function");
                self.scope.leaf_depth += 1;
                let args = params
                    .iter()
                    .map(|it| self.tracking(|this| this.expr(&Goal::known(it, 0))).0)
                    .collect();
                self.scope.leaf_depth -= 1;
                self.observe(call(value, args), result, depth + 1)
            }
            _ => {
                let steps = self
                    .choices
                    .sample(&steps, if depth == 0 { MOST_PARTS + 1 } else { MOST_PARTS });
                let value = if steps.len() > 1 { self.named(value, ty) } else { value };
                let observe = |step: &Step| {
                    let part = self.take_step(value.clone(), step, 0);
                    self.observe(part, &step.to, depth + usize::from(step.kind != Move::Unwrap))
                };
                let digests = steps.iter().map(observe).collect();
                self.all_mixed(digests)
            }
        }
    }

    fn named(&mut self, value: Expr, ty: &Ty) -> Expr {
        if matches!(value.kind, ExprKind::Name(..)) {
            return value;
        }
        let name = self.name_for(ty);
        self.emit(define(None, binder(&name), value));
        Expr::name(name)
    }

    /// By a method of which the variable is sure.
    fn observe_var(&mut self, value: Expr, var: &str, depth: usize) -> Expr {
        let own = Ty::var(var);
        let tells = |it: &&super::world::Bound| {
            it.signature
                .signature()
                .is_some_and(|it| it.0.first() == Some(&own) && it.1.is_closed())
        };
        let bounds = Vec::from_iter(
            self.scope.bounds.iter().filter(|it| it.var == var).filter(tells).cloned(),
        );
        let Some(bound) = self.choices.pick_if_any(&bounds) else { return self.digest_of(2) };
        let (params, result) = bound.signature.signature().expect("it is a function");
        self.scope.leaf_depth += 1;
        let args = params[1..].iter().map(|it| self.expr(&Goal::unknown(it, 0))).collect();
        self.scope.leaf_depth -= 1;
        let mut called = ExprKind::MethodCall(Box::new(value), bound.method.into(), args).into();
        if self.scope.is_inferred && result.is_function() {
            called = self.pin(result, called);
        }
        self.scope.is_loose = true;
        let called = self.mark(Feature::MemberOnVariable, called);
        self.observe(called, result, depth + 1)
    }

    fn observe_union(&mut self, value: Expr, ty: &Ty, union: &Ty, depth: usize) -> Expr {
        let (mut branches, is_loose) = (Vec::new(), self.scope.is_loose);
        for (at, (tag, payloads)) in union.labels().enumerate() {
            let opening = self.open();
            let names = Vec::from_iter(payloads.iter().map(|it| self.name_for(it)));
            let observe = |(name, ty): (&rocsmith_syntax::Name, &Ty)| {
                self.observe(Expr::name(name.clone()), ty, depth + 1)
            };
            let digests = Vec::from_iter(names.iter().zip(payloads).map(observe));
            let digest =
                if digests.is_empty() { self.digest_of(at % 100) } else { self.all_mixed(digests) };
            let patterns =
                Some(Vec::from_iter(names.iter().map(|it| binder(it)))).filter(|it| !it.is_empty());
            let pattern = PatternKind::Tag(self.pattern_owner(ty, is_loose), tag.clone(), patterns);
            branches.push(branch(pattern.into(), self.close_as_is(opening, Some(digest))));
        }
        branches
            .extend(union.rest().map(|_| branch(PatternKind::Wildcard.into(), self.digest_of(9))));
        matching(value, branches)
    }

    fn observe_items(&mut self, value: Expr, ty: &Ty, depth: usize) -> Expr {
        let (owner, digest) = (ty.name(), self.digest.clone());
        if matches!(owner, "Dict" | "Set") && !self.keeps_order {
            return self.converted(quote("_0.len()", [value]), &Ty::plain("U64"), &digest);
        }
        let (frame, opening) = (self.enter_function(None), self.open());
        let (sum, names) =
            (self.fresh("sum"), Vec::from_iter(ty.args.iter().map(|it| self.name_for(it))));
        self.scope.is_loose = true;
        let items = names
            .iter()
            .zip(&ty.args)
            .map(|(name, ty)| self.observe(Expr::name(name.clone()), ty, depth + 1));
        let digests = [Expr::name(sum.clone())].into_iter().chain(items).collect();
        let body = self.all_mixed(digests);
        let body = self.close_as_is(opening, Some(body));
        self.scope.frame = frame;
        let step = lambda([&sum].into_iter().chain(&names).map(|it| binder(it)).collect(), body);
        let text = if owner == "Range" {
            "Iter.fold(_0.iter(), _1, _2)".into()
        } else {
            format!("{owner}.fold(_0, _1, _2)")
        };
        quote(&text, [value, self.digest_of(1), step])
    }
}
