//! The operations on numbers that only the current dialect has, or that it defines otherwise.

use num_bigint::BigInt;
use rocsmith_syntax::resolved::NumberType::{self, Dec, F32, F64, I128, U64};

use super::conversions::{argument, nearest};
use super::integers::power_arguments;
use crate::number::{FRACTIONS, Number, Ratio, integer_types};
use crate::property::{Expected, Suite, Tag};
use crate::random::Random;

const OUT_OF_RANGE: Tag = Tag("OutOfRange");

pub(crate) fn define(suite: &mut Suite) {
    for ty in integer_types() {
        suite.types = vec![ty];
        divisions(suite, ty);
        digits_and_bits(suite, ty);
    }
    for ty in FRACTIONS {
        suite.types = vec![ty];
        fractions(suite, ty);
    }
    for from in NumberType::ALL {
        suite.types = vec![from];
        let finite = move |random: &mut Random| {
            Some(random.number(from)).filter(|it| it.is_finite()).unwrap_or(Number::whole(from, 1))
        };
        suite.add("number.read_back", finite, Ok::<_, Tag>).cost = 2;
        for to in NumberType::ALL {
            suite.types = vec![from, to];
            conversions(suite, from, to);
        }
    }
}

fn divisions(suite: &mut Suite, ty: NumberType) {
    let two = move |random: &mut Random| random.pair(ty);
    let ratio = |a: Number, b: Number| (b.bits() != 0).then(|| Ratio::new(a.int(), b.int()));
    suite.add("integer.try_div", two, move |(a, b)| {
        let tried = |round: fn(Ratio) -> BigInt| {
            Number::checked(ty, round(ratio(a, b).ok_or(Tag("DivByZero"))?)).ok_or(Tag("Overflow"))
        };
        (tried(|it| it.top / it.bottom), tried(|it| -it.negated().floor()))
    });
    suite.add("integer.div_floor", two, move |(a, b)| Number::checked(ty, ratio(a, b)?.floor()));
    suite.add("integer.modulo", two, move |(a, b)| Some(a.int() - ratio(a, b)?.floor() * b.int()));
    suite.add("integer.distance", two, |(a, b)| {
        BigInt::from((a.int() - b.int()).magnitude().clone())
    });
    suite.add(
        "integer.try_pow",
        move |random| power_arguments(random, ty),
        move |(a, b)| {
            // Past this size only the parity of an exponent matters.
            let size = u32::try_from(b.int().magnitude()).unwrap_or(u32::MAX);
            let power = a.int().pow(size.min(130 + u32::from(b.int().bit(0))));
            if b.int() < BigInt::ZERO && power.bits() != 1 {
                return Err(Tag("Underflow"));
            }
            Number::checked(ty, power).ok_or(Tag("Overflow"))
        },
    );
}

fn digits(random: &mut Random, number: &BigInt) -> Vec<u8> {
    let zeros = vec![0; random.below(2)];
    [zeros, number.magnitude().to_radix_be(10)].concat()
}

fn digits_and_bits(suite: &mut Suite, ty: NumberType) {
    let shifted = move |random: &mut Random| (random.number(ty), random.below(256) as u8);
    suite.add("integer.shifts_within_width", shifted, move |(a, by)| {
        let by = u32::from(by) % ty.bits();
        [a.int() << by, a.int() >> by, (a.bits() >> by).into()]
            .map(|n| Number::wrapping(ty, n))
            .to_vec()
    });
    let written = move |random: &mut Random| {
        let number = random.number(ty).int() + random.below(2);
        digits(random, &number)
    };
    suite
        .add("integer.from_digits", written, move |digits| {
            Number::checked(ty, digits.iter().fold(BigInt::ZERO, |sum, it| sum * 10 + it))
                .ok_or(OUT_OF_RANGE)
        })
        .cost = 2;
    let placed = |random: &mut Random| {
        let bytes = random.list(24, |random| random.bits() as u8);
        let index = random.index(bytes.len() / 2);
        (bytes, index)
    };
    if ty.bits() > 8 {
        suite.add("integer.from_bytes", placed, move |(bytes, at)| {
            let part = bytes.get(at as usize..).and_then(|rest| rest.get(..ty.bits() as usize / 8));
            part.map(|it| Number::wrapping(ty, BigInt::from_signed_bytes_le(it)))
                .ok_or(Tag("OutOfBounds"))
        });
    }
    if ty == U64 {
        let arguments = move |random: &mut Random| {
            (random.number(ty), placed(random).0, random.below(10) as u8)
        };
        suite.add("integer.to_bytes", arguments, |(a, bytes, count)| {
            let own = (a.bits() as u64).to_le_bytes();
            own.get(..count.into()).map(|it| [&bytes, it].concat()).ok_or(Tag("OutOfBounds"))
        });
    }
}

fn fractions(suite: &mut Suite, ty: NumberType) {
    let square = move |random: &mut Random| Number::whole(ty, random.between(-3, 200).pow(3));
    suite.add("fraction.sqrt_or_crash", square, move |a| {
        (!a.ratio().is_negative()).then(|| super::real::sqrt(&a.ratio()).nearest(ty))?
    });
    // Quarters are exact in each type.
    let quarters = move |random: &mut Random| {
        Ratio::new(random.between(1, 99) * random.pick(&[1, -1]), 4).nearest(ty).unwrap()
    };
    suite.add(
        "fraction.whole_quotients",
        move |random| (quarters(random), quarters(random)),
        move |(a, b)| {
            let [a, b] = [a, b].map(|it| it.ratio().scaled(2).floor());
            let all = [
                Ratio::new(&a / &b, 1),
                Ratio::new(Ratio::new(a.clone(), b.clone()).floor(), 1),
                Ratio::new(a % b, 4),
            ];
            // The sign of a float's zero is not part of the model.
            match ty.is_float() && all.iter().any(|it| it.top == BigInt::ZERO) {
                true => Expected::open(),
                false => Vec::from_iter(all.into_iter().flat_map(|it| it.nearest(ty))).into(),
            }
        },
    );
    let parts = |random: &mut Random| {
        let [whole, fraction] = [(); 2].map(|()| BigInt::from(random.below(100_000)));
        (digits(random, &whole), digits(random, &fraction))
    };
    suite.add("fraction.from_digits", parts, move |(whole, fraction)| {
        let top = whole.iter().chain(&fraction).fold(BigInt::ZERO, |sum, it| sum * 10 + it);
        Ratio::new(top, BigInt::from(10).pow(fraction.len() as u32)).nearest(ty).ok_or(OUT_OF_RANGE)
    });
    if ty == Dec {
        suite.add(
            "convert.dec_to_whole",
            |random| random.number(Dec),
            |a| roundings(a.ratio()).to_vec(),
        );
        return;
    }
    suite.add(
        "fraction.float_equal",
        move |random| random.pair(ty),
        |(a, b)| (a.float() == b.float(), a.float() == b.float()),
    );
    suite
        .add(
            "number.print_with_exponent",
            move |random| random.number(ty),
            |a| {
                let plain = super::number_text::print(a);
                let (sign, size) = plain.split_at(usize::from(plain.starts_with('-')));
                let digits = size.replace('.', "");
                let Some(first) = digits.find(|it| it != '0').filter(|_| a.is_finite()) else {
                    return plain;
                };
                let exponent = size.find('.').unwrap_or(size.len()) as i64 - 1 - first as i64;
                let (lead, rest) = digits[first..].trim_end_matches('0').split_at(1);
                let point = if rest.is_empty() { "" } else { "." };
                if (-4..16).contains(&exponent) {
                    plain
                } else {
                    format!("{sign}{lead}{point}{rest}e{exponent}")
                }
            },
        )
        .cost = 2;
}

/// Down, up, to the nearest with halves away from zero, and toward zero.
fn roundings(x: Ratio) -> [BigInt; 4] {
    let half = if x.is_negative() { -x.bottom.clone() } else { x.bottom.clone() };
    [
        x.floor(),
        -x.clone().negated().floor(),
        (&x.top * 2 + half) / (&x.bottom * 2),
        x.top / x.bottom,
    ]
}

fn conversions(suite: &mut Suite, from: NumberType, to: NumberType) {
    let one = move |random: &mut Random| argument(random, from, to);
    let rounded =
        move |a: Number, way: usize| a.is_finite().then(|| roundings(a.ratio())[way].clone());
    let fitted =
        move |a, way| rounded(a, way).and_then(|it| Number::checked(to, it)).ok_or(OUT_OF_RANGE);
    let holds = |end: fn(NumberType) -> Number| end(from).ratio().nearest(to).is_some();
    let always_fits = match to {
        _ if to == from => true,
        F64 => true,
        F32 => from.is_integer(),
        _ => from.is_integer() && holds(Number::least) && holds(Number::greatest),
    };
    if always_fits {
        suite.add("convert.widen", one, move |a| nearest(a, to)).cost = 6;
    } else if to.is_integer() && (from, to) != (Dec, I128) {
        suite.add("convert.try_value", one, move |a| fitted(a, 3)).cost = 3;
        suite
            .add("convert.wrap_value", one, move |a| match rounded(a, 3) {
                Some(whole) => Number::wrapping(to, whole).into(),
                None => Expected::open(),
            })
            .cost = 3;
        if !from.is_integer() {
            suite
                .add("convert.try_rounded", one, move |a| {
                    Vec::from_iter((0..3).map(|way| fitted(a, way)))
                })
                .cost = 2;
        }
    } else if to == F32 || to == Dec && from.is_integer() {
        suite.add("convert.try_value", one, move |a| match nearest(a, to) {
            // Roc's documents leave open what becomes of these.
            _ if !a.is_finite()
                || to == F32 && from == F64 && a.float().abs() > f32::MAX.into() =>
            {
                Expected::open()
            }
            result => result.ok_or(OUT_OF_RANGE).into(),
        });
    }
    if to.is_float() && (from == to || !always_fits) {
        suite.add("convert.narrow_float", one, move |a| nearest(a, to));
    }
    if to == from {
        suite.add("convert.try_value", one, Ok::<_, Tag>).cost = 10;
    }
}
