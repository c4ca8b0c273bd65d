//! Iterators and ranges, against Rust's. A result is the first twelve items, and whether the size
//! that was claimed is true.

use num_bigint::BigInt;

use super::lists::{bytes, skip, take};
use crate::number::{Number, integer_types};
use crate::property::Suite;
use crate::random::Random;

fn drained<T>(items: impl IntoIterator<Item = T>) -> (Vec<T>, bool) {
    (take(items, 12), true)
}

fn adapt(items: Vec<u8>, (code, n): (u8, u8), start: &[u8]) -> Vec<u8> {
    let items = items.into_iter();
    match code {
        0 => items.map(|item| item.wrapping_add(n)).collect(),
        1 | 2 => items.filter(|item| (*item < n) == (code == 1)).collect(),
        3 => take(items, n.into()),
        4 => skip(items, n.into()),
        5 if n == 0 => Vec::new(),
        5 => items.step_by(n.into()).collect(),
        6 => items.chain([n]).collect(),
        7 | 9 => [n].into_iter().chain(items).collect(),
        8 => items.chain(start.iter().rev().copied()).collect(),
        _ => items.chain((1..=n).rev()).collect(),
    }
}

fn members(low: Number, high: Number, step: BigInt, is_inclusive: bool) -> Vec<BigInt> {
    let end = high.int() + u8::from(is_inclusive);
    let all = std::iter::successors(Some(low.int()), |n| Some(n + &step));
    all.take_while(|n| *n < end && step > BigInt::ZERO).collect()
}

pub(crate) fn define(suite: &mut Suite) {
    let step = |random: &mut Random| (random.below(11) as u8, random.below(7) as u8);
    suite.add(
        "iter.adapters",
        move |random| (bytes(random), random.list(6, step)),
        |(start, steps)| {
            drained(steps.into_iter().fold(start.clone(), |items, step| adapt(items, step, &start)))
        },
    );
    for ty in integer_types() {
        suite.types = vec![ty];
        let ends = move |random: &mut Random| {
            let centre = random.number(ty).int();
            let mut end =
                |least, most| Number::saturating(ty, &centre + random.between(least, most));
            (end(-12, 2), end(-2, 12))
        };
        suite
            .add("range.by_one", ends, |(a, b)| {
                (drained(members(a, b, 1.into(), true)), drained(members(a, b, 1.into(), false)))
            })
            .cost = 4;
        let stepped = move |random: &mut Random| {
            let (low, high) = ends(random);
            (
                (random.below(2) as u8, random.below(2) as u8),
                low,
                high,
                Number::saturating(ty, random.between(-1, 5).into()),
            )
        };
        suite
            .add("range.stepped", stepped, |((is_inclusive, is_backwards), low, high, step)| {
                let mut all = members(low, high, step.int(), is_inclusive == 1);
                if is_backwards == 1 {
                    all.reverse();
                }
                drained(all)
            })
            .cost = 2;
    }
}
