//! Numbers and strings, in each of their spellings. They favour the values at which something changes.

use rocsmith_syntax::current::ast::*;
use rocsmith_syntax::resolved::NumberType;

use super::ty::Ty;
use super::world::Nominal;
use super::{Builder, Goal};
use crate::current::quote::{path, quote};
use crate::feature::{Feature, FeatureSet};

/// Around the length past which a string goes on the heap, and with each kind of character.
const TEXTS: [&str; 16] = [
    "",
    "a",
    "roc",
    "b,c",
    " pad ",
    "42",
    "-7",
    "1.5",
    "twenty-three bytes long",
    "twenty-four bytes, long.",
    "a string that is far too long to be held without the heap",
    "é",
    "日本 🐦",
    "tab\there",
    "two\nlines",
    "\"${q}\\",
];
const FRACTIONS: [&str; 12] =
    ["0", "1", "2", "0.5", "1.5", "-1", "-2.25", "0.1", "10", "3.75", "1000.125", "-0.001"];

impl Builder<'_, '_> {
    pub(super) fn literal(&mut self, goal: &Goal) -> Expr {
        match goal.ty.number() {
            Some(number) => {
                let spelling = self.number_spelling(number);
                self.numeral(&spelling, goal)
            }
            None if goal.ty.name() == "Str" => self.string_literal(""),
            None => {
                let is_bare = goal.is_known() && !self.scope.is_inferred && self.choices.chance(60);
                let tag = self.choices.pick(&["True", "False"]).into();
                ExprKind::Tag(path(if is_bare { "" } else { "Bool" }), tag, None).into()
            }
        }
    }

    /// With its type, unless the place says which.
    pub(super) fn numeral(&mut self, spelling: &str, goal: &Goal) -> Expr {
        let is_bare = goal.is_known() && self.wants(Feature::BareLiteral, 80);
        // A character takes no suffix.
        let spelling = if spelling.starts_with('\'') && !is_bare { "97" } else { spelling };
        let suffix = path(if is_bare { "" } else { goal.ty.name() });
        let is_odd = spelling.contains(['x', 'o', 'b', '_', 'e', '\'']);
        let features = FeatureSet::default().with_if(is_bare, Feature::BareLiteral);
        let numeral = ExprKind::Number(Numeral { spelling: spelling.into(), suffix });
        self.mark(features.with_if(is_odd, Feature::LiteralSpelling), numeral.into())
    }

    pub(super) fn number_spelling(&mut self, number: NumberType) -> String {
        if !number.is_integer() {
            let spellings: &[&str] = match self.wants(Feature::LiteralSpelling, 15) {
                true => &["1e3", "2.5e-2", "1_000.5", "0x10", "-1.25e2", "'a'"],
                false => &FRACTIONS,
            };
            return self.choices.pick(spellings).into();
        }
        let highest = u128::MAX >> (128 - number.bits() + u32::from(number.is_signed()));
        let is_negative = number.is_signed() && self.choices.chance(25);
        let magnitude = match self.choices.weighted(&[10, 3, 2, 1]) {
            0 => self.choices.below(10) as u128,
            1 => {
                (1u128 << self.choices.below(number.bits() as usize)) - 1
                    + self.choices.below(3) as u128
            }
            2 => highest + u128::from(is_negative) - self.choices.below(2) as u128,
            _ => self.choices.bits(number.bits()),
        };
        let magnitude = magnitude.min(highest + u128::from(is_negative));
        let sign = if is_negative && magnitude > 0 { "-" } else { "" };
        match if self.wants(Feature::LiteralSpelling, 25) {
            self.choices.below(5)
        } else {
            usize::MAX
        } {
            0 => format!("{sign}0x{magnitude:X}"),
            1 => format!("{sign}0o{magnitude:o}"),
            2 if magnitude < 1 << 16 => format!("{sign}0b{magnitude:b}"),
            3 if magnitude > 999 => format!("{sign}{}_{:03}", magnitude / 1000, magnitude % 1000),
            4 => self.choices.pick(&["'a'", "'0'", "'\\n'", "1e2"]).into(),
            _ => format!("{sign}{magnitude}"),
        }
    }

    /// At most three, so that it can be an amount of work.
    pub(super) fn small_number(&mut self, goal: &Goal) -> Expr {
        if goal.ty.is_integer() && self.choices.chance(40) {
            let number = self.expr(&Goal::unknown(&goal.ty, goal.budget));
            return quote("_0 % 4", [number]);
        }
        let spelling = self.choices.pick(&["2", "3", "1", "0"]);
        self.numeral(spelling, goal)
    }

    pub(super) fn text(&mut self) -> &'static str {
        self.choices.pick(&TEXTS)
    }

    fn string_literal(&mut self, owner: &str) -> Expr {
        let text = self.text();
        self.string(Vec::from_iter((!text.is_empty()).then(|| StrPart::Text(text.into()))), owner)
    }

    fn string(&mut self, parts: Vec<StrPart<Expr>>, owner: &str) -> Expr {
        // Until its default applies, it may be of any type that takes a string.
        self.scope.is_loose |= owner.is_empty();
        let is_flat = parts.iter().all(|part| match part {
            StrPart::Text(_) => true,
            StrPart::Interpolated(inner) => matches!(inner.kind, ExprKind::Name(..)),
        });
        let may_break = is_flat && owner.is_empty() && !self.scope.in_string;
        let is_multiline = may_break && self.wants(Feature::LiteralSpelling, 10);
        let string = ExprKind::Str { parts, is_multiline, suffix: path(owner) }.into();
        if is_multiline { self.mark(Feature::LiteralSpelling, string) } else { string }
    }

    pub(super) fn interpolation(&mut self, goal: &Goal) -> Option<Expr> {
        let parts = self.interpolated(goal.budget);
        let string = self.string(parts, "");
        Some(self.mark(Feature::Str, string))
    }

    fn interpolated(&mut self, budget: usize) -> Vec<StrPart<Expr>> {
        let (mut parts, count) = (Vec::new(), self.choices.between(1, 2));
        let was_in_string = std::mem::replace(&mut self.scope.in_string, true);
        for budget in self.choices.split(budget, count) {
            parts.extend(
                self.choices
                    .chance(50)
                    .then(|| StrPart::Text(self.choices.pick(&["<", "n=", " "]).into())),
            );
            parts.push(StrPart::Interpolated(self.expr(&Goal::unknown(&Ty::plain("Str"), budget))));
        }
        self.scope.in_string = was_in_string;
        parts.extend(self.choices.chance(40).then(|| StrPart::Text("!".into())));
        parts
    }

    pub(super) fn custom_literal(&mut self, nominal: &Nominal, goal: &Goal) -> Option<Expr> {
        let has_literals =
            ["from_numeral", "from_quote", "from_interpolation"].map(|it| nominal.has(it));
        let kind = has_literals.iter().position(|&it| it).filter(|_| self.choices.chance(75))?;
        // A suffix is one name.
        let is_nested = nominal.path.contains('.');
        if is_nested && (!goal.is_known() || kind == 0) {
            return None;
        }
        let owner = if is_nested || goal.is_known() && self.choices.chance(75) {
            ""
        } else {
            &nominal.path
        };
        let literal = match kind {
            0 => {
                let spelling = self.number_spelling(nominal.backing.number()?);
                self.numeral(&spelling, goal)
            }
            1 => self.string_literal(owner),
            _ => {
                let parts = self.interpolated(goal.budget);
                self.string(parts, owner)
            }
        };
        Some(self.mark(Feature::CustomLiteral, literal))
    }
}
