//! Any construct in any place. Most places get a small budget, and so would never have some.

use rocsmith_syntax::current::ast::*;

use super::{Builder, Goal};
use crate::current::quote::quote;
use crate::feature::Feature;

/// Statements with a place `_0`, each with a value that fits it, and whether the place knows its type.
#[rustfmt::skip]
const PLACES: &[(&str, &str, bool)] = &[
    ("_ = _0", "{}", true), ("_0", "{}", true), ("_ = Held(_0)", "{}", true), ("_ = [{}, _0]", "{}", true),
    ("_ = (1.U8, _0)", "{}", true), ("_ = { body: _0 }", "{}", true), ("_ = (_0)", "{}", true),
    ("_ = (|_| 1.U8)(_0)", "{}", true), ("_ = _0 |> (|_| 1.U8)", "{}", true), ("_ = Ok({}) ?? _0", "{}", true),
    ("if turn > 0 _0 else {}", "{}", true), ("if turn > 1 {} else _0", "{}", true), ("match turn { 0 => {}, _ => _0 }", "{}", true),
    ("match _0 { _ => {} }", "{}", false), ("dbg _0", "{}", false), ("_ = (|_| { return _0 })(turn)", "{}", true),
    ("_ = (|_| _0)(turn)", "{}", true), ("_ = turn + _0", "turn", true), ("_ = _0 + turn", "turn", false),
    ("_ = _0.to_str()", "turn", false), ("_ = \"<${_0}>\"", "turn.to_str()", false), ("_ = _0.body", "{ body: turn }", false),
    ("_ = { .._0, body: 2 }", "{ body: turn }", false), ("_ = _0.1", "(turn, turn)", false), ("_ = _0 ?? 0", "[turn].first()", false),
    ("if _0 {}", "turn > 1", true), ("match turn { _ if _0 => {}, _ => {} }", "turn > 1", true), ("while _0 {}", "turn > 1", false),
    ("for _ in _0 {}", "[turn]", false), ("expect _0", "turn < 2", false),
];

/// Expressions that have the value of `_0`.
#[rustfmt::skip]
const AROUND: &[(Feature, &str)] = &[
    (Feature::Try, "Ok(_0)?"), (Feature::Try, "Ok(_0) ?? _0"), (Feature::Tuple, "(_0, {}).0"), (Feature::Record, "{ left: _0 }.left"),
    (Feature::Pipe, "_0 |> (|same| same)"), (Feature::When, "match {} { _ => _0 }"), (Feature::If, "if turn > 0 _0 else _0"),
    (Feature::Constructor, "(_0)"), (Feature::Let, "{\n inner = _0\n inner\n}"), (Feature::Lambda, "(|same| same)(_0)"),
];
const UNITS: &[(Feature, &str)] = &[
    (Feature::For, "for _ in [turn] {}"),
    (Feature::While, "{ while turn > 1 {} }"),
    (Feature::Dbg, "dbg turn"),
];
const EXITS: &[(Feature, &str)] = &[
    (Feature::Break, "break"),
    (Feature::Return, "return Ok({})"),
    (Feature::Crash, "crash \"stop\""),
];

impl Builder<'_, '_> {
    /// One pair, in a loop in a function that gives a `Try`, so that it can leave in each way.
    pub(super) fn after_odd_pair(&mut self, goal: &Goal) -> Option<Expr> {
        if ![Feature::For, Feature::List, Feature::Result]
            .iter()
            .all(|&it| self.settings.allows(it))
        {
            return None;
        }
        let (place, value, is_known) = self.choices.pick(PLACES);
        let extras = [(UNITS, value == "{}"), (EXITS, is_known)]
            .into_iter()
            .filter(|it| it.1)
            .flat_map(|it| it.0);
        let stays =
            place.contains("|_| _0") || place.contains("return") || place.starts_with("expect");
        let is_exit = |text: &str| {
            text.ends_with('?') || text.starts_with("break") || text.starts_with("return")
        };
        let options = AROUND.iter().chain(extras).filter(|it| !(stays && is_exit(it.1)));
        let (feature, text) = self.choose(&Vec::from_iter(options.map(|&it| (it.0, 1, it))));
        let turn = self.fresh("round");
        let named =
            |text: &str| text.replace("turn", &turn).replace(&format!("re{turn}"), "return");
        let construct = quote(&named(text), [quote(&named(value), [])]);
        let body = if feature == Feature::Crash {
            format!("if turn > 1 {{\n{place}\n{{}}\n}}")
        } else {
            place.into()
        };
        let whole =
            format!("_ = (|_| {{\nfor turn in [1.U8] {{\n{body}\n{{}}\n}}\nOk({{}})\n}})(_1)");
        let unseen = self.scope.unseen.clone().map_or_else(|| quote("{}", []), Expr::name);
        let construct = self.mark(Feature::Unusual, construct);
        self.emit_quoted(&named(&whole), [construct, unseen]);
        self.lines += 6;
        Some(self.expr(goal))
    }

    /// Now and then, a rule that the budget would rule out.
    pub(super) fn unusual(&mut self, goal: &Goal) -> Option<Expr> {
        type Rule = fn(&mut Builder, &Goal) -> Option<Expr>;
        let percent = if goal.ty.is_unit() || self.scope.is_dead { 35 } else { 5 };
        if self.scope.leaf_depth > 0 || !self.wants(Feature::Unusual, percent) {
            return None;
        }
        let (unit, result) = (6 * usize::from(goal.ty.is_unit()), self.scope.frame.result.as_ref());
        let tries = 8 * usize::from(result.is_some_and(|it| it.name() == "Try"));
        let exits = usize::from(goal.is_known())
            * if self.scope.is_dead || self.scope.frame.in_loop { 12 } else { 2 };
        let rules: [(Feature, usize, Rule); 9] = [
            (Feature::Pointless, 2, |this, goal| this.detour(goal)),
            (Feature::Projection, 2, |this, goal| this.project(goal)),
            (Feature::Try, 1, |this, goal| this.with_default(goal)),
            (Feature::Try, tries, |this, goal| this.tried(goal)),
            (Feature::Divergence, exits, |this, goal| this.diverge(goal)),
            (Feature::For, unit, |this, goal| this.for_loop(goal)),
            (Feature::While, unit, |this, goal| this.while_loop(goal)),
            (Feature::Dbg, unit, |this, goal| this.dbg_as_value(goal)),
            (Feature::Constructor, 1, |_, _| None),
        ];
        let built = self.choose(&rules)(self, &goal.with_budget(goal.budget / 2))?;
        Some(self.mark(Feature::Unusual, built))
    }
}
