//! Arithmetic, comparisons and logic.

use rocsmith_syntax::current::ast::*;

use super::ty::Ty;
use super::{Builder, Goal};
use crate::current::quote::{binder, call, define, quote};
use crate::feature::Feature;

const METHODS: [(&str, BinaryOp); 13] = [
    ("plus", BinaryOp::Plus),
    ("minus", BinaryOp::Minus),
    ("times", BinaryOp::Times),
    ("div_by", BinaryOp::Div),
    ("div_trunc_by", BinaryOp::DivTrunc),
    ("rem_by", BinaryOp::Rem),
    ("is_eq", BinaryOp::Eq),
    ("is_lt", BinaryOp::Less),
    ("is_lte", BinaryOp::LessOrEq),
    ("is_gt", BinaryOp::Greater),
    ("is_gte", BinaryOp::GreaterOrEq),
    ("range_exclusive_to", BinaryOp::RangeExclusive),
    ("range_inclusive_to", BinaryOp::RangeInclusive),
];

const WRAPPING: [&str; 7] =
    ["plus_wrap", "minus_wrap", "times_wrap", "bitwise_xor", "shr_wrap", "shl_wrap", "shr_zf_wrap"];

/// Functions that take a number of any type and give one of the same, with no overflow.
#[rustfmt::skip]
const ON_ANY_NUMBER: [(&[Feature], &str); 7] = [
    (&[], "|n| n / 4 + 3"),
    (&[Feature::If], "|n| if n > 9 n / 2 else 100"),
    (&[], "|n| (|step| n / 3 + step)(4)"),
    (&[Feature::List], "|n| [n / 8, 2, 3].fold(n / 8, |sum, item| sum + item)"),
    (&[], "|n| {\n half = |m| m / 2\n half(half(n)) + 1\n}"),
    (&[Feature::If], "|n| (if n < 1 (|_| 7) else (|m| m - 1))(n)"),
    (&[Feature::Pipe, Feature::Record], "|n| { scaled: n / 5, step: |m| m + 2 } |> (|held| (held.step)(held.scaled))"),
];

/// The call with the operator that stands for the method, if there is one.
pub(super) fn as_operator(method: &str, args: &[Expr]) -> Option<Expr> {
    match (method, args) {
        ("negate", [only]) => Some(negated(only.clone())),
        ("not", [only]) => Some(ExprKind::Not(Box::new(only.clone())).into()),
        (_, [left, right]) => {
            let (_, op) = METHODS.into_iter().find(|it| it.0 == method)?;
            Some(binary(left.clone(), op, right.clone()))
        }
        _ => None,
    }
}

fn binary(left: Expr, op: BinaryOp, right: Expr) -> Expr {
    ExprKind::Binary(Box::new(left), op, Box::new(right)).into()
}

/// Before a digit, the sign would be part of a number or stand apart.
fn negated(value: Expr) -> Expr {
    let is_safe = rocsmith_syntax::current::print_expr(&value)
        .starts_with(|c: char| !c.is_ascii_digit() && c != '-');
    quote(if is_safe { "-_0" } else { "-(_0)" }, [value])
}

impl Builder<'_, '_> {
    /// It never overflows.
    pub(super) fn arithmetic(&mut self, goal: &Goal) -> Option<Expr> {
        let number = goal.ty.number()?;
        let texts: &[&str] = match number.is_integer() {
            _ if number.is_float() => &["_0 + _1", "_0 - _1", "_0 * _1", "_0 / _1", "-(_0) + _1"],
            false => &[
                "_0 % 100 + _1 % 100",
                "_0 % 9 * (_1 % 9)",
                "_0 / 4 - _1 / 4",
                "-(_0 % 50) + _1 // 3",
            ],
            true if self.choices.chance(50) => {
                let name = self.choices.pick(&WRAPPING);
                let builtin = self.library.method(goal.ty.name(), name)?;
                let used = self.use_one_of(&[(builtin.head.clone(), 1)], goal, 1)?;
                return Some(self.mark(Feature::Arithmetic, used));
            }
            true if number.is_signed() => {
                &["_0 % 50 + _1 % 50", "_0 % 11 * (_1 % 11)", "-(_0 // 2) - _1 / 3"]
            }
            true => &[
                "_0 % 100 + _1 % 100",
                "_0 % 16 * (_1 % 16)",
                "_0 // 2 + _1 / 2",
                "_0 % 9 + 9 - _1 % 9",
            ],
        };
        let (text, [first, rest]) = (self.choices.pick(texts), self.shares(goal.budget));
        let operands = [self.expr(&goal.as_operand(first)), self.expr(&goal.as_operand(rest))];
        Some(self.mark(Feature::Arithmetic, quote(text, operands)))
    }

    /// One function, and so each literal in it, at two types of number.
    pub(super) fn use_any_number(&mut self, goal: &Goal) -> Option<Expr> {
        let (name, (needs, text)) = (self.names.fresh("scale"), self.choices.pick(&ON_ANY_NUMBER));
        if needs.iter().any(|feature| self.settings.forbids(*feature)) {
            return None;
        }
        let definition = define(None, binder(&name), quote(text, []));
        if self.choices.chance(30) {
            self.add_statement(definition)
        } else {
            self.emit(definition)
        }
        let (other, [first, rest]) = (self.number_unlike(&goal.ty), self.shares(goal.budget));
        let at = |this: &mut Self, ty: &Ty, budget| {
            let number = this.expr(&Goal::unknown(ty, budget));
            this.mark(Feature::NumberVariable, call(Expr::name(name.clone()), vec![number]))
        };
        let ((earlier, _), bound) =
            (self.tracking(|this| at(this, &other, first)), self.name_for(&other));
        self.emit(define(None, binder(&bound), earlier));
        self.bind(&bound, &other, true);
        self.scope.is_loose = true;
        Some(at(self, &goal.ty, rest))
    }

    /// Often a fraction for an integer, so that a literal has other bits in it.
    fn number_unlike(&mut self, ty: &Ty) -> Ty {
        let names: &[&str] = match ty.number().is_some_and(|it| it.is_integer()) {
            true => self.choose(&[
                (Feature::Dec, 1, &["Dec"][..]),
                (Feature::Float, 1, &["F64", "F32"]),
                (Feature::NumberVariable, 1, &[]),
            ]),
            false => &[],
        };
        self.choices.pick_if_any(names).map_or_else(|| self.number_type(), Ty::plain)
    }

    pub(super) fn checked_arithmetic(&mut self, goal: &Goal) -> Option<Expr> {
        let (op, [first, rest]) = (self.choices.pick(&METHODS[..6]).1, self.shares(goal.budget));
        let left = self.expr(&goal.as_operand(first));
        let right = self.expr(&Goal::known(&goal.ty, rest));
        Some(self.mark(Feature::Overflow, binary(left, op, right)))
    }

    /// For an `if`, a guard or a loop.
    pub(super) fn condition(&mut self, budget: usize) -> Expr {
        self.tracking(|this| this.expr(&Goal::known(&Ty::plain("Bool"), budget.max(1)))).0
    }

    pub(super) fn logic(&mut self, goal: &Goal) -> Option<Expr> {
        let [first, rest] = self.shares(goal.budget);
        let value = match self.choices.weighted(&[6, 2, 1]) {
            0 => {
                let ty = self.number_type();
                let is_float = ty.number().is_some_and(|it| it.is_float());
                let ops = [
                    BinaryOp::Less,
                    BinaryOp::Greater,
                    BinaryOp::LessOrEq,
                    BinaryOp::GreaterOrEq,
                    BinaryOp::Eq,
                    BinaryOp::NotEq,
                ];
                let op = self.choices.pick(&ops[..if is_float { 4 } else { 6 }]);
                self.comparison(&ty, op, [first, rest])
            }
            1 => {
                let (left, op) =
                    (self.condition(first), self.choices.pick(&[BinaryOp::And, BinaryOp::Or]));
                binary(left, op, self.enclosed(&Goal::known(&goal.ty, rest)))
            }
            _ => match self.subject(&goal.ty, goal.budget) {
                (value, false) => quote("!_0", [value]),
                (value, true) => quote("!_0", [self.pin(&goal.ty, value)]),
            },
        };
        Some(self.mark(Feature::Logic, value))
    }

    /// Either side may be the one that fixes the type.
    fn comparison(&mut self, ty: &Ty, op: BinaryOp, [first, rest]: [usize; 2]) -> Expr {
        let ((fixing, other), _) = self.tracking(|this| {
            (this.expr(&Goal::unknown(ty, first)), this.expr(&Goal::known(ty, rest)))
        });
        match ty.is_scalar() && self.choices.chance(20) {
            true => binary(other, op, fixing),
            false => binary(fixing, op, other),
        }
    }

    pub(super) fn equality(&mut self, goal: &Goal) -> Option<Expr> {
        let (ty, budgets) = (self.type_where(2, Self::is_comparable), self.shares(goal.budget));
        let op = self.choices.pick(&[BinaryOp::Eq, BinaryOp::NotEq]);
        let compared = self.comparison(&ty, op, budgets);
        Some(self.mark(Feature::Equality, compared))
    }

    pub(super) fn let_equality(&mut self, goal: &Goal) -> Option<Expr> {
        let (flag, [first, rest]) = (Ty::plain("Bool"), self.shares(goal.budget));
        let (value, name) = (self.equality(&Goal::unknown(&flag, first))?, self.name_for(&flag));
        self.emit(define(None, binder(&name), value));
        self.bind(&name, &flag, false);
        Some(self.expr(&goal.with_budget(rest)))
    }
}
