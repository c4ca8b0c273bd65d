//! Division, powers and bits of the integer types.

use num_bigint::BigInt;
use rocsmith_syntax::resolved::NumberType;

use crate::number::{Number, Ratio, integer_types};
use crate::property::{Expected, Suite, Tag};
use crate::random::Random;

pub(crate) fn define(suite: &mut Suite) {
    for ty in integer_types() {
        suite.types = vec![ty];
        let one = move |random: &mut Random| random.number(ty);
        let two = move |random: &mut Random| random.pair(ty);
        suite.add("integer.wrapping", two, move |(a, b)| {
            let (a, b) = (a.int(), b.int());
            [&a + &b, &a - &b, a * b].map(|result| Number::wrapping(ty, result)).to_vec()
        });
        type Division = fn(BigInt, BigInt) -> BigInt;
        let divisions: [(_, _, Division); 3] = [
            ("integer.div_trunc", "integer.div_trunc_checked", |a, b| a / b),
            ("integer.div_ceil", "integer.div_ceil_checked", |a, b| -Ratio::new(-a, b).floor()),
            ("integer.rem", "integer.rem_checked", |a, b| a % b),
        ];
        for (plain, checked, divide) in divisions {
            let model = move |(a, b): (Number, Number)| match b.bits() {
                0 => Some(Err(Tag("DivByZero"))),
                _ => Number::checked(ty, divide(a.int(), b.int())).map(Ok),
            };
            suite.add(plain, two, move |pair| model(pair).and_then(Result::ok));
            suite.add(checked, two, model);
        }
        suite.add("integer.is_multiple_of", two, |(a, b)| match b.bits() {
            0 => a.bits() == 0,
            _ => Ratio::new(a.int(), b.int()).is_whole(),
        });
        suite.add("integer.pow", move |random| power_arguments(random, ty), |(a, b)| pow(a, b));
        suite.add("integer.parity", one, |a| (!a.int().bit(0), a.int().bit(0)));
        suite.add("integer.bitwise", two, move |(a, b)| {
            let (a, b) = (a.int(), b.int());
            [&a & &b, &a | &b, &a ^ b, !a].map(|result| Number::wrapping(ty, result)).to_vec()
        });
        let shifted = move |random: &mut Random| {
            let end = random.pick(&[ty.bits() as usize, ty.bits() as usize + 2, 256]);
            (random.number(ty), random.below(end) as u8)
        };
        suite.add("integer.shifts", shifted, move |(a, by)| {
            let by = u32::from(by) % ty.bits().max(32);
            let unsigned = BigInt::from(a.bits());
            let signed = &unsigned - (BigInt::from(a.bits() >> (ty.bits() - 1)) << ty.bits());
            [&unsigned << by, signed >> by, unsigned >> by]
                .map(|n| Number::wrapping(ty, n))
                .to_vec()
        });
        suite.add("integer.bit_counts", one, move |a| {
            let (bits, width) = (a.bits(), ty.bits());
            vec![
                bits.leading_zeros() - (128 - width),
                bits.trailing_zeros().min(width),
                bits.count_ones(),
            ]
        });
    }
}

/// Often a base whose power is next to the end of the type.
pub(super) fn power_arguments(random: &mut Random, ty: NumberType) -> (Number, Number) {
    let most = random.pick(&[4, ty.bits() as usize]);
    let exponent = random.below(most) as u32 + 1;
    let root = Number::greatest(ty).int().nth_root(exponent) + random.between(-1, 1);
    let base = match random.below(4) {
        0 => return (Number::wrapping(ty, random.between(-2, 2)), random.number(ty)),
        1 => return random.pair(ty),
        2 if ty.is_signed() => -root,
        _ => root,
    };
    (Number::wrapping(ty, base), Number::wrapping(ty, exponent))
}

/// A negative exponent gives the reciprocal, truncated.
fn pow(base: Number, exponent: Number) -> Expected {
    // Past this size only the parity of an exponent matters.
    let size = u32::try_from(exponent.int().magnitude()).unwrap_or(u32::MAX);
    let power = base.int().pow(size.min(130 + u32::from(exponent.int().bit(0))));
    match exponent.int() < BigInt::ZERO {
        true if base.bits() == 0 => Expected::crash(),
        true => Number::checked(base.ty, 1 / power).into(),
        false => Number::checked(base.ty, power).into(),
    }
}
