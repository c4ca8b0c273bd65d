//! What people leave in half-edited code: it is legal, and does nothing.

use rocsmith_syntax::current::ast::*;

use super::{Builder, Goal};
use crate::current::quote::{perform, quote};
use crate::feature::Feature;

/// Each gives the value of `_0`, and passes on what is known of its type. `x` is a fresh name.
#[rustfmt::skip]
const DETOURS: &[(Feature, &str)] = &[
    (Feature::Let, "{\n x = _0\n x\n}"),
    (Feature::Let, "{\n x : _\n x = _0\n x\n}"),
    (Feature::GroupedPattern, "{\n (x) = _0\n (x)\n}"),
    (Feature::OddDefinition, "{\n _ as x = _0\n x\n}"),
    (Feature::Lambda, "(|x| x)(_0)"),
    (Feature::Lambda, "(|x| { x })(_0)"),
    (Feature::Lambda, "(|_, x| x)({}, _0)"),
    (Feature::Lambda, "(|x| |{}| x)(_0)({})"),
    (Feature::NoArguments, "(|x| || x)(_0)()"),
    (Feature::Pipe, "_0 |> (|x| x)"),
    (Feature::Pipe, "_0->(|x| x)"),
    (Feature::Return, "(|x| { return x })(_0)"),
    (Feature::Return, "(|x| {\n return x\n x\n})(_0)"),
    (Feature::When, "match _0 { x => x }"),
    (Feature::When, "match {} { _ => _0 }"),
    (Feature::When, "match {} { {} => _0 }"),
    (Feature::When, "match _0 { x => x, x_again => x_again }"),
    (Feature::Guard, "match _0 { x if True => x, x_again => x_again }"),
    (Feature::Alternatives, "match _0 { x | x => x }"),
    (Feature::If, "if True _0 else ..."),
    (Feature::If, "if False { crash \"never\" } else _0"),
    (Feature::Tuple, "(_0, {}).0"),
    (Feature::Record, "{ body: _0 }.body"),
    (Feature::Union, "match Only(_0) { Only(x) => x }"),
    (Feature::Union, "(|Only(x)| x)(Only(_0))"),
    (Feature::Union, "{\n Only(x) = Only(_0)\n x\n}"),
    (Feature::Result, "{\n Ok(x) = Ok(_0)\n x\n}"),
    (Feature::Try, "Ok(_0) ?? ..."),
    (Feature::ListPattern, "match [_0] { [x] => x, _ => ... }"),
    (Feature::Box, "Box.unbox(Box.box(_0))"),
    (Feature::Var, "{\n var $x = _0\n $x\n}"),
    (Feature::Var, "{\n var $x = _0\n $x = $x\n $x\n}"),
    (Feature::Var, "(|var $x| $x)(_0)"),
    (Feature::Var, "match _0 { var $x => $x }"),
];

/// Statements. `_0` is any value, and the types of the others are fixed by nothing.
#[rustfmt::skip]
const IDLE: &[(Feature, &str)] = &[
    (Feature::Let, "_ = _0"),
    (Feature::Let, "_x = _0"),
    (Feature::Let, "x = _0"),
    (Feature::Let, "{} = {}"),
    (Feature::Let, "{}"),
    (Feature::Let, "{ {} }"),
    (Feature::Let, "{\n _ = _0\n}"),
    (Feature::Tuple, "(_, _) = (_0, {})"),
    (Feature::RecordRest, "{ .. } = { body: _0 }"),
    (Feature::RecordRest, "{ body: _, ..x } = { body: _0 }"),
    (Feature::OddDefinition, "[..] = [_0]"),
    (Feature::Lambda, "_x = |_| _0"),
    (Feature::Lambda, "_ = |_| _0"),
    (Feature::If, "if False {}"),
    (Feature::If, "if True {} else {}"),
    (Feature::When, "match _0 { _ => {} }"),
    (Feature::Var, "var $x = _0"),
    (Feature::For, "for _ in [_0] {}"),
    (Feature::For, "for var $x in [_0] { $x = $x }"),
    (Feature::While, "while False {}"),
    (Feature::Break, "while True { break }"),
    (Feature::Break, "for _ in [_0] {\n break\n {}\n}"),
    (Feature::Expect, "expect True"),
    (Feature::Expect, "x = Bool.True\nexpect x"),
    (Feature::LocalType, "Unused : {}"),
    (Feature::LocalType, "Unused := [Nothing]"),
    (Feature::Unfixed, "_ = []"),
    (Feature::Unfixed, "_x = [[], []]"),
    (Feature::Unfixed, "_ = Ok(_0)"),
    (Feature::Unfixed, "_x = Try.Err(_0)"),
    (Feature::Unfixed, "_x = 5"),
    (Feature::Unfixed, "_ = 1.5 + 2"),
    (Feature::Unfixed, "_ = List.len([])"),
    (Feature::Unfixed, "_ = [] == []"),
    (Feature::Unfixed, "_x = |any| any.never_called()"),
    (Feature::Unfixed, "_x = |any| any + 1"),
    (Feature::Unfixed, "_x = |any| { ..any, body: _0 }"),
    (Feature::Unfixed, "for _ in [] {}"),
    (Feature::Unfixed, "dbg []"),
    (Feature::Unfixed, "match [] { [] => {}, [_, ..] => {} }"),
    (Feature::Unfixed, "_x : List(_any)\n_x = []"),
];

impl Builder<'_, '_> {
    /// One whose feature is allowed, with fresh names.
    fn template(&mut self, templates: &[(Feature, &'static str)]) -> String {
        let (feature, text) =
            self.choose(&Vec::from_iter(templates.iter().map(|&it| (it.0, 1, it))));
        self.declare_feature(feature);
        let (name, mut fresh) = (self.fresh("same"), String::new());
        for piece in text.split_inclusive(|c: char| !c.is_alphanumeric()) {
            let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
            match word {
                "x" => fresh += &name,
                "Unused" => fresh += &self.names.fresh("Unused"),
                _ => fresh += word,
            }
            fresh += &piece[word.len()..];
        }
        fresh
    }

    pub(super) fn detour(&mut self, goal: &Goal) -> Option<Expr> {
        // A lambda that gets a name is generalized, and then its place says nothing of it.
        let value = self.expr(&Goal::unknown(&goal.ty, goal.budget));
        self.scope.is_loose = true;
        Some(self.around(value))
    }

    pub(super) fn around(&mut self, value: Expr) -> Expr {
        let text = self.template(DETOURS);
        self.mark(Feature::Pointless, quote(&text, [value]))
    }

    pub(super) fn after_pointless(&mut self, goal: &Goal) -> Option<Expr> {
        let (text, ty) = (self.template(IDLE), self.any_type(2));
        let frame = self.enter_function(None);
        let value = text.contains("_0").then(|| {
            // A `var` that the value assigns has to be inside the template's lambda too.
            let opening = text.contains('|').then(|| self.open());
            let (value, _) = self.subject(&ty, goal.budget / 2);
            match opening {
                Some(opening) => self.close_as_is(opening, Some(value)),
                None => value,
            }
        });
        self.scope.frame = frame;
        self.emit_quoted(&text, value);
        let value = self.expr(goal);
        Some(self.mark(Feature::Pointless, value))
    }

    pub(super) fn wrapped_at_times(&mut self, value: Expr) -> Expr {
        // `{ name }` can be a record.
        let is_name = matches!(value.kind, ExprKind::Name(..));
        match self.wants(Feature::Pointless, 5) {
            true if is_name || self.choices.chance(60) => {
                ExprKind::Parenthesized(Box::new(value)).into()
            }
            true => ExprKind::Block(vec![perform(value)]).into(),
            false => value,
        }
    }
}
