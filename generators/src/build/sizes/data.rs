//! Wide records, tuples and payloads, unions of many tags, and values that nest deeply.

use std::sync::LazyLock;

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{
    BinaryOp, Branch, Expr, ExprKind, FieldPattern, NumberType, Pattern, PatternKind,
};

use super::branches::branch;
use super::counts::{BEYOND, WRITTEN};
use super::parts::index;
use super::word;
use crate::build::observe::Digest;
use crate::build::{Builder, Goal, call};
use crate::feature::Feature;
use crate::model::{Bound, Con, Ty};
use crate::names::{FUNCTIONS, Label};

/// The labels with this number. They sort as their numbers do.
fn labels(number: usize) -> (Label, Label) {
    static LABELS: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
        (0..=WRITTEN + BEYOND).map(|it| (format!("at{it:03}"), format!("No{it:03}"))).collect()
    });
    (&LABELS[number].0, &LABELS[number].1)
}

/// A record, a tuple or the last tag of a union, from its parts.
fn assemble(ty: &Ty, parts: Vec<Expr>) -> Expr {
    match &ty.con {
        Con::Record(labels) => {
            ExprKind::Record(labels.iter().map(|&label| label.into()).zip(parts).collect()).into()
        }
        Con::Union(tags) => Expr::tag(tags[tags.len() - 1].0, parts),
        Con::List => ExprKind::List(parts).into(),
        Con::Box => Expr::call(Expr::var("Box.box"), parts),
        _ => ExprKind::Tuple(parts).into(),
    }
}

/// The pattern for what [`assemble`] makes, unless that is a box.
fn disassemble(ty: &Ty, parts: Vec<Pattern>) -> Pattern {
    let field =
        |(&name, pattern): (&Label, _)| FieldPattern { name: name.into(), pattern, default: None };
    match &ty.con {
        Con::Record(labels) => PatternKind::Record(labels.iter().zip(parts).map(field).collect()),
        Con::Union(tags) => PatternKind::Tag(tags[tags.len() - 1].0.into(), parts),
        Con::List => PatternKind::List(parts),
        _ => PatternKind::Tuple(parts),
    }
    .into()
}

impl Builder<'_, '_> {
    pub(super) fn many_fields(&mut self) -> Expr {
        let parts = self.wide_parts().into_iter().enumerate();
        self.wide_value(&Ty::record(parts.map(|(number, ty)| (labels(number).0, ty)).collect()))
    }

    pub(super) fn many_elements(&mut self) -> Expr {
        let parts = self.wide_parts();
        self.wide_value(&Ty::new(Con::Tuple, parts))
    }

    pub(super) fn many_payloads(&mut self) -> Expr {
        let mut tags = vec![("Wide", self.wide_parts())];
        tags.extend(self.choices.chance(70).then(|| ("Idle", Vec::new())));
        self.wide_value(&Ty::union(tags))
    }

    fn wide_parts(&mut self) -> Vec<Ty> {
        let count = self.count(WRITTEN).max(2);
        self.mixed_types(count)
    }

    /// Makes values that differ in one part, and reads, updates and compares them.
    fn wide_value(&mut self, ty: &Ty) -> Expr {
        let place = self.probe(ty.args.len());
        let varying = &ty.args[place];
        let make = self.top_function(std::slice::from_ref(varying), ty, |this, mut params| {
            let mut parts = this.parts_of(&ty.args[..place]);
            parts.push(params.remove(0).0);
            parts.extend(this.parts_of(&ty.args[place + 1..]));
            assemble(ty, parts)
        });
        let read = self.top_function(std::slice::from_ref(ty), &word(), |this, mut params| {
            if ty.tags().is_empty() && (this.settings.is_current || this.choices.chance(40)) {
                let names: Vec<Name> = ty.args.iter().map(|part| this.local_name(part)).collect();
                let pattern = disassemble(ty, names.iter().cloned().map(Pattern::var).collect());
                this.destructure(pattern, params.remove(0).0);
                params = names.iter().map(Expr::var).zip(ty.args.iter().cloned()).collect();
            }
            this.digest(params)
        });
        let mut values = Vec::new();
        for _ in 0..2 {
            let made = call(&make, [self.part(varying)]);
            values.push(self.carried_local(ty, made));
        }
        if let Con::Record(labels) = &ty.con {
            let place = self.probe(labels.len());
            let field = (labels[place].into(), self.part(&ty.args[place]));
            values.push(ExprKind::Update(Box::new(values[0].clone()), vec![field]).into());
        }
        // The ordinary constructs bring it together with polymorphism and abilities.
        if ty.args.len() < 20 && self.choices.chance(25) {
            values.push(self.operand(&Goal::unknown(ty, 3)));
        }
        let mut results = self.derived_results(ty, &values[0], &values[1]);
        results.extend(values.into_iter().map(|value| (call(&read, [value]), word())));
        self.digest(results)
    }

    /// What some of the derived abilities make of a value.
    fn derived_results(&mut self, ty: &Ty, value: &Expr, other: &Expr) -> Digest {
        let mut results = Vec::new();
        for (bound, feature, percent) in [
            (Bound::Eq, Feature::Equality, 40),
            (Bound::Inspect, Feature::Inspect, 6),
            (Bound::Hash, Feature::Hash, 6),
            (Bound::Encoding, Feature::Encoding, 3),
        ] {
            if self.settings.tolerates(feature)
                && self.world.implements(ty, bound)
                && self.choices.chance(percent)
            {
                results.push(match bound {
                    Bound::Eq => {
                        (Expr::binary(BinaryOp::Eq, value.clone(), other.clone()), Con::Bool.into())
                    }
                    _ => self.through_ability(bound, value.clone(), ty),
                });
            }
        }
        results
    }

    pub(super) fn many_tags(&mut self) -> Expr {
        let count = self.variant_count();
        let probes = self.probes(count);
        let mut payloads = vec![Vec::new(); count];
        for _ in 0..self.choices.pick(&[0, 2, 6]) {
            let place = self.choices.pick(&probes);
            payloads[place] = (0..self.choices.between(1, 2)).map(|_| self.simple_type()).collect();
        }
        let tag = |number: usize| (labels(number).1, payloads[number].clone());
        let ty = Ty::union((0..count).map(tag).collect());
        // One more tag makes the union recursive, which only inference then knows.
        let recurses = self.settings.tolerates(Feature::Unrolled) && self.choices.chance(20);
        let names_all = recurses || probes.len() == count || self.choices.chance(50);
        let is_annotated = !recurses && (!names_all || self.annotates());
        let read = self.names.next_of(FUNCTIONS);
        self.define_top(
            &read,
            is_annotated,
            std::slice::from_ref(&ty),
            &word(),
            |this, mut params| {
                let named = (0..count).filter(|number| names_all || probes.contains(number));
                let mut branches: Vec<_> =
                    named.map(|number| this.tag_branch(number, &payloads[number])).collect();
                if this.choices.chance(30) {
                    this.choices.shuffle(&mut branches);
                }
                if recurses {
                    let rest = this.local_name(&ty);
                    let body = call("Num.mul_wrap", [call(&read, [Expr::var(&rest)]), index(3)]);
                    branches.push(branch(
                        PatternKind::Tag("More".into(), vec![Pattern::var(rest)]),
                        body,
                    ));
                } else if branches.len() < count {
                    branches.push(branch(PatternKind::Wildcard, index(0)));
                }
                this.when_expr(params.remove(0).0, branches)
            },
        );
        let value = |this: &mut Self, number: usize| {
            let value = Expr::tag(labels(number).1, this.parts_of(&payloads[number]));
            if recurses && this.choices.chance(30) { Expr::tag("More", vec![value]) } else { value }
        };
        let values = probes.iter().map(|&number| value(self, number)).collect();
        self.digest_each(ExprKind::List(values).into(), &ty, |this, each| {
            let mut results = vec![(call(&read, [each.clone()]), word())];
            if !recurses {
                let last = value(this, count - 1);
                results.extend(this.derived_results(&ty, &each, &last));
            }
            results
        })
    }

    fn tag_branch(&mut self, number: usize, payloads: &[Ty]) -> Branch {
        let open = self.open();
        let names: Vec<Name> = payloads.iter().map(|ty| self.local_name(ty)).collect();
        let mut body = index(number + 1);
        if !names.is_empty() {
            let values = names.iter().map(Expr::var).zip(payloads.iter().cloned());
            body = self.digest(values.chain([(body, word())]));
        }
        let patterns = names.into_iter().map(Pattern::var).collect();
        branch(PatternKind::Tag(labels(number).1.into(), patterns), self.close_as_is(open, body))
    }

    /// Layers of records, tuples, tags, boxes and lists, taken off one by one or by one pattern.
    pub(super) fn deep_value(&mut self) -> Expr {
        let (depth, by_pattern) = (self.count(64), self.choices.chance(40));
        let mut ty = self.simple_type();
        let (mut value, name) = (self.part(&ty), self.local_name(&ty));
        let (mut pattern, innermost) = (Pattern::var(name.clone()), (Expr::var(name), ty.clone()));
        for level in (0..depth).rev() {
            let has_box = !by_pattern && self.settings.tolerates(Feature::Box);
            let (sibling, inner) = (NumberType::U8.into(), ty);
            ty = match self.choices.weighted(&[3, 3, 2, usize::from(has_box)]) {
                // This one makes the pattern refutable.
                _ if level == 0 => Ty::list(inner),
                0 => Ty::record(vec![("body", inner), ("size", sibling)]),
                1 => Ty::new(Con::Tuple, [inner, sibling]),
                2 => Ty::union(vec![("Pair", vec![inner, sibling])]),
                _ => Ty::new(Con::Box, [inner]),
            };
            let siblings = self.parts_of(&ty.args[1..]);
            let ignored = vec![Pattern::wildcard(); siblings.len()];
            pattern = disassemble(&ty, [pattern].into_iter().chain(ignored).collect());
            value =
                self.shortened(&ty, assemble(&ty, [value].into_iter().chain(siblings).collect()));
        }
        let value = self.carried_local(&ty, value);
        if !by_pattern {
            return self.digest([(value, ty)]);
        }
        let open = self.open();
        let body = self.digest([innermost]);
        let found = branch(pattern.kind, self.close_as_is(open, body));
        let when = self.when_expr(value, vec![found, branch(PatternKind::Wildcard, index(0))]);
        self.shortened(&word(), when)
    }
}
