//! The ways from a value to one of its parts or results, and taking one step of such a way.

use rocsmith_syntax::Name;
use rocsmith_syntax::current::ast::*;

use super::ty::{Bindings, Con, Ty};
use super::world::Head;
use super::{Builder, Goal};
use crate::current::quote::{binder, branch, define, ident, matching, path, quote};
use crate::feature::Feature;

const LONGEST_ROUTE: usize = 3;

#[derive(Clone, PartialEq)]
pub(super) enum Move {
    Call,
    Field(Name),
    Element(usize),
    Unbox,
    /// To what a nominal type is made of.
    Unwrap,
    /// This and the next fall back on another value.
    FirstItem,
    Payload(Name, usize),
}

#[derive(Clone)]
pub(super) struct Step {
    pub kind: Move,
    pub from: Ty,
    pub to: Ty,
}

pub(super) type Route = (Vec<Step>, Bindings);

impl Builder<'_, '_> {
    pub(super) fn steps(&self, from: &Ty) -> Vec<Step> {
        let (backing, nominal) = (self.backing(from), self.nominal(from));
        let moves: Vec<(Move, Ty)> = match &backing.con {
            Con::Union if self.settings.allows(Feature::When) => {
                let of_tag = |(tag, payloads): (&Name, &[Ty])| {
                    let parts = payloads.iter().cloned().enumerate();
                    Vec::from_iter(parts.map(|(at, ty)| (Move::Payload(tag.clone(), at), ty)))
                };
                backing.labels().flat_map(of_tag).collect()
            }
            Con::Union => Vec::new(),
            Con::Record => {
                let field = |(name, ty): (&Name, &[Ty])| {
                    let missing = Ty::new(Con::Union, [Ty::labelled("MissingField", [])]);
                    let is_optional = nominal.is_some_and(|it| it.is_optional(name));
                    let read = ty[0].clone();
                    (
                        Move::Field(name.clone()),
                        if is_optional { Ty::named("Try", [read, missing]) } else { read },
                    )
                };
                backing.labels().map(field).collect()
            }
            _ if nominal.is_some() => vec![(Move::Unwrap, backing)],
            Con::Tuple => from
                .args
                .iter()
                .enumerate()
                .map(|(at, ty)| (Move::Element(at), ty.clone()))
                .collect(),
            _ => Vec::from_iter(from.args.last().cloned().and_then(|last| match from.name() {
                "Box" => Some((Move::Unbox, last)),
                "List" => Some((Move::FirstItem, last)),
                _ => from.is_function().then_some((Move::Call, last)),
            })),
        };
        moves.into_iter().map(|(kind, to)| Step { kind, from: from.clone(), to }).collect()
    }

    /// Each way from `head` to a value of type `goal`, in at most `longest` steps.
    pub(super) fn routes(&self, head: &Head, goal: &Ty, longest: usize) -> Vec<Route> {
        let (mut found, mut pending) = (Vec::new(), vec![Vec::<Step>::new()]);
        while let Some(steps) = pending.pop() {
            let (ty, mut bindings) = (steps.last().map_or(&head.ty, |it| &it.to), Bindings::new());
            let is_use = !steps.is_empty() || head.limit.is_none();
            if is_use && ty.fits(goal, &head.vars, &mut bindings) {
                found.push((steps.clone(), bindings));
            }
            if steps.len() < longest.min(LONGEST_ROUTE) {
                pending
                    .extend(self.steps(ty).into_iter().map(|next| [&steps[..], &[next]].concat()));
            }
        }
        found
    }

    /// Any step but a call. Its types are those of this use.
    pub(super) fn take_step(&mut self, value: Expr, step: &Step, budget: usize) -> Expr {
        let (is_loose, to) = (self.scope.is_loose, &step.to);
        let fallback = |this: &mut Self| {
            this.scope.leaf_depth += 2;
            let value = this.enclosed(&Goal::known(to, budget));
            this.scope.leaf_depth -= 2;
            value
        };
        match &step.kind {
            Move::Call => unreachable!("a call needs its head"),
            Move::Field(name) => self.field(value, &step.from, name),
            Move::Element(at) if !is_loose && self.choices.chance(75) => {
                ExprKind::Element(Box::new(value), *at as u32).into()
            }
            Move::Element(at) if is_loose && self.wants(Feature::LateTuple, 30) => {
                self.mark(Feature::LateTuple, ExprKind::Element(Box::new(value), *at as u32).into())
            }
            Move::Element(at) => {
                let name = self.name_for(to);
                let pattern = PatternKind::Tuple(only_at(*at, step.from.args.len(), &name));
                self.taken_apart(value, pattern.into(), name)
            }
            Move::Unbox if self.choices.chance(50) => quote("_0.unbox()", [value]),
            Move::Unbox => quote("Box.unbox(_0)", [value]),
            Move::Unwrap => {
                let name = self.name_for(to);
                let pattern = PatternKind::Construct(path(step.from.name()), vec![binder(&name)]);
                self.taken_apart(value, pattern.into(), name)
            }
            Move::FirstItem => {
                let (name, fallback) = (self.name_for(to), fallback(self));
                let pattern = self.choices.pick(&["[x, ..]", "[.., x]"]).replace('x', &name);
                let text = format!("match _0 {{ {pattern} => {name}, [] => _1 }}");
                self.mark(Feature::ListPattern, quote(&text, [value, fallback]))
            }
            Move::Payload(tag, _) if tag == "Ok" && self.wants(Feature::Try, 70) => {
                let defaulted = quote("_0 ?? _1", [value, fallback(self)]);
                self.mark(Feature::Try, defaulted)
            }
            Move::Payload(tag, at) => {
                let (name, backing) = (self.name_for(to), self.backing(&step.from));
                let count = backing.labels().find(|it| it.0 == tag).map_or(0, |it| it.1.len());
                let owner = self.pattern_owner(&step.from, is_loose);
                let pattern =
                    PatternKind::Tag(owner, tag.clone(), Some(only_at(*at, count, &name)));
                let mut branches = vec![branch(pattern.into(), Expr::name(name))];
                if backing.args.len() > 1 {
                    branches.push(branch(PatternKind::Wildcard.into(), fallback(self)));
                }
                self.mark(Feature::When, matching(value, branches))
            }
        }
    }

    fn field(&mut self, mut value: Expr, from: &Ty, name: &Name) -> Expr {
        let nominal = self.nominal(from);
        let is_optional = nominal.is_some_and(|it| it.is_optional(name));
        let has_kinds = nominal.is_some_and(|it| !it.omissible.is_empty());
        // On a value of unknown type, an access would make it a plain record.
        if nominal.is_some() && self.scope.is_loose {
            if has_kinds || !self.settings.allows(Feature::RecordRest) {
                value = self.pin(from, value);
            } else {
                let (bound, owner) = (self.fresh("part"), path(from.name()));
                let fields = vec![(ident(name), Some(binder(&bound)))];
                return self.taken_apart(
                    value,
                    PatternKind::Record(owner, fields, Some(None)).into(),
                    bound,
                );
            }
        }
        let access = if is_optional { ExprKind::OptionalField } else { ExprKind::Field };
        let read = access(Box::new(value), name.clone()).into();
        if has_kinds { self.mark(Feature::OptionalField, read) } else { read }
    }

    /// The one name that an irrefutable pattern binds.
    fn taken_apart(&mut self, value: Expr, pattern: Pattern, name: Name) -> Expr {
        if self.wants(Feature::When, 25) {
            return matching(value, vec![branch(pattern, Expr::name(name))]);
        }
        self.emit(define(None, pattern, value));
        self.mark(Feature::Destructure, Expr::name(name))
    }
}

/// `_` in each place but one.
pub(super) fn only_at(at: usize, count: usize, name: &str) -> Vec<Pattern> {
    (0..count)
        .map(|it| if it == at { binder(name) } else { PatternKind::Wildcard.into() })
        .collect()
}
