//! Dictionaries and sets under long runs of operations, against a list of entries.

use std::collections::{BTreeMap, BTreeSet};

use crate::property::Suite;
use crate::random::Random;

/// A step names one by its place here.
#[derive(Clone, Copy)]
enum Operation {
    Insert,
    Remove,
    Update,
    Union,
    Difference,
    DropIf,
    KeepIf,
    Intersection,
    Map,
    JoinMap,
    Reserve,
    Shrink,
    Clear,
}

use Operation::*;

const OPERATIONS: [Operation; 13] = [
    Insert,
    Remove,
    Update,
    Union,
    Difference,
    DropIf,
    KeepIf,
    Intersection,
    Map,
    JoinMap,
    Reserve,
    Shrink,
    Clear,
];

/// An operation, a key, and the keys of a second dictionary.
type Step = (u8, u64, Vec<u64>);

/// In the order of insertion, except that the last entry takes the place of one that is removed.
#[derive(Clone, Default)]
pub(super) struct Entries(pub Vec<(u64, u64)>);

impl Entries {
    pub(super) fn of(entries: impl IntoIterator<Item = (u64, u64)>) -> Self {
        let mut all = Self::default();
        entries.into_iter().for_each(|(key, value)| all.put(key, Some(value)));
        all
    }

    pub(super) fn get(&self, key: u64) -> Option<u64> {
        self.0.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    pub(super) fn put(&mut self, key: u64, value: Option<u64>) {
        match (self.0.iter().position(|entry| entry.0 == key), value) {
            (Some(at), Some(value)) => self.0[at].1 = value,
            (Some(at), None) => _ = self.0.swap_remove(at),
            (None, _) => self.0.extend(value.map(|value| (key, value))),
        }
    }

    fn keys(&self) -> Vec<u64> {
        self.0.iter().map(|entry| entry.0).collect()
    }

    fn flat(&self) -> Vec<u64> {
        self.0.iter().flat_map(|&(key, value)| [key, value]).collect()
    }

    /// A set is a dictionary whose `values` are only 0. Otherwise they are 0, 1 and 2.
    fn apply(&mut self, (code, key, others): Step, turn: u64, values: u64) {
        let other = Self::of(others.into_iter().map(|key| (key, key % values)));
        let own = self.0.clone();
        match OPERATIONS[usize::from(code)] {
            Insert => self.put(key, Some(turn % values)),
            Remove => self.put(key, None),
            Update => self.put(key, self.get(key).unwrap_or(values).checked_sub(1)),
            // The keys of the larger one come first, and the values of the second win.
            Union => {
                let first = if other.0.len() > own.len() { other.0.clone() } else { Vec::new() };
                *self = Self::of([first, own, other.0].concat());
            }
            Difference => other.keys().into_iter().for_each(|key| self.put(key, None)),
            DropIf | KeepIf => {
                while let Some(at) =
                    self.0.iter().position(|(k, value)| (k + value) % (key % 9 + 2) == 0)
                {
                    self.0.swap_remove(at);
                }
            }
            // In the order of the smaller one.
            Intersection => {
                let (smaller, larger) =
                    if other.0.len() < own.len() { (other.0, own) } else { (own, other.0) };
                self.0 = smaller.into_iter().filter(|entry| larger.contains(entry)).collect();
            }
            Map if values > 1 => {
                self.0.iter_mut().for_each(|entry| entry.1 = (entry.0 + entry.1) % values)
            }
            Map | JoinMap => *self = Self::of(own.into_iter().map(|(key, value)| (key / 2, value))),
            Reserve | Shrink => {}
            Clear => self.0.clear(),
        }
    }
}

/// The run grows and shrinks by turns, so that the table is resized and has gaps closed.
fn steps(random: &mut Random) -> Vec<Step> {
    let (keys, count) = (random.pick(&[8, 30, 120]), random.pick(&[30, 150, 400]));
    let step = |turn: usize| {
        let usual = if turn % 140 < 70 { Insert } else { Remove };
        let operation = match random.below(30) {
            0 => random.pick(&OPERATIONS),
            1 => random.pick(&[Union, Difference, DropIf, Reserve, Shrink]),
            _ => random.pick(&[Insert, Remove, Update, usual, usual]),
        };
        let most = if matches!(operation, Union | Difference | Intersection) { keys } else { 0 };
        (
            operation as u8,
            random.below(keys) as u64,
            random.list(most, |random| random.below(keys) as u64),
        )
    };
    (0..count).map(step).collect()
}

/// What is seen after each step, and the entries at the end.
fn observe(steps: Vec<Step>, is_set: bool) -> (Vec<Vec<u64>>, Entries) {
    let (mut entries, mut seen) = (Entries::default(), Vec::new());
    for (turn, step) in (0..).zip(steps) {
        let (code, key) = (step.0, step.1);
        entries.apply(step, turn, if is_set { 1 } else { 3 });
        let found = entries.get(key);
        let mut facts =
            vec![entries.0.len() as u64, entries.0.is_empty().into(), found.is_some().into()];
        if !is_set {
            facts.push(found.unwrap_or(9));
        }
        if code > Update as u8 {
            facts.extend(if is_set { entries.keys() } else { entries.flat() });
        }
        seen.push(facts);
    }
    (seen, entries)
}

/// The same entries in another order, and now and then one that differs.
fn rearranged<T: Clone>(random: &mut Random, entry: fn(&mut Random) -> T) -> (Vec<T>, Vec<T>) {
    let first = random.list(12, entry);
    let mut second = first.clone();
    second.rotate_left(random.below(first.len() + 1));
    second.extend(random.list(1, entry));
    (first, second)
}

pub(crate) fn define(suite: &mut Suite) {
    suite
        .add("dict.operations", steps, |steps| {
            let (mut seen, last) = observe(steps, false);
            let values = last.0.iter().map(|entry| entry.1).collect();
            let before_zero =
                last.0.iter().take_while(|entry| entry.1 != 0).map(|entry| entry.0).collect();
            seen.extend([last.keys(), values, last.flat(), before_zero]);
            seen
        })
        .cost = 5;
    suite
        .add("set.operations", steps, |steps| {
            let (mut seen, last) = observe(steps, true);
            seen.extend([
                last.keys(),
                last.keys().into_iter().take_while(|key| key % 2 == 1).collect(),
            ]);
            seen
        })
        .cost = 5;
    // Equal ones must also have one hash, so a set of the two has one element.
    let verdict = |equal: bool| (equal, if equal { 1u8 } else { 2 });
    let entry = |random: &mut Random| (random.below(20) as u64, random.below(2) as u64);
    suite.add(
        "dict.equal",
        move |random| rearranged(random, entry),
        move |(a, b)| verdict(BTreeMap::from_iter(a) == BTreeMap::from_iter(b)),
    );
    suite.add(
        "set.equal",
        |random| rearranged(random, |random| random.below(20) as u64),
        move |(a, b)| verdict(BTreeSet::from_iter(a) == BTreeSet::from_iter(b)),
    );
    suite
        .add(
            "dict.has_room",
            move |random| (random.list(30, entry), random.below(60) as u64),
            |_| vec![true; 2],
        )
        .cost = 2;
}
