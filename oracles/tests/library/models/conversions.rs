//! From each number type to each other, and to bits.

use num_bigint::BigInt;
use rocsmith_syntax::resolved::NumberType::{self, Dec, F32, F64};

use crate::number::{Number, Ratio};
use crate::property::{Expected, Suite, Tag};
use crate::random::Random;

pub(crate) fn define(suite: &mut Suite) {
    for from in NumberType::ALL {
        for to in NumberType::ALL {
            suite.types = vec![from, to];
            between(suite, from, to);
        }
        suite.types = vec![from];
        within(suite, from);
    }
}

/// Often a number of the other type, or one halfway between two of them, or next to either.
pub(super) fn argument(random: &mut Random, from: NumberType, to: NumberType) -> Number {
    let (own, other) = (random.number(from), random.number(to));
    let next = Number::from_bits(to, other.bits() ^ 1);
    if random.one_in(3) || !other.is_finite() || !next.is_finite() {
        return own;
    }
    let (a, b) = (other.ratio(), random.pick(&[other, next]).ratio());
    let middle = Ratio::new(a.top * &b.bottom + b.top * &a.bottom, a.bottom * b.bottom * 2);
    middle.nearest(from).map_or(own, |number| random.near(number))
}

fn between(suite: &mut Suite, from: NumberType, to: NumberType) {
    let one = move |random: &mut Random| argument(random, from, to);
    if !to.is_integer() {
        suite.add("convert.to_fraction", one, move |a| nearest(a, to));
    } else if from.is_integer() {
        // An unsigned type takes the bits, and a signed one the value.
        suite
            .add("convert.wrapping", one, move |a| {
                vec![
                    Number::wrapping(to, if to.is_signed() { a.int() } else { a.bits().into() });
                    2
                ]
            })
            .cost = 4;
        suite
            .add("convert.checked", one, move |a| {
                Number::checked(to, a.int()).ok_or(Tag("OutOfBounds"))
            })
            .cost = 2;
    } else {
        suite.add("convert.to_whole", one, move |a| {
            to_whole(a, to).map_or(Expected::open(), Expected::from)
        });
    }
    if to.is_float() {
        suite.add("convert.to_float", one, move |a| nearest(a, to));
        suite.add("convert.to_float_checked", one, move |a| {
            nearest(a, to)
                .filter(|float| float.is_finite() || !a.is_finite())
                .ok_or(Tag("OutOfBounds"))
        });
    }
}

pub(super) fn nearest(a: Number, to: NumberType) -> Option<Number> {
    match a.ty.is_float() && to.is_float() {
        true => Some(Number::from_float(to, a.float())),
        false => a.is_finite().then(|| a.ratio().nearest(to))?,
    }
}

/// Down, up, and to the nearest with halves away from zero, if the type holds all three.
fn to_whole(a: Number, to: NumberType) -> Option<Vec<Number>> {
    let x = a.is_finite().then(|| a.ratio())?;
    let size = x.clone().abs();
    let rounded: BigInt = (size.top * 2 + &size.bottom) / (size.bottom * 2);
    let rounded = if x.is_negative() { -rounded } else { rounded };
    [x.floor(), -x.negated().floor(), rounded].into_iter().map(|n| Number::checked(to, n)).collect()
}

fn within(suite: &mut Suite, ty: NumberType) {
    let one = move |random: &mut Random| random.number(ty);
    suite
        .add(
            "convert.from_bool",
            |random| random.below(2) as u8,
            move |a| Number::whole(ty, a.into()),
        )
        .cost = 10;
    if ty.is_integer() {
        suite
            .add("convert.limits", |_| 0u8, move |_| (Number::least(ty), Number::greatest(ty)))
            .cost = usize::MAX;
    }
    if !ty.is_integer() {
        suite.add("convert.bits", one, |a| (a.bits(), a));
    }
    if ty == Dec {
        suite.add("convert.dec_units", one, |a| (a.int(), a));
    }
    let (greatest, precision) = match ty {
        F32 => (f32::MAX.into(), 23),
        F64 => (f64::MAX, 52),
        _ => return,
    };
    let limits = (Number::from_float(ty, -greatest), Number::from_float(ty, greatest));
    suite.add("convert.limits", |_| 0u8, move |_| limits).cost = usize::MAX;
    suite.add("convert.float_parts", one, move |a| {
        let size = a.bits() % (1 << (ty.bits() - 1));
        ((size != a.bits(), size >> precision, size % (1 << precision)), a)
    });
}
