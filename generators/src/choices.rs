//! Decisions read from bytes.
//!
//! A decision scales one or two bytes to its range, so a small change of a byte is a small change
//! of the decision. Zero picks the first and simplest option, and so does running out of bytes.

use arbitrary::Unstructured;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

/// `length` bytes that depend only on `seed`, on every machine.
pub fn entropy(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    ChaCha8Rng::seed_from_u64(seed).fill_bytes(&mut bytes);
    bytes
}

pub(crate) struct Choices<'a>(Unstructured<'a>);

impl<'a> Choices<'a> {
    /// Runs `decide`, and leaves in `data` the bytes that it did not read.
    pub(crate) fn read<T>(data: &mut Unstructured<'a>, decide: impl FnOnce(&mut Self) -> T) -> T {
        let mut choices = Self(std::mem::replace(data, Unstructured::new(&[])));
        let result = decide(&mut choices);
        *data = choices.0;
        result
    }

    /// Decisions from the last `length` bytes, which move none of the others. A short input has none.
    pub(crate) fn at_end(&self, length: usize) -> Self {
        let bytes = self.0.peek_bytes(self.0.len()).filter(|bytes| bytes.len() >= 8 * length);
        Self(Unstructured::new(bytes.map_or(&[], |bytes| &bytes[bytes.len() - length..])))
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.0.is_empty()
    }

    fn byte(&mut self) -> u64 {
        self.0.arbitrary::<u8>().map_or(0, u64::from)
    }

    /// A number in `0..limit`, or zero if there is none.
    pub(crate) fn below(&mut self, limit: usize) -> usize {
        let limit = limit as u64;
        (match limit {
            0 | 1 => 0,
            2..=16 => (self.byte() * limit) >> 8,
            _ => ((self.byte() << 8 | self.byte()) * limit) >> 16,
        }) as usize
    }

    /// A number in `low..=high`.
    pub(crate) fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    pub(crate) fn chance(&mut self, percent: usize) -> bool {
        percent > 0 && (255 - self.byte() as usize) * 100 < percent * 255
    }

    pub(crate) fn bits(&mut self, count: u32) -> u128 {
        (0..count / 8).fold(0, |bits, _| bits << 8 | u128::from(self.byte()))
    }

    /// One of `options`, which is not empty.
    pub(crate) fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub(crate) fn pick_if_any<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        (!options.is_empty()).then(|| self.pick(options))
    }

    /// An index, in proportion to the weights. Zero if they all are.
    pub(crate) fn weighted(&mut self, weights: &[usize]) -> usize {
        let mut point = self.below(weights.iter().sum());
        for (index, &weight) in weights.iter().enumerate() {
            if point < weight {
                return index;
            }
            point -= weight;
        }
        0
    }

    /// `count` different options, in the order in which they are given.
    pub(crate) fn sample<T: Clone>(&mut self, options: &[T], count: usize) -> Vec<T> {
        let mut left: Vec<usize> = (0..options.len()).collect();
        let mut taken: Vec<usize> =
            (0..count.min(options.len())).map(|_| left.remove(self.below(left.len()))).collect();
        taken.sort_unstable();
        taken.into_iter().map(|index| options[index].clone()).collect()
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for index in 0..items.len() {
            items.swap(index, index + self.below(items.len() - index));
        }
    }

    /// Divides `total` at random into `parts` shares.
    pub(crate) fn split(&mut self, total: usize, parts: usize) -> Vec<usize> {
        if parts == 0 {
            return Vec::new();
        }
        let mut cuts: Vec<usize> = (1..parts).map(|_| self.below(total + 1)).collect();
        cuts.sort_unstable();
        cuts.push(total);
        let mut last = 0;
        cuts.into_iter().map(|cut| cut - std::mem::replace(&mut last, cut)).collect()
    }
}
