//! Division and the elementary functions of `F32`, `F64` and `Dec`, within the bounds that
//! docs/language.md states.

use std::cmp::Ordering::{Equal, Greater, Less};

use num_bigint::BigInt;
use rocsmith_syntax::resolved::NumberType::{self, Dec, F32};

use super::arithmetic::{Operator, abs, distance, extreme};
use super::real;
use crate::number::{DEC_ONE, FRACTIONS, Number, Ratio, power_of_two};
use crate::property::{Expected, Suite, Tag};
use crate::random::Random;

/// In steps between neighbouring numbers of the type.
const NEARLY_HALF: f64 = 0.501;

/// Under one step, so that a result which the type holds is exact.
const UNDER_ONE: f64 = 0.999;

/// The numbers within `bound` steps of `x`. `None` is a `Dec` out of range.
fn within(x: Ratio, ty: NumberType, bound: f64) -> Vec<Option<Number>> {
    vec![x.clone().round_past(ty, bound), x.round_past(ty, 1.0 - bound)]
}

/// A function of one number. Rust's own decides at a float that is zero, not finite or outside
/// the domain, where IEEE 754 fixes the result.
#[derive(Clone, Copy)]
struct Function {
    exact: fn(&Ratio) -> Option<Ratio>,
    special: fn(f64) -> f64,
}

impl Function {
    fn results(self, a: Number) -> Vec<Option<Number>> {
        let ordinary = a.ty == Dec || (a.is_finite() && a.sign() != Some(Equal));
        match ordinary.then(|| (self.exact)(&a.ratio())).flatten() {
            Some(x) => within(x, a.ty, if a.ty == Dec { NEARLY_HALF } else { UNDER_ONE }),
            None => {
                vec![a.ty.is_float().then(|| Number::from_float(a.ty, (self.special)(a.float())))]
            }
        }
    }
}

const LOG: Function =
    Function { exact: |x| (x.top > BigInt::ZERO).then(|| real::log(x)), special: f64::ln };

fn is_sine(x: &Ratio) -> bool {
    x.top.magnitude() <= x.bottom.magnitude()
}

fn tangent(x: &Ratio) -> Option<Ratio> {
    let (sin, cos) = real::sin_cos(x);
    Some(Ratio::new(sin.top, cos.top))
}

pub(crate) fn define(suite: &mut Suite) {
    for ty in FRACTIONS {
        suite.types = vec![ty];
        let one = move |random: &mut Random| random.number(ty);
        let two = move |random: &mut Random| random.pair(ty);
        suite.add("fraction.div", two, |(a, b)| div(a, b));
        suite.add("fraction.div_checked", two, |(a, b)| match b.sign() {
            Some(Equal) => Some(Err(Tag("DivByZero"))),
            _ => div(a, b).map(Ok),
        });
        suite.add("fraction.class", one, move |a| {
            vec![a.sign().is_none(), ty.is_float() && a.float().is_infinite(), a.is_finite()]
        });
        suite.add("fraction.is_close", two, move |(a, b)| {
            let part = |bottom: u64| Ratio::new(1, bottom).nearest(ty).unwrap();
            let usual = is_close(a, b, part(100_000), part(100_000_000));
            usual.zip(is_close(a, b, part(2), Number::whole(ty, 2)))
        });
        constants(suite, ty);
        elementary(suite, ty);
    }
}

fn constants(suite: &mut Suite, ty: NumberType) {
    let e = real::exp(&Ratio::new(1, 1));
    for (name, value) in
        [("fraction.e", e), ("fraction.pi", real::pi()), ("fraction.tau", real::pi().scaled(1))]
    {
        let value = if ty == Dec { value.round_past(ty, 1.0) } else { value.nearest(ty) };
        suite.add(name, |_| 0u8, move |_| value).cost = usize::MAX;
    }
    if ty.is_float() {
        let values = (Number::from_float(ty, f64::NAN), Number::from_float(ty, f64::INFINITY));
        suite.add("fraction.not_finite", |_| 0u8, move |_| values).cost = usize::MAX;
    }
}

fn elementary(suite: &mut Suite, ty: NumberType) {
    let square = move |random: &mut Random| {
        let root = random.number(ty);
        let square = Operator::Mul.apply(root, root).filter(|_| !random.one_in(3));
        square.map_or(root, |square| if random.one_in(2) { square } else { random.near(square) })
    };
    suite.add("fraction.sqrt", square, sqrt);
    suite.add("fraction.sqrt_checked", square, |a| match a.sign() {
        Some(Less) => Some(Err(Tag("SqrtOfNegative"))),
        _ => sqrt(a).map(Ok),
    });
    let often_near_one = move |random: &mut Random| {
        if random.one_in(3) { near_one(random, ty) } else { random.number(ty) }
    };
    suite.add("fraction.log", often_near_one, |a| Expected::any_of(LOG.results(a)));
    suite
        .add("fraction.log_checked", often_near_one, |a| match a.sign() {
            Some(Less | Equal) => Err::<Number, _>(Tag("LogNeedsPositive")).into(),
            _ => {
                Expected::any_of(LOG.results(a).into_iter().map(|result| result.map(Ok::<_, Tag>)))
            }
        })
        .cost = 4;
    suite.add(
        "fraction.pow",
        move |random| power_arguments(random, ty),
        |(a, b)| Expected::any_of(pow(a, b)),
    );
    trigonometry(suite, ty);
}

fn trigonometry(suite: &mut Suite, ty: NumberType) {
    let sin = Function { exact: |x| Some(real::sin_cos(x).0), special: f64::sin };
    let cos = Function { exact: |x| Some(real::sin_cos(x).1), special: f64::cos };
    let tan = Function { exact: tangent, special: f64::tan };
    for (name, function, units) in
        [("fraction.sin", sin, 2_000), ("fraction.cos", cos, 2_000), ("fraction.tan", tan, 10_000)]
    {
        let model = move |a: Number| match function.results(a)[..] {
            // Only an angle of zero has results that a `Dec` holds.
            [Some(near), _]
                if ty == Dec
                    && a.bits() != 0
                    && near.int().magnitude() <= &(DEC_ONE * 2 + units).into() =>
            {
                Expected::near(near, units)
            }
            ref results => Expected::any_of(results.to_vec()),
        };
        suite.add(name, move |random| angle(random, ty), model);
    }
    let asin = Function { exact: |x| is_sine(x).then(|| real::asin(x)), special: f64::asin };
    let acos = Function { exact: |x| is_sine(x).then(|| real::acos(x)), special: f64::acos };
    let atan = Function { exact: |x| Some(real::atan(x)), special: f64::atan };
    suite.add(
        "fraction.asin",
        move |random| sine(random, ty),
        move |a| Expected::any_of(asin.results(a)),
    );
    suite.add(
        "fraction.acos",
        move |random| sine(random, ty),
        move |a| Expected::any_of(acos.results(a)),
    );
    suite.add(
        "fraction.atan",
        move |random| random.number(ty),
        move |a| Expected::any_of(atan.results(a)),
    );
}

fn div(a: Number, b: Number) -> Option<Number> {
    match a.ty {
        Dec => Number::checked(Dec, (a.int() * DEC_ONE).checked_div(&b.int())?),
        ty => Some(Number::from_float(ty, a.float() / b.float())),
    }
}

fn sqrt(a: Number) -> Option<Number> {
    match a.ty {
        Dec => (a.sign() != Some(Less)).then(|| real::sqrt(&a.ratio()).nearest(Dec))?,
        ty => Some(Number::from_float(ty, a.float().sqrt())),
    }
}

fn is_close(a: Number, b: Number, relative: Number, absolute: Number) -> Option<bool> {
    if a.compare(b) == Some(Equal) {
        return Some(true);
    }
    let allowed = Operator::Mul.apply(relative, extreme(abs(a)?, abs(b)?, Greater))?;
    Some(
        distance(a, b)?
            .compare(extreme(absolute, allowed, Greater))
            .is_some_and(|order| order.is_le()),
    )
}

fn pow(base: Number, exponent: Number) -> Vec<Option<Number>> {
    let ty = base.ty;
    let special = || vec![Some(Number::from_float(ty, base.float().powf(exponent.float())))];
    if !base.is_finite() || !exponent.is_finite() {
        return special();
    }
    let (x, y) = (base.ratio(), exponent.ratio());
    if x.top == BigInt::ZERO || (x.is_negative() && !y.is_whole()) {
        return match (ty, base.sign(), exponent.sign()) {
            (Dec, Some(Equal), Some(Equal)) => vec![Some(Number::whole(ty, 1))],
            (Dec, Some(Equal), Some(Greater)) => vec![Some(base)],
            (Dec, ..) => vec![None],
            _ => special(),
        };
    }
    let log = real::log(&x.clone().abs());
    let size = real::exp(&Ratio::new(log.top * &y.top, log.bottom * &y.bottom));
    let is_subnormal = size.log2() < -1022;
    let power = if x.is_negative() && y.floor().bit(0) { size.negated() } else { size };
    match ty {
        // As a product or a quotient would be. The second is for a hair short of the next `Dec`.
        Dec if y.is_whole() => [160, 30].map(|hair| truncated(power.clone(), hair)).to_vec(),
        _ => within(
            power,
            ty,
            if is_subnormal && ty != Dec && ty != F32 { UNDER_ONE } else { NEARLY_HALF },
        ),
    }
}

/// Toward zero, after adding two to the minus `hair` units to the size.
fn truncated(x: Ratio, hair: u32) -> Option<Number> {
    let scale = power_of_two(hair);
    let negative = x.is_negative();
    let size = x.abs();
    let units = (size.top * DEC_ONE * &scale / size.bottom + 1u8) / scale;
    Number::checked(Dec, if negative { -units } else { units })
}

/// Above or below 1, by a number of steps of any size.
fn near_one(random: &mut Random, ty: NumberType) -> Number {
    let most = if ty == F32 { 23 } else { 56 };
    let steps = random.bits() % (1 << random.below(most));
    let one = Number::whole(ty, 1).bits();
    Number::from_bits(ty, if random.one_in(2) { one + steps } else { one - steps })
}

fn sine(random: &mut Random, ty: NumberType) -> Number {
    let x = match random.below(3) {
        0 => return random.number(ty),
        1 => near_one(random, ty).ratio(),
        _ => Ratio::new(random.bits() as u64, u64::MAX),
    };
    if random.one_in(2) { x.negated() } else { x }.nearest(ty).unwrap()
}

/// Often next to a multiple of a right angle, where taking away the turns cancels most digits.
fn angle(random: &mut Random, ty: NumberType) -> Number {
    if random.one_in(2) {
        return random.number(ty);
    }
    let count = random.bits() as i64 >> (63 - random.below(64));
    let pi = real::pi();
    let multiple = Ratio::new(pi.top * count, pi.bottom * random.pick(&[2, 2, 4, 6]));
    random.near(multiple.nearest(ty).unwrap())
}

fn power_arguments(random: &mut Random, ty: NumberType) -> (Number, Number) {
    let number = |x: Ratio| x.nearest(ty).unwrap_or(Number::whole(ty, 2));
    match random.below(8) {
        0 => random.pair(ty),
        1 => (random.number(ty), Number::whole(ty, random.between(-4, 4))),
        2 => (
            random.decimal(ty),
            number(Ratio::new(random.between(-60, 60), random.pick(&[1, 2, 10]))),
        ),
        3 => {
            let base = Ratio::new(
                random.pick(&[1, 2, 3, 5, 10, -1, -2, -10]),
                random.pick(&[1, 1, 2, 10]),
            );
            (number(base), Number::whole(ty, random.between(-70, 70)))
        }
        // A whole root, to a power.
        4 => {
            let degree = random.pick(&[2, 4, 5]);
            let root = Ratio::new(random.between(1, 40), random.pick(&[1, 1, 2, 10]));
            let base = Ratio::new(root.top.pow(degree), root.bottom.pow(degree));
            (number(base), number(Ratio::new(random.between(-12, 12), degree)))
        }
        // The exponent that leads to some number of the type, however large it must be.
        _ => {
            let base = if random.one_in(2) { near_one(random, ty) } else { random.number(ty) };
            let goal = random.number(ty);
            let log = |x: Number| {
                (x.is_finite() && x.sign() != Some(Equal)).then(|| real::log(&x.ratio().abs()))
            };
            match log(goal).zip(log(base).filter(|log| log.top != BigInt::ZERO)) {
                Some((goal, step)) => {
                    let exponent = Ratio::new(goal.top, step.top);
                    (
                        base,
                        number(if random.one_in(2) {
                            Ratio::new(exponent.floor(), 1)
                        } else {
                            exponent
                        }),
                    )
                }
                None => (base, goal),
            }
        }
    }
}
