//! The operations that every number type has.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use num_bigint::BigInt;
use rocsmith_syntax::resolved::NumberType;

use crate::number::{DEC_ONE, Number};
use crate::property::{Expected, Suite, Tag};
use crate::random::Random;

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Add,
    Sub,
    Mul,
}

impl Operator {
    /// `None` on overflow, which a float does not have.
    pub(super) fn apply(self, a: Number, b: Number) -> Option<Number> {
        if !a.ty.is_float() {
            return Number::checked(a.ty, self.unbounded(a, b));
        }
        // An `f64` is wide enough that rounding again to an `f32` changes nothing.
        let (x, y) = (a.float(), b.float());
        Some(Number::from_float(a.ty, [x + y, x - y, x * y][self as usize]))
    }

    fn unbounded(self, a: Number, b: Number) -> BigInt {
        match self {
            Self::Add => a.int() + b.int(),
            Self::Sub => a.int() - b.int(),
            Self::Mul if a.ty == NumberType::Dec => a.int() * b.int() / DEC_ONE,
            Self::Mul => a.int() * b.int(),
        }
    }
}

pub(super) fn abs(a: Number) -> Option<Number> {
    match a.ty.is_float() {
        true => Some(Number::from_float(a.ty, a.float().abs())),
        false => Number::checked(a.ty, a.int().magnitude().clone().into()),
    }
}

pub(super) fn distance(a: Number, b: Number) -> Option<Number> {
    if a.compare(b) == Some(Greater) {
        Operator::Sub.apply(a, b)
    } else {
        Operator::Sub.apply(b, a)
    }
}

/// The second, unless the first is beyond it in this direction.
pub(super) fn extreme(a: Number, b: Number, direction: Ordering) -> Number {
    if a.compare(b) == Some(direction) { a } else { b }
}

pub(crate) fn define(suite: &mut Suite) {
    for ty in NumberType::ALL {
        suite.types = vec![ty];
        let one = move |random: &mut Random| random.number(ty);
        let two = move |random: &mut Random| random.pair(ty);
        for (operator, [plain, checked, saturated]) in [
            (Operator::Add, ["number.add", "number.add_checked", "number.add_saturated"]),
            (Operator::Sub, ["number.sub", "number.sub_checked", "number.sub_saturated"]),
            (Operator::Mul, ["number.mul", "number.mul_checked", "number.mul_saturated"]),
        ] {
            suite.add(plain, two, move |(a, b)| operator.apply(a, b));
            suite.add(checked, two, move |(a, b)| {
                operator.apply(a, b).filter(|result| result.is_finite()).ok_or(Tag("Overflow"))
            });
            suite.add(saturated, two, move |(a, b)| {
                operator
                    .apply(a, b)
                    .unwrap_or_else(|| Number::saturating(ty, operator.unbounded(a, b)))
            });
        }
        suite.add("number.neg", one, move |a| match (ty.is_float(), ty.is_signed()) {
            (true, _) => Some(Number::from_float(ty, -a.float())),
            (_, true) => Number::checked(ty, -a.int()),
            _ => Some(Number::wrapping(ty, -a.int())),
        });
        suite.add("number.abs", one, abs);
        suite.add("number.abs_diff", two, |(a, b)| distance(a, b));
        suite.add("number.min", two, |(a, b)| extreme(a, b, Less));
        suite.add("number.max", two, |(a, b)| extreme(a, b, Greater));
        suite.add("number.order", two, |(a, b)| {
            let tests = [Ordering::is_lt, Ordering::is_le, Ordering::is_gt, Ordering::is_ge];
            tests.map(|test| a.compare(b).is_some_and(test)).to_vec()
        });
        suite.add("number.compare", two, |(a, b)| match a.compare(b) {
            Some(order) => Tag(["LT", "EQ", "GT"][(order as i8 + 1) as usize]).into(),
            None => Expected::open(),
        });
        suite.add("number.sign", one, |a| {
            [Less, Equal, Greater].map(|sign| a.sign() == Some(sign)).to_vec()
        });
        if !ty.is_float() {
            suite.add("number.equal", two, |(a, b)| (a.int() == b.int(), a.int() != b.int()));
        }
    }
}
