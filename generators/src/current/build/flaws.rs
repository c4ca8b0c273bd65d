//! Flaws: the one thing that makes a mutant ill typed.
//!
//! A flaw takes the place of an expression that the program needs, since Roc goes on to compile and
//! run a program that has errors.

use rocsmith_syntax::current::ast::{Expr, Part, Walk};

use super::Builder;
use super::ty::Ty;
use crate::choices::Choices;
use crate::current::quote::quote;

/// Why a mutant of today's Roc must be refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flaw(usize);

/// The name, our diagnostic, the page of Roc's language reference that states the rule, and the
/// spellings, in which `_0` is the expression that it displaces.
type Row = (&'static str, &'static str, Option<&'static str>, &'static [&'static str]);

#[rustfmt::skip]
const TABLE: &[Row] = &[
    ("unknown-name", "unknown-name", Some("statements"), &["flawed(_0)", "(_0, flawed).0", "Str.flawed(_0)", "{\n flawed = later\n later = _0\n flawed\n}"]),
    ("unknown-type", "unknown-name", None, &["{\n flawed : Absent\n flawed = _0\n flawed\n}", "Absent.(_0)", "match _0 { Absent.Tag => ..., flawed => flawed }"]),
    ("false-annotation", "type-mismatch", Some("types"), &["{\n flawed : [Other]\n flawed = (_0, {})\n flawed.0\n}", "{\n flawed : any -> U8\n flawed = |same| same\n (_0, flawed({})).0\n}"]),
    ("unequal-branches", "type-mismatch", None, &["(if Bool.True (_0, {}) else Flawed).0", "(match {} { _ if Bool.True => (_0, {}), _ => [] }).0", "match [(_0, {}), Flawed] { [(flawed, _), ..] => flawed, _ => ... }"]),
    ("truthy-condition", "type-mismatch", Some("if-else"), &["if {} _0 else ...", "match _0 { flawed if [] => flawed, _ => ... }", "{\n while ({}, {}) {}\n _0\n}"]),
    ("value-without-else", "type-mismatch", Some("if-else"), &["{\n if Bool.True { [] }\n _0\n}"]),
    ("absent-method", "missing-method", Some("static-dispatch"), &["Str.trim(\"\").flawed(_0)", "{ body: _0 }.flawed()", "(|any| any.flawed(_0))(1.U8)", "{\n for _ in 1.U8 {}\n _0\n}"]),
    ("unknown-field", "type-mismatch", Some("records"), &["{ body: _0 }.flawed", "{\n { flawed } = { body: _0 }\n flawed\n}", "{ ..{ body: _0 }, flawed: {} }.body", "(_0, {}).2"]),
    ("wrong-arity", "type-mismatch", None, &["(|same| same)(_0, {})", "(|same, _| same)(_0)", "match Wrap(_0, {}) { Wrap(flawed) => flawed }", "{ body: _0 }({})"]),
    // Of a value that it knows as it compiles, Roc's `design.md` asks only that this one matches.
    ("missing-case", "non-exhaustive", None, &["match (_0, Bool.True) { (flawed, Bool.True) => flawed }", "{\n [flawed] = [_0]\n flawed\n}", "{\n Ok(flawed) = [_0].first()\n flawed\n}"]),
    ("literal-out-of-range", "literal-range", Some("numbers"), &["(_0, 256.U8).0", "(_0, U8.to_str(-1)).0", "(_0, 1.5.I64).0", "match 0.U8 { 300 => ..., _ => _0 }"]),
    ("argument-at-two-types", "type-mismatch", Some("types"), &["(|use| (use((_0, {})), use([])).0)(|same| same).0", "{\n flawed = (|same| same)(|same| same)\n (flawed((_0, {})), flawed([])).0.0\n}"]),
    ("variable-at-two-types", "type-mismatch", Some("types"), &["{\n var $flawed = (_0, {})\n $flawed = []\n $flawed.0\n}"]),
    ("compared-functions", "missing-method", None, &["(_0, [|same| same] == []).0"]),
    ("self-application", "infinite-type", None, &["(_0, |flawed| flawed(flawed)).0", "(_0, |flawed| [flawed, [flawed]]).0"]),
    ("undeclared-method", "missing-method", Some("types"), &["{\n flawed : any -> any\n flawed = |same| same.negate()\n (_0, flawed(1.I8)).0\n}"]),
    ("plain-for-nominal", "type-mismatch", Some("types"), &["{\n Culprit := U8\n flawed : Culprit\n flawed = U8.highest\n (_0, flawed).0\n}"]),
    ("tag-outside-nominal", "type-mismatch", Some("tag-unions"), &["{\n Culprit := [Only]\n flawed : Culprit\n flawed = Other\n (_0, flawed).0\n}"]),
    ("try-on-other", "type-mismatch", None, &["(|flawed| Ok((flawed, {})?))(_0) ?? ..."]),
];

impl Flaw {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TABLE.len()).map(Self)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|flaw| flaw.name() == name)
    }

    pub fn name(self) -> &'static str {
        TABLE[self.0].0
    }

    /// The diagnostic that a checker must refuse it with.
    pub fn code(self) -> &'static str {
        TABLE[self.0].1
    }

    /// The page of Roc's language reference that rules it out, if one does.
    pub fn stated_in(self) -> Option<&'static str> {
        TABLE[self.0].2
    }

    pub(in crate::current) fn draw(choices: &mut Choices) -> Self {
        Self(choices.below(TABLE.len()))
    }
}

impl Builder<'_, '_> {
    pub(super) fn flawed_if_due(&mut self, ty: &Ty, value: Expr) -> Expr {
        let is_due = |it: &mut (Flaw, usize)| {
            self.parts >= it.1 && !ty.is_unit() && self.scope.leaf_depth == 0
        };
        match self.flaw.take_if(is_due) {
            Some((flaw, _)) => {
                let flawed = self.flawed(flaw, value);
                self.planted.insert((flaw, flawed)).1.clone()
            }
            None => value,
        }
    }

    /// The flaw of a mutant that does not have it yet, in its definitions or in these results.
    pub(super) fn missing_flaw(&mut self, results: &mut [Expr]) -> Option<Flaw> {
        let Some((flaw, planted)) = self.planted.take() else { return Some(self.flaw.take()?.0) };
        let mut is_found = false;
        let mut look =
            |part: Part| is_found |= matches!(part, Part::Expr(expr) if *expr == planted);
        results.iter_mut().for_each(|it| it.walk(&mut look));
        let items = self.nominals.iter_mut().map(|it| &mut it.items);
        items
            .chain([&mut self.statements, &mut self.scope.statements])
            .for_each(|it| it.walk(&mut look));
        (!is_found).then_some(flaw)
    }

    pub(super) fn flawed(&mut self, flaw: Flaw, value: Expr) -> Expr {
        let text = self.choices.pick(TABLE[flaw.0].3);
        if !text.contains('|') {
            return quote(text, [value]);
        }
        // A `return` or a `break` in it must not end up in one of the flaw's lambdas.
        quote(&format!("match _0 {{ displaced => {} }}", text.replace("_0", "displaced")), [value])
    }
}
