//! Number literals, which favour boundaries, and arithmetic.

use rocsmith_syntax::ast::{BinaryOp, Expr, ExprKind, Number, NumberClass, NumberType, UnaryOp};

use super::{Builder, Goal, call};
use crate::feature::{Feature, FeatureSet};
use crate::model::{Class, Con, Ty};

fn greatest(number: NumberType) -> u128 {
    u128::MAX >> (128 - number.bits() + u32::from(number.is_signed()))
}

impl Builder<'_, '_> {
    pub(super) fn number(&mut self, goal: &Goal) -> Expr {
        let Con::Number(number) = goal.ty.con else {
            return Expr::integer(self.choices.below(100) as i128);
        };
        let mut literal = self.literal(number);
        // With no suffix the type may be left to defaulting, which takes one that the literal fits.
        if self.choices.chance(if goal.is_known() { 10 } else { 85 }) || self.settings.is_current {
            literal.class = NumberClass::Suffixed(number);
        }
        let features = FeatureSet::default()
            .with_if(number.is_integer() && number != self.favourite, Feature::MixedWidths)
            .with_if(number.is_integer() && number.bits() == 128, Feature::Wide)
            .with_if(matches!(number, NumberType::F32 | NumberType::F64), Feature::Float)
            .with_if(number == NumberType::Dec, Feature::Dec);
        self.mark(features, ExprKind::Number(literal).into())
    }

    /// A literal that every number type holds. It has a suffix only if the dialect needs one.
    pub(super) fn small(&self, value: usize, ty: &Ty) -> Expr {
        ExprKind::Number(self.small_number(value, ty)).into()
    }

    pub(super) fn small_number(&self, value: usize, ty: &Ty) -> Number {
        let class = match ty.con {
            Con::Number(number) if self.settings.is_current => NumberClass::Suffixed(number),
            _ => NumberClass::Any,
        };
        Number::integer(value as i128, class)
    }

    /// A literal that fits `number`, with no suffix.
    pub(super) fn literal(&mut self, number: NumberType) -> Number {
        let mut negative = number.is_signed() && self.choices.chance(30);
        if !number.is_integer() {
            let digits = self.choices.pick(&[5, 25, 15, 1, 125, 375, 999, 10_245]);
            let exponent = -(self.choices.between(1, 2) as i32);
            return Number { negative, digits, exponent, class: NumberClass::Frac };
        }
        let limit = greatest(number) + u128::from(negative);
        let digits = match self.choices.weighted(&[8, 5, 3, 3, 1]) {
            0 => self.choices.below(10) as u128,
            1 => self.choices.between(10, 99) as u128,
            2 => limit - self.choices.weighted(&[3, 1]) as u128,
            3 => {
                let widths = [7, 8, 15, 16, 31, 32, 63, 64, 127];
                let count = widths.iter().filter(|&&width| width < number.bits()).count();
                ((1 << self.choices.pick(&widths[..count])) + self.choices.below(3) as u128 - 1)
                    .min(limit)
            }
            _ => self.choices.bits(number.bits()) & greatest(number),
        };
        negative &= digits != 0;
        Number { negative, digits, exponent: 0, class: NumberClass::Any }
    }

    /// The type of a number that is in scope, if there is one.
    pub(super) fn number_in_scope(&mut self) -> Ty {
        let types = self.scope.locals.iter().rev().map(|head| head.ty.clone());
        let numbers: Vec<Ty> =
            types.filter(|ty| self.world.class(ty) != Class::Any).take(4).collect();
        self.choices.pick_if_any(&numbers).unwrap_or_else(|| self.number_type())
    }

    fn operands(&mut self, goal: &Goal) -> [Expr; 2] {
        let [first, second] = self.halves(goal.budget);
        [self.operand(&goal.with_budget(first)), self.operand(&Goal::known(&goal.ty, second))]
    }

    /// Arithmetic that does not crash.
    pub(super) fn arithmetic(&mut self, goal: &Goal) -> Option<Expr> {
        use BinaryOp::*;
        let small = |this: &mut Self, low, high| {
            let value = this.choices.between(low, high);
            this.small(value, &goal.ty)
        };
        let value = match goal.ty.con {
            Con::Number(NumberType::F32 | NumberType::F64) if self.choices.chance(25) => {
                let root = call("Num.sqrt", [call("Num.abs", [self.operand(goal)])]);
                match self.choices.chance(50) {
                    // It is capped so that the integer cannot overflow.
                    true => {
                        let capped = call("Num.min", [root, small(self, 50, 99)]);
                        let round = self.choices.pick(&["Num.floor", "Num.ceiling", "Num.round"]);
                        let whole = call("Num.to_frac", [call(round, [capped])]);
                        call("Num.add", [whole, self.number(&goal.with_budget(0))])
                    }
                    false => root,
                }
            }
            Con::Number(number) if !number.is_integer() => {
                let left = self.operand(goal);
                let right = ExprKind::Number(self.literal(number)).into();
                match self.choices.pick(&[Some(Add), Some(Sub), Some(Mul), Some(Div), None]) {
                    Some(op) => Expr::binary(op, left, right),
                    None => call(
                        "Num.sub",
                        [ExprKind::Unary(UnaryOp::Negate, Box::new(left)).into(), right],
                    ),
                }
            }
            _ if self.world.class(&goal.ty) == Class::Num => {
                let function = self.choices.pick(&["Num.add_saturated", "Num.max", "Num.min"]);
                call(function, self.operands(goal))
            }
            _ => match self.choices.weighted(&[8, 3, 3, 2]) {
                0 => {
                    let function = self.choices.pick(&[
                        "Num.add_wrap",
                        "Num.sub_wrap",
                        "Num.mul_wrap",
                        "Num.bitwise_xor",
                        "Num.add_saturated",
                        "Num.sub_saturated",
                        "Num.bitwise_or",
                        "Num.max",
                    ]);
                    call(function, self.operands(goal))
                }
                1 => {
                    let op = self.choices.pick(&[DivTrunc, DivTrunc, Rem]);
                    Expr::binary(op, self.operand(goal), small(self, 2, 13))
                }
                2 => {
                    let shifts =
                        ["Num.shift_right_by", "Num.shift_left_by", "Num.shift_right_zf_by"];
                    let function =
                        self.choices.pick(&shifts[usize::from(self.settings.is_current)..]);
                    call(
                        function,
                        [self.operand(goal), Expr::integer(self.choices.between(1, 7) as i128)],
                    )
                }
                // A remainder is small enough for the operators that crash on overflow.
                _ => {
                    let remainder = Expr::binary(Rem, self.operand(goal), small(self, 7, 11));
                    Expr::binary(self.choices.pick(&[Add, Mul]), remainder, small(self, 2, 11))
                }
            },
        };
        Some(self.mark(Feature::Arithmetic, value))
    }

    pub(super) fn checked_arithmetic(&mut self, goal: &Goal) -> Option<Expr> {
        use BinaryOp::*;
        // Floats could become NaN, whose bits no one agrees on.
        let ops: &[_] = match self.world.class(&goal.ty) {
            Class::Int => &[Add, Sub, Mul, DivTrunc, Rem],
            _ => &[Add, Sub],
        };
        let op = self.choices.pick(ops);
        let [left, right] = self.operands(goal);
        Some(self.mark(Feature::Overflow, Expr::binary(op, left, right)))
    }

    /// Names a literal, which is generalized, and uses it at the goal's type and at another.
    pub(super) fn generalized_literal(&mut self, goal: &Goal) -> Option<Expr> {
        // A negative literal has other bits at each width.
        let is_goal_signed = matches!(goal.ty.con, Con::Number(number) if number.is_signed());
        let candidates: Vec<_> = NumberType::ALL
            .into_iter()
            .filter(|number| number.is_signed() || !is_goal_signed)
            .collect();
        let other = match self.choices.pick(&candidates) {
            number if number.is_integer() && number.bits() < 128 => number.into(),
            _ => self.number_type(),
        };
        let range = |ty: &Ty| match ty.con {
            Con::Number(number) if number.is_integer() => (number.is_signed(), greatest(number)),
            Con::Number(_) => (true, 100_000),
            _ => (false, 127),
        };
        let (first, second) = (range(&goal.ty), range(&other));
        let limit = first.1.min(second.1).min(1 << 40) as i128;
        let magnitude =
            if self.choices.chance(50) { limit } else { self.choices.between(1, 99) as i128 };
        let is_negative = first.0 && second.0 && self.choices.chance(70);
        let literal = Expr::integer(if is_negative { -magnitude } else { magnitude });
        let name = if self.has_room() && self.choices.chance(30) {
            let name = self.names.fresh("constant");
            self.at_top_level(|this| this.define(&name, None, literal));
            name
        } else {
            self.renamed(&goal.ty, literal)
        };
        let used = self.mark(Feature::GeneralizedLiteral, Expr::var(&name));
        let operands = [used.clone(), self.operand(&Goal::unknown(&other, 0))];
        let mut early = call("Num.add_saturated", operands);
        let mut early_type = other;
        if self.choices.chance(40) {
            early = Expr::lambda(vec![self.pattern(&Ty::unit())], early);
            early_type = Ty::function([Ty::unit()], early_type);
        }
        self.let_bind(&early_type, early);
        Some(used)
    }
}
