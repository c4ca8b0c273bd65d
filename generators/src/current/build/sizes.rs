//! Results that are large in one dimension, around the counts at which a representation changes.

use rocsmith_syntax::current::ast::*;

use super::annotate::plain;
use super::ty::{Con, Ty};
use super::{Builder, Goal};
use crate::current::quote::{binder, branch, call, define, lambda, matching, quote};
use crate::feature::Feature;

type Shape = fn(&mut Builder, usize) -> Expr;

/// Each with its last boundary.
const SHAPES: [(Feature, usize, Shape); 13] = [
    (Feature::ManyFields, 64, |this, count| this.many_parts(count, "{ PARTS }")),
    (Feature::ManyElements, 64, |this, count| this.many_parts(count, "(PARTS)")),
    (Feature::ManyPayloads, 64, |this, count| this.many_parts(count, "Wide(PARTS)")),
    (Feature::ManyTags, 256, |this, count| this.many_tags(count)),
    (Feature::ManyBranches, 256, |this, count| this.many_branches(count)),
    (Feature::ManyArguments, 32, |this, count| this.many_names(count, Feature::ManyArguments)),
    (Feature::ManyCaptures, 32, |this, count| this.many_names(count, Feature::ManyCaptures)),
    (Feature::ManyLocals, 64, |this, count| this.many_names(count, Feature::ManyLocals)),
    (Feature::ManyLambdas, 256, |this, count| this.many_lambdas(count)),
    (Feature::LongList, 256, |this, count| this.long_list(count)),
    (Feature::LongString, 256, |this, count| this.long_string(count)),
    (Feature::DeepValue, 32, |this, count| this.deep_value(count)),
    (Feature::DeepCalls, 32, |this, count| this.deep_calls(count)),
];

/// The types of a shape's parts. The swarm does not thin them out, since shapes are rare.
const LAYOUTS: [(Feature, &[&str]); 6] = [
    (Feature::Constructor, &["Bool"]),
    (Feature::Str, &["Str"]),
    (Feature::MixedWidths, &["U8", "I8", "I16", "U32", "I64"]),
    (Feature::Wide, &["U128", "I128"]),
    (Feature::Float, &["F32", "F64"]),
    (Feature::Dec, &["Dec"]),
];

impl Builder<'_, '_> {
    /// The digest of each shape that the program is to have.
    pub(super) fn shapes(&mut self) -> Vec<Expr> {
        let mut digests = Vec::new();
        for (feature, last, build) in
            SHAPES.into_iter().filter(|it| self.settings.allows(it.0)).collect::<Vec<_>>()
        {
            let boundaries = Vec::from_iter(
                [4, 8, 16, 24, 32, 64, 128, 256].into_iter().filter(|&it| it <= last),
            );
            let count = self.choices.pick(&boundaries) - 1 + self.choices.below(4);
            self.scope.leaf_depth += 3;
            let (digest, _) = self.tracking(|this| build(this, count));
            self.scope.leaf_depth -= 3;
            digests.push(self.mark(feature, digest));
        }
        digests
    }

    /// Values of mixed layouts.
    fn mixed_values(&mut self, count: usize) -> Vec<(Expr, Ty)> {
        let tolerated = LAYOUTS.iter().filter(|it| self.settings.tolerates(it.0));
        let names = Vec::from_iter(tolerated.flat_map(|it| it.1).copied());
        let value = |this: &mut Self| {
            let ty = this.choices.pick_if_any(&names).map_or_else(|| this.scalar_type(), Ty::plain);
            (this.expr(&Goal::unknown(&ty, 0)), ty)
        };
        (0..count).map(|_| value(self)).collect()
    }

    /// The digest of all the names `v0`, `v1` and so on, which have these types.
    fn observe_names(&mut self, stem: &str, types: &[Ty]) -> Expr {
        let opening = self.open();
        let observed = |(at, ty)| self.observe(Expr::name(format!("{stem}{at}")), ty, 0);
        let digests = types.iter().enumerate().map(observed).collect();
        let digest = self.all_mixed(digests);
        self.close_as_is(opening, Some(digest))
    }

    /// The same value, which has been in a closure or a list, and behind the unseen argument.
    fn stored(&mut self, value: Expr) -> Expr {
        let unseen = self.scope.unseen.clone().map_or_else(|| quote("{}", []), Expr::name);
        if self.settings.tolerates(Feature::List) && self.choices.chance(40) {
            let text = "listed : _when, value -> value\nlisted = |_, value| List.fold([value], value, |_, item| item)";
            return call(self.helper("listed", text), vec![unseen, value]);
        }
        let text = "kept : _when, value -> ({} -> value)\nkept = |_, value| |{}| value";
        quote("_0(_1, _2)({})", [self.helper("kept", text), unseen, value])
    }

    fn many_parts(&mut self, count: usize, form: &str) -> Expr {
        let (values, types): (Vec<_>, Vec<_>) = self.mixed_values(count).into_iter().unzip();
        let stem = format!("{}_", self.fresh("part"));
        let spelled = |stem: &str| {
            let label = |at| if form.starts_with('{') { format!("f{at}: ") } else { String::new() };
            form.replace(
                "PARTS",
                &Vec::from_iter((0..count).map(|at| format!("{}{stem}{at}", label(at)))).join(", "),
            )
        };
        let whole = self.stored(quote(&spelled("_"), values));
        if self.choices.chance(50) {
            let digest = self.observe_names(&stem, &types);
            return quote(&format!("(|{}| _0)(_1)", spelled(&stem)), [digest, whole]);
        }
        self.emit_quoted(&format!("{} = _0", spelled(&stem)), [whole]);
        self.observe_names(&stem, &types)
    }

    fn many_names(&mut self, count: usize, kind: Feature) -> Expr {
        let (values, types): (Vec<_>, Vec<_>) = self.mixed_values(count).into_iter().unzip();
        let stem = format!("{}_", self.fresh("each"));
        let names = Vec::from_iter((0..count).map(|at| format!("{stem}{at}")));
        let digest = self.observe_names(&stem, &types);
        let all = quote(&format!("({})", names.join(", ")), []);
        let body = quote("{\n _ = _0\n _1\n}", [self.stored(all), digest]);
        if kind == Feature::ManyArguments {
            let function = lambda(names.iter().map(|it| binder(it)).collect(), body);
            let function = self.pin(&Ty::function(types, self.digest.clone()), function);
            return call(self.stored(function), values);
        }
        names
            .iter()
            .zip(values)
            .for_each(|(name, value)| self.emit(define(None, binder(name), value)));
        if kind == Feature::ManyLocals {
            body
        } else {
            quote("_0({})", [self.stored(quote("|{}| _0", [body]))])
        }
    }

    fn numbered_digest(&mut self, number: usize) -> Expr {
        self.observe(quote(&format!("{number}.U16"), []), &Ty::plain("U16"), 0)
    }

    /// A fold over every tag, which tells the last one and the one with a payload from the others.
    fn many_tags(&mut self, count: usize) -> Expr {
        let (payload, holder) = (self.scalar_type(), self.choices.below(count - 1));
        let label = |at: usize| format!("T{at:03}");
        let tag = |at: usize| Ty::labelled(&label(at), (at == holder).then(|| payload.clone()));
        let (ty, name) = (Ty::new(Con::Union, (0..count).map(tag)), self.fresh("tags"));
        let held = self.expr(&Goal::unknown(&payload, 0));
        let spelled =
            Vec::from_iter((0..count).map(|at| label(at) + if at == holder { "(_0)" } else { "" }));
        let annotation = Annotation { ty: plain(&Ty::named("List", [ty])), clauses: Vec::new() };
        self.emit(define(
            Some(annotation),
            binder(&name),
            quote(&format!("[{}]", spelled.join(", ")), [held]),
        ));
        let (inner, other) =
            (self.observe(Expr::name("held"), &payload, 0), self.numbered_digest(count));
        let arms = format!("{} => sum, {}(held) => _0, _ => _1", label(count - 1), label(holder));
        let step = self.mixed(
            Expr::name("sum"),
            quote(&format!("match tag {{ {arms} }}"), [inner, other.clone()]),
        );
        quote("List.fold(_0, _1, |sum, tag| _2)", [self.stored(Expr::name(name)), other, step])
    }

    fn many_branches(&mut self, count: usize) -> Expr {
        let stride = self.choices.pick(&[1, 1, 3, 250]);
        let number = |at: usize| {
            PatternKind::Number(Numeral {
                spelling: (at * stride).to_string().into(),
                suffix: Vec::new(),
            })
        };
        let mut branches = Vec::from_iter(
            (0..count)
                .map(|at| branch(number(at).into(), quote(&format!("{}.U16", count - at), []))),
        );
        branches.push(branch(PatternKind::Wildcard.into(), quote("0", [])));
        let key = self.choices.pick(&[count - 1, count, count / 2]) * stride;
        let subject = self.stored(quote(&format!("{key}.U32"), []));
        self.observe(matching(subject, branches), &Ty::plain("U16"), 0)
    }

    fn many_lambdas(&mut self, count: usize) -> Expr {
        let captured = self.expr(&Goal::unknown(&Ty::plain("U16"), 0));
        let captured = self.pin(&Ty::plain("U16"), captured);
        let bodies = (0..count)
            .map(|at| if at % 7 == 3 { "|_| _0".into() } else { format!("|_| {at}.U16") });
        let list =
            self.stored(quote(&format!("[{}]", Vec::from_iter(bodies).join(", ")), [captured]));
        let sum = quote(
            "List.fold(_0, 0.U16, |sum, next| sum.times_wrap(3).plus_wrap(next(sum)))",
            [list],
        );
        self.observe(sum, &Ty::plain("U16"), 0)
    }

    fn long_list(&mut self, count: usize) -> Expr {
        let item = self.scalar_type();
        let ty = Ty::named("List", [item.clone()]);
        let list = match self.choices.chance(50) {
            true => {
                ExprKind::List((0..count).map(|_| self.literal(&Goal::known(&item, 0))).collect())
                    .into()
            }
            false => {
                quote(&format!("List.repeat(_0, {count})"), [self.expr(&Goal::known(&item, 0))])
            }
        };
        self.changed_and_observed(list, &ty)
    }

    fn long_string(&mut self, count: usize) -> Expr {
        let text = |length| String::from_iter("the quick brown fox ".chars().cycle().take(length));
        let mut digests =
            vec![self.changed_and_observed(Expr::string(&text(count)), &Ty::plain("Str"))];
        // Roc keeps up to 23 bytes out of the heap.
        for length in [23, 24, count] {
            let [one, other] =
                ["a", "b"].map(|last| self.stored(Expr::string(&(text(length - 1) + last))));
            let is_same = quote("Str.is_eq(_0, _1)", [one, other]);
            digests.push(self.observe(is_same, &Ty::plain("Bool"), 0));
        }
        self.all_mixed(digests)
    }

    /// The digest of a call on the value, and then of the value as it was.
    fn changed_and_observed(&mut self, value: Expr, ty: &Ty) -> Expr {
        let (value, first) = (self.stored(value), self.scope.locals.len());
        let old = self.pin(ty, value);
        self.scope.locals[first].is_owed = true;
        if let Some((method, bindings)) = self.method_on(ty) {
            self.let_call(&method, bindings, 0);
        }
        let new = self
            .observe_head(self.scope.locals.len() - 1)
            .unwrap_or_else(|| self.numbered_digest(0));
        let old = self.observe(old, ty, 0);
        self.mixed(new, old)
    }

    fn deep_value(&mut self, count: usize) -> Expr {
        let ty = self.scalar_type();
        let layers = Vec::from_iter(
            (0..count)
                .map(|_| self.choices.pick(&[("{ body: ", " }"), ("In(", ")"), ("({}, ", ")")])),
        );
        let around = |inner: &str| {
            layers.iter().fold(inner.to_owned(), |inner, it| format!("{}{inner}{}", it.0, it.1))
        };
        let (value, name) =
            (quote(&around("_0"), [self.expr(&Goal::unknown(&ty, 0))]), self.name_for(&ty));
        let value = self.stored(value);
        self.emit_quoted(&format!("{} = _0", around(&name)), [value]);
        self.observe(Expr::name(name), &ty, 0)
    }

    /// Closures, of which each captures the one before.
    fn deep_calls(&mut self, count: usize) -> Expr {
        let start = self.numbered_digest(count);
        let step = self.mixed(quote("inner({})", []), start.clone());
        let text =
            format!("List.fold(List.repeat({{}}, {count}), |{{}}| _0, |inner, _| |{{}}| _1)({{}})");
        quote(&text, [start, step])
    }
}
