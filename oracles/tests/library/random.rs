//! Arguments, weighted to where arithmetic carries, rounds or overflows.

use num_bigint::BigInt;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use rocsmith_syntax::resolved::NumberType::{self, Dec, F32, F64};

use crate::number::{DEC_ONE, Number, Ratio, power_of_two};

pub(crate) struct Random(ChaCha8Rng);

impl Random {
    /// Each label has a stream of its own, so that a new property changes no other's cases.
    pub(crate) fn new(seed: u64, label: &str) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(label.bytes().fold(0, |sum, byte| sum.wrapping_mul(131) ^ u64::from(byte)));
        Self(rng)
    }

    pub(crate) fn below(&mut self, end: usize) -> usize {
        (self.0.next_u64() % end as u64) as usize
    }

    pub(crate) fn between(&mut self, least: i64, most: i64) -> i64 {
        least + self.below((most - least + 1) as usize) as i64
    }

    pub(crate) fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub(crate) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub(crate) fn bits(&mut self) -> u128 {
        u128::from(self.0.next_u64()) << 64 | u128::from(self.0.next_u64())
    }

    /// Mostly short, and now and then as long as `most`.
    pub(crate) fn list<T>(&mut self, most: usize, element: impl Fn(&mut Self) -> T) -> Vec<T> {
        let end = self.pick(&[2, 5, 9, most]).min(most) + 1;
        (0..self.below(end)).map(|_| element(self)).collect()
    }

    /// Within a list of this length, just past it, or where adding to it overflows.
    pub(crate) fn index(&mut self, len: usize) -> u64 {
        match self.one_in(8) {
            true => self.pick(&[u64::MAX, u64::MAX - 1, 1 << 63, 1 << 32]),
            false => self.below(len + 2) as u64,
        }
    }

    pub(crate) fn number(&mut self, ty: NumberType) -> Number {
        match ty {
            F32 | F64 if self.one_in(2) => self.float(ty),
            Dec if self.one_in(2) => self.integer(ty),
            F32 | F64 | Dec => self.decimal(ty),
            _ => self.integer(ty),
        }
    }

    /// Two numbers, which are often close, or have a sum, product or quotient at an edge.
    pub(crate) fn pair(&mut self, ty: NumberType) -> (Number, Number) {
        let (a, b) = (self.number(ty), self.number(ty));
        if ty.is_float() {
            return (a, if self.one_in(5) { self.near(a) } else { b });
        }
        let end = self.pick(&[Number::least(ty), Number::greatest(ty)]).int();
        let one = if ty == Dec { DEC_ONE } else { 1 };
        let related = match self.below(14) {
            0 => a.int(),
            1 => end - a.int(),
            2 => a.int() - end,
            3 | 4 if a.bits() != 0 => end * one / a.int(),
            5 if end != BigInt::ZERO => a.int() * one / end,
            6 if b.bits() != 0 => {
                return (self.near(Number::wrapping(ty, a.int() / b.int() * b.int())), b);
            }
            7 => return (Number::wrapping(ty, end), self.near(Number::wrapping(ty, 0))),
            _ => return (a, b),
        };
        (a, self.near(Number::wrapping(ty, related)))
    }

    /// The number or one of its neighbours.
    pub(crate) fn near(&mut self, number: Number) -> Number {
        Number::from_bits(number.ty, number.bits().wrapping_add_signed(self.between(-1, 1).into()))
    }

    /// A number as people write them, with few digits.
    pub(crate) fn decimal(&mut self, ty: NumberType) -> Number {
        let most = self.pick(&[3, 10, 100, 10_000, 1_000_000_000]);
        let bottom = self.pick(&[1, 1, 2, 4, 10, 100, 1024, 1_000_000, DEC_ONE]);
        Ratio::new(self.between(-most / 2, most), bottom).nearest(ty).unwrap()
    }

    fn integer(&mut self, ty: NumberType) -> Number {
        let width = ty.bits() as usize;
        let size: BigInt = match self.below(9) {
            0 => self.below(3).into(),
            1 => self.below(100).into(),
            2 => self.pick(&[Number::least(ty), Number::greatest(ty)]).int(),
            3 => power_of_two(self.below(width) as u32),
            4 => power_of_two(self.pick(&[7, 8, 15, 16, 31, 32, 63, 64, 127]).min(ty.bits() - 1)),
            5 => BigInt::from(10).pow(self.below(width * 3 / 10 + 1) as u32),
            // Long division guesses wrongly at digits like these.
            6 => (0..4).fold(BigInt::ZERO, |size, _| {
                let any = self.bits() as u32;
                (size << 32)
                    + self.pick(&[0, 0, 1, 1 << 31, u32::MAX >> 1, u32::MAX, u32::MAX, any])
            }),
            _ => (self.bits() >> (128 - width + self.below(width))).into(),
        };
        let negative = ty.is_signed() && self.one_in(3);
        self.near(Number::wrapping(ty, if negative { -size } else { size }))
    }

    fn float(&mut self, ty: NumberType) -> Number {
        let (least, greatest) = match ty {
            F32 => (f32::MIN_POSITIVE.into(), f32::MAX.into()),
            _ => (f64::MIN_POSITIVE, f64::MAX),
        };
        let size = match self.below(8) {
            0 => self.pick(&[0.0, 1.0, 0.5, least, greatest, f64::INFINITY, f64::NAN]),
            1 => self.pick(&[0.0, 1.0, f64::INFINITY]),
            2 => 2f64.powi(self.between(-70, 130) as i32),
            3 => Number::from_bits(
                ty,
                self.bits() >> (128 - ty.bits() as usize + self.below(ty.bits() as usize)),
            )
            .float(),
            4 => Number::from_bits(ty, self.bits()).float(),
            _ => (self.bits() as u64) as f64 * 2f64.powi(self.between(-130, 10) as i32),
        };
        let number = Number::from_float(ty, if self.one_in(3) { -size } else { size });
        if self.one_in(3) { self.near(number) } else { number }
    }
}
