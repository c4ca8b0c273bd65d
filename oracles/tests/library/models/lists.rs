//! Lists, against Rust's slices and iterators.

use std::cmp::Ordering::{Equal, Greater, Less};

use rocsmith_syntax::resolved::NumberType::{self, Dec, F64, I8, I64, I128, U8, U64, U128};

use super::arithmetic::{Operator, extreme};
use super::small_modules::half;
use crate::number::{Number, Ratio};
use crate::property::{Expected, Suite, Tag};
use crate::random::Random;

/// On the heap, so that a wrong count of references shows too.
pub(super) fn word(random: &mut Random) -> String {
    random.pick(&["a", "a", "b", "b", "c", ""]).to_owned()
}

pub(super) fn words(random: &mut Random) -> Vec<String> {
    random.list(20, word)
}

fn byte(random: &mut Random) -> u8 {
    random.pick(&[0, 2, 2, 4, 6, 8, 8, 1, 5])
}

pub(super) fn bytes(random: &mut Random) -> Vec<u8> {
    random.list(20, byte)
}

fn with_word(random: &mut Random) -> (Vec<String>, String) {
    (words(random), word(random))
}

pub(super) fn with_byte(random: &mut Random) -> (Vec<u8>, u8) {
    (bytes(random), byte(random))
}

pub(super) fn with_index(random: &mut Random) -> (Vec<String>, u64) {
    let list = words(random);
    let index = random.index(list.len());
    (list, index)
}

pub(super) fn with_indices(random: &mut Random) -> (Vec<String>, u64, u64) {
    let (list, first) = with_index(random);
    let second = random.index(list.len());
    (list, first, second)
}

pub(super) fn with_index_and_word(random: &mut Random) -> (Vec<String>, u64, String) {
    let (list, index) = with_index(random);
    (list, index, word(random) + random.pick(&["", "!"]))
}

fn with_part(random: &mut Random) -> (Vec<String>, Vec<String>) {
    let list = words(random);
    let (front, back) = list.split_at(random.below(list.len() + 1));
    let parts = [front.to_vec(), back.to_vec(), random.list(2, word), words(random)];
    (list, random.pick(&parts))
}

pub(super) fn take<T>(items: impl IntoIterator<Item = T>, count: u64) -> Vec<T> {
    items.into_iter().take(count as usize).collect()
}

pub(super) fn skip<T>(items: impl IntoIterator<Item = T>, count: u64) -> Vec<T> {
    items.into_iter().skip(count as usize).collect()
}

fn reversed<T>(list: Vec<T>) -> Vec<T> {
    list.into_iter().rev().collect()
}

pub(crate) fn define(suite: &mut Suite) {
    elements(suite);
    slices(suite);
    walks(suite);
    for ty in [U8, I8, U64, I64, U128, I128, F64, Dec] {
        suite.types = vec![ty];
        numbers(suite, ty);
    }
}

fn elements(suite: &mut Suite) {
    suite.add("list.len", words, |a| (a.len(), a.is_empty()));
    suite.add("list.first", words, |a| a.first().cloned().ok_or(Tag("ListWasEmpty")));
    suite.add("list.last", words, |a| a.last().cloned().ok_or(Tag("ListWasEmpty")));
    suite.add("list.get", with_index, |(a, at)| {
        a.get(at as usize).cloned().ok_or(Tag("OutOfBounds"))
    });
    let replace = |(mut a, at, mut value): (Vec<String>, u64, String)| {
        if let Some(element) = a.get_mut(at as usize) {
            std::mem::swap(element, &mut value);
        }
        (a, value)
    };
    suite.add("list.replace", with_index_and_word, replace);
    suite.add("list.set", with_index_and_word, move |arguments| replace(arguments).0);
    suite.add("list.update", with_index_and_word, |(mut a, at, more)| {
        a.iter_mut().skip(at as usize).take(1).for_each(|element| *element += &more);
        a
    });
    suite.add("list.swap", with_indices, |(mut a, i, j)| {
        if i.max(j) < a.len() as u64 {
            a.swap(i as usize, j as usize);
        }
        a
    });
    suite.add("list.append", with_word, |(a, b)| [a, vec![b]].concat());
    suite.add("list.prepend", with_word, |(a, b)| [vec![b], a].concat());
    suite.add("list.add_if_even", with_byte, |(a, b)| {
        let more = Vec::from_iter(half(b));
        ([&a[..], &more].concat(), [more, a].concat())
    });
    suite.add(
        "list.repeat",
        |random| (word(random), random.below(20) as u64),
        |(a, count)| vec![a; count as usize],
    );
    suite.add("list.contains", with_word, |(a, b)| a.contains(&b));
    suite.add("list.equal", with_part, |(a, b)| a == b);
}

fn slices(suite: &mut Suite) {
    suite.add("list.concat", with_part, |(a, b)| [a, b].concat());
    suite.add("list.join", |random| random.list(4, words), |a| a.concat());
    suite.add("list.reverse", words, reversed);
    suite.add("list.intersperse", with_word, |(a, b)| a.chunks(1).collect::<Vec<_>>().join(&b));
    suite.add("list.starts_with", with_part, |(a, b)| a.starts_with(&b));
    suite.add("list.ends_with", with_part, |(a, b)| a.ends_with(&b));
    suite.add("list.take_first", with_index, |(a, count)| take(a, count));
    suite.add("list.drop_first", with_index, |(a, count)| skip(a, count));
    suite.add("list.take_last", with_index, |(a, count)| reversed(take(reversed(a), count)));
    suite.add("list.drop_last", with_index, |(a, count)| reversed(skip(reversed(a), count)));
    suite.add("list.drop_at", with_index, |(a, at)| {
        [take(a.clone(), at), skip(skip(a, at), 1)].concat()
    });
    suite.add("list.sublist", with_indices, |(a, start, count)| take(skip(a, start), count));
    suite.add("list.split_at", with_index, |(a, at)| (take(a.clone(), at), skip(a, at)));
    suite.add("list.chunks_of", with_index, |(a, size)| match size {
        0 => Vec::new(),
        _ => a.chunks(size as usize).map(<[_]>::to_vec).collect(),
    });
    suite.add("list.split_on", with_word, |(a, b)| {
        a.split(|x| *x == b).map(<[_]>::to_vec).collect::<Vec<_>>()
    });
    suite.add("list.split_on_list", with_part, |(a, b)| {
        let mut parts = vec![Vec::new()];
        for element in a {
            let part = parts.last_mut().unwrap();
            part.push(element);
            if !b.is_empty() && part.ends_with(&b) {
                part.truncate(part.len() - b.len());
                parts.push(Vec::new());
            }
        }
        parts
    });
    let around = |a: &[String], at: Option<usize>| {
        at.map(|at| (a[..at].to_vec(), a[at + 1..].to_vec())).ok_or(Tag("NotFound"))
    };
    suite.add("list.split_first", with_word, move |(a, b)| {
        around(&a, a.iter().position(|x| *x == b))
    });
    suite.add("list.split_last", with_word, move |(a, b)| {
        around(&a, a.iter().rposition(|x| *x == b))
    });
}

fn walks(suite: &mut Suite) {
    suite.add("list.walk", with_index, |(a, from)| (a.clone(), reversed(a.clone()), skip(a, from)));
    suite.add("list.walk_until", with_index_and_word, |(a, from, last)| {
        let through =
            |list: Vec<String>| list.split_inclusive(|x| *x == last).next().unwrap_or(&[]).to_vec();
        (through(a.clone()), through(reversed(a.clone())), through(skip(a, from)))
    });
    suite.add("list.indexed", words, |a| Vec::from_iter(a.into_iter().enumerate()));
    suite.add("list.indexed_until", with_word, |(a, b)| {
        Vec::from_iter(a.into_iter().take_while(|x| *x != b).enumerate())
    });
    suite
        .add("list.try_halving", bytes, |a| a.into_iter().map(half).collect::<Result<Vec<_>, _>>());
    suite.add("list.partition_halving", bytes, |a| {
        let results = a.into_iter().map(half);
        (Vec::from_iter(results.clone().flatten()), Vec::from_iter(results.filter_map(Result::err)))
    });
    suite
        .add("list.map", with_word, |(a, b)| Vec::from_iter(a.into_iter().map(|x| (x, b.clone()))));
    suite.add(
        "list.zip2",
        |random| (words(random), bytes(random)),
        |(a, b)| Vec::from_iter(a.into_iter().zip(b)),
    );
    suite.add(
        "list.zip3",
        |random| (bytes(random), bytes(random), bytes(random)),
        |(a, b, c)| Vec::from_iter(a.into_iter().zip(b).zip(c).map(|((a, b), c)| (a, b, c))),
    );
    suite.add(
        "list.zip4",
        |random| (bytes(random), bytes(random), bytes(random), bytes(random)),
        |(a, b, c, d)| {
            Vec::from_iter(a.into_iter().zip(b).zip(c).zip(d).map(|(((a, b), c), d)| (a, b, c, d)))
        },
    );
    suite.add("list.filter", with_byte, |(a, limit)| {
        let (kept, dropped): (Vec<u8>, Vec<u8>) = a.into_iter().partition(|n| *n < limit);
        (kept.clone(), dropped, kept.len())
    });
    suite.add("list.quantify", with_byte, |(a, limit)| {
        (a.iter().any(|n| *n < limit), a.iter().all(|n| *n < limit))
    });
    suite.add("list.find", with_byte, |(a, limit)| {
        let found = [a.iter().position(|n| *n < limit), a.iter().rposition(|n| *n < limit)];
        let [first, last] = found.map(|at| at.ok_or(Tag("NotFound")));
        (first.map(|at| a[at]), last.map(|at| a[at]), first, last)
    });
    // The second of each pair tells equal keys apart.
    let keyed = |random: &mut Random| Vec::from_iter(random.list(140, byte).into_iter().zip(0u8..));
    suite.add("list.sort_by_key", keyed, |mut a| {
        a.sort_by_key(|pair| pair.0);
        a
    });
}

fn numbers(suite: &mut Suite, ty: NumberType) {
    let ordered = move |random: &mut Random| {
        let mut list = random.list(20, |random| random.number(ty));
        list.retain(|n| n.sign().is_some());
        list
    };
    suite
        .add("list.sort", ordered, |a| {
            let (mut rising, mut falling) = (a.clone(), a);
            rising.sort_by(|x, y| x.compare(*y).unwrap());
            falling.sort_by(|x, y| y.compare(*x).unwrap());
            (rising, falling)
        })
        .cost = 4;
    for (name, direction) in [("list.min", Less), ("list.max", Greater)] {
        suite
            .add(name, ordered, move |a| {
                a.into_iter()
                    .reduce(|best, n| extreme(n, best, direction))
                    .ok_or(Tag("ListWasEmpty"))
            })
            .cost = 8;
    }
    for (name, operator, start) in
        [("list.sum", Operator::Add, 0), ("list.product", Operator::Mul, 1)]
    {
        let few = move |random: &mut Random| random.list(4, |random| random.number(ty));
        suite
            .add(name, few, move |a| {
                a.into_iter().try_fold(Number::whole(ty, start), |all, n| operator.apply(all, n))
            })
            .cost = 4;
    }
    suite.add(
        "list.range",
        move |random| range_arguments(random, ty),
        |(start, end, to, step)| range(start, end, to, Some(step)),
    );
    let by_one = move |random: &mut Random| {
        let (start, end, to, _) = range_arguments(random, ty);
        (start, end, to)
    };
    suite.add("list.range_by_one", by_one, |(start, end, to)| range(start, end, to, None));
}

/// Whether the first number is skipped, and that number.
type Start = (u8, Number);

/// 0 for an end that is included, 1 for one that is not, or 2 and a length.
type End = (u8, u64);

fn range_arguments(random: &mut Random, ty: NumberType) -> (Start, End, Number, Number) {
    let small = |random: &mut Random, most: i64| {
        let bottom = if ty.is_integer() { 1 } else { random.pick(&[1, 2, 10]) };
        Ratio::new(random.between(if ty.is_signed() { -most } else { 0 }, most), bottom)
            .nearest(ty)
            .unwrap()
    };
    let centre = match random.below(3) {
        0 if !ty.is_float() => random.pick(&[Number::least(ty), Number::greatest(ty)]),
        _ => small(random, 100),
    };
    let [from, to] = [(); 2].map(|()| {
        let operator = random.pick(&[Operator::Add, Operator::Sub]);
        operator.apply(centre, small(random, 9)).unwrap_or(centre)
    });
    (
        (random.below(2) as u8, from),
        (random.below(3) as u8, random.below(9) as u64),
        to,
        small(random, 4),
    )
}

/// With no step, or one of zero, it counts by one toward the end. Only a length may not be cut
/// short by the end of the type.
fn range(
    (skipped, from): Start,
    (kind, length): End,
    to: Number,
    step: Option<Number>,
) -> Expected {
    let one = Number::whole(from.ty, 1);
    let (operator, step, direction) = match step.filter(|step| step.sign() != Some(Equal)) {
        Some(step) => (Operator::Add, step, step.sign()),
        None if kind == 2 || to.compare(from) == Some(Greater) => {
            (Operator::Add, one, Some(Greater))
        }
        None => (Operator::Sub, one, Some(Less)),
    };
    let all = std::iter::successors(Some(from), |n| operator.apply(*n, step)).skip(skipped.into());
    match kind {
        0 => Vec::from_iter(all.take_while(|n| n.compare(to) != direction)).into(),
        1 => Vec::from_iter(all.take_while(|n| to.compare(*n) == direction)).into(),
        _ => Some(take(all, length)).filter(|list| list.len() as u64 == length).into(),
    }
}
