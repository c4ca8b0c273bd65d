//! Shapes that are large in one dimension, which is drawn around the boundaries of every size.
//!
//! The other constructs keep every count small, as they nest freely and their sizes multiply. A
//! shape here stands alone as one more result of `main`. Its parts are ordinary goals, and each of
//! them flows into that result whole.

mod branches;
mod counts;
mod data;
mod functions;
mod members;
mod parts;
mod sequences;

use rocsmith_syntax::Name;
use rocsmith_syntax::ast::{Expr, NumberType, Pattern};

use super::observe::Digest;
use super::{Builder, call};
use crate::feature::Feature;
use crate::model::Ty;
use crate::names::FUNCTIONS;

/// Writes a shape into the open block, and gives a `U64` that depends on all of it.
type Build = fn(&mut Builder) -> Expr;

const SHAPES: &[(Feature, Build)] = &[
    (Feature::ManyFields, |builder| builder.many_fields()),
    (Feature::ManyElements, |builder| builder.many_elements()),
    (Feature::ManyPayloads, |builder| builder.many_payloads()),
    (Feature::ManyTags, |builder| builder.many_tags()),
    (Feature::ManyBranches, |builder| builder.many_branches()),
    (Feature::ManyArguments, |builder| builder.many_arguments()),
    (Feature::ManyCaptures, |builder| builder.many_captures()),
    (Feature::ManyLocals, |builder| builder.many_locals()),
    (Feature::ManyLambdas, |builder| builder.many_lambdas()),
    (Feature::ManyMembers, |builder| builder.many_members()),
    (Feature::LongList, |builder| builder.long_list()),
    (Feature::LongString, |builder| builder.long_strings()),
    (Feature::SharedOnOneTurn, |builder| builder.shared_on_one_turn()),
    (Feature::DeepValue, |builder| builder.deep_value()),
    (Feature::DeepCalls, |builder| builder.deep_calls()),
];

/// The lines that the ordinary constructs inside a shape may take.
const ROOM: usize = 20;

fn word() -> Ty {
    NumberType::U64.into()
}

impl Builder<'_, '_> {
    /// Defines a value for each shape that the settings allow, and gives their names.
    pub(super) fn shapes(&mut self) -> Digest {
        let mut results = Vec::new();
        for &(feature, build) in SHAPES {
            if !self.settings.allows(feature) {
                continue;
            }
            // A narrower digest would drop the high bits of what is mixed into it.
            (self.favourite, self.is_exact) = (NumberType::U64, true);
            self.settings.lines = self.lines() + ROOM;
            let name = self.names.fresh(&feature.name().replace('-', "_"));
            let define = |this: &mut Self| {
                let open = this.open();
                let value = build(this);
                let mut digest = vec![(this.mark(feature, value), word())];
                digest.extend(this.exercise());
                let value = this.mix(digest, &word());
                let value = this.close(open, &word(), value);
                let annotation = this.plain_annotation(&word(), &[]);
                this.define(&name, Some(annotation), value);
            };
            // The current compiler computes a top-level value as it compiles.
            if self.settings.is_current {
                define(self)
            } else {
                self.at_top_level(define)
            }
            results.push((Expr::var(name), word()));
        }
        results
    }

    /// A `U64` that depends on every scalar in `values`, and on their order.
    fn digest(&mut self, values: impl IntoIterator<Item = (Expr, Ty)>) -> Expr {
        let mut digest = vec![(parts::index(1), word())];
        for (value, ty) in values {
            // Nothing can be learned from `{}`, but it has to be used to be passed or captured.
            if ty.is_unit() {
                let one = self.text_helper("one_for", "|{}| 1u64");
                digest.push((call(&one, [value]), word()));
            } else {
                self.observe(value, &ty, 1, &mut digest);
            }
        }
        self.mix(digest, &word())
    }

    /// The digest of what `each` makes of every element of `list`.
    fn digest_each(
        &mut self,
        list: Expr,
        element: &Ty,
        each: impl FnOnce(&mut Self, Expr) -> Digest,
    ) -> Expr {
        let list = self.shortened(&Ty::list(element.clone()), list);
        let step = self.closure(&[word(), element.clone()], |this, mut params| {
            let values = each(this, params.remove(1).0);
            this.digest(params.into_iter().chain(values))
        });
        call("List.walk", [list, parts::index(0), step])
    }

    /// A lambda. `body` is given the parameters, and nothing else is mixed into its result.
    fn closure(&mut self, params: &[Ty], body: impl FnOnce(&mut Self, Digest) -> Expr) -> Expr {
        self.function_as_is(&word(), |this, _| {
            // No ordinary construct may return from it, as its result is not always a word.
            this.scope.function = None;
            let names: Vec<Name> = params.iter().map(|ty| this.local_name(ty)).collect();
            let values = names.iter().map(Expr::var).zip(params.iter().cloned()).collect();
            (names.into_iter().map(Pattern::var).collect(), body(this, values))
        })
    }

    /// A top-level function, with or without an annotation.
    fn top_function(
        &mut self,
        params: &[Ty],
        result: &Ty,
        body: impl FnOnce(&mut Self, Digest) -> Expr,
    ) -> Name {
        let (name, is_annotated) = (self.names.next_of(FUNCTIONS), self.annotates());
        self.define_top(&name, is_annotated, params, result, body);
        name
    }

    fn annotates(&mut self) -> bool {
        self.settings.is_current || self.wants_annotation(40)
    }

    fn define_top(
        &mut self,
        name: &Name,
        is_annotated: bool,
        params: &[Ty],
        result: &Ty,
        body: impl FnOnce(&mut Self, Digest) -> Expr,
    ) {
        self.at_top_level(|this| {
            let function = this.closure(params, body);
            let ty = Ty::function(params.iter().cloned(), result.clone());
            let annotation = is_annotated.then(|| this.full_annotation(&ty, &[]));
            this.define(name, annotation, function);
        });
    }

    fn text_helper(&mut self, name: &str, body: &str) -> Name {
        self.helper(name, |this, name| this.emit_text(format!("{name} = {body}\n")))
    }

    /// `value` by a detour, after which a compiler no longer knows its parts and has to store it.
    fn carried(&mut self, value: Expr) -> Expr {
        let (name, body) = self.choices.pick(&[
            ("by_loop", "|turns, value| if turns == 0u8 then value else by_loop(turns - 1u8, value)"),
            ("by_list", "|turns, value| List.walk([value, value], value, |old, new| if turns == 0u8 then old else new)"),
            ("by_closure", "|turns, value| (if turns == 0u8 then |{}| value else |_| value)({})"),
        ]);
        let turns = parts::integer(self.choices.between(1, 2) as i128, NumberType::U8);
        call(&self.text_helper(name, body), [turns, value])
    }

    /// A name for `value` after such a detour.
    fn carried_local(&mut self, ty: &Ty, value: Expr) -> Expr {
        let value = self.carried(value);
        Expr::var(self.renamed(ty, value))
    }
}
