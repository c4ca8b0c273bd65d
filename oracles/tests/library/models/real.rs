//! Elementary functions by their power series, to hundreds of bits.

use std::sync::LazyLock;

use num_bigint::BigInt;

use crate::number::{Ratio, power_of_two};

/// The bits after the point.
const PLACES: u32 = 400;

/// Enough to take the whole turns from the greatest float.
const PI_PLACES: u32 = 1600;

/// By Machin's formula.
static PI: LazyLock<BigInt> = LazyLock::new(|| {
    let arccot = |n: u8| odd_series(power_of_two(PI_PLACES) / n, -1, PI_PLACES);
    arccot(5) * 16 - arccot(239) * 4
});

static LN_2: LazyLock<BigInt> =
    LazyLock::new(|| odd_series(power_of_two(PLACES) / 3, 1, PLACES) * 2);

fn fixed(x: &Ratio, places: u32) -> BigInt {
    (&x.top << places) / &x.bottom
}

fn ratio(fixed: BigInt, places: u32) -> Ratio {
    Ratio::new(fixed, power_of_two(places))
}

/// Truncates toward zero, so that the terms of a series end.
fn product(a: &BigInt, b: &BigInt, places: u32) -> BigInt {
    BigInt::from_biguint(a.sign() * b.sign(), (a.magnitude() * b.magnitude()) >> places)
}

/// With a `sign` of -1 the arctangent, and with 1 its hyperbolic kin.
fn odd_series(x: BigInt, sign: i8, places: u32) -> BigInt {
    let square = product(&x, &x, places) * sign;
    let (mut sum, mut power, mut odd) = (BigInt::ZERO, x, 1u32);
    while power != BigInt::ZERO {
        sum += &power / odd;
        (power, odd) = (product(&power, &square, places), odd + 2);
    }
    sum
}

/// The terms of the exponential series.
fn terms(x: BigInt, places: u32) -> impl Iterator<Item = BigInt> {
    let mut n = 0u32;
    std::iter::successors(Some(power_of_two(places)), move |term| {
        n += 1;
        Some(product(term, &x, places) / n).filter(|next| *next != BigInt::ZERO)
    })
}

/// More for a tiny number, whose result is tiny too.
fn places_for(x: &Ratio) -> u32 {
    PLACES + (-x.log2()).max(0) as u32
}

pub(super) fn pi() -> Ratio {
    ratio(PI.clone(), PI_PLACES)
}

pub(super) fn sqrt(x: &Ratio) -> Ratio {
    let places = places_for(x);
    ratio(fixed(x, 2 * places).sqrt(), places)
}

pub(super) fn log(x: &Ratio) -> Ratio {
    let twos = x.log2();
    let Ratio { top, bottom } = x.clone().scaled(-twos);
    let series = odd_series(fixed(&Ratio::new(&top - &bottom, top + bottom), PLACES), 1, PLACES);
    ratio(series * 2 + &*LN_2 * twos, PLACES)
}

/// An argument that no type's range reaches is cut short.
pub(super) fn exp(x: &Ratio) -> Ratio {
    let limit = power_of_two(PLACES + 10);
    let x = fixed(x, PLACES).clamp(-&limit, limit);
    ratio(terms(&x % &*LN_2, PLACES).sum(), PLACES).scaled((x / &*LN_2).try_into().unwrap())
}

pub(super) fn sin_cos(x: &Ratio) -> (Ratio, Ratio) {
    let places = places_for(x);
    let angle = product(&(fixed(x, PI_PLACES) % (&*PI * 2)), &1.into(), PI_PLACES - places);
    let mut sums = [BigInt::ZERO, BigInt::ZERO, BigInt::ZERO, BigInt::ZERO];
    terms(angle, places).enumerate().for_each(|(n, term)| sums[n % 4] += term);
    (ratio(&sums[1] - &sums[3], places), ratio(&sums[0] - &sums[2], places))
}

/// The angle of a point that is not on the negative half of the x-axis.
fn angle_of(mut x: BigInt, y: BigInt, places: u32) -> Ratio {
    // Each step halves the angle.
    for _ in 0..5 {
        x += (&x * &x + &y * &y).sqrt();
    }
    ratio(odd_series((y << places) / x, -1, places) * 32, places)
}

pub(super) fn atan(x: &Ratio) -> Ratio {
    let places = places_for(x);
    angle_of(power_of_two(places), fixed(x, places), places)
}

pub(super) fn asin(x: &Ratio) -> Ratio {
    let places = places_for(x);
    let sine = fixed(x, places);
    angle_of((power_of_two(2 * places) - &sine * &sine).sqrt(), sine, places)
}

pub(super) fn acos(x: &Ratio) -> Ratio {
    let root = |top: BigInt| fixed(&Ratio::new(top, x.bottom.clone()), 2 * PLACES).sqrt();
    angle_of(root(&x.bottom + &x.top), root(&x.bottom - &x.top), PLACES).scaled(1)
}
