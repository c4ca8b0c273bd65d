//! Truth values, boxes, results, and what a value gives to a hasher.

use rocsmith_syntax::resolved::NumberType::{self, U64};

use super::strings::text;
use crate::property::Suite;
use crate::random::Random;

/// An operation that may fail.
pub(super) fn half(n: u8) -> Result<u8, u8> {
    if n.is_multiple_of(2) { Ok(n / 2) } else { Err(n) }
}

pub(crate) fn define(suite: &mut Suite) {
    let bit = |random: &mut Random| random.below(2) as u8;
    let two = |random: &mut Random| (random.below(9) as u8, random.below(9) as u8);
    suite.add("bool.not", bit, |a| a != 1);
    suite.add("box.round_trip", text, |a| a);
    suite.add("result.inspect", two, |(a, b)| {
        (half(a).is_ok(), half(a).is_err(), half(a).unwrap_or(b))
    });
    suite.add("result.map", two, |(a, _)| {
        let (result, text) = (half(a), |n: u8| n.to_string());
        (result.map(text), result.map_err(text), result.map(text).map_err(|n| vec![n]))
    });
    suite.add("result.chain", two, |(a, b)| {
        (half(a).and_then(half), half(a).or(half(b)), half(a).and_then(|x| Ok((x, half(b)?))))
    });

    // The hasher keeps the width and the bits of each number.
    let words = |random: &mut Random| random.list(6, |random| random.number(U64).bits() as u64);
    suite.add("hash.bool", bit, |a| vec![(8u8, a)]);
    suite.add("hash.text", text, |a| Vec::from_iter(a.bytes().map(|byte| (8u8, byte))));
    suite.add("hash.list", words, |a| Vec::from_iter(a.into_iter().map(|word| (64u8, word))));
    suite.add("hash.unordered", words, |a| {
        // A sum with its carries brought around.
        let sum: u128 = a.into_iter().map(u128::from).sum();
        vec![(64u8, sum.checked_sub(1).map_or(0, |less| less % u128::from(u64::MAX) + 1))]
    });
    for ty in NumberType::ALL.into_iter().filter(|ty| !ty.is_float()) {
        suite.types = vec![ty];
        for name in ["hash.number", "hash.signed"].into_iter().take(1 + usize::from(ty.is_signed()))
        {
            suite
                .add(name, move |random| random.number(ty), move |a| vec![(ty.bits(), a.bits())])
                .cost = 4;
        }
    }
}
